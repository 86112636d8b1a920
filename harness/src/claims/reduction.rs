//! Propositions 1 to 3, by measuring distances on a fine mesh.

use anyhow::Result;
use cppg::{Instance, Point, Variant};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use super::subject::{Subject, grids, instance, named};
use super::{Claim, Findings};

/// Mesh points to a block. The farthest point from any set of intersections is on this mesh.
const MESH: i32 = 4;
const RANGE: &str = "40 seeded stop sets on each grid up to 6×6; k from 1/2 to 5 in quarters";

pub const PROPOSITION_1: Claim = Claim {
    id: "Proposition 1",
    statement: "Stops cover the streets at radius k exactly when they do at k rounded down to a half, and the judge agrees.",
    range: RANGE,
    correction: None,
    check: |subject, findings| {
        each_case(|street, stops| {
            let (k, reduced) = (street.radius().to_f64(), (subject.reduce)(street));
            let judged =
                cppg::verify(&reduced, stops.iter().map(|&(x, y)| Point::at(x, y)).collect())
                    .is_ok();
            let farthest = farthest(street, stops);
            let agree = (farthest <= k) == (farthest <= (2.0 * k).floor() / 2.0)
                && (farthest <= k) == judged;
            findings.read.holds(agree, || format!("{}, stops {stops:?}", named(street)));
        })
    },
};

pub const PROPOSITION_2: Claim = Claim {
    id: "Proposition 2",
    statement: "At a whole radius, stops cover the streets exactly when they cover the rectangle.",
    range: RANGE,
    correction: None,
    check: |subject, findings| same_as_reduced(subject, findings, 0.0, Variant::Continuous),
};

pub const PROPOSITION_3: Claim = Claim {
    id: "Proposition 3",
    statement: "At a half-integer k, stops cover the streets exactly when they cover the intersections at k − 1/2.",
    range: RANGE,
    correction: None,
    check: |subject, findings| same_as_reduced(subject, findings, 0.5, Variant::Discrete),
};

fn same_as_reduced(
    subject: &Subject,
    findings: &mut Findings,
    fraction: f64,
    variant: Variant,
) -> Result<()> {
    each_case(|street, stops| {
        if street.radius().to_f64().fract() == fraction {
            let reduced = (subject.reduce)(street);
            let covers =
                |instance: &Instance| farthest(instance, stops) <= instance.radius().to_f64();
            let agree = reduced.variant() == variant && covers(street) == covers(&reduced);
            findings.read.holds(agree, || format!("{}, stops {stops:?}", named(street)));
        }
    })
}

fn each_case(mut check: impl FnMut(&Instance, &[(i32, i32)])) -> Result<()> {
    let mut random = Pcg64::seed_from_u64(1);
    for (width, height) in grids(6) {
        for count in 0..40 {
            let site =
                || (random.random_range(0..=width as i32), random.random_range(0..=height as i32));
            let mut stops: Vec<(i32, i32)> =
                std::iter::repeat_with(site).take(1 + count * count / 30).collect();
            stops.sort_unstable();
            stops.dedup();
            for quarters in 2..=20 {
                check(
                    &instance(width, height, f64::from(quarters) / 4.0, Variant::Street)?,
                    &stops,
                );
            }
        }
    }
    Ok(())
}

/// The greatest distance from a point that the variant must cover to its nearest stop.
fn farthest(instance: &Instance, stops: &[(i32, i32)]) -> f64 {
    let mesh = (0..=instance.width() as i32 * MESH)
        .flat_map(|x| (0..=instance.height() as i32 * MESH).map(move |y| (x, y)));
    let demanded = |&(x, y): &(i32, i32)| match instance.variant() {
        Variant::Street => x % MESH == 0 || y % MESH == 0,
        Variant::Discrete => x % MESH == 0 && y % MESH == 0,
        _ => true,
    };
    let nearest = |(x, y): (i32, i32)| {
        stops.iter().map(|s| (s.0 * MESH - x).abs() + (s.1 * MESH - y).abs()).min()
    };
    f64::from(mesh.filter(demanded).filter_map(nearest).max().unwrap_or(0)) / f64::from(MESH)
}
