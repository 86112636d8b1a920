//! The answer to the decision version, as a JSON document and as a summary.

use std::fmt;

use serde::Serialize;

use crate::formats::description::Description;
use crate::formats::output::FORMAT;
use crate::formats::solution::Printed;
use crate::solver::Answer;

#[derive(Serialize)]
pub struct Decision<'a> {
    format: u32,
    answer: &'static str,
    reason: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    solution: Option<Printed<'a>>,
}

impl<'a> Decision<'a> {
    pub fn of(instance: &'a Description, answer: &'a Answer) -> Self {
        let (answer, reason, solution) = match answer {
            Answer::Yes(solution) => {
                ("yes", "this path keeps both limits", Some(Printed { instance, solution }))
            }
            Answer::No(reason) => ("no", reason.as_str(), None),
            Answer::Unknown(reason) => ("unknown", *reason, None),
        };
        Self { format: FORMAT, answer, reason, solution }
    }
}

impl fmt::Display for Decision<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(formatter, "{}: {}", self.answer, self.reason)?;
        self.solution.iter().try_for_each(|solution| solution.fmt(formatter))
    }
}
