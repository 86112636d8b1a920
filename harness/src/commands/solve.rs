//! Building one path.

use anyhow::{Context, Result};
use cppg::{Pattern, SearchOptions, limits, tradeoff};

use crate::failure::refuse;
use crate::report::picture;
use crate::solver::{self, Options, Problem, Solution};
use crate::sweep::method;

/// Which path to build.
pub enum Recipe {
    Best(SearchOptions),
    /// As `Best`, with no weighted bound.
    SearchAlone(SearchOptions),
    Paper,
    Pattern(Pattern),
}

/// What is wanted of the path.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Detail {
    Costs,
    Stops,
    Picture,
}

pub fn run(
    problem: &Problem,
    recipe: Recipe,
    detail: Detail,
    options: &Options,
) -> Result<Solution> {
    refuse_if_hopeless(problem, detail)?;
    let most_listed = if detail == Detail::Costs { 0 } else { u64::MAX };
    let solution = match (recipe, problem) {
        (Recipe::Best(search), _) => solver::best_listing(problem, &search, options, most_listed),
        (Recipe::SearchAlone(search), _) => solver::search_alone(problem, &search, options),
        (Recipe::Paper, _) => method::paper(problem, most_listed),
        (Recipe::Pattern(pattern), Problem::Rectangle(instance)) => {
            Solution::of_pattern("pattern", instance, pattern, most_listed)
        }
        (Recipe::Pattern(_), Problem::Map(_)) => {
            refuse!("a pattern needs a plain grid, with no start, end, tour or homes")
        }
    };
    match solution {
        Err(error @ solver::Error::Library(cppg::Error::TooLarge(_)))
            if detail != Detail::Costs && matches!(problem, Problem::Rectangle(_)) =>
        {
            Err(error).context("the path is too large to list (--no-stops gives its costs)")
        }
        solution => Ok(solution?),
    }
}

/// Refuses before any work where every path has too many stops for what is wanted.
fn refuse_if_hopeless(problem: &Problem, detail: Detail) -> Result<()> {
    let Problem::Rectangle(instance) = problem else {
        if detail == Detail::Costs {
            refuse!("--no-stops needs a plain grid: on a map, costs come only from a listed route");
        }
        return Ok(());
    };
    let fewest =
        tradeoff::lower_bound(&instance.with_weights(0.into(), 1.into())?).to_f64().floor();
    if detail == Detail::Picture && fewest > picture::MOST_STOPS as f64 {
        refuse!(
            "every path has {fewest} stops or more, past the limit of {} for a picture",
            picture::MOST_STOPS
        );
    }
    if detail != Detail::Costs && fewest > limits::LISTED_STOPS as f64 {
        refuse!(
            "every path has {fewest} stops or more, past the limit of {} for a list; --no-stops gives the costs",
            limits::LISTED_STOPS
        );
    }
    Ok(())
}
