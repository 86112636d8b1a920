//! Method `best` on any map: a tournament of first routes under local search. `docs/maps.md`
//! describes it.

mod anneal;
mod moves;
mod start;
mod window;

use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;
use rayon::prelude::*;

use self::anneal::Annealer;
use self::window::{Route, Window};
use super::MustStop;
use crate::covering::{Covering, Prices};
use crate::decimal::MICRO;
use crate::map::{self, Map, Site, VerifiedRoute};
use crate::{Error, SearchOptions};

pub fn tune(name: &str, usual: f64) -> f64 {
    std::env::var(name).map_or(usual, |text| text.parse().unwrap())
}

/// How the search spends its steps, at effort 1.
struct Budget {
    /// The steps for each stop of a first route.
    steps_per_stop: f64,
    /// The steps for each stop of a window in one run of the annealer. Longer runs gain less than
    /// more runs.
    run_steps_per_stop: f64,
    /// About how many stops a window holds.
    window_stops: f64,
    /// The most sites in a window, which has a table of all their pairs.
    window_sites: usize,
    /// How many first routes enter on a map of at most `window_stops`. Larger maps have fewer.
    entrants: usize,
}

/// The cheapest route found, verified. The search ends early, with its best route so far, once
/// `must_stop` returns true. Otherwise the same map and options give the same route on any number
/// of threads. On a drawing it never costs more than [`paper`](map::paper).
///
/// # Errors
/// [`Error::TooLarge`] if the radius is too large for the map's size.
pub fn best(
    map: &Map,
    options: &SearchOptions,
    must_stop: &(dyn Fn() -> bool + Sync),
) -> Result<VerifiedRoute, Error> {
    let covering = Covering::new(map)?;
    search(&covering, covering.prices(), options, must_stop)
}

/// As [`best`], on a prepared map and at any prices.
///
/// # Errors
/// [`Error::TooLarge`] if the route is too long to verify.
pub fn search(
    covering: &Covering,
    prices: Prices,
    options: &SearchOptions,
    must_stop: &(dyn Fn() -> bool + Sync),
) -> Result<VerifiedRoute, Error> {
    let map = covering.map();
    if prices == covering.prices() && map.as_rectangle().is_some() {
        return map::verify(map, start::of_bounding_rectangle(map, options, must_stop)?);
    }
    let first = start::completed(covering, &[], &mut stream(options.seed, 0, 0));
    let search = Search::new(covering, prices, &first, options.seed, must_stop);
    let effort = options.effort as f64 / MICRO as f64;
    let steps = search.budget.steps_per_stop * effort * first.len() as f64;
    let mut entrants = search.entrants(first, options)?;
    // Half the field goes on to each next round, and the leader has the last to itself.
    let rounds = 1 + entrants.len().next_power_of_two().ilog2();
    for round in 1..=rounds {
        let share = steps / f64::from(rounds) / entrants.len() as f64;
        entrants.par_iter_mut().enumerate().for_each(|(index, route)| {
            search.improve(route, share, &mut stream(search.seed, round, index));
        });
        entrants.sort_by_key(|route| route.rank(prices));
        entrants.truncate(entrants.len().div_ceil(2));
    }
    map::verify(map, entrants.swap_remove(0).stops)
}

/// A covering route that keeps to `stops` and their order as far as it can, after a short local
/// search of about `steps` for each stop.
pub fn polish(
    covering: &Covering,
    prices: Prices,
    stops: &[Site],
    steps: u32,
    seed: u64,
    must_stop: &(dyn Fn() -> bool + Sync),
) -> Vec<Site> {
    let random = &mut stream(seed, 0, 0);
    let first = start::repaired(covering, stops, random);
    let search = Search::new(covering, prices, &first, seed, must_stop);
    let steps = f64::from(steps) * first.len() as f64;
    let mut route = Route::new(covering, first);
    search.improve(&mut route, steps, random);
    route.stops
}

/// Each task has its own random numbers, so no result depends on which thread runs it.
fn stream(seed: u64, round: u32, index: usize) -> Pcg64Mcg {
    let task = u64::from(round) << 32 | index as u64;
    Pcg64Mcg::seed_from_u64(seed ^ task.wrapping_mul(0x9E37_79B9_7F4A_7C15))
}

struct Search<'a> {
    covering: &'a Covering,
    prices: Prices,
    seed: u64,
    budget: Budget,
    annealer: Annealer<'a>,
}

impl<'a> Search<'a> {
    fn new(
        covering: &'a Covering,
        prices: Prices,
        first: &[Site],
        seed: u64,
        must_stop: MustStop<'a>,
    ) -> Self {
        let budget = Budget {
            steps_per_stop: tune("STEPS", 300_000.0),
            run_steps_per_stop: tune("RUN", 10_000.0),
            window_stops: tune("WINDOW", 60.0),
            window_sites: 600,
            entrants: tune("ENTRANTS", 8.0) as usize,
        };
        Self {
            covering,
            prices,
            seed,
            budget,
            annealer: Annealer::new(covering, prices, first, must_stop),
        }
    }

    fn entrants(&self, first: Vec<Site>, options: &SearchOptions) -> Result<Vec<Route>, Error> {
        let Self { covering, seed, .. } = *self;
        let windows = first.len() as f64 / self.budget.window_stops;
        let count = (self.budget.entrants as f64 / windows.max(1.0)).ceil() as usize;
        let greedy =
            (1..count).map(|index| start::completed(covering, &[], &mut stream(seed, 0, index)));
        let mut starts: Vec<Vec<Site>> = [first].into_iter().chain(greedy).collect();
        starts.extend(start::of_patterns(covering, self.prices, options, self.annealer.must_stop)?);
        Ok(starts.into_iter().map(|stops| Route::new(covering, stops)).collect())
    }

    /// Spends about `steps` steps on passes over the route. In each, every stop is in some window.
    fn improve(&self, route: &mut Route, steps: f64, random: &mut Pcg64Mcg) {
        let Self { covering, prices, budget, .. } = self;
        let mut left = steps;
        while left > steps / 16.0 {
            let stops = route.stops.len() as f64;
            let sites = budget.window_stops * covering.site_count() as f64 / stops;
            let is_one_window = covering.site_count() <= budget.window_sites.min(sites as usize);
            // Windows overlap, so a pass searches a stop about this often.
            let overlap = if is_one_window { 1.0 } else { 2.0 };
            let each = (left / stops / overlap).min(budget.run_steps_per_stop);
            let (mut centres, mut is_searched) =
                (route.stops.clone(), vec![false; covering.site_count()]);
            centres.shuffle(random);
            for centre in centres {
                if left <= 0.0 || (self.annealer.must_stop)() {
                    return;
                }
                if is_searched[centre] {
                    continue;
                }
                // A smaller window repairs details that a run on the whole route leaves to chance.
                let share = if random.random() { 1.0 } else { random.random_range(0.3..1.0) };
                let size = (sites.min(budget.window_sites.min(covering.site_count()) as f64)
                    * share) as usize;
                let window = Window::new(covering, route, centre, size.max(8));
                window.sites().iter().for_each(|&site| is_searched[site] = true);
                let run = each * window.stop_count() as f64;
                left -= run + window.setup_steps();
                let order = self.annealer.run(&window, &mut route.penalties, run as u64, random);
                route.replace_if_no_worse(covering, *prices, window.restore(&order));
            }
        }
    }
}
