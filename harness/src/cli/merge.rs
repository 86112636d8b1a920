use std::path::PathBuf;

use anyhow::Result;

use super::Printer;
use crate::sweep::journal::Journal;
use crate::sweep::{RESULTS, row, shard};

/// Join the shards of a sweep, or name the rows that are missing or in conflict
#[derive(clap::Args)]
#[command(after_help = "Example:\n  cppg merge run/shard-* --out run")]
pub struct Arguments {
    /// The folders of the shards
    #[arg(required = true, value_name = "DIR")]
    folders: Vec<PathBuf>,
    /// The folder for the joined results
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
}

impl Arguments {
    pub(super) fn run(self, printer: Printer) -> Result<()> {
        let (rows, options) = shard::merge(&self.folders)?;
        let _held = Journal::open(&self.out)?;
        row::write_file(&self.out.join(RESULTS), &rows)?;
        options.write(&self.out)?;
        super::sweep::conclude(printer, &self.out, &rows, rows.len())
    }
}
