//! Holding the methods to a baseline, and reporting on it.

use std::path::Path;

use anyhow::Result;
use serde_json::json;

use super::Outcome;
use crate::failure::{Failure, refuse};
use crate::formats::output::{self, FORMAT};
use crate::formats::row::{self, Row};
use crate::sweep::gate::{Change, Gate};
use crate::{control, report};

/// Runs `gate` on the baseline in `file`, and writes the reports that are named.
pub fn run(
    gate: &Gate,
    file: &Path,
    markdown: Option<&Path>,
    junit: Option<&Path>,
) -> Result<Outcome> {
    if gate.update && !file.is_file() {
        refuse!("--update needs a baseline that is a file, and {} is none", file.display());
    }
    let baseline = row::read_file(file)?;
    output::prepare_all([("--markdown", markdown), ("--junit", junit)])?;
    control::wind_up_on_interrupt();
    let rows = gate.run(&baseline)?;
    markdown.iter().try_for_each(|file| output::write_file(file, report::gate::markdown(&rows)))?;
    junit.iter().try_for_each(|file| output::write_file(file, report::gate::junit(&rows)?))?;
    let [regressed, improved] =
        [Change::Regressed, Change::Improved].map(|change| report::gate::count(&rows, change));
    let updated = gate.update && regressed == 0 && improved > 0;
    if updated {
        row::rewrite_file(
            file,
            &rows.iter().map(|row| row.accepted.clone()).collect::<Vec<Row>>(),
        )?;
    }
    let advice = match (updated, improved > 0 && regressed == 0) {
        (true, _) => "The baseline now holds the improvements.",
        (false, true) => "--update stores the improvements.",
        (false, false) => "",
    };
    let document = json!({"format": FORMAT, "passed": regressed == 0, "regressed": regressed, "improved": improved, "updated": updated, "rows": rows});
    let failure = || Failure::Check(format!("{regressed} of {} rows got worse", rows.len())).into();
    let verdict = if regressed > 0 { Err(failure()) } else { Ok(()) };
    Ok(Outcome { summary: format!("{}\n{advice}", report::gate::text(&rows)), document, verdict })
}
