//! The file that marks a folder's results as older than the sweep that was last started there.
//! The results themselves stay, since a sweep that is killed has nothing to put in their place.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result};

use super::row::RESULTS;
use crate::formats::output;

/// `scripts/slurm-sweep` knows this name too.
const FILE: &str = "results.stale";

pub fn set(folder: &Path) -> Result<()> {
    if !folder.join(RESULTS).exists() {
        return Ok(());
    }
    let text =
        format!("A sweep was started here after {RESULTS} was written, and has not finished.\n");
    output::write_file(&folder.join(FILE), text)
}

pub fn clear(folder: &Path) -> Result<()> {
    let file = folder.join(FILE);
    if !file.exists() {
        return Ok(());
    }
    fs::remove_file(&file).with_context(|| format!("cannot remove {}", file.display()))
}

/// What is wrong with this results file, if it is marked.
pub fn complaint(results: &Path) -> Option<String> {
    (results.ends_with(RESULTS) && results.with_file_name(FILE).exists()).then(|| {
        format!("{} is stale: a later sweep into its folder has not finished", results.display())
    })
}
