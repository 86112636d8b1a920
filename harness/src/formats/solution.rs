//! What a method returns, and its two printed forms.

use std::fmt;

use anyhow::{Result, ensure};
use cppg::{Decimal, Instance, Pattern, Point, Totals, Variant, VerifiedPath, tradeoff};
use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};

use crate::formats::output::{Exact, FORMAT};
use crate::report::series::fraction;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Optimal,
    TimeLimit,
    Feasible,
}

impl Status {
    pub const ALL: [Self; 3] = [Self::Optimal, Self::TimeLimit, Self::Feasible];

    pub fn name(self) -> &'static str {
        match self {
            Self::Optimal => "optimal",
            Self::TimeLimit => "time_limit",
            Self::Feasible => "feasible",
        }
    }
}

pub struct Solution {
    pub instance: Instance,
    pub method: String,
    pub totals: Totals,
    pub lower_bound: Decimal,
    /// Whether a time limit or an interrupt ended the search.
    pub cut_short: bool,
    pub pattern: Option<Pattern>,
    /// `None` if the stops were counted but not listed, so that nothing was verified.
    pub path: Option<VerifiedPath>,
}

impl Solution {
    pub fn verified(method: &str, path: VerifiedPath) -> Self {
        let (instance, totals) = (*path.instance(), path.totals());
        let lower_bound = tradeoff::lower_bound(&instance);
        Self {
            instance,
            method: method.into(),
            totals,
            lower_bound,
            cut_short: false,
            pattern: None,
            path: Some(path),
        }
    }

    /// The pattern's costs, and its verified stops if there are at most `most_listed`.
    pub fn of_pattern(
        method: &str,
        instance: &Instance,
        pattern: Pattern,
        most_listed: u64,
    ) -> Result<Self> {
        let totals = pattern.totals(instance)?;
        let path =
            (totals.stop_count() <= most_listed).then(|| pattern.build(instance)).transpose()?;
        ensure!(
            path.as_ref().is_none_or(|path| path.totals() == totals),
            "{pattern} is miscounted on {instance}"
        );
        let (lower_bound, pattern) = (tradeoff::lower_bound(instance), Some(pattern));
        Ok(Self {
            instance: *instance,
            method: method.into(),
            totals,
            lower_bound,
            cut_short: false,
            pattern,
            path,
        })
    }

    /// With one more proved bound.
    pub fn bounded_by(self, bound: Decimal) -> Result<Self> {
        ensure!(
            bound <= self.cost(),
            "the bound {bound} is above a path's cost on {}",
            self.instance
        );
        Ok(Self { lower_bound: self.lower_bound.max(bound), ..self })
    }

    pub fn cost(&self) -> Decimal {
        self.instance.cost(self.totals)
    }

    pub fn status(&self) -> Status {
        match (self.path.is_some() && self.cost() == self.lower_bound, self.cut_short) {
            (true, _) => Status::Optimal,
            (false, true) => Status::TimeLimit,
            (false, false) => Status::Feasible,
        }
    }
}

/// `cost / bound`, where 0 / 0 is 1 and a positive cost over 0 has no value.
pub fn ratio(cost: f64, bound: f64) -> Option<f64> {
    if bound > 0.0 { Some(cost / bound) } else { (cost == 0.0).then_some(1.0) }
}

/// How far `cost` can be above the optimum, in percent, rounded up so that "at most" holds.
pub fn gap_percent(cost: Decimal, bound: Decimal) -> Option<String> {
    let excess = Decimal::from_trillionths(cost.trillionths() - bound.trillionths()).to_f64();
    (bound > Decimal::ZERO)
        .then(|| format!("{:.2}%", (excess * 10_000.0 / bound.to_f64()).ceil() / 100.0))
}

