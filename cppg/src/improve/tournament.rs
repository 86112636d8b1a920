//! Which start is best shows only after some search, so many get a little and a few get much.

use rand::SeedableRng;
use rand_pcg::Pcg64Mcg;
use rayon::prelude::*;

use super::anneal::Annealer;
use super::route::{self, Area, Node};
use super::stencil::Stencil;
use super::track::Track;
use super::winding::Winding;
use super::windows::Windows;
use super::{MustStop, SearchOptions};
use crate::decimal::MICRO;
use crate::tradeoff::{self, Curve, minimise_linear};
use crate::{Error, Instance, Pattern, Point, Totals};

/// Beyond this radius a window's demand points are too many to search.
const LARGEST_RADIUS: i64 = 100;
/// The steps at effort 1: this many, fewer on small grids, and up to four times as many on a very
/// long border.
const STEPS: f64 = 50e6;
const LEAST_STEPS_PER_STOP: f64 = 400.0;
/// Longer runs on a window gain less than more runs on shifted windows.
const MOST_STEPS_PER_PASS: f64 = 10_000.0;
/// A start is worth entering only if it gets this many steps for each stop.
const STEPS_PER_START: f64 = 12_000.0;
const MOST_PATTERNS: usize = 10;
const WINDINGS: usize = 6;
/// On a larger area, a winding's corners cannot all be searched.
const LARGEST_WOUND_AREA: i64 = 90_000;
/// Above this radius, covering the points that a winding misses takes too long.
const LARGEST_WOUND_RADIUS: i64 = 30;

/// A path in the running.
#[derive(Clone)]
struct Entrant {
    /// The stops that may change, and those near them.
    band: Vec<Node>,
    /// The pattern that has the other stops, with their L and T.
    rest: Option<(Pattern, (i64, i64))>,
    /// Where a winding turns.
    corners: Track,
}

struct Tournament<'a> {
    instance: &'a Instance,
    seed: u64,
    annealer: Annealer<'a>,
    windows: Windows,
}

pub fn run(
    instance: &Instance,
    discrete: bool,
    k: i64,
    options: &SearchOptions,
    must_stop: MustStop,
) -> Result<Vec<Point>, Error> {
    let families = Pattern::families(instance);
    let cheapest =
        families.iter().map(|family| &family[0]).min_by_key(|(_, totals)| instance.cost(*totals));
    let Some((pattern, totals)) = cheapest.cloned() else {
        return Pattern::paper(instance).list(instance);
    };
    if options.effort == 0
        || k > LARGEST_RADIUS
        || instance.cost(totals) == tradeoff::lower_bound(instance)
    {
        return pattern.list(instance);
    }
    let ((width, height), spacing) = (instance.sides(), minimise_linear(instance).stop_spacing);
    let windows = Windows::new(Area::of(instance), k as i32, Curve::lower(instance).gain(spacing));
    let annealer = Annealer::new(
        instance,
        discrete,
        k as i32,
        (2 * windows.depth).min(width as i32),
        must_stop,
    );
    let tournament = Tournament { instance, seed: options.seed, annealer, windows };

    let first = tournament.enter(&pattern)?;
    let (stops, sites) = (first.band.len() as f64, ((width + 1) * (height + 1)) as f64);
    // A step takes longer the more points a stop covers.
    let pace = (100.0 / (60.0 + tournament.annealer.stencil.covered.len() as f64)).min(1.0);
    let steps = STEPS
        .min(5_000.0 * sites * sites.sqrt())
        .max((LEAST_STEPS_PER_STOP * stops).min(4.0 * STEPS))
        * pace
        * options.effort as f64
        / MICRO as f64;
    // The phases of a tiling differ only in their corners, which take few steps to tell apart.
    let least_starts = if instance.weights().0 == 0 && sites <= 1e6 { MOST_PATTERNS } else { 2 };
    let starts = shortlist(
        instance,
        families,
        totals,
        ((steps / stops / STEPS_PER_START) as usize).clamp(least_starts, MOST_PATTERNS),
    );
    let others = starts
        .par_iter()
        .filter(|&start| *start != pattern && !must_stop())
        .map(|start| tournament.enter(start));
    let mut entrants = [vec![first], others.collect::<Result<_, _>>()?].concat();
    // Where length is free, turns cost nothing and a winding has nothing to save.
    if width * height <= LARGEST_WOUND_AREA && k <= LARGEST_WOUND_RADIUS && instance.weights().0 > 0
    {
        let stencil = Stencil::new(discrete, k as i32, width as i32);
        let winding = Winding::new(&tournament.annealer, &stencil, discrete, spacing);
        entrants.par_extend((0..WINDINGS).into_par_iter().filter_map(|index| {
            let (band, corners) = winding.search(steps, &mut tournament.random(0, index))?;
            Some(Entrant { band, rest: None, corners })
        }));
    }
    tournament.stops_of(tournament.winner(entrants, steps))
}

