//! The weighted lower bound. HiGHS finds the weights; only what the library has checked is reported.

mod classes;
mod model;
mod programme;

use anyhow::{Context, Result};
use cppg::tradeoff::{self, Curve};
use cppg::{Decimal, Instance, Variant};
use serde::Serialize;

use crate::control::Deadline;
use crate::failure::refuse;
use crate::formats::output::Exact;
use crate::formats::solution::Header;

/// Beyond this radius even uniform weights are slow to check.
const LARGEST_RADIUS: i64 = 40;
/// Beyond this one the weights are uniform.
const LARGEST_GRADED_RADIUS: i64 = 16;

/// Weights that the library has checked, as `bound --certificate` writes them.
#[derive(Serialize)]
pub struct Certificate {
    #[serde(flatten)]
    header: Header,
    certificate: &'static str,
    lower_bound: Exact,
    denominator: u64,
    weights: Vec<Vec<u64>>,
}

impl Certificate {
    pub const KIND: &str = "weighted";

    fn checked(instance: &Instance, weights: Vec<Vec<u64>>, denominator: u64) -> Result<Self> {
        let bound = cppg::verify_certificate(instance, &weights, denominator)
            .context("our own certificate was rejected")?;
        Ok(Self {
            header: Header::of(instance),
            certificate: Self::KIND,
            lower_bound: Exact(bound),
            denominator,
            weights,
        })
    }

    pub fn bound(&self) -> Decimal {
        self.lower_bound.0
    }
}

/// The reduced radius, cut to what can matter on the grid.
fn radius(instance: &Instance) -> i64 {
    (instance.reduced().radius().to_f64() as i64).min((instance.width() + instance.height()).into())
}

pub fn ensure_supported(instance: &Instance) -> Result<()> {
    if instance.variant() == Variant::Relaxed {
        refuse!("the relaxed variant has no certificate: it has no finite set of points to weigh");
    }
    if radius(instance) > LARGEST_RADIUS {
        refuse!("the radius is past the limit of {LARGEST_RADIUS} for a certificate");
    }
    Ok(())
}

/// The best certificate found. `None` where there can be none, or after an early interrupt.
pub fn certificate(instance: &Instance) -> Result<Option<Certificate>> {
    if ensure_supported(instance).is_err() {
        return Ok(None);
    }
    // At a large radius the check takes seconds, and has no partial result.
    let owned = *instance;
    let Some(uniform) = Deadline::default().wait_for(move || uniform(&owned)).transpose()? else {
        return Ok(None);
    };
    let graded = if radius(instance) <= LARGEST_GRADED_RADIUS {
        programme::solve(instance, radius(instance))?
    } else {
        None
    };
    let graded = graded
        .map(|(weights, denominator)| Certificate::checked(instance, weights, denominator))
        .transpose()?;
    Ok(Some(graded.filter(|graded| graded.bound() > uniform.bound()).unwrap_or(uniform)))
}

/// The best bound that is proved without a search for paths.
pub fn best(instance: &Instance, certificate: Option<&Certificate>) -> Decimal {
    certificate.map_or(Decimal::ZERO, Certificate::bound).max(tradeoff::lower_bound(instance))
}

/// The paper's argument as an exact certificate, so that ours is never below the paper's bound.
fn uniform(instance: &Instance) -> Result<Certificate> {
    let spacing = tradeoff::minimise_linear(instance).stop_spacing;
    let points = Curve::lower(instance).gain(spacing)
        * if instance.reduced().variant() == Variant::Discrete { 1.0 } else { 2.0 };
    let micros = (instance.alpha().trillionths() * spacing as i128 + instance.beta().trillionths())
        / 1_000_000;
    let weight = num_rational::Ratio::new(micros, points as i128 * 1_000_000);
    match (u64::try_from(*weight.numer()), u64::try_from(*weight.denom())) {
        // Otherwise the radius is far beyond the grid, and the bound is one stop.
        (Ok(weight), Ok(denominator)) if instance.reduced().radius() == radius(instance).into() => {
            Certificate::checked(instance, vec![vec![weight]], denominator)
        }
        _ => Certificate::checked(instance, vec![vec![0]], 1),
    }
}
