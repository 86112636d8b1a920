//! Our own statements, checked like the paper's and kept apart from them.

use anyhow::Result;
use cppg::Variant;

use super::covering::covers;
use super::subject::{SIZES, Subject, grids, instance, named, weighted};
use super::{Claim, Findings};
use crate::control;
use crate::solver::weights;

const RANGE: &str = "covering on grids up to 24×24 in two phases; costs on squares near 300, 3,000 and 30,000; k up to 6";

pub const CLAIMS: [Claim; 3] = [
    Claim {
        id: "Continuous staircase",
        statement: "It covers the rectangle with T = 2N/3k² + O(m) and L = 2N/3k + O(km).",
        range: RANGE,
        correction: None,
        check: |subject, findings| {
            staircase(subject, findings, Variant::Continuous, |k| (3.0 * k * k, 2.0 * k))
        },
    },
    Claim {
        id: "Discrete staircase",
        statement: "It covers the intersections with T = 2N/(3k² + 3k + 1) + O(m) and L = (2k + 1)N/(3k² + 3k + 1) + O(km).",
        range: RANGE,
        correction: None,
        check: |subject, findings| {
            staircase(subject, findings, Variant::Discrete, |k| {
                (3.0 * k * (k + 1.0) + 1.0, 2.0 * k + 1.0)
            })
        },
    },
    Claim {
        id: "Weighted bound",
        statement: "It lies between the paper's bound and the optimum.",
        range: "the proved frontiers of Theorems 4 and 7; four weights",
        correction: None,
        check: |subject, findings| {
            for ((small, points), (alpha, beta)) in subject
                .frontiers
                .iter()
                .flat_map(|f| [(1, 1), (1, 0), (0, 1), (2, 5)].map(|w| (f, w)))
            {
                let instance = weighted(*small, (alpha, beta))?;
                let bound = weights::find(&instance, &control::deadline(None))?
                    .map_or(0.0, |weights| weights.lower_bound.to_f64());
                let optimum = points
                    .iter()
                    .map(|point| alpha as f64 * point.0 + beta as f64 * point.1)
                    .fold(f64::INFINITY, f64::min);
                let case = |what: &str| {
                    format!(
                        "{} {}, weights {alpha} to {beta}, {what}",
                        instance.variant(),
                        named(&instance)
                    )
                };
                findings.read.at_most(bound, optimum, || case("bound and optimum"));
                findings.read.at_most(cppg::tradeoff::paper_lower_bound(&instance), bound, || {
                    case("the two bounds")
                });
            }
            Ok(())
        },
    },
];

/// `period(k)` is the area and the length that belong to two stops.
fn staircase(
    subject: &Subject,
    findings: &mut Findings,
    variant: Variant,
    period: fn(f64) -> (f64, f64),
) -> Result<()> {
    for k in (1..=6).map(f64::from) {
        for ((n, m), name) in grids(24)
            .flat_map(|grid| ["staircase", "staircase:1:2:turned"].map(|name| (grid, name)))
        {
            covers(subject, &mut findings.read, &instance(n, m, k, variant)?, name)?;
        }
        let constant = |side: u32| {
            let ((length, stops), m) = (
                subject.counted(&instance(side, side, k, variant)?, "staircase")?,
                f64::from(side),
            );
            let periods = m * m / period(k).0;
            Ok(((length - period(k).1 * periods).abs() / (k * m))
                .max((stops - 2.0 * periods).abs() / m))
        };
        findings.read.bounded(&SIZES, constant, || format!("k = {k}"))?;
    }
    Ok(())
}
