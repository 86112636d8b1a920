use anyhow::Result;
use cppg::Pattern;

use super::arguments::{OutputFlags, SearchFlags};
use super::instance::InstanceFlags;
use super::{Printer, progress};
use crate::commands::solve::{self, Detail, Recipe};
use crate::control;

/// Build a path, verify it, and say how far above optimal it can be
#[derive(clap::Args)]
#[command(after_help = "Examples:
  cppg solve --grid 40x30 --radius 2.5 --plot path.png
  cppg solve --map town.osm --radius 400 --beta 200 --tour --geojson route.geojson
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
    #[arg(long, conflicts_with_all = ["plot", "geojson"])]
    no_stops: bool,
    /// Answer sooner: skip the weighted lower bound, and on a map the routes that it leads to
    #[arg(long, conflicts_with = "no_stops")]
    no_bound: bool,
    #[command(flatten)]
    outputs: OutputFlags,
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
        let search = self.search.settings()?.search()?;
        let (loaded, outputs) = (self.instance.load()?, self.outputs.outputs());
        outputs.prepare(&loaded, &[])?;
        let recipe = match (self.pattern, self.method) {
            (Some(pattern), _) => Recipe::Pattern(pattern),
            (None, Method::Paper) => Recipe::Paper,
            (None, Method::Best) => {
                control::wind_up_on_interrupt();
                if self.no_bound { Recipe::SearchAlone(search) } else { Recipe::Best(search) }
            }
        };
        let detail = match (self.no_stops, &outputs.plot) {
            (true, _) => Detail::Costs,
            (false, None) => Detail::Stops,
            (false, Some(_)) => Detail::Picture,
        };
        let solution = progress::on_a_map(&loaded, |options| {
            solve::run(&loaded.problem, recipe, detail, &options)
        })?;
        printer.print_solution(&loaded.description, &solution)?;
        outputs.write(&loaded, &solution)?;
        control::fail_if_interrupted()
    }
}
