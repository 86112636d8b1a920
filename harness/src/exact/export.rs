//! The whole model as a file for another solver.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use cppg::Instance;

use super::covering::Covering;
use super::ensure_supported;
use super::model::{self, MOST_COEFFICIENTS, Scope};
use crate::failure::refuse;
use crate::output;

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
    let draft = folder
        .path()
        .join("model")
        .with_extension(format_of(file).context("unknown model format")?);
    model.solver.write(&draft, &model.names)?;
    let text = std::fs::read(draft)?;
    // HiGHS does not report a full disk.
    anyhow::ensure!(
        [&b"ENDATA"[..], b"end"].iter().any(|last| text.trim_ascii_end().ends_with(last)),
        "the model was cut short"
    );
    output::write_file(file, text)
}
