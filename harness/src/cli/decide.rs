use anyhow::Result;
use cppg::{Decimal, Decision, limits};
use serde::Serialize;

use super::Printer;
use super::arguments::{self, InstanceFlags};
use crate::output::FORMAT;
use crate::solution::Solution;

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
    #[arg(long, value_name = "T", value_parser = arguments::count, allow_hyphen_values = true)]
    max_stops: u64,
    #[command(flatten)]
    instance: InstanceFlags,
}

#[derive(Serialize)]
struct Answer {
    format: u32,
    answer: &'static str,
    reason: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    solution: Option<Solution>,
}

impl Arguments {
    pub(super) fn run(self, printer: Printer) -> Result<()> {
        let instance = self.instance.instance()?;
        let (answer, reason, solution) =
            match cppg::decide(&instance, self.max_length, self.max_stops)? {
                Decision::Yes(pattern) => {
                    let solution =
                        Solution::of_pattern("pattern", &instance, pattern, limits::LISTED_STOPS)?;
                    ("yes", "this path keeps both limits".into(), Some(solution))
                }
                Decision::No(reason) => ("no", reason, None),
                _ => ("unknown", "the bounds allow such a path, but none was found".into(), None),
            };
        let path = solution.as_ref().map(Solution::to_string).unwrap_or_default();
        printer.print(
            format!("{answer}: {reason}\n{path}"),
            &Answer { format: FORMAT, answer, reason, solution },
        )
    }
}
