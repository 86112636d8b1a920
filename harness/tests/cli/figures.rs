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
