use std::path::PathBuf;

use anyhow::Result;

use super::Printer;
use crate::commands::sweep;

/// Join the shards of a sweep, or name the rows that are missing, stale or in conflict
#[derive(clap::Args)]
#[command(after_help = "Example:\n  cppg merge run/shard-* --out run")]
pub struct Arguments {
    /// The folders of the shards
    #[arg(required = true, value_name = "DIR")]
    folders: Vec<PathBuf>,
    /// The folder for the joined results
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Join shards even if different builds or different external programs made them
    #[arg(long)]
    allow_mixed: bool,
}

impl Arguments {
    pub(super) fn run(self, printer: Printer) -> Result<()> {
        printer.conclude(sweep::merge(&self.folders, &self.out, self.allow_mixed)?)
    }
}
