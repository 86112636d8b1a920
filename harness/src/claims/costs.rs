//! The cost formulas and the tightness theorems, against built paths.

use anyhow::Result;
use cppg::tradeoff::Curve;
use cppg::{Instance, Variant};

use super::constraints::polyline_is_the_boundary;
use super::covering::{discrete_types, up_and_down};
use super::subject::{Pair, REAL_RADII, SIZES, area, grids, instance, named};
use super::{Claim, Findings};

const SHARES: [f64; 5] = [0.0, 0.25, 0.5, 0.75, 0.99];
pub const PLUS_ONE: &str = "The polyline's second coordinate is T − 1, not T.";

pub const PROPOSITION_5: Claim = Claim {
    id: "Proposition 5",
    statement: "An up-and-down path has L ≤ mn/r + 3m and T ≤ (n/r + 2)(m/d + 2), with r = 2k − d/2.",
    range: "listed paths on grids up to 24×24; five radii from 0.7 to 3.25; d from k/2 to 2k",
    correction: None,
    check: |subject, findings| {
        each_relaxed(24, |instance, n, m, k, d| {
            let ((length, stops), r) =
                (subject.measured(instance, &up_and_down(d))?, 2.0 * k - d / 2.0);
            let (three, two) = (subject.number(3, 1), subject.number(2, 1));
            findings.read.at_most(length, m * n / r + three * m, || {
                format!("{}, d = {d:.3}, L", named(instance))
            });
            findings.read.at_most(stops, (n / r + two) * (m / d + two), || {
                format!("{}, d = {d:.3}, T", named(instance))
            });
            Ok(())
        })
    },
};

pub const THEOREM_2: Claim = Claim {
    id: "Theorem 2",
    statement: "For (L, T) on the relaxed boundary, the path with that spacing has L′ − L ≤ 3m + 2k and T′/T ≤ (1 + 2k²/(N − 2k²))(1 + 4k/n)².",
    range: "listed paths on grids up to 30×30 with N > 2k²; five radii; d from k/2 to 2k",
    correction: None,
    check: |subject, findings| {
        each_relaxed(30, |instance, n, m, k, d| {
            let rest = m * n - 2.0 * k * k;
            if rest > 0.0 {
                let hops = rest / (subject.gain)(&Curve::lower(instance), d);
                let (length, stops) = subject.measured(instance, &up_and_down(d))?;
                let case = |what: &str| format!("{}, d = {d:.3}, {what}", named(instance));
                findings.read.at_most(
                    length - d * hops,
                    subject.number(3, 1) * m + 2.0 * k,
                    || case("L′ − L"),
                );
                let limit =
                    (1.0 + 2.0 * k * k / rest) * (1.0 + subject.number(4, 1) * k / n).powi(2);
                findings.read.at_most(stops / (hops + 1.0), limit, || case("T′/T"));
            }
            Ok(())
        })
    },
};

pub const PROPOSITION_6: Claim = Claim {
    id: "Proposition 6",
    statement: "A mixed path's L and T exceed the two types' leading terms by at most 10m and 10m + 12.",
    range: "listed paths on grids up to 24×24; k from 2 to 5; every even d < 2k; five shares γ",
    correction: None,
    check: |subject, findings| {
        each_mixed(|instance, d, share| {
            let (m, k) = (f64::from(instance.height()), instance.radius().to_f64());
            let part = |d: f64, share: f64| share * area(instance) / (2.0 * k - d / 2.0);
            let (first, second) = (part(d, share), part(d + 2.0, 1.0 - share));
            let name = format!("mixed:{d}:{share}");
            let ((length, stops), room) =
                (subject.measured(instance, &name)?, subject.number(10, 1) * m);
            findings.read.at_most(length, first + second + room, || {
                format!("{}, {name}, L", named(instance))
            });
            findings.read.at_most(stops, first / d + second / (d + 2.0) + room + 12.0, || {
                format!("{}, {name}, T", named(instance))
            });
            Ok(())
        })
    },
};

pub const THEOREM_5: Claim = Claim {
    id: "Theorem 5",
    statement: "Each point of the continuous upper polyline has a mixed path within 2k²/(N − 2k²) of it, plus 10m in L and 10m + 12 in T.",
    range: "listed paths on grids up to 24×24 with N > 2k²; k from 2 to 5; five points on each segment; polylines for k up to 8",
    correction: Some(PLUS_ONE),
    check: |subject, findings| {
        polyline_is_the_boundary(subject, findings, Variant::Continuous, Curve::upper)?;
        each_mixed(|instance, d, share| {
            let (curve, m) = (Curve::upper(instance), f64::from(instance.height()));
            if curve.demand() > 0.0 {
                let (name, point) = (
                    format!("mixed:{d}:{share}"),
                    between(curve.point(d), curve.point(d + 2.0), share),
                );
                let (length, stops) = subject.measured(instance, &name)?;
                let (factor, room) = (area(instance) / curve.demand(), subject.number(10, 1) * m);
                findings.read.at_most(length, factor * point.0 + room, || {
                    format!("{}, {name}, L", named(instance))
                });
                findings.read.at_most(stops, factor * point.1 + room + 12.0, || {
                    format!("{}, {name}, T", named(instance))
                });
            }
            Ok(())
        })
    },
};

