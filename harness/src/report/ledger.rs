//! The ledger of the paper's statements, as tables.

use crate::claims::radii::Answer;
use crate::claims::{Cell, Entry, Ledger, Verdict, brief};
use crate::draw::table::{Table, UNKNOWN, cells};
use crate::formats::number::fraction;

/// The paper's statements, and ours.
pub fn verdicts(ledger: &Ledger) -> [Table; 2] {
    let caption = "The ledger. Each row is evidence on its range of cases, not a proof. Slack is the limit less the \
            value, as a share of the limit. The constant is the largest measured for an O(·) term.";
    let ours = "Statements beyond the paper, checked in the same way.";
    [entries("ledger", caption, &ledger.claims), entries("ledger-beyond", ours, &ledger.beyond)]
}

fn entries(name: &str, caption: &str, entries: &[Entry]) -> Table {
    let mut table = Table::new(
        name,
        caption,
        &["claim", "verdict", "cases", "slack", "constant", "tightest case"],
    );
    for Entry { id, verdict, cases, tightest, constant, .. } in entries {
        let verdict = match verdict {
            Verdict::Holds => "holds",
            Verdict::HoldsAsCorrected => "holds as corrected",
            Verdict::Fails => "fails",
        };
        let (slack, case) = tightest
            .as_ref()
            .map_or((UNKNOWN.into(), UNKNOWN), |t| (format!("{:.4}", t.slack), &t.case));
        table.push(cells![
            id,
            verdict,
            cases,
            slack,
            constant.map(brief).unwrap_or_default(),
            case
        ]);
    }
    table
}

pub fn corrections(ledger: &Ledger) -> Table {
    let caption = "Statements that do not hold as written, with the first counterexample met and the reading that we check.";
    let mut table = Table::new("corrections", caption, &["claim", "counterexample", "our reading"]);
    for entry in ledger.entries() {
        if let Some(counterexample) = &entry.counterexample {
            table.push([entry.id, counterexample, entry.correction.unwrap_or(UNKNOWN)]);
        }
    }
    table
}

pub fn tables(ledger: &Ledger) -> Vec<Table> {
    let mut ranges = Table::new(
        "ledger-ranges",
        "What each row of the ledger checks, and on which cases.",
        &["claim", "check", "range"],
    );
    ledger.entries().for_each(|entry| ranges.push([entry.id, entry.statement, entry.range]));
    let [paper, beyond] = verdicts(ledger);
    vec![radii(&ledger.radii), table_3(&ledger.table_3), paper, corrections(ledger), beyond, ranges]
}

pub fn radii(answers: &[Answer]) -> Table {
    let caption = "The paper's path over the paper's bound, as a supremum over all weights. The worst ratio is that on \
        100,000×100,000. The last two columns give the side from which every square measured stays under the \
        guarantee, or under it plus 0.01: all sides to 2,000, then steps of 10%.";
    let header = [
        "variant",
        "k",
        "guarantee",
        "worst ratio",
        "at α to β",
        "under it from",
        "within 0.01 from",
    ];
    let mut table = Table::new("radii", caption, &header);
    let side = |side: Option<u32>| side.map_or("never".into(), |side| side.to_string());
    for a in answers {
        let (weights, ratio) =
            (format!("{} to {}", a.worst_alpha, a.worst_beta), Table::ratio(Some(a.worst_ratio)));
        table.push(cells![
            a.variant,
            a.k,
            fraction(a.guarantee),
            ratio,
            weights,
            side(a.under_guarantee_from),
            side(a.within_a_hundredth_from)
        ]);
    }
    table
}

fn table_3(cells: &[Cell]) -> Table {
    let caption = "Table 3 of the paper, with the worst ratio to its lower bound measured on 100,000×100,000.";
    let mut table = Table::new(
        "table-3",
        caption,
        &["objective", "variant", "k", "claimed", "measured", "worst k"],
    );
    for Cell { objective, variant, radii, claimed, measured, worst_k } in cells {
        table.push(cells![
            objective,
            variant,
            radii,
            format!("{} + ε", fraction(*claimed)),
            Table::ratio(Some(*measured)),
            worst_k
        ]);
    }
    table
}
