//! What the checks are run on. Tests swap a part for a broken one, to see them fail.

use anyhow::Result;
use cppg::tradeoff::Curve;
use cppg::{Instance, Pattern, Point, Variant};
use rayon::prelude::*;

use super::evidence::Fraction;
use crate::control;
use crate::solver::{self, Options};

/// (L, T).
pub type Pair = (f64, f64);

#[derive(Clone)]
pub struct Subject {
    /// f and its kin.
    pub gain: fn(&Curve, f64) -> f64,
    pub polyline: fn(&Curve) -> Vec<Pair>,
    pub reduce: fn(&Instance) -> Instance,
    pub stops: fn(&Instance, &Pattern) -> Result<Vec<Point>>,
    pub totals: fn(&Instance, &Pattern) -> Result<Pair>,
    /// Turns a constant of the paper into the one to check.
    pub constant: fn(Fraction) -> Fraction,
    /// Small instances with their complete, proved frontiers.
    pub frontiers: Vec<(Instance, Vec<Pair>)>,
}

impl Subject {
    pub fn real() -> Result<Self> {
        let mut instances = Vec::new();
        for (width, height) in grids(6) {
            for (variant, k) in lattice_families(3).filter(|&(_, k)| k > 1 || height < 6) {
                instances.push(instance(width, height, k.into(), variant)?);
            }
        }
        let frontier = |instance: &Instance| {
            let frontier =
                solver::frontier(&(*instance).into(), &Options::until(control::deadline(None)))?;
            control::fail_if_interrupted()?;
            Ok((
                *instance,
                frontier.points.iter().map(|point| pair(point.solution.totals)).collect(),
            ))
        };
        Ok(Self {
            gain: Curve::gain,
            polyline: Curve::polyline,
            reduce: Instance::reduced,
            stops: |instance, pattern| Ok(pattern.build(instance)?.stops().to_vec()),
            totals: |instance, pattern| Ok(pair(pattern.totals(instance)?)),
            constant: |constant| constant,
            frontiers: instances.par_iter().map(frontier).collect::<Result<_>>()?,
        })
    }

    pub fn number(&self, numerator: i128, denominator: i128) -> f64 {
        let constant = (self.constant)(Fraction::new(numerator, denominator));
        *constant.numer() as f64 / *constant.denom() as f64
    }

    /// L and T of the named pattern, from its formula.
    pub fn counted(&self, instance: &Instance, name: &str) -> Result<Pair> {
        (self.totals)(instance, &name.parse()?)
    }

    /// L and T of the named pattern, measured stop by stop.
    pub fn measured(&self, instance: &Instance, name: &str) -> Result<Pair> {
        let stops: Vec<Pair> = (self.stops)(instance, &name.parse()?)?
            .iter()
            .map(|p| (p.x().to_f64(), p.y().to_f64()))
            .collect();
        let hops =
            stops.windows(2).map(|hop| (hop[0].0 - hop[1].0).abs() + (hop[0].1 - hop[1].1).abs());
        Ok((hops.sum(), stops.len() as f64))
    }

    /// Why the named pattern is no covering path, if it is none.
    pub fn fault(&self, instance: &Instance, name: &str) -> Result<Option<String>> {
        let judged = (self.stops)(instance, &name.parse()?)
            .and_then(|stops| Ok(cppg::verify(instance, stops)?));
        Ok(judged.err().map(|error| error.to_string()))
    }

    /// The cost of the paper's path over the paper's bound.
    pub fn ratio(&self, instance: &Instance) -> Result<f64> {
        let (length, stops) = (self.totals)(instance, &Pattern::paper(instance))?;
        Ok((instance.alpha().to_f64() * length + instance.beta().to_f64() * stops)
            / cppg::tradeoff::paper_lower_bound(instance))
    }

    /// The left side of the trade-off constraint.
    pub fn gained(&self, curve: &Curve, (length, stops): Pair) -> f64 {
        (stops - 1.0) * (self.gain)(curve, length / (stops - 1.0))
    }
}

pub fn pair(totals: cppg::Totals) -> Pair {
    (totals.length().to_f64(), totals.stop_count() as f64)
}

pub fn instance(width: u32, height: u32, k: f64, variant: Variant) -> Result<Instance> {
    Ok(Instance::new(width, height, k.to_string().parse()?, variant)?)
}

pub fn weighted(instance: Instance, (alpha, beta): (i64, i64)) -> Result<Instance> {
    Ok(instance.with_weights(alpha.into(), beta.into())?)
}

/// Every (n, m) with n ≤ m ≤ `most`, from small to large.
pub fn grids(most: u32) -> impl Iterator<Item = (u32, u32)> {
    (1..=most).flat_map(|m| (1..=m).map(move |n| (n, m)))
}

pub fn lattice_families(most: u32) -> impl Iterator<Item = (Variant, u32)> {
    (1..=most).flat_map(|k| [(Variant::Continuous, k), (Variant::Discrete, k)])
}

/// The grid and the radius, as the ledger names a case.
pub fn named(instance: &Instance) -> String {
    format!("{}×{}, k = {}", instance.width(), instance.height(), instance.radius())
}

pub fn area(instance: &Instance) -> f64 {
    f64::from(instance.width()) * f64::from(instance.height())
}

/// The radii of the relaxed checks.
pub const REAL_RADII: [f64; 5] = [1.0, 0.7, 1.5, 2.0, 3.25];
/// Pairs α, β from pure length to pure stops.
pub const WEIGHTS: [(i64, i64); 11] =
    [(1, 0), (8, 1), (4, 1), (2, 1), (1, 1), (1, 2), (1, 4), (1, 8), (1, 16), (1, 64), (0, 1)];
/// The sides at which an O(·) term's constant is measured.
pub const SIZES: [u32; 3] = [300, 3_000, 30_000];
