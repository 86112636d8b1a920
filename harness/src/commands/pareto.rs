//! A frontier as a summary.

use crate::draw::table::{Table, cells};
use crate::formats::description::Description;
use crate::solver::Frontier;

pub fn summary(instance: &Description, found: &Frontier) -> String {
    let mut table = Table::new("frontier", "", &["stops", "length", "cost", "on the frontier"]);
    for point in &found.points {
        let (totals, proved) =
            (point.solution.totals, if point.proved { "proved" } else { "not proved" });
        table.push(cells![totals.stop_count(), totals.length(), point.solution.cost(), proved]);
    }
    let verdict = match found.proved_up_to_stops {
        None => "The frontier is complete.".into(),
        Some(stops) => format!(
            "The search was cut short. The frontier is proved up to {stops} stops; beyond that, points may be missing or beaten."
        ),
    };
    format!("{instance}\n{}{verdict}", table.text())
}
