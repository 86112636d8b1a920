use anyhow::Result;
use cppg::Decimal;

use super::Printer;
use super::arguments::{self, OutputFlags};
use super::instance::InstanceFlags;
use crate::commands::decide::Decision;
use crate::control;
use crate::formats::output;
use crate::solver::{self, Answer, Options};

/// Is there a covering path within a length and a number of stops? yes, no or unknown
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  cppg decide --grid 8x8 --radius 2.5 --max-length 24 --max-stops 11"
)]
pub struct Arguments {
    /// The most length, L
    #[arg(long, value_name = "L", value_parser = arguments::not_negative, allow_hyphen_values = true)]
    max_length: Decimal,
    /// The most stops, T
    #[arg(long, value_name = "T", value_parser = arguments::most, allow_hyphen_values = true)]
    max_stops: u64,
    /// Seconds for the exact search [default: a fixed number of steps, so that the answer repeats]
    #[arg(long, value_name = "S", value_parser = arguments::not_negative, allow_hyphen_values = true)]
    time_limit: Option<Decimal>,
    #[command(flatten)]
    outputs: OutputFlags,
    #[command(flatten)]
    instance: InstanceFlags,
}

impl Arguments {
    pub(super) fn run(self, printer: Printer) -> Result<()> {
        let (loaded, outputs) = (self.instance.load()?, self.outputs.outputs());
        outputs.prepare(&loaded, &[])?;
        control::wind_up_on_interrupt();
        let options = Options::until(control::deadline(self.time_limit));
        let answer = solver::decide(&loaded.problem, self.max_length, self.max_stops, &options)?;
        let decision = Decision::of(&loaded.description, &answer);
        printer.print(&decision, &decision)?;
        match &answer {
            Answer::Yes(solution) => outputs.write(&loaded, solution)?,
            _ if outputs.are_wanted() => output::note("warning: there is no path to draw or write"),
            _ => {}
        }
        control::fail_if_interrupted()
    }
}
