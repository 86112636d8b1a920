use crate::sandbox::Sandbox;

#[test]
fn external_answers_are_judged_and_failures_are_counted() {
    let sandbox = Sandbox::new();
    sandbox.write("suite.csv", "name,width,height,radius\n$(touch pwned),2,2,1.5\n");
    let programs = [
        ("json", "cat > seen; echo [[1,0],[1,1],[1,2]]", "5", ""),
        ("csv", r"printf 'x,y\n1,0\n1,1\n1,2\n'", "5", ""),
        ("liar", r#"echo '{"cost": 1, "stops": [[1,0],[1,2],[1,1]]}'"#, "6", ""),
        ("hole", "echo [[1,1]]", "", "uncovered"),
        ("crash", "echo oops >&2; exit 7", "", "7: oops"),
        ("killed", "kill -9 $$", "", "signal"),
        ("hang", "sleep 600", "", "timed out"),
        ("babble", "echo hello", "", "no header"),
        ("silent", "true", "", "is empty"),
    ];
    let flags: String = programs
        .iter()
        .map(|(name, command, ..)| {
            format!(" --external {name}={}", shlex::try_quote(command).unwrap())
        })
        .collect();
    sandbox.expect(
        &format!("sweep suite.csv --out run --time-limit 3{flags}"),
        3,
        "6 of 9 rows failed",
    );
    for (row, (name, _, cost, error)) in sandbox.records("run/results.csv").iter().zip(programs) {
        assert_eq!((row["method"].as_str(), row["cost"].as_str()), (name, cost), "{row:?}");
        assert!(
            row["error"].contains(error) && (row["status"] == "failed") == cost.is_empty(),
            "{row:?}"
        );
    }
    assert_eq!(
        sandbox.read("seen").trim(),
        r#"{"format":1,"width":2,"height":2,"radius":1.5,"variant":"street","alpha":1,"beta":1}"#
    );
    assert!(!sandbox.path("pwned").exists());
}

#[test]
fn an_edited_script_is_run_again() {
    let sandbox = Sandbox::new();
    let line = "sweep suite.csv --out run --external 'mine=sh mine.sh'";
    sandbox
        .write("suite.csv", "width,height,radius\n2,2,1.5\n")
        .write("mine.sh", "echo [[1,0],[1,2],[1,1]]");
    assert_eq!(
        [sandbox.json(line), sandbox.json(line)].map(|summary| summary["reused"].clone()),
        [0, 1]
    );
    sandbox.write("mine.sh", "echo [[1,0],[1,1],[1,2]]").expect(line, 0, "0 of them reused");
    assert_eq!(sandbox.records("run/results.csv")[0]["cost"], "5");
}

#[test]
fn a_method_in_a_data_file_is_never_run() {
    let sandbox = Sandbox::new();
    sandbox.write("base.csv", "width,height,radius,method,cost\n2,2,1.5,x=touch pwned,5\n");
    sandbox.expect("gate --baseline base.csv", 1, "no --external gives a command");
    assert!(!sandbox.path("pwned").exists());
}
