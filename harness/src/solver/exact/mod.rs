//! Proved optima. `docs/exact.md` gives the method and the argument for each pruning rule.

mod covering;
mod decision;
mod export;
mod frontier;
mod goal;
pub mod highs;
mod milp;
mod model;
mod potential;
mod relaxation;
mod scan;
mod search;
#[cfg(test)]
mod tests;

use anyhow::Result;
use cppg::{Decimal, Instance, Pattern, Variant, VerifiedPath};

pub use self::decision::{Answer, decide};
pub use self::export::{export, model_file};
pub use self::frontier::{Frontier, frontier};
use self::goal::{Goal, Prices};
use self::search::Search;
use crate::control::Deadline;
use crate::failure::refuse;
use crate::formats::solution::Solution;

/// The most intersections that the exact search takes: those of 50×50.
const MOST_SITES: u64 = 51 * 51;

/// What closes the gap that the relaxation leaves.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Engine {
    /// A dynamic programme in integers, and `milp` where that does not fit in memory
    #[default]
    Scan,
    /// Branch and bound by HiGHS: slower, and an independent second opinion
    Milp,
}

/// The pruning rules. Only tests turn one off, to show that the optima stay the same.
#[derive(Clone, Copy, Debug)]
pub struct Rules {
    bounds: bool,
    dominance: bool,
    symmetry: bool,
    /// Taking one stop count at a time, where one weight is far above the other.
    split: bool,
    /// Starting from the local search's path and not the paper's.
    local_search: bool,
}

pub struct Options<'a> {
    pub deadline: Deadline,
    pub engine: Engine,
    pub rules: Rules,
    /// Whether to give up on a goal after a few seconds' worth of steps.
    pub brief: bool,
    /// Hears the best cost and the bound whenever they may have changed.
    pub progress: &'a dyn Fn(Decimal, Decimal),
}

impl Options<'_> {
    pub fn until(deadline: Deadline) -> Self {
        Self {
            deadline,
            engine: Engine::default(),
            brief: false,
            rules: Rules {
                bounds: true,
                dominance: true,
                symmetry: true,
                split: true,
                local_search: true,
            },
            progress: &|_, _| {},
        }
    }
}

/// Refuses an instance that the exact search does not take.
pub fn ensure_supported(instance: &Instance) -> Result<()> {
    if instance.variant() == Variant::Relaxed {
        refuse!(
            "the relaxed variant has no exact model: its stops may stand anywhere, so there is no finite set to choose from"
        );
    }
    let sites = (u64::from(instance.width()) + 1) * (u64::from(instance.height()) + 1);
    if sites > MOST_SITES {
        refuse!(
            "the grid has {sites} intersections, past the exact solver's limit of {MOST_SITES} (50x50)"
        );
    }
    Ok(())
}

/// A path to start from: the single stop if one is enough, which no path beats in anything.
fn first_path(instance: &Instance, options: &Options) -> Result<VerifiedPath> {
    ensure_supported(instance)?;
    let single = "single-stop".parse::<Pattern>()?.build(instance);
    let pattern = if options.rules.local_search { Pattern::best } else { Pattern::paper };
    Ok(single.or_else(|_| pattern(instance).build(instance))?)
}

/// The cheapest path, or at the deadline the best path and bound so far.
pub fn minimise(instance: &Instance, options: &Options) -> Result<Solution> {
    let path = first_path(instance, options)?;
    if path.cost() == cppg::tradeoff::lower_bound(instance) {
        return Ok(Solution::verified("exact", path));
    }
    let mut search = Search::new(path, options);
    let prices = Prices::equivalent(instance, &search.covering);
    let goal = Goal::cheapest(prices);
    search.minimise(goal)?;
    let solution = Solution::verified("exact", search.cheapest().clone());
    Solution { cut_short: !search.settled(goal), ..solution }.bounded_by(search.lower_bound())
}
