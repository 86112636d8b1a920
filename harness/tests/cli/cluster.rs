//! A cluster's file system and scheduler, both mocked.
#![cfg(target_os = "linux")]

use crate::sandbox::{Run, Sandbox};

/// Makes flock, fsync and fdatasync fail with the errors that two variables give.
const SHIM: &str = r#"
#include <errno.h>
#include <stdlib.h>
static int fail(const char *name) { errno = atoi(getenv(name)); return errno ? -1 : 0; }
int flock(int file, int operation) { return fail("LOCK_ERROR"); }
int fsync(int file) { return fail("SYNC_ERROR"); }
int fdatasync(int file) { return fail("SYNC_ERROR"); }
"#;

#[test]
fn a_file_system_without_locks_or_sync_gives_a_warning_and_the_results() {
    use rustix::io::Errno;
    let sandbox = Sandbox::with_one_instance();
    assert_eq!(sandbox.write("shim.c", SHIM).shell("cc -shared -fPIC -o shim.so shim.c").status, 0);
    let run = |errors: [Option<Errno>; 2], line: &str| {
        let [lock, sync] = errors.map(|error| error.map_or(0, Errno::raw_os_error));
        sandbox.shell(&format!(
            "LD_PRELOAD=$PWD/shim.so LOCK_ERROR={lock} SYNC_ERROR={sync} \"$CPPG\" {line}"
        ))
    };
    // The pause makes the journal sync too.
    let sweep = "sweep one.csv --external 'm=sleep 0.12; echo [[1,0],[1,1],[1,2]]' --out run";
    for (errors, warning) in [
        ([Some(Errno::NOSYS), None], "cannot lock"),
        ([Some(Errno::NOLCK), None], "cannot lock"),
        ([Some(Errno::OPNOTSUPP), None], "cannot lock"),
        ([None, Some(Errno::INVAL)], "cannot force"),
        ([None, Some(Errno::OPNOTSUPP)], "cannot force"),
    ] {
        sandbox.shell("rm -rf run joined");
        for line in [sweep, "merge run --out joined"] {
            let run = run(errors, line);
            assert_eq!((run.status, run.err.matches(warning).count()), (0, 1), "{}", run.err);
        }
        assert_eq!(sandbox.records("joined/results.csv")[0]["cost"], "5");
    }
    assert_eq!(run([None, Some(Errno::IO)], sweep).status, 3);
}

/// Runs each job at once, except the shard that `CANCEL` names.
const SBATCH: &str = r#"#!/bin/sh
echo "$@" >> submitted
count=1
while :; do
  case $1 in --array=*) count=${1##*-} ;; --*) ;; *) break ;; esac
  shift
done
for task in $(seq "$count"); do
  [ "$task" = "${CANCEL:-}" ] || SLURM_ARRAY_TASK_ID=$task "$@" >> log 2>&1
done
echo 7
"#;

fn submit(sandbox: &Sandbox, variables: &str, flags: &str) -> Run {
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/../scripts/slurm-sweep");
    sandbox.write("sbatch", SBATCH).write("two.csv", "width,height,radius\n2,2,1.5\n4,4,1.5\n");
    sandbox.shell(&format!(
        "chmod +x sbatch; PATH=$PWD:$PATH {variables} '{script}' 2 two.csv run {flags}"
    ))
}

#[test]
fn slurm_shards_take_the_flag_jobs() {
    for (flags, threads) in [("--jobs 2", 2), ("--jobs=3", 3), ("", 1)] {
        let sandbox = Sandbox::new();
        assert_eq!(submit(&sandbox, "", flags).status, 0);
        assert_eq!(sandbox.records("run/results.csv")[1]["cost"], "31");
        assert!(sandbox.read("submitted").contains(&format!("--cpus-per-task={threads}")));
        let manifest = sandbox.read("run/shard-2/manifest.json");
        assert!(manifest.contains(&format!("\"threads\": {threads}")), "{manifest}");
    }
}

#[test]
fn flags_that_would_fail_every_shard_submit_nothing() {
    for flags in ["--out elsewhere", "--shard 1/2", "--methods bset", "--jobs 0"] {
        let sandbox = Sandbox::new();
        assert_eq!(submit(&sandbox, "", flags).status, 2, "{flags}");
        assert!(!sandbox.path("submitted").exists());
    }
}

#[test]
fn a_shard_that_never_starts_again_is_stale() {
    let sandbox = Sandbox::new();
    submit(&sandbox, "", "");
    submit(&sandbox, "CANCEL=2", "");
    assert!(sandbox.read("log").contains("shard-2/results.csv is stale"));
    sandbox.expect("gate --baseline run/results.csv", 0, "is stale");
    submit(&sandbox, "", "");
    assert_eq!(sandbox.expect("gate --baseline run/results.csv", 0, "").err, "");
}
