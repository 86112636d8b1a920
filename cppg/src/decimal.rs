//! Exact decimal numbers.

use std::fmt;
use std::str::FromStr;

use crate::Error;

const PLACES: u32 = 12;
const ONE: i128 = 10_i128.pow(PLACES);
/// Millionths in a unit. Inputs have six places, so a product of two of them has twelve.
pub(crate) const MICRO: i64 = 1_000_000;

/// An exact decimal number with up to twelve places.
///
/// Coverage is tight by design, so radii, weights, coordinates and costs are never floats.
///
/// # Example
/// ```
/// let radius: cppg::Decimal = "2.50".parse()?;
/// assert_eq!(radius.to_string(), "2.5");
/// # Ok::<(), cppg::Error>(())
/// ```
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Decimal(i128);

impl Decimal {
    /// The number 0.
    pub const ZERO: Self = Self(0);

    /// The number `trillionths` / 10¹².
    pub const fn from_trillionths(trillionths: i128) -> Self {
        Self(trillionths)
    }

    /// The number times 10¹², for exact arithmetic.
    pub const fn trillionths(self) -> i128 {
        self.0
    }

    /// The number as an integer, if it is one.
    pub fn to_integer(self) -> Option<i128> {
        (self.0 % ONE == 0).then_some(self.0 / ONE)
    }

    /// The number as a float, for ratios and plots.
    pub fn to_f64(self) -> f64 {
        (self.0 / ONE) as f64 + (self.0 % ONE) as f64 / ONE as f64
    }

    pub(crate) fn from_micros(micros: impl Into<i128>) -> Self {
        Self(micros.into() * i128::from(MICRO))
    }

    /// The number in millionths, rounded down.
    pub(crate) fn floor_micros(self) -> i128 {
        self.0.div_euclid(MICRO.into())
    }

    /// The number in millionths, if it has six places at most and lies in `least..=most`.
    pub(crate) fn micros_within(self, what: &str, least: i64, most: i64) -> Result<i64, Error> {
        if self < least.into() || self > most.into() {
            return Err(Error::invalid(what, self, format!("from {least} to {most}")));
        }
        if self.0 % i128::from(MICRO) != 0 {
            return Err(Error::invalid(what, self, "a decimal with six places at most"));
        }
        Ok(self.floor_micros() as i64)
    }
}

impl From<i64> for Decimal {
    fn from(whole: i64) -> Self {
        Self(i128::from(whole) * ONE)
    }
}

impl FromStr for Decimal {
    type Err = Error;

    /// Reads `2`, `-0.25`, `.5` or `1e-3`. Nothing is rounded.
    fn from_str(text: &str) -> Result<Self, Error> {
        let refuse = |expected: &str| Error::invalid("the number", format!("{text:?}"), expected);
        let malformed = || refuse("a finite decimal such as 2 or 1.5");
        let trimmed = text.trim();
        let unsigned = trimmed.strip_prefix(['-', '+']).unwrap_or(trimmed);
        let (mantissa, exponent) = unsigned.split_once(['e', 'E']).unwrap_or((unsigned, "0"));
        let exponent: i32 = exponent.parse().map_err(|_| malformed())?;
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let digits = format!("{whole}{fraction}");
        if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
            return Err(malformed());
        }
        let significant = digits.trim_end_matches('0');
        if significant.is_empty() {
            return Ok(Self::ZERO);
        }
        let shift =
            i64::from(PLACES) + i64::from(exponent) + whole.len() as i64 - significant.len() as i64;
        if shift < 0 {
            return Err(refuse("written with fewer decimal places"));
        }
        let magnitude = u32::try_from(shift)
            .ok()
            .and_then(|shift| 10_i128.checked_pow(shift))
            .and_then(|power| significant.parse::<i128>().ok()?.checked_mul(power))
            .ok_or_else(|| refuse("below 1e26 in size"))?;
        Ok(Self(if trimmed.starts_with('-') { -magnitude } else { magnitude }))
    }
}

impl fmt::Display for Decimal {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (magnitude, one) = (self.0.unsigned_abs(), ONE as u128);
        let mut text = (magnitude / one).to_string();
        if magnitude % one != 0 {
            text += format!(".{:012}", magnitude % one).trim_end_matches('0');
        }
        formatter.pad_integral(self.0 >= 0, "", &text)
    }
}

impl fmt::Debug for Decimal {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}
