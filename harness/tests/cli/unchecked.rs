//! `verify` says no more than it checked.

use serde_json::{Value, json};

use crate::sandbox::Sandbox;
use crate::stored::with_fixtures;

#[track_caller]
fn assert_unchecked(sandbox: &Sandbox, arguments: &str, fields: &[&str]) {
    let line = format!("verify {arguments}");
    assert_eq!(sandbox.json(&line)["unchecked"], json!(fields), "{line}");
    let text = sandbox.expect(&line, 0, "valid").out;
    let listed = text.lines().find_map(|line| line.strip_prefix("not checked: "));
    assert_eq!(listed.unwrap_or(""), fields.join(", "), "{line}");
}

#[test]
fn a_false_claim_of_optimality_is_not_confirmed() {
    let sandbox = Sandbox::new();
    let mut solution = sandbox.json("solve --grid 10 --radius 2.5 --method paper");
    assert_eq!(solution["cost"], 82);
    (solution["status"], solution["lower_bound"]) = (json!("optimal"), json!(82));
    solution["MIP gap"] = json!(0);
    sandbox.write("s.json", solution.to_string());
    assert_unchecked(&sandbox, "s.json", &["lower_bound", "mip_gap", "status"]);
}

#[test]
fn every_kind_of_file_lists_what_was_not_checked() {
    let sandbox = with_fixtures();
    assert_unchecked(&sandbox, "solution.json", &["lower_bound", "status"]);
    assert_unchecked(&sandbox, "decision.json", &["answer", "lower_bound"]);
    assert_unchecked(&sandbox, "frontier.json", &["complete", "lower_bound", "proved", "status"]);
    assert_unchecked(&sandbox, "certificate.json", &[]);
    assert_unchecked(&sandbox, "stops.csv --grid 2 --radius 1.5", &[]);
    let ratios = ["ratio_to_optimum", "ratio_to_paper_bound", "status"];
    let bounds =
        ["certified_ratio", "lower_bound", "optimum", "paper_guarantee", "paper_lower_bound"];
    assert_unchecked(&sandbox, "results.csv", &[&bounds[..], &ratios].concat());

    let with_path =
        sandbox.read("certificate.json").replacen('{', r#"{"stops":[[0,0]],"cost":1,"#, 1);
    assert_unchecked(sandbox.write("both.json", with_path), "both.json", &["cost", "stops"]);

    let rows = "width,height,radius,method,cost,stops\n2,2,1.5,a,5,(1 0) (1 1) (1 2)\n9,9,1,a,3,\n";
    assert_unchecked(sandbox.write("some.csv", rows), "some.csv", &["cost"]);
    assert_eq!(sandbox.json("verify some.csv")["rows_without_path"], 1);
    sandbox.expect("verify some.csv", 0, "store no path, and were not checked: 1");
}

#[test]
fn a_bound_may_have_float_noise_downwards_only() {
    let sandbox = with_fixtures();
    let stated = r#""lower_bound":19"#;
    for (bound, status) in [
        ("19.0", 0),
        ("18.999999999999996", 0),
        ("18.99999999999", 0),
        ("19.00000000001", 1),
        ("19.000000000000004", 1),
        ("19.000000000000000000000000000000000000000001", 1),
        ("1.9000000000000004e1", 1),
        ("19000000000000004E-15", 1),
        ("\"19,000000000000004\"", 1),
    ] {
        for file in ["certificate.json", "solution.json"] {
            let text = sandbox.read(file);
            assert!(text.contains(stated));
            sandbox.write("t.json", text.replace(stated, &format!(r#""lower_bound":{bound}"#)));
            sandbox.expect(
                "verify t.json",
                status,
                if status == 0 { "valid" } else { "19.0000000000" },
            );
        }
    }
    for column in ["lower_bound", "optimum"] {
        sandbox.write("t.csv", sandbox.read("results.csv")).edit(
            "t.csv",
            1,
            column,
            "19.000000000000004",
        );
        sandbox.expect("verify t.csv", 1, "19.000000000001");
    }
    let mut solution: Value = serde_json::from_str(&sandbox.read("solution.json")).unwrap();
    for (bound, status) in [(8.333333, 0), (8.333334, 1)] {
        solution["paper_lower_bound"] = json!(bound);
        sandbox.write("t.json", solution.to_string()).expect("verify t.json", status, "");
    }
}

#[test]
fn a_cheaper_path_in_the_same_file_refutes_a_claim() {
    let sandbox = with_fixtures();
    // Row 0 has the cost 31, and the next one 19.
    for column in ["lower_bound", "optimum"] {
        sandbox.write("t.csv", sandbox.read("results.csv")).edit("t.csv", 0, column, "20");
        sandbox.expect("verify t.csv", 1, "another path in the file, 19");
    }
    let mut frontier: Value = serde_json::from_str(&sandbox.read("frontier.json")).unwrap();
    frontier["points"][0]["status"] = json!("optimal");
    frontier["points"][0]["lower_bound"] = Value::Null;
    sandbox.write("t.json", frontier.to_string()).expect(
        "verify t.json",
        1,
        "point 1: the status is optimal",
    );
}
