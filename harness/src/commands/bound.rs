//! The lower bounds of one instance, and their certificate.

use std::path::Path;

use anyhow::Result;
use cppg::tradeoff;
use serde_json::json;

use super::{Outcome, exact};
use crate::formats::certificate;
use crate::formats::description::Loaded;
use crate::formats::output::{self, Exact};
use crate::solver::{self, Bound, Certificate, Options, weights};

/// Finds the bounds, and writes the certificate into `file` if one is named.
pub fn run(loaded: &Loaded, file: Option<&Path>, options: &Options) -> Result<Outcome> {
    let instance = &loaded.description;
    if let Some(file) = file {
        instance.rectangle().map(weights::ensure_supported).transpose()?;
        output::prepare(file)?;
    }
    let Bound { lower_bound, certificate, windows } = solver::bound(&loaded.problem, options)?;
    match file.zip(certificate.as_ref()) {
        Some((file, Certificate::Weights(weights))) => {
            let document = certificate::Document::of(instance, weights, windows.as_ref());
            output::write_file(file, serde_json::to_string(&document)? + "\n")?;
        }
        Some((file, Certificate::Proof(proof))) => exact::write_proof(loaded, file, proof)?,
        None => {}
    }
    let weighted = certificate.as_ref().map(Certificate::lower_bound);
    let paper = instance.rectangle().map(tradeoff::paper_lower_bound);
    let mut document = json!(instance);
    document["lower_bound"] = json!(Exact(lower_bound));
    document["weighted_lower_bound"] = json!(weighted.map(Exact));
    document["window_lower_bound"] = json!(windows.as_ref().map(|found| Exact(found.lower_bound)));
    document["paper_lower_bound"] = json!(paper);
    let source = match weighted {
        Some(weighted) if weighted >= lower_bound => {
            "from weights that were checked in integers".into()
        }
        Some(weighted) if windows.is_some_and(|found| !found.checked.is_empty()) => {
            format!("from windows that were checked in integers; the weights give {weighted}")
        }
        Some(weighted) => format!("from a formula; the checked weights give {weighted}"),
        None => "from a formula".into(),
    };
    let paper = paper.map(|paper| format!("\nthe paper's  {paper:.2}")).unwrap_or_default();
    let summary = format!("instance     {instance}\nlower bound  {lower_bound}, {source}{paper}");
    Ok(Outcome { summary, document, verdict: Ok(()) })
}
