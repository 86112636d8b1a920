//! The weighted bound on a rectangle of any size. A linear programme maximises w(all) − M over
//! the weights, and the library checks them.

mod classes;
mod first_order;
mod model;
mod scale;
mod simplex;

use cppg::tradeoff::{self, Curve};
use cppg::{Decimal, Instance, Variant};

use self::classes::Classes;
use self::scale::Scale;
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

fn sides(instance: &Instance) -> [usize; 2] {
    [instance.width(), instance.height()].map(|side| side as usize)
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
    let mut best = uniform;
    if radius(instance) <= LARGEST_GRADED_RADIUS {
        for graded in graded(instance, deadline)? {
            if graded.lower_bound > best.lower_bound {
                best = graded;
            }
        }
    }
    Ok(Some(best))
}

/// The weights that the two methods find by the deadline. The simplex method solves its coarser
/// programme exactly, so where little is lost by sharing weights, its bound can be the higher.
fn graded(instance: &Instance, deadline: &Deadline) -> Result<Vec<Weights>> {
    let (k, sides) = (radius(instance) as usize, sides(instance));
    let grouped = Classes::new(instance, k);
    let separate = Classes::separate(instance).filter(|separate| separate.count > grouped.count);
    let scale = Scale::new(instance, k, grouped.parts);
    let checked = |classes: &Classes, weights: Vec<f64>| {
        let (table, denominator) = scale.whole(classes, &weights);
        Weights::checked(instance, table, denominator)
    };
    let (coarse, fine) = rayon::join(
        || simplex::solve(&grouped, k, sides, scale, deadline),
        || {
            let classes = separate.as_ref()?;
            Some(checked(classes, first_order::solve(classes, k, sides, scale, deadline)?))
        },
    );
    coarse?.map(|weights| checked(&grouped, weights)).into_iter().chain(fine).collect()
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_first_order_method_comes_close_to_the_simplex_method() {
        for (width, height, radius, alpha, beta) in [
            (14, 14, "1", 1, 1),
            (17, 12, "2.5", 1, 0),
            (20, 9, "3", 1, 10),
            (21, 21, "3.5", 0, 1),
            (30, 2, "2", 1, 3),
            (6, 5, "0.5", 1, 1),
        ] {
            let instance =
                Instance::new(width, height, radius.parse().unwrap(), Variant::Street).unwrap();
            // At these prices the rounding up of the bound hides little.
            let [alpha, beta] = [1001 * alpha, 1000 * beta];
            let instance = instance.with_weights(alpha.into(), beta.into()).unwrap();
            let (classes, k) =
                (Classes::separate(&instance).unwrap(), super::radius(&instance) as usize);
            let (scale, never) = (Scale::new(&instance, k, classes.parts), Deadline::default());
            let [found, best] = [
                first_order::solve(&classes, k, sides(&instance), scale, &never),
                simplex::solve(&classes, k, sides(&instance), scale, &never).unwrap(),
            ]
            .map(|weights| {
                let (table, denominator) = scale.whole(&classes, &weights.unwrap());
                Weights::checked(&instance, table, denominator).unwrap().lower_bound.to_f64()
            });
            assert!((0.998 * best..=best).contains(&found), "{instance}: {found} and {best}");
        }
    }
}
