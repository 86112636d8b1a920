use std::path::PathBuf;

use anyhow::Result;

use super::Printer;
use crate::formats::marker;
use crate::formats::output;
use crate::formats::row::{self, RESULTS};
use crate::sweep::journal::Journal;
use crate::sweep::shard;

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
        let (rows, options) = shard::merge(&self.folders, self.allow_mixed)?;
        output::prepare(&self.out.join(RESULTS))?;
        let _held = Journal::open(&self.out)?;
        marker::set(&self.out)?;
        row::write_file(&self.out.join(RESULTS), &rows)?;
        options.write(&self.out)?;
        marker::clear(&self.out)?;
        super::sweep::conclude(printer, &self.out, &rows, rows.len())
    }
}
