//! The one file that talks to HiGHS.
//!
//! Every call passes the pointer of a live `highs::Model` that this file owns, and buffers whose
//! lengths come from that model or from the slice itself.
#![allow(unsafe_code)]

use std::ffi::{CStr, CString, c_char, c_int, c_void};
use std::ops::RangeInclusive;
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use highs_sys as sys;

use crate::control::Deadline;

// The kinds of callback, as HiGHS's C interface numbers them.
const SIMPLEX_POLL: c_int = 1;
const INTERIOR_POINT_POLL: c_int = 2;
const NEW_INCUMBENT: c_int = 4;
const BRANCHING_POLL: c_int = 6;
const CALLBACKS: [c_int; 4] = [SIMPLEX_POLL, INTERIOR_POINT_POLL, NEW_INCUMBENT, BRANCHING_POLL];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Optimal,
    Infeasible,
    /// The deadline passed.
    Stopped,
    /// HiGHS ended with no verdict, for numerical reasons or for lack of memory.
    Undecided,
}

impl Status {
    fn of(model_status: c_int) -> Result<Self> {
        Ok(match model_status {
            sys::MODEL_STATUS_OPTIMAL => Self::Optimal,
            sys::MODEL_STATUS_INFEASIBLE => Self::Infeasible,
            sys::MODEL_STATUS_REACHED_TIME_LIMIT | sys::MODEL_STATUS_REACHED_INTERRUPT => {
                Self::Stopped
            }
            sys::MODEL_STATUS_MODEL_ERROR | sys::MODEL_STATUS_LOAD_ERROR => {
                bail!("HiGHS refused the model, with status {model_status}")
            }
            _ => Self::Undecided,
        })
    }
}

/// What branch and bound tells while it runs.
pub enum News<'a> {
    DualBound(f64),
    /// The columns' values in a better solution.
    Incumbent(&'a [f64]),
}

struct Listener<'a> {
    deadline: Deadline,
    hear: &'a dyn Fn(News),
}

/// Values of the last solve.
pub struct Values {
    pub columns: Vec<f64>,
    pub row_duals: Vec<f64>,
}

/// A minimisation model that can be extended and solved again.
pub struct Solver(highs::Model);

pub fn version() -> String {
    // SAFETY: these return constants.
    unsafe {
        format!(
            "{}.{}.{}",
            sys::Highs_versionMajor(),
            sys::Highs_versionMinor(),
            sys::Highs_versionPatch()
        )
    }
}

impl Solver {
    pub fn empty() -> Self {
        Self::new(highs::RowProblem::default().optimise(highs::Sense::Minimise))
    }

    pub fn new(mut model: highs::Model) -> Self {
        model.make_quiet();
        // A thread's first solve fixes its scheduler, and one thread makes results repeat.
        model.set_option("threads", 1);
        model.set_option("mip_rel_gap", 0.0);
        Self(model)
    }

    pub fn set_option(&mut self, name: &str, value: impl highs::HighsOptionValue) {
        self.0.set_option(name, value);
    }

    pub fn add_row(&mut self, range: RangeInclusive<f64>, entries: &[(usize, f64)]) -> Result<()> {
        let (indices, values) = split(entries);
        let (low, high, count) = (*range.start(), *range.end(), entries.len() as c_int);
        // SAFETY: see the module's comment.
        check("add a row", unsafe {
            sys::Highs_addRow(
                self.0.as_mut_ptr(),
                low,
                high,
                count,
                indices.as_ptr(),
                values.as_ptr(),
            )
        })
    }

    /// Adds a variable from 0 to `most`.
    pub fn add_column(&mut self, cost: f64, most: f64, entries: &[(usize, f64)]) -> Result<()> {
        let ((indices, values), count) = (split(entries), entries.len() as c_int);
        // SAFETY: see the module's comment.
        check("add a column", unsafe {
            sys::Highs_addCol(
                self.0.as_mut_ptr(),
                cost,
                0.0,
                most,
                count,
                indices.as_ptr(),
                values.as_ptr(),
            )
        })
    }

    pub fn solve(&mut self, deadline: Deadline) -> Result<Status> {
        self.solve_with_news(deadline, &|_| {})
    }

    pub fn solve_with_news(&mut self, deadline: Deadline, hear: &dyn Fn(News)) -> Result<Status> {
        if deadline.passed() {
            return Ok(Status::Stopped);
        }
        // Presolve polls no callback, so it needs the limit too.
        self.set_option("time_limit", deadline.seconds_left());
        let (highs, mut listener) = (self.0.as_mut_ptr(), Listener { deadline, hear });
        // SAFETY: `listener` outlives the run, and callbacks are made only during a run.
        let status = unsafe {
            sys::Highs_zeroAllClocks(highs);
            sys::Highs_setCallback(highs, Some(poll), (&raw mut listener).cast());
            for callback in CALLBACKS {
                sys::Highs_startCallback(highs, callback);
            }
            sys::Highs_run(highs);
            for callback in CALLBACKS {
                sys::Highs_stopCallback(highs, callback);
            }
            sys::Highs_getModelStatus(highs)
        };
        Status::of(status)
    }

