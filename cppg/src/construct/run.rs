//! Evenly spaced stops in constant space, so that a path can be measured without being listed.

use crate::decimal::MICRO;
use crate::{Error, Point, Totals, limits};

/// A move (dx, dy).
pub(crate) type Step = (i64, i64);

/// Takes the runs of a path in driving order.
pub(crate) type Sink<'a> = &'a mut dyn FnMut(Run);

/// `count` stops from `start`, reached by the two `steps` in turn. Units are millionths.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Run {
    pub start: Point,
    pub steps: [Step; 2],
    pub count: i64,
}

impl Run {
    pub fn single(start: Point) -> Self {
        Self { start, steps: [(0, 0); 2], count: 1 }
    }

    /// A run whose steps are given in blocks.
    pub fn in_blocks(start: Point, steps: [Step; 2], count: i64) -> Self {
        Self { start, steps: steps.map(|(dx, dy)| (dx * MICRO, dy * MICRO)), count }
    }

    pub fn stop(&self, index: i64) -> Point {
        let ([first, second], firsts, seconds) = (self.steps, (index + 1) / 2, index / 2);
        Point {
            x: self.start.x + firsts * first.0 + seconds * second.0,
            y: self.start.y + firsts * first.1 + seconds * second.1,
        }
    }

    pub fn stops(self) -> impl Iterator<Item = Point> {
        (0..self.count).map(move |index| self.stop(index))
    }

    pub fn reversed(self) -> Self {
        let [first, second] = self.steps.map(|(dx, dy)| (-dx, -dy));
        let steps = if self.count % 2 == 0 { [first, second] } else { [second, first] };
        Self { start: self.stop(self.count - 1), steps, ..self }
    }

    /// Mirrored in the line x = y.
    pub fn transposed(self) -> Self {
        let start = Point { x: self.start.y, y: self.start.x };
        Self { start, steps: self.steps.map(|(dx, dy)| (dy, dx)), ..self }
    }

    /// Mirrored north to south in a grid of `height` blocks.
    pub fn flipped(self, height: i64) -> Self {
        let start = Point { y: height * MICRO - self.start.y, ..self.start };
        Self { start, steps: self.steps.map(|(dx, dy)| (dx, -dy)), ..self }
    }
}

/// Sends `runs` on, or the same stops backwards.
pub(crate) fn emit(runs: &[Run], backwards: bool, sink: Sink<'_>) {
    let filled = runs.iter().copied().filter(|run| run.count > 0);
    if backwards { filled.rev().map(Run::reversed).for_each(sink) } else { filled.for_each(sink) }
}

/// L and T of the path that `lay` sends to its sink.
pub(crate) fn measure(lay: impl FnOnce(Sink<'_>)) -> Result<Totals, Error> {
    let (mut length, mut count, mut last) = (0_i128, 0_u128, None::<Point>);
    lay(&mut |run| {
        let end = run.stop(run.count - 1);
        // A run never turns back, so its length is the distance between its ends.
        length += i128::from(last.map_or(0, |last| last.distance(run.start)));
        length += i128::from(run.start.distance(end));
        count += run.count as u128;
        last = Some(end);
    });
    Error::unless_within("stops", count, limits::COUNTED_STOPS)?;
    Ok(Totals::new(length, count as u64))
}
