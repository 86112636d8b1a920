//! What the documents say, against the published results.

use std::path::Path;

use serde_json::Value;

use crate::sandbox::Sandbox;

fn read(file: &str) -> String {
    std::fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(file)).unwrap()
}

#[track_caller]
fn assert_readme_says(words: &str) {
    let readme = read("README.md").split_whitespace().collect::<Vec<_>>().join(" ");
    assert!(readme.contains(words), "the README should say: {words}");
}

#[test]
fn the_readmes_sides_are_those_of_the_ledger() {
    let ledger: Value = serde_json::from_str(&read("results/claims.json")).unwrap();
    let all = |key: &'static str| {
        ledger["radii"].as_array().unwrap().iter().filter_map(move |answer| answer[key].as_u64())
    };
    let sides = || all("under_guarantee_from");
    assert_readme_says(&format!("[k up to {}]", all("k").max().unwrap()));
    assert_readme_says(&format!(
        "a side of {} to {} blocks on.",
        sides().min().unwrap(),
        sides().max().unwrap()
    ));
}

#[test]
fn the_readmes_gaps_are_to_one_bound() {
    let sandbox = Sandbox::new();
    let rows = sandbox.write("r.csv", read("results/random/results.csv")).records("r.csv");
    let number = |cell: &String| cell.parse::<f64>().unwrap();
    let (mut ours, mut papers) = (Vec::new(), Vec::new());
    for best in rows.iter().filter(|row| row["method"] == "best") {
        let paper = rows.iter().find(|row| row["method"] == "paper" && row["name"] == best["name"]);
        let gap = |cost: &String| 100.0 * (number(cost) / number(&best["lower_bound"]) - 1.0);
        ours.push(gap(&best["cost"]));
        papers.push(gap(&paper.unwrap()["cost"]));
    }
    let mean = |gaps: &[f64]| gaps.iter().sum::<f64>() / gaps.len() as f64;
    let worst = ours.iter().copied().fold(0.0, f64::max);
    assert_readme_says(&format!("[{} random rectangles]", ours.len()));
    assert_readme_says(&format!("on average {:.1}% above a bound", mean(&ours)));
    assert_readme_says(&format!("{worst:.0}% at worst"));
    assert_readme_says(&format!("path is {:.0}% above the same bound", mean(&papers)));
}

#[test]
fn the_readmes_true_ratios_are_those_of_the_figure() {
    let sandbox = Sandbox::new();
    let rows = sandbox.write("r.csv", read("results/figures/true-ratios.csv")).records("r.csv");
    for (variant, k, numerator, denominator) in
        [("continuous", "2", 13, 12), ("continuous", "3", 21, 20), ("discrete", "2", 11, 10)]
    {
        let row = rows.iter().find(|row| row["variant"] == variant && row["k"] == k).unwrap();
        for end in ["true_from", "true_to"].map(|column| row[column].parse::<f64>().unwrap()) {
            assert!((end - f64::from(numerator) / f64::from(denominator)).abs() < 1e-4, "{row:?}");
        }
        assert_readme_says(&format!("{numerator}/{denominator} at k = {k}"));
    }
}

/// The plain cache action saves at the end of a job, and only if the job passed.
#[test]
fn the_workflow_saves_its_cache_before_the_gate_can_fail() {
    let page = read("docs/gate.md");
    let workflow = page.split_once("```yaml").unwrap().1;
    let steps = ["actions/cache/restore@", "cargo install", "actions/cache/save@", "cppg gate"];
    assert!(steps.map(|step| workflow.find(step).unwrap()).is_sorted());
}
