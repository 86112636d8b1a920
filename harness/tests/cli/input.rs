use crate::sandbox::{Record, Sandbox};

const CLEAN: &str = "name,width,height,radius,alpha\nZürich,10,4,2.5,0.5\nb,3,3,1,1\n";

fn swept(bytes: impl AsRef<[u8]>) -> Vec<Record> {
    let sandbox = Sandbox::new();
    sandbox.write("suite.csv", bytes).expect("sweep suite.csv --out run", 0, "");
    sandbox.records("run/results.csv")
}

/// `text` in the encodings and line ends that editors and spreadsheets write.
fn encodings(text: &str) -> Vec<Vec<u8>> {
    let marked = format!("\u{FEFF}{}", text.replace('\n', "\r\n"));
    vec![
        marked.clone().into(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        encoding_rs::WINDOWS_1252.encode(text).0.into(),
        text.replace('\n', "\r").into(),
    ]
}

/// A table as other locales and habits lay it out.
fn layouts(text: &str) -> Vec<String> {
    let (header, rows) = text.split_once('\n').unwrap();
    let reversed = |line: &str| line.rsplit(',').collect::<Vec<_>>().join(",") + "\n";
    vec![
        text.replace(',', ";").replace('.', ","),
        text.replace(',', "\t"),
        format!("```csv\n{text}```\n"),
        text.replace(',', " , "),
        format!("sep=;\n{}", text.replace(',', ";")),
        format!(
            "My table, December\n\n{}\n\n{}\n,,\n",
            header.to_uppercase(),
            rows.replace('\n', "\n\n")
        ),
        text.lines().map(reversed).collect(),
        format!("{header},remarks\n{}", rows.replace('\n', ",\"fine, so far\"\n")),
        text.replace('\n', ",,\n"),
    ]
}

fn as_saved(text: &str) -> impl Iterator<Item = Vec<u8>> {
    encodings(text).into_iter().chain(layouts(text).into_iter().map(String::into_bytes))
}

#[test]
fn a_suite_reads_the_same_however_it_was_saved() {
    let expected = swept(CLEAN);
    assert_eq!(
        [&expected[0]["name"], &expected[0]["radius"], &expected[0]["alpha"]],
        ["Zürich", "2.5", "0.5"]
    );
    let typed = [
        CLEAN.replace(",10,", ",10.0,"),
        CLEAN.replace("2.5", "\"2,5\""),
        CLEAN.replace("alpha", "α"),
        CLEAN.replace(",10,", ",1E+01,"),
    ];
    for bytes in as_saved(CLEAN).chain(typed.map(String::into_bytes)) {
        assert_eq!(swept(&bytes), expected, "{}", String::from_utf8_lossy(&bytes));
    }
}

#[test]
fn stop_lists_solutions_baselines_and_results_do_too() {
    let sandbox = Sandbox::new();
    let bare = [
        "0.5,1\n1.5,1\n",
        "0,5;1\n1,5;1\n",
        "0.5 1\n1.5  1\n",
        "[[0.5, 1.0], {\"X\": \"1.5\", \"y\": 1}]",
    ]
    .map(|text| text.as_bytes().to_vec());
    for bytes in as_saved("x,y\n0.5,1\n1.5,1\n").chain(bare) {
        assert_eq!(
            sandbox.write("s", bytes).json("verify s --grid 2 --radius 1.5 --variant relaxed")["cost"],
            3
        );
    }
    let foreign = r#"{"Width": 2.0, "HEIGHT": "2", "radius": 1, "variant": "D-CPPG", "alpha": 0.1, "beta": 0.1, "tool": {"v": 1},
        "Stop Count": 3.0, "cost": 0.5000000000000001, "status": null, "stops": [[1.0, 0.0], [1, 1], [1, 2]]}"#;
    for bytes in encodings(foreign) {
        assert_eq!(sandbox.write("s.json", bytes).json("verify s.json")["cost"].to_string(), "0.5");
    }
    sandbox.write("suite.csv", CLEAN).expect(
        "sweep suite.csv --methods paper,exact --out run",
        0,
        "",
    );
    for bytes in as_saved(&sandbox.read("run/results.csv")) {
        sandbox.write("base.csv", bytes).expect(
            "gate --baseline base.csv",
            0,
            "0 improved, 0 tolerated, 0 skipped, 4 unchanged",
        );
    }
}

