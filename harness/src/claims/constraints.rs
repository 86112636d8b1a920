//! The trade-off constraints, against counted coverage and proved frontiers.

use anyhow::Result;
use cppg::tradeoff::Curve;
use cppg::{Instance, Variant};

use super::costs::PLUS_ONE;
use super::covering::up_and_down;
use super::lemmas::shared;
use super::subject::{REAL_RADII, Subject, area, grids, instance, named};
use super::{Claim, Findings};

const FRONTIERS: &str = "every point of the proved frontiers up to 6×6 (5×5 at k = 1), k up to 3; gains and polylines for k up to 8";

pub const THEOREM_1: Claim = Claim {
    id: "Theorem 1",
    statement: "f is the area that a stop adds, and every relaxed covering path has (T − 1) f(L/(T − 1)) ≥ N − 2k².",
    range: "gains for k up to 8; listed paths up to 24×24 with N > 2k², at five radii; the continuous frontiers of Theorem 4",
    correction: None,
    check: |subject, findings| {
        gain_is_counted(subject, findings, Variant::Relaxed)?;
        for ((n, m), k) in grids(24).flat_map(|grid| REAL_RADII.map(|k| (grid, k))) {
            let instance = instance(n, m, k, Variant::Relaxed)?;
            // No path could break a constraint whose right side is not positive.
            if area(&instance) <= 2.0 * k * k {
                continue;
            }
            for name in [up_and_down(k), up_and_down(2.0 * k)] {
                let gained =
                    subject.gained(&Curve::lower(&instance), subject.measured(&instance, &name)?);
                findings.read.at_most(area(&instance) - 2.0 * k * k, gained, || {
                    format!("{}, {name}", named(&instance))
                });
            }
        }
        frontiers_are_admitted(subject, findings, Variant::Continuous, Variant::Relaxed)
    },
};

pub const THEOREM_4: Claim = Claim {
    id: "Theorem 4",
    statement: "Every continuous covering path keeps the constraint with f_LB-C, whose boundary is the lower polyline.",
    range: FRONTIERS,
    correction: Some(PLUS_ONE),
    check: |subject, findings| lattice(subject, findings, Variant::Continuous),
};

pub const THEOREM_7: Claim = Claim {
    id: "Theorem 7",
    statement: "f_LB-D counts the points that a stop adds, and every discrete covering path keeps its constraint, whose boundary is the lower polyline.",
    range: FRONTIERS,
    correction: Some(PLUS_ONE),
    check: |subject, findings| lattice(subject, findings, Variant::Discrete),
};

fn lattice(subject: &Subject, findings: &mut Findings, variant: Variant) -> Result<()> {
    gain_is_counted(subject, findings, variant)?;
    polyline_is_the_boundary(subject, findings, variant, Curve::lower)?;
    frontiers_are_admitted(subject, findings, variant, variant)
}

fn gain_is_counted(subject: &Subject, findings: &mut Findings, variant: Variant) -> Result<()> {
    for (k, d) in (1..=8).flat_map(|k| (1..=2 * k + 3).map(move |d| (k, d))) {
        let discrete = variant == Variant::Discrete;
        let gain = (subject.gain)(&Curve::lower(&instance(1, 1, k.into(), variant)?), d.into());
        findings.read.equal(
            gain,
            shared(discrete, k, (0, 0)) - shared(discrete, k, (d, 0)),
            || format!("gain at k = {k}, d = {d}"),
        );
    }
    Ok(())
}

/// Holds the frontiers of `solved` against the constraint of `judged`.
fn frontiers_are_admitted(
    subject: &Subject,
    findings: &mut Findings,
    solved: Variant,
    judged: Variant,
) -> Result<()> {
    for (solved, points) in
        subject.frontiers.iter().filter(|frontier| frontier.0.variant() == solved)
    {
        let k = solved.radius().to_f64();
        let curve = Curve::lower(&instance(solved.width(), solved.height(), k, judged)?);
        let rest = area(solved) - shared(judged == Variant::Discrete, k as i32, (0, 0));
        // With nothing left to cover after one stop, no point could break the constraint.
        for &point in points.iter().filter(|point| point.1 > 1.0 && rest > 0.0) {
            let case =
                || format!("{}, frontier point (L, T) = ({}, {})", named(solved), point.0, point.1);
            findings.read.at_most(rest, subject.gained(&curve, point), case);
        }
    }
    Ok(())
}

/// Holds the polyline, and the constraint between its turning points, against counted coverage.
/// The library's polyline is made from its own gain, so those two could not contradict each other.
/// Another grid would only scale every figure, so each radius has one.
pub fn polyline_is_the_boundary(
    subject: &Subject,
    findings: &mut Findings,
    variant: Variant,
    curve_of: fn(&Instance) -> Curve,
) -> Result<()> {
    let discrete = variant == Variant::Discrete;
    for k in 1..=8 {
        let side = 2 * k as u32 + u32::from(discrete);
        let instance = instance(side, side, k.into(), variant)?;
        let (curve, one_stop) = (curve_of(&instance), shared(discrete, k, (0, 0)));
        // Theorem 8 alone has N itself on the right side.
        let whole_area = discrete && curve == Curve::upper(&instance);
        let demand = area(&instance) - if whole_area { 0.0 } else { one_stop };
        let counted = |d: f64| {
            let hops = demand / (one_stop - shared(discrete, k, (d as i32, 0)));
            (d * hops, hops + 1.0)
        };
        let spacings = curve.turning_points();
        for (&d, (length, stops)) in spacings.iter().zip((subject.polyline)(&curve)) {
            let case =
                |what: &str| format!("{}, {what} at d = {d} on the polyline", named(&instance));
            findings.read.equal(length, counted(d).0, || case("L"));
            findings.read.equal(stops, counted(d).1, || case("T"));
            findings.literal.equal(stops - 1.0, counted(d).1, || case("T"));
        }
        for ends in spacings.windows(2) {
            let (from, to) = (counted(ends[0]), counted(ends[1]));
            let middle = ((from.0 + to.0) / 2.0, (from.1 + to.1) / 2.0);
            findings.read.equal(subject.gained(&curve, middle), demand, || {
                format!("{}, coverage midway from d = {} to {}", named(&instance), ends[0], ends[1])
            });
        }
    }
    Ok(())
}
