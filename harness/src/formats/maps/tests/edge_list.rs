use super::*;

fn table(rows: &str) -> Result<Region> {
    read("a.csv", &format!("from,to,length,oneway\n{rows}"))
}

fn on_earth(rows: &str) -> Result<Region> {
    read("a.csv", &format!("from,to,length,from_lon,from_lat,to_lon,to_lat\n{rows}"))
}

#[test]
fn names_are_text() {
    let region = table("007,NA,1,\nNA,#1,2,\n#1,1.0,3,\n# a comment\n1.0,7,4,\n#A,7,5,\n").unwrap();
    assert_eq!(streets(&region), ["007-NA 1", "NA-#1 2", "#1-1.0 3", "1.0-7 4", "#A-7 5"]);
    assert_noted(&region, r#""007" and "7" are two"#);
    assert_noted(&table("Elm St,elm\u{A0}st,1,\n").unwrap(), "are two");
    assert_refused(table("a,\"b\nc\",1,\n"), "line break");
    assert_refused(table("a,b,1,\n#1,b,,\n"), "line 3, column 3 (length)");
}

#[test]
fn a_name_says_nothing_of_the_decimal_mark() {
    let region = read("a.csv", "From;To;Length\n1.5;b;2,5\nb;c;1.250\n").unwrap();
    assert_eq!(streets(&region), ["1.5-b 2.5", "b-c 1250"]);
}

#[test]
fn one_way_has_its_usual_spellings() {
    for (spellings, street) in [
        (&["", "no", "FALSE", "0", "0.0", "NA"][..], "a-b 1"),
        (&["yes", "Y", "True", "1", "1.0"], "a>b 1"),
        (&["-1", "-1.0", "reverse"], "b>a 1"),
    ] {
        for spelling in spellings {
            assert_eq!(streets(&table(&format!("a,b,1,{spelling}\n")).unwrap()), [street]);
        }
    }
    assert_refused(table("a,b,1,reversible\n"), "column 4 (oneway)");
    let two_way = Reading { two_way: true, ..Reading::default() };
    let marked = "from,to,length,One way\na,b,1,yes\n";
    assert_eq!(streets(&read("a.csv", marked).unwrap()), ["a>b 1"]);
    assert_eq!(streets(&read_with("a.csv", marked, &two_way).unwrap()), ["a-b 1"]);
}

#[test]
fn loops_and_parallel_streets_stay_and_long_fractions_are_rounded() {
    let region = table("a,a,227.56153984791084,\na,b,2,\na,b,2,\n").unwrap();
    assert_eq!(streets(&region), ["a-a 227.56154", "a-b 2", "a-b 2"]);
    assert_noted(&region, "rounded 1 length");
    assert!(region.geometry.is_none() && region.credit.is_none());
}

#[test]
fn nothing_is_lost_in_silence() {
    assert_refused(table("a,b,1,\nc,d,1,\n"), "2 parts");
    assert_refused(table("a,b,-1,\n"), "line 2, column 3");
    assert_refused(table("a,b,1e20,\n"), "limit");
    assert_refused(table("a,,1,\n"), "missing");
    assert_refused(table("a,b,1,\nb,c"), "line 3");
    assert_refused(table(""), "no streets");
    assert_refused(read("a.csv", "a,b,1\nfrom,to,length\nb,c,1\n"), "above the header");
    assert_refused(read("a.csv", "from,to,length,from_x\na,b,1,0\n"), "from_y is missing");
    assert_refused(on_earth("a,b,1,0,0,1,1\nb,c,1,1,2,3,3\n"), r#"line 3: "b" lies at 1,2"#);
    assert_refused(on_earth("a,b,1,0,0,,\n"), r#"coordinates of "b""#);
    assert_noted(&read("a.csv", "from,to,length\na,b,12").unwrap(), "cut off");
}

#[test]
fn swapped_coordinates_are_refused() {
    assert_refused(on_earth("a,b,1,45.5,-122.6,45.6,-122.6\n"), "swapped");
    // At 60 degrees north, a thousandth of a degree is 111.2 m north and 55.6 m east.
    let rows = "a,b,55.6,10,60,10.001,60\nb,c,111.2,10.001,60,10.001,60.001\nc,d,55.6,10.001,60.001,10,60.001\n";
    assert!(on_earth(rows).is_ok());
    let swapped = format!("from,to,length,from_lat,from_lon,to_lat,to_lon\n{rows}");
    assert_refused(read("a.csv", &swapped), "swapped");
}

#[test]
fn an_area_keeps_its_largest_part() {
    let file = "from,to,length,from_x,from_y,to_x,to_y\na,b,1,10,0,11,0\nb,c,9,11,0,11,5\nc,d,9,11,5,12,0\nd,e,2,12,0,13,0\n";
    let region = read_with("a.csv", file, &within("10,0,13,1")).unwrap();
    assert_eq!(streets(&region), ["d-e 2"]);
    assert_noted(&region, "2 streets (18 in length) outside");
    assert_noted(&region, "1 street (1 in length) not joined");
    assert_eq!(region.geometry.unwrap().sites, [(12.0, 0.0), (13.0, 0.0)]);
    assert_refused(read_with("a.csv", file, &within("0,10,1,13")), "swapped");
    assert_refused(
        read_with("a.csv", "from,to,length\na,b,1\n", &within("0,0,1,1")),
        "no coordinates",
    );
}

#[test]
fn our_own_copy_of_evanston_has_its_credit() {
    let file = concat!(env!("CARGO_MANIFEST_DIR"), "/instances/maps/streets/evanston.csv");
    let region =
        Region::from_bytes(file, &std::fs::read(file).unwrap(), &Reading::default()).unwrap();
    assert_eq!((region.network.site_count(), region.network.streets().len()), (109, 146));
    assert_eq!((region.credit, region.notes), (Some("© OpenStreetMap contributors"), vec![]));
}
