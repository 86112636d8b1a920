//! No old row passes as new.

use std::process::Stdio;

use crate::sandbox::{Sandbox, eventually};
use crate::stored::with_fixtures;

const COSTS_6: &str = "echo [[1,0],[1,2],[1,1]]";
const COSTS_5: &str = "echo [[1,0],[1,1],[1,2]]";
const TWO: &str = "width,height,radius\n2,2,1.5\n2,2,2\n";

fn costs(sandbox: &Sandbox, folder: &str) -> Vec<String> {
    let rows = sandbox.records(&format!("{folder}/results.csv"));
    rows.iter().map(|row| row["cost"].clone()).collect()
}

/// Kills the sweep once its program has made the file `waiting`.
fn kill_midway(sandbox: &Sandbox, line: &str) {
    let mut child = sandbox.command(line).stderr(Stdio::null()).spawn().unwrap();
    eventually(|| sandbox.path("waiting").exists());
    child.kill().unwrap();
    child.wait().unwrap();
}

#[test]
fn an_external_method_runs_again_whatever_it_hides() {
    for command in ["sh m.sh|cat", "sh outer.sh", "sh m.s?"] {
        let sandbox = Sandbox::with_one_instance();
        let line = format!("sweep one.csv --out run --external 'm={command}'");
        sandbox.write("outer.sh", ". ./m.sh").write("m.sh", COSTS_6).expect(&line, 0, "");
        sandbox.write("m.sh", COSTS_5).expect(&line, 0, "m runs again");
        assert_eq!(costs(&sandbox, "run"), ["5"]);
    }
}

#[test]
fn rows_that_are_vouched_for_are_reused_until_a_named_file_changes() {
    for command in ["sh m.sh|cat", "(sh<m.sh) 2>>log;date>>log", "sh \"./m.sh\""] {
        let sandbox = Sandbox::with_one_instance();
        let line = format!("sweep one.csv --out run --reuse-external --external 'm={command}'");
        sandbox.write("m.sh", COSTS_6).expect(&line, 0, "0 of them reused");
        sandbox.expect(&line, 0, "1 of them reused");
        sandbox.write("m.sh", COSTS_5).expect(&line, 0, "0 of them reused");
        assert_eq!(costs(&sandbox, "run"), ["5"]);
    }
}

#[test]
fn resuming_never_reaches_back_past_a_fresh_start() {
    let sandbox = Sandbox::new();
    let line = "sweep two.csv --out run --jobs 1 --external 'm=sh outer.sh'";
    sandbox.write("two.csv", TWO).write("outer.sh", ". ./m.sh");
    sandbox.write("m.sh", COSTS_6).expect(line, 0, "");
    let pause = "if grep -q 'radius.:2' && [ ! -e waiting ]; then touch waiting; sleep 100; fi";
    kill_midway(sandbox.write("m.sh", format!("{pause}; {COSTS_5}")), line);
    sandbox.expect(&format!("{line} --reuse-external"), 0, "1 of them reused");
    assert_eq!(costs(&sandbox, "run"), ["5", "5"]);
}

#[test]
fn merge_names_a_shard_whose_second_sweep_was_killed_or_never_started() {
    let sandbox = Sandbox::new();
    let shard = |n: u32| format!("sweep two.csv --external 'm=sh m.sh' --shard {n}/2 --out s{n}");
    sandbox.write("two.csv", TWO).write("m.sh", COSTS_6);
    sandbox.expect(&shard(1), 0, "");
    sandbox.expect(&shard(2), 0, "");
    sandbox.write("m.sh", format!("if [ -e hold ]; then touch waiting; sleep 100; fi; {COSTS_5}"));
    sandbox.expect(&shard(1), 0, "");
    sandbox.expect("merge s1 s2 --out all", 2, "m ran with different versions of m.sh");

    let old = sandbox.read("s2/results.csv");
    kill_midway(sandbox.write("hold", ""), &shard(2));
    for line in ["merge s1 s2 --out all --allow-mixed", "merge s2 --out all"] {
        sandbox.expect(line, 2, "s2/results.csv is stale");
    }
    assert_eq!(sandbox.read("s2/results.csv"), old);
    assert!(!sandbox.path("all").exists());

    std::fs::remove_file(sandbox.path("hold")).unwrap();
    sandbox.expect(&shard(2), 0, "");
    sandbox.expect("merge s1 s2 --out all", 0, "");
    assert_eq!(costs(&sandbox, "all"), ["5", "5"]);
}

#[test]
fn shards_of_different_builds_merge_only_on_request() {
    let sandbox = with_fixtures();
    let build = |folder: &str| {
        let manifest = sandbox.read(&format!("{folder}/manifest.json"));
        serde_json::from_str::<serde_json::Value>(&manifest).unwrap()["build"].clone()
    };
    sandbox.write("more.csv", "width,height,radius\n3,3,1.5\n");
    sandbox.expect("sweep more.csv --keep-stops --shard 1/1 --out new", 0, "");
    sandbox.expect("merge . --out old", 0, "");
    assert_eq!(build("old"), build("."));
    sandbox.expect("merge . new --out all", 2, "different programs made new and .: build");
    sandbox.expect("merge old new --out all", 2, "different programs");
    sandbox.expect("merge . new --out all --allow-mixed", 0, "warning: different programs");
    assert_eq!(build("all"), "mixed");
    // This build proves a higher bound for one stored row, and neither row may hide the other.
    sandbox.expect("sweep suite.csv --keep-stops --out again", 0, "");
    sandbox.expect("merge . again --out both --allow-mixed", 2, "20.6 (feasible, bound 4.8) in .");
}

#[test]
fn a_stored_manifest_with_an_external_method_opens() {
    let sandbox = Sandbox::new();
    sandbox.write("results.csv", include_str!("../format-1-externals/results.csv"));
    sandbox.write("manifest.json", include_str!("../format-1-externals/manifest.json"));
    sandbox.expect("merge . --out all", 0, "");
    assert!(sandbox.read("all/manifest.json").contains("\"command\": \"sh m.sh\""));
}

#[test]
fn a_row_says_how_it_was_really_run() {
    let sandbox = Sandbox::with_one_instance();
    sandbox.write("m.sh", format!("sleep 0.4; {COSTS_5}"));
    let sweep = |limit: &str, status: i32, words: &str| {
        let line = "sweep one.csv --out run --external 'm=sh m.sh' --reuse-external --time-limit";
        sandbox.expect(&format!("{line} {limit}"), status, words);
        sandbox.records("run/results.csv")[0]["time_limit"].clone()
    };
    assert_eq!(sweep("500", 0, "0 of them reused"), "500");
    assert_eq!(sweep("900", 0, "1 of them reused"), "500");
    assert_eq!(sweep("400", 0, "1 of them reused"), "500");
    assert_eq!(sweep("0.2", 3, "timed out after 0.2 s"), "0.2");

    sandbox.write("base.csv", "width,height,radius,method,cost,seconds\n4,4,1.5,paper,40,98765\n");
    sandbox.expect("gate --baseline base.csv --update", 0, "1 improved");
    assert!(!sandbox.read("base.csv").contains("98765"));
}
