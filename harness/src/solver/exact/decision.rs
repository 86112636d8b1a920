//! The decision version, with the exact search for what the bounds and the patterns leave open.

use anyhow::Result;
use cppg::{Decimal, Decision, Instance, Pattern, SearchOptions, Totals, limits};

use super::goal::{Goal, Prices, length_of};
use super::search::Search;
use super::{Options, ensure_supported, first_path};
use crate::formats::solution::Solution;

pub enum Answer {
    Yes(Box<Solution>),
    No(String),
    Unknown(&'static str),
}

/// The local search is tried on paths with up to this many stops.
const MOST_SEARCHED: u64 = 100_000;

/// On more intersections than this, no exact search is brief.
const MOST_BRIEF_SITES: u32 = 700;

pub fn decide(
    instance: &Instance,
    max_length: Decimal,
    max_stops: u64,
    options: &Options,
) -> Result<Answer> {
    let fits = |totals: Totals| totals.length() <= max_length && totals.stop_count() <= max_stops;
    let by_pattern = |pattern: Pattern| {
        let listed =
            Solution::of_pattern("pattern", instance, pattern.clone(), limits::LISTED_STOPS);
        let too_large = listed
            .as_ref()
            .is_err_and(|error| matches!(error.downcast_ref(), Some(cppg::Error::TooLarge(_))));
        Ok(Answer::Yes(
            if too_large { Solution::of_pattern("pattern", instance, pattern, 0) } else { listed }?
                .into(),
        ))
    };
    match cppg::decide(instance, max_length, max_stops)? {
        Decision::Yes(pattern) => return by_pattern(pattern),
        Decision::No(reason) => return Ok(Answer::No(reason)),
        _ => {}
    }
    // The instance's own weights say nothing about the limits, so a range of them is tried.
    let reweighted = [(1, 0), (3, 1), (1, 1), (1, 4), (1, 32)]
        .map(|(alpha, beta)| instance.with_weights(alpha.into(), beta.into()));
    let reweighted = reweighted.into_iter().collect::<Result<Vec<_>, _>>()?;
    if let Some(pattern) = reweighted
        .iter()
        .take_while(|_| !options.deadline.passed())
        .map(Pattern::best)
        .find(|pattern| pattern.totals(instance).is_ok_and(fits))
    {
        return by_pattern(pattern);
    }
    let quick = SearchOptions::default().with_effort("0.02".parse()?)?;
    let is_small = |other: &&Instance| {
        Pattern::paper(other).totals(other).is_ok_and(|totals| totals.stop_count() <= MOST_SEARCHED)
    };
    for other in reweighted.iter().filter(is_small).take_while(|_| !options.deadline.passed()) {
        let deadline = options.deadline;
        let path = cppg::best_until(other, &quick, &|| deadline.passed())?;
        if fits(path.totals()) {
            return Ok(Answer::Yes(
                Solution::verified("best", cppg::verify(instance, path.stops().to_vec())?).into(),
            ));
        }
    }
    if options.deadline.passed() {
        return Ok(Answer::Unknown("the search was stopped before it could tell"));
    }
    if ensure_supported(instance).is_err() {
        return Ok(Answer::Unknown(
            "the bounds allow such a path, none was found, and the exact solver does not take this instance",
        ));
    }
    if options.brief && (instance.width() + 1) * (instance.height() + 1) > MOST_BRIEF_SITES {
        return Ok(Answer::Unknown(
            "the bounds allow such a path and none was found; with --time-limit the exact search is tried too",
        ));
    }
    let mut search = Search::new(first_path(instance, options)?, options);
    let max_cost = (max_length.to_f64() as i64).min(search.covering.longest_path());
    let goal = Goal {
        prices: Prices::LENGTH,
        max_stops: Some(max_stops.min(search.covering.site_count() as u64) as usize),
        max_cost,
    };
    let found = |search: &Search| {
        search.paths.iter().find(|path| length_of(path) <= max_cost && fits(path.totals())).cloned()
    };
    search.pursue(goal, |search| found(search).is_some())?;
    Ok(match found(&search) {
        Some(path) => Answer::Yes(Solution::verified("exact", path).into()),
        None if search.settled(goal) => {
            Answer::No("the exact search proved that there is none".into())
        }
        None if search.halted() => {
            Answer::Unknown("the exact search was stopped before it could tell")
        }
        None => Answer::Unknown(
            "the exact search used up its steps; with --time-limit it goes on for that long",
        ),
    })
}
