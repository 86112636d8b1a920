//! The exact search against exhaustive search, reference values, and itself with rules off.

#[allow(dead_code)]
#[path = "../../../cppg/tests/library/naive.rs"]
mod naive;

use std::collections::HashMap;

use cppg::{Decimal, Instance, Variant};
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use super::*;
use crate::solution::Status;

const WEIGHTS: [(&str, &str); 12] = [
    ("1", "1"),
    ("1", "0"),
    ("0", "1"),
    ("3", "1"),
    ("1", "3"),
    ("2", "5"),
    ("0.1", "2.35"),
    ("1", "1000"),
    ("1000", "1"),
    ("0.000001", "1000000000"),
    ("999999.999999", "1000000"),
    ("1.000001", "2"),
];

fn unlimited() -> Options<'static> {
    Options::until(Deadline::default())
}

fn optimum(instance: &Instance, options: &Options) -> Decimal {
    let solution = minimise(instance, options).unwrap();
    assert_eq!(solution.status(), Status::Optimal, "{instance}");
    solution.cost()
}

fn reference(csv: &str) -> impl Iterator<Item = Vec<&str>> {
    csv.lines().skip(1).map(|line| line.split(',').collect())
}

fn street(row: &[&str], radius: &str) -> Instance {
    naive::instance(row[0].parse().unwrap(), row[1].parse().unwrap(), radius, Variant::Street)
}

/// Seeded instances with at most `sites` intersections.
fn random_instances(count: usize, sites: u32) -> Vec<Instance> {
    let mut random = Pcg64::seed_from_u64(sites.into());
    let draw = || {
        let (width, height) = (random.random_range(1..=9), random.random_range(1..=9));
        let radius = f64::from(random.random_range(1..=2 + (width + height) / 2)) / 2.0;
        let (alpha, beta) = WEIGHTS.choose(&mut random).unwrap();
        naive::weighted(naive::instance(width, height, radius, Variant::Street), alpha, beta)
    };
    std::iter::repeat_with(draw)
        .filter(|i| (i.width() + 1) * (i.height() + 1) <= sites)
        .take(count)
        .collect()
}

#[test]
fn random_tiny_optima_match_exhaustive_search() {
    let mut known = HashMap::new();
    for (index, instance) in random_instances(600, 18).into_iter().enumerate() {
        let shortest = known
            .entry(naive::weighted(instance, 1, 1))
            .or_insert_with(|| naive::shortest_by_stop_count(&instance));
        let expected = naive::cheapest(&instance, shortest);
        assert_eq!(optimum(&instance, &unlimited()), expected, "{instance}");
        if index % 10 == 0 {
            assert_eq!(
                optimum(&instance, &Options { engine: Engine::Milp, ..unlimited() }),
                expected,
                "{instance}"
            );
        }
    }
}

#[test]
fn every_reference_optimum_is_proved() {
    for row in reference(include_str!("../../instances/reference/optima.csv")) {
        let instance = naive::weighted(street(&row, row[2]), row[3], row[4]);
        assert_eq!(optimum(&instance, &unlimited()).to_string(), row[5], "{instance}");
    }
}

#[test]
fn fewest_stops_are_the_published_domination_numbers() {
    for row in reference(include_str!("../../instances/reference/domination.csv"))
        .filter(|row| row[0].parse::<u32>().unwrap() <= 12)
    {
        let instance = naive::weighted(street(&row, "1.5"), 0, 1);
        assert_eq!(optimum(&instance, &unlimited()).to_string(), row[2], "{instance}");
    }
}

#[test]
fn optima_are_the_same_with_each_rule_off() {
    let all = unlimited().rules;
    for (rules, sites) in [
        (Rules { bounds: false, ..all }, 12),
        (Rules { dominance: false, ..all }, 42),
        (Rules { symmetry: false, ..all }, 42),
    ] {
        for instance in random_instances(120, sites) {
            assert_eq!(
                optimum(&instance, &Options { rules, ..unlimited() }),
                optimum(&instance, &unlimited()),
                "{instance}, {rules:?}"
            );
        }
    }
}

#[test]
fn the_two_engines_agree_beyond_exhaustive_search() {
    for instance in random_instances(40, 32) {
        assert_eq!(
            optimum(&instance, &Options { engine: Engine::Milp, ..unlimited() }),
            optimum(&instance, &unlimited()),
            "{instance}"
        );
    }
}

#[test]
fn every_bound_on_the_way_is_below_the_optimum() {
    for instance in random_instances(60, 64) {
        let heard = std::cell::RefCell::new(Vec::new());
        let optimum = optimum(
            &instance,
            &Options {
                progress: &|cost, bound| heard.borrow_mut().push((cost, bound)),
                ..unlimited()
            },
        );
        assert!(
            heard.borrow().iter().all(|&(cost, bound)| bound <= optimum && optimum <= cost),
            "{instance}"
        );
    }
}

#[test]
fn with_no_time_there_is_still_a_path_and_a_bound() {
    let instance = naive::instance(10, 10, "2.5", Variant::Street);
    let solution =
        minimise(&instance, &Options::until(Deadline::after(Some(std::time::Duration::ZERO))))
            .unwrap();
    assert_eq!(solution.status(), Status::TimeLimit);
    assert!(
        solution.path.is_some()
            && solution.lower_bound <= 50.into()
            && solution.cost() >= 50.into()
    );
}
