//! Homes, ends and approved stops.

use std::io::{Cursor, Write};

use serde_json::json;
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use crate::map_files::{length, with_faults};
use crate::sandbox::Sandbox;

/// One street in Evanston, Illinois, with a site at each of the homes of the files here.
const TOWN: &str = "from,to,length,from_lon,from_lat,to_lon,to_lat
school,a,220,-87.6861,42.0531,-87.6861,42.0551
a,b,780,-87.6861,42.0551,-87.6850,42.0620
";

fn with_town() -> Sandbox {
    let sandbox = with_faults();
    sandbox.write("town.csv", TOWN);
    sandbox
}

fn workbook(sheets: &[(&str, &str)], strings: &str) -> Vec<u8> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    let mut add = |part: &str, content: String| {
        zip.start_file(format!("xl/{part}"), SimpleFileOptions::default()).unwrap();
        zip.write_all(content.as_bytes()).unwrap();
    };
    let mut listed = String::new();
    let mut links = String::from("<Relationship Id='s' Type='t/sharedStrings' Target='s.xml'/>");
    for (number, (state, rows)) in sheets.iter().enumerate() {
        listed += &format!("<sheet state='{state}' r:id='r{number}'/>");
        links +=
            &format!("<Relationship Id='r{number}' Type='t/worksheet' Target='{number}.xml'/>");
        add(
            &format!("{number}.xml"),
            format!("<worksheet><sheetData>{rows}</sheetData></worksheet>"),
        );
    }
    add("workbook.xml", format!("<workbook><sheets>{listed}</sheets></workbook>"));
    add("_rels/workbook.xml.rels", format!("<Relationships>{links}</Relationships>"));
    add("s.xml", format!("<sst>{strings}</sst>"));
    zip.finish().unwrap().into_inner()
}

#[test]
fn a_home_stays_on_its_own_bank() {
    let (sandbox, flags) = (with_faults(), "river.osm --radius 200 --end 4 --homes river.csv");
    assert!(length(&sandbox, flags) > 1400.0);
    assert_eq!(length(&sandbox, &format!("{flags} --map-rules 1")), 0.0);
}

#[test]
fn the_step_from_the_door_counts_in_the_walk() {
    let sandbox = with_town();
    // 0.2 to the street, and 0.3 along it.
    sandbox.write("h.csv", "x,y\n1.3,0.2\n");
    let stops = |radius| {
        sandbox.json(&format!("exact --grid 3x1 --homes h.csv --end 3,0 --radius {radius}"))["stops"].clone()
    };
    assert_eq!(
        [stops(0.5), stops(0.899), stops(0.9)],
        [[[1, 0]], [[1, 0]], [[2, 0]]].map(|it| json!(it))
    );
    sandbox.expect(
        "solve --grid 3x1 --homes h.csv --radius 0.49",
        2,
        "line 2 (a walk of 0.5, radius 0.49)",
    );
    // A thousandth of a degree west of the school is 82.57 m away, in the map's own unit.
    sandbox.write("h.csv", "lon,lat\n-87.6871,42.0531\n");
    sandbox.write("km.csv", TOWN.replace(",220,", ",0.22,").replace(",780,", ",0.78,"));
    sandbox.expect("solve --map town.csv --homes h.csv --radius 1", 2, "a walk of 82.57,");
    sandbox.expect("solve --map km.csv --homes h.csv --radius 0", 2, "a walk of 0.0825");
}

#[test]
fn every_home_that_cannot_be_served_is_refused_with_its_row() {
    let sandbox = with_faults();
    sandbox.expect(
        "solve --map island.osm --radius 300 --homes island.csv",
        2,
        "line 2: nearest to a street that is not joined",
    );
    sandbox.expect(
        "solve --map private.osm --radius 200 --end 1 --homes private.csv",
        2,
        "line 2 (a walk of 700.",
    );
    let rows = "10.041,50.04,1\n10,50,1\n10.01,50.01,1\n50,10,1\n10.041,50.04,0\n10.042,50.04,3\n";
    sandbox.write("h.csv", format!("lon,lat,pupils\n{rows}"));
    let run =
        sandbox.expect("solve --map island.osm --radius 300 --homes h.csv", 2, "serve 4 homes");
    for words in ["lines 2, 7: nearest to a street", "line 4 (a walk of", "line 5: far outside"] {
        assert!(run.err.contains(words), "{}", run.err);
    }
}

