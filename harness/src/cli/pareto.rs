use std::path::PathBuf;

use anyhow::Result;
use cppg::Decimal;

use super::arguments;
use super::instance::InstanceFlags;
use super::{Printer, progress};
use crate::commands::pareto;
use crate::control::{self, deadline};
use crate::draw::render;
use crate::formats::{output, solution};
use crate::report::figures::frontier;
use crate::solver;

/// The exact frontier of length and stops, with a verified path for each point
#[derive(clap::Args)]
#[command(after_help = "Example:\n  cppg pareto --grid 7x7 --radius 2.5 --plot frontier.pdf")]
pub struct Arguments {
    /// Stop after this many seconds, and say which part is proved
    #[arg(long, value_name = "S", value_parser = arguments::not_negative, allow_hyphen_values = true)]
    time_limit: Option<Decimal>,
    /// Draw the frontier over the paper's polylines, into an .svg, .pdf or .png file
    #[arg(long, value_name = "FILE", value_parser = render::figure_file)]
    plot: Option<PathBuf>,
    #[command(flatten)]
    instance: InstanceFlags,
}

impl Arguments {
    pub(super) fn run(self, printer: Printer) -> Result<()> {
        let loaded = self.instance.load()?;
        self.plot.iter().try_for_each(|file| output::prepare(file))?;
        control::wind_up_on_interrupt();
        let found = progress::during(deadline(self.time_limit), |options| {
            solver::frontier(&loaded.problem, &options)
        })?;
        let instance = loaded.description;
        printer
            .print(pareto::summary(&instance, &found), &solution::frontier(&instance, &found))?;
        if let Some(file) = &self.plot {
            render::save(&frontier::figure(&[(instance, found)]), file)?;
        }
        control::fail_if_interrupted()
    }
}
