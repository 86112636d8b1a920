//! Axes, with ticks that read well in print.

use std::ops::Range;

use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, Ranged, ValueFormatter};

#[derive(Clone, Copy, PartialEq)]
enum Scale {
    Linear,
    Log,
    /// Logarithmic in the excess over 1, and linear close to 1, so that 1.02 and 20 both show.
    Ratio,
}

#[derive(Clone, PartialEq)]
pub struct Axis {
    scale: Scale,
    pub low: f64,
    pub high: f64,
    pub ticks: Vec<(f64, String)>,
}

impl Scale {
    fn position(self, value: f64) -> f64 {
        match self {
            Self::Linear => value,
            Self::Log => value.ln(),
            Self::Ratio => ((value - 1.0) / 0.05).asinh(),
        }
    }

    fn value(self, position: f64) -> f64 {
        match self {
            Self::Linear => position,
            Self::Log => position.exp(),
            Self::Ratio => 1.0 + 0.05 * position.sinh(),
        }
    }
}

/// A number with its float noise rounded away.
fn short(value: f64) -> String {
    format!("{value:.9e}").parse::<f64>().unwrap_or(value).to_string()
}

impl Axis {
    /// From `low` to `high`, with a margin that keeps markers whole.
    fn padded(scale: Scale, low: f64, high: f64) -> Self {
        let (from, to) = (scale.position(low), scale.position(high));
        let margin = if to > from { 0.05 * (to - from) } else { 0.5 };
        Self {
            scale,
            low: scale.value(from - margin),
            high: scale.value(to + margin),
            ticks: Vec::new(),
        }
    }

    /// Exactly from `low` to `high`, with no ticks.
    pub fn bare(low: f64, high: f64) -> Self {
        Self { scale: Scale::Linear, low, high, ticks: Vec::new() }
    }

    /// About five round ticks, `least_step` apart or more.
    pub fn linear(low: f64, high: f64, least_step: f64) -> Self {
        let axis = Self::padded(Scale::Linear, low, high);
        let rough = ((axis.high - axis.low) / 6.0).max(least_step);
        let power = 10_f64.powf(rough.log10().floor());
        let step = [1.0, 2.0, 5.0]
            .map(|factor| factor * power)
            .into_iter()
            .find(|&step| step >= rough)
            .unwrap_or(10.0 * power);
        let values = ((axis.low / step).ceil() as i64..=(axis.high / step).floor() as i64)
            .map(|index| index as f64 * step);
        axis.with_ticks(values.map(|value| (value, short(value))))
    }

    pub fn log(low: f64, high: f64) -> Self {
        let axis = Self::padded(Scale::Log, low, high);
        let superscript = |digit: char| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(digit as usize - '0' as usize);
        let decade = |power: i32| match power {
            ..=2 => short(10_f64.powi(power)),
            _ => format!(
                "10{}",
                power.to_string().chars().filter_map(superscript).collect::<String>()
            ),
        };
        let mut ticks: Vec<(f64, String)> =
            (-4..10).map(|power| (10_f64.powi(power), decade(power))).collect();
        if high / low < 30.0 {
            ticks.extend(
                (-4..7)
                    .flat_map(|power| [2.0, 5.0].map(|factor| factor * 10_f64.powi(power)))
                    .map(|v| (v, short(v))),
            );
        }
        let start = Some((low, short(low))).filter(|_| low >= 1.0 && low.fract() == 0.0);
        axis.with_ticks(ticks.into_iter().chain(start)).thinned(0.13)
    }

    /// For ratios from 1 to `high`.
    pub fn ratio(high: f64) -> Self {
        let values = [1.0, 1.1, 2.0, 1.5, 10.0, 100.0, 1e3, 1e4, 4.0, 30.0, 1.25, 1.05, 3.0, 1.02];
        Self::padded(Scale::Ratio, 1.0, high.max(1.05))
            .with_ticks(values.map(|value| (value, short(value))))
            .thinned(0.11)
    }

    pub fn with_ticks(self, ticks: impl IntoIterator<Item = (f64, String)>) -> Self {
        Self {
            ticks: ticks
                .into_iter()
                .filter(|tick| (self.low..=self.high).contains(&tick.0))
                .collect(),
            ..self
        }
    }

    /// Drops each tick that is within this share of the axis of an earlier one.
    pub fn thinned(mut self, share: f64) -> Self {
        for tick in std::mem::take(&mut self.ticks) {
            if self
                .ticks
                .iter()
                .all(|kept| (self.share(kept.0) - self.share(tick.0)).abs() >= share)
            {
                self.ticks.push(tick);
            }
        }
        self
    }

    /// How far along the axis `value` lies, from 0 to 1.
    pub fn share(&self, value: f64) -> f64 {
        let [at, low, high] = [value, self.low, self.high].map(|value| self.scale.position(value));
        (at - low) / (high - low)
    }

    /// The value this share of the axis above `value`.
    pub fn above(&self, value: f64, share: f64) -> f64 {
        let [at, low, high] = [value, self.low, self.high].map(|value| self.scale.position(value));
        self.scale.value(at + share * (high - low))
    }
}

impl Ranged for Axis {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    fn map(&self, value: &f64, limit: (i32, i32)) -> i32 {
        limit.0 + (self.share(*value) * f64::from(limit.1 - limit.0)).round() as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        self.ticks
            .iter()
            .filter(|_| !hint.weight().allow_light_points())
            .map(|tick| tick.0)
            .collect()
    }

    fn range(&self) -> Range<f64> {
        self.low..self.high
    }
}

impl ValueFormatter<f64> for Axis {
    fn format_ext(&self, value: &f64) -> String {
        self.ticks
            .iter()
            .find(|tick| tick.0 == *value)
            .map(|tick| tick.1.clone())
            .unwrap_or_default()
    }
}