#[test]
fn a_home_has_its_own_pupils_and_radius() {
    let sandbox = with_town();
    let feature = |properties| json!({"type": "Feature", "properties": properties, "geometry": {"type": "Point", "coordinates": [-87.6861, 42.0551]}});
    for (file, expected) in [
        ("node,radius\na,220\n".into(), 0.0),
        ("node,radius\na,220\na,219.9\n".into(), 220.0),
        ("node,pupils,radius\na,2,\nb,0,5\n".into(), 220.0),
        (feature(json!({"Pupils": 2, "RADIUS": "220"})).to_string(), 0.0),
        (feature(json!({"pupils": null, "radius": null})).to_string(), 220.0),
        // These columns were ignored before, and are no slips for the new ones.
        (String::from("node,pupil,radios\na,Ann,999\n"), 220.0),
    ] {
        sandbox.write("h.csv", &file);
        assert_eq!(
            length(&sandbox, "town.csv --radius 100 --end school --homes h.csv"),
            expected,
            "{file}"
        );
    }
    let line = "solve --map town.csv --radius 100 --homes h.csv";
    for (row, words) in [
        ("a,1.5,", "(pupils)"),
        ("a,-1,", "(pupils)"),
        ("a,1,-2", "(radius)"),
        ("a,0,", "no home has any pupils"),
    ] {
        sandbox.write("h.csv", format!("node,pupils,radius\n{row}\n"));
        sandbox.expect(line, 2, words);
        sandbox.expect(
            &format!("{line} --map-rules 1"),
            0,
            "no effect on the routes: pupils, radius",
        );
    }
}

#[test]
fn homes_are_read_as_people_save_them() {
    let sandbox = with_town();
    sandbox.write("qgis.csv", "WKT,id\n\"POINT Z (-87.6861 42.0551 7)\",1\n");
    let solve = |file| format!("town.csv --radius 1 --end school --homes {file}");
    let lengths = ["arcgis.csv", "mixed.csv", "qgis.csv", "multi.csv", "homes32616.geojson"];
    assert_eq!(
        lengths.map(|file| length(&sandbox, &solve(file))),
        [220.0, 220.0, 220.0, 1000.0, 1000.0]
    );
    assert_eq!(length(&sandbox, "base.osm --radius 200 --homes homes.xlsx"), 0.0);
    sandbox.write("feet.geojson", sandbox.read("homes32616.geojson").replace("::32616", "::3435"));
    sandbox.write("open.csv", "name,lon,lat\n\"A,-87.6861,42.0551\n\"B\",-87.6850,42.0620\n");
    for (file, words) in [
        ("addr.csv", "need coordinates"),
        ("feet.geojson", "EPSG:3435"),
        ("open.csv", "quote is not closed"),
    ] {
        sandbox.expect(&format!("solve --map {}", solve(file)), 2, words);
    }
    let degrees = "solve --map plane.csv --radius 100 --end A --homes degrees.geojson";
    sandbox.expect(degrees, 2, "has longitudes and latitudes, but the map has x and y");
    sandbox.expect(&format!("{degrees} --map-rules 1"), 0, "moved 2 homes");
}

#[test]
fn a_workbook_keeps_its_rows_and_columns() {
    let sandbox = with_town();
    let strings = "<si><r><t>l</t></r><r><t>on</t></r><rPh><t>x</t></rPh></si><si><t>lat</t></si><si><t>pupils</t></si>";
    let header = "<row r='2'><c r='B2' t='s'><v>0</v></c><c r='AA2' t='s'><v>1</v></c><c t='s'><v>2</v></c></row>";
    let home = |more: &str| {
        format!(
            "{header}<row r='5'><c r='B5'><v>-87.686099999999996</v></c><c r='AA5'><v>42.0551</v></c>{more}</row>"
        )
    };
    let (good, notes) = (home(""), "<row><c t='inlineStr'><is><t>name</t></is></c></row>");
    sandbox.write(
        "h.xlsx",
        workbook(&[("visible", notes), ("hidden", header), ("visible", &good)], strings),
    );
    assert_eq!(length(&sandbox, "town.csv --radius 1 --end school --homes h.xlsx"), 220.0);
    let whole = workbook(&[("visible", &good)], strings);
    for (bytes, words) in [
        (workbook(&[("visible", &good), ("visible", &good)], strings), "several sheets"),
        (
            workbook(&[("visible", &home("<c><f>1+1</f></c>"))], strings),
            "line 5, column 28 (pupils)",
        ),
        (whole[..whole.len() / 2].to_vec(), "cut off"),
    ] {
        sandbox.write("h.xlsx", bytes).expect(
            "solve --map town.csv --radius 1 --homes h.xlsx",
            2,
            words,
        );
    }
}

