//! The one file that talks to HiGHS.
//!
//! Every call passes the pointer of a live `highs::Model` that this file owns, and buffers whose
//! lengths come from that model or from the slice itself.
#![allow(unsafe_code)]

use std::ffi::{CStr, CString, c_char, c_int, c_void};
use std::ops::RangeInclusive;
use std::path::Path;

use highs_sys as sys;

use super::{Deadline, Error, Result};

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
                return Err(Error::Internal(format!(
                    "HiGHS refused the model, with status {model_status}"
                )));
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
    deadline: &'a Deadline,
    hear: &'a dyn Fn(News),
}

/// Values of the last solve.
#[derive(Default)]
pub struct Values {
    pub columns: Vec<f64>,
    pub reduced_costs: Vec<f64>,
    pub rows: Vec<f64>,
    pub row_duals: Vec<f64>,
}

/// The simplex method's status of each column and row.
#[derive(Clone)]
pub struct Basis {
    columns: Vec<c_int>,
    rows: Vec<c_int>,
}

impl Basis {
    // As HiGHS's C interface numbers them.
    const AT_LOWER: c_int = 0;
    const BASIC: c_int = 1;

    pub fn has_column(&self, column: usize) -> bool {
        self.columns[column] == Self::BASIC
    }

    /// Whether the row's slack is basic.
    pub fn has_row(&self, row: usize) -> bool {
        self.rows[row] == Self::BASIC
    }

    /// The basis of the model that has only some of the columns and rows.
    pub fn retained(
        &self,
        column_stays: impl Fn(usize) -> bool,
        row_stays: impl Fn(usize) -> bool,
    ) -> Self {
        let columns = (0..self.columns.len()).filter(|&column| column_stays(column));
        let rows = (0..self.rows.len()).filter(|&row| row_stays(row));
        Self {
            columns: columns.map(|at| self.columns[at]).collect(),
            rows: rows.map(|at| self.rows[at]).collect(),
        }
    }

    /// Makes room for more columns, at 0.
    pub fn add_columns(&mut self, count: usize) {
        self.columns.resize(self.columns.len() + count, Self::AT_LOWER);
    }
}

/// The entries of a row or a column: where each stands, and its value.
pub type Entries = Vec<(usize, f64)>;

/// Several rows or columns, as HiGHS takes them.
#[derive(Default)]
struct Packed {
    starts: Vec<c_int>,
    indices: Vec<c_int>,
    values: Vec<f64>,
}

impl Packed {
    fn push(&mut self, entries: &[(usize, f64)]) {
        self.starts.push(self.indices.len() as c_int);
        self.indices.extend(entries.iter().map(|entry| entry.0 as c_int));
        self.values.extend(entries.iter().map(|entry| entry.1));
    }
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

    /// An empty linear programme, to be changed a little and solved again many times.
    pub fn for_warm_starts() -> Self {
        let mut solver = Self::empty();
        solver.set_option("presolve", "off");
        // HiGHS takes the primal method after new columns, and the dual after new rows.
        solver.set_option("simplex_strategy", super::cuts::tune("STRAT", 0.0) as i32);
        // All entries are small whole numbers already.
        solver.set_option("simplex_scale_strategy", super::cuts::tune("SCALE", 0.0) as i32);
        solver
            .set_option("simplex_dual_edge_weight_strategy", super::cuts::tune("EDGE", 2.0) as i32);
        solver
    }

    pub fn add_row(&mut self, range: RangeInclusive<f64>, entries: &[(usize, f64)]) -> Result<()> {
        self.add_rows([(range, entries.to_vec())])
    }

    pub fn add_rows(
        &mut self,
        rows: impl IntoIterator<Item = (RangeInclusive<f64>, Entries)>,
    ) -> Result<()> {
        let (mut lows, mut highs, mut packed) = (Vec::new(), Vec::new(), Packed::default());
        for (range, entries) in rows {
            lows.push(*range.start());
            highs.push(*range.end());
            packed.push(&entries);
        }
        // SAFETY: see the module's comment.
        check("add rows", unsafe {
            sys::Highs_addRows(
                self.0.as_mut_ptr(),
                lows.len() as c_int,
                lows.as_ptr(),
                highs.as_ptr(),
                packed.indices.len() as c_int,
                packed.starts.as_ptr(),
                packed.indices.as_ptr(),
                packed.values.as_ptr(),
            )
        })
    }

    /// Adds a variable from 0 to `most`.
    pub fn add_column(&mut self, cost: f64, most: f64, entries: &[(usize, f64)]) -> Result<()> {
        self.add_columns_up_to(most, [(cost, entries.to_vec())])
    }

    /// Adds variables that are not negative, each with its cost.
    pub fn add_columns(&mut self, columns: impl IntoIterator<Item = (f64, Entries)>) -> Result<()> {
        self.add_columns_up_to(f64::INFINITY, columns)
    }

