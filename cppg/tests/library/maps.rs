use cppg::map::{self, Ends, Map, Network, Reach, Street};
use cppg::{Error, Pattern, SearchOptions, Variant};
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use crate::naive;
use crate::tiny::{self, Tiny};

fn effort(effort: &str) -> SearchOptions {
    SearchOptions::default().with_effort(effort.parse().unwrap()).unwrap()
}

fn search(map: &Map, steps: &str) -> map::VerifiedRoute {
    map::best(map, &effort(steps), &|| false).unwrap()
}

/// A grid with streets of random lengths, some of them one-way.
fn town(side: usize, one_way: f64) -> Network {
    let (mut random, mut streets) = (Pcg64::seed_from_u64(7), Vec::new());
    for (x, y) in (0..side).flat_map(|x| (0..side).map(move |y| (x, y))) {
        for (next_x, next_y) in
            [(x + 1, y), (x, y + 1)].into_iter().filter(|next| next.0.max(next.1) < side)
        {
            let make = if x.min(y) > 0 && random.random_bool(one_way) {
                Street::one_way
            } else {
                Street::two_way
            };
            let mut ends = [x * side + y, next_x * side + next_y];
            ends.shuffle(&mut random);
            streets.push(make(ends[0], ends[1], random.random_range(50..150).into()));
        }
    }
    Network::of_streets((0..side * side).map(|site| site.to_string()).collect(), streets).unwrap()
}

#[test]
fn the_judge_agrees_with_a_naive_one() {
    let (mut random, mut accepted) = (Pcg64::seed_from_u64(1), 0);
    for (tiny, map) in tiny::feasible(1500, 8) {
        let mut stops: Vec<usize> = (0..tiny.sites).filter(|_| random.random_bool(0.6)).collect();
        stops.shuffle(&mut random);
        let route = map::verify(&map, stops.clone()).ok();
        assert_eq!(
            route.as_ref().map(|route| route.totals().length()),
            tiny.length(&stops).map(Into::into),
            "{tiny:?} {stops:?}"
        );
        for route in route.iter().filter(|_| tiny.cities.is_empty()) {
            let streets = route.legs().iter().map(|leg| (leg, tiny.streets[leg.street.unwrap()]));
            assert!(streets.clone().all(|(leg, street)| !street.3 || leg.from == street.0));
            assert_eq!(route.totals().length(), streets.map(|leg| leg.1.2).sum::<i64>().into());
            accepted += 1;
        }
    }
    assert!((300..1200).contains(&accepted), "{accepted}");
}

#[test]
fn a_map_is_refused_just_if_it_has_no_route_and_the_radius_named_would_do() {
    let mut refused = 0;
    for tiny in (0..1500).map(|seed| Tiny::random(seed, 7)) {
        let built = tiny.map();
        assert_eq!(built.is_ok(), tiny.optimum().is_some(), "{tiny:?}");
        let reason = built.err().map(|error| error.to_string()).unwrap_or_default();
        if let Some((_, advice)) = reason.split_once("a radius of ") {
            let radius: f64 = advice.trim_end_matches(" would do").parse().unwrap();
            let with =
                |halves: f64| Tiny { radius_in_halves: halves as i64, ..tiny.clone() }.optimum();
            assert!(with(2.0 * radius).is_some(), "{tiny:?}");
            assert!(
                tiny.streets.iter().any(|street| street.3) || with(2.0 * radius - 1.0).is_none(),
                "{tiny:?}"
            );
            refused += 1;
        }
    }
    assert!(refused > 100, "{refused}");
}

#[test]
fn local_search_nearly_always_finds_a_tiny_optimum() {
    let is_missed = |(tiny, map): &(Tiny, Map)| {
        let (cost, optimum) = (search(map, "0.05").cost(), tiny.optimum().unwrap());
        assert!(cost >= optimum, "{tiny:?}");
        cost > optimum
    };
    let missed: Vec<Tiny> =
        tiny::feasible(400, 8).filter(is_missed).map(|missed| missed.0).collect();
    assert!(missed.len() <= 8, "{} missed, such as {:?}", missed.len(), missed[0]);
}

