//! Type 2k + 1 of Definition 5: stops whose diamonds tile the intersections.

use super::run::Sink;
use super::slanted::SlantedRows;

/// The lattice of the (a, b) with ka + (k + 1)b divisible by 2k² + 2k + 1, mirrored north to south
/// so that its traversals climb. `k` is at least 1.
pub(crate) fn rows(k: i64, origin: (i64, i64)) -> SlantedRows {
    SlantedRows { origin, legs: [(k + 1, k); 2], offset: (k, -(k + 1)), reach: k }
}

/// Lays the paper's zigzag, whose lattice holds the origin.
pub(crate) fn lay(k: i64, width: i64, height: i64, sink: Sink<'_>) {
    rows(k, (0, height)).lay(width, height, &mut |run| sink(run.flipped(height)));
}
