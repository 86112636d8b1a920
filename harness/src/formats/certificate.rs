//! The weights of a rectangle's bound, as `bound --certificate` writes them.

use cppg::Instance;
use serde::Serialize;

use super::output::Exact;
use super::solution::Header;
use crate::solver::Weights;

pub const KIND: &str = "weighted";

#[derive(Serialize)]
pub struct Document<'a> {
    #[serde(flatten)]
    header: Header,
    certificate: &'static str,
    lower_bound: Exact,
    denominator: u64,
    weights: &'a [Vec<u64>],
}

impl<'a> Document<'a> {
    pub fn of(instance: &Instance, weights: &'a Weights) -> Self {
        Self {
            header: Header::of(instance),
            certificate: KIND,
            lower_bound: Exact(weights.lower_bound),
            denominator: weights.denominator,
            weights: &weights.table,
        }
    }
}
