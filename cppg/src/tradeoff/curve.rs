//! f and its four piecewise-linear kin, with their constraints and polylines.

use crate::Instance;
use crate::decimal::MICRO;
use crate::instance::{Coverage, GridDemand};

/// Twice the most that a stop adds to the coverage of a stop `spacing` blocks away: 2 f(d) for
/// the continuous variant, 2 f_LB-D(d) for the discrete one. Doubling makes it whole.
pub(crate) fn doubled_gain(demand: GridDemand, k: i64, spacing: i64) -> i128 {
    let (k, d) = (i128::from(k), i128::from(spacing.min(2 * k + demand.extra())));
    if demand == GridDemand::Intersections { d * (4 * k + 2 - d) + d % 2 } else { d * (4 * k - d) }
}

/// A curve (T − 1) · gain(L / (T − 1)) = demand in the plane of length L and stop count T.
///
/// | variant | [`Curve::lower`] | [`Curve::upper`] |
/// |---|---|---|
/// | relaxed | f, Theorem 1 | f, Theorem 2 |
/// | continuous | f_LB-C, Theorem 4 | f_UB-C, Theorem 5 |
/// | discrete | f_LB-D, Theorem 7 | f_UB-D, Theorem 8 |
///
/// A street instance has the curves of its [reduction](Instance::reduced). The values are floats,
/// for plots and analysis; [`lower_bound`](super::lower_bound) and [`decide`](crate::decide) do
/// not rest on them.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Curve {
    coverage: Coverage,
    area: i64,
    upper: bool,
}

impl Curve {
    /// The boundary of the trade-off constraint: no covering path lies below it.
    pub fn lower(instance: &Instance) -> Self {
        let area = instance.sides().0 * instance.sides().1;
        Self { coverage: instance.coverage(), area, upper: false }
    }

    /// The curve that the paper's paths approach on large grids.
    pub fn upper(instance: &Instance) -> Self {
        Self { upper: true, ..Self::lower(instance) }
    }

    /// The spacing from which two stops no longer overlap: 2k, or 2k + 1 if discrete.
    pub fn widest_spacing(&self) -> f64 {
        match self.coverage {
            Coverage::Continuous(k) => (2 * k) as f64,
            Coverage::Discrete(k) => (2 * k + 1) as f64,
            Coverage::Relaxed(radius) => 2.0 * radius as f64 / MICRO as f64,
        }
    }

    /// The spacings at which the gain turns, ascending. The relaxed curve is smooth and has none.
    pub fn turning_points(&self) -> Vec<f64> {
        let last = if self.is_smooth() { 0 } else { self.widest_spacing() as i64 };
        (1..=last).filter(|&d| self.turns_at(d)).map(|d| d as f64).collect()
    }

    /// What a stop at `spacing` (d) from the one before it adds to the coverage. Below the first
    /// turning point the gain falls linearly to 0.
    pub fn gain(&self, spacing: f64) -> f64 {
        let widest = self.widest_spacing();
        let d = spacing.clamp(0.0, widest);
        let (demand, k) = match self.coverage {
            Coverage::Continuous(k) => (GridDemand::Area, k),
            Coverage::Discrete(k) => (GridDemand::Intersections, k),
            Coverage::Relaxed(_) => return d * (widest - d / 2.0),
        };
        let value = |d: i64| doubled_gain(demand, k, d) as f64 / 2.0;
        let (floor, ceiling) = (d.floor() as i64, d.ceil() as i64);
        let left = floor - i64::from(!self.turns_at(floor));
        let right = ceiling + i64::from(!self.turns_at(ceiling));
        if left == right {
            return value(left);
        }
        value(left) + (value(right) - value(left)) * (d - left as f64) / (right - left) as f64
    }

    /// The right side: N less one stop's coverage and at least 0, or N itself in Theorem 8.
    pub fn demand(&self) -> f64 {
        match self.coverage {
            Coverage::Discrete(_) if self.upper => self.area as f64,
            // In integers, since N and 2k² may agree in more digits than a float has.
            Coverage::Relaxed(radius) => {
                let unit = i128::from(MICRO).pow(2);
                (i128::from(self.area) * unit - 2 * i128::from(radius).pow(2)).max(0) as f64
                    / unit as f64
            }
            _ => (self.area as f64 - self.gain(self.widest_spacing())).max(0.0),
        }
    }

    /// Whether (L, T) is on or above the curve. On the lower curve this is the trade-off
    /// constraint, and it also holds for every pair that allows more length or more stops.
    pub fn admits(&self, length: f64, stop_count: f64) -> bool {
        let hops = stop_count - 1.0;
        let gained = if hops > 0.0 { hops * self.gain(length / hops) } else { 0.0 };
        // Rounding must not reject a point of the curve itself.
        hops >= 0.0 && length >= 0.0 && gained >= self.demand() * (1.0 - 1e-12)
    }

    /// The point (L, T) of the curve whose stops are `spacing` apart on average.
    pub fn point(&self, spacing: f64) -> (f64, f64) {
        let hops = self.demand() / self.gain(spacing);
        (spacing * hops, hops + 1.0)
    }

    /// The points (L, T) at the turning points. After the last the curve runs level.
    pub fn polyline(&self) -> Vec<(f64, f64)> {
        self.turning_points().into_iter().map(|spacing| self.point(spacing)).collect()
    }

    pub(super) fn is_smooth(&self) -> bool {
        matches!(self.coverage, Coverage::Relaxed(_))
    }

    fn turns_at(&self, d: i64) -> bool {
        let has_odd_path =
            matches!(self.coverage, Coverage::Discrete(k) if d == 1 || d == 2 * k + 1);
        !self.upper || d % 2 == 0 || has_odd_path
    }
}
