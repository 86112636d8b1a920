//! What a call asks for. Its values are text, and are read as the flags of those names are.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use anyhow::Result;
use cppg::Decimal;
use serde::Deserialize;

use crate::cli::arguments;
use crate::commands::outputs::Outputs;
use crate::draw::render;
use crate::failure::Failure;
use crate::formats::description::{self, Stated};
use crate::formats::text;
use crate::sweep::external::Source;
use crate::sweep::method::Settings;

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Command {
    Solve,
    Exact,
    Pareto,
    Decide,
    Bound,
    Verify,
    Sweep,
    Gate,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Request {
    pub command: Command,
    /// A flag that takes no value is set by any text.
    flags: HashMap<String, String>,
    /// Files in memory, which hide those of the same names on the disk.
    files: HashMap<PathBuf, String>,
    #[serde(default)]
    pub methods: Vec<String>,
    /// Each is `NAME=COMMAND`.
    #[serde(default)]
    pub programs: Vec<String>,
    /// The methods that the caller runs itself.
    #[serde(default)]
    pub functions: Vec<Source>,
}

pub fn fault(flag: &str, what: impl std::fmt::Display) -> anyhow::Error {
    Failure::Input(format!("--{}: {what}", flag.replace('_', "-"))).into()
}

impl Request {
    pub fn has(&self, flag: &str) -> bool {
        self.flags.contains_key(flag)
    }

    pub fn parsed<T, E: std::fmt::Display>(
        &self,
        flag: &str,
        parse: impl Fn(&str) -> Result<T, E>,
    ) -> Result<Option<T>> {
        self.flags.get(flag).map(|text| parse(text).map_err(|what| fault(flag, what))).transpose()
    }

    pub fn needed<T, E: std::fmt::Display>(
        &self,
        flag: &str,
        parse: impl Fn(&str) -> Result<T, E>,
    ) -> Result<T> {
        self.parsed(flag, parse)?.ok_or_else(|| fault(flag, "a value is missing"))
    }

    pub fn path(&self, flag: &str) -> Option<&Path> {
        self.flags.get(flag).map(Path::new)
    }

    pub fn read(&self, file: &Path) -> Result<Vec<u8>> {
        match self.files.get(file) {
            Some(content) => Ok(content.clone().into()),
            None => Ok(text::read_bytes(file)?.1),
        }
    }

    pub fn instance(&self) -> Result<Stated> {
        let grid = self.parsed("grid", arguments::grid)?;
        let sides = Stated::default()
            .with("width", grid.map(|grid| grid.0))
            .with("height", grid.map(|grid| grid.1));
        let names = description::field_names().into_iter();
        Ok(names.fold(sides, |stated, name| stated.with(name, self.flags.get(name))))
    }

    pub fn time_limit(&self) -> Result<Option<Decimal>> {
        self.parsed("time_limit", arguments::not_negative)
    }

    pub fn settings(&self) -> Result<Settings> {
        let usual = Settings::default();
        let settings = Settings {
            seed: self.parsed("seed", arguments::count)?.unwrap_or(usual.seed),
            effort: self.parsed("effort", arguments::decimal)?.unwrap_or(usual.effort),
            time_limit: self.time_limit()?,
            keep_stops: self.has("keep_stops"),
        };
        settings.search().map(|_| settings)
    }

    pub fn outputs(&self) -> Result<Outputs> {
        let plot = self.parsed("plot", render::figure_file)?;
        Ok(Outputs { plot, geojson: self.path("geojson").map(PathBuf::from) })
    }
}
