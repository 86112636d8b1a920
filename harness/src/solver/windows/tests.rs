//! The judge's search against HiGHS, and the bound against the atlas.

use cppg::Variant;
use good_lp::{Expression, ProblemVariables, Solution, SolverModel, highs, variable};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use super::*;

type Place = (i64, i64);

fn apart(a: Place, b: Place) -> i64 {
    (a.0 - b.0).abs() + (a.1 - b.1).abs()
}

/// The least mean charge of a piece, in millionths, by an integer programme. Places count half blocks.
fn least_charge(variant: Variant, k: i64, (alpha, beta): (i64, i64), shares: &[Vec<u32>]) -> f64 {
    let square =
        |reach: i64| (-reach..=reach).flat_map(move |x| (-reach..=reach).map(move |y| (x, y)));
    let odd = i64::from(variant == Variant::Continuous);
    let is_demand = |&(x, y): &Place| x.abs() % 2 + y.abs() % 2 == odd;
    let reach = (shares.len() as i64 - 1) * (2 - odd);
    let share = |(x, y): Place| {
        let [x, y] = [x, y].map(|at| (at.abs() / (2 - odd)) as usize);
        f64::from(shares[x.max(y)][x.min(y)])
    };
    let points: Vec<Place> = square(reach).filter(is_demand).filter(|&p| share(p) > 0.0).collect();
    let covers = |site: Place, point: Place| apart(site, point) <= 2 * k;
    let sites = square(reach / 2 + k + 1).map(|(x, y)| (2 * x, 2 * y));
    let sites: Vec<Place> = sites.filter(|&site| points.iter().any(|&p| covers(site, p))).collect();

    let (mut variables, mut cost) = (ProblemVariables::new(), Expression::default());
    let mut degrees = vec![Expression::default(); sites.len()];
    let mut changes = vec![Expression::default(); points.len()];
    let widest = 2 * k + 1 - odd;
    for (index, &u) in sites.iter().enumerate() {
        let near = square(widest).map(|(x, y)| (u.0 + 2 * x, u.1 + 2 * y));
        let near = near.filter(|&v| (1..2 * widest).contains(&apart(u, v)));
        // The last is half of a hop too long for its stops to cover a point in common.
        for (v, length) in near.map(|v| (v, apart(u, v) / 2)).chain([((999, 999), widest)]) {
            let other = sites.iter().position(|&site| site == v);
            if other > Some(index) {
                continue;
            }
            let all = square(2 * k).map(|(x, y)| (u.0 + x, u.1 + y)).filter(is_demand);
            let left = all.filter(|&p| covers(u, p) && !covers(v, p)).count() as i64;
            let rate = (1_000_000 * (alpha * length + beta) / (2 * left)) as f64;
            let hop =
                variables.add(variable().integer().min(0).max(if other.is_some() { 1 } else { 2 }));
            [index].into_iter().chain(other).for_each(|site| degrees[site] += hop);
            for (number, &p) in
                points.iter().enumerate().filter(|(_, p)| covers(u, **p) != covers(v, **p))
            {
                changes[number] += hop;
                cost += rate * share(p) * hop;
            }
        }
    }
    let stops = variables.add_vector(variable().binary(), sites.len());
    let rows = degrees.into_iter().zip(stops).map(|(degree, stop)| degree.eq(2 * stop));
    let rows = rows.chain(changes.into_iter().map(|count| count.geq(2)));
    let model = variables
        .minimise(&cost)
        .using(highs)
        .set_option("mip_rel_gap", 0.0)
        .set_option("threads", 1);
    model.with_all(rows).solve().unwrap().eval(&cost)
        / points.iter().map(|&p| share(p)).sum::<f64>()
}

#[test]
fn a_window_passes_exactly_up_to_the_least_charge() {
    let (mut random, mut above_the_papers) = (Pcg64::seed_from_u64(0), 0);
    for (variant, k, weights, rows) in [
        (Variant::Continuous, 1, (1, 2), 4),
        (Variant::Continuous, 2, (1, 0), 5),
        (Variant::Continuous, 2, (1, 4), 6),
        (Variant::Discrete, 1, (1, 1), 3),
        (Variant::Continuous, 2, (5, 1), 5),
        (Variant::Discrete, 2, (1, 2), 5),
    ] {
        let instance = Instance::new(1, 1, k.into(), variant).unwrap();
        let instance = instance.with_weights(weights.0.into(), weights.1.into()).unwrap();
        // A rough dome.
        let mut share = |i: u32, j: u32| {
            u32::saturating_sub(rows * rows, i * i + j * j + random.random_range(0..4))
        };
        let shares: Vec<Vec<u32>> =
            (0..rows).map(|j| (0..=j).map(|i| share(i, j)).collect()).collect();
        let least = (least_charge(variant, k, weights, &shares) + 1e-4).floor() as i128;
        let claim = |micros: i128| {
            Window::new(&instance, shares.clone(), Decimal::from_trillionths(1_000_000 * micros))
                .unwrap()
        };
        assert_eq!(claim(least).check().err(), None, "{instance}: {least}");
        assert!(
            matches!(claim(least + 1).check(), Err(cppg::Error::Rejected(_))),
            "{instance}: {least}"
        );
        // Up to the paper's rate there is nothing to search.
        above_the_papers += usize::from(claim(least).check_within(0).is_err());
    }
    assert!(above_the_papers >= 3, "{above_the_papers}");
}

#[test]
fn no_bound_is_above_a_path_of_the_atlas() {
    let atlas = concat!(env!("CARGO_MANIFEST_DIR"), "/../results/atlas/results.csv");
    let mut count = 0;
    for row in csv::Reader::from_path(atlas).unwrap().deserialize() {
        let row: std::collections::HashMap<String, String> = row.unwrap();
        let [radius, alpha, beta, cost] =
            ["radius", "alpha", "beta", "cost"].map(|name| row[name].parse::<Decimal>().unwrap());
        let [width, height] = ["width", "height"].map(|name| row[name].parse().unwrap());
        let instance =
            Instance::new(width, height, radius, row["variant"].parse().unwrap()).unwrap();
        let instance = instance.with_weights(alpha, beta).unwrap();
        assert!(cppg::tradeoff::lower_bound(&instance) <= cost, "{instance}");
        for stored in STORED.as_ref().unwrap() {
            if let Ok(bound) = window::promise(&instance, [&stored.window]) {
                assert!(bound <= cost, "{instance}");
                count += 1;
            }
        }
    }
    assert!(count > 300);
}
