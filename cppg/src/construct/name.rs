//! Reading and printing the names of patterns.

use std::fmt;
use std::str::FromStr;

use num_rational::Ratio;

use super::{Kind, Pattern};
use crate::decimal::MICRO;
use crate::instance::Coverage;
use crate::{Decimal, Error, Instance, limits};

const NAMES: &str = "up-and-down:D, mixed:D:G, discrete:D, zigzag, mixed-discrete:D:G, \
    single-stop, staircase, staircase:X:Y, zigzag:X:Y or rows:D:N:P, with or without :turned";

impl FromStr for Pattern {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let name = text.trim().to_lowercase().replace('_', "-");
        let upright = name.strip_suffix(":turned");
        let kind = match *upright.unwrap_or(&name).split(':').collect::<Vec<_>>() {
            ["up-and-down", d] => Kind::UpAndDown(spacing(d)?),
            ["mixed", d, g] => Kind::Mixed(whole_spacing(d)?, share(g)?),
            ["discrete", d] => Kind::Discrete(whole_spacing(d)?),
            ["zigzag"] => Kind::Zigzag,
            ["mixed-discrete", d, g] => Kind::MixedDiscrete(whole_spacing(d)?, share(g)?),
            ["single-stop"] => Kind::SingleStop,
            ["staircase"] => Kind::Staircase((0, 0)),
            ["staircase", x, y] => Kind::Staircase((whole("X", x)?, whole("Y", y)?)),
            ["zigzag", x, y] => Kind::ShiftedZigzag((whole("X", x)?, whole("Y", y)?)),
            ["rows", d, count, phase] => {
                let phase =
                    phase.parse::<Decimal>()?.micros_within("the phase", 0, limits::SIDE.into())?;
                Kind::Rows(
                    spacing(d)?,
                    whole("the number of rows", count)?,
                    Decimal::from_micros(phase),
                )
            }
            _ => return Err(Error::invalid("the pattern", format!("{text:?}"), NAMES)),
        };
        Ok(Self { kind, turned: upright.is_some() })
    }
}

impl fmt::Display for Pattern {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = match self.kind {
            Kind::UpAndDown(d) => format!("up-and-down:{d}"),
            Kind::Mixed(d, share) => format!("mixed:{d}:{share}"),
            Kind::Discrete(d) => format!("discrete:{d}"),
            Kind::Zigzag => "zigzag".into(),
            Kind::MixedDiscrete(d, share) => format!("mixed-discrete:{d}:{share}"),
            Kind::SingleStop => "single-stop".into(),
            Kind::Rows(d, count, phase) => format!("rows:{d}:{count}:{phase}"),
            Kind::Staircase((x, y)) => format!("staircase:{x}:{y}"),
            Kind::ShiftedZigzag((x, y)) => format!("zigzag:{x}:{y}"),
        };
        formatter.pad(&(name + if self.turned { ":turned" } else { "" }))
    }
}

/// The error for a pattern that the instance cannot take, with the ones that it can.
pub(super) fn unsuited(pattern: &Pattern, instance: &Instance) -> Error {
    let choices = match instance.coverage() {
        Coverage::Relaxed(radius) => {
            format!("up-and-down:D with D up to {}", Decimal::from_micros(2 * radius))
        }
        Coverage::Continuous(k) => format!(
            "staircase, up-and-down:D with even D up to {0}, or mixed:D:G with even D below {0}",
            2 * k
        ),
        Coverage::Discrete(0) => "discrete:1".into(),
        Coverage::Discrete(k) => format!(
            "zigzag, staircase, or discrete:D or mixed-discrete:D:G with D = 1 or even D up to {}",
            2 * k
        ),
    };
    if pattern.kind == Kind::SingleStop {
        return Error::Invalid("no single stop covers the grid".into());
    }
    let reduced = instance.reduced();
    Error::Invalid(format!(
        "the pattern {pattern} does not suit a {} instance of radius {}: use {choices}",
        reduced.variant(),
        reduced.radius()
    ))
}

fn spacing(text: &str) -> Result<Decimal, Error> {
    let spacing: Decimal = text.parse()?;
    match spacing.micros_within("the stop spacing", 0, 2 * i64::from(limits::RADIUS) + 1)? {
        0 => Err(Error::invalid("the stop spacing", spacing, "above 0")),
        _ => Ok(spacing),
    }
}

fn whole_spacing(text: &str) -> Result<i64, Error> {
    let whole = spacing(text)?.to_integer().map(|whole| whole as i64);
    whole.ok_or_else(|| Error::invalid("the stop spacing", text, "a whole number in this pattern"))
}

fn whole(what: &str, text: &str) -> Result<i64, Error> {
    // Enough for every phase of the zigzag at the largest radius.
    const MOST: i64 = 10_000_000_000_000;
    let value = text.trim().parse().ok().filter(|value| (0..=MOST).contains(value));
    value.ok_or_else(|| Error::invalid(what, text, format!("a whole number from 0 to {MOST}")))
}

fn share(text: &str) -> Result<Ratio<i64>, Error> {
    let Some((numerator, denominator)) = text.split_once('/') else {
        return Ok(Ratio::new(text.parse::<Decimal>()?.micros_within("the share", 0, 1)?, MICRO));
    };
    match (numerator.trim().parse::<i64>(), denominator.trim().parse::<i64>()) {
        (Ok(part), Ok(all)) if all > 0 && (0..=all).contains(&part) => Ok(Ratio::new(part, all)),
        _ => Err(Error::invalid("the share", text, "a fraction from 0 to 1")),
    }
}
