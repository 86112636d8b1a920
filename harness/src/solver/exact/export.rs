//! The whole model as a file for another solver.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use cppg::Instance;

use super::covering::Covering;
use super::ensure_supported;
use super::model::{self, MOST_COEFFICIENTS, Scope};
use crate::failure::refuse;
use crate::formats::output;

fn format_of(file: &Path) -> Option<&'static str> {
    ["mps", "lp"].into_iter().find(|format| {
        file.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(format))
    })
}

/// Reads the name of a model's file from the command line.
pub fn model_file(text: &str) -> Result<PathBuf, String> {
    format_of(Path::new(text))
        .map(|_| text.into())
        .ok_or_else(|| "a model's name must end in .mps or .lp".into())
}

/// Writes every pair and every entry row, with a flow for connectivity, so that no cut is missing.
pub fn export(instance: &Instance, file: &Path) -> Result<()> {
    ensure_supported(instance)?;
    let covering = Covering::new(instance);
    let hops: Vec<(usize, usize)> = covering.pairs().collect();
    if model::coefficients(&covering, &hops) > MOST_COEFFICIENTS {
        refuse!("the model has more coefficients than the limit of {MOST_COEFFICIENTS} for a file");
    }
    let (alpha, beta) = (instance.alpha().to_f64(), instance.beta().to_f64());
    let scope = Scope { hops, alpha, beta, max_stops: None, max_cost: None, flow: true };
    let mut model = model::state(&covering, &scope)?;
    let folder = tempfile::tempdir()?;
    let format = format_of(file).context("unknown model format")?;
    let draft = folder.path().join("model").with_extension(format);
    model.solver.write(&draft, &model.names)?;
    let text = std::fs::read_to_string(draft)?;
    // HiGHS does not report a full disk.
    anyhow::ensure!(
        matches!(text.trim_end().lines().last(), Some("ENDATA" | "end")),
        "the model was cut short"
    );
    output::write_file(file, if format == "lp" { portable_lp(&text) } else { named_mps(&text) })
}

/// Rewrites the section names that HiGHS abbreviates. CBC takes `bin`, `gen` and `semi` for
/// variables, and then solves the relaxation.
fn portable_lp(text: &str) -> String {
    // All other lines are indented, or a comment.
    let rewritten = text.lines().filter_map(|line| match line {
        "min" => Some("minimize"),
        "st" => Some("subject to"),
        // Every integer has its bounds already, and GLPK warns if `binary` sets them again. So
        // `bin` and the `gen` that follows it become one section. `semi` is always empty.
        "bin" => Some("general"),
        "gen" | "semi" => None,
        other => Some(other),
    });
    rewritten.flat_map(|line| [line, "\n"]).collect()
}

/// HiGHS leaves the model's name empty, and GLPK warns of that.
fn named_mps(text: &str) -> String {
    format!("NAME        cppg\n{}", text.split_once('\n').map_or(text, |(_, rest)| rest))
}
