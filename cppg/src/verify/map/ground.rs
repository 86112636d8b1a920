//! Walks and drives on a map, as the judge measures them. Lengths are in millionths.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::Leg;
use crate::decimal::MICRO;
use crate::map::{Map, Place, Reach, Site};
use crate::{Decimal, Error, limits};

/// Reaching a site takes about as long as this many of the judge's elementary steps.
const STEPS_PER_SITE: u64 = 20;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Travel {
    Walk,
    /// As the bus may drive.
    Away,
    /// Against the bus, to find the drives that end at a site.
    Back,
}

pub struct Way {
    pub micros: i64,
    pub legs: Vec<Leg>,
}

pub struct Ground<'a> {
    map: &'a Map,
    /// The streets that meet at each site.
    streets_at: Vec<Vec<usize>>,
    /// Of the latest search: each site's distance, the street that led there, and the sites met.
    distance: Vec<i64>,
    arrival: Vec<usize>,
    met: Vec<Site>,
    /// With a reach of nearest cities, the cities that cover each city.
    served_by: Vec<Vec<Site>>,
    pub steps: u64,
}

impl<'a> Ground<'a> {
    pub fn new(map: &'a Map) -> Self {
        let sites = map.network().site_count();
        let mut streets_at = vec![Vec::new(); sites];
        for (number, street) in map.network().streets().iter().enumerate() {
            streets_at[street.from].push(number);
            streets_at[street.to].push(number);
        }
        let mut served_by = Vec::new();
        if let Reach::Nearest(count) = map.reach() {
            served_by = vec![Vec::new(); sites];
            for stop in 0..sites {
                let mut cities: Vec<Site> = (0..sites).collect();
                cities.sort_by_cached_key(|&city| {
                    (city != stop, squared_distance(map, stop, city), Reverse(city))
                });
                let served = cities.into_iter().take(count.saturating_add(1));
                served.for_each(|city| served_by[city].push(stop));
            }
        }
        let (distance, arrival) = (vec![i64::MAX; sites], vec![0; sites]);
        Self { map, streets_at, distance, arrival, met: Vec::new(), served_by, steps: 0 }
    }

    pub fn ensure_within_limit(&self) -> Result<(), Error> {
        Error::unless_within("steps to verify", self.steps.into(), limits::JUDGE_STEPS)
    }

    /// Shows `visit` the sites by ascending distance from the nearest of `sources`, each of which
    /// has a distance to begin with, until it returns false.
    pub fn spread(
        &mut self,
        sources: &[(Site, i64)],
        travel: Travel,
        mut visit: impl FnMut(Site, i64) -> bool,
    ) {
        let (map, streets) = (self.map, self.map.network().streets());
        if map.network().is_of_cities() {
            let nearest =
                |city| sources.iter().map(|&(from, at)| at + flight(map, from, city)).min();
            let cities = 0..self.distance.len();
            let mut cities: Vec<_> =
                cities.filter_map(|city| Some((nearest(city)?, city))).collect();
            cities.sort_unstable();
            self.steps += cities.len() as u64 * STEPS_PER_SITE;
            cities.into_iter().find(|&(distance, city)| !visit(city, distance));
            return;
        }
        self.met.drain(..).for_each(|site| self.distance[site] = i64::MAX);
        // Of equally short ways, the one with the fewest turns looks most like a bus's.
        let mut queue: BinaryHeap<_> =
            sources.iter().map(|&(site, at)| Reverse((at, 0_u32, site, usize::MAX))).collect();
        while let Some(Reverse((distance, turns, site, by))) = queue.pop() {
            if self.distance[site] != i64::MAX {
                continue;
            }
            (self.distance[site], self.arrival[site]) = (distance, by);
            self.met.push(site);
            self.steps += STEPS_PER_SITE;
            if !visit(site, distance) {
                return;
            }
            for &number in &self.streets_at[site] {
                let street = &streets[number];
                let next = street.from + street.to - site;
                let legal = match travel {
                    Travel::Away => !street.one_way || street.from == site,
                    Travel::Back => !street.one_way || street.to == site,
                    Travel::Walk => true,
                };
                if legal && self.distance[next] == i64::MAX {
                    let turns = turns + u32::from(self.is_a_turn(by, number));
                    queue.push(Reverse((distance + street.micros(), turns, next, number)));
                }
            }
        }
    }

    /// Whether these two streets of a drawing are at right angles.
    fn is_a_turn(&self, one: usize, other: usize) -> bool {
        let network = self.map.network();
        let is_level = |number: usize| {
            let street = network.streets().get(number)?;
            Some(network.point(street.from)?.y == network.point(street.to)?.y)
        };
        is_level(one).is_some_and(|level| Some(level) != is_level(other))
    }