#[test]
fn what_is_ambiguous_or_wrong_is_refused_with_its_place() {
    let sandbox = Sandbox::new();
    for (text, words) in [
        (
            "width,height,radius,alpah\n3,3,1,2\n",
            "s.csv, line 1, column 4: the column \"alpah\" is unknown; did you mean alpha?",
        ),
        ("title\nwidth,hieght,radius\n3,3,1\n", "line 2, column 2"),
        ("width,height\n3,3\n", "the column radius is missing"),
        ("width,height,radius,Radius\n3,3,1,2\n", "appears twice"),
        ("width,height,radius\n\n\n3,3,1,5\n", "s.csv, line 4, column 4: the row has 4 cells"),
        ("width,height,radius,alpha,beta\n3,3,1,5\n", "the row has 4 cells, but the header has 5"),
        ("width;height;radius\n1.000;3;2\n", "line 2, column 1 (width): \"1.000\" is ambiguous"),
        ("width,height,radius\n3.5,3,2\n", "line 2, column 1 (width): 3.5 is not a whole number"),
        ("width,height,radius\n3,,2\n", "column 2 (height): a value is missing"),
        ("width,height,radius\n3,3,2-May\n", "column 3 (radius)"),
        ("width,height,radius\n3,3,0.2\n", "line 2: the radius is 0.2"),
        ("width,height,radius,name\n3,3,1,\"open\n4,4,1,b\n", "a quote is not closed"),
        ("name,width,height,radius\na,3,3,1\nb,4,4,1\nTotal,7,7,2\n", "looks like the sum"),
        ("width,height,radius\n", "no instances"),
        ("PK\x03\x04", "save the sheet as CSV"),
    ] {
        sandbox.write("s.csv", text).expect("sweep s.csv --out run", 2, words);
    }
    sandbox.write(
        "s.csv",
        ["name,width,height,radius\nBälä-Maçlâ,3,3,1\n".as_bytes(), b"\xFF,3,3,1\n"].concat(),
    );
    sandbox.expect("sweep s.csv --out run", 2, "line 3: this is not UTF-8");
    assert!(!sandbox.path("run").exists());
    sandbox.write("s.csv", "width,height,radius,colour\n3,3,1,red\n").expect(
        "sweep s.csv --out run",
        0,
        "ignoring the columns colour",
    );
    sandbox.expect("sweep run/results.csv --out run", 2, "would replace the suite");
    for (text, words) in [
        (
            "{\"width\": 2, \"height\": 2, \"radius\": 2,\n \"alpah\": 3, \"stops\": [[1, 1]]}",
            "line 2, column 11: the key \"alpah\"",
        ),
        (
            r#"{"width": 2, "width": 9, "height": 2, "radius": 2, "stops": [[1, 1]]}"#,
            "appears twice",
        ),
        (
            r#"{"format": 2, "width": 2, "height": 2, "radius": 2, "stops": [[1, 1]]}"#,
            "reads format 1, not 2",
        ),
        (r#"{"width": 2, "height": 2, "radius": 2, "stops": [[1, 1, 1]]}"#, "a stop is a pair"),
    ] {
        sandbox.write("s.json", text).expect("verify s.json", 2, words);
    }
}

#[test]
fn another_code_page_can_be_named() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "s.csv",
        encoding_rs::WINDOWS_1251.encode("name,width,height,radius\nТверь,3,3,1\n").0,
    );
    sandbox.expect("sweep s.csv --out run", 0, "read as Windows-1252");
    sandbox.expect("sweep s.csv --out run --encoding cp1251", 0, "");
    assert_eq!(sandbox.records("run/results.csv")[0]["name"], "Тверь");
}

#[test]
fn typed_forms_name_the_same_instance() {
    let sandbox = Sandbox::new();
    let solve = |flags: &str| sandbox.json(&format!("solve --method PAPER {flags}"));
    for flags in [
        "--grid 10X8 --variant D-CPPG --radius 2.0",
        "--grid 10×8 --variant Discrete --radius 2,0",
        "--grid '10 x 8' --variant d_cppg --radius 2",
    ] {
        assert_eq!(solve(flags), solve("--grid 10x8 --variant discrete --radius 2"));
    }
    assert_eq!(solve("--grid 10 --radius 2"), solve("--grid 10x10 --radius 2"));
}

#[test]
fn ranges_make_a_suite_and_input_past_a_limit_is_refused() {
    let sandbox = Sandbox::new();
    sandbox.expect(
        "suite --grids 2..3x4..8:4,9 --radii 1..2:0.5 --weights 1:0,0.5:2 --out s.csv",
        0,
        "30 instances",
    );
    assert_eq!(sandbox.records("s.csv")[11]["name"], "street-2x8-k2-a0.5-b2");
    sandbox.expect("suite --grids 1..9999x1..9999 --radii 1", 2, "limit of 1000000");
    sandbox
        .write("long.csv", format!("width,height,radius\n{}", "1,1,1\n".repeat(1_000_100)))
        .expect("sweep long.csv --out run", 2, "limit of 1000000");
    std::fs::File::create(sandbox.path("huge.csv")).unwrap().set_len(1 << 30).unwrap();
    sandbox.expect("verify huge.csv", 2, "limit of 256 MiB");
}

