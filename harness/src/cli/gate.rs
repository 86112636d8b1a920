use std::path::PathBuf;

use anyhow::Result;
use cppg::Decimal;

use super::Printer;
use super::arguments::{self, ExternalFlags};
use crate::commands::gate;
use crate::sweep::gate::Gate;

/// Run a baseline's rows again, and fail where quality got worse
#[derive(clap::Args)]
#[command(after_help = "Examples:
  cppg gate --baseline results/baseline.csv --junit gate.xml
  cppg gate --baseline run/results.csv --external 'mine=python3 mine.py' --tolerance 1%")]
pub struct Arguments {
    /// Results to hold the methods to, as a sweep writes them
    #[arg(long, value_name = "RESULTS.csv")]
    baseline: PathBuf,
    /// How far a cost may rise or a bound may fall: 0.01 or 1%. An optimum may never change
    #[arg(long, value_name = "SHARE", default_value = "0", value_parser = share, allow_hyphen_values = true)]
    tolerance: Decimal,
    /// If nothing got worse, store the improvements in the baseline
    #[arg(long)]
    update: bool,
    /// Write a summary in Markdown
    #[arg(long, value_name = "FILE")]
    markdown: Option<PathBuf>,
    /// Write a report in JUnit XML
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
    #[command(flatten)]
    externals: ExternalFlags,
    /// Seconds for each run of an external program [default: 600]
    #[arg(long, value_name = "S", value_parser = arguments::not_negative, allow_hyphen_values = true)]
    time_limit: Option<Decimal>,
}

pub fn share(text: &str) -> Result<Decimal, String> {
    match text.trim().strip_suffix('%') {
        Some(percent) => {
            Ok(Decimal::from_trillionths(arguments::not_negative(percent)?.trillionths() / 100))
        }
        None => arguments::not_negative(text),
    }
}

impl Arguments {
    pub(super) fn run(self, printer: Printer) -> Result<()> {
        let gate = Gate {
            externals: self.externals.distinct()?,
            tolerance: self.tolerance,
            time_limit: self.time_limit,
            update: self.update,
        };
        printer.conclude(gate::run(
            &gate,
            &self.baseline,
            self.markdown.as_deref(),
            self.junit.as_deref(),
        )?)
    }
}
