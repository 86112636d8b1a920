//! One row of `results.csv`: an instance, a method and what came of it.

use std::collections::HashMap;
use std::path::Path;

use anyhow::Result;
use cppg::{Decimal, Instance, Point, VerifiedPath, tradeoff};

use crate::failure::refuse;
use crate::formats::fields::{Fields, fold};
use crate::formats::output::{self, guard_cell, unguard_cell};
use crate::formats::solution::ratio;
use crate::formats::stops;
use crate::formats::suite::{self, Case};
use crate::formats::table::{Schema, Table};
use crate::formats::text::Text;
use crate::solver::{Route, Solution, Status};

/// The name of the results in a sweep's folder.
pub const RESULTS: &str = "results.csv";
/// Our own methods, which are known in any letter case.
const BUILT_IN: [&str; 3] = ["paper", "best", "exact"];

pub const COLUMNS: [&str; 26] = [
    "name",
    "width",
    "height",
    "radius",
    "variant",
    "alpha",
    "beta",
    "method",
    "status",
    "length",
    "stop_count",
    "cost",
    "lower_bound",
    "paper_lower_bound",
    "optimum",
    "ratio_to_optimum",
    "certified_ratio",
    "paper_guarantee",
    "seconds",
    "ratio_to_paper_bound",
    "verified",
    "seed",
    "effort",
    "time_limit",
    "error",
    "stops",
];
const FAILED: &str = "failed";

#[derive(Clone, Debug, PartialEq)]
pub struct Measured {
    pub status: Status,
    pub length: Option<Decimal>,
    pub stop_count: Option<u64>,
    pub cost: Decimal,
    pub lower_bound: Option<Decimal>,
    pub verified: bool,
    pub stops: Option<Vec<Point>>,
}

/// The options that a row's result depends on. A method leaves out those that it does not use.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Used {
    pub seed: Option<u64>,
    pub effort: Option<Decimal>,
    pub time_limit: Option<Decimal>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Row {
    pub case: Case,
    pub method: String,
    pub used: Used,
    /// The figures, or why there are none.
    pub outcome: Result<Measured, String>,
    /// The proved optimum of the instance, from whichever row proved it.
    pub optimum: Option<Decimal>,
    pub seconds: Option<f64>,
}

impl Measured {
    pub fn of(solution: &Solution, keep_stops: bool) -> Self {
        Self {
            status: solution.status(),
            length: Some(solution.totals.length()),
            stop_count: Some(solution.totals.stop_count()),
            cost: solution.cost(),
            lower_bound: Some(solution.lower_bound),
            verified: solution.path.is_some(),
            stops: match &solution.path {
                Some(Route::Rectangle(path)) if keep_stops => Some(path.stops().to_vec()),
                _ => None,
            },
        }
    }

    fn read<F: Fields>(row: &F) -> Result<Self> {
        let status = row.parsed("status", |text| {
            let known = Status::ALL.into_iter().find(|status| status.name() == fold(text));
            known
                .ok_or_else(|| format!("{text:?} is not optimal, feasible, time_limit or {FAILED}"))
        })?;
        let verified = row.parsed("verified", |text| match fold(text).as_str() {
            "yes" | "true" | "1" => Ok(true),
            "no" | "false" | "0" => Ok(false),
            _ => Err(format!("{text:?} is not yes or no")),
        })?;
        Ok(Self {
            status: status.unwrap_or(Status::Feasible),
            length: row.decimal("length")?,
            stop_count: row.whole("stop_count")?,
            cost: row.needed("cost", amount)?,
            lower_bound: amount(row, "lower_bound")?,
            verified: verified.unwrap_or(false),
            stops: row.parsed("stops", stops::from_cell)?,
        })
    }
}

fn amount(row: &impl Fields, name: &str) -> Result<Option<Decimal>> {
    match row.decimal(name)? {
        Some(value) if value < Decimal::ZERO => {
            Err(row.fault(Some(name), format_args!("{value} is negative")))
        }
        value => Ok(value),
    }
}

impl Row {
    pub fn instance(&self) -> &Instance {
        &self.case.instance
    }

    pub fn measured(&self) -> Option<&Measured> {
        self.outcome.as_ref().ok()
    }

    pub fn status(&self) -> Option<Status> {
        self.measured().map(|measured| measured.status)
    }

    fn cost_over(&self, bound: f64) -> Option<f64> {
        ratio(self.measured()?.cost.to_f64(), bound)
    }

    pub fn ratio_to_optimum(&self) -> Option<f64> {
        self.cost_over(self.optimum?.to_f64())
    }

    pub fn certified_ratio(&self) -> Option<f64> {
        self.cost_over(self.measured()?.lower_bound?.to_f64())
    }

    pub fn ratio_to_paper_bound(&self) -> Option<f64> {
        self.cost_over(tradeoff::paper_lower_bound(self.instance()))
    }

