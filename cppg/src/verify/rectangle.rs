//! Coverage of the whole rectangle by stops anywhere.
//!
//! Under u = x + y, v = x − y the diamonds are equal squares. A sweep along u keeps the open gaps
//! between the squares that it crosses. The uncovered set is open in the rectangle, so if it is
//! not empty it has a point strictly between two events and strictly inside a gap.

use std::collections::{BTreeMap, BTreeSet};

use super::Violation;
use crate::{Decimal, Point};

/// Checks stops that are known to lie in the rectangle from the origin to `far`.
pub(super) fn check(far: Point, radius: i64, stops: &[Point]) -> Result<(), Violation> {
    let mut centres: Vec<(i64, i64)> = stops.iter().map(|p| (p.x + p.y, p.x - p.y)).collect();
    centres.sort_unstable();
    if let Some(pair) = centres.windows(2).find(|pair| pair[0] == pair[1]) {
        let (u, v) = pair[0];
        return Err(Violation::Repeated(Point { x: (u + v) / 2, y: (u - v) / 2 }));
    }
    let mut line = Line::new(radius);
    let (mut entering, mut leaving) = (centres.iter().peekable(), centres.iter().peekable());
    let mut u = 0;
    while u < far.x + far.y {
        while let Some(centre) = entering.next_if(|centre| centre.0 - radius <= u) {
            line.insert(centre.1);
        }
        while let Some(centre) = leaving.next_if(|centre| centre.0 + radius <= u) {
            line.remove(centre.1);
        }
        let events = [entering.peek().map(|c| c.0 - radius), leaving.peek().map(|c| c.0 + radius)];
        let next = events.into_iter().flatten().fold(far.x + far.y, i64::min);
        // The rectangle's extent in v over the slab, widest nearest its two side corners.
        let (west, east) = (far.y.clamp(u, next), far.x.clamp(u, next));
        let (low, high) = ((-west).max(west - 2 * far.y), east.min(2 * far.x - east));
        if let Some(gap) = line.gap_within(low, high) {
            return Err(witness(far, (u, next), gap));
        }
        u = next;
    }
    Ok(())
}

/// A point of the rectangle strictly inside the given ranges of u and v.
fn witness(far: Point, slab: (i64, i64), gap: (i64, i64)) -> Violation {
    // In trillionths, where the three halvings below are exact.
    let fine = |micros: i64| Decimal::from_micros(micros).trillionths();
    let v = (fine(gap.0) + fine(gap.1)) / 2;
    let last = fine(slab.1).min(2 * fine(far.x) - v).min(2 * fine(far.y) + v);
    let u = (fine(slab.0).max(v.abs()) + last) / 2;
    let (x, y) = ((u + v) / 2, (u - v) / 2);
    Violation::Uncovered(Decimal::from_trillionths(x), Decimal::from_trillionths(y))
}

/// The squares that the sweep line crosses.
struct Line {
    radius: i64,
    /// How many squares have each centre, between two far sentinels.
    centres: BTreeMap<i64, u32>,
    /// Pairs (upper, lower) of neighbouring centres with a gap between their squares.
    gaps: BTreeSet<(i64, i64)>,
}

impl Line {
    fn new(radius: i64) -> Self {
        const FAR: i64 = i64::MAX / 4;
        Self { radius, centres: [(-FAR, 1), (FAR, 1)].into(), gaps: [(FAR, -FAR)].into() }
    }

    fn neighbours(&self, v: i64) -> (i64, i64) {
        let below = self.centres.range(..v).next_back().map_or(v, |entry| *entry.0);
        let above = self.centres.range(v + 1..).next().map_or(v, |entry| *entry.0);
        (below, above)
    }

    fn note_gap(&mut self, lower: i64, upper: i64) {
        if upper - lower > 2 * self.radius {
            self.gaps.insert((upper, lower));
        }
    }

    fn insert(&mut self, v: i64) {
        let count = self.centres.entry(v).or_default();
        *count += 1;
        if *count == 1 {
            let (below, above) = self.neighbours(v);
            self.gaps.remove(&(above, below));
            self.note_gap(below, v);
            self.note_gap(v, above);
        }
    }

    fn remove(&mut self, v: i64) {
        let count = self.centres.entry(v).or_default();
        *count -= 1;
        if *count == 0 {
            self.centres.remove(&v);
            let (below, above) = self.neighbours(v);
            self.gaps.remove(&(v, below));
            self.gaps.remove(&(above, v));
            self.note_gap(below, above);
        }
    }

    /// The lowest uncovered open interval inside `low..high`.
    fn gap_within(&self, low: i64, high: i64) -> Option<(i64, i64)> {
        let &(upper, lower) = self.gaps.range((low + self.radius + 1, i64::MIN)..).next()?;
        let gap = ((lower + self.radius).max(low), (upper - self.radius).min(high));
        (gap.0 < gap.1).then_some(gap)
    }
}
