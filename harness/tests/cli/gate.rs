use crate::sandbox::Sandbox;

const GATE: &str = "gate --baseline run/results.csv";

/// Rows 0 and 1 are `paper` (cost 31) and `exact` (cost 19) on 4×4.
fn with_baseline() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("suite.csv", "name,width,height,radius\n<town>,4,4,1.5\nvillage,5,3,2\n");
    sandbox.expect("sweep suite.csv --methods paper,exact --out run", 0, "");
    sandbox
}

#[test]
fn a_construction_made_worse_fails_the_gate() {
    let sandbox = with_baseline();
    let program = assert_cmd::cargo::cargo_bin!("cppg").display();
    let building = |pattern: &str| {
        sandbox.write(
            "mine.sh",
            format!("'{program}' solve --grid 30 --radius 2.5 --pattern {pattern} --json"),
        );
    };
    sandbox.write("suite.csv", "name,width,height,radius\ncity,30,30,2.5\n");
    building("discrete:2");
    sandbox.expect("sweep suite.csv --external 'mine=sh mine.sh' --out run", 0, "");
    let gate = format!("{GATE} --external 'mine=sh mine.sh'");
    sandbox.expect(&gate, 0, "1 unchanged");
    building("discrete:1");
    let run = sandbox.expect(&gate, 1, "the cost rose from 444 to 457");
    assert!(run.out.contains("city"));
    sandbox.write("mine.sh", "echo [[1,1]]").expect(&gate, 1, "uncovered");
}

#[test]
fn each_kind_of_loss_is_named_with_both_values() {
    for (row, column, value, words) in [
        (0, "cost", "20", "the cost rose from 20 to 31"),
        (0, "lower_bound", "18", "the lower bound fell from 18 to 15"),
        (0, "optimum", "20", "the optimum changed from 20 to 19"),
        (1, "cost", "21", "the optimum changed from 21 to 19"),
        (1, "variant", "relaxed", "failed to run"),
        (0, "stops", "(0 0)", "no longer verifies"),
    ] {
        let sandbox = with_baseline();
        sandbox.edit("run/results.csv", row, column, value);
        if column == "variant" {
            sandbox.edit("run/results.csv", 0, "optimum", "");
        }
        let before = sandbox.read("run/results.csv");
        assert!(
            sandbox
                .expect(&format!("{GATE} --update --junit j.xml --markdown m.md"), 1, words)
                .out
                .contains("<town>")
        );
        assert_eq!(sandbox.read("run/results.csv"), before);
        let xml = sandbox.read("j.xml");
        let junit = roxmltree::Document::parse(&xml).unwrap();
        let failure = junit.descendants().find(|node| node.has_tag_name("failure")).unwrap();
        assert_eq!(failure.parent().unwrap().attribute("name"), Some("<town>"));
        assert!(sandbox.read("m.md").contains("&lt;town&gt;"));
    }
}

#[test]
fn an_optimum_is_proved_again_even_without_its_exact_row() {
    let sandbox = Sandbox::new();
    sandbox.write("base.csv", "width,height,radius,method,cost,optimum\n4,4,1.5,paper,31,18\n");
    sandbox.expect("gate --baseline base.csv --tolerance 50%", 1, "from 18 to 19");
}

#[test]
fn improvements_are_listed_and_stored_on_request_with_the_users_columns() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "base.csv",
        "width,height,radius,method,cost,owner\n4,4,1.5,paper,40,north depot\n4,4,1.5,paper,30,\n",
    );
    sandbox.expect("gate --baseline base.csv", 1, "the cost fell from 40 to 31");
    sandbox.expect("gate --baseline base.csv --tolerance 0.03", 1, "1 regressed");
    sandbox.expect(
        "gate --baseline base.csv --tolerance 4% --update",
        0,
        "1 improved, 1 tolerated",
    );
    let rows = sandbox.records("base.csv");
    assert_eq!(
        [&rows[0]["cost"], &rows[0]["owner"], &rows[1]["cost"]],
        ["31", "north depot", "30"]
    );
}

#[test]
fn a_baseline_with_nothing_to_check_is_an_error() {
    let sandbox = with_baseline();
    sandbox.expect(GATE, 0, "4 unchanged");
    sandbox.expect(&format!("{GATE} --external mine=true"), 2, "no rows of mine");
    sandbox.expect("gate --baseline absent.csv", 2, "cannot read");
    sandbox.write("empty.csv", "").expect("gate --baseline empty.csv", 2, "is empty");
    let header = "width,height,radius,method,status,cost\n";
    sandbox.write("bare.csv", header).expect("gate --baseline bare.csv", 2, "no rows");
    sandbox.write("timed.csv", format!("{header}9,9,1,exact,time_limit,150\n")).expect(
        "gate --baseline timed.csv",
        2,
        "time limit",
    );
}