#[test]
fn names_stay_text_and_never_pick_a_path() {
    let sandbox = Sandbox::new();
    let names = ["=1+1", "<b>", "a_b%", "../x", "@SUM(A1)", "-2", "a,b\"c"];
    let rows: String =
        names.iter().map(|name| format!("\"{}\",3,3,1\n", name.replace('"', "\"\""))).collect();
    sandbox.write("s.csv", format!("name,width,height,radius\n{rows}")).expect(
        "sweep s.csv --out in/run",
        0,
        "",
    );
    let stored: Vec<String> =
        sandbox.records("in/run/results.csv").iter().map(|row| row["name"].clone()).collect();
    assert_eq!(stored, ["'=1+1", "<b>", "a_b%", "../x", "'@SUM(A1)", "'-2", "a,b\"c"]);
    let gate = sandbox.json("gate --baseline in/run/results.csv");
    assert_eq!(
        gate["rows"]
            .as_array()
            .unwrap()
            .iter()
            .map(|row| row["name"].as_str().unwrap())
            .collect::<Vec<_>>(),
        names
    );
    sandbox.expect("plot in/run/results.csv --out in/run", 0, "");
    assert_eq!(std::fs::read_dir(sandbox.path("in")).unwrap().count(), 1);
}

#[test]
fn a_comment_is_skipped_and_a_name_like_one_is_pointed_out() {
    assert_eq!(
        swept("width,height,radius\n#4,4,2\n# one, two\n3,3,1\n"),
        swept("width,height,radius\n3,3,1\n")
    );
    let sandbox = Sandbox::new();
    sandbox.write("s.csv", "name,width,height,radius\n# one, two\n#old,4,4,2\n");
    assert!(
        sandbox
            .expect("sweep s.csv --out run", 0, "line 3: \"#old\" is read as a name")
            .out
            .contains("1 rows")
    );
}

#[test]
fn a_spreadsheets_error_value_is_no_comment() {
    let sandbox = Sandbox::new();
    for value in ["#DIV/0!", "#N/A", "#NAME?", "#REF!", "#NV", "#ЗНАЧ!", "#¡VALOR!", "####"] {
        for rest in ["4,1".to_owned(), format!("{value},{value}")] {
            sandbox.write("s.csv", format!("width,height,radius\n3,3,1\n{value},{rest}\n"));
            sandbox.expect("sweep s.csv --out run", 2, "line 3, column 1 (width)");
        }
    }
    sandbox.write("p.csv", "x,y\n1,0\n#N/A,1\n1,1\n1,2\n");
    sandbox.expect("verify p.csv --grid 2 --radius 1.5", 2, "line 3");
    sandbox.write("b.csv", "cost,width,height,radius,method\n#REF!,4,4,1.5,paper\n");
    sandbox.expect("gate --baseline b.csv", 2, "line 2");
    assert_eq!(swept("id,width,height,radius\n#1,4,4,1\n#2,3,3,1\n").len(), 2);
    assert_eq!(swept("width,height,radius\n#####\n#TODO,,\n# try 3,4,5\n3,3,1\n").len(), 1);
}

#[test]
fn a_stray_separator_is_refused_only_where_it_may_hide_a_decimal_comma() {
    let sandbox = Sandbox::new();
    for (text, words) in [
        ("width,height,radius,alpha,beta\n4,4,1,5,,\n", "line 2, column 6: the row has 6 cells"),
        ("width,height,radius,alpha,beta\n3,3,2.5,1,1\n4,4,2,0,5,\n", "line 3"),
        ("width,height,radius,note\n4,4,1,5,\n", "line 2"),
        ("radius,width,height,name\n1,5,4,4,\n", "line 2"),
        ("3,3,1\nwidth,height,radius\n4,4,1\n", "line 1: this row of data stands above the header"),
        ("width,height,radius\n3,3,1\nname,width,height,radius\na,4,4,1\n", "line 2: this row"),
    ] {
        sandbox.write("s.csv", text).expect("sweep s.csv --out run", 2, words);
    }
    for text in [
        "width,height,radius\n4,4,1,\n",
        "width,height,radius,alpha,beta\n4,4,1,,,\n",
        "width,height,radius,alpha,beta,\n4,4,1,1,1,\n",
        "width;height;radius;alpha;beta\n4;4;1;1;;\n",
    ] {
        assert_eq!(swept(text), swept("width,height,radius\n4,4,1\n"), "{text}");
    }
}