#[test]
fn windows_improve_a_large_route_and_repeat_on_any_number_of_threads() {
    let school = Ends::Path { start: Some(3), end: Some(700) };
    for (one_way, ends) in [(0.0, Ends::Tour), (0.3, Ends::Tour), (0.3, school), (0.0, Ends::FREE)]
    {
        let builder = Map::builder(town(36, one_way), Reach::Radius(220.into()));
        let map = builder.weights(1.into(), 100.into()).ends(ends).build().unwrap();
        let on = |threads| {
            rayon::ThreadPoolBuilder::new()
                .num_threads(threads)
                .build()
                .unwrap()
                .install(|| search(&map, "0.02"))
        };
        let route = on(1);
        assert_eq!(route.stops(), on(3).stops());
        assert!(route.cost().to_f64() < 0.95 * search(&map, "0").cost().to_f64());
    }
}

#[test]
fn a_rectangle_as_a_drawing_costs_what_the_rectangle_does() {
    for (radius, variant) in
        [("1.5", Variant::Street), ("2", Variant::Continuous), ("2", Variant::Discrete)]
    {
        let instance = naive::instance(13, 9, radius, variant);
        let map = Map::of_rectangle(&instance).unwrap().build().unwrap();
        let tour = Map::of_rectangle(&instance).unwrap().ends(Ends::Tour).build().unwrap();
        assert_eq!(tour.plain_bound(), cppg::tradeoff::lower_bound(&instance));
        assert_eq!(
            search(&map, "0.05").cost(),
            cppg::best(&instance, &effort("0.05")).unwrap().cost()
        );
        assert_eq!(
            map::paper(&map).unwrap().cost(),
            Pattern::paper(&instance).build(&instance).unwrap().cost()
        );
    }
}

#[test]
fn the_papers_paths_cover_any_drawing_and_best_is_no_worse() {
    let (mut random, mut drawn) = (Pcg64::seed_from_u64(2), 0);
    while drawn < 100 {
        let blocks: Vec<_> = (2..9)
            .flat_map(|x| (1..7).map(move |y| (x, y)))
            .filter(|_| random.random_bool(0.8))
            .collect();
        let Ok(network) = Network::of_blocks(blocks) else { continue };
        let radius = (f64::from(random.random_range(1..8)) / 2.0).to_string().parse().unwrap();
        let ends = [Ends::FREE, Ends::Tour, Ends::Path { start: None, end: Some(5) }][drawn % 3];
        let map = Map::builder(network, Reach::Radius(radius)).ends(ends).build().unwrap();
        assert!(search(&map, "0.001").cost() <= map::paper(&map).unwrap().cost());
        drawn += 1;
    }
}

#[test]
fn faults_name_their_place() {
    let names = || ["a", "b", "c", "d"].map(String::from).to_vec();
    let street = |from, to, length: i64| Street::two_way(from, to, length.into());
    let said = |error: Error| error.to_string();
    let apart =
        Network::of_streets(names(), vec![street(0, 1, 1), street(1, 2, 1), street(3, 3, 1)]);
    assert!(said(apart.unwrap_err()).contains("2 parts that no street joins: \"d\""));
    let negative = Network::of_streets(names(), vec![street(0, 1, -1)]);
    assert!(
        said(negative.unwrap_err()).starts_with("the street from \"a\" to \"b\": its length is -1")
    );
    let line =
        Network::of_streets(names(), vec![street(0, 1, 2), street(1, 2, 9), street(2, 3, 2)])
            .unwrap();
    let at = |radius: i64| Map::builder(line.clone(), Reach::Radius(radius.into())).build();
    assert_eq!(
        said(at(4).unwrap_err()),
        "at radius 4, no stop can cover all of the street from \"b\" to \"c\"; a radius of 4.5 would do"
    );
    let map = at(5).unwrap();
    let fault = |stops: &[usize]| said(map::verify(&map, stops.to_vec()).unwrap_err());
    assert_eq!(
        fault(&[0, 2]),
        "the point 3.5 along the street from \"b\" to \"c\" is uncovered: no stop is within reach"
    );
    assert_eq!(fault(&[1, 2, 1]), "the stop \"b\" is repeated");
    assert_eq!(fault(&[1, 4]), "a stop is 4, but must be a site below 4");
    assert!(said(Network::of_rectangle(600, 600).unwrap_err()).contains("past the limit"));
}
