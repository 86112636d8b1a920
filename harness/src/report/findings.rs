//! The main results in words. Every number is computed from the rows and the ledger.

use super::series::{self, fraction};
use crate::claims::{Ledger, Verdict};
use crate::sweep::row::Row;

/// The least, the median and the largest of `values`, with their count.
fn spread(values: impl Iterator<Item = f64>) -> Option<(f64, f64, f64, usize)> {
    let mut values: Vec<f64> = values.collect();
    values.sort_by(f64::total_cmp);
    let count = values.len();
    let median = (values.get(count.checked_sub(1)? / 2)? + values[count / 2]) / 2.0;
    Some((values[0], median, values[count - 1], count))
}

pub fn all(rows: &[Row], ledger: &Ledger) -> Vec<String> {
    [claims(ledger), limits(ledger), thresholds(ledger), small_grids(rows)]
        .into_iter()
        .flatten()
        .collect()
}

fn claims(ledger: &Ledger) -> Option<String> {
    let [holds, corrected, fails] =
        [Verdict::Holds, Verdict::HoldsAsCorrected, Verdict::Fails].map(|v| ledger.count(v));
    Some(format!(
        "Of {} statements checked, {holds} hold on their ranges, {corrected} hold as corrected and {fails} fail. That is evidence, not proof.",
        ledger.claims.len()
    ))
}

fn limits(ledger: &Ledger) -> Option<String> {
    let worst = |variant: &str, least_k: u32| {
        let answers =
            ledger.radii.iter().filter(|answer| answer.variant == variant && answer.k >= least_k);
        let worst = answers.max_by(|a, b| a.worst_ratio.total_cmp(&b.worst_ratio))?;
        Some(format!(
            "{:.4} (at k = {}, against {})",
            worst.worst_ratio,
            worst.k,
            fraction(worst.guarantee)
        ))
    };
    Some(format!(
        "On 100,000×100,000, over all weights, the paper's path costs at most {} times its lower bound in the continuous \
         variant from k = 3 on, and at most {} in the discrete variant.",
        worst("continuous", 3)?,
        worst("discrete", 1)?
    ))
}

fn thresholds(ledger: &Ledger) -> Option<String> {
    let (least, _, most, _) = spread(
        ledger.radii.iter().filter_map(|answer| answer.under_guarantee_from).map(f64::from),
    )?;
    let never = ledger.radii.iter().filter(|answer| answer.under_guarantee_from.is_none());
    let never: Vec<String> =
        never.map(|answer| format!("{} k = {}", answer.variant, answer.k)).collect();
    let except = if never.is_empty() {
        String::new()
    } else {
        format!(", except for {}, where it approaches it from above", never.join(", "))
    };
    Some(format!(
        "The ratio stays under the guarantee from a side of {least} to {most} on, depending on the radius{except}."
    ))
}

fn small_grids(rows: &[Row]) -> Option<String> {
    let solved = || {
        rows.iter().filter(|row| {
            row.method == "paper" && series::side(row) >= 5 && row.ratio_to_optimum().is_some()
        })
    };
    let (least, median, most, count) = spread(solved().filter_map(Row::ratio_to_optimum))?;
    Some(format!(
        "On {count} instances with sides from 5 to {} and a proved optimum, the paper's path costs {least:.2} to {most:.2} \
         times that optimum, {median:.2} in the median. These grids are far below the theorems' size conditions.",
        solved().map(series::side).max()?
    ))
}
