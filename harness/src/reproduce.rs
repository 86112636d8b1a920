//! The main job: measure the built-in suites, and make everything in `results/`.

use std::path::Path;

use anyhow::Result;
use serde_json::{Value, json};

use crate::claims::Ledger;
use crate::control;
use crate::input::suite;
use crate::input::text::Text;
use crate::output::{self, FORMAT, note};
use crate::report::figures::diagrams;
use crate::report::html::Report;
use crate::report::{Exhibits, findings, tables};
use crate::sweep::journal::Journal;
use crate::sweep::method::{self, Settings};
use crate::sweep::row::{self, Row};
use crate::sweep::runner::{self, Task};
use crate::sweep::{RESULTS, manifest, summary};

/// A suite from `instances/`, built into the program so that it runs anywhere.
struct Suite {
    name: &'static str,
    csv: &'static str,
    methods: &'static [&'static str],
    keep_stops: bool,
}

macro_rules! suite {
    ($name:literal, $methods:expr, $keep_stops:expr) => {
        Suite {
            name: $name,
            csv: include_str!(concat!("../instances/", $name, ".csv")),
            methods: &$methods,
            keep_stops: $keep_stops,
        }
    };
}

const SUITES: [Suite; 3] = [
    suite!("small", ["paper", "exact"], true),
    suite!("scaling", ["paper"], false),
    suite!("weights", ["paper"], false),
];

const BASELINE: Suite = suite!("gate", ["paper", "exact"], false);

pub struct Outcome {
    pub summary: String,
    pub document: Value,
    /// Whether all rows ran and all checks passed. The files are written either way.
    pub verdict: Result<()>,
}

impl Suite {
    fn measure(&self, settings: Settings, journal: &Journal) -> Result<Vec<Row>> {
        let cases = suite::read(&Text::decode(self.name.into(), self.csv.as_bytes())?)?;
        note(format_args!("{}: {} instances, {}", self.name, cases.len(), self.methods.join(", ")));
        let methods =
            self.methods.iter().map(|name| method::named(name)).collect::<Result<Vec<_>>>()?;
        let settings = Settings { keep_stops: self.keep_stops, ..settings };
        let tasks: Vec<Task> = cases
            .iter()
            .flat_map(|case| methods.iter().map(move |&method| Task { case, method, settings }))
            .collect();
        Ok(runner::run(&tasks, Some(journal))?.0)
    }
}

pub fn run(folder: &Path, _full: bool) -> Result<Outcome> {
    let journal = Journal::open(folder)?;
    control::wind_up_on_interrupt();
    let settings = Settings::default();
    let mut rows = SUITES
        .iter()
        .map(|suite| suite.measure(settings, &journal))
        .collect::<Result<Vec<_>>>()?
        .concat();
    row::share_optima(&mut rows);
    row::write_file(&folder.join(RESULTS), &rows)?;
    manifest::Options::new(&["paper", "best", "exact"], settings).write(folder)?;
    // A baseline has no timings, so that it changes only when quality does.
    let baseline: Vec<Row> = BASELINE
        .measure(settings, &journal)?
        .into_iter()
        .map(|row| Row { seconds: None, ..row })
        .collect();
    row::write_file(&folder.join("baseline.csv"), &baseline)?;

    note("claims, figures and the report");
    let ledger = Ledger::check()?;
    output::write_json(&folder.join("claims.json"), &ledger)?;
    control::fail_if_interrupted()?;
    let mut exhibits = Exhibits::of(&rows)?;
    exhibits.figures.extend(diagrams::all()?);
    let (findings, ledger_tables, report) =
        (findings::all(&rows, &ledger), ledger.tables(), folder.join("report.html"));
    let page = Report {
        findings: &findings,
        figures: &exhibits.figures,
        tables: &exhibits.tables,
        ledger: &ledger_tables,
        provenance: &manifest::provenance(),
    };
    output::write_file(&report, page.page()?)?;
    exhibits.tables.extend(ledger_tables);
    let files = exhibits.write(&folder.join("figures"), &folder.join("tables"))?;
    let ratios = tables::ratios(&rows);
    let bullets: String = findings.iter().map(|finding| format!("- {finding}\n")).collect();
    Ok(Outcome {
        summary: format!(
            "{}\n\n{}\n{bullets}\nThe report is {}",
            ratios.caption,
            ratios.text(),
            report.display()
        ),
        document: json!({"format": FORMAT, "findings": findings, "report": report.display().to_string(), "files": files}),
        verdict: summary::ensure_none_failed(&[rows, baseline].concat()).and(ledger.ensure_holds()),
    })
}