    /// The stored path, if there is one, judged again and held against the row's figures.
    pub fn path(&self) -> Option<Result<VerifiedPath, cppg::Error>> {
        let measured = self.measured()?;
        let stop_count =
            measured.stop_count.map(|count| Decimal::from(count.min(i64::MAX as u64) as i64));
        Some(cppg::verify(self.instance(), measured.stops.clone()?).and_then(|path| {
            path.confirm(measured.length, stop_count, Some(measured.cost)).map(|()| path)
        }))
    }

    /// The cells of [`COLUMNS`]. What is not known stays empty.
    pub fn cells(&self) -> Vec<String> {
        fn cell(value: Option<impl ToString>) -> String {
            value.map(|value| value.to_string()).unwrap_or_default()
        }
        let measured = self.measured();
        let mut cells = self.case.cells();
        cells.extend([
            guard_cell(&self.method),
            self.status().map_or(FAILED, Status::name).into(),
            cell(measured.and_then(|m| m.length)),
            cell(measured.and_then(|m| m.stop_count)),
            cell(measured.map(|m| m.cost)),
            cell(measured.and_then(|m| m.lower_bound)),
            tradeoff::paper_lower_bound(self.instance()).to_string(),
            cell(self.optimum),
            cell(self.ratio_to_optimum()),
            cell(self.certified_ratio()),
            tradeoff::paper_guarantee(self.instance()).to_string(),
            cell(self.seconds.map(|seconds| format!("{seconds:.4}"))),
            cell(self.ratio_to_paper_bound()),
            cell(measured.map(|m| if m.verified { "yes" } else { "no" })),
            cell(self.used.seed),
            cell(self.used.effort),
            cell(self.used.time_limit),
            cell(self.outcome.as_ref().err().map(|error| guard_cell(error))),
            cell(measured.and_then(|m| m.stops.as_deref()).map(stops::to_cell)),
        ]);
        cells
    }

    /// The ratios and the paper's figures are not read: they follow from the rest.
    pub fn read<F: Fields>(row: &F) -> Result<Self> {
        let failed = row.text("status").is_some_and(|status| fold(status) == FAILED);
        let error =
            || unguard_cell(row.text("error").unwrap_or("no reason is recorded")).to_owned();
        let method = row.needed("method", |row, name| {
            Ok(row.text(name).map(|text| unguard_cell(text).to_owned()))
        })?;
        Ok(Self {
            case: Case::read(row)?,
            method: BUILT_IN
                .into_iter()
                .find(|name| name.eq_ignore_ascii_case(method.trim()))
                .map_or(method, String::from),
            used: Used {
                seed: row.whole("seed")?,
                effort: amount(row, "effort")?,
                time_limit: amount(row, "time_limit")?,
            },
            outcome: if failed { Err(error()) } else { Ok(Measured::read(row)?) },
            optimum: amount(row, "optimum")?,
            seconds: amount(row, "seconds")?.map(Decimal::to_f64),
        })
    }
}

/// Gives every row the optimum that any row of its instance proved.
pub fn share_optima(rows: &mut [Row]) {
    let proved = |row: &Row| {
        Some((*row.instance(), row.measured().filter(|m| m.status == Status::Optimal)?.cost))
    };
    let optima: HashMap<Instance, Decimal> = rows.iter().filter_map(proved).collect();
    rows.iter_mut()
        .for_each(|row| row.optimum = optima.get(row.instance()).copied().or(row.optimum));
}

pub const SCHEMA: Schema = Schema {
    required: &["width", "height", "radius", "method", "cost"],
    optional: &COLUMNS,
    header_is_optional: false,
    most_rows: 10 * suite::MOST_ROWS,
};

pub fn read_results(text: &Text) -> Result<Vec<Row>> {
    Table::open(text, &SCHEMA)?.map(|row| Row::read(row))
}

/// Reads a results file that must have rows.
pub fn read_file(file: &Path) -> Result<Vec<Row>> {
    let rows = read_results(&Text::read(file)?)?;
    if let Some(complaint) = super::marker::complaint(file) {
        output::note(format_args!("warning: {complaint}"));
    }
    if rows.is_empty() {
        refuse!("{} has a header but no rows", file.display());
    }
    Ok(rows)
}

pub fn write_file(file: &Path, rows: &[Row]) -> Result<()> {
    output::write_file(file, output::csv(&COLUMNS, rows.iter().map(Row::cells))?)
}

/// Replaces the rows of `file` by `rows`, in the same order, and keeps the user's own columns.
pub fn rewrite_file(file: &Path, rows: &[Row]) -> Result<()> {
    let text = Text::read(file)?;
    let table = Table::open(&text, &SCHEMA)?;
    let own: Vec<&str> = table.columns().filter(|column| !COLUMNS.contains(column)).collect();
    let notes = table.map(|row| {
        // The table asks its reader which rows are valid, and must hear what it heard before.
        Row::read(row)?;
        Ok(own.iter().map(|column| row.text(column).unwrap_or("").to_owned()).collect::<Vec<_>>())
    })?;
    let notes = notes.into_iter().chain(std::iter::repeat(vec![String::new(); own.len()]));
    let lines = rows.iter().zip(notes).map(|(row, notes)| [row.cells(), notes].concat());
    output::update_file(file, output::csv(&[&COLUMNS[..], &own].concat(), lines)?)
}
