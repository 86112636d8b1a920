//! The unit of cost in which weights are searched, and the way back to whole numbers.

use cppg::Instance;

use super::classes::Classes;

/// α and β, scaled so that a typical weight is near 1.
#[derive(Clone, Copy)]
pub struct Scale {
    unit: f64,
    block: f64,
    stop: f64,
}

impl Scale {
    pub fn new(instance: &Instance, k: usize, parts: usize) -> Self {
        let (alpha, beta) = (instance.alpha().to_f64(), instance.beta().to_f64());
        let unit = (alpha * k.max(1) as f64 + beta) / (parts * (k * k + 1)) as f64;
        Self { unit, block: alpha / unit, stop: beta / unit }
    }

    /// The cost of a hop with its stop.
    pub fn price(self, distance: usize) -> f64 {
        self.block * distance as f64 + self.stop
    }

    /// The table and the denominator for `verify_certificate`, from weights by class that keep
    /// every condition.
    pub fn whole(self, classes: &Classes, weights: &[f64]) -> (Vec<Vec<u64>>, u64) {
        /// Far above the rounding in the sums that found the conditions kept.
        const MARGIN: f64 = 1e-9;
        let denominator = 10_f64.powi((12 - self.unit.log10().ceil() as i32).min(15));
        let factor = self.unit * denominator * (1.0 - MARGIN);
        let whole =
            |class: &Option<usize>| class.map_or(0, |class| (weights[class] * factor) as u64);
        let table = classes.table.iter().map(|row| row.iter().map(whole).collect());
        (table.collect(), denominator as u64)
    }
}
