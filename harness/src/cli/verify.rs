use std::path::PathBuf;

use anyhow::Result;
use serde_json::json;

use super::Printer;
use super::arguments::InstanceFlags;
use crate::audit::{self, Unchecked, Valid};
use crate::draw::render;
use crate::failure::{Failure, refuse};
use crate::formats::output::{Exact, FORMAT};
use crate::formats::solution::Header;
use crate::formats::text::Text;
use crate::report::picture;
use crate::solver::Solution;

/// Check a solution, a frontier, a certificate or stored results, from anyone, exactly
#[derive(clap::Args)]
#[command(
    mut_arg("grid", |flag| flag.required(false).requires("radius")),
    mut_arg("radius", |flag| flag.required(false).requires("grid")),
    after_help = "Examples:\n  cppg verify optimum.json\n  cppg verify stops.csv --grid 10x8 --radius 2"
)]
pub struct Arguments {
    /// The file, or - for standard input. A CSV of x,y stops needs the instance flags
    file: PathBuf,
    /// Draw a valid path into an .svg, .pdf or .png file
    #[arg(long, value_name = "FILE", value_parser = render::figure_file)]
    plot: Option<PathBuf>,
    #[command(flatten)]
    instance: Option<InstanceFlags>,
}

impl Arguments {
    pub(super) fn run(self, printer: Printer) -> Result<()> {
        let given = self.instance.map(|flags| flags.instance()).transpose()?;
        let (valid, unchecked) = match audit::check(&Text::read(&self.file)?, given) {
            Ok(outcome) => outcome,
            Err(error) => {
                if let Some(Failure::Check(reason)) = error.downcast_ref() {
                    printer.print(
                        format!("invalid: {reason}"),
                        &json!({"format": FORMAT, "valid": false, "reason": reason}),
                    )?;
                }
                return Err(error);
            }
        };
        let print = |confirmed: String, mut document: serde_json::Value| {
            document["unchecked"] = json!(unchecked.fields);
            printer.print(format!("valid: {confirmed}{}", caveats(&unchecked)), &document)
        };
        match valid {
            Valid::Path(path) => {
                let (instance, totals, cost) = (path.instance(), path.totals(), path.cost());
                let (length, stops) = (totals.length(), totals.stop_count());
                let mut document = json!(Header::of(instance));
                document["valid"] = json!(true);
                document["length"] = json!(Exact(length));
                document["stop_count"] = json!(stops);
                document["cost"] = json!(Exact(cost));
                print(
                    format!(
                        "the path covers {instance}, at cost {cost} (length {length}, stops {stops})"
                    ),
                    document,
                )?;
                picture::save(self.plot.as_deref(), &Solution::verified("verified", path))
            }
            _ if self.plot.is_some() => refuse!("--plot needs a file with one path"),
            Valid::Bound(instance, bound) => {
                let mut document = json!(Header::of(&instance));
                document["valid"] = json!(true);
                document["lower_bound"] = json!(Exact(bound));
                print(format!("every covering path of {instance} costs at least {bound}"), document)
            }
            Valid::Paths(count) => print(
                format!("all {count} paths cover their grids, at the costs stated"),
                json!({"format": FORMAT, "valid": true, "paths": count, "rows_without_path": unchecked.rows}),
            ),
        }
    }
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
