//! Measuring a suite into a folder, and joining such folders.

use std::path::{Path, PathBuf};

use anyhow::Result;
use serde_json::json;

use super::Outcome;
use crate::control;
use crate::failure::refuse;
use crate::formats::output::{self, FORMAT};
use crate::formats::row::{self, RESULTS, Row};
use crate::formats::{marker, suite};
use crate::report::tables;
use crate::sweep::external::External;
use crate::sweep::journal::Journal;
use crate::sweep::method::{self, Method, Settings};
use crate::sweep::runner::{self, Task};
use crate::sweep::shard::{self, Shard};
use crate::sweep::{manifest, summary};

pub struct Sweep<'a> {
    pub suite: &'a Path,
    pub methods: &'a [String],
    pub externals: &'a [External],
    pub reuse_external: bool,
    pub out: &'a Path,
    pub shard: Option<Shard>,
    pub settings: Settings,
}

impl Sweep<'_> {
    /// The methods listed, each once, and then any other external ones.
    fn methods(&self) -> Result<Vec<&dyn Method>> {
        let externals = self.externals;
        let unasked = (self.methods.is_empty() && externals.is_empty()).then_some("paper");
        let mut methods: Vec<&dyn Method> = Vec::new();
        for name in self
            .methods
            .iter()
            .map(|name| name.trim())
            .chain(externals.iter().map(Method::name))
            .chain(unasked)
        {
            let method = match externals.iter().find(|external| external.name() == name) {
                Some(external) => external,
                None => method::named(name)?,
            };
            if methods.iter().all(|known| known.name() != method.name()) {
                methods.push(method);
            }
        }
        Ok(methods)
    }

    pub fn run(&self) -> Result<Outcome> {
        let methods = self.methods()?;
        if self.suite.canonicalize().is_ok_and(|suite| {
            self.out.join(RESULTS).canonicalize().is_ok_and(|results| results == suite)
        }) {
            refuse!(
                "the results would replace the suite, {}: choose another --out",
                self.suite.display()
            );
        }
        let (mut suite, settings) = (suite::read_file(self.suite)?, self.settings);
        suite::add_checksums(&mut suite)?;
        let mine = suite
            .iter()
            .enumerate()
            .filter(|(place, _)| self.shard.is_none_or(|shard| shard.holds(*place)));
        let cases = mine.map(|(_, case)| case);
        let tasks: Vec<Task> = cases
            .flat_map(|case| methods.iter().map(move |&method| Task { case, method, settings }))
            .collect();
        let written = [RESULTS, manifest::FILE].into_iter();
        for file in written.chain(self.shard.map(|_| shard::WHOLE_SUITE)) {
            output::prepare(&self.out.join(file))?;
        }
        let (mut journal, externals) = (Journal::open(self.out)?, self.externals);
        marker::set(self.out)?;
        for name in externals.iter().map(Method::name).filter(|_| !self.reuse_external) {
            if journal.withdraw(name)? > 0 {
                output::note(format_args!(
                    "{name} runs again on every instance, since it may have changed; --reuse-external resumes instead"
                ));
            }
        }
        control::wind_up_on_interrupt();
        let (rows, reused) = runner::run(&tasks, Some(&journal))?;
        let names: Vec<&str> = methods.iter().map(|method| method.name()).collect();
        if self.shard.is_some() {
            output::write_file(
                &self.out.join(shard::WHOLE_SUITE),
                suite::to_csv(&suite, self.out)?,
            )?;
        }
        let mut options = manifest::Options::new(&names, settings);
        options.shard = self.shard.map(|shard| shard.to_string());
        options.externals = externals.iter().map(|external| external.source.clone()).collect();
        options.write(self.out)?;
        row::write_file(&self.out.join(RESULTS), &rows)?;
        marker::clear(self.out)?;
        Ok(outcome(self.out, &rows, reused))
    }
}

/// Joins the sweeps in `folders` into `out`.
pub fn merge(folders: &[PathBuf], out: &Path, allow_mixed: bool) -> Result<Outcome> {
    let (rows, options) = shard::merge(folders, allow_mixed)?;
    output::prepare(&out.join(RESULTS))?;
    let _held = Journal::open(out)?;
    marker::set(out)?;
    row::write_file(&out.join(RESULTS), &rows)?;
    options.write(out)?;
    marker::clear(out)?;
    Ok(outcome(out, &rows, rows.len()))
}

/// The summary of the rows written to `folder`, which fails if any of them failed.
fn outcome(folder: &Path, rows: &[Row], reused: usize) -> Outcome {
    let file = folder.join(RESULTS).display().to_string();
    let failed = rows.iter().filter(|row| row.outcome.is_err()).count();
    Outcome {
        summary: format!(
            "{}\n{} rows in {file}, {reused} of them reused",
            tables::summary(rows).text(),
            rows.len()
        ),
        document: json!({"format": FORMAT, "results": file, "rows": rows.len(), "reused": reused, "failed": failed, "methods": summary::tally(rows)}),
        verdict: summary::ensure_none_failed(rows),
    }
}
