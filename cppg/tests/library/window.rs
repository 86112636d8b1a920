use cppg::window::{self, Window};
use cppg::{Decimal, Error, Instance, Pattern, Variant, tradeoff};

use crate::naive::{instance, weighted};

fn dome() -> Vec<Vec<u32>> {
    vec![vec![20], vec![19, 18], vec![16, 15, 12], vec![11, 10, 7, 2], vec![4, 3, 0, 0, 0]]
}

fn discrete(side: u32) -> Instance {
    weighted(instance(side, side, 2, Variant::Discrete), 1, 2)
}

fn number(text: &str) -> Decimal {
    text.parse().unwrap()
}

#[test]
fn a_window_lifts_the_bound_at_nearby_weights_and_stays_below_every_path() {
    let checked = [Window::new(&discrete(1), dome(), number("0.46")).unwrap().check().unwrap()];
    for side in [1, 5, 9, 30, 1000, 10_000_000] {
        for (alpha, beta) in [("1", "0"), ("1", "1.5"), ("1", "2"), ("3e8", "1e9"), ("0", "1")] {
            let grid = weighted(discrete(side), alpha, beta);
            let (plain, bound) =
                (tradeoff::lower_bound(&grid), window::lower_bound(&grid, &checked).unwrap());
            assert!(
                plain <= bound && bound <= grid.cost(Pattern::best(&grid).totals(&grid).unwrap())
            );
            assert!(side < 1000 || (bound > plain) == (alpha != "0" && beta != "0"), "{grid}");
        }
    }
    let per_point = window::lower_bound(&discrete(1_000_000), &checked).unwrap().to_f64() / 1e12;
    assert!((per_point - 0.46).abs() < 1e-5);
}

#[test]
fn no_window_passes_with_the_charge_of_a_known_path() {
    // The staircase costs 9/19 for each point.
    for shares in [dome(), vec![vec![1]], vec![vec![1], vec![0, 5], vec![9, 0, 2]]] {
        let claim = Window::new(&discrete(1), shares, number("0.473685")).unwrap();
        assert!(matches!(claim.check(), Err(Error::Rejected(_))));
    }
}

#[test]
fn malformed_and_absurd_windows_are_refused() {
    let (grid, charge) = (discrete(5), number("0.46"));
    let tall = (0..40).map(|row| vec![1; row + 1]).collect();
    for shares in [
        vec![],
        vec![vec![0]],
        vec![vec![1, 1]],
        vec![vec![1], vec![1]],
        vec![vec![u32::MAX]],
        tall,
    ] {
        assert!(matches!(Window::new(&grid, shares, charge), Err(Error::Invalid(_))));
    }
    for other in [
        instance(5, 5, 7, Variant::Discrete),
        instance(5, 5, 0, Variant::Discrete),
        instance(5, 5, 2, Variant::Relaxed),
        weighted(grid, "0.5", 1),
        weighted(grid, 1, 1001),
    ] {
        assert!(matches!(Window::new(&other, dome(), charge), Err(Error::Invalid(_))), "{other}");
    }
    for charge in ["-1", "1e9", "0.4600001"] {
        assert!(Window::new(&grid, dome(), number(charge)).is_err());
    }
    let claim = Window::new(&grid, dome(), charge).unwrap();
    assert!(matches!(claim.clone().check_within(1000), Err(Error::TooLarge(_))));
    let elsewhere = instance(5, 5, 2, Variant::Continuous);
    assert!(window::lower_bound(&elsewhere, &[claim.check().unwrap()]).is_err());
}
