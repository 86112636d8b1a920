use cppg::tradeoff::{self, Curve};
use cppg::{Pattern, Variant};
use proptest::prelude::*;

use crate::naive::{self, instance, seeded, weighted};

#[test]
fn gains_at_whole_spacings_are_counts_of_newly_covered_points() {
    for k in 1..=6_i32 {
        for d in 0..=2 * k + 3 {
            let fresh = |x: i32, y: i32, k: i32, d: i32| {
                (x - d).abs() + y.abs() <= k && x.abs() + y.abs() > k
            };
            let plane = || (-40..=60).flat_map(|x| (-40..=40).map(move |y| (x, y)));
            let points = plane().filter(|&(x, y)| fresh(x, y, k, d)).count();
            let midpoints =
                plane().filter(|&(x, y)| (x + y) % 2 != 0 && fresh(x, y, 2 * k, 2 * d)).count();
            let gain = |variant| Curve::lower(&instance(9, 9, k, variant)).gain(d.into());
            assert_eq!(gain(Variant::Discrete), points as f64);
            assert_eq!(gain(Variant::Continuous), midpoints as f64 / 2.0);
            assert_eq!(gain(Variant::Relaxed), midpoints as f64 / 2.0);
        }
    }
}

#[test]
fn upper_gains_skip_the_spacings_that_have_no_path() {
    let continuous = Curve::upper(&instance(20, 20, 2, Variant::Continuous));
    assert_eq!(continuous.turning_points(), [2.0, 4.0]);
    assert_eq!([1.0, 2.0, 3.0, 3.5, 9.0].map(|d| continuous.gain(d)), [3.0, 6.0, 7.0, 7.5, 8.0]);
    assert_eq!(continuous.polyline()[1], (196.0, 50.0));
    let discrete = Curve::upper(&instance(20, 20, 2, Variant::Discrete));
    assert_eq!(discrete.turning_points(), [1.0, 2.0, 4.0, 5.0]);
    assert_eq!([0.5, 1.5, 3.0, 4.5].map(|d| discrete.gain(d)), [2.5, 6.5, 10.0, 12.5]);
    assert_eq!(discrete.polyline()[0], (80.0, 81.0));
}

#[test]
fn the_papers_bound_has_its_worked_values() {
    for (side, radius, bound) in
        [(2, "1.5", 1.0), (4, "1.5", 25.0 / 3.0), (20, "2", 197.0), (20, "1", 1595.0 / 3.0)]
    {
        let value = tradeoff::paper_lower_bound(&instance(side, side, radius, Variant::Street));
        assert!((value - bound).abs() < 1e-9, "{side} at {radius}: {value}");
    }
}

#[test]
fn below_radius_one_the_path_meets_the_bound() {
    let instance = instance(7, 4, "0.75", Variant::Street);
    let path = Pattern::paper(&instance).build(&instance).unwrap();
    assert_eq!((path.stops().len(), path.cost()), (40, tradeoff::lower_bound(&instance)));
}

#[test]
fn a_curved_cost_is_minimised_as_well_as_by_a_fine_scan() {
    for variant in [Variant::Continuous, Variant::Discrete, Variant::Relaxed] {
        let instance = instance(60, 90, 4, variant);
        let cost = |length: f64, stops: f64| length.powi(2) + 20.0 * stops.powi(2);
        let curve = Curve::lower(&instance);
        let scan =
            (1..20_000).map(|step| curve.point(f64::from(step) / 2000.0)).map(|(l, t)| cost(l, t));
        let found = tradeoff::minimise_convex(&instance, cost).unwrap();
        let gap = scan.fold(f64::INFINITY, f64::min) / found.cost - 1.0;
        assert!((-1e-12..1e-6).contains(&gap), "{variant}: {gap}");
        assert!(
            Pattern::for_spacing(&instance, found.stop_spacing).unwrap().build(&instance).is_ok()
        );
        assert!(tradeoff::minimise_convex(&instance, |_, _| f64::NAN).is_err());
    }
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn the_closed_form_agrees_with_the_search(k in 1..30_u32, alpha in 0..40_u32, beta in 1..40_u32, variant in 0..3_usize) {
        let variant = [Variant::Continuous, Variant::Discrete, Variant::Relaxed][variant];
        let instance = weighted(instance(300, 200, k, variant), alpha, beta);
        let searched = tradeoff::minimise_convex(&instance, |l, t| f64::from(alpha) * l + f64::from(beta) * t).unwrap();
        prop_assert!((searched.cost / tradeoff::minimise_linear(&instance).cost - 1.0).abs() < 1e-9);
    }

    #[test]
    fn no_bound_exceeds_the_exhaustive_optimum(width in 1..=3_u32, height in 1..=2_u32, halves in 1..6_u32, alpha in 0..4_u32, beta in 1..9_u32) {
        let instance = weighted(instance(width, height, f64::from(halves) / 2.0, Variant::Street), alpha, f64::from(beta) / 4.0);
        let bound = tradeoff::lower_bound(&instance);
        prop_assert!(tradeoff::paper_lower_bound(&instance) <= bound.to_f64() + 1e-9);
        prop_assert!(bound <= naive::optimum(&instance));
    }
}

#[test]
fn the_relaxed_bound_keeps_its_digits_where_one_diamond_is_nearly_the_area() {
    let instance =
        weighted(instance(1_000_000, 1_000_000, "707106.781186", Variant::Relaxed), "1e9", 1);
    assert!((tradeoff::paper_lower_bound(&instance) - 1096.048843).abs() < 1e-5);
}

#[test]
fn the_constraint_admits_its_curve_and_built_paths_and_nothing_below() {
    for variant in [Variant::Continuous, Variant::Discrete, Variant::Relaxed] {
        let instance = instance(60, 45, 3, variant);
        let (curve, totals) =
            (Curve::lower(&instance), Pattern::paper(&instance).totals(&instance).unwrap());
        assert!(curve.admits(totals.length().to_f64(), totals.stop_count() as f64));
        for (length, stops) in [1.5, 3.0, 4.2].map(|spacing| curve.point(spacing)) {
            assert!(curve.admits(length, stops) && curve.admits(length, 100.0 * stops));
            assert!(!curve.admits(length - 0.01, stops) && !curve.admits(length, stops - 0.01));
        }
    }
}
