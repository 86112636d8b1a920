//! Stops, and the two measures of a path.

use std::fmt;

use crate::decimal::MICRO;
use crate::{Decimal, Error};

/// A place for a stop, exact to six decimal places.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Point {
    // In millionths of a block.
    pub(crate) x: i64,
    pub(crate) y: i64,
}

impl Point {
    /// The intersection in column `x` and row `y`.
    pub fn at(x: i32, y: i32) -> Self {
        Self::blocks(x.into(), y.into())
    }

    /// Any point of the plane.
    ///
    /// # Errors
    /// A coordinate has more than six places, or is above 10¹² in size.
    pub fn new(x: Decimal, y: Decimal) -> Result<Self, Error> {
        const FAR: i64 = 1_000_000_000_000;
        Ok(Self { x: x.micros_within("x", -FAR, FAR)?, y: y.micros_within("y", -FAR, FAR)? })
    }

    /// Blocks east of the origin.
    pub fn x(self) -> Decimal {
        Decimal::from_micros(self.x)
    }

    /// Blocks north of the origin.
    pub fn y(self) -> Decimal {
        Decimal::from_micros(self.y)
    }

    pub(crate) fn blocks(x: i64, y: i64) -> Self {
        Self { x: x * MICRO, y: y * MICRO }
    }

    /// The column and row of an intersection.
    pub(crate) fn in_blocks(self) -> (i64, i64) {
        (self.x / MICRO, self.y / MICRO)
    }

    /// The l1 distance in millionths.
    pub(crate) fn distance(self, other: Self) -> i64 {
        (self.x - other.x).abs() + (self.y - other.y).abs()
    }
}

impl fmt::Display for Point {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "({}, {})", self.x(), self.y())
    }
}

impl fmt::Debug for Point {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}

/// The length and the number of stops of a path. [`Instance::cost`](crate::Instance::cost)
/// prices them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Totals {
    length: Decimal,
    stop_count: u64,
}

impl Totals {
    pub(crate) fn new(length_micros: i128, stop_count: u64) -> Self {
        Self { length: Decimal::from_micros(length_micros), stop_count }
    }

    pub(crate) fn of(stops: &[Point]) -> Self {
        let hops = stops.windows(2).map(|hop| i128::from(hop[0].distance(hop[1])));
        Self::new(hops.sum(), stops.len() as u64)
    }

    /// L: the sum of the l1 distances between consecutive stops.
    pub fn length(self) -> Decimal {
        self.length
    }

    /// T: the number of stops, all distinct.
    pub fn stop_count(self) -> u64 {
        self.stop_count
    }
}
