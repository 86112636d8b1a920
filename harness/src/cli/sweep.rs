use std::path::PathBuf;

use anyhow::Result;
use cppg::Decimal;

use super::Printer;
use super::arguments::{self, ExternalFlags, SearchFlags};
use crate::commands::sweep::Sweep;
use crate::sweep::method::Settings;
use crate::sweep::shard::Shard;

/// Measure methods on a suite, into DIR/results.csv. The same command resumes a broken run
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  cppg sweep suite.csv --methods paper,best,exact --time-limit 60 --out run"
)]
pub struct Arguments {
    /// A CSV with width,height or map, a radius, and any other of an instance's flags as columns; - for standard input
    suite: PathBuf,
    /// Any of paper, best and exact [default: paper, unless there is an external method]
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    methods: Vec<String>,
    #[command(flatten)]
    externals: ExternalFlags,
    /// Reuse the stored rows of external methods: you vouch that nothing they depend on has changed
    #[arg(long)]
    reuse_external: bool,
    /// The folder for the results, their manifest and the journal
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Seconds for each row of exact or of an external program
    #[arg(long, value_name = "S", value_parser = arguments::not_negative, allow_hyphen_values = true)]
    time_limit: Option<Decimal>,
    /// Measure only part I of N, for merge to join. I runs from 1 to N, or from 0 to N − 1
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    /// Store each path in the results, where verify can check it again
    #[arg(long)]
    keep_stops: bool,
    #[command(flatten)]
    search: SearchFlags,
}

impl Arguments {
    pub(super) fn run(self, printer: Printer) -> Result<()> {
        let sweep = Sweep {
            suite: &self.suite,
            methods: &self.methods,
            externals: self.externals.distinct()?,
            reuse_external: self.reuse_external,
            out: &self.out,
            shard: self.shard,
            settings: Settings {
                time_limit: self.time_limit,
                keep_stops: self.keep_stops,
                ..self.search.settings()?
            },
        };
        printer.conclude(sweep.run()?)
    }
}
