//! The scan: a dynamic programme over the sites in order, in integers throughout.
//!
//! The *front* is the set of demand points that both a decided and an undecided site cover. After
//! each site, a state holds which of them are covered, and how the open ends of the path pair up.
//! The states after one site form a *layer*. A state is pruned if its completion bound, which comes
//! from a [`DualSolution`], is above the budget.
//!
//! This is a beam search: a layer keeps about `width` states at most, those with the least bounds.
//! If no other state had to be dropped, the scan is a proof. Otherwise the least bound of a dropped
//! state is a lower bound on the paths that it missed.

mod beam;
mod bits;
mod completion;
mod expand;
mod front;
mod layer;
mod schedule;
mod state;
#[cfg(test)]
mod tests;
mod trail;
mod transposition;

use self::beam::Beam;
use self::completion::CompletionBound;
use self::expand::Expansion;
use self::front::Front;
use self::schedule::Schedule;
use self::state::{Rank, State};
use super::Rules;
use super::dual::{Cost, DualSolution};
use super::goal::{Goal, Verdict};
use super::lattice::Lattice;
use crate::solver::Deadline;

/// The most memory for the states kept at one site. The peak is about four times this.
const LAYER_BYTES: usize = 400 << 20;
/// The front holds at most 64 times this many points.
const MOST_WORDS: usize = 16;
/// A budget that prunes nothing, and leaves room to add to it.
const NO_BUDGET: Cost = Cost::MAX / 8;

pub struct Scan<'a> {
    pub lattice: &'a Lattice,
    pub goal: Goal,
    /// Each with its budget: the most that a path which meets the goal costs at its prices. The
    /// first ranks the states. Its prices rank paths with equally many stops as the goal's do,
    /// and all paths if the goal has no limit on stops.
    pub duals: Vec<(&'a DualSolution, Cost)>,
    pub rules: Rules,
    pub deadline: &'a Deadline,
}

/// The greatest beam width that fits in memory, or `None` if the front is too large to scan at all.
pub fn widest(lattice: &Lattice) -> Option<usize> {
    let words = Schedule::new(lattice).places.div_ceil(64);
    (words <= MOST_WORDS)
        .then(|| LAYER_BYTES / (size_of::<State<0>>() + 8 * words.next_power_of_two()))
}

impl Scan<'_> {
    /// Scans with at most `width` states at a site. The verdict's bound is at the first dual's prices.
    pub fn run(&self, width: usize) -> Verdict {
        let schedule = Schedule::new(self.lattice);
        match schedule.places.div_ceil(64) {
            1 => self.run_with::<1>(&schedule, width),
            2 => self.run_with::<2>(&schedule, width),
            3 | 4 => self.run_with::<4>(&schedule, width),
            5..=8 => self.run_with::<8>(&schedule, width),
            _ => self.run_with::<MOST_WORDS>(&schedule, width),
        }
    }

    fn completion_bounds<const WORDS: usize>(
        &self,
        schedule: &Schedule,
    ) -> Vec<CompletionBound<'_, WORDS>> {
        let of_dual = |(index, &(dual, budget))| {
            // Only one dual solution may choose between a path and its image.
            let opening = if index == 0 && self.rules.symmetry { schedule.opening } else { 0 };
            let budget = if self.rules.bounds { budget } else { NO_BUDGET };
            CompletionBound::new(self.lattice.site_count(), dual, budget, opening)
        };
        self.duals.iter().enumerate().map(of_dual).collect()
    }

    fn run_with<const WORDS: usize>(&self, schedule: &Schedule, width: usize) -> Verdict {
        let Self { lattice, goal, .. } = *self;
        let mut completions = self.completion_bounds::<WORDS>(schedule);
        let mut front = Front::new(lattice, schedule);
        let free_stops = self.rules.dominance && goal.prices.stop == 0 && goal.max_stops.is_none();
        let last_arrival = lattice.coverers.iter().map(|near| near[0]).max().unwrap_or(0);
        let mut beam = Beam::new(self, width);
        for site in 0..lattice.site_count() {
            if beam.len() == 0 {
                break;
            }
            front.advance(site);
            completions.iter_mut().for_each(|completion| completion.advance(&front));
            let mut expansion = Expansion {
                front: &front,
                completions: &completions,
                goal,
                free_stops,
                all_seen: site >= last_arrival,
                cutoff: Rank::LAST,
            };
            if beam.advance(&mut expansion).is_none() {
                return beam.verdict(true);
            }
            // In the opening, the half turn has the choice between a path and its image.
            if site < schedule.opening {
                completions[0].note(beam.least_bound());
            } else if self.rules.symmetry {
                beam.fold(&expansion);
            }
            beam.record(&front);
        }
        beam.verdict(false)
    }
}
