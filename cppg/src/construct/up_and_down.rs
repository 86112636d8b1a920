//! Straight traversals: Definition 3, and types 1 to 2k of Definition 5.

use super::run::{Run, Sink, emit};
use crate::Point;
use crate::decimal::MICRO;

/// An up-and-down path. Units are millionths.
#[derive(Clone, Copy, Debug)]
pub(crate) struct UpAndDown {
    /// d.
    pub stop_spacing: i64,
    /// r.
    pub traversal_gap: i64,
    /// Where every second traversal has its first stop.
    pub stagger: i64,
}

impl UpAndDown {
    /// Definition 3: r = 2k − d/2. Where d/2 has a seventh place, r is rounded down.
    pub fn continuous(radius: i64, stop_spacing: i64) -> Self {
        let stagger = stop_spacing / 2;
        Self { stop_spacing, traversal_gap: 2 * radius - (stop_spacing - stagger), stagger }
    }

    /// Definition 5, in blocks: r = 2k + 1 − d/2 for even d, and 2k + 1 for d = 1.
    pub fn discrete(k: i64, d: i64) -> Self {
        let (stop_spacing, stagger) = (d * MICRO, d / 2 * MICRO);
        Self { stop_spacing, traversal_gap: (2 * k + 1) * MICRO - stagger, stagger }
    }

    /// Traversals stand at the multiples of r below `width`, and a last one at `width`.
    pub fn traversal_count(&self, width: i64) -> i64 {
        (width + self.traversal_gap - 1) / self.traversal_gap + 1
    }

    /// Whether the last traversal of a path over `far` has a stop at height `y`.
    pub fn ends_with_stop_at(&self, far: Point, y: i64) -> bool {
        let first = self.first_stop(self.traversal_count(far.x) - 1);
        y == far.y || (y >= first && (y - first) % self.stop_spacing == 0)
    }

    /// Lays the path over the rectangle from the origin to `far`.
    pub fn lay(&self, far: Point, sink: Sink<'_>) {
        for index in 0..self.traversal_count(far.x) {
            let (x, y) = ((index * self.traversal_gap).min(far.x), self.first_stop(index));
            let count = (far.y - y + self.stop_spacing - 1).div_euclid(self.stop_spacing);
            let below_top =
                Run { start: Point { x, y }, steps: [(0, self.stop_spacing); 2], count };
            emit(&[below_top, Run::single(Point { x, y: far.y })], index % 2 == 1, sink);
        }
    }

    fn first_stop(&self, traversal: i64) -> i64 {
        traversal % 2 * self.stagger
    }
}
