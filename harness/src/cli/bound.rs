use std::path::PathBuf;

use anyhow::Result;

use super::instance::InstanceFlags;
use super::{Printer, progress};
use crate::commands::bound;
use crate::control;

/// Lower bounds on the cost of every covering path: the paper's, the weighted one and the window bound
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  cppg bound --grid 20x20 --radius 2 --certificate bound.json\n  cppg verify bound.json"
)]
pub struct Arguments {
    /// Write the weights and windows, which verify checks with no solver
    #[arg(long, value_name = "FILE")]
    certificate: Option<PathBuf>,
    #[command(flatten)]
    instance: InstanceFlags,
}

impl Arguments {
    pub(super) fn run(self, printer: Printer) -> Result<()> {
        let loaded = self.instance.load()?;
        control::wind_up_on_interrupt();
        let file = self.certificate.as_deref();
        printer.conclude(progress::on_a_map(&loaded, |options| {
            bound::run(&loaded, file, &options)
        })?)?;
        control::fail_if_interrupted()
    }
}
