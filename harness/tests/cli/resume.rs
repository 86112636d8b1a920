use std::fs;
use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use rustix::process::{Pid, Signal, kill_process};

use crate::sandbox::Sandbox;

/// The external method waits at the 5×5 grid for as long as the file `hold` exists.
const SWEEP: &str = "sweep suite.csv --methods paper,exact --external 'mine=sh mine.sh' --reuse-external --jobs 1 --out";

fn prepared() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.expect("suite --grids 2..7 --radii 1.5,2 --out suite.csv", 0, "");
    let program = assert_cmd::cargo::cargo_bin!("cppg").display();
    let script = format!(
        "side=$(sed 's/.*\"width\":\\([0-9]*\\).*/\\1/')\n\
         while [ $side = 5 ] && [ -e hold ]; do touch waiting; sleep 0.02; done\n\
         '{program}' solve --grid $side --radius 1.5 --method paper --json"
    );
    sandbox.write("mine.sh", script);
    sandbox
}

/// Starts the sweep, and returns once it is held in the middle.
fn held(sandbox: &Sandbox) -> Child {
    sandbox.write("hold", "");
    let mut child = sandbox.command(&format!("{SWEEP} run")).stderr(Stdio::null()).spawn().unwrap();
    while !sandbox.path("waiting").exists() {
        assert!(child.try_wait().unwrap().is_none(), "the sweep ended early");
        std::thread::sleep(Duration::from_millis(5));
    }
    child
}

fn assert_ends_as_an_unbroken_run(sandbox: &Sandbox, reused: std::ops::RangeInclusive<u64>) {
    let summary = sandbox.json(&format!("{SWEEP} run"));
    assert!(reused.contains(&summary["reused"].as_u64().unwrap()), "{summary}");
    sandbox.json(&format!("{SWEEP} unbroken"));
    assert_eq!(sandbox.records("run/results.csv"), sandbox.records("unbroken/results.csv"));
    assert_eq!(sandbox.json(&format!("{SWEEP} run"))["reused"], 36);
}

#[test]
fn a_sweep_goes_on_after_any_signal() {
    for (signal, status) in
        [(Signal::INT, Some(130)), (Signal::TERM, Some(130)), (Signal::KILL, None)]
    {
        let sandbox = prepared();
        let mut child = held(&sandbox);
        sandbox.expect(&format!("{SWEEP} run"), 2, "is busy");
        kill_process(Pid::from_child(&child), signal).unwrap();
        assert_eq!(child.wait().unwrap().code(), status);
        assert!(!sandbox.path("run/results.csv").exists());
        fs::remove_file(sandbox.path("hold")).unwrap();
        assert_ends_as_an_unbroken_run(&sandbox, 20..=20);
    }
}

#[test]
fn a_torn_last_line_and_a_damaged_one_cost_a_row_each() {
    let sandbox = prepared();
    sandbox.json(&format!("{SWEEP} run"));
    let journal = sandbox.read("run/journal.jsonl");
    sandbox.write("run/journal.jsonl", format!("\0\0{}", &journal[2..journal.len() - 20]));
    assert_ends_as_an_unbroken_run(&sandbox, 34..=34);
}

#[test]
fn a_sweep_goes_on_after_its_disk_was_full() {
    let sandbox = prepared();
    let mut limited = Command::new("sh");
    let sweep = sandbox.command(&format!("{SWEEP} run"));
    limited
        .args(["-c", "ulimit -f 6; exec \"$@\"", "sh"])
        .arg(sweep.get_program())
        .args(sweep.get_args());
    let output = limited.current_dir(sandbox.path("")).output().unwrap();
    assert_eq!(output.status.code(), Some(3));
    assert!(String::from_utf8_lossy(&output.stderr).contains("cannot write run/journal.jsonl"));
    assert_ends_as_an_unbroken_run(&sandbox, 1..=35);
}

#[test]
fn a_row_is_reused_only_for_the_same_instance_method_options_and_program() {
    let sandbox = Sandbox::new();
    let reused = |flags: &str| {
        sandbox.json(&format!("sweep suite.csv --methods paper,best,exact --out run {flags}"))["reused"].clone()
    };
    sandbox.write("suite.csv", "name,width,height,radius\na,1,1,2\nb,6,6,1.5\n");
    assert_eq!(
        [
            reused("--time-limit 0"),
            reused("--time-limit 0"),
            reused("--time-limit 600"),
            reused("")
        ],
        [0, 6, 5, 6]
    );
    assert_eq!([reused("--seed 1"), reused("--effort 0.5"), reused("")], [4, 4, 6]);
    sandbox.write(
        "suite.csv",
        "name,width,height,radius,beta\nrenamed,6,6,1.5,1\nnew,6,6,1.5,2\na,1,1,2,\n",
    );
    assert_eq!(reused(""), 6);
    let rows = sandbox.records("run/results.csv");
    assert_eq!([&rows[2]["name"], &rows[2]["cost"], &rows[8]["name"]], ["renamed", "37", "a"]);

    let rebuilt = sandbox.path("rebuilt");
    let copy = Command::new("sh")
        .args(["-c", "cp \"$0\" \"$1\" && echo >> \"$1\""])
        .arg(assert_cmd::cargo::cargo_bin!("cppg"))
        .arg(&rebuilt)
        .status();
    assert!(copy.unwrap().success());
    let output = Command::new(rebuilt)
        .args(["sweep", "suite.csv", "--out", "run"])
        .current_dir(sandbox.path(""))
        .output()
        .unwrap();
    assert!(String::from_utf8_lossy(&output.stdout).contains("0 of them reused"));
}

#[test]
fn ctrl_c_returns_the_best_path_and_bound_so_far() {
    let sandbox = Sandbox::new();
    let mut command = sandbox.command("exact --grid 20 --radius 2.5 --json");
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let mut progress = String::new();
    BufReader::new(child.stderr.as_mut().unwrap()).read_line(&mut progress).unwrap();
    assert!(["incumbent", "bound", "gap"].iter().all(|word| progress.contains(word)), "{progress}");
    kill_process(Pid::from_child(&child), Signal::INT).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!(output.status.code(), Some(130));
    assert!(String::from_utf8_lossy(&output.stdout).contains("\"status\":\"time_limit\""));
    sandbox.write("s.json", output.stdout).expect("verify s.json", 0, "valid");
}

#[test]
fn a_closed_pipe_is_no_failure() {
    let sandbox = Sandbox::new();
    for line in [
        "solve --grid 900 --radius 1 --method paper --json",
        "suite --grids 1..9000 --radii 1",
        "completions zsh",
    ] {
        let mut child =
            sandbox.command(line).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        drop(child.stdout.take());
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()), "{line}");
    }
}
