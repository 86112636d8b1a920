//! Random tiny maps, and slow, obvious answers about them.

use cppg::map::{Ends, Map, Network, Reach, Street};
use cppg::{Decimal, Error, Point, Variant};
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

const NO_WAY: i64 = i64::MAX / 64;
const WEIGHTS: [(&str, &str); 9] = [
    ("1", "1"),
    ("1", "0"),
    ("0", "1"),
    ("1", "4"),
    ("3", "1"),
    ("0.1", "2.35"),
    ("1", "1000"),
    ("1000", "1"),
    ("1.000001", "2"),
];

/// Lengths are whole and the radius is a multiple of a half, so quarters tell all about coverage.
#[derive(Clone, Debug)]
pub struct Tiny {
    pub sites: usize,
    /// From, to, length, and whether it is one-way.
    pub streets: Vec<(usize, usize, i64, bool)>,
    /// If there are any, the sites are these cities.
    pub cities: Vec<(i32, i32)>,
    pub radius_in_halves: i64,
    pub nearest: Option<usize>,
    pub variant: Variant,
    pub weights: (&'static str, &'static str),
    pub ends: Ends,
    pub homes: Option<Vec<usize>>,
}

impl Tiny {
    /// Connected, with loops, parallel, one-way and zero-length streets, and any kind of end.
    pub fn random(seed: u64, most_sites: usize) -> Self {
        let random = &mut Pcg64::seed_from_u64(seed);
        let sites = random.random_range(1..=most_sites).max(random.random_range(1..=most_sites));
        let one_way = *[0.0, 0.0, 0.3, 0.7].choose(random).unwrap();
        let mut streets = Vec::new();
        for number in 1..sites + random.random_range(1..=sites) {
            let new = if number < sites { number } else { random.random_range(0..sites) };
            let old = random.random_range(0..number.min(sites));
            let (from, to) = if random.random() { (new, old) } else { (old, new) };
            let length = if random.random_bool(0.05) { 0 } else { random.random_range(1..=6) };
            streets.push((from, to, length, random.random_bool(one_way)));
        }
        let are_cities = random.random_bool(0.15);
        let mut city = |_| (random.random_range(0..7), random.random_range(0..7));
        let cities = (0..sites).filter(|_| are_cities).map(&mut city).collect();
        let mut end = || random.random_bool(0.5).then(|| random.random_range(0..sites));
        let path = Ends::Path { start: end(), end: end() };
        let homes: Vec<usize> = (0..sites).filter(|_| random.random()).collect();
        Self {
            sites,
            streets,
            cities,
            radius_in_halves: random.random_range(2..=14),
            nearest: (are_cities && random.random()).then(|| random.random_range(0..4)),
            variant: if random.random_bool(0.7) { Variant::Street } else { Variant::Discrete },
            weights: *WEIGHTS.choose(random).unwrap(),
            ends: if random.random_bool(0.3) { Ends::Tour } else { path },
            homes: (!homes.is_empty() && random.random_bool(0.15)).then_some(homes),
        }
    }

    pub fn map(&self) -> Result<Map, Error> {
        let names = (0..self.sites).map(|site| format!("n{site}"));
        let street = |&(from, to, length, one_way): &(usize, usize, i64, bool)| {
            (if one_way { Street::one_way } else { Street::two_way })(from, to, length.into())
        };
        let network = match self.cities.is_empty() {
            true => Network::of_streets(names.collect(), self.streets.iter().map(street).collect()),
            false => Network::of_cities(
                names.zip(self.cities.iter().map(|&(x, y)| Point::at(x, y))).collect(),
            ),
        };
        let radius = (self.radius_in_halves as f64 / 2.0).to_string().parse()?;
        let builder =
            Map::builder(network?, self.nearest.map_or(Reach::Radius(radius), Reach::Nearest))
                .variant(self.variant)
                .weights(self.weights.0.parse()?, self.weights.1.parse()?)
                .ends(self.ends);
        self.homes.clone().map_or(builder.clone(), |homes| builder.homes(homes)).build()
    }

    fn straight(&self, from: usize, to: usize) -> f64 {
        let (from, to) = (self.cities[from], self.cities[to]);
        f64::from((from.0 - to.0).pow(2) + (from.1 - to.1).pow(2)).sqrt()
    }

    /// All distances, by Floyd and Warshall.
    fn distances(&self, on_foot: bool) -> Vec<Vec<i64>> {
        let all = 0..self.sites;
        if !self.cities.is_empty() {
            return all
                .clone()
                .map(|u| all.clone().map(|v| self.straight(u, v).round() as i64).collect())
                .collect();
        }
        let mut far = vec![vec![NO_WAY; self.sites]; self.sites];
        all.clone().for_each(|site| far[site][site] = 0);
        for &(from, to, length, one_way) in &self.streets {
            far[from][to] = far[from][to].min(length);
            if on_foot || !one_way {
                far[to][from] = far[to][from].min(length);
            }
        }
        for (via, u, v) in all.clone().flat_map(|via| {
            (0..self.sites).flat_map(move |u| (0..self.sites).map(move |v| (via, u, v)))
        }) {
            far[u][v] = far[u][v].min(far[u][via] + far[via][v]);
        }
        far
    }

