//! Where a results file came from.

use std::fs;
use std::path::Path;
use std::sync::LazyLock;

use anyhow::Result;
use serde_json::{Value, json};
use sha2::{Digest, Sha256};

use super::method::Settings;
use crate::exact::highs;
use crate::input::fields::Fields;
use crate::input::json::{self, Object};
use crate::input::text::Text;
use crate::output::{self, Exact, FORMAT};

pub const FILE: &str = "manifest.json";

/// A digest of the running program. A version number would let a rebuilt program reuse stale rows.
pub static BUILD: LazyLock<String> = LazyLock::new(|| {
    let program =
        fs::read("/proc/self/exe").or_else(|_| std::env::current_exe().and_then(fs::read));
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
    let arguments =
        std::env::args_os().skip(1).map(|argument| argument.to_string_lossy().into_owned());
    let quoted =
        arguments.map(|argument| shlex::try_quote(&argument).map(String::from).unwrap_or_default());
    json!({
        "format": FORMAT,
        "command": (["cppg".to_owned()].into_iter().chain(quoted).collect::<Vec<_>>().join(" ")),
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

/// What a sweep was asked for.
#[derive(Clone)]
pub struct Options {
    pub version: String,
    pub methods: Vec<String>,
    pub settings: Settings,
    pub shard: Option<String>,
}

impl Options {
    pub fn new(methods: &[&str], settings: Settings) -> Self {
        let methods = methods.iter().map(|&method| method.into()).collect();
        Self { version: env!("CARGO_PKG_VERSION").into(), methods, settings, shard: None }
    }

    pub fn write(&self, folder: &Path) -> Result<()> {
        let mut manifest = provenance();
        manifest["version"] = json!(self.version);
        manifest["methods"] = json!(self.methods);
        manifest["seed"] = json!(self.settings.seed);
        manifest["effort"] = json!(Exact(self.settings.effort));
        manifest["time_limit"] = json!(self.settings.time_limit.map(Exact));
        manifest["shard"] = json!(self.shard);
        output::write_json(&folder.join(FILE), &manifest)
    }

    pub fn read(file: &Path) -> Result<Self> {
        let text = Text::read(file)?;
        let keys = ["format", "version", "methods", "seed", "effort", "time_limit", "shard"];
        let object = json::Value::parse(&text)?.object(&keys)?;
        let (seed, effort) =
            (object.needed("seed", Object::whole)?, object.needed("effort", Object::decimal)?);
        Ok(Self {
            version: object.value("version")?.scalar().into(),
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
