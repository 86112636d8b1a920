//! The weights of a rectangle's bound, as `bound --certificate` writes them.

use serde::Serialize;

use super::description::Description;
use super::output::Exact;
use crate::solver::Weights;

pub const KIND: &str = "weighted";

#[derive(Serialize)]
pub struct Document<'a> {
    #[serde(flatten)]
    instance: &'a Description,
    certificate: &'static str,
    lower_bound: Exact,
    denominator: u64,
    weights: &'a [Vec<u64>],
}

impl<'a> Document<'a> {
    pub fn of(instance: &'a Description, weights: &'a Weights) -> Self {
        Self {
            instance,
            certificate: KIND,
            lower_bound: Exact(weights.lower_bound),
            denominator: weights.denominator,
            weights: &weights.table,
        }
    }
}
