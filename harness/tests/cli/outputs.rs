//! No output destroys a file.

use crate::sandbox::Sandbox;

const BASELINE: &str = "width,height,radius,method,cost\n4,4,1.5,paper,31\n";

#[test]
fn a_stream_is_appended_to() {
    let sandbox = Sandbox::new();
    sandbox.write("base.csv", BASELINE);
    let summary = sandbox.expect("gate --baseline base.csv --markdown m.md", 0, "").out;
    let markdown = sandbox.read("m.md");
    std::os::unix::fs::symlink("/dev/fd/3", sandbox.path("link")).unwrap();
    for (ending, before, after) in [
        ("/dev/stdout >> log", "old\n", summary.as_str()),
        ("/dev/stdout > log", "", &summary),
        ("/dev/stdout | cat >> log", "old\n", &summary),
        ("log >> log", "old\n", &summary),
        ("/dev/stderr 2>> log", "old\n", ""),
        ("/dev/fd/3 3>> log", "old\n", ""),
        ("/proc/self/fd/7 7>> log", "old\n", ""),
        ("link 3>> log", "old\n", ""),
    ] {
        sandbox.write("log", "old\n");
        let run = sandbox.shell(&format!("\"$CPPG\" gate --baseline base.csv --markdown {ending}"));
        assert_eq!(run.status, 0, "{ending}: {}", run.err);
        assert_eq!(sandbox.read("log"), format!("{before}{markdown}{after}"), "{ending}");
    }
}

#[test]
fn an_input_is_never_replaced() {
    let sandbox = Sandbox::with_one_instance();
    sandbox.write("base.csv", BASELINE).write("m.sh", "echo [[1,0],[1,1],[1,2]]");
    sandbox.expect("sweep one.csv --shard 1/1 --out run", 0, "");
    std::os::unix::fs::symlink("base.csv", sandbox.path("link")).unwrap();
    let drawn = sandbox.json("plot run/results.csv --out drawn");
    let mut files = drawn["files"].as_array().unwrap().iter().map(|file| file.as_str().unwrap());
    let table = files.find(|file| file.ends_with(".csv")).unwrap();
    sandbox.write(table, sandbox.read("run/results.csv"));
    for (line, input) in [
        ("gate --baseline base.csv --markdown base.csv", "base.csv"),
        ("gate --baseline base.csv --junit link", "base.csv"),
        ("gate --baseline - --junit ./base.csv < base.csv", "base.csv"),
        ("gate --baseline base.csv --update --external 'm=sh m.sh' --junit m.sh", "m.sh"),
        ("sweep - --out run < run/results.csv", "run/results.csv"),
        ("sweep run/sharded-suite.csv --shard 1/2 --out run", "run/sharded-suite.csv"),
        ("merge run --out run", "run/manifest.json"),
        (&format!("plot {table} --out drawn"), table),
    ] {
        let before = sandbox.read(input);
        let run = sandbox.shell(&format!("\"$CPPG\" {line}"));
        assert!(run.status == 2 && run.err.contains("would replace"), "{line}: {}", run.err);
        assert_eq!(sandbox.read(input), before, "{line}");
    }
    sandbox.expect("gate --baseline base.csv --markdown x --junit ./x", 2, "both name");
}
