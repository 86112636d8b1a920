//! Rows that differ stay apart in every report, and ratios that stand together share a bound.

use std::collections::BTreeSet;

use crate::sandbox::Sandbox;

#[test]
fn rows_of_one_name_are_separate_cases_and_lines() {
    let sandbox = Sandbox::new();
    let rows = [
        ("town", 4),
        ("town", 5),
        ("town", 5),
        ("town (row 2)", 5),
        ("a\u{1}", 4),
        ("a\u{2}", 4),
        ("alone", 4),
    ];
    let rows = rows.map(|(name, side)| format!("{name},{side},{side},1.5,paper,1\n"));
    sandbox.write("base.csv", format!("name,width,height,radius,method,cost\n{}", rows.concat()));
    let run =
        sandbox.expect("gate --baseline base.csv --junit j.xml --markdown m.md", 1, "7 regressed");
    let xml = sandbox.read("j.xml");
    let junit = roxmltree::Document::parse(&xml).unwrap();
    let cases = junit.descendants().filter(|node| node.has_tag_name("testcase"));
    let names: BTreeSet<&str> = cases.map(|case| case.attribute("name").unwrap()).collect();
    assert_eq!(names.len(), rows.len(), "{names:?}");
    assert!(
        names.contains("alone") && names.contains("town (4x4 street, radius 1.5, alpha 1, beta 1)")
    );
    for table in [run.out, sandbox.read("m.md")] {
        let lines: BTreeSet<&str> = table.lines().filter(|line| line.contains("rose")).collect();
        assert_eq!(lines.len(), rows.len(), "{table}");
    }
}

#[test]
fn each_effort_has_its_line_and_every_method_the_same_bound() {
    let sandbox = Sandbox::new();
    let rows = "20,20,2,paper,300,197,,\n20,20,2,best,240,200,0,1\n20,20,2,best,220,200,0,9\n";
    sandbox
        .write("r.csv", format!("width,height,radius,method,cost,lower_bound,seed,effort\n{rows}"));
    sandbox.expect("plot r.csv --out .", 0, "");
    let table = sandbox.read("best.md");
    for end in ["| 240 | 1.5000 | 1.2000 | 0 | 1 |", "| 220 | 1.5000 | 1.1000 | 0 | 9 |"] {
        assert!(table.contains(end), "{table}");
    }
    let points = sandbox.records("certified-by-size.csv");
    let ratios: Vec<_> = points.iter().map(|point| [&point["series"], &point["ratio"]]).collect();
    assert_eq!(ratios, [["paper", "1.5"], ["best", "1.2"]]);
}
