//! Slow, obvious versions of what the library does quickly.

use cppg::{Decimal, Instance, Point, Variant};
use proptest::test_runner::{Config, RngSeed};

pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1709), failure_persistence: None, ..Config::default() }
}

pub fn instance(width: u32, height: u32, radius: impl ToString, variant: Variant) -> Instance {
    Instance::new(width, height, radius.to_string().parse().unwrap(), variant).unwrap()
}

pub fn weighted(instance: Instance, alpha: impl ToString, beta: impl ToString) -> Instance {
    let parse = |text: String| text.parse().unwrap();
    instance.with_weights(parse(alpha.to_string()), parse(beta.to_string())).unwrap()
}

pub fn reaches(instance: &Instance, stops: &[Point], x: Decimal, y: Decimal) -> bool {
    let apart = |a: Decimal, b: Decimal| (a.trillionths() - b.trillionths()).abs();
    stops.iter().any(|s| apart(s.x(), x) + apart(s.y(), y) <= instance.radius().trillionths())
}

/// Tries every point of the variant's region on a mesh of `parts` to a block, at the radius as
/// given. That is exact if the radius and the stops lie on a mesh four times as coarse.
pub fn covers(instance: &Instance, stops: &[Point], parts: u32) -> bool {
    let value = |step: u32| {
        Decimal::from_trillionths(i128::from(step) * 10_i128.pow(12) / i128::from(parts))
    };
    (0..=instance.width() * parts).all(|x| {
        (0..=instance.height() * parts).all(|y| {
            let demanded = match instance.variant() {
                Variant::Street => x % parts == 0 || y % parts == 0,
                Variant::Discrete => x % parts == 0 && y % parts == 0,
                _ => true,
            };
            !demanded || reaches(instance, stops, value(x), value(y))
        })
    })
}

/// For each stop count, the least length of a covering path, over all subsets and orders.
pub fn shortest_by_stop_count(instance: &Instance) -> Vec<Option<i64>> {
    let (width, height) = (instance.width() as i32, instance.height() as i32);
    let sites: Vec<(i32, i32)> =
        (0..=width).flat_map(|x| (0..=height).map(move |y| (x, y))).collect();
    let mut ending = vec![vec![i64::MAX / 2; sites.len()]; 1 << sites.len()];
    let mut shortest = vec![None; sites.len() + 1];
    for set in 1..ending.len() {
        let members: Vec<usize> = (0..sites.len()).filter(|site| set >> site & 1 == 1).collect();
        for &last in &members {
            let hop = |from: usize| {
                (sites[from].0 - sites[last].0).abs() + (sites[from].1 - sites[last].1).abs()
            };
            let before = members.iter().filter(|&&from| from != last);
            let lengths =
                before.map(|&from| ending[set ^ (1 << last)][from] + i64::from(hop(from)));
            ending[set][last] = lengths.min().unwrap_or(0);
        }
        let length = *ending[set].iter().min().unwrap();
        let stops: Vec<Point> =
            members.iter().map(|&site| Point::at(sites[site].0, sites[site].1)).collect();
        if shortest[stops.len()].is_none_or(|best| length < best) && covers(instance, &stops, 2) {
            shortest[stops.len()] = Some(length);
        }
    }
    shortest
}

/// The least cost, given the result of [`shortest_by_stop_count`].
pub fn cheapest(instance: &Instance, shortest: &[Option<i64>]) -> Decimal {
    let (alpha, beta) = (instance.alpha().trillionths(), instance.beta().trillionths());
    let cost = |(stops, length): (usize, &Option<i64>)| {
        Some(alpha * i128::from((*length)?) + beta * stops as i128)
    };
    Decimal::from_trillionths(shortest.iter().enumerate().filter_map(cost).min().unwrap())
}

pub fn optimum(instance: &Instance) -> Decimal {
    cheapest(instance, &shortest_by_stop_count(instance))
}
