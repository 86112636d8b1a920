//! What a sweep found, method by method.

use serde::Serialize;

use crate::formats::row::Row;
use crate::solver::Status;

#[derive(Serialize)]
pub struct Tally {
    pub method: String,
    pub rows: usize,
    pub failed: usize,
    pub time_limit: usize,
    pub optimal: usize,
    pub unverified: usize,
    /// The means are over this many rows: those whose optimum is known.
    pub rows_with_optimum: usize,
    pub mean_ratio_to_optimum: Option<f64>,
    pub worst_ratio_to_optimum: Option<f64>,
    pub worst_certified_ratio: Option<f64>,
}

pub fn tally(rows: &[Row]) -> Vec<Tally> {
    let mut methods: Vec<&str> = Vec::new();
    for row in rows {
        if !methods.contains(&row.method.as_str()) {
            methods.push(&row.method);
        }
    }
    let of_method = |method: &str| {
        let rows: Vec<&Row> = rows.iter().filter(|row| row.method == method).collect();
        let with =
            |status: Option<Status>| rows.iter().filter(|row| row.status() == status).count();
        let ratios: Vec<f64> = rows.iter().filter_map(|row| row.ratio_to_optimum()).collect();
        Tally {
            method: method.into(),
            rows: rows.len(),
            failed: with(None),
            time_limit: with(Some(Status::TimeLimit)),
            optimal: with(Some(Status::Optimal)),
            unverified: rows
                .iter()
                .filter(|row| row.measured().is_some_and(|m| !m.verified))
                .count(),
            rows_with_optimum: ratios.len(),
            mean_ratio_to_optimum: (!ratios.is_empty())
                .then(|| ratios.iter().sum::<f64>() / ratios.len() as f64),
            worst_ratio_to_optimum: ratios.iter().copied().reduce(f64::max),
            worst_certified_ratio: rows
                .iter()
                .filter_map(|row| row.certified_ratio())
                .reduce(f64::max),
        }
    };
    methods.into_iter().map(of_method).collect()
}

/// A line for each of the first few of `items`, and a count of the rest.
pub fn first_few(items: impl IntoIterator<Item = String>) -> String {
    const SHOWN: usize = 20;
    let items: Vec<String> = items.into_iter().collect();
    let rest = (items.len() > SHOWN).then(|| format!("and {} more", items.len() - SHOWN));
    items.into_iter().take(SHOWN).chain(rest).map(|item| format!("\n  {item}")).collect()
}

/// Fails, naming the failed rows, if there are any.
pub fn ensure_none_failed(rows: &[Row]) -> anyhow::Result<()> {
    let reason = |row: &Row| {
        Some(format!("{:?}, {}: {}", row.case.name, row.method, row.outcome.as_ref().err()?))
    };
    let failures: Vec<String> = rows.iter().filter_map(reason).collect();
    anyhow::ensure!(
        failures.is_empty(),
        "{} of {} rows failed:{}",
        failures.len(),
        rows.len(),
        first_few(failures.clone())
    );
    Ok(())
}
