//! Records the commit that the program is built from, for the manifests of its results.

use std::process::Command;

fn git(arguments: &[&str]) -> Option<String> {
    let output = Command::new("git")
        .args(arguments)
        .output()
        .ok()
        .filter(|output| output.status.success())?;
    Some(String::from_utf8(output.stdout).ok()?.trim().to_owned())
}

/// A package has no repository, but cargo leaves the commit in a file.
fn packaged_commit() -> Option<String> {
    let text = std::fs::read_to_string(".cargo_vcs_info.json").ok()?;
    Some(text.split("\"sha1\"").nth(1)?.split('"').nth(1)?.to_owned())
}

fn checkout_commit() -> Option<String> {
    // The sources may be unpacked inside somebody else's repository.
    git(&["ls-files", "--error-unmatch", "build.rs"])?;
    let log = git(&["rev-parse", "--git-path", "logs/HEAD"])?;
    for path in [log.as_str(), "src", "../cppg/src"]
        .into_iter()
        .filter(|path| std::fs::exists(path).unwrap_or(false))
    {
        println!("cargo:rerun-if-changed={path}");
    }
    let changed = !git(&["status", "--porcelain", "--", "src", "../cppg/src"])?.is_empty();
    Some(git(&["rev-parse", "HEAD"])? + if changed { "-modified" } else { "" })
}

fn main() {
    let commit = packaged_commit().or_else(checkout_commit).unwrap_or_else(|| "unknown".into());
    println!("cargo:rustc-env=CPPG_COMMIT={commit}");
}
