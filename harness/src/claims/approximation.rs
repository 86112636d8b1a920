//! The approximation theorems, their corollaries and the summary table. A ratio here is to the
//! paper's lower bound, which is no smaller than the ratio to the optimum.

use anyhow::Result;
use cppg::{Variant, tradeoff};
use serde::Serialize;

use super::covering::up_and_down;
use super::subject::{REAL_RADII, SIZES, Subject, WEIGHTS, instance, named, weighted};
use super::{Claim, Findings};

const EPSILONS: [f64; 4] = [0.9, 0.5, 0.1, 0.01];
/// The side at which Table 3 is measured, and what its ε may be there.
const TABLE_SIDE: u32 = 100_000;
const TABLE_EPSILON: f64 = 0.003;
const EXTREMES: &str = "squares near 300, 3,000 and 30,000; k up to 6; the path and the bound, which hold the optimum between them";

pub const THEOREM_3: Claim = Claim {
    id: "Theorem 3",
    statement: "With n ≥ 16k/ε, the relaxed recipe costs at most 1 + ε times the bound.",
    range: "five radii; ε from 0.9 to 0.01; the six least n allowed, m = n and 3n; nine positive weights",
    correction: None,
    check: |subject, findings| {
        for (k, epsilon) in
            REAL_RADII.into_iter().flat_map(|k| EPSILONS.map(|epsilon| (k, epsilon)))
        {
            let least = (subject.number(16, 1) * k / epsilon).ceil() as u32;
            within(
                subject,
                findings,
                (Variant::Relaxed, k),
                least,
                1.0 + epsilon,
                &WEIGHTS[1..10],
            )?;
        }
        Ok(())
    },
};

pub const THEOREM_6: Claim = Claim {
    id: "Theorem 6",
    statement: "With n ≥ 100k²/ε, the continuous recipe costs at most 9/8 + ε times the bound (3/2 at k = 1, 7/6 at k = 2).",
    range: "k up to 6; ε from 0.9 to 0.01; the six least n allowed, up to 360,005, m = n and 3n; eleven weights",
    correction: None,
    check: |subject, findings| {
        for (k, epsilon) in (1..=6).flat_map(|k| EPSILONS.map(|epsilon| (k, epsilon))) {
            let least = (f64::from(100 * k * k) / epsilon).ceil() as u32;
            within(
                subject,
                findings,
                (Variant::Continuous, k.into()),
                least,
                continuous_guarantee(subject, k) + epsilon,
                &WEIGHTS,
            )?;
        }
        Ok(())
    },
};

pub const THEOREM_9: Claim = Claim {
    id: "Theorem 9",
    statement: "With n = k/ε, the discrete recipe costs at most 11/10 + O(ε) times the bound.",
    range: "squares near 300, 3,000 and 30,000; k up to 6; eleven weights",
    correction: None,
    check: |subject, findings| {
        for (k, weights) in (1..=6).flat_map(|k| WEIGHTS.map(|weights| (f64::from(k), weights))) {
            let constant = |side: u32| {
                let ratio = subject
                    .ratio(&weighted(instance(side, side, k, Variant::Discrete)?, weights)?)?;
                Ok((ratio - subject.number(11, 10)) * f64::from(side) / k)
            };
            findings.read.bounded(&SIZES, constant, || {
                format!("k = {k}, weights {} to {}", weights.0, weights.1)
            })?;
        }
        Ok(())
    },
};

pub const COROLLARY_1: Claim = Claim {
    id: "Corollary 1",
    statement: "The shortest relaxed path has L = N/2k + O(m).",
    range: EXTREMES,
    correction: None,
    // The spacing has to shrink as the grid grows for the excess to stay in O(m).
    check: |subject, findings| {
        extreme(
            subject,
            findings,
            Variant::Relaxed,
            true,
            |k| 2.0 * k,
            |k, side| up_and_down(k / side),
        )
    },
};

pub const COROLLARY_2: Claim = Claim {
    id: "Corollary 2",
    statement: "The fewest relaxed stops are N/2k² + O(m).",
    range: EXTREMES,
    correction: None,
    check: |subject, findings| {
        extreme(
            subject,
            findings,
            Variant::Relaxed,
            false,
            |k| 2.0 * k * k,
            |k, _| up_and_down(2.0 * k),
        )
    },
};

pub const COROLLARY_3: Claim = Claim {
    id: "Corollary 3",
    statement: "The fewest continuous stops are N/2k² + O(m).",
    range: EXTREMES,
    correction: None,
    check: |subject, findings| {
        extreme(
            subject,
            findings,
            Variant::Continuous,
            false,
            |k| 2.0 * k * k,
            |k, _| up_and_down(2.0 * k),
        )
    },
};

pub const COROLLARY_4: Claim = Claim {
    id: "Corollary 4",
    statement: "The shortest discrete path has L = N/(2k + 1) + O(m).",
    range: EXTREMES,
    correction: None,
    check: |subject, findings| {
        extreme(
            subject,
            findings,
            Variant::Discrete,
            true,
            |k| 2.0 * k + 1.0,
            |_, _| "discrete:1".into(),
        )
    },
};

