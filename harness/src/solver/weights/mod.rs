//! The weighted bound on a rectangle of any size. HiGHS finds the weights, and the library checks them.

mod classes;
mod model;
mod programme;

use cppg::tradeoff::{self, Curve};
use cppg::{Decimal, Instance, Variant};

use super::error::unsupported;
use super::{Deadline, Error, Result};

/// Beyond this radius even uniform weights are slow to check.
const LARGEST_RADIUS: i64 = 40;
/// Beyond this one the weights are uniform.
const LARGEST_GRADED_RADIUS: i64 = 16;

/// Weights that [`cppg::verify_certificate`] has checked.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Weights {
    /// The bound that they prove.
    pub lower_bound: Decimal,
    /// What each is divided by.
    pub denominator: u64,
    /// By depth below the nearer horizontal side, and then below the nearer vertical one.
    pub table: Vec<Vec<u64>>,
}

impl Weights {
    fn checked(instance: &Instance, table: Vec<Vec<u64>>, denominator: u64) -> Result<Self> {
        let lower_bound =
            cppg::verify_certificate(instance, &table, denominator).map_err(|error| {
                Error::Internal(format!("our own certificate was rejected: {error}"))
            })?;
        Ok(Self { lower_bound, denominator, table })
    }
}

/// The reduced radius, cut to what can matter on the grid.
fn radius(instance: &Instance) -> i64 {
    (instance.reduced().radius().to_f64() as i64).min((instance.width() + instance.height()).into())
}

pub fn ensure_supported(instance: &Instance) -> Result<()> {
    if instance.variant() == Variant::Relaxed {
        unsupported!(
            "the relaxed variant has no certificate: it has no finite set of points to weigh"
        );
    }
    if radius(instance) > LARGEST_RADIUS {
        unsupported!("the radius is past the limit of {LARGEST_RADIUS} for a certificate");
    }
    Ok(())
}

/// The best certificate found. `None` where there can be none, or after an early deadline.
pub fn find(instance: &Instance, deadline: &Deadline) -> Result<Option<Weights>> {
    if ensure_supported(instance).is_err() {
        return Ok(None);
    }
    // At a large radius the check takes seconds, and has no partial result.
    let owned = *instance;
    let Some(uniform) = deadline.wait_for(move || uniform(&owned)).transpose()? else {
        return Ok(None);
    };
    let graded = if radius(instance) <= LARGEST_GRADED_RADIUS {
        programme::solve(instance, radius(instance), deadline)?
    } else {
        None
    };
    let graded = graded
        .map(|(weights, denominator)| Weights::checked(instance, weights, denominator))
        .transpose()?;
    Ok(Some(graded.filter(|graded| graded.lower_bound > uniform.lower_bound).unwrap_or(uniform)))
}

/// The bound of equal weights, where they are quick to check.
pub fn uniform_bound(instance: &Instance) -> Option<Decimal> {
    (ensure_supported(instance).is_ok() && radius(instance) <= LARGEST_GRADED_RADIUS)
        .then_some(())?;
    Some(uniform(instance).ok()?.lower_bound)
}

/// The paper's argument as an exact certificate, so that ours is never below the paper's bound.
fn uniform(instance: &Instance) -> Result<Weights> {
    let spacing = tradeoff::minimise_linear(instance).stop_spacing;
    let points = Curve::lower(instance).gain(spacing)
        * if instance.reduced().variant() == Variant::Discrete { 1.0 } else { 2.0 };
    let micros = (instance.alpha().trillionths() * spacing as i128 + instance.beta().trillionths())
        / 1_000_000;
    let weight = num_rational::Ratio::new(micros, points as i128 * 1_000_000);
    match (u64::try_from(*weight.numer()), u64::try_from(*weight.denom())) {
        // Otherwise the radius is far beyond the grid, and the bound is one stop.
        (Ok(weight), Ok(denominator)) if instance.reduced().radius() == radius(instance).into() => {
            Weights::checked(instance, vec![vec![weight]], denominator)
        }
        _ => Weights::checked(instance, vec![vec![0]], 1),
    }
}
