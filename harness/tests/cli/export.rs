//! Exported models, solved by two solvers that share nothing with ours.

use std::process::Command;

use crate::sandbox::Sandbox;

fn run(sandbox: &Sandbox, program: &str, package: &str, arguments: &[&str]) {
    let output = Command::new(program).args(arguments).current_dir(sandbox.path("")).output();
    let output =
        output.unwrap_or_else(|error| panic!("this test needs {program}, from {package}: {error}"));
    let log = String::from_utf8_lossy(&output.stdout);
    let complains = log.contains("###") || log.to_lowercase().contains("warning");
    assert!(output.status.success() && !complains, "{program} {arguments:?}: {log}");
}

fn last_number(line: &str) -> f64 {
    line.split_whitespace().last().unwrap().parse().unwrap()
}

fn cbc(sandbox: &Sandbox, file: &str) -> f64 {
    run(sandbox, "cbc", "coinor-cbc", &[file, "solve", "solution", "cbc.txt"]);
    let solution = sandbox.read("cbc.txt");
    assert!(solution.starts_with("Optimal"), "{solution}");
    last_number(solution.lines().next().unwrap())
}

fn glpk(sandbox: &Sandbox, file: &str) -> f64 {
    let format = if file.ends_with(".lp") { "--lp" } else { "--freemps" };
    run(sandbox, "glpsol", "glpk-utils", &[format, file, "--write", "glpk.txt"]);
    let solution = sandbox.read("glpk.txt");
    assert!(solution.contains("INTEGER OPTIMAL"), "{solution}");
    last_number(solution.lines().find(|line| line.starts_with("s mip")).unwrap())
}

#[test]
fn both_formats_have_our_optimum_in_cbc_and_glpk() {
    for flags in [
        // Its relaxation has the value 33, and its optimum is 34.
        "--grid 4 --radius 1",
        "--grid 3 --radius 1.5 --alpha 0.1 --beta 2.35",
        "--grid 3x2 --radius 1 --beta 0",
        "--grid 3 --radius 1.5 --alpha 0",
        // One stop is enough, so an end may have the value 2.
        "--grid 2 --radius 2 --beta 0.7",
        "--grid 1 --radius 5",
        // Names of every length, since some readers guess the MPS dialect from the columns.
        "--grid 11x1 --radius 2.5",
    ] {
        for file in ["m.lp", "m.mps"] {
            let sandbox = Sandbox::new();
            let ours = sandbox.json(&format!("exact {flags} --export {file}"));
            assert_eq!(ours["status"], "optimal");
            for (solver, theirs) in [("CBC", cbc(&sandbox, file)), ("GLPK", glpk(&sandbox, file))] {
                let difference = theirs - ours["cost"].as_f64().unwrap();
                assert!(difference.abs() < 1e-6, "{flags}, {file}: {solver} finds {theirs}");
            }
        }
    }
}
