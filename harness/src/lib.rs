//! The exact solver, the frontier and the lower bounds of the `cppg` command, as a library.
//!
//! The `cppg` crate states problems, builds paths and judges them. This one adds what needs HiGHS.
//!
//! # Example
//! ```
//! use cppg::{Instance, Variant};
//! use cppg_harness::solver::{self, Options, Problem, Status};
//!
//! let problem = Problem::from(Instance::new(6, 6, 2.into(), Variant::Street)?);
//! let options = Options::default();
//!
//! let optimum = solver::minimise(&problem, &options)?;
//! assert_eq!((optimum.cost(), optimum.status()), (22.into(), Status::Optimal));
//! assert!(solver::bound(&problem, &options)?.lower_bound <= optimum.cost());
//!
//! let frontier = solver::frontier(&problem, &options)?;
//! assert_eq!(frontier.points.iter().map(|point| point.solution.cost()).min(), Some(22.into()));
//! # Ok::<(), solver::Error>(())
//! ```

// `tests/cli/layers.rs` says which of these may use which.
mod audit;
#[doc(hidden)]
pub mod binding;
mod claims;
mod cli;
mod commands;
mod control;
mod draw;
mod failure;
mod formats;
mod page;
mod report;
pub mod solver;
mod sweep;

// For the example `streets`, by which the readers are compared with OSMnx.
#[doc(hidden)]
pub use formats::maps;

/// Runs the `cppg` command with the process's arguments, and ends the process.
#[doc(hidden)]
pub fn run_command() -> ! {
    let status = cli::run().map_or_else(
        |error| {
            formats::output::note(format_args!("cppg: {error:#}"));
            failure::exit_status(&error)
        },
        |()| 0,
    );
    // HiGHS may still be winding up on another thread, so its statics must not be destroyed.
    signal_hook::low_level::exit(status.into())
}
