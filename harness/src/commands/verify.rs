//! Checking a file, and saying what that confirmed.

use std::path::Path;

use anyhow::Result;
use serde_json::json;

use super::Outcome;
use super::outputs::Outputs;
use crate::audit::{self, Load, Unchecked, Valid};
use crate::failure::{Failure, refuse};
use crate::formats::description::Stated;
use crate::formats::output::{Exact, FORMAT};
use crate::formats::text::Text;
use crate::solver::Solution;

/// Checks `text`, a file in `folder`, and makes `outputs` of a valid path.
pub fn run(
    text: &Text,
    folder: &Path,
    flags: &Stated,
    load: Load,
    outputs: &Outputs,
) -> Result<Outcome> {
    let (valid, unchecked) = match audit::check(text, folder, flags, load) {
        Ok(checked) => checked,
        Err(error) => {
            let Some(Failure::Check(reason)) = error.downcast_ref() else { return Err(error) };
            let document = json!({"format": FORMAT, "valid": false, "reason": reason});
            return Ok(Outcome {
                summary: format!("invalid: {reason}"),
                document,
                verdict: Err(error),
            });
        }
    };
    let mut verdict = Ok(());
    let (confirmed, mut document) = match valid {
        Valid::Path(loaded, route) => {
            let (instance, cost) = (loaded.description.seen_from(Path::new(""))?, route.cost());
            let (length, stops) = (route.totals().length(), route.totals().stop_count());
            let mut document = json!(instance);
            document["valid"] = json!(true);
            document["length"] = json!(Exact(length));
            document["stop_count"] = json!(stops);
            document["cost"] = json!(Exact(cost));
            if outputs.are_wanted() {
                outputs.prepare(&loaded, &[])?;
                verdict = outputs.write(&loaded, &Solution::verified("verified", route));
            }
            (
                format!(
                    "the path covers {instance}, at cost {cost} (length {length}, stops {stops})"
                ),
                document,
            )
        }
        _ if outputs.plot.is_some() => refuse!("--plot needs a file with one path"),
        _ if outputs.geojson.is_some() => refuse!("--geojson needs a file with one path"),
        Valid::Bound(loaded, bound) => {
            let instance = loaded.description.seen_from(Path::new(""))?;
            let mut document = json!(instance);
            document["valid"] = json!(true);
            document["lower_bound"] = json!(Exact(bound));
            (format!("every covering path of {instance} costs at least {bound}"), document)
        }
        Valid::Paths(count) => (
            format!("all {count} paths cover their grids or maps, at the costs stated"),
            json!({"format": FORMAT, "valid": true, "paths": count, "rows_without_path": unchecked.rows}),
        ),
    };
    document["unchecked"] = json!(unchecked.fields);
    Ok(Outcome { summary: format!("valid: {confirmed}{}", caveats(&unchecked)), document, verdict })
}

/// The lines that say what was not checked.
fn caveats(unchecked: &Unchecked) -> String {
    let fields: Vec<&str> = unchecked.fields.iter().map(String::as_str).collect();
    let mut lines = String::new();
    if !fields.is_empty() {
        lines += &format!("\nnot checked: {}", fields.join(", "));
    }
    if unchecked.rows > 0 {
        lines += &format!("\nrows that store no path, and were not checked: {}", unchecked.rows);
    }
    if fields.iter().any(|field| ["status", "lower_bound", "optimum", "proved"].contains(field)) {
        lines += "\nA path alone confirms no bound and no claim of optimality.";
    }
    lines
}
