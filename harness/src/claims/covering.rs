//! That the paths cover, by the judge.

use anyhow::Result;
use cppg::{Instance, Point, Variant};

use super::Claim;
use super::evidence::Evidence;
use super::subject::{REAL_RADII, Subject, grids, instance, named};

pub const PROPOSITION_4: Claim = Claim {
    id: "Proposition 4",
    statement: "The type-d up-and-down path covers the rectangle.",
    range: "grids up to 16×16; five radii from 0.7 to 3.25; d from k/2 to 2k",
    correction: Some(
        "Traversals stand at the multiples of r below n, with a last one at x = n, as the proofs assume.",
    ),
    check: |subject, findings| {
        for (n, m) in grids(16) {
            for k in REAL_RADII {
                for d in [2.0 * k, 1.5 * k, k, 0.5 * k] {
                    covers(
                        subject,
                        &mut findings.read,
                        &instance(n, m, k, Variant::Relaxed)?,
                        &up_and_down(d),
                    )?;
                }
            }
            let (instance, k) = (instance(n, m, 1.0, Variant::Relaxed)?, 1);
            let fault =
                cppg::verify(&instance, as_definition_3_is_written(n as i32, m as i32, k, 2)).err();
            findings.literal.holds(fault.is_none(), || {
                format!(
                    "{}, d = 2: {}",
                    named(&instance),
                    fault.as_ref().map(ToString::to_string).unwrap_or_default()
                )
            });
        }
        Ok(())
    },
};

pub const PROPOSITION_7: Claim = Claim {
    id: "Proposition 7",
    statement: "Each discrete type, the zigzag included, covers the intersections.",
    range: "grids up to 30×30; k up to 6; d = 1, 2, 4, …, 2k, 2k + 1",
    correction: None,
    check: |subject, findings| {
        for (n, m) in grids(30) {
            for k in 1..=6 {
                for d in discrete_types(k) {
                    covers(
                        subject,
                        &mut findings.read,
                        &instance(n, m, k.into(), Variant::Discrete)?,
                        &format!("discrete:{d}"),
                    )?;
                }
            }
        }
        Ok(())
    },
};

pub fn up_and_down(d: f64) -> String {
    format!("up-and-down:{d:.6}").trim_end_matches('0').trim_end_matches('.').into()
}

pub fn discrete_types(k: u32) -> impl Iterator<Item = u32> {
    (1..=2 * k + 1).filter(move |&d| d == 1 || d % 2 == 0 || d == 2 * k + 1)
}

pub fn covers(
    subject: &Subject,
    evidence: &mut Evidence,
    instance: &Instance,
    name: &str,
) -> Result<()> {
    let fault = subject.fault(instance, name)?;
    evidence.holds(fault.is_none(), || {
        format!("{}, {name}: {}", named(instance), fault.as_deref().unwrap_or("covered"))
    });
    Ok(())
}

/// The stops for even d, with both kinds of traversal for every i ≤ n / 2r.
fn as_definition_3_is_written(n: i32, m: i32, k: i32, d: i32) -> Vec<Point> {
    let r = 2 * k - d / 2;
    let traversal = |index: i32| {
        (index % 2 * d / 2..m).step_by(d as usize).chain([m]).map(move |y| Point::at(index * r, y))
    };
    (0..2 * (n / (2 * r) + 1)).flat_map(traversal).collect()
}