pub const COROLLARY_5: Claim = Claim {
    id: "Corollary 5",
    statement: "The fewest discrete stops are N/(2k² + 2k + 1) + O(m).",
    range: EXTREMES,
    correction: None,
    check: |subject, findings| {
        extreme(
            subject,
            findings,
            Variant::Discrete,
            false,
            |k| 2.0 * k * (k + 1.0) + 1.0,
            |_, _| "zigzag".into(),
        )
    },
};

pub const TABLE_3: Claim = Claim {
    id: "Table 3",
    statement: "Each entry's ratio holds with ε = 0.003.",
    range: "100,000×100,000; k up to 6; eleven weights for the linear cost",
    correction: None,
    check: |subject, findings| {
        for cell in table_3(subject)? {
            let case = || format!("{}, {}, k = {}", cell.variant, cell.objective, cell.worst_k);
            findings.read.at_most(cell.measured, cell.claimed + TABLE_EPSILON, case);
        }
        Ok(())
    },
};

fn continuous_guarantee(subject: &Subject, k: u32) -> f64 {
    match k {
        1 => subject.number(3, 2),
        2 => subject.number(7, 6),
        _ => subject.number(9, 8),
    }
}

fn within(
    subject: &Subject,
    findings: &mut Findings,
    (variant, k): (Variant, f64),
    least: u32,
    limit: f64,
    weights: &[(i64, i64)],
) -> Result<()> {
    for (n, m) in (least..least + 6).flat_map(|n| [(n, n), (n, 3 * n)]) {
        for &weights in weights {
            let instance = weighted(instance(n, m, k, variant)?, weights)?;
            findings.read.at_most(subject.ratio(&instance)?, limit, || {
                format!("{}, weights {} to {}", named(&instance), weights.0, weights.1)
            });
        }
    }
    Ok(())
}

/// Checks that the least length, or else the fewest stops, are N / `divisor(k)` + O(m).
fn extreme(
    subject: &Subject,
    findings: &mut Findings,
    variant: Variant,
    of_length: bool,
    divisor: fn(f64) -> f64,
    pattern: fn(f64, f64) -> String,
) -> Result<()> {
    let weights = if of_length { (1, 0) } else { (0, 1) };
    let pick = |pair: (f64, f64)| if of_length { pair.0 } else { pair.1 };
    for k in (1..=6).map(f64::from) {
        let constant = |side: u32| {
            let (instance, m) =
                (weighted(instance(side, side, k, variant)?, weights)?, f64::from(side));
            let ends = [
                pick(subject.counted(&instance, &pattern(k, m))?),
                tradeoff::paper_lower_bound(&instance),
            ];
            Ok(ends.into_iter().map(|end| (end - m * m / divisor(k)).abs() / m).fold(0.0, f64::max))
        };
        findings.read.bounded(&SIZES, constant, || format!("k = {k}"))?;
    }
    // With nothing left to cover after one stop, the bound is that stop, and no path is below it.
    let has_demand = |small| tradeoff::Curve::lower(small).demand() > 0.0;
    for (small, points) in subject
        .frontiers
        .iter()
        .filter(|(small, _)| small.variant() == variant && has_demand(small))
    {
        let optimum = points.iter().copied().map(pick).fold(f64::INFINITY, f64::min);
        let bound = tradeoff::paper_lower_bound(&weighted(*small, weights)?);
        findings.read.holds(bound <= optimum + 1e-9, || {
            format!("{}: the bound {bound} and the optimum {optimum}", named(small))
        });
    }
    Ok(())
}

/// An entry of Table 3 for some radii, with the worst ratio measured on them.
#[derive(Serialize)]
pub struct Cell {
    pub objective: &'static str,
    pub variant: String,
    pub radii: String,
    pub claimed: f64,
    pub measured: f64,
    pub worst_k: u32,
}

pub fn table_3(subject: &Subject) -> Result<Vec<Cell>> {
    let mut cells = Vec::new();
    for (objective, weights) in
        [("L", &WEIGHTS[..1]), ("T", &WEIGHTS[10..]), ("αL + βT", &WEIGHTS[..])]
    {
        for variant in [Variant::Relaxed, Variant::Continuous, Variant::Discrete] {
            let claimed = |k: u32| match (variant, objective) {
                (Variant::Continuous, "L") => {
                    subject.number((4 * k - 1).into(), (4 * k - 2).into())
                }
                (Variant::Continuous, "αL + βT") => continuous_guarantee(subject, k),
                (Variant::Discrete, "αL + βT") => subject.number(11, 10),
                _ => subject.number(1, 1),
            };
            for radii in [1, 2, 3, 4, 5, 6].chunk_by(|&a, &b| claimed(a) == claimed(b)) {
                let (mut measured, mut worst_k) = (0.0, 0);
                for (&k, &weights) in
                    radii.iter().flat_map(|k| weights.iter().map(move |weights| (k, weights)))
                {
                    let ratio = subject.ratio(&weighted(
                        instance(TABLE_SIDE, TABLE_SIDE, k.into(), variant)?,
                        weights,
                    )?)?;
                    if ratio > measured {
                        (measured, worst_k) = (ratio, k);
                    }
                }
                let text = if let [first, .., last] = radii {
                    format!("{first} to {last}")
                } else {
                    radii[0].to_string()
                };
                cells.push(Cell {
                    objective,
                    variant: variant.to_string(),
                    radii: text,
                    claimed: claimed(radii[0]),
                    measured,
                    worst_k,
                });
            }
        }
    }
    Ok(cells)
}
