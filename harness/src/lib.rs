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

pub mod solver;
