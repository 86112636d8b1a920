//! Periodic rows that climb across the grid, with outside stops projected onto its border.

use super::run::{Run, Sink, Step, emit};
use crate::Point;

/// Rows that cover the plane. Stop j of row i is `origin`, plus i times `offset`, plus the first
/// j of the alternating `legs`. Units are blocks. No leg goes west or south, and the two together
/// go both east and north.
#[derive(Clone, Copy, Debug)]
pub(crate) struct SlantedRows {
    pub origin: Step,
    pub legs: [Step; 2],
    pub offset: Step,
    /// Stops further than this from the grid are left out.
    pub reach: i64,
}

impl SlantedRows {
    /// Lays the rows over the grid, in alternate directions. A projected stop is no further from
    /// any point of the grid than before, so it covers what it covered. Where two stops land on
    /// one point, as a staircase's can, the first is kept.
    pub fn lay(&self, width: i64, height: i64, sink: Sink<'_>) {
        let mut border_taken = vec![false; 2 * (width + height + 2) as usize];
        let mut backwards = false;
        let mut runs = Vec::new();
        for row in self.rows(width, height) {
            let near = self.within(row, -self.reach, width, height);
            let mut inner = self.within(row, 1, width, height);
            if inner.is_empty() {
                inner = near.end..near.end;
            }
            let projected = |index: i64| {
                let (x, y) = self.stop(row, index);
                let (onto_x, onto_y) = (x.clamp(0, width), y.clamp(0, height));
                let touches = (x - onto_x).abs() + (y - onto_y).abs() <= self.reach;
                touches.then(|| Run::single(Point::blocks(onto_x, onto_y)))
            };
            runs.clear();
            runs.extend((near.start..inner.start).filter_map(projected));
            if !inner.is_empty() {
                let (x, y) = self.stop(row, inner.start);
                let mut legs = self.legs;
                legs.rotate_left(inner.start.rem_euclid(2) as usize);
                runs.push(Run::in_blocks(Point::blocks(x, y), legs, inner.end - inner.start));
            }
            runs.extend((inner.end..near.end).filter_map(projected));
            emit(&runs, backwards, &mut |run| match border_place(run.start, width, height) {
                Some(place) if std::mem::replace(&mut border_taken[place], true) => {}
                _ => sink(run),
            });
            backwards ^= !runs.is_empty();
        }
    }

    fn period(&self) -> Step {
        (self.legs[0].0 + self.legs[1].0, self.legs[0].1 + self.legs[1].1)
    }

    fn stop(&self, row: i64, index: i64) -> Step {
        let (period, periods, odd) = (self.period(), index.div_euclid(2), index.rem_euclid(2));
        (
            self.origin.0 + row * self.offset.0 + periods * period.0 + odd * self.legs[0].0,
            self.origin.1 + row * self.offset.1 + periods * period.1 + odd * self.legs[0].1,
        )
    }

    /// The rows that can come near the grid, with one to spare on each side.
    fn rows(&self, width: i64, height: i64) -> std::ops::RangeInclusive<i64> {
        let period = self.period();
        let across = |(x, y): Step| {
            i128::from(x) * i128::from(period.1) - i128::from(y) * i128::from(period.0)
        };
        let row =
            |corner: Step| ((across(corner) - across(self.origin)) / across(self.offset)) as i64;
        let north_west = row((-self.reach, height + self.reach));
        let south_east = row((width + self.reach, -self.reach));
        north_west.min(south_east) - 2..=north_west.max(south_east) + 2
    }

    /// The indices of the row's stops that are at least `inset` inside every side.
    fn within(&self, row: i64, inset: i64, width: i64, height: i64) -> std::ops::Range<i64> {
        let (even, odd, period) = (self.stop(row, 0), self.stop(row, 1), self.period());
        let first = |even: i64, odd: i64, period: i64, least: i64| {
            let periods = |from: i64| (least - from + period - 1).div_euclid(period);
            (2 * periods(even)).min(2 * periods(odd) + 1)
        };
        let from_x = |least: i64| first(even.0, odd.0, period.0, least);
        let from_y = |least: i64| first(even.1, odd.1, period.1, least);
        from_x(inset).max(from_y(inset))..from_x(width - inset + 1).min(from_y(height - inset + 1))
    }
}

/// A distinct number for each intersection on the border.
fn border_place(point: Point, width: i64, height: i64) -> Option<usize> {
    let (x, y) = point.in_blocks();
    if y == 0 || y == height {
        Some((2 * x + i64::from(y > 0)) as usize)
    } else if x == 0 || x == width {
        Some((2 * (width + 1 + y) + i64::from(x > 0)) as usize)
    } else {
        None
    }
}
