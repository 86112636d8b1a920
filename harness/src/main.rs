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

fn main() {
    let status = cli::run().map_or_else(
        |error| {
            output::note(format_args!("cppg: {error:#}"));
            failure::exit_status(&error)
        },
        |()| 0,
    );
    // HiGHS may still be winding up on another thread, so its statics must not be destroyed.
    signal_hook::low_level::exit(status.into())
}
