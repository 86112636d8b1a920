//! Where a results file came from.

use std::fs;
use std::path::Path;
use std::sync::LazyLock;

use anyhow::Result;
use serde_json::{Value, json};
use sha2::{Digest, Sha256};

use super::method::Settings;
use crate::exact::highs;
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

pub fn write(
    folder: &Path,
    methods: &[&str],
    settings: &Settings,
    shard: Option<String>,
) -> Result<()> {
    let mut manifest = provenance();
    manifest["methods"] = json!(methods);
    manifest["seed"] = json!(settings.seed);
    manifest["effort"] = json!(Exact(settings.effort));
    manifest["time_limit"] = json!(settings.time_limit.map(Exact));
    manifest["shard"] = json!(shard);
    output::write_json(&folder.join(FILE), &manifest)
}
