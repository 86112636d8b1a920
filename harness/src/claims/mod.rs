//! The paper's statements as executable checks. A row of the ledger is evidence on a stated range
//! of cases, and never a proof.

mod approximation;
mod beyond;
mod constraints;
mod costs;
mod covering;
mod evidence;
mod lemmas;
pub mod radii;
mod reduction;
mod subject;
#[cfg(test)]
mod tests;

use anyhow::Result;
use rayon::prelude::*;
use serde::Serialize;

use self::evidence::{Case, Evidence, brief};
use self::subject::Subject;
use crate::failure::Failure;
use crate::formats::output::FORMAT;
use crate::draw::table::{Table, UNKNOWN, cells};

/// The evidence for a statement as we read it, and for its literal wording where that differs.
#[derive(Default)]
struct Findings {
    read: Evidence,
    literal: Evidence,
}

struct Claim {
    id: &'static str,
    statement: &'static str,
    range: &'static str,
    /// How we read it, where the literal wording is checked too.
    correction: Option<&'static str>,
    check: fn(&Subject, &mut Findings) -> Result<()>,
}

/// In the ledger's order.
const CLAIMS: [Claim; 30] = [
    reduction::PROPOSITION_1,
    reduction::PROPOSITION_2,
    reduction::PROPOSITION_3,
    covering::PROPOSITION_4,
    costs::PROPOSITION_5,
    costs::PROPOSITION_6,
    covering::PROPOSITION_7,
    costs::PROPOSITION_8,
    lemmas::LEMMA_1,
    lemmas::LEMMA_2,
    lemmas::LEMMA_3,
    lemmas::LEMMA_4,
    lemmas::LEMMA_5,
    lemmas::LEMMA_6,
    constraints::THEOREM_1,
    costs::THEOREM_2,
    approximation::THEOREM_3,
    constraints::THEOREM_4,
    costs::THEOREM_5,
    approximation::THEOREM_6,
    constraints::THEOREM_7,
    costs::THEOREM_8,
    approximation::THEOREM_9,
    approximation::COROLLARY_1,
    approximation::COROLLARY_2,
    approximation::COROLLARY_3,
    approximation::COROLLARY_4,
    approximation::COROLLARY_5,
    costs::TABLE_2,
    approximation::TABLE_3,
];

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Verdict {
    Holds,
    HoldsAsCorrected,
    Fails,
}

#[derive(Serialize)]
pub struct Entry {
    pub id: &'static str,
    statement: &'static str,
    range: &'static str,
    pub verdict: Verdict,
    pub cases: usize,
    tightest: Option<Case>,
    constant: Option<f64>,
    correction: Option<&'static str>,
    /// To our reading if the verdict is `fails`, else to the literal wording.
    counterexample: Option<String>,
}

impl Claim {
    fn run(&self, subject: &Subject) -> Entry {
        let mut findings = Findings::default();
        let broke = (self.check)(subject, &mut findings)
            .err()
            .map(|error| format!("the check could not run: {error:#}"));
        let Findings { read, literal } = findings;
        let failure = read
            .counterexample
            .map(|case| format!("{case} ({} of {} cases fail)", read.failures, read.cases))
            .or(broke)
            .or((read.cases == 0).then(|| "no case was checked".into()));
        let verdict = match (&failure, &literal.counterexample) {
            (Some(_), _) => Verdict::Fails,
            (None, Some(_)) => Verdict::HoldsAsCorrected,
            (None, None) => Verdict::Holds,
        };
        let Self { id, statement, range, correction, .. } = *self;
        let counterexample = failure.or(literal.counterexample);
        Entry {
            id,
            statement,
            range,
            verdict,
            cases: read.cases,
            tightest: read.tightest,
            constant: read.constant,
            correction,
            counterexample,
        }
    }
}

#[derive(Serialize)]
pub struct Ledger {
    format: u32,
    pub claims: Vec<Entry>,
    /// Statements that are ours and not the paper's.
    beyond: Vec<Entry>,
    pub radii: Vec<radii::Answer>,
    table_3: Vec<approximation::Cell>,
}

impl Ledger {
    pub fn check() -> Result<Self> {
        let subject = Subject::real()?;
        let run = |claims: &[Claim]| claims.par_iter().map(|claim| claim.run(&subject)).collect();
        let (claims, beyond) = (run(&CLAIMS), run(&beyond::CLAIMS));
        Ok(Self {
            format: FORMAT,
            claims,
            beyond,
            radii: radii::answers()?,
            table_3: approximation::table_3(&subject)?,
        })
    }

    fn entries(&self) -> impl Iterator<Item = &Entry> {
        self.claims.iter().chain(&self.beyond)
    }

    /// How many of the paper's statements have this verdict.
    pub fn count(&self, verdict: Verdict) -> usize {
        self.claims.iter().filter(|entry| entry.verdict == verdict).count()
    }

    pub fn ensure_holds(&self) -> Result<()> {
        let failed = self.entries().filter(|entry| entry.verdict == Verdict::Fails);
        let lines: Vec<String> = failed
            .map(|entry| {
                format!("{} fails: {}", entry.id, entry.counterexample.as_deref().unwrap_or(""))
            })
            .collect();
        if lines.is_empty() { Ok(()) } else { Err(Failure::Check(lines.join("\n")).into()) }
    }

    /// The paper's statements, and ours.
    pub fn verdicts(&self) -> [Table; 2] {
        let caption = "The ledger. Each row is evidence on its range of cases, not a proof. Slack is the limit less the \
            value, as a share of the limit. The constant is the largest measured for an O(·) term.";
        let ours = "Statements beyond the paper, checked in the same way.";
        [
            Self::table("ledger", caption, &self.claims),
            Self::table("ledger-beyond", ours, &self.beyond),
        ]
    }

    fn table(name: &str, caption: &str, entries: &[Entry]) -> Table {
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

    pub fn corrections(&self) -> Table {
        let caption = "Statements that do not hold as written, with the first counterexample met and the reading that we check.";
        let mut table =
            Table::new("corrections", caption, &["claim", "counterexample", "our reading"]);
        for entry in self.entries() {
            if let Some(counterexample) = &entry.counterexample {
                table.push([entry.id, counterexample, entry.correction.unwrap_or(UNKNOWN)]);
            }
        }
        table
    }

    pub fn tables(&self) -> Vec<Table> {
        let mut ranges = Table::new(
            "ledger-ranges",
            "What each row of the ledger checks, and on which cases.",
            &["claim", "check", "range"],
        );
        self.entries().for_each(|entry| ranges.push([entry.id, entry.statement, entry.range]));
        let [paper, beyond] = self.verdicts();
        vec![
            radii::table(&self.radii),
            approximation::table(&self.table_3),
            paper,
            self.corrections(),
            beyond,
            ranges,
        ]
    }
}
