use cppg::{Error, Instance, Variant, verify_certificate};
use proptest::prelude::*;

use crate::naive::{instance, seeded, weighted};

/// The least denominator that the weights allow, and w(all) − M, from all pairs on the whole grid.
fn naive(instance: &Instance, table: &[Vec<u64>]) -> (u64, u64) {
    let whole = |value: cppg::Decimal| value.to_integer().unwrap() as u64;
    let parts = if instance.variant() == Variant::Discrete { 1 } else { 2 };
    let (east, north) = (instance.width() as usize * parts, instance.height() as usize * parts);
    let points = (0..=east).flat_map(|x| (0..=north).map(move |y| (x, y)));
    let weight = |x: usize, y: usize| {
        table[y.min(north - y).min(table.len() - 1)][x.min(east - x).min(table[0].len() - 1)]
    };
    let demand: Vec<_> = points
        .clone()
        .filter(|(x, y)| parts == 1 || (x + y) % 2 == 1)
        .map(|(x, y)| ((x, y), weight(x, y)))
        .collect();
    let sites: Vec<_> = points.filter(|(x, y)| x % parts == 0 && y % parts == 0).collect();
    let apart =
        |a: (usize, usize), b: (usize, usize)| (a.0.abs_diff(b.0) + a.1.abs_diff(b.1)) as u64;
    let covers = |site, point| apart(site, point) <= whole(instance.radius()) * parts as u64;
    let (mut denominator, mut heaviest) = (1, 0);
    for &u in &sites {
        let own: Vec<_> = demand.iter().filter(|point| covers(u, point.0)).collect();
        heaviest = heaviest.max(own.iter().map(|point| point.1).sum());
        for &v in sites.iter().filter(|&&v| v < u) {
            let changed: u64 = demand
                .iter()
                .filter(|point| covers(u, point.0) != covers(v, point.0))
                .map(|point| point.1)
                .sum();
            let price =
                whole(instance.alpha()) * apart(u, v) / parts as u64 + whole(instance.beta());
            denominator = denominator.max(changed.div_ceil(2 * price));
        }
    }
    (denominator, demand.iter().map(|point| point.1).sum::<u64>() - heaviest)
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn a_certificate_is_accepted_exactly_when_every_pair_allows_it(
        width in 1..26_u32, height in 1..9_u32, turned: bool, k in 1..4_u32, discrete: bool,
        (alpha, beta) in prop::sample::select(vec![(1, 1), (1, 0), (0, 1), (1, 7), (3, 1)]),
        table in (1..5_usize).prop_flat_map(|columns| prop::collection::vec(prop::collection::vec(0..5000_u64, columns), 1..5)),
    ) {
        let (width, height) = if turned { (height, width) } else { (width, height) };
        let variant = if discrete { Variant::Discrete } else { Variant::Continuous };
        let instance = weighted(instance(width, height, k, variant), alpha, beta);
        let (denominator, weight) = naive(&instance, &table);
        let bound = weight.div_ceil(denominator) as i64 + beta;
        prop_assert_eq!(verify_certificate(&instance, &table, denominator), Ok(bound.into()));
        prop_assert!(denominator == 1 || matches!(verify_certificate(&instance, &table, denominator - 1), Err(Error::Rejected(_))));
    }
}

#[test]
fn malformed_and_absurd_certificates_are_refused_without_overflow() {
    let huge = weighted(instance(10_000_000, 10_000_000, 3, Variant::Continuous), "1e9", "1e9");
    for (table, denominator) in [
        (vec![], 1),
        (vec![vec![1], vec![]], 1),
        (vec![vec![1]], 0),
        (vec![vec![u64::MAX]], 1),
        (vec![vec![10_u64.pow(18)]], 1),
    ] {
        assert!(verify_certificate(&huge, &table, denominator).is_err());
    }
    assert!(verify_certificate(&huge, &[vec![10_u64.pow(18)]], 10_u64.pow(18)).unwrap() > 0.into());
    assert!(verify_certificate(&instance(5, 5, 2, Variant::Relaxed), &[vec![1]], 9).is_err());
}