    /// The values of the last solve. They are zeros where it found none.
    pub fn values(&self) -> Values {
        let (columns, rows) = (self.0.num_cols(), self.0.num_rows());
        let mut values = Values { columns: vec![0.0; columns], row_duals: vec![0.0; rows] };
        let none = std::ptr::null_mut();
        // SAFETY: see the module's comment; HiGHS skips null buffers.
        unsafe {
            sys::Highs_getSolution(
                self.0.as_ptr(),
                values.columns.as_mut_ptr(),
                none,
                none,
                values.row_duals.as_mut_ptr(),
            );
        }
        values
    }

    /// The bound that branch and bound proved, if any.
    pub fn dual_bound(&self) -> Option<f64> {
        self.info(c"mip_dual_bound").filter(|bound| bound.is_finite())
    }

    fn info(&self, name: &CStr) -> Option<f64> {
        let mut value = 0.0;
        // SAFETY: see the module's comment.
        let status =
            unsafe { sys::Highs_getDoubleInfoValue(self.0.as_ptr(), name.as_ptr(), &mut value) };
        (status == sys::STATUS_OK).then_some(value)
    }

    /// Writes the model in the format of the file's extension, with these column names.
    pub fn write(&mut self, file: &Path, names: &[String]) -> Result<()> {
        for (column, name) in names.iter().enumerate() {
            let name = CString::new(name.as_str())?;
            // SAFETY: see the module's comment; HiGHS checks the index and copies the name.
            check("name a column", unsafe {
                sys::Highs_passColName(self.0.as_mut_ptr(), column as c_int, name.as_ptr())
            })?;
        }
        let file = c_path(file)?;
        // SAFETY: see the module's comment.
        check("write the model", unsafe {
            sys::Highs_writeModel(self.0.as_mut_ptr(), file.as_ptr())
        })
    }

    /// The optimum of a model file, by HiGHS's own reader and search.
    #[cfg(test)]
    pub fn solve_file(file: &Path) -> Result<f64> {
        let (mut solver, file) = (Self::empty(), c_path(file)?);
        // SAFETY: see the module's comment.
        check("read the model", unsafe {
            sys::Highs_readModel(solver.0.as_mut_ptr(), file.as_ptr())
        })?;
        ensure!(solver.solve(Deadline::default())? == Status::Optimal);
        solver.info(c"objective_function_value").context("no objective value")
    }
}

unsafe extern "C" fn poll(
    kind: c_int,
    _message: *const c_char,
    from_highs: *const sys::HighsCallbackDataOut,
    to_highs: *mut sys::HighsCallbackDataIn,
    listener: *mut c_void,
) {
    // SAFETY: `listener` is the one that the solve registered; the others are null or HiGHS's own.
    let (Some(listener), Some(from_highs), to_highs) =
        (unsafe { (listener.cast::<Listener>().as_ref(), from_highs.as_ref(), to_highs.as_mut()) })
    else {
        return;
    };
    if kind == NEW_INCUMBENT {
        if !from_highs.mip_solution.is_null() {
            let count = from_highs.mip_solution_size as usize;
            // SAFETY: HiGHS keeps that many values there until the callback returns.
            let values = unsafe { std::slice::from_raw_parts(from_highs.mip_solution, count) };
            (listener.hear)(News::Incumbent(values));
        }
        return;
    }
    if kind == BRANCHING_POLL && from_highs.mip_dual_bound.is_finite() {
        (listener.hear)(News::DualBound(from_highs.mip_dual_bound));
    }
    if let Some(to_highs) = to_highs {
        to_highs.user_interrupt = listener.deadline.passed().into();
    }
}

fn split(entries: &[(usize, f64)]) -> (Vec<c_int>, Vec<f64>) {
    entries.iter().map(|&(index, value)| (index as c_int, value)).unzip()
}

fn c_path(file: &Path) -> Result<CString> {
    CString::new(file.as_os_str().as_encoded_bytes()).context("the file name holds a NUL")
}

fn check(action: &str, status: c_int) -> Result<()> {
    ensure!(status != sys::STATUS_ERROR, "HiGHS could not {action}");
    Ok(())
}

#[test]
fn running_out_of_memory_is_no_verdict_and_no_error() {
    assert_eq!(Status::of(sys::MODEL_STATUS_REACHED_MEMORY_LIMIT).unwrap(), Status::Undecided);
    assert!(Status::of(sys::MODEL_STATUS_MODEL_ERROR).is_err());
}