pub const PROPOSITION_8: Claim = Claim {
    id: "Proposition 8",
    statement: "The discrete paths have the costs of Table 2, measured stop by stop.",
    range: "listed paths on squares near 40, 120 and 360; k up to 4; every type",
    correction: None,
    check: |subject, findings| {
        table_2(findings, 4, &[40, 120, 360], |instance, name| subject.measured(instance, name))
    },
};

pub const TABLE_2: Claim = Claim {
    id: "Table 2",
    statement: "L and T of each discrete type differ from the leading terms by O(m), or O(km) for the zigzag's length.",
    range: "counted paths on squares near 300, 3,000 and 30,000; k up to 6; every type",
    correction: None,
    check: |subject, findings| {
        table_2(findings, 6, &SIZES, |instance, name| subject.counted(instance, name))
    },
};

pub const THEOREM_8: Claim = Claim {
    id: "Theorem 8",
    statement: "Each point of the discrete upper polyline has a mixed path with L′ − L and T′ − T in O(km).",
    range: "counted paths on squares near 300, 3,000 and 30,000; k up to 5; three points on each segment; polylines for k up to 8",
    correction: Some(
        "The polyline's second coordinate is T − 1, not T; and the differences that matter are L′ − L and T′ − T.",
    ),
    check: |subject, findings| {
        polyline_is_the_boundary(subject, findings, Variant::Discrete, Curve::upper)?;
        for k in 1..=5 {
            let types: Vec<u32> = discrete_types(k).collect();
            for (ends, share) in
                types.windows(2).flat_map(|ends| [0.25, 0.5, 1.0].map(|share| (ends, share)))
            {
                let name = format!("mixed-discrete:{}:{share}", ends[0]);
                let constant = |side: u32| {
                    let instance = instance(side, side, k.into(), Variant::Discrete)?;
                    let curve = Curve::upper(&instance);
                    let point =
                        between(curve.point(ends[0].into()), curve.point(ends[1].into()), share);
                    let (length, stops) = subject.counted(&instance, &name)?;
                    Ok((length - point.0).abs().max((stops - point.1).abs()) / f64::from(k * side))
                };
                findings.read.bounded(&SIZES, constant, || format!("k = {k}, {name}"))?;
            }
        }
        Ok(())
    },
};

fn between(first: Pair, second: Pair, share: f64) -> Pair {
    (share * first.0 + (1.0 - share) * second.0, share * first.1 + (1.0 - share) * second.1)
}

/// Calls `check` with the instance, n, m, k and d.
fn each_relaxed(
    most: u32,
    mut check: impl FnMut(&Instance, f64, f64, f64, f64) -> Result<()>,
) -> Result<()> {
    for (n, m) in grids(most) {
        for k in REAL_RADII {
            for d in [2.0 * k, 1.5 * k, k, 0.5 * k] {
                check(&instance(n, m, k, Variant::Relaxed)?, n.into(), m.into(), k, d)?;
            }
        }
    }
    Ok(())
}

/// Calls `check` with the instance, d and γ.
fn each_mixed(mut check: impl FnMut(&Instance, f64, f64) -> Result<()>) -> Result<()> {
    for (n, m) in grids(24) {
        for (k, half) in (2..=5).flat_map(|k| (1..k).map(move |half| (k, half))) {
            let instance = instance(n, m, k.into(), Variant::Continuous)?;
            SHARES
                .into_iter()
                .try_for_each(|share| check(&instance, f64::from(2 * half), share))?;
        }
    }
    Ok(())
}

fn table_2(
    findings: &mut Findings,
    most_k: u32,
    sizes: &[u32],
    costs: impl Fn(&Instance, &str) -> Result<Pair>,
) -> Result<()> {
    for (k, d) in (1..=most_k).flat_map(|k| discrete_types(k).map(move |d| (k, d))) {
        let zigzag = d == 2 * k + 1;
        let per_stop =
            f64::from(if zigzag { 2 * k * k + 2 * k + 1 } else { d * (2 * k + 1 - d / 2) });
        let constant = |side: u32| {
            let (length, stops) = costs(
                &instance(side, side, k.into(), Variant::Discrete)?,
                &format!("discrete:{d}"),
            )?;
            let (m, leading) = (f64::from(side), f64::from(side).powi(2) / per_stop);
            let length_order = if zigzag { f64::from(k) * m } else { m };
            Ok(((length - f64::from(d) * leading).abs() / length_order)
                .max((stops - leading).abs() / m))
        };
        findings.read.bounded(sizes, constant, || format!("k = {k}, type {d}"))?;
    }
    Ok(())
}
