use cppg::{Instance, Pattern, Point, Variant, tradeoff};
use proptest::prelude::*;

use crate::naive::{self, instance, seeded, weighted};

fn names(variant: Variant, k: u32) -> Vec<String> {
    let shares = ["0", "0.3", "1/2", "0.99", "1"];
    let evens = (1..=k).map(|half| 2 * half);
    let mut names = Vec::new();
    if k > 0 {
        names.extend(["staircase", "staircase:2:5:turned"].map(String::from));
        names.extend(
            evens
                .clone()
                .flat_map(|d| [format!("rows:{d}:2:1"), format!("rows:{d}:99:{}:turned", d - 1)]),
        );
        names.extend(
            ["zigzag:3:1:turned", "rows:1:1:0"]
                .map(String::from)
                .into_iter()
                .filter(|_| variant == Variant::Discrete),
        );
    }
    if variant == Variant::Continuous {
        names.extend(evens.clone().map(|d| format!("up-and-down:{d}")));
        names.extend(
            evens.filter(|&d| d < 2 * k).flat_map(|d| shares.map(|g| format!("mixed:{d}:{g}"))),
        );
    } else {
        names.push("zigzag".into());
        for d in [1].into_iter().chain(evens) {
            names.push(format!("discrete:{d}"));
            names
                .extend(shares.iter().filter(|_| k > 0).map(|g| format!("mixed-discrete:{d}:{g}")));
        }
    }
    names
}

fn build(instance: &Instance, name: &str) -> cppg::VerifiedPath {
    let pattern: Pattern = name.parse().unwrap();
    let path =
        pattern.build(instance).unwrap_or_else(|error| panic!("{name} on {instance}: {error}"));
    assert_eq!(pattern.totals(instance).unwrap(), path.totals(), "{name} on {instance}");
    assert_eq!(pattern.to_string().parse::<Pattern>().unwrap(), pattern);
    path
}

#[test]
fn every_lattice_type_covers_every_grid_up_to_40_and_is_counted_as_listed() {
    for (variant, radii) in [(Variant::Continuous, 1..=6), (Variant::Discrete, 0..=6)] {
        for k in radii {
            for name in names(variant, k) {
                for (width, height) in (1..=40).flat_map(|w| (1..=40).map(move |h| (w, h))) {
                    build(&instance(width, height, k, variant), &name);
                }
            }
        }
    }
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn lattice_types_satisfy_the_naive_checker(
        width in 1..=40_u32, height in 1..=40_u32, k in 1..=6_u32, discrete: bool, pick: prop::sample::Index,
    ) {
        let variant = if discrete { Variant::Discrete } else { Variant::Continuous };
        let street = instance(width, height, f64::from(k) + if discrete { 0.75 } else { 0.25 }, Variant::Street);
        let path = build(&street, pick.get::<String>(&names(variant, k)));
        prop_assert!(naive::covers(&street, path.stops(), 2));
    }

    #[test]
    fn real_spacings_cover_the_rectangle(
        width in 1..=40_u32, height in 1..=40_u32, micros in 300_000..=6_000_000_u32, part in 0.1..=1.0_f64,
    ) {
        let relaxed = instance(width, height, f64::from(micros) / 1e6, Variant::Relaxed);
        let spacing = (2.0 * f64::from(micros) * part).floor() / 1e6;
        let path = build(&relaxed, &format!("up-and-down:{spacing}"));
        prop_assert!(naive::covers(&relaxed, path.stops(), 1));
    }
}

#[test]
fn the_last_traversal_stands_on_the_far_side() {
    let path = build(&instance(5, 6, 2, Variant::Continuous), "up-and-down:2");
    let expected = [
        (0, 0),
        (0, 2),
        (0, 4),
        (0, 6),
        (3, 6),
        (3, 5),
        (3, 3),
        (3, 1),
        (5, 0),
        (5, 2),
        (5, 4),
        (5, 6),
    ];
    assert_eq!(path.stops(), expected.map(|(x, y)| Point::at(x, y)));
}

