//! The methods that a sweep can measure.

use std::time::Duration;

use anyhow::Result;
use cppg::{Decimal, Instance, Pattern, SearchOptions};

use crate::formats::row::Used;
use crate::control::{self, Deadline};
use crate::failure::refuse;
use crate::formats::solution::Solution;
use crate::{bound, exact};

/// A sweep gives the costs of a path with more stops than this without listing or verifying it.
pub const MOST_LISTED: u64 = 2_000_000;

#[derive(Clone, Copy, Debug)]
pub struct Settings {
    pub seed: u64,
    pub effort: Decimal,
    /// In seconds, for each row.
    pub time_limit: Option<Decimal>,
    pub keep_stops: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self { seed: 0, effort: 1.into(), time_limit: None, keep_stops: false }
    }
}

pub fn deadline(seconds: Option<Decimal>) -> Deadline {
    Deadline::after(seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds.to_f64()).ok()))
}

pub trait Method: Sync {
    fn name(&self) -> &str;

    /// What besides the name and the settings decides the results.
    fn fingerprint(&self) -> &str {
        ""
    }

    fn uses(&self, _settings: &Settings) -> Used {
        Used::default()
    }

    fn run(&self, instance: &Instance, settings: &Settings) -> Result<Solution>;
}

const BUILT_IN: [&dyn Method; 3] = [&Paper, &Best, &Exact];

pub fn built_in(name: &str) -> Option<&'static dyn Method> {
    BUILT_IN.into_iter().find(|method| method.name().eq_ignore_ascii_case(name.trim()))
}

pub fn named(name: &str) -> Result<&'static dyn Method> {
    match built_in(name) {
        Some(method) => Ok(method),
        None => {
            refuse!("the method {name:?} is not one of {}", BUILT_IN.map(Method::name).join(", "))
        }
    }
}

/// Our own methods are known in any letter case.
pub fn canonical_name(name: String) -> String {
    built_in(&name).map_or(name, |method| method.name().into())
}

struct Paper;

impl Method for Paper {
    fn name(&self) -> &str {
        "paper"
    }

    fn run(&self, instance: &Instance, _: &Settings) -> Result<Solution> {
        Solution::of_pattern(self.name(), instance, Pattern::paper(instance), MOST_LISTED)
    }
}

struct Best;

impl Method for Best {
    fn name(&self) -> &str {
        "best"
    }

    fn uses(&self, settings: &Settings) -> Used {
        Used { seed: Some(settings.seed), effort: Some(settings.effort), time_limit: None }
    }

    fn run(&self, instance: &Instance, settings: &Settings) -> Result<Solution> {
        best(instance, settings, MOST_LISTED)
    }
}

/// The library's best path with the weighted bound. Above `most_listed` stops it is the best
/// pattern's costs alone.
pub fn best(instance: &Instance, settings: &Settings, most_listed: u64) -> Result<Solution> {
    let options = SearchOptions::default().with_seed(settings.seed).with_effort(settings.effort)?;
    let counted = Solution::of_pattern("best", instance, Pattern::best(instance), 0)?;
    let search = || {
        (counted.totals.stop_count() <= most_listed)
            .then(|| cppg::best_until(instance, &options, &control::interrupted))
            .transpose()
    };
    let (path, certificate) = rayon::join(search, || bound::certificate(instance));
    let solution = path?.map_or(counted, |path| Solution::verified("best", path));
    let solution = Solution { cut_short: control::interrupted(), ..solution };
    solution.bounded_by(bound::best(instance, certificate?.as_ref()))
}

struct Exact;

impl Method for Exact {
    fn name(&self) -> &str {
        "exact"
    }

    fn uses(&self, settings: &Settings) -> Used {
        Used { time_limit: settings.time_limit, ..Used::default() }
    }

    fn run(&self, instance: &Instance, settings: &Settings) -> Result<Solution> {
        exact::minimise(instance, &exact::Options::until(deadline(settings.time_limit)))
    }
}
