use std::path::PathBuf;

use anyhow::Result;
use cppg::Decimal;

use super::arguments::{self, InstanceFlags};
use super::{Printer, progress};
use crate::solver::exact::{self, Engine};
use crate::report::{picture, render};
use crate::sweep::method::deadline;
use crate::{control, output};

/// Prove an optimum, or give the best path and bound at the time limit or at Ctrl-C
#[derive(clap::Args)]
#[command(after_help = "Examples:
  cppg exact --grid 10x10 --radius 2.5 --plot optimum.svg
  cppg exact --grid 20x20 --radius 2 --time-limit 10
  cppg exact --grid 6x6 --radius 2 --export model.mps --time-limit 0")]
pub struct Arguments {
    /// Stop after this many seconds
    #[arg(long, value_name = "S", value_parser = arguments::not_negative, allow_hyphen_values = true)]
    time_limit: Option<Decimal>,
    /// First write the whole model, for another solver, into an .mps or .lp file
    #[arg(long, value_name = "FILE", value_parser = exact::model_file)]
    export: Option<PathBuf>,
    /// What closes the gap that the linear relaxation leaves
    #[arg(long, value_enum, ignore_case = true, default_value_t)]
    engine: Engine,
    /// Draw the path into an .svg, .pdf or .png file
    #[arg(long, value_name = "FILE", value_parser = render::figure_file)]
    plot: Option<PathBuf>,
    #[command(flatten)]
    instance: InstanceFlags,
}

impl Arguments {
    pub(super) fn run(self, printer: Printer) -> Result<()> {
        let instance = self.instance.instance()?;
        self.plot.iter().try_for_each(|file| output::prepare(file))?;
        control::wind_up_on_interrupt();
        if let Some(file) = self.export {
            // The time limit is for the search, so only an interrupt cuts the export short.
            match deadline(None).wait_for(move || exact::export(&instance, &file)) {
                Some(written) => written?,
                None => output::note("warning: interrupted while the model was being exported"),
            }
        }
        let solve = |options: exact::Options| {
            exact::minimise(&instance, &exact::Options { engine: self.engine, ..options })
        };
        let solution = progress::during(deadline(self.time_limit), solve)?;
        printer.print(&solution, &solution)?;
        picture::save(self.plot.as_deref(), &solution)?;
        control::fail_if_interrupted()
    }
}
