use anyhow::Result;
use cppg::tradeoff;
use serde_json::json;

use super::Printer;
use super::arguments::InstanceFlags;
use crate::output::Exact;
use crate::solution::Header;

/// Lower bounds on the cost of every covering path
#[derive(clap::Args)]
#[command(after_help = "Example:\n  cppg bound --grid 20x20 --radius 2")]
pub struct Arguments {
    #[command(flatten)]
    instance: InstanceFlags,
}

impl Arguments {
    pub(super) fn run(self, printer: Printer) -> Result<()> {
        let instance = self.instance.instance()?;
        let (paper, bound) =
            (tradeoff::paper_lower_bound(&instance), tradeoff::lower_bound(&instance));
        let mut document = json!(Header::of(&instance));
        document["lower_bound"] = json!(Exact(bound));
        document["paper_lower_bound"] = json!(paper);
        printer.print(
            format!("instance     {instance}\nlower bound  {bound}\nthe paper's  {paper:.2}"),
            &document,
        )
    }
}
