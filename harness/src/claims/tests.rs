//! Each check must be able to fail.

use std::collections::BTreeSet;
use std::sync::LazyLock;

use cppg::tradeoff::Curve;
use cppg::{Instance, Point, Variant};

use super::evidence::Fraction;
use super::subject::{instance, pair, weighted};
use super::*;

static REAL: LazyLock<Subject> = LazyLock::new(|| Subject::real().unwrap());

/// Broken subjects, each with the claims that must notice.
fn breakages() -> Vec<(&'static str, Subject, Vec<&'static str>)> {
    let real = || REAL.clone();
    let halved = |(instance, points): &(Instance, Vec<(f64, f64)>)| {
        (*instance, points.iter().map(|&(l, t)| (l / 2.0, (t / 2.0).ceil())).collect())
    };
    vec![
        (
            "a construction that loses every third stop",
            Subject {
                stops: |i, p| {
                    Ok(p.build(i)?
                        .stops()
                        .iter()
                        .enumerate()
                        .filter(|s| s.0 % 3 != 2)
                        .map(|s| *s.1)
                        .collect())
                },
                ..real()
            },
            vec![
                "Proposition 4",
                "Proposition 7",
                "Proposition 8",
                "Theorem 1",
                "Continuous staircase",
                "Discrete staircase",
            ],
        ),
        (
            "a construction that visits its stops in a bad order",
            Subject {
                stops: |i, p| {
                    let mut stops: Vec<Point> = p.build(i)?.stops().to_vec();
                    stops.sort_by_key(|stop| stop.y());
                    Ok(stops)
                },
                ..real()
            },
            vec!["Proposition 5", "Proposition 6", "Theorem 2", "Theorem 5"],
        ),
        (
            "paths that cost 2% more",
            Subject {
                totals: |i, p| Ok(pair(p.totals(i)?)).map(|(l, t)| (1.02 * l, 1.02 * t)),
                ..real()
            },
            vec![
                "Theorem 3",
                "Theorem 6",
                "Theorem 8",
                "Theorem 9",
                "Corollary 1",
                "Corollary 2",
                "Corollary 3",
                "Corollary 4",
                "Corollary 5",
                "Table 2",
                "Table 3",
            ],
        ),
        (
            "an f with a dent at 3",
            Subject { gain: |curve, d| curve.gain(d) - if d == 3.0 { 2.0 } else { 0.0 }, ..real() },
            vec!["Lemma 1", "Lemma 2", "Lemma 3", "Lemma 6", "Theorem 1", "Theorem 4", "Theorem 7"],
        ),
        (
            "constants that are a billionth too small",
            Subject { constant: |constant| constant - Fraction::new(1, 1_000_000_000), ..real() },
            vec!["Lemma 4", "Lemma 5"],
        ),
        (
            "constants that are 2% too small",
            Subject { constant: |constant| constant * Fraction::new(49, 50), ..real() },
            vec!["Theorem 6", "Theorem 9", "Table 3"],
        ),
        (
            "a reduction that rounds up",
            Subject {
                reduce: |i| {
                    instance(i.width(), i.height(), i.radius().to_f64() + 1.0, Variant::Street)
                        .unwrap()
                        .reduced()
                },
                ..real()
            },
            vec!["Proposition 1", "Proposition 2", "Proposition 3"],
        ),
        (
            "frontiers below the constraint",
            Subject { frontiers: REAL.frontiers.iter().map(halved).collect(), ..real() },
            vec!["Theorem 4", "Theorem 7", "Weighted bound"],
        ),
    ]
}

#[test]
fn every_check_fails_on_a_broken_subject() {
    let mut exercised = BTreeSet::new();
    for (breakage, subject, ids) in breakages() {
        for id in ids {
            let entry = CLAIMS
                .iter()
                .chain(&beyond::CLAIMS)
                .find(|claim| claim.id == id)
                .unwrap()
                .run(&subject);
            assert_eq!(entry.verdict, Verdict::Fails, "{id} did not notice {breakage}");
            assert!(
                entry.counterexample.is_some_and(|case| !case.contains("could not run")),
                "{id}, {breakage}"
            );
            exercised.insert(id);
        }
    }
    assert_eq!(exercised, CLAIMS.iter().chain(&beyond::CLAIMS).map(|claim| claim.id).collect());
}

#[test]
fn the_supremum_over_weights_is_just_above_a_fine_scan() {
    for (variant, k, side) in [
        (Variant::Continuous, 3, 77),
        (Variant::Discrete, 2, 300),
        (Variant::Discrete, 5, 41),
        (Variant::Continuous, 6, 999),
    ] {
        let ratio = |step| {
            REAL.ratio(
                &weighted(instance(side, side, k.into(), variant).unwrap(), (5000 - step, step))
                    .unwrap(),
            )
            .unwrap()
        };
        let gap =
            radii::worst(variant, k, side).unwrap().0 - (0..=5000).map(ratio).fold(0.0, f64::max);
        assert!((-1e-12..1e-3).contains(&gap), "{variant}, k = {k}: {gap}");
    }
}

/// The gain and the polyline are wrong alike, so a case that compares one with the other passes.
#[test]
fn every_case_on_a_polyline_can_fail() {
    let subject = Subject {
        gain: |curve, d| 2.0 * curve.gain(d),
        polyline: |curve| {
            curve.polyline().iter().map(|&(l, t)| (l / 2.0, (t + 1.0) / 2.0)).collect()
        },
        ..REAL.clone()
    };
    for variant in [Variant::Continuous, Variant::Discrete] {
        for curve in [Curve::lower, Curve::upper] {
            let mut findings = Findings::default();
            constraints::polyline_is_the_boundary(&subject, &mut findings, variant, curve).unwrap();
            assert!(findings.read.cases > 0);
            assert_eq!(findings.read.failures, findings.read.cases, "{variant}");
        }
    }
}
