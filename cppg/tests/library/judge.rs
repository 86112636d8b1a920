use cppg::{Decimal, Error, Instance, Pattern, Point, Variant, Violation, verify};
use proptest::prelude::*;

use crate::naive::{self, instance, seeded};

fn agrees_with_the_naive_checker(instance: &Instance, stops: Vec<Point>, parts: u32) -> bool {
    let covered = naive::covers(instance, &stops, parts);
    match verify(instance, stops.clone()) {
        Ok(_) => assert!(covered, "{instance}: accepted {stops:?}"),
        Err(Error::Rejected(Violation::Uncovered(x, y))) => {
            assert!(!covered, "{instance}: rejected {stops:?}");
            assert!(!naive::reaches(instance, &stops, x, y), "({x}, {y}) is covered");
            assert!(x >= Decimal::ZERO && x <= i64::from(instance.width()).into());
            assert!(y >= Decimal::ZERO && y <= i64::from(instance.height()).into());
        }
        Err(other) => panic!("{instance}: {other}"),
    }
    covered
}

fn distinct(mut stops: Vec<Point>) -> Vec<Point> {
    stops.sort();
    stops.dedup();
    stops
}

proptest! {
    #![proptest_config(seeded(3000))]

    #[test]
    fn random_intersections_are_judged_as_the_naive_checker_judges_them(
        width in 1..8_u32, height in 1..8_u32, quarters in 2..20_u32, variant in 0..3_usize,
        sites in prop::collection::vec((0..840_u32, 0..840_u32), 0..24),
    ) {
        let variant = [Variant::Street, Variant::Continuous, Variant::Discrete][variant];
        let radius = if variant == Variant::Street { f64::from(quarters) / 4.0 } else { f64::from(quarters / 4 + 1) };
        let stops = sites.iter().map(|&(x, y)| Point::at((x % (width + 1)) as i32, (y % (height + 1)) as i32));
        agrees_with_the_naive_checker(&instance(width, height, radius, variant), distinct(stops.collect()), 4);
    }

    #[test]
    fn random_free_stops_are_judged_as_the_naive_checker_judges_them(
        width in 1..5_u32, height in 1..5_u32, halves in 1..7_u32,
        sites in prop::collection::vec((0..945_u32, 0..945_u32), 0..20),
    ) {
        let half = |value: u32| (f64::from(value) / 2.0).to_string().parse().unwrap();
        let stops = sites.iter().map(|&(x, y)| Point::new(half(x % (2 * width + 1)), half(y % (2 * height + 1))).unwrap());
        let instance = instance(width, height, f64::from(halves) / 2.0, Variant::Relaxed);
        agrees_with_the_naive_checker(&instance, distinct(stops.collect()), 8);
    }
}

#[test]
fn a_tight_path_with_one_stop_removed_is_judged_as_the_naive_checker_judges_it() {
    let mut verdicts = [0, 0];
    for variant in [Variant::Continuous, Variant::Discrete, Variant::Relaxed] {
        for (width, height, k) in [(9, 14, 1), (17, 12, 2), (20, 21, 3), (40, 33, 6)] {
            let instance = naive::weighted(instance(width, height, k, variant), 0, 1);
            let path = Pattern::paper(&instance).build(&instance).unwrap();
            for removed in 0..path.stops().len() {
                let mut stops = path.stops().to_vec();
                stops.remove(removed);
                verdicts[usize::from(agrees_with_the_naive_checker(&instance, stops, 4))] += 1;
            }
        }
    }
    assert!(verdicts[0] > 100 && verdicts[1] > 10, "{verdicts:?}");
}

#[test]
fn a_gap_of_one_millionth_is_found() {
    let tight = naive::weighted(instance(12, 12, 2, Variant::Relaxed), 0, 1);
    let stops = Pattern::paper(&tight).build(&tight).unwrap().stops().to_vec();
    let smaller = instance(12, 12, "1.999999", Variant::Relaxed);
    let Err(Error::Rejected(Violation::Uncovered(x, y))) = verify(&smaller, stops.clone()) else {
        panic!("accepted");
    };
    assert!(!naive::reaches(&smaller, &stops, x, y));
}

#[test]
fn each_fault_is_named() {
    let street = instance(2, 2, 2, Variant::Street);
    let fault = |instance: &Instance, stops: &[Point]| {
        verify(instance, stops.to_vec()).unwrap_err().to_string()
    };
    let (centre, off) = (Point::at(1, 1), Point::new("0.5".parse().unwrap(), 1.into()).unwrap());
    assert_eq!(fault(&street, &[centre, Point::at(3, 0)]), "the stop (3, 0) is outside the grid");
    assert_eq!(fault(&street, &[centre, Point::at(0, -1)]), "the stop (0, -1) is outside the grid");
    assert_eq!(fault(&street, &[centre, off]), "the stop (0.5, 1) is not at an intersection");
    assert_eq!(fault(&street, &[centre, Point::at(0, 0), centre]), "the stop (1, 1) is repeated");
    let relaxed = instance(2, 2, 2, Variant::Relaxed);
    assert_eq!(fault(&relaxed, &[off, centre, off]), "the stop (0.5, 1) is repeated");
    let path = verify(&street, vec![centre, Point::at(0, 0)]).unwrap();
    assert_eq!(path.confirm(Some(2.into()), Some(2.into()), Some(4.into())), Ok(()));
    let misreported = path.confirm(None, None, Some(3.into())).unwrap_err();
    assert_eq!(misreported.to_string(), "the cost is misreported: it is 4, not 3");
}
