use std::collections::BTreeSet;
use std::fs;

use resvg::usvg;

use crate::sandbox::Sandbox;

/// Checks that all text is 7 pt or more, and that everything lies on the page.
fn assert_fit_for_print(svg: &str, name: &str) {
    let document = roxmltree::Document::parse(svg).unwrap();
    let root = document.root_element();
    let points: f64 = root.attribute("width").unwrap().strip_suffix("pt").unwrap().parse().unwrap();
    let pixels: f64 =
        root.attribute("viewBox").unwrap().split(' ').nth(2).unwrap().parse().unwrap();
    let sizes: Vec<f64> = document
        .descendants()
        .filter_map(|node| node.attribute("font-size")?.parse().ok())
        .collect();
    assert!(!sizes.is_empty() && sizes.iter().all(|size| size * points / pixels >= 7.0), "{name}");

    let mut options = usvg::Options::default();
    options.fontdb_mut().load_font_data(dejavu::sans::regular().to_vec());
    let tree = usvg::Tree::from_str(svg, &options).unwrap();
    let drawn = tree.root().abs_bounding_box();
    let (width, height) = (tree.size().width() + 0.1, tree.size().height() + 0.1);
    assert!(
        drawn.left() > -0.1
            && drawn.top() > -0.1
            && drawn.right() < width
            && drawn.bottom() < height,
        "{name}: {drawn:?}"
    );
}

#[test]
fn plots_are_fit_for_print_and_the_same_on_each_run() {
    let sandbox = Sandbox::new();
    sandbox.expect("suite --grids 3..5 --radii 1.5,2 --weights 1:0,1:1,0:1 --out suite.csv", 0, "");
    let hostile = r#"--external '<b>&a_b%$#{../x}=echo [[1,1]]'"#;
    sandbox.expect(
        &format!("sweep suite.csv --methods paper,exact --keep-stops --out run {hostile}"),
        3,
        "",
    );
    let files = sandbox.json("plot run/results.csv --out one")["files"].clone();
    sandbox.json("plot run/results.csv --out two --jobs 1");
    assert!(files.as_array().unwrap().len() > 25);
    for file in files.as_array().unwrap().iter().map(|file| file.as_str().unwrap()) {
        let bytes = fs::read(sandbox.path(file)).unwrap();
        assert!(bytes == fs::read(sandbox.path(&file.replace("one/", "two/"))).unwrap(), "{file}");
        let text = String::from_utf8_lossy(&bytes);
        match file.rsplit('.').next().unwrap() {
            "svg" => assert_fit_for_print(&text, file),
            "pdf" => assert!(
                text.contains("/FontFile2")
                    && !text.contains("/Type3")
                    && !text.contains("/Subtype /Image"),
                "{file}"
            ),
            "png" => assert!(bytes.starts_with(b"\x89PNG")),
            _ => {}
        }
    }
    assert!(sandbox.read("one/summary.tex").contains(r"$<$b$>$\&a\_b\%\$\#$\{$../x$\}$"));
    assert!(sandbox.read("one/summary.md").contains(r"&lt;b&gt;&amp;a\_b%"));
}

#[test]
fn any_solution_can_be_drawn() {
    let sandbox = Sandbox::new();
    for instance in [
        "--grid 1 --radius 50",
        "--grid 1x40 --radius 1",
        "--grid 300x2 --radius 2.5",
        "--grid 7x5 --radius 1.3 --variant relaxed",
    ] {
        sandbox.expect(&format!("solve {instance} --method paper --plot new/p.SVG"), 0, "");
        assert_fit_for_print(&sandbox.read("new/p.SVG"), instance);
    }
}

fn texts(svg: &str) -> Vec<String> {
    let document = roxmltree::Document::parse(svg).unwrap();
    let texts = document.descendants().filter(|node| node.has_tag_name("text"));
    texts.map(|node| node.text().unwrap_or("").trim().to_owned()).collect()
}

#[test]
fn any_number_of_series_can_be_told_apart() {
    let (sandbox, stem) = (Sandbox::new(), "a_long_name_".repeat(12));
    let mut rows = "width,height,radius,method,status,cost,lower_bound,seconds\n".to_owned();
    for (method, side) in (1..=30).flat_map(|method| [4, 8].map(|side| (method, side))) {
        rows +=
            &format!("{side},{side},1,{stem}{method:02},optimal,{},100,{method}\n", 100 + method);
    }
    sandbox.write("r.csv", rows).expect("plot r.csv --out .", 0, "");
    sandbox.expect("plot r.csv --out . --timings", 0, "");
    for file in ["certified-by-size-1col.svg", "solved-by-time-2col.svg"] {
        let svg = sandbox.read(file);
        assert_fit_for_print(&svg, file);
        let texts = texts(&svg);
        let names: BTreeSet<_> = texts.iter().filter(|text| text.starts_with("a_long")).collect();
        assert_eq!(names.len(), 30, "{file}");
        // From the ninth on, a series has its number in the legend and on its curve.
        for number in (9..=30).map(|number| number.to_string()) {
            assert!(texts.iter().filter(|&text| *text == number).count() >= 2, "{file}: {number}");
        }
    }
}

#[test]
fn where_blocks_need_no_covering_a_picture_marks_what_does() {
    let sandbox = Sandbox::new();
    for (flags, key, filled) in [
        ("--radius 2.5", "covered street", false),
        ("--radius 2.7", "covered street", false),
        ("--radius 2 --variant discrete", "covered intersection", false),
        ("--radius 2", "walking range", true),
        ("--radius 2.5 --variant relaxed", "walking range", true),
    ] {
        sandbox.expect(&format!("solve --grid 10 {flags} --method paper --plot p.svg"), 0, "");
        let svg = sandbox.read("p.svg");
        assert!(texts(&svg).contains(&key.to_owned()), "{flags}");
        assert_eq!(svg.contains("fill-opacity"), filled, "{flags}");
        if key == "covered street" {
            // Eleven streets each way, and the legend's.
            assert_eq!(svg.matches("stroke=\"#B8DEF5\"").count(), 23);
        }
    }
}
