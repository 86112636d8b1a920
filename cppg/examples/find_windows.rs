//! Finds the windows of `instances/windows.csv`, and prints that file.
//!
//! The trade-off constraint is loose only at odd spacings of stops, so each of those gets a window.
//! Its shares form a dome. A wider dome can prove more but takes more steps, so several compete for
//! the highest charge that the judge confirms within a fixed number of steps.

use cppg::tradeoff::Curve;
use cppg::window::Window;
use cppg::{Decimal, Error, Instance, Variant};
use num_integer::Integer;
use rayon::prelude::*;

/// About a second's work.
const STEPS: u64 = 50_000_000;
const PEAK_SHARE: f64 = 99.0;
/// The domes' radii, as multiples of k + 1.
const RADII: [f64; 5] = [1.75, 2.0, 1.5, 1.85, 1.62];
/// By what share of the paper's bound the charge is raised at a time, from coarse to fine.
const RAISES: [f64; 3] = [0.008, 0.002, 0.0005];

/// Shares that fall with the square of the distance, to 0 at `radius` steps of the table.
fn dome(radius: f64) -> Vec<Vec<u32>> {
    let share = |i: u32, j: u32| PEAK_SHARE * (1.0 - f64::from(i * i + j * j) / (radius * radius));
    let rows = (0..).take_while(|&j| share(0, j) >= 1.0);
    rows.map(|j| (0..=j).map(|i| share(i, j).max(0.0) as u32).collect()).collect()
}

/// The best window at the weights where `spacing` leads its two neighbours most.
fn row(variant: Variant, k: i64, spacing: i64) -> Result<Option<String>, Error> {
    let instance = Instance::new(1, 1, k.into(), variant)?;
    let doubled_gain = |d: i64| (2.0 * Curve::lower(&instance).gain(d as f64)) as i64;
    let (less, more) = (doubled_gain(spacing - 1), doubled_gain(spacing + 1));
    let (alpha, beta) = (more - less, (spacing + 1) * less - (spacing - 1) * more);
    let (alpha, beta) = (alpha / alpha.gcd(&beta), beta / alpha.gcd(&beta));
    let instance = instance.with_weights(alpha.into(), beta.into())?;
    let parts = if variant == Variant::Discrete { 1.0 } else { 2.0 };
    let least = 2.0 * (alpha * spacing + beta) as f64 / doubled_gain(spacing) as f64 / parts;

    let (mut excess, mut best) = (0.0, None);
    for radius in RADII {
        let shares = dome(radius * (k + 1) as f64 * parts);
        // A dome that cannot beat the leader by the finest step is not worth the coarse ones.
        let raises = best.is_some().then_some(RAISES[2]).into_iter().chain(RAISES);
        for (index, raise) in raises.enumerate() {
            let is_trial = index == 0 && best.is_some();
            let mut is_raised = false;
            while !(is_trial && is_raised) {
                let charge: Decimal = format!("{:.6}", least * (1.0 + excess + raise)).parse()?;
                let window = Window::new(&instance, shares.clone(), charge)?;
                let Ok(checked) = window.check_within(STEPS) else { break };
                (excess, best, is_raised) = (excess + raise, Some(checked), true);
            }
            if is_trial && !is_raised {
                break;
            }
        }
    }
    Ok(best.map(|best| {
        let row = |row: &Vec<u32>| row.iter().map(u32::to_string).collect::<Vec<_>>().join(" ");
        let shares: Vec<String> = best.window().shares().iter().map(row).collect();
        format!("{variant},{k},{alpha},{beta},{},{}", best.window().charge(), shares.join("/"))
    }))
}

fn main() -> Result<(), Error> {
    let mut cases = Vec::new();
    for (k, variant) in (2..=6).flat_map(|k| [(k, Variant::Continuous), (k, Variant::Discrete)]) {
        // The continuous staircase meets the constraint at a spacing of k.
        let is_loose = |&spacing: &i64| variant == Variant::Discrete || spacing != k;
        cases.extend((3..2 * k).step_by(2).filter(is_loose).map(|spacing| (variant, k, spacing)));
    }
    let rows = cases.into_par_iter().with_max_len(1).map(|(variant, k, d)| row(variant, k, d));
    println!("variant,radius,alpha,beta,charge,shares");
    rows.collect::<Result<Vec<_>, _>>()?.iter().flatten().for_each(|row| println!("{row}"));
    Ok(())
}
