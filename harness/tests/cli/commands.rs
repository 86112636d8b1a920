use serde_json::json;

use crate::sandbox::Sandbox;

#[test]
fn a_solution_has_the_documented_fields_and_verifies() {
    let sandbox = Sandbox::new();
    let solution = sandbox.json("exact --grid 2x2 --radius 1.5");
    let expected = json!({"format": 1, "width": 2, "height": 2, "radius": 1.5, "variant": "street", "alpha": 1, "beta": 1,
        "method": "exact", "status": "optimal", "length": 2, "stop_count": 3, "cost": 5, "lower_bound": 5});
    expected
        .as_object()
        .unwrap()
        .iter()
        .for_each(|(key, value)| assert_eq!(&solution[key], value, "{key}"));
    assert_eq!(solution["paper_lower_bound"].as_f64(), Some(1.0));
    assert_eq!(sandbox.write("s.json", solution.to_string()).json("verify s.json")["cost"], 5);
}

#[test]
fn verify_names_each_fault_and_exits_1() {
    let sandbox = Sandbox::new();
    for (key, value, words) in [
        ("stops", json!([[1, 0], [1, 1]]), "the point (0, 2) is uncovered"),
        ("stops", json!([]), "uncovered"),
        ("stops", json!([[1, 0], [1, 1], [1, 3]]), "(1, 3) is outside the grid"),
        ("stops", json!([[1, 0], [1, 1.5], [1, 2]]), "(1, 1.5) is not at an intersection"),
        ("stops", json!([[1, 0], [1, 1], [1, 2], [1, 1]]), "(1, 1) is repeated"),
        ("cost", json!(4), "cost is misreported: it is 5, not 4"),
        ("cost", json!(5.000001), "cost is misreported"),
        ("length", json!(3), "length is misreported"),
        ("stop_count", json!(2), "stop count is misreported"),
        ("paper_lower_bound", json!(4), "it is 1, not 4"),
        ("lower_bound", json!(6), "above the path's own cost"),
        ("status", json!("optimal"), "the lower bound 4 is below the cost"),
    ] {
        let mut solution = json!({"width": 2, "height": 2, "radius": 1.5, "cost": 5, "lower_bound": 4, "stops": [[1, 0], [1, 1], [1, 2]]});
        solution[key] = value;
        let run =
            sandbox.write("s.json", solution.to_string()).expect("verify s.json --json", 1, words);
        assert_eq!(serde_json::from_str::<serde_json::Value>(&run.out).unwrap()["valid"], false);
    }
    sandbox.write("stops.csv", "x,y\n1,0\n1,1\n1,2\n");
    sandbox.expect("verify stops.csv --grid 2x2 --radius 1.5 --beta 2.5", 0, "cost 9.5");
    sandbox.expect("verify stops.csv --grid 2x3 --radius 1.5", 1, "uncovered");
    sandbox.expect("verify stops.csv", 2, "--grid");
    sandbox.expect(
        "verify s.json --grid 3x3 --radius 1.5",
        2,
        "the file says 2, but the flags say 3",
    );
}

#[test]
fn bad_instances_exit_2_with_their_cause_in_every_command() {
    let sandbox = Sandbox::new();
    for command in ["solve", "exact", "bound", "decide --max-length 5 --max-stops 5"] {
        for (flags, words) in [
            ("--grid 0x5 --radius 2", "from 1 to"),
            ("--grid -3x5 --radius 2", "not -3"),
            ("--grid 1.000 --radius 2", "not 1.000"),
            ("--grid 5x-3 --radius 2", "not -3"),
            ("--grid 99999999999x5 --radius 2", "limit of 10000000"),
            ("--grid 5x5 --radius -1", "the radius is -1"),
            ("--grid 5x5 --radius NaN", "\"NaN\""),
            ("--grid 5x5 --radius 0.49", "at least 0.5"),
            ("--grid 5x5 --radius 2.1234567", "six places"),
            ("--grid 5x5 --radius 2 --alpha 0 --beta 0", "both zero"),
            ("--grid 5x5 --radius 2 --beta -1", "beta is -1"),
            ("--grid 5x5 --radius 2.5 --variant discrete", "whole number"),
        ] {
            assert_eq!(sandbox.expect(&format!("{command} {flags}"), 2, words).out, "");
        }
    }
    sandbox.expect("exact --grid 5x5 --radius 2 --variant relaxed", 2, "no finite set");
    sandbox.expect("exact --grid 500x500 --radius 2", 2, "limit of 2601");
    sandbox.expect("solve --grid 100000 --radius 2", 2, "--no-stops");
    sandbox.expect("solve --grid 5 --radius 2 --plot p.gif", 2, ".svg, .pdf or .png");
    sandbox.expect("solve --grid 5 --radius 2 --pattern zigzag", 2, "up-and-down:D");
}

#[test]
fn costs_alone_say_that_nothing_was_verified() {
    let sandbox = Sandbox::new();
    let line = "solve --grid 100000x100000 --radius 2.5 --beta 2 --method paper --no-stops";
    let solution = sandbox.json(line);
    assert_eq!((&solution["verified"], solution.get("stops")), (&json!(false), None));
    let ratio =
        solution["cost"].as_f64().unwrap() / solution["paper_lower_bound"].as_f64().unwrap();
    assert!((ratio - 1.1).abs() < 0.002);
    sandbox.expect(line, 0, "nothing was verified");
    sandbox.expect(
        "solve --grid 9000 --radius 3 --method paper --no-stops",
        0,
        "9/8 + 0.1 times the optimum",
    );
    sandbox.expect(
        "solve --grid 900 --radius 3 --method paper --no-stops",
        0,
        "too small for Theorem 6",
    );
}

#[test]
fn decimal_weights_give_exact_costs() {
    let solution = Sandbox::new()
        .json("solve --grid 20 --radius 1.5 --alpha 0.1 --beta 0.07 --pattern discrete:1");
    assert_eq!(solution["cost"].to_string(), "29.76");
}

#[test]
fn a_sweep_leaves_what_is_unknown_empty() {
    let sandbox = Sandbox::new();
    sandbox.write("suite.csv", "width,height,radius\n4,4,1.5\n10,10,2.5\n");
    sandbox.expect("sweep suite.csv --methods paper,exact --out full", 0, "4 rows");
    let rows = sandbox.records("full/results.csv");
    let cells =
        |row: usize| ["method", "status", "optimum"].map(|column| rows[row][column].as_str());
    assert_eq!(
        [0, 1, 2].map(cells),
        [["paper", "feasible", "19"], ["exact", "optimal", "19"], ["paper", "feasible", "50"]]
    );
    assert_eq!(
        rows[0]["ratio_to_optimum"].parse::<f64>().unwrap(),
        rows[0]["cost"].parse::<f64>().unwrap() / 19.0
    );
    sandbox.expect("sweep suite.csv --methods paper,exact --time-limit 0 --out cut", 0, "");
    let rows = sandbox.records("cut/results.csv");
    assert_eq!(
        ["status", "optimum", "ratio_to_optimum"].map(|column| rows[3][column].as_str()),
        ["time_limit", "", ""]
    );
    let manifest: serde_json::Value =
        serde_json::from_str(&sandbox.read("cut/manifest.json")).unwrap();
    assert!(
        ["format", "command", "commit", "highs_version", "seed", "machine"]
            .iter()
            .all(|key| !manifest[key].is_null())
    );
}
