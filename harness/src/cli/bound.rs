use std::path::PathBuf;

use anyhow::Result;
use cppg::tradeoff;
use serde_json::json;

use super::Printer;
use super::arguments::InstanceFlags;
use crate::control;
use crate::formats::certificate;
use crate::formats::output::{self, Exact};
use crate::formats::solution::Header;
use crate::solver::{self, Certificate, Options, weights};

/// Lower bounds on the cost of every covering path: the paper's, and the weighted one
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  cppg bound --grid 20x20 --radius 2 --certificate bound.json\n  cppg verify bound.json"
)]
pub struct Arguments {
    /// Write the weights, which verify checks with no solver
    #[arg(long, value_name = "FILE")]
    certificate: Option<PathBuf>,
    #[command(flatten)]
    instance: InstanceFlags,
}

impl Arguments {
    pub(super) fn run(self, printer: Printer) -> Result<()> {
        let instance = self.instance.instance()?;
        if let Some(file) = &self.certificate {
            weights::ensure_supported(&instance)?;
            output::prepare(file)?;
        }
        control::wind_up_on_interrupt();
        let solver::Bound { lower_bound: best, certificate } =
            solver::bound(&instance.into(), &Options::until(control::deadline(None)))?;
        if let Some((file, Certificate::Weights(weights))) =
            self.certificate.as_ref().zip(certificate.as_ref())
        {
            output::write_file(
                file,
                serde_json::to_string(&certificate::Document::of(&instance, weights))? + "\n",
            )?;
        }
        let paper = tradeoff::paper_lower_bound(&instance);
        let mut document = json!(Header::of(&instance));
        document["lower_bound"] = json!(Exact(best));
        document["weighted_lower_bound"] =
            json!(certificate.as_ref().map(Certificate::lower_bound).map(Exact));
        document["paper_lower_bound"] = json!(paper);
        let source = if certificate.is_some() {
            "from weights that were checked in integers"
        } else {
            "from the trade-off constraint"
        };
        printer.print(
            format!(
                "instance     {instance}\nlower bound  {best}, {source}\nthe paper's  {paper:.2}"
            ),
            &document,
        )?;
        control::fail_if_interrupted()
    }
}
