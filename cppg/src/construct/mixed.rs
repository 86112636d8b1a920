//! Two path types side by side: Definition 4, and the mix in the proof of Theorem 8.

use super::run::{Run, Sink};
use super::up_and_down::UpAndDown;
use super::zigzag;
use crate::Point;
use crate::decimal::MICRO;

/// One path type, ready to be laid on any rectangle.
#[derive(Clone, Copy, Debug)]
pub(super) enum Part {
    Straight(UpAndDown),
    /// The zigzag for this radius.
    Zigzag(i64),
}

impl Part {
    /// Type `d` of Definition 5.
    pub fn discrete(k: i64, d: i64) -> Self {
        if d == 2 * k + 1 && k > 0 {
            Self::Zigzag(k)
        } else {
            Self::Straight(UpAndDown::discrete(k, d))
        }
    }

    pub fn lay(&self, width: i64, height: i64, sink: Sink<'_>) {
        match self {
            Self::Straight(path) => path.lay(Point::blocks(width, height), sink),
            Self::Zigzag(k) => zigzag::lay(*k, width, height, sink),
        }
    }
}

/// Lays `first` west of x = `seam` and `second` east of it. Both parts have stops on the seam;
/// where two coincide, the first is kept.
pub(super) fn lay(first: UpAndDown, second: Part, seam: i64, sides: (i64, i64), sink: Sink<'_>) {
    let (width, height) = sides;
    let first_far = Point::blocks(seam, height);
    if seam > 0 {
        first.lay(first_far, sink);
    }
    if seam == width {
        return;
    }
    second.lay(width - seam, height, &mut |run| {
        let on_seam = seam > 0 && run.start.x == 0;
        let run = Run { start: Point { x: run.start.x + seam * MICRO, ..run.start }, ..run };
        if on_seam {
            let fresh = run.stops().filter(|stop| !first.ends_with_stop_at(first_far, stop.y));
            fresh.map(Run::single).for_each(&mut *sink);
        } else {
            sink(run);
        }
    });
}
