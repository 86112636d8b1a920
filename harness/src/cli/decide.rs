use anyhow::Result;
use cppg::Decimal;
use serde::Serialize;

use super::Printer;
use super::arguments::{self, InstanceFlags};
use crate::control;
use crate::formats::output::FORMAT;
use crate::formats::solution::Printed;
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
    instance: InstanceFlags,
}

#[derive(Serialize)]
struct Document<'a> {
    format: u32,
    answer: &'static str,
    reason: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    solution: Option<Printed<'a>>,
}

impl Arguments {
    pub(super) fn run(self, printer: Printer) -> Result<()> {
        let instance = self.instance.instance()?;
        control::wind_up_on_interrupt();
        let options = Options::until(control::deadline(self.time_limit));
        let found = solver::decide(&instance.into(), self.max_length, self.max_stops, &options)?;
        let (answer, reason, solution) = match &found {
            Answer::Yes(solution) => (
                "yes",
                "this path keeps both limits",
                Some(Printed { instance: &instance, solution }),
            ),
            Answer::No(reason) => ("no", reason.as_str(), None),
            Answer::Unknown(reason) => ("unknown", *reason, None),
        };
        let path = solution.as_ref().map(ToString::to_string).unwrap_or_default();
        printer.print(
            format!("{answer}: {reason}\n{path}"),
            &Document { format: FORMAT, answer, reason, solution },
        )?;
        control::fail_if_interrupted()
    }
}