/// What the paper promises for its path, and whether the grid is large enough for the promise.
fn guarantee(instance: &Instance) -> String {
    let (reduced, ratio) = (instance.reduced(), fraction(tradeoff::paper_guarantee(instance)));
    let (k, side) = (reduced.radius().to_f64(), f64::from(instance.width().min(instance.height())));
    let (theorem, epsilon) = match reduced.variant() {
        Variant::Continuous => (6, 100.0 * k * k / side),
        Variant::Relaxed if instance.alpha().min(instance.beta()) == Decimal::ZERO => {
            return "none: Theorem 3 is for two positive weights".into();
        }
        Variant::Relaxed => (3, 16.0 * k / side),
        _ if k == 0.0 => return "optimal, since every intersection must be a stop".into(),
        _ => {
            return format!("{ratio} + O(k / side) times the optimum; Theorem 9 gives no constant");
        }
    };
    if epsilon < 1.0 {
        format!(
            "{ratio} + {} times the optimum, by Theorem {theorem}",
            (epsilon * 1e4).ceil() / 1e4
        )
    } else {
        format!("{ratio} + ε on large grids; this one is too small for Theorem {theorem}")
    }
}

/// An instance as the first fields of a JSON document.
#[derive(Serialize)]
pub struct Header {
    format: u32,
    width: u32,
    height: u32,
    radius: Exact,
    variant: String,
    alpha: Exact,
    beta: Exact,
}

impl Header {
    pub fn of(instance: &Instance) -> Self {
        Self {
            format: FORMAT,
            width: instance.width(),
            height: instance.height(),
            radius: Exact(instance.radius()),
            variant: instance.variant().to_string(),
            alpha: Exact(instance.alpha()),
            beta: Exact(instance.beta()),
        }
    }
}

struct Stops<'a>(&'a [Point]);

impl Serialize for Stops<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.iter().map(|stop| [Exact(stop.x()), Exact(stop.y())]))
    }
}

impl Serialize for Solution {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        let header =
            serde_json::to_value(Header::of(&self.instance)).map_err(serde::ser::Error::custom)?;
        header
            .as_object()
            .into_iter()
            .flatten()
            .try_for_each(|(key, value)| map.serialize_entry(key, value))?;
        map.serialize_entry("method", &self.method)?;
        if let Some(pattern) = &self.pattern {
            map.serialize_entry("pattern", &pattern.to_string())?;
        }
        map.serialize_entry("status", self.status().name())?;
        map.serialize_entry("length", &Exact(self.totals.length()))?;
        map.serialize_entry("stop_count", &self.totals.stop_count())?;
        map.serialize_entry("cost", &Exact(self.cost()))?;
        map.serialize_entry("lower_bound", &Exact(self.lower_bound))?;
        map.serialize_entry("paper_lower_bound", &tradeoff::paper_lower_bound(&self.instance))?;
        map.serialize_entry("verified", &self.path.is_some())?;
        if let Some(path) = &self.path {
            map.serialize_entry("stops", &Stops(path.stops()))?;
        }
        map.end()
    }
}

impl fmt::Display for Solution {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { instance, method, totals, lower_bound, .. } = self;
        let pattern =
            self.pattern.as_ref().map(|pattern| format!(" ({pattern})")).unwrap_or_default();
        writeln!(f, "instance     {instance}\nmethod       {method}{pattern}")?;
        writeln!(
            f,
            "cost         {} (length {}, stops {})",
            self.cost(),
            totals.length(),
            totals.stop_count()
        )?;
        writeln!(
            f,
            "lower bound  {lower_bound} (the paper's: {:.2})",
            tradeoff::paper_lower_bound(instance)
        )?;
        let gap = gap_percent(self.cost(), *lower_bound)
            .map(|gap| format!(", at most {gap} above optimal"));
        match self.status() {
            Status::Optimal => writeln!(f, "status       optimal, proved")?,
            status => writeln!(f, "status       {}{}", status.name(), gap.unwrap_or_default())?,
        }
        if method == "paper" {
            writeln!(f, "guarantee    {}", guarantee(instance))?;
        }
        let checked = if self.path.is_some() {
            "yes, exactly"
        } else {
            "no: the stops were not listed, so nothing was verified"
        };
        write!(f, "verified     {checked}")
    }
}
