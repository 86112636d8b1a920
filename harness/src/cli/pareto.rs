use std::path::PathBuf;

use anyhow::Result;
use cppg::Decimal;

use super::Printer;
use super::arguments::{self, InstanceFlags};
use super::progress;
use crate::control::{self, deadline};
use crate::draw::render;
use crate::draw::table::{Table, cells};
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
        let instance = self.instance.instance()?;
        self.plot.iter().try_for_each(|file| output::prepare(file))?;
        control::wind_up_on_interrupt();
        let found = progress::during(deadline(self.time_limit), |options| {
            solver::frontier(&instance.into(), &options)
        })?;
        let mut table = Table::new("frontier", "", &["stops", "length", "cost", "on the frontier"]);
        for point in &found.points {
            let (totals, proved) =
                (point.solution.totals, if point.proved { "proved" } else { "not proved" });
            table.push(cells![totals.stop_count(), totals.length(), point.solution.cost(), proved]);
        }
        let verdict = match found.proved_up_to_stops {
            None => "The frontier is complete.".into(),
            Some(stops) => format!(
                "The search was cut short. The frontier is proved up to {stops} stops; beyond that, points may be missing or beaten."
            ),
        };
        printer.print(
            format!("{instance}\n{}{verdict}", table.text()),
            &solution::frontier(&instance, &found),
        )?;
        self.plot.iter().try_for_each(|file| render::save(&frontier::figure(&[&found]), file))?;
        control::fail_if_interrupted()
    }
}
