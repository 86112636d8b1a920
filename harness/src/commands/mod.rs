//! What the commands do, apart from their flags and their printing. Solvers take their stopping
//! rule and their listener from the caller.

pub mod bound;
pub mod decide;
pub mod exact;
pub mod gate;
pub mod outputs;
pub mod pareto;
pub mod reproduce;
pub mod solve;
pub mod sweep;
pub mod verify;

use anyhow::Result;
use serde_json::Value;

/// What a command has to say, in both forms.
pub struct Outcome {
    pub summary: String,
    pub document: Value,
    /// Whether all rows ran and all checks passed. There is something to say either way.
    pub verdict: Result<()>,
}
