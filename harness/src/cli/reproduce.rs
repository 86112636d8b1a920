use std::path::PathBuf;

use anyhow::Result;

use super::Printer;
use crate::commands::reproduce;

/// The main job: sweeps, claims, figures, tables and an HTML report
#[derive(clap::Args)]
#[command(after_help = "Example:\n  cppg reproduce --out results")]
pub struct Arguments {
    /// The folder for everything
    #[arg(long, value_name = "DIR", default_value = "results")]
    out: PathBuf,
    /// Also solve the stored atlas, districts, random suite and baseline again, or just some of them. That takes much longer
    #[arg(long, value_name = "PART", num_args = 0..=1, require_equals = true, value_delimiter = ',',
          default_missing_values = ["atlas", "districts", "random", "baseline"])]
    full: Vec<reproduce::Stored>,
}

impl Arguments {
    pub(super) fn run(self, printer: Printer) -> Result<()> {
        printer.conclude(reproduce::run(&self.out, &self.full)?)
    }
}
