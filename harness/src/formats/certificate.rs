//! The weights and windows of a rectangle's bound, as `bound --certificate` writes them.

use anyhow::Result;
use cppg::Instance;
use cppg::window::{CheckedWindow, Window};
use serde::Serialize;

use super::description::Description;
use super::fields::Fields;
use super::json::Value;
use super::output::Exact;
use crate::solver::{Weights, Windows};

pub const KIND: &str = "weighted";

#[derive(Serialize)]
pub struct Document<'a> {
    #[serde(flatten)]
    instance: &'a Description,
    certificate: &'static str,
    /// That of the weights alone, which is all that a reader who knows no windows can check.
    lower_bound: Exact,
    #[serde(flatten)]
    windows: Option<WindowBound<'a>>,
    denominator: u64,
    weights: &'a [Vec<u64>],
}

#[derive(Serialize)]
struct WindowBound<'a> {
    window_lower_bound: Exact,
    windows: Vec<WindowEntry<'a>>,
}

#[derive(Serialize)]
struct WindowEntry<'a> {
    alpha: Exact,
    beta: Exact,
    charge: Exact,
    shares: &'a [Vec<u32>],
}

impl<'a> Document<'a> {
    pub fn of(
        instance: &'a Description,
        weights: &'a Weights,
        windows: Option<&'a Windows>,
    ) -> Self {
        let entry = |checked: &'a CheckedWindow| {
            let (window, (alpha, beta)) = (checked.window(), checked.window().weights());
            let [alpha, beta, charge] = [alpha, beta, window.charge()].map(Exact);
            WindowEntry { alpha, beta, charge, shares: window.shares() }
        };
        Self {
            instance,
            certificate: KIND,
            lower_bound: Exact(weights.lower_bound),
            windows: windows.map(|found| WindowBound {
                window_lower_bound: Exact(found.lower_bound),
                windows: found.checked.iter().map(entry).collect(),
            }),
            denominator: weights.denominator,
            weights: &weights.table,
        }
    }
}

/// One entry of `windows`, in a certificate for `instance`.
pub fn read_window(value: Value, instance: &Instance) -> Result<Window> {
    let object = value.object(&["alpha", "beta", "charge", "shares"])?;
    let number = |name: &str| object.needed(name, Fields::decimal);
    let (alpha, beta, charge) = (number("alpha")?, number("beta")?, number("charge")?);
    let shares = object.value("shares")?.typed()?;
    let priced = instance.with_weights(alpha, beta);
    priced.and_then(|priced| Window::new(&priced, shares, charge)).map_err(|what| value.fault(what))
}
