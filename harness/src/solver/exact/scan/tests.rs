//! The symmetry rule at its edge. Comparing optima does not test it: on grids that exhaustive
//! search can take, too long an opening still finds them. So its premise is tested directly.

use cppg::{Instance, Variant};

use super::schedule::Schedule;
use crate::solver::exact::lattice::Lattice;

fn street(width: u32, height: u32, halves: u32) -> Instance {
    let radius = (f64::from(halves) / 2.0).to_string().parse().unwrap();
    Instance::new(width, height, radius, Variant::Street).unwrap()
}

#[test]
fn the_opening_is_the_longest_that_shares_no_point_with_its_image() {
    for (width, height) in (1..=8).flat_map(|width| (1..=8).map(move |height| (width, height))) {
        for instance in (1..=7).map(|halves| street(width, height, halves)) {
            let lattice = Lattice::new(&instance);
            let (covers, opening) = (&lattice.covers, Schedule::new(&lattice).opening);
            let ends_share_a_point = |count: usize| {
                let last = covers[covers.len() - count..].concat();
                covers[..count].iter().flatten().any(|point| last.contains(point))
            };
            assert!(!ends_share_a_point(opening), "{instance}: {opening} sites are too many");
            assert!(ends_share_a_point(opening + 1), "{instance}: {opening} sites are too few");
        }
    }
}
