//! The gate's findings for a terminal, a pull request and a CI dashboard.

use anyhow::Result;
use quick_junit::{NonSuccessKind, Report, TestCase, TestCaseStatus, TestSuite};

use crate::draw::table::Table;
use crate::draw::{labels, markup};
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
    let mut names: Vec<String> = comparisons.iter().map(|row| row.name.clone()).collect();
    let beside =
        |index: usize| format!("{} {}", comparisons[index].instance, comparisons[index].method);
    labels::number_repeats(&mut names, beside, "row");
    for (change, word) in &CHANGES[..4] {
        for (row, name) in comparisons.iter().zip(&names).filter(|(row, _)| row.change == *change) {
            table.push([*word, name, &row.instance, &row.method, &row.details.join("; ")]);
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

/// Dashboards know a case by its class and name, and merge those that share both. So a repeated
/// name gets its instance, which stays the same as the baseline grows, and only then its row.
pub fn junit(comparisons: &[Comparison]) -> Result<String> {
    let mut names: Vec<String> = comparisons.iter().map(|row| row.name.clone()).collect();
    let method = |index: usize| comparisons[index].method.clone();
    labels::qualify(&mut names, method, |index| comparisons[index].instance.clone());
    labels::number_repeats(&mut names, method, "row");
    let mut suite = TestSuite::new("cppg gate");
    suite.add_test_cases(comparisons.iter().zip(&names).map(|(row, name)| test_case(row, name)));
    let mut report = Report::new("cppg");
    report.add_test_suite(suite);
    Ok(report.to_string()?)
}

fn test_case(row: &Comparison, name: &str) -> TestCase {
    // quick-junit would drop control characters, and so make different names the same.
    let printable = |text: &str| text.chars().map(markup::printable).collect::<String>();
    let message = printable(&format!("{}: {}", row.instance, row.details.join("; ")));
    let mut status = match row.change {
        Change::Regressed => TestCaseStatus::non_success(NonSuccessKind::Failure),
        Change::Skipped => TestCaseStatus::skipped(),
        Change::Improved | Change::Tolerated | Change::Same => TestCaseStatus::success(),
    };
    status.set_message(&message).set_description(&message);
    let mut case = TestCase::new(printable(name), status);
    case.set_classname(printable(&format!("cppg.gate.{}", row.method)));
    if matches!(row.change, Change::Improved | Change::Tolerated) {
        case.set_system_out(&message);
    }
    case
}
