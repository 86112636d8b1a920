//! The files of an exact solve: its model and its proof.

use std::path::Path;

use anyhow::Result;
use cppg::proof::Proof;

use crate::formats::description::Loaded;
use crate::formats::output::{self, note};
use crate::formats::proof;
use crate::formats::text::MOST_BYTES;
use crate::solver::{self, Deadline, ModelFormat};

/// Writes the whole model, unless `deadline` comes first.
pub fn export(
    loaded: &Loaded,
    file: &Path,
    format: ModelFormat,
    deadline: &Deadline,
) -> Result<()> {
    let problem = loaded.problem.clone();
    match deadline.wait_for(move || solver::export(&problem, format)) {
        Some(model) => output::write_file(file, model?)?,
        None => note("warning: interrupted while the model was being exported"),
    }
    Ok(())
}

pub fn write_proof(loaded: &Loaded, file: &Path, proof: &Proof) -> Result<()> {
    let instance = loaded.description.seen_from(output::base_of(file))?;
    let bytes = proof::to_json(&instance, loaded.problem.to_map()?.network(), proof)?;
    if bytes.len() as u64 > MOST_BYTES {
        note(format_args!(
            "warning: {} is larger than the {} MiB that verify reads",
            file.display(),
            MOST_BYTES >> 20
        ));
    }
    output::write_file(file, bytes)
}
