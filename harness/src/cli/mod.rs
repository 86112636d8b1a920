//! The command line: one file for each command.

pub mod arguments;
mod bound;
mod claims;
mod decide;
pub mod exact;
pub mod gate;
mod instance;
mod merge;
mod pareto;
mod plot;
mod progress;
mod reproduce;
mod serve;
mod solve;
mod suite;
mod sweep;
mod verify;

use std::fmt::Display;
use std::num::NonZeroU16;

use anyhow::Result;
use clap::{CommandFactory, Parser, Subcommand};
use encoding_rs::Encoding;
use serde::Serialize;

use crate::commands::Outcome;
use crate::control;
use crate::formats::description::Description;
use crate::formats::solution::Printed;
use crate::formats::{output, text};
use crate::solver::Solution;

const EXAMPLES: &str = "Examples:
  cppg solve --grid 40x30 --radius 2.5 --plot path.png
  cppg solve --map town.osm --radius 400 --beta 200 --end -87.68,42.05 --geojson route.geojson
  cppg exact --grid 8x8 --radius 2 --json > optimum.json
  cppg verify optimum.json
  cppg reproduce --out results
  cppg serve

Exit status: 0 done, 1 a check failed, 2 bad input, 3 any other failure, 130 interrupted.";

/// Covering paths on street grids and maps, after Zeng, Chopra and Smilowitz (arXiv 1709.07485)
#[derive(Parser)]
#[command(name = "cppg", version, after_help = EXAMPLES, allow_negative_numbers = true)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// Print one JSON document in place of the summary
    #[arg(long, global = true, display_order = 100)]
    json: bool,
    /// Threads to use [default: all cores]. Results do not depend on it
    #[arg(long, global = true, display_order = 101, value_name = "N", value_parser = arguments::jobs)]
    jobs: Option<NonZeroU16>,
    /// Code page of input files that are not Unicode [default: windows-1252, with a warning]
    #[arg(long, global = true, display_order = 102, value_name = "NAME", value_parser = arguments::encoding)]
    encoding: Option<&'static Encoding>,
}

#[derive(Subcommand)]
enum Command {
    Solve(solve::Arguments),
    Exact(exact::Arguments),
    Pareto(pareto::Arguments),
    Decide(decide::Arguments),
    Bound(bound::Arguments),
    Verify(verify::Arguments),
    Suite(suite::Arguments),
    Sweep(sweep::Arguments),
    Merge(merge::Arguments),
    Claims(claims::Arguments),
    Gate(gate::Arguments),
    Plot(plot::Arguments),
    Reproduce(reproduce::Arguments),
    Serve(serve::Arguments),
    /// Print a completion script for a shell
    #[command(after_help = "Example:\n  cppg completions bash > cppg.bash")]
    Completions {
        shell: clap_complete::Shell,
    },
}

/// Which of a result's two forms goes to standard output.
#[derive(Clone, Copy)]
struct Printer {
    json: bool,
}

impl Printer {
    fn print(self, summary: impl Display, document: &impl Serialize) -> Result<()> {
        if self.json { output::print_json(document) } else { output::print(summary) }
    }

    fn conclude(self, outcome: Outcome) -> Result<()> {
        self.print(&outcome.summary, &outcome.document)?;
        outcome.verdict
    }

    /// Prints a solution, after its warning if it has one.
    fn print_solution(self, instance: &Description, solution: &Solution) -> Result<()> {
        solution
            .warning
            .iter()
            .for_each(|warning| output::note(format_args!("warning: {warning}")));
        let printed = Printed { instance, solution };
        self.print(&printed, &printed)
    }
}

pub fn run() -> Result<()> {
    if let Some(ended) = crate::sweep::supervisor::run_if_asked() {
        return ended;
    }
    let cli = Cli::parse_from(crate::sweep::host::command_line());
    control::exit_on_interrupt()?;
    if let Some(jobs) = cli.jobs {
        rayon::ThreadPoolBuilder::new().num_threads(jobs.get().into()).build_global()?;
    }
    if let Some(encoding) = cli.encoding {
        text::CODE_PAGE.get_or_init(|| encoding);
    }
    let printer = Printer { json: cli.json };
    match cli.command {
        Command::Solve(arguments) => arguments.run(printer),
        Command::Exact(arguments) => arguments.run(printer),
        Command::Pareto(arguments) => arguments.run(printer),
        Command::Decide(arguments) => arguments.run(printer),
        Command::Bound(arguments) => arguments.run(printer),
        Command::Verify(arguments) => arguments.run(printer),
        Command::Suite(arguments) => arguments.run(printer),
        Command::Sweep(arguments) => arguments.run(printer),
        Command::Merge(arguments) => arguments.run(printer),
        Command::Claims(arguments) => arguments.run(printer),
        Command::Gate(arguments) => arguments.run(printer),
        Command::Plot(arguments) => arguments.run(printer),
        Command::Reproduce(arguments) => arguments.run(printer),
        Command::Serve(arguments) => arguments.run(printer),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "cppg", &mut script);
            output::print(String::from_utf8(script)?)
        }
    }
}
