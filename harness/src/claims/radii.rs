//! For each radius: how large the paper's worst ratio is, at which weights, and from what side on
//! it stays under the guarantee.

use anyhow::Result;
use cppg::tradeoff::{self, Curve};
use cppg::{Pattern, Variant};
use num_integer::Integer;
use rayon::prelude::*;
use serde::Serialize;

use super::subject::{instance, lattice_families, pair};

/// Every square up to this side is measured, and beyond it sides about 10% apart.
const EVERY_SIDE_UP_TO: u32 = 2_000;
const LARGEST_SIDE: u32 = 100_000;
const MARGIN: f64 = 0.01;

#[derive(Serialize)]
pub struct Answer {
    pub variant: String,
    pub k: u32,
    pub guarantee: f64,
    /// On the largest side, over all weights.
    pub worst_ratio: f64,
    pub worst_alpha: i64,
    pub worst_beta: i64,
    /// The side from which every one measured is under the guarantee, if the largest is.
    pub under_guarantee_from: Option<u32>,
    pub within_a_hundredth_from: Option<u32>,
}

/// The supremum over all weights of cost / the paper's bound, and the weights at it.
///
/// Between two weights at which d* changes, the path is fixed and the ratio is one linear function
/// over another. So the supremum is at one of those weights, with the path of either side.
pub fn worst(variant: Variant, k: u32, side: u32) -> Result<(f64, (i64, i64))> {
    let instance = instance(side, side, k.into(), variant)?;
    let curve = Curve::lower(&instance);
    let (turns, doubled) = (curve.turning_points(), |d: f64| (2.0 * curve.gain(d)) as i64);
    let tie = |d: f64| {
        (doubled(d + 1.0) - doubled(d), (d as i64 + 1) * doubled(d) - d as i64 * doubled(d + 1.0))
    };
    let mut worst = (0.0, (1, 0));
    for d in turns {
        let ends = [if d == 1.0 { (1, 0) } else { tie(d - 1.0) }, tie(d)]
            .map(|(a, b)| (a / a.gcd(&b), b / a.gcd(&b)));
        // A spacing that is best only in a tie is never chosen: the even one is.
        if ends[0] != ends[1] {
            let (length, stops) = pair(Pattern::for_spacing(&instance, d)?.totals(&instance)?);
            for (alpha, beta) in ends {
                let bound =
                    tradeoff::paper_lower_bound(&instance.with_weights(alpha.into(), beta.into())?);
                let ratio = (alpha as f64 * length + beta as f64 * stops) / bound;
                if ratio > worst.0 {
                    worst = (ratio, (alpha, beta));
                }
            }
        }
    }
    Ok(worst)
}

pub fn answers() -> Result<Vec<Answer>> {
    let sparse = std::iter::successors(Some(EVERY_SIDE_UP_TO), |side| Some(side + side / 10))
        .take_while(|&side| side < LARGEST_SIDE);
    let sides: Vec<u32> = (2..EVERY_SIDE_UP_TO).chain(sparse).chain([LARGEST_SIDE]).collect();
    let answer = |(variant, k): (Variant, u32)| {
        let ratios =
            sides.par_iter().map(|&side| worst(variant, k, side)).collect::<Result<Vec<_>>>()?;
        let guarantee = tradeoff::paper_guarantee(&instance(1, 1, k.into(), variant)?);
        let from = |limit: f64| {
            sides
                .get(ratios.iter().rposition(|ratio| ratio.0 > limit).map_or(0, |last| last + 1))
                .copied()
        };
        let (worst_ratio, (worst_alpha, worst_beta)) = ratios[ratios.len() - 1];
        let (under_guarantee_from, within_a_hundredth_from) =
            (from(guarantee), from(guarantee + MARGIN));
        Ok(Answer {
            variant: variant.to_string(),
            k,
            guarantee,
            worst_ratio,
            worst_alpha,
            worst_beta,
            under_guarantee_from,
            within_a_hundredth_from,
        })
    };
    lattice_families(6).map(answer).collect()
}