    /// The shortest legal drive, if there is one.
    pub fn drive(&mut self, from: Site, to: Site) -> Option<Way> {
        if self.map.network().is_of_cities() {
            let legs = vec![Leg { from, to, street: None }];
            return Some(Way { micros: flight(self.map, from, to), legs });
        }
        self.spread(&[(from, 0)], Travel::Away, |site, _| site != to);
        let micros = Some(self.distance[to]).filter(|&distance| distance != i64::MAX)?;
        let (mut legs, mut at) = (Vec::new(), to);
        while at != from {
            let street = &self.map.network().streets()[self.arrival[at]];
            let before = street.from + street.to - at;
            legs.push(Leg { from: before, to: at, street: Some(self.arrival[at]) });
            at = before;
        }
        legs.reverse();
        Some(Way { micros, legs })
    }

    /// A place that must be covered, and that none of `stops` covers.
    pub fn first_uncovered(&mut self, stops: &[Site]) -> Option<Place> {
        let (map, radius) = (self.map, self.map.radius_micros());
        // How much of the radius is left on arriving at each site, if a stop covers it.
        let mut spare = vec![None; self.distance.len()];
        if self.served_by.is_empty() {
            let sources: Vec<_> = stops.iter().map(|&stop| (stop, 0)).collect();
            self.spread(&sources, Travel::Walk, |site, walk| {
                spare[site] = (walk <= radius).then_some(radius - walk);
                walk <= radius
            });
        } else {
            let stops: std::collections::HashSet<_> = stops.iter().collect();
            for (spare, servers) in spare.iter_mut().zip(&self.served_by) {
                *spare = servers.iter().any(|server| stops.contains(server)).then_some(0);
            }
        }
        if let Some(site) = map.demanded_sites().into_iter().find(|&site| spare[site].is_none()) {
            return Some(Place::Site(site));
        }
        map.network().streets().iter().filter(|_| map.demands_streets()).find_map(|street| {
            let (first, last) = (spare[street.from]?, spare[street.to]?);
            // The middle of the stretch that is reached from neither end.
            let middle = |near: i64, far: i64| {
                let doubled = Decimal::from_micros(street.micros() + near - far);
                Decimal::from_trillionths(doubled.trillionths() / 2)
            };
            let ends = [(street.from, middle(first, last)), (street.to, middle(last, first))];
            (first + last < street.micros()).then_some(Place::Between(ends))
        })
    }

    /// The sites that cover `place`, or `None` if the map does not demand that it be covered.
    pub fn coverers(&mut self, place: Place) -> Option<Vec<Site>> {
        let map = self.map;
        let sources = match place {
            Place::Site(site) => {
                let is_home = map.homes().is_none_or(|homes| homes.binary_search(&site).is_ok());
                (site < self.distance.len() && is_home).then_some(())?;
                if !self.served_by.is_empty() {
                    return Some(self.served_by[site].clone());
                }
                vec![(site, 0)]
            }
            Place::Between(ends @ [(from, near), (to, far)]) => {
                let length = near.trillionths().checked_add(far.trillionths())?;
                let is_there = self.streets_at.get(from)?.iter().any(|&number| {
                    let street = &map.network().streets()[number];
                    street.from + street.to - from == to && street.length.trillionths() == length
                });
                (is_there && near.min(far) >= Decimal::ZERO && map.demands_streets())
                    .then_some(())?;
                // Walks and the radius are whole millionths, so rounding up changes no comparison.
                let micros = |along: Decimal| (along.trillionths() as u128).div_ceil(MICRO as u128);
                ends.map(|(site, along)| (site, micros(along) as i64)).to_vec()
            }
        };
        let (mut sites, radius) = (Vec::new(), map.radius_micros());
        self.spread(&sources, Travel::Walk, |site, walk| {
            sites.extend((walk <= radius).then_some(site));
            walk <= radius
        });
        Some(sites)
    }
}

fn squared_distance(map: &Map, from: Site, to: Site) -> u128 {
    let (from, to) = (map.network().points[from], map.network().points[to]);
    u128::from(from.x.abs_diff(to.x)).pow(2) + u128::from(from.y.abs_diff(to.y)).pow(2)
}

/// The distance between two cities, rounded to the nearest whole number.
fn flight(map: &Map, from: Site, to: Site) -> i64 {
    (squared_distance(map, from, to).isqrt() as i64 + MICRO / 2) / MICRO * MICRO
}