#[test]
fn no_message_quotes_a_pupil() {
    let sandbox = with_town();
    for (file, status) in [
        ("name\nZelda\n", 2),
        ("Zelda\n", 2),
        ("name,lon,lat\n#Zelda,-87.6861,42.0551\n", 0),
        ("name,lon,lat\nAnn,Zelda,42.0551\n", 2),
        ("node,pupils\na,Zelda\n", 2),
        ("node,radius\na,Zelda\n", 2),
        ("who,where\nZelda,site\nAnn,b\n", 2),
        (r#"{"type": "Feature", "properties": "Zelda", "geometry": null}"#, 2),
        (r#"{"type": "Point", "coordinates": ["Zelda", 1]}"#, 2),
    ] {
        sandbox.write("h.csv", file);
        let run =
            sandbox.expect("solve --map town.csv --radius 100 --homes h.csv", status, "h.csv");
        assert!(!(run.out + &run.err).to_lowercase().contains("zelda"), "{file}: {}", run.err);
    }
}

#[test]
fn stops_stand_only_where_they_are_approved() {
    let sandbox = with_town();
    sandbox.write("h.csv", "node\na\n").write("s.csv", "lon,lat,radius\n-87.6850,42.0621,x\n");
    let line = "solve --map town.csv --end school --homes h.csv --stops-at s.csv";
    assert_eq!(sandbox.json(&format!("{line} --radius 780"))["stops"], json!(["b"]));
    sandbox.expect(&format!("{line} --radius 780"), 0, "the farthest move, of line 2, is 11.1 m");
    sandbox.expect(&format!("{line} --radius 779"), 2, "too far from every approved stop");
    sandbox.write("s.csv", "lon,lat\n-87.6850,42.0620\n-87.6850,42.0640\n");
    sandbox.expect(&format!("{line} --radius 780"), 2, "line 3: 222.4 m from the nearest site");
    sandbox
        .write("town.csv", "from,to,length,drive\nschool,a,1,\na,b,1,no\n")
        .write("s.csv", "a\nb\n");
    sandbox.expect(&format!("{line} --radius 780"), 2, "line 2: a bus cannot stop");
}

#[test]
fn an_end_goes_to_a_site_that_the_bus_can_use() {
    let sandbox = with_faults();
    let line = "solve --map stub.osm --radius 200 --end 10.002,50.001";
    sandbox.expect(line, 0, r#"that the bus can use is "3", 71.5 m away"#);
    let mut solution = sandbox.json(line);
    assert_eq!(solution["end_moved"], json!(71.47));
    sandbox.write("s.json", solution.to_string());
    assert!(!sandbox.json("verify s.json")["unchecked"].to_string().contains("moved"));
    solution["end_moved"] = 7.into();
    sandbox.write("s.json", solution.to_string()).expect(
        "verify s.json",
        1,
        "end_moved is stated as 7",
    );
    sandbox.expect(
        "solve --map stub.osm --radius 200 --end 7",
        2,
        r#"the end: the bus cannot reach "7""#,
    );
    sandbox.expect("solve --map stub.osm --radius 200 --start 7", 0, "");
}

#[test]
fn an_end_needs_no_circuit_and_is_never_on_a_footway() {
    let sandbox = Sandbox::new();
    let rows = "a,b,10,yes,,0,0,10,0\nb,c,10,yes,,10,0,20,0\nc,d,3,,no,20,0,23,0\n";
    sandbox.write("m.csv", format!("from,to,length,oneway,drive,from_x,from_y,to_x,to_y\n{rows}"));
    let solution = sandbox.json("solve --map m.csv --radius 5 --start 0,0 --end 23,0");
    assert_eq!(
        json!([solution["length"], solution["start_moved"], solution["end_moved"]]),
        json!([20, null, 3])
    );
    sandbox.expect("solve --map m.csv --radius 5 --end d", 2, r#"the bus cannot reach "d""#);
}
