//! No import runs upwards.

use std::fs;
use std::path::{Path, PathBuf};

/// Each top-level module, and what it may use. An entry names only entries above it.
const LAYERS: [(&str, &[&str]); 13] = [
    ("solver", &[]),
    ("failure", &["solver"]),
    ("control", &["solver", "failure"]),
    ("formats", &["solver", "failure"]),
    ("audit", &["solver", "failure", "formats"]),
    ("sweep", &["solver", "failure", "control", "formats"]),
    ("claims", &["solver", "failure", "control", "formats"]),
    ("draw", &["failure", "formats::output"]),
    ("report", &["solver", "failure", "formats", "sweep", "claims", "draw"]),
    (
        "commands",
        &["solver", "failure", "control", "formats", "audit", "sweep", "claims", "draw", "report"],
    ),
    ("page", &["solver", "failure", "formats", "draw", "report", "commands"]),
    (
        "cli",
        &[
            "solver", "failure", "control", "formats", "audit", "sweep", "claims", "draw",
            "report", "commands", "page",
        ],
    ),
    (
        "binding",
        &["solver", "failure", "control", "formats", "sweep", "draw", "report", "commands", "cli"],
    ),
];

fn sources(path: &Path) -> Vec<PathBuf> {
    match fs::read_dir(path) {
        Ok(entries) => entries.flat_map(|entry| sources(&entry.unwrap().path())).collect(),
        Err(_) => {
            path.extension().filter(|e| *e == "rs").map(|_| path.into()).into_iter().collect()
        }
    }
}

/// The paths in `source` that leave `layer` for one that it may not use. The file's module is
/// `depth` below the crate's root.
fn upward(source: &str, depth: usize, layer: &str, allowed: &[&str]) -> Vec<String> {
    let source = source.split("#[cfg(test)]\nmod tests {").next().unwrap();
    let source = source.replace("super::".repeat(depth).as_str(), "crate::");
    let paths = source.split("crate::").skip(1).flat_map(|rest| match rest.strip_prefix('{') {
        Some(list) => list.split('}').next().unwrap().split(',').map(str::trim).collect(),
        None => vec![rest.lines().next().unwrap()],
    });
    let is_allowed = |path: &str| allowed.iter().chain([&layer]).any(|name| path.starts_with(name));
    paths.filter(|path| !path.is_empty() && !is_allowed(path)).map(String::from).collect()
}

#[test]
fn no_import_runs_upwards() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    for file in sources(&root) {
        let module = file.strip_prefix(&root).unwrap().with_extension("");
        let parts: Vec<&str> =
            module.iter().map(|p| p.to_str().unwrap()).filter(|&p| p != "mod").collect();
        if ["lib", "main"].contains(&parts[0]) {
            continue;
        }
        let (layer, allowed) = LAYERS.iter().find(|layer| layer.0 == parts[0]).expect(parts[0]);
        let source = fs::read_to_string(&file).unwrap();
        assert_eq!(upward(&source, parts.len(), layer, allowed), [""; 0], "{}", file.display());
        assert!(*layer != "draw" || !source.contains("cppg::"), "{}", file.display());
    }
}

#[test]
fn an_upward_import_is_seen_however_it_is_written() {
    for source in ["use crate::cli::run;", "use crate::{solver, cli};", "super::super::cli::run()"]
    {
        assert_eq!(upward(source, 2, "formats", &["solver"]).len(), 1, "{source}");
    }
}
