//! The `cppg` command: solves, verifies, measures and plots covering paths on a grid.

mod audit;
mod bound;
mod claims;
mod cli;
mod control;
mod exact;
mod failure;
mod input;
mod output;
mod report;
mod reproduce;
mod solution;
mod sweep;

use std::process::ExitCode;

fn main() -> ExitCode {
    match cli::run() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            output::note(format_args!("cppg: {error:#}"));
            ExitCode::from(failure::exit_status(&error))
        }
    }
}
