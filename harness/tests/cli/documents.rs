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
    let rows = sandbox.write("r.csv", read("results/results.csv")).records("r.csv");
    let number = |cell: &String| cell.parse::<f64>().unwrap();
    let (mut count, mut best_sum, mut paper_sum) = (0.0, 0.0, 0.0);
    for best in rows.iter().filter(|row| row["method"] == "best") {
        if (20.0..=100.0).contains(&number(&best["width"])) {
            let instance = ["width", "height", "radius", "variant", "alpha", "beta"];
            let paper = rows.iter().find(|row| {
                row["method"] == "paper" && instance.iter().all(|&key| row[key] == best[key])
            });
            count += 1.0;
            best_sum += number(&best["cost"]) / number(&best["lower_bound"]);
            paper_sum += number(&paper.unwrap()["cost"]) / number(&best["lower_bound"]);
        }
    }
    let [best, paper] = [best_sum, paper_sum].map(|sum| 100.0 * (sum / count - 1.0));
    assert_readme_says(&format!("[{count} squares]"));
    assert_readme_says(&format!("on average {best:.1}% above a bound"));
    assert_readme_says(&format!("path is {paper:.0}% above the same bound"));
}

/// The plain cache action saves at the end of a job, and only if the job passed.
#[test]
fn the_workflow_saves_its_cache_before_the_gate_can_fail() {
    let page = read("docs/gate.md");
    let workflow = page.split_once("```yaml").unwrap().1;
    let steps = ["actions/cache/restore@", "cargo install", "actions/cache/save@", "cppg gate"];
    assert!(steps.map(|step| workflow.find(step).unwrap()).is_sorted());
}
