use cppg::{Instance, Pattern, SearchOptions, Variant, best};
use proptest::prelude::*;

use crate::naive::{self, instance, seeded, weighted};

fn effort(effort: &str) -> SearchOptions {
    SearchOptions::default().with_effort(effort.parse().unwrap()).unwrap()
}

fn cost(instance: &Instance, pattern: &Pattern) -> cppg::Decimal {
    instance.cost(pattern.totals(instance).unwrap())
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn best_covers_and_is_never_worse_than_a_pattern_in_any_variant(
        width in prop_oneof![1..12_u32, 1..150_u32], height in 1..40_u32, tenths in 5..70_u32, variant in 0..4_usize,
        weights in prop::sample::select(vec![("1", "1"), ("1", "0"), ("0", "1"), ("0.1", "2.35"), ("1e9", "1e3"), ("1e-6", "1e9")]), seed: u64,
    ) {
        let variant = [Variant::Street, Variant::Relaxed, Variant::Continuous, Variant::Discrete][variant];
        let radius = if matches!(variant, Variant::Street | Variant::Relaxed) { f64::from(tenths) / 10.0 } else { f64::from(tenths / 10 + 1) };
        let instance = weighted(instance(width, height, radius, variant), weights.0, weights.1);
        prop_assume!(Pattern::paper(&instance).totals(&instance).unwrap().stop_count() < 20_000);
        let (path, pattern) = (best(&instance, &effort("0.002").with_seed(seed)).unwrap(), Pattern::best(&instance));
        prop_assert!(path.stops().len() > 300 || naive::covers(&instance, path.stops(), 2));
        prop_assert_eq!(pattern.to_string().parse::<Pattern>().unwrap().build(&instance).unwrap().cost(), cost(&instance, &pattern));
        prop_assert!(path.cost() <= cost(&instance, &pattern));
        prop_assert!(cost(&instance, &pattern) <= cost(&instance, &Pattern::paper(&instance)));
    }
}

#[test]
fn the_same_seed_gives_the_same_path_on_any_number_of_threads() {
    let instance = instance(37, 29, "2.5", Variant::Street);
    let on = |threads: usize, seed: u64| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| best(&instance, &effort("0.03").with_seed(seed)).unwrap())
    };
    assert_eq!(on(1, 7), on(5, 7));
    assert_ne!(on(2, 7), on(2, 8));
}

#[test]
fn tiny_grids_get_their_exhaustive_optimum() {
    for (width, height, radius, alpha, beta) in
        [(3, 3, "1", 3, 1), (3, 3, "1.5", 1, 4), (7, 1, "1.5", 0, 1), (4, 2, "2", 1, 0)]
    {
        let instance = weighted(instance(width, height, radius, Variant::Street), alpha, beta);
        assert_eq!(
            best(&instance, &SearchOptions::default()).unwrap().cost(),
            naive::optimum(&instance),
            "{instance}"
        );
    }
}

#[test]
fn fewest_stops_reach_the_proved_domination_number() {
    // Gonçalves, Pinlou, Rao and Thomassé. These sides cover the remainders modulo 5.
    for (width, height) in [(15, 15), (16, 98), (19, 44), (27, 31), (100, 63)] {
        let instance = weighted(instance(width, height, "1.5", Variant::Street), 0, 1);
        let stops = best(&instance, &effort("0.3")).unwrap().stops().len() as u32;
        assert_eq!(stops, (width + 3) * (height + 3) / 5 - 4, "{instance}");
    }
}

#[test]
fn staircases_beat_the_papers_worst_cases_on_a_huge_grid() {
    for (radius, alpha, beta, limit) in [("1", 1, 0, 1.0), ("2.5", 1, 2, 99.0 / 95.0)] {
        let instance = weighted(instance(100_000, 100_000, radius, Variant::Street), alpha, beta);
        let ratio = cost(&instance, &Pattern::best(&instance)).to_f64()
            / cppg::tradeoff::paper_lower_bound(&instance);
        assert!((limit..limit + 0.001).contains(&ratio), "{instance}: {ratio}");
    }
}

#[test]
fn a_search_that_must_stop_gives_at_least_the_best_pattern() {
    use std::sync::atomic::{AtomicU32, Ordering};
    let instance = instance(60, 50, "2.5", Variant::Street);
    for polls in [0, 30, 3000] {
        let asked = AtomicU32::new(0);
        let must_stop = || asked.fetch_add(1, Ordering::Relaxed) >= polls;
        let path = cppg::best_until(&instance, &effort("10000"), &must_stop).unwrap();
        assert!(path.cost() <= cost(&instance, &Pattern::best(&instance)));
    }
}
