//! Linear inequalities in L and T that every covering path keeps, and the least cost under several.

use num_integer::Integer;

/// `length`·L + `stops`·T ≥ `least`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Inequality {
    length: i128,
    stops: i128,
    least: i128,
}

impl Inequality {
    /// The right side is a fraction. It is rounded up, since the left side is whole.
    pub fn new((length, stops): (i64, i64), (numerator, denominator): (i128, i128)) -> Self {
        let least = Integer::div_ceil(&numerator, &denominator);
        Self { length: length.into(), stops: stops.into(), least }
    }

    /// The bound on αL + βT from the multiples of `self` and `other` that add up to it. `None` if
    /// one would be negative, or the numbers are too large.
    fn with(self, other: Self, (alpha, beta): (i128, i128)) -> Option<i128> {
        let determinant = self.length * other.stops - self.stops * other.length;
        let own = alpha * other.stops - beta * other.length;
        let others = beta * self.length - alpha * self.stops;
        (determinant > 0 && own >= 0 && others >= 0).then_some(())?;
        let sum = own.checked_mul(self.least)?.checked_add(others.checked_mul(other.least)?)?;
        Some(Integer::div_ceil(&sum, &determinant))
    }
}

/// The least αL + βT under `known`, rounded up. In the plane, two inequalities decide it.
pub(super) fn least_cost(mut known: Vec<Inequality>, weights: (i128, i128)) -> i128 {
    known.extend([Inequality::new((1, 0), (0, 1)), Inequality::new((0, 1), (1, 1))]);
    let pairs = known.iter().flat_map(|one| known.iter().map(move |other| (one, other)));
    pairs.filter_map(|(one, other)| one.with(*other, weights)).max().unwrap_or(0)
}
