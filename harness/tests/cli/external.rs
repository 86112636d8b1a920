use crate::sandbox::{Record, Sandbox};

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

const GUROBI: &str = "Set parameter Username
Academic license - for non-commercial use only - expires 2027-01-01
  Matrix range     [1e+00, 2e+00]
Variable types: 0 continuous, 9 integer (9 binary)
     0     0    4.00000    0    2    6.00000    4.00000  33.3%     -    0s
H    0     0                       5.0000000    4.00000  20.0%     -    0s
Solution count 2: 5 6
";
const OTHER_LOGS: &str = "Cbc0012I Integer solution of 5 found after 0 iterations (0.00 seconds)
0  Obj 0 Primal inf 11.999999 (12)
[INFO] \"an open quote, at 1,1
[1] 5
[2, 2]
{\"level\": \"info\", \"stops\": 3}
[[2,2]] is the start
2026-01-01 12:00:00,123 trying x and y
1,234 nodes explored
\x1b[32mdone\x1b[0m 50%\r100%
100 34.5
";

/// The row of a program that prints `output`.
fn answered(output: impl AsRef<[u8]>) -> Record {
    let sandbox = Sandbox::with_one_instance();
    sandbox.write("printed", output);
    sandbox.run("sweep one.csv --out run --keep-stops --external 'm=cat printed'");
    sandbox.records("run/results.csv").remove(0)
}

#[test]
fn log_lines_before_between_and_after_the_stops_do_no_harm() {
    for stops in [
        "[[1,0],[1,1],[1,2]]\n",
        "[\n[1, 0],\n[1, 1],\n[1, 2]\n]\n",
        "{\n\"cost\": 1,\n\"stops\": [\n[\n1, 0\n],\n{\"x\": 1, \"y\": 1},\n[1, 2]]}\n",
        "1,0\n1,1\n1,2\n",
        "x y\n1 0\n1 1\n1 2\n",
        "Y;X\n0;1,0\n1;1\n2;1\n",
        "\"\",\"x\",\"y\"\n\"1\",1,0\n\"2\",1,1\n\"3\",1,2\n",
    ] {
        let mut outputs = vec![
            stops.as_bytes().to_vec(),
            format!("{GUROBI}{}{GUROBI}", stops.replace('\n', &format!("\n{GUROBI}"))).into(),
            [b"caf\xE9\0\n", GUROBI.repeat(20).as_bytes(), stops.as_bytes()].concat(),
        ];
        // Between stops that spaces separate, "100 34.5" is a stop.
        if !stops.starts_with("x y") {
            outputs.push(format!("{OTHER_LOGS}{stops}{OTHER_LOGS}").into());
        }
        for output in outputs {
            let (row, shown) = (answered(&output), String::from_utf8_lossy(&output));
            assert_eq!(row["stops"], "(1 0) (1 1) (1 2)", "{shown}\n{}", row["error"]);
        }
    }
    assert_eq!(answered("0 0\n2,2\n[[1,0],[1,1],[1,2]]\n")["cost"], "5");
}

#[test]
fn an_answer_in_doubt_fails_its_row() {
    for (output, words) in [
        (
            "[[1,0],[1,2],[1,1]]\nbetter:\n[[1,0],[1,1],[1,2]]",
            "two lists of stops, at lines 1 and 3",
        ),
        ("[[1,0],[1,2],[1,1]]\n1,0\n1,1\n1,2", "two lists"),
        ("x,y\n1,0\n1,2\n1,1\nx,y\n1,0\n1,1\n1,2", "two lists"),
        ("[[1,0],[1,2],[1,1]]\n[[1,0],[1,", "line 2: the stops are not valid JSON"),
        ("[\n[1,0],\n[1,oops],\n[1,1],\n[1,2]\n]", "not valid JSON"),
        ("log\n1,0\nnan,1\n1,1\n1,2", "line 3: this is nearly a stop"),
        ("1,0\n1,1\n1,2\n1,5,2", "line 4: this is nearly a stop"),
        ("1,0\n1,1\n1,2\n2,", "line 4: this is nearly a stop"),
        ("1 0\n1 inf\n1 1\n1 2", "line 2: this is nearly a stop"),
        (GUROBI, "no header"),
    ] {
        let row = answered(output);
        assert!(row["error"].contains(words), "{output}: {row:?}");
    }
}

#[test]
fn runs_at_the_same_time_have_a_scratch_folder_each() {
    let sandbox = Sandbox::with_one_instance();
    // Each writes its file, and reads it back only after the other has written too.
    sandbox.write(
        "m.sh",
        "echo $3 > \"$CPPG_SCRATCH/answer\"; touch $1
         until [ -e $2 ]; do sleep 0.01; done; cat \"$CPPG_SCRATCH/answer\" > /dev/stdout",
    );
    sandbox.expect(
        "sweep one.csv --out run --jobs 2 --time-limit 30 \
         --external 'a=sh m.sh a b [[1,0],[1,1],[1,2]]' --external 'b=sh m.sh b a [[1,0],[1,2],[1,1]]'",
        0,
        "",
    );
    let rows = sandbox.records("run/results.csv");
    assert_eq!([&rows[0]["cost"], &rows[1]["cost"]], ["5", "6"]);
}

#[test]
fn a_method_in_a_data_file_is_never_run() {
    let sandbox = Sandbox::new();
    sandbox.write("base.csv", "width,height,radius,method,cost\n2,2,1.5,x=touch pwned,5\n");
    sandbox.expect("gate --baseline base.csv", 1, "no --external gives a command");
    assert!(!sandbox.path("pwned").exists());
}
