//! The gate's findings for a terminal, a pull request and a CI dashboard.

use super::markup::{self, html};
use super::table::Table;
use crate::sweep::gate::{Change, Comparison};

const CHANGES: [(Change, &str); 5] = [
    (Change::Regressed, "regressed"),
    (Change::Improved, "improved"),
    (Change::Tolerated, "tolerated"),
    (Change::Skipped, "skipped"),
    (Change::Same, "unchanged"),
];

pub fn count(comparisons: &[Comparison], change: Change) -> usize {
    comparisons.iter().filter(|comparison| comparison.change == change).count()
}

/// The rows that changed, worst first, under a caption that counts all rows.
fn table(comparisons: &[Comparison]) -> Table {
    let counts =
        CHANGES.map(|(change, word)| format!("{} {word}", count(comparisons, change))).join(", ");
    let verdict = if count(comparisons, Change::Regressed) == 0 { "passed" } else { "failed" };
    let mut table = Table::new(
        "gate",
        &format!("The gate {verdict}: {counts}."),
        &["change", "name", "instance", "method", "what"],
    );
    for (change, word) in &CHANGES[..4] {
        for row in comparisons.iter().filter(|row| row.change == *change) {
            table.push([*word, &row.name, &row.instance, &row.method, &row.details.join("; ")]);
        }
    }
    table
}

pub fn text(comparisons: &[Comparison]) -> String {
    let table = table(comparisons);
    if table.rows.is_empty() {
        table.caption
    } else {
        format!("{}\n{}", table.text(), table.caption)
    }
}

pub fn markdown(comparisons: &[Comparison]) -> String {
    let table = table(comparisons);
    let body = if table.rows.is_empty() {
        markup::markdown(&table.caption) + "\n"
    } else {
        table.markdown()
    };
    format!("### cppg gate\n\n{body}")
}

pub fn junit(comparisons: &[Comparison]) -> String {
    let case = |row: &Comparison| {
        let message = html(&format!("{}: {}", row.instance, row.details.join("; ")));
        let inside = match row.change {
            Change::Regressed => format!("<failure message=\"{message}\">{message}</failure>"),
            Change::Skipped => format!("<skipped message=\"{message}\"/>"),
            Change::Improved | Change::Tolerated => format!("<system-out>{message}</system-out>"),
            Change::Same => String::new(),
        };
        format!(
            "<testcase classname=\"cppg.gate.{}\" name=\"{}\">{inside}</testcase>\n",
            html(&row.method),
            html(&row.name)
        )
    };
    let (failures, skipped) =
        (count(comparisons, Change::Regressed), count(comparisons, Change::Skipped));
    format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites>\n\
         <testsuite name=\"cppg gate\" tests=\"{}\" failures=\"{failures}\" errors=\"0\" skipped=\"{skipped}\">\n{}</testsuite>\n</testsuites>\n",
        comparisons.len(),
        comparisons.iter().map(case).collect::<String>(),
    )
}
