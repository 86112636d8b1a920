//! Where a results file came from.

use std::fs;
use std::path::Path;
use std::sync::LazyLock;

use anyhow::Result;
use serde_json::{Value, json};
use sha2::{Digest, Sha256};

use super::external::Source;
use super::host;
use super::method::Settings;
use crate::formats::fields::Fields;
use crate::formats::json::{self, Object};
use crate::formats::output::{self, Exact, FORMAT};
use crate::formats::text::Text;
use crate::solver::highs;

pub const FILE: &str = "manifest.json";

/// A digest of the running program. A version number would let a rebuilt program reuse stale rows.
pub static BUILD: LazyLock<String> = LazyLock::new(|| {
    let program = host::program();
    digest(
        program.unwrap_or_else(|_| concat!(env!("CARGO_PKG_VERSION"), env!("CPPG_COMMIT")).into()),
    )
});

pub fn digest(bytes: impl AsRef<[u8]>) -> String {
    Sha256::digest(bytes)[..16].iter().map(|byte| format!("{byte:02x}")).collect()
}

fn processor() -> Option<String> {
    let info = fs::read_to_string("/proc/cpuinfo").ok()?;
    Some(info.lines().find(|line| line.starts_with("model name"))?.split_once(':')?.1.trim().into())
}

/// The program and the machine, with the command that is running.
pub fn provenance() -> Value {
    json!({
        "format": FORMAT,
        "command": host::command_text(),
        "version": env!("CARGO_PKG_VERSION"),
        "commit": env!("CPPG_COMMIT"),
        "build": *BUILD,
        "highs_version": highs::version(),
        "machine": {
            "os": std::env::consts::OS,
            "architecture": std::env::consts::ARCH,
            "processor": processor(),
            "threads": rayon::current_num_threads(),
        },
    })
}

/// The fields that say which program made the rows. The first decides.
const PROGRAM: [&str; 3] = ["build", "commit", "highs_version"];
/// Stands for what differs between shards that were merged all the same.
const MIXED: &str = "mixed";

/// What a sweep was asked for.
#[derive(Clone)]
pub struct Options {
    pub version: String,
    /// The values of [`PROGRAM`]. A merge passes on those of its shards, not its own.
    program: [Option<String>; 3],
    pub externals: Vec<Source>,
    pub methods: Vec<String>,
    pub settings: Settings,
    pub shard: Option<String>,
}

impl Options {
    pub fn new(methods: &[&str], settings: Settings) -> Self {
        let methods = methods.iter().map(|&method| method.into()).collect();
        let ours = provenance();
        Self {
            version: env!("CARGO_PKG_VERSION").into(),
            program: PROGRAM.map(|key| ours[key].as_str().map(String::from)),
            externals: Vec::new(),
            methods,
            settings,
            shard: None,
        }
    }

    pub fn write(&self, folder: &Path) -> Result<()> {
        let mut manifest = provenance();
        manifest["version"] = json!(self.version);
        for (key, value) in PROGRAM.into_iter().zip(&self.program) {
            manifest[key] = json!(value);
        }
        manifest["methods"] = json!(self.methods);
        manifest["seed"] = json!(self.settings.seed);
        manifest["effort"] = json!(Exact(self.settings.effort));
        manifest["time_limit"] = json!(self.settings.time_limit.map(Exact));
        manifest["shard"] = json!(self.shard);
        if !self.externals.is_empty() {
            manifest["externals"] = json!(self.externals);
        }
        output::write_json(&folder.join(FILE), &manifest)
    }

    pub fn read(file: &Path) -> Result<Self> {
        let text = Text::read(file)?;
        let keys = ["format", "version", "methods", "seed", "effort", "time_limit", "shard"];
        let object =
            json::Value::parse(&text)?.object(&[&keys[..], &PROGRAM, &["externals"]].concat())?;
        let externals = object
            .get("externals")
            .map(|list| serde_json::from_str(&list.scalar()).map_err(|error| list.fault(error)));
        let (seed, effort) =
            (object.needed("seed", Object::whole)?, object.needed("effort", Object::decimal)?);
        Ok(Self {
            version: object.value("version")?.scalar().into(),
            program: PROGRAM.map(|key| object.text(key).map(String::from)),
            externals: externals.transpose()?.unwrap_or_default(),
            methods: object
                .value("methods")?
                .items()?
                .map(|method| method.scalar().into())
                .collect(),
            settings: Settings {
                seed,
                effort,
                time_limit: object.decimal("time_limit")?,
                keep_stops: false,
            },
            shard: object.text("shard").map(String::from),
        })
    }

    /// How the programs that made these rows and those of `other` differ.
    pub fn program_difference(&self, other: &Self) -> Option<String> {
        let [one, two] = [self, other].map(|o| o.program[0].as_deref().unwrap_or("unknown"));
        if one != two {
            return Some(format!("build {one} of cppg against {two}"));
        }
        self.externals
            .iter()
            .find_map(|one| other.externals.iter().find_map(|two| one.difference(two)))
    }

    /// Makes these the options of a merge with `other`, which claim only what holds for both.
    pub fn join(&mut self, other: &Self) {
        self.shard = None;
        if self.settings.time_limit != other.settings.time_limit {
            self.settings.time_limit = None;
        }
        for (ours, theirs) in self.program.iter_mut().zip(&other.program) {
            if ours != theirs {
                *ours = Some(MIXED.into());
            }
        }
        for method in &other.methods {
            if !self.methods.contains(method) {
                self.methods.push(method.clone());
            }
        }
        for theirs in &other.externals {
            match self.externals.iter_mut().find(|ours| ours.name == theirs.name) {
                None => self.externals.push(theirs.clone()),
                Some(ours) if ours == theirs => {}
                Some(ours) => (ours.command, ours.files) = (MIXED.into(), Default::default()),
            }
        }
    }

    /// Why rows made with these and with `other` do not belong in one file. A time limit is no
    /// reason, since each row has its own.
    pub fn difference(&self, other: &Self) -> Option<String> {
        let values = |options: &Self| {
            [
                options.version.clone(),
                options.settings.seed.to_string(),
                options.settings.effort.to_string(),
            ]
        };
        let pairs = ["version", "seed", "effort"]
            .into_iter()
            .zip(values(self).into_iter().zip(values(other)));
        pairs
            .into_iter()
            .find(|(_, (one, other))| one != other)
            .map(|(what, (one, other))| format!("{what} {one} against {other}"))
    }
}