#[test]
fn the_zigzag_is_the_projected_lattice_of_definition_5() {
    for (width, height, k) in [(7, 9, 1_i32), (12, 12, 2), (3, 20, 3), (1, 1, 4)] {
        let mut expected = Vec::new();
        for (a, b) in (-k..=width + k).flat_map(|a| (-k..=height + k).map(move |b| (a, b))) {
            let (x, y) = (a.clamp(0, width), b.clamp(0, height));
            if (k * a + (k + 1) * b) % (2 * k * k + 2 * k + 1) == 0
                && (a - x).abs() + (b - y).abs() <= k
            {
                expected.push(Point::at(x, y));
            }
        }
        expected.sort();
        expected.dedup();
        let mut stops =
            build(&instance(width as u32, height as u32, k, Variant::Discrete), "zigzag")
                .stops()
                .to_vec();
        stops.sort();
        assert_eq!(stops, expected);
    }
}

#[test]
fn the_recipe_picks_the_papers_types() {
    for (radius, alpha, beta, name) in [
        ("0.5", 1, 1, "discrete:1"),
        ("1", 1, 0, "up-and-down:2"),
        ("3", 1, 1, "mixed:2:1/2"),
        ("3", 0, 1, "up-and-down:6"),
        ("2.5", 1, 0, "discrete:1"),
        ("2.5", 1, 2, "mixed-discrete:2:2/5"),
        ("2.5", 0, 1, "zigzag"),
    ] {
        let instance = weighted(instance(50, 50, radius, Variant::Street), alpha, beta);
        assert_eq!(Pattern::paper(&instance).to_string(), name, "{instance}");
    }
    let relaxed = instance(50, 50, 2, Variant::Relaxed);
    assert_eq!(Pattern::paper(&relaxed).to_string(), "up-and-down:2");
    assert_eq!(Pattern::paper(&weighted(relaxed, 1, 0)).to_string(), "up-and-down:0.02");
}

#[test]
fn ratios_on_a_huge_grid_reach_the_limits_of_the_polylines() {
    for (variant, k, alpha, beta, limit) in [
        (Variant::Continuous, 1, 1, 0, 3.0 / 2.0),
        (Variant::Continuous, 2, 1, 0, 7.0 / 6.0),
        (Variant::Continuous, 3, 1, 0, 11.0 / 10.0),
        (Variant::Continuous, 5, 1, 0, 19.0 / 18.0),
        (Variant::Discrete, 1, 1, 1, 1.0),
        (Variant::Discrete, 1, 0, 1, 1.0),
        (Variant::Discrete, 2, 1, 2, 11.0 / 10.0),
        (Variant::Discrete, 3, 1, 1, 17.0 / 16.0),
        (Variant::Discrete, 5, 2, 1, 29.0 / 28.0),
        (Variant::Relaxed, 3, 1, 1, 1.0),
    ] {
        let instance = weighted(instance(100_000, 100_000, k, variant), alpha, beta);
        let cost = instance.cost(Pattern::paper(&instance).totals(&instance).unwrap());
        let ratio = cost.to_f64() / tradeoff::paper_lower_bound(&instance);
        assert!((limit..limit + 0.002).contains(&ratio), "{instance}: {ratio}");
    }
}

#[test]
fn the_extremes_of_every_limit_are_counted_or_refused_without_overflow() {
    for variant in [Variant::Street, Variant::Discrete, Variant::Relaxed] {
        for (radius, side) in [("1000000", 10_000_000), ("1000000", 1), ("999", 10_000_000)] {
            for (alpha, beta) in [("1e9", "1e9"), ("1e9", "1e-6"), ("1e-6", "1e9"), ("0", "1e9")] {
                let instance = weighted(instance(side, 10_000_000, radius, variant), alpha, beta);
                match Pattern::paper(&instance).totals(&instance) {
                    Ok(totals) => {
                        assert!(instance.cost(totals) >= tradeoff::lower_bound(&instance))
                    }
                    Err(error) => assert!(matches!(error, cppg::Error::TooLarge(_)), "{error}"),
                }
            }
        }
    }
    let fine =
        weighted(instance(10_000_000, 10_000_000, "0.000001", Variant::Relaxed), "1e9", "1e9");
    assert!(Pattern::paper(&fine).totals(&fine).unwrap_err().to_string().contains("traversals"));
    assert!(tradeoff::lower_bound(&fine) > 0.into());
}
