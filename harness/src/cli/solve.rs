use std::path::PathBuf;

use anyhow::{Context, Result};
use cppg::{Pattern, limits, tradeoff};

use super::Printer;
use super::arguments::{InstanceFlags, SearchFlags};
use crate::control;
use crate::draw::render;
use crate::failure::refuse;
use crate::formats::output;
use crate::formats::solution::Printed;
use crate::report::picture;
use crate::solver::{self, Options, Solution};

/// Build a path, verify it, and say how far above optimal it can be
#[derive(clap::Args)]
#[command(after_help = "Examples:
  cppg solve --grid 40x30 --radius 2.5 --plot path.png
  cppg solve --grid 100000 --radius 3 --method paper --no-stops
  cppg solve --grid 20x30 --radius 2.5 --pattern mixed-discrete:4:1/2 --json")]
pub struct Arguments {
    /// Which path to build
    #[arg(long, value_enum, ignore_case = true, default_value = "best")]
    method: Method,
    /// Build this pattern instead: up-and-down:D, mixed:D:G, discrete:D, zigzag, mixed-discrete:D:G,
    /// single-stop, staircase or rows:D:N:P
    #[arg(long, value_name = "NAME")]
    pattern: Option<Pattern>,
    /// Give the costs alone, at any size. Nothing is verified
    #[arg(long)]
    no_stops: bool,
    /// Draw the path into an .svg, .pdf or .png file
    #[arg(long, value_name = "FILE", conflicts_with = "no_stops", value_parser = render::figure_file)]
    plot: Option<PathBuf>,
    #[command(flatten)]
    search: SearchFlags,
    #[command(flatten)]
    instance: InstanceFlags,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Method {
    /// Fitted patterns and local search, with the weighted lower bound
    Best,
    /// The paper's recipe, unimproved
    Paper,
}

impl Arguments {
    pub(super) fn run(self, printer: Printer) -> Result<()> {
        let instance = self.instance.instance()?;
        let settings = self.search.settings()?;
        self.plot.iter().try_for_each(|file| output::prepare(file))?;
        // No path has fewer stops than this, so a hopeless request is refused before any work.
        let fewest =
            tradeoff::lower_bound(&instance.with_weights(0.into(), 1.into())?).to_f64().floor();
        if self.plot.is_some() && fewest > picture::MOST_STOPS as f64 {
            refuse!(
                "every path has {fewest} stops or more, past the limit of {} for a picture",
                picture::MOST_STOPS
            );
        }
        if !self.no_stops && fewest > limits::LISTED_STOPS as f64 {
            refuse!(
                "every path has {fewest} stops or more, past the limit of {} for a list; --no-stops gives the costs",
                limits::LISTED_STOPS
            );
        }
        let most_listed = if self.no_stops { 0 } else { u64::MAX };
        let solution = match (self.pattern, self.method) {
            (Some(pattern), _) => Solution::of_pattern("pattern", &instance, pattern, most_listed),
            (None, Method::Best) => {
                control::wind_up_on_interrupt();
                solver::best_listing(
                    &instance.into(),
                    &settings.search()?,
                    &Options::until(control::deadline(None)),
                    most_listed,
                )
            }
            (None, Method::Paper) => {
                Solution::of_pattern("paper", &instance, Pattern::paper(&instance), most_listed)
            }
        };
        let solution = match solution {
            Err(error)
                if !self.no_stops
                    && matches!(error, solver::Error::Library(cppg::Error::TooLarge(_))) =>
            {
                return Err(error)
                    .context("the path is too large to list (--no-stops gives its costs)");
            }
            solution => solution?,
        };
        let printed = Printed { instance: &instance, solution: &solution };
        printer.print(&printed, &printed)?;
        picture::save(self.plot.as_deref(), &solution)?;
        control::fail_if_interrupted()
    }
}