/// Up to `count` patterns, the families taking turns from the cheapest on. A family is left out
/// if no work on the border could make up for its interior.
fn shortlist(
    instance: &Instance,
    mut families: Vec<Vec<(Pattern, Totals)>>,
    cheapest: Totals,
    count: usize,
) -> Vec<Pattern> {
    let cost = |totals: Totals| instance.cost(totals).to_f64();
    let (width, height) = instance.sides();
    // Much of what the search saves at the border is length.
    let saving = if instance.weights().0 == 0 { 0.15 } else { 0.75 };
    let border_share = saving * (instance.radius().to_f64() + 1.0) * (width + height) as f64
        / (width * height) as f64;
    families.retain(|family| cost(family[0].1) <= cost(cheapest) * (1.0 + border_share));
    families.sort_by_key(|family| instance.cost(family[0].1));
    let longest = families.iter().map(Vec::len).max().unwrap_or(0);
    let in_turn =
        (0..longest).flat_map(|place| families.iter().filter_map(move |family| family.get(place)));
    in_turn.take(count).map(|(pattern, _)| pattern.clone()).collect()
}

impl Tournament<'_> {
    /// Each task has its own stream, so no result depends on which thread runs it.
    fn random(&self, round: u32, index: usize) -> Pcg64Mcg {
        let stream = u64::from(round) << 32 | index as u64;
        Pcg64Mcg::seed_from_u64(self.seed ^ stream.wrapping_mul(0x9E37_79B9_7F4A_7C15))
    }

    fn list(&self, pattern: &Pattern) -> Result<Vec<Node>, Error> {
        Ok(pattern.list(self.instance)?.iter().copied().map(Node::at).collect())
    }

    fn enter(&self, pattern: &Pattern) -> Result<Entrant, Error> {
        let whole = self.list(pattern)?;
        let band = route::hide(&whole, |node| self.windows.concerns(node)).0;
        let (all, near) = (route::measure(&whole), route::measure(&band));
        Ok(Entrant {
            band,
            rest: Some((pattern.clone(), (all.0 - near.0, all.1 - near.1))),
            corners: Vec::new(),
        })
    }

    fn stops_of(&self, entrant: Entrant) -> Result<Vec<Point>, Error> {
        let mut route = entrant.band;
        if let Some((pattern, _)) = entrant.rest {
            let whole = self.list(&pattern)?;
            route =
                route::hide(&whole, |node| self.windows.concerns(node)).1.restore(&whole, &route);
        }
        Ok(route.into_iter().map(Node::point).collect())
    }

    fn rank(&self, entrant: &Entrant) -> (i128, i64) {
        let (near, rest) =
            (route::measure(&entrant.band), entrant.rest.as_ref().map_or((0, 0), |rest| rest.1));
        self.annealer.rank((rest.0 + near.0, rest.1 + near.1))
    }

    /// Halves the field round by round. In the last, the leader runs against itself.
    fn winner(&self, mut entrants: Vec<Entrant>, steps: f64) -> Entrant {
        let rounds = 1 + entrants.len().next_power_of_two().ilog2();
        for round in 1..=rounds {
            if (self.annealer.must_stop)() {
                entrants.sort_by_cached_key(|entrant| self.rank(entrant));
                break;
            }
            if let [leader] = &entrants[..] {
                entrants.push(leader.clone());
            }
            let share = steps / f64::from(rounds) / entrants.len() as f64;
            entrants.par_iter_mut().enumerate().for_each(|(index, entrant)| {
                self.search(entrant, share, &mut self.random(round, index))
            });
            entrants.sort_by_cached_key(|entrant| self.rank(entrant));
            entrants.truncate(entrants.len().next_power_of_two() / 2);
        }
        entrants.swap_remove(0)
    }

    /// Spends about `steps` steps on passes over the windows, and then over the corners.
    fn search(&self, entrant: &mut Entrant, steps: f64, random: &mut Pcg64Mcg) {
        // Where length is free, the tilings leave next to nothing to save along the sides.
        let for_corners = if self.instance.weights().0 == 0 { 0.7 } else { 0.05 };
        let Entrant { band, corners, .. } = entrant;
        self.passes(band, steps * (1.0 - for_corners), random, |random| {
            self.windows.pass(corners, random)
        });
        self.passes(band, steps * for_corners, random, |random| self.windows.corner_pass(random));
    }

    fn passes(
        &self,
        band: &mut Vec<Node>,
        steps: f64,
        random: &mut Pcg64Mcg,
        pass: impl Fn(&mut Pcg64Mcg) -> Vec<Vec<Area>>,
    ) {
        let mut left = steps;
        while left > steps / 8.0 && !(self.annealer.must_stop)() {
            let strips = pass(random);
            let stops = Windows::stops_in(band, &strips).max(1.0);
            // With a large radius and a long border, setting the windows up could take all the time.
            let overhead: f64 =
                strips.iter().flatten().map(|&window| self.annealer.overhead(window)).sum();
            if overhead > 2.0 * left {
                break;
            }
            let each = (left / stops).min(MOST_STEPS_PER_PASS);
            for strip in &strips {
                *band = self.windows.work(&self.annealer, band, strip, each as u64, random);
            }
            left -= each * stops + overhead;
        }
    }
}
