//! A dynamic programme over the sites in order, pruned by potentials, in integers throughout.
//!
//! After each site a state holds what is covered near the front and how the open ends of the path
//! pair up. A scan keeps at most a given number of states at a site. If it never has to give one
//! up, it is a proof; if it does, it is a heuristic, and the best state given up is a bound.

mod bits;
mod expand;
mod front;
mod gauge;
mod layer;
mod schedule;
mod state;
#[cfg(test)]
mod tests;
mod trail;

use rayon::prelude::*;

use self::bits::Bits;
use self::expand::Expansion;
use self::front::Front;
use self::gauge::Gauge;
use self::layer::Layer;
use self::schedule::Schedule;
use self::state::{Pieces, State};
use self::trail::Trail;
use super::Rules;
use super::goal::{Goal, Remainder, Verdict};
use super::lattice::Lattice;
use super::potential::Potential;
use crate::solver::Deadline;

/// The most memory for the states kept at one site. The peak is about four times this.
const LAYER_BYTES: usize = 400 << 20;
/// Parents are expanded in tasks of this many, and merged after each batch of tasks.
const TASK: usize = 4096;
const BATCH: usize = 64;

pub struct Scan<'a> {
    pub lattice: &'a Lattice,
    pub goal: Goal,
    /// Each with the most that a path which meets the goal costs at its prices. The first is the
    /// guide: its prices rank paths with equally many stops as the goal's do, and all paths if the
    /// goal has no limit on stops.
    pub potentials: Vec<(&'a Potential, i64)>,
    pub rules: Rules,
    pub deadline: &'a Deadline,
}

/// The greatest width that fits in memory, or `None` if the front is too large to scan at all.
pub fn widest(lattice: &Lattice) -> Option<usize> {
    let words = Schedule::new(lattice).places.div_ceil(64);
    (words <= 16).then(|| LAYER_BYTES / (size_of::<State<0>>() + 8 * words.next_power_of_two()))
}

impl Scan<'_> {
    /// Scans with at most `width` states at a site. The verdict's bound is at the guide's prices.
    pub fn run(&self, width: usize) -> Verdict {
        let schedule = Schedule::new(self.lattice);
        match schedule.places.div_ceil(64) {
            1 => self.run_with::<1>(&schedule, width),
            2 => self.run_with::<2>(&schedule, width),
            3 | 4 => self.run_with::<4>(&schedule, width),
            5..=8 => self.run_with::<8>(&schedule, width),
            _ => self.run_with::<16>(&schedule, width),
        }
    }

    fn run_with<const WORDS: usize>(&self, schedule: &Schedule, width: usize) -> Verdict {
        let Self { lattice, goal, .. } = *self;
        let gauge = |(index, &(potential, budget))| {
            let band = if index == 0 && self.rules.symmetry { schedule.band } else { 0 };
            Gauge::new(
                lattice.site_count(),
                potential,
                if self.rules.bounds { budget } else { i64::MAX / 8 },
                band,
            )
        };
        let mut gauges: Vec<Gauge<WORDS>> = self.potentials.iter().enumerate().map(gauge).collect();
        let mut front = Front::new(lattice, schedule);
        let free_stops = self.rules.dominance && goal.prices.stop == 0 && goal.max_stops.is_none();
        let last_arrival = lattice.coverers.iter().map(|near| near[0]).max().unwrap_or(0);
        let mut parents = vec![vec![State {
            covered: Bits::EMPTY,
            pieces: Pieces::default(),
            estimate: self.potentials[0].0.bound(),
            certain: self.potentials[0].0.bound(),
            length: 0,
            hash: 0,
            trail: trail::START,
            stops: 0,
            joined: None,
        }]];
        let (mut trail, mut given_up) = (Trail::default(), i64::MAX);
        let (mut path, mut max_cost) = (None, goal.max_cost);
        for site in 0..lattice.site_count() {
            if parents.iter().all(Vec::is_empty) {
                break;
            }
            front.advance(site);
            gauges.iter_mut().for_each(|gauge| gauge.advance(&front));
            let mut expansion = Expansion {
                front: &front,
                gauges: &gauges,
                goal,
                free_stops,
                all_seen: site >= last_arrival,
                cutoff: (i64::MAX, 0),
            };
            let mut layer =
                Layer::new(parents.iter().map(Vec::len).sum(), goal.max_stops.is_some());
            let tasks: Vec<_> = parents.iter().flat_map(|shard| shard.chunks(TASK)).collect();
            for batch in tasks.chunks(BATCH) {
                let expand = |task: &&[State<WORDS>]| {
                    let offspring = (!self.deadline.passed()).then(|| expansion.expand(task))?;
                    Some((layer.deal(offspring.states), (offspring.complete, offspring.given_up)))
                };
                let Some(expanded) = batch.par_iter().map(expand).collect::<Option<Vec<_>>>()
                else {
                    let estimates = parents.iter().flatten().map(|state| state.estimate);
                    return Verdict {
                        path,
                        remainder: Remainder::AtLeast(estimates.fold(given_up, i64::min)),
                    };
                };
                let (dealt, notes): (Vec<_>, Vec<_>) = expanded.into_iter().unzip();
                layer.absorb(&dealt);
                for (complete, least) in notes {
                    given_up = given_up.min(least);
                    if let Some(mut state) = complete.filter(|state| state.estimate <= max_cost) {
                        trail.record(&front, &mut state);
                        (path, max_cost) =
                            (Some(self.in_order(&trail, state.trail)), state.estimate - 1);
                    }
                }
                if layer.len() > width + width / 2 {
                    expansion.cutoff = layer.narrow(width);
                    given_up = given_up.min(expansion.cutoff.0);
                }
            }
            parents = layer.into_states();
            parents.iter_mut().flatten().for_each(|state| trail.record(&front, state));
            trail.tidy(&mut parents);
        }
        let remainder =
            if given_up < i64::MAX { Remainder::AtLeast(given_up) } else { Remainder::None };
        Verdict { path, remainder }
    }

    fn in_order(&self, trail: &Trail, last: u32) -> Vec<usize> {
        let (stops, hops) = trail.read(last);
        let is_end = |&&v: &&usize| hops.iter().filter(|hop| hop.0 == v || hop.1 == v).count() == 1;
        match stops.iter().find(is_end) {
            Some(&first) => self.lattice.walk(first, &hops),
            None => self.lattice.chain(stops),
        }
    }
}