    /// For each site and each quarter point of a street that must be covered, its coverers as bits.
    fn demands(&self) -> Vec<usize> {
        let (walks, radius) = (self.distances(true), 2 * self.radius_in_halves);
        let bits = |covers: &dyn Fn(usize) -> bool| {
            (0..self.sites).map(|stop| usize::from(covers(stop)) << stop).sum()
        };
        let covers = |stop: usize, site: usize| match self.nearest {
            None => 4 * walks[stop][site] <= radius,
            Some(count) => {
                let key = |city: usize| (city != stop, self.straight(stop, city), -(city as i64));
                (0..self.sites).filter(|&city| key(city) < key(site)).count() <= count
            }
        };
        let sites = self.homes.clone().unwrap_or((0..self.sites).collect());
        let mut demands: Vec<usize> =
            sites.iter().map(|&site| bits(&|stop| covers(stop, site))).collect();
        if self.homes.is_none() && self.cities.is_empty() && self.variant == Variant::Street {
            for &(from, to, length, _) in &self.streets {
                let walk = |stop: usize, at: i64| {
                    (4 * walks[stop][from] + at).min(4 * (walks[stop][to] + length) - at)
                };
                demands.extend((0..=4 * length).map(|at| bits(&|stop| walk(stop, at) <= radius)));
            }
        }
        demands
    }

    /// The length of the route through distinct `stops`, if it covers and the bus can drive it.
    pub fn length(&self, stops: &[usize]) -> Option<i64> {
        let (drives, set) =
            (self.distances(false), stops.iter().map(|stop| 1 << stop).sum::<usize>());
        let (start, end) = match self.ends {
            Ends::Path { start, end } => (start, end),
            Ends::Tour => (stops.last().copied(), None),
        };
        let calls: Vec<usize> = start.into_iter().chain(stops.iter().copied()).chain(end).collect();
        let length = calls.windows(2).map(|hop| drives[hop[0]][hop[1]]).sum();
        (length < NO_WAY && self.demands().iter().all(|demand| demand & set != 0)).then_some(length)
    }

    /// For each stop count, the least length of a covering route, over all subsets and orders.
    pub fn shortest_by_stop_count(&self) -> Vec<Option<i64>> {
        let (drives, demands, all) = (self.distances(false), self.demands(), 0..self.sites);
        let mut shortest = vec![NO_WAY; self.sites + 1];
        for first in all.clone() {
            let (start, end) = match self.ends {
                Ends::Path { start, end } => (start, end),
                Ends::Tour => (None, Some(first)),
            };
            let mut ending = vec![vec![NO_WAY; self.sites]; 1 << self.sites];
            ending[1 << first][first] = start.map_or(0, |start| drives[start][first]);
            for set in (0..ending.len()).filter(|set| set >> first & 1 == 1) {
                let covers = demands.iter().all(|demand| demand & set != 0);
                for last in all.clone() {
                    let (length, count) = (ending[set][last], set.count_ones() as usize);
                    if covers {
                        shortest[count] =
                            shortest[count].min(length + end.map_or(0, |end| drives[last][end]));
                    }
                    for next in all.clone().filter(|next| length < NO_WAY && set >> next & 1 == 0) {
                        let known = &mut ending[set | 1 << next][next];
                        *known = (length + drives[last][next]).min(*known);
                    }
                }
            }
        }
        shortest.into_iter().map(|length| (length < NO_WAY).then_some(length)).collect()
    }

    /// The least cost, if there is any route.
    pub fn optimum(&self) -> Option<Decimal> {
        let [alpha, beta] = [self.weights.0, self.weights.1]
            .map(|text| text.parse::<Decimal>().unwrap().trillionths());
        let shortest = self.shortest_by_stop_count().into_iter().enumerate();
        let costs = shortest
            .filter_map(|(stops, length)| Some(alpha * i128::from(length?) + beta * stops as i128));
        costs.min().map(Decimal::from_trillionths)
    }
}

/// The first `count` random maps that have a route.
pub fn feasible(count: usize, most_sites: usize) -> impl Iterator<Item = (Tiny, Map)> {
    let all = (0..).map(move |seed| Tiny::random(seed * 100 + most_sites as u64, most_sites));
    all.filter_map(|tiny| Some((tiny.clone(), tiny.map().ok()?))).take(count)
}