    fn add_columns_up_to(
        &mut self,
        most: f64,
        columns: impl IntoIterator<Item = (f64, Entries)>,
    ) -> Result<()> {
        let (mut costs, mut packed) = (Vec::new(), Packed::default());
        for (cost, entries) in columns {
            costs.push(cost);
            packed.push(&entries);
        }
        let (lows, highs) = (vec![0.0; costs.len()], vec![most; costs.len()]);
        // SAFETY: see the module's comment.
        check("add columns", unsafe {
            sys::Highs_addCols(
                self.0.as_mut_ptr(),
                costs.len() as c_int,
                costs.as_ptr(),
                lows.as_ptr(),
                highs.as_ptr(),
                packed.indices.len() as c_int,
                packed.starts.as_ptr(),
                packed.indices.as_ptr(),
                packed.values.as_ptr(),
            )
        })
    }

    /// The basis of the last solve, with the slacks of any later rows.
    pub fn basis(&self) -> Basis {
        let (columns, rows) = (self.0.num_cols(), self.0.num_rows());
        let mut basis =
            Basis { columns: vec![Basis::AT_LOWER; columns], rows: vec![Basis::BASIC; rows] };
        // SAFETY: see the module's comment. HiGHS's basis is empty, or has the model's sizes.
        unsafe {
            sys::Highs_getBasis(
                self.0.as_ptr(),
                basis.columns.as_mut_ptr(),
                basis.rows.as_mut_ptr(),
            )
        };
        basis
    }

    /// Starts the next solve from `basis`. One that does not fit the model only costs time.
    pub fn set_basis(&mut self, basis: &Basis) {
        if (basis.columns.len(), basis.rows.len()) == (self.0.num_cols(), self.0.num_rows()) {
            // SAFETY: see the module's comment; the sizes were just compared.
            unsafe {
                sys::Highs_setBasis(
                    self.0.as_mut_ptr(),
                    basis.columns.as_ptr(),
                    basis.rows.as_ptr(),
                )
            };
        }
    }

    pub fn pivots(&self) -> c_int {
        let mut count = 0;
        // SAFETY: see the module's comment.
        unsafe {
            sys::Highs_getIntInfoValue(
                self.0.as_ptr(),
                c"simplex_iteration_count".as_ptr(),
                &mut count,
            )
        };
        count
    }

    pub fn forget_basis(&mut self) {
        // SAFETY: see the module's comment.
        unsafe { sys::Highs_clearSolver(self.0.as_mut_ptr()) };
    }

    /// The objective's value where the last solve ended.
    pub fn objective(&self) -> f64 {
        // SAFETY: see the module's comment.
        unsafe { sys::Highs_getObjectiveValue(self.0.as_ptr()) }
    }

    pub fn solve(&mut self, deadline: &Deadline) -> Result<Status> {
        self.solve_with_news(deadline, &|_| {})
    }

    pub fn solve_with_news(&mut self, deadline: &Deadline, hear: &dyn Fn(News)) -> Result<Status> {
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
        let (by_column, by_row) = (vec![0.0; columns], vec![0.0; rows]);
        let mut values = Values {
            columns: by_column.clone(),
            reduced_costs: by_column,
            rows: by_row.clone(),
            row_duals: by_row,
        };
        // SAFETY: see the module's comment.
        unsafe {
            sys::Highs_getSolution(
                self.0.as_ptr(),
                values.columns.as_mut_ptr(),
                values.reduced_costs.as_mut_ptr(),
                values.rows.as_mut_ptr(),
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

    /// The model in the format of this file extension, with these column names.
    pub fn to_text(&mut self, extension: &str, names: &[String]) -> Result<String> {
        for (column, name) in names.iter().enumerate() {
            let name = CString::new(name.as_str()).map_err(Error::internal)?;
            // SAFETY: see the module's comment; HiGHS checks the index and copies the name.
            check("name a column", unsafe {
                sys::Highs_passColName(self.0.as_mut_ptr(), column as c_int, name.as_ptr())
            })?;
        }
        // HiGHS writes only to a file.
        let folder = tempfile::tempdir().map_err(Error::internal)?;
        let draft = folder.path().join("model").with_extension(extension);
        let file = c_path(&draft)?;
        // SAFETY: see the module's comment.
        check("write the model", unsafe {
            sys::Highs_writeModel(self.0.as_mut_ptr(), file.as_ptr())
        })?;
        std::fs::read_to_string(draft).map_err(Error::internal)
    }

    /// The optimum of a model file, by HiGHS's own reader and search.
    #[cfg(test)]
    pub fn solve_file(file: &Path) -> Result<f64> {
        let (mut solver, file) = (Self::empty(), c_path(file)?);
        // SAFETY: see the module's comment.
        check("read the model", unsafe {
            sys::Highs_readModel(solver.0.as_mut_ptr(), file.as_ptr())
        })?;
        assert!(solver.solve(&Deadline::default())? == Status::Optimal);
        Ok(solver.objective())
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

fn c_path(file: &Path) -> Result<CString> {
    CString::new(file.as_os_str().as_encoded_bytes()).map_err(Error::internal)
}

fn check(action: &str, status: c_int) -> Result<()> {
    if status == sys::STATUS_ERROR {
        Err(Error::Internal(format!("HiGHS could not {action}")))
    } else {
        Ok(())
    }
}

#[test]
fn running_out_of_memory_is_no_verdict_and_no_error() {
    assert_eq!(Status::of(sys::MODEL_STATUS_REACHED_MEMORY_LIMIT).unwrap(), Status::Undecided);
    assert!(Status::of(sys::MODEL_STATUS_MODEL_ERROR).is_err());
}
