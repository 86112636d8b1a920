//! Nothing that an external program starts outlives its run.
#![cfg(target_os = "linux")]

use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::Stdio;

use rustix::process::{Pid, Signal, kill_process_group};

use crate::sandbox::{Sandbox, eventually};

const SWEEP: &str = "sweep one.csv --external 'm=sh m.sh' --out run";
const SLEEPERS: [&str; 4] = ["plain", "wrapped", "detached", "orphaned"];

/// The program starts sleepers in its own group, in a new group and in new sessions.
fn prepared(last_line: &str) -> Sandbox {
    let sandbox = Sandbox::with_one_instance();
    sandbox.write("nap.sh", "trap '' HUP INT TERM; echo $$ > $1.new; mv $1.new $1; exec sleep 100");
    let script = format!(
        "echo \"$CPPG_SCRATCH\" > scratch
         sh nap.sh plain & timeout 100 sh nap.sh wrapped & setsid sh nap.sh detached &
         (setsid sh nap.sh orphaned &)
         for name in {}; do until [ -e $name ]; do sleep 0.01; done; done
         touch ready; {last_line}",
        SLEEPERS.join(" ")
    );
    sandbox.write("m.sh", script);
    sandbox
}

fn nothing_is_left(sandbox: &Sandbox) -> bool {
    let runs = |name: &&str| Path::new("/proc").join(sandbox.read(name).trim()).exists();
    !SLEEPERS.iter().any(runs) && !Path::new(sandbox.read("scratch").trim()).exists()
}

#[test]
fn none_is_left_after_an_answer_a_crash_or_a_time_limit() {
    for (last_line, flags, status, words) in [
        ("echo [[1,0],[1,1],[1,2]]", "", 0, "1 rows"),
        ("kill -9 0", "", 3, "signal"),
        ("wait", "--time-limit 3", 3, "timed out"),
    ] {
        let sandbox = prepared(last_line);
        sandbox.expect(&format!("{SWEEP} {flags}"), status, words);
        assert!(nothing_is_left(&sandbox), "{last_line}");
    }
}

#[test]
fn none_is_left_after_any_signal_and_another_sweep_is_untouched() {
    let start = |sandbox: &Sandbox| {
        let mut command = sandbox.command(SWEEP);
        let child = command.process_group(0).stdout(Stdio::null()).stderr(Stdio::null()).spawn();
        eventually(|| sandbox.path("ready").exists());
        child.unwrap()
    };
    let other = prepared("until [ -e go ]; do sleep 0.02; done; echo [[1,0],[1,1],[1,2]]");
    let mut bystander = start(&other);
    for signal in [Signal::INT, Signal::TERM, Signal::HUP, Signal::QUIT, Signal::KILL] {
        let sandbox = prepared("wait");
        let mut child = start(&sandbox);
        assert!(!nothing_is_left(&sandbox));
        kill_process_group(Pid::from_child(&child), signal).unwrap();
        assert!(!child.wait().unwrap().success());
        if signal == Signal::KILL {
            eventually(|| nothing_is_left(&sandbox));
        }
        assert!(nothing_is_left(&sandbox), "{signal:?}");
    }
    other.write("go", "");
    assert!(bystander.wait().unwrap().success());
}
