use super::*;

const NODES: [(&str, f64, f64); 3] = [("a", 0.0, 0.0), ("b", 0.001, 0.0), ("c", 0.002, 0.0)];

/// An edge is its source, its target, and values such as `length=5;oneway=True`.
fn file(crs: &str, nodes: &[(&str, f64, f64)], edges: &[(&str, &str, &str)]) -> String {
    let mut file = String::from("<graphml xmlns='http://graphml.graphdrawing.org/xmlns'>\n");
    let keys = ["x", "y", "crs", "length", "oneway", "geometry", "osmid", "from"];
    file.extend(keys.map(|key| format!("<key id='d{key}' attr.name='{key}'/>\n")));
    file += "<graph edgedefault='directed'>\n";
    for (id, x, y) in nodes {
        file +=
            &format!("<node id='{id}'><data key='dx'>{x}</data><data key='dy'>{y}</data></node>\n");
    }
    for (source, target, values) in edges {
        file += &format!("<edge source='{source}' target='{target}'>");
        let values = values.split(';').filter_map(|value| value.split_once('='));
        file.extend(values.map(|(key, value)| format!("<data key='d{key}'>{value}</data>")));
        file += "</edge>\n";
    }
    file + &format!("<data key='dcrs'>{crs}</data></graph></graphml>\n")
}

#[test]
fn only_the_two_directions_of_one_street_are_merged() {
    let edges = [
        ("a", "b", "length=111.19500000000001;oneway=False;osmid=[1, 2]"),
        ("a", "b", "length=200;oneway=[False, True]"),
        ("b", "a", "length=200;oneway=[False, True]"),
        ("b", "a", "length=111.195;oneway=False"),
        ("b", "c", "length=90;oneway=True"),
        ("c", "b", "length=90;oneway=True"),
        ("c", "c", "length=50;oneway=False"),
        ("c", "c", "length=50;oneway=False"),
        ("c", "a", "length=70;oneway=False"),
    ];
    let region = read("a.graphml", &file("epsg:4326", &NODES, &edges)).unwrap();
    assert_eq!(streets(&region), ["a-b 111.2", "a-b 200", "b>c 90", "c>b 90", "c-c 50", "c>a 70"]);
    assert_noted(&region, "1 edge with oneway False");
    assert!(region.credit.is_some() && region.geometry.unwrap().is_geographic);
}

#[test]
fn an_undirected_graph_keeps_its_one_way_streets_and_shapes() {
    let edge =
        ("a", "b", "length=9;oneway=True;from=b;geometry=LINESTRING (0 0, 1 5, 2 5, 0.001 0)");
    let undirected = file("epsg:3857", &NODES, &[edge]).replace("'directed'", "'undirected'");
    let region = read("a.graphml", &undirected).unwrap();
    assert_eq!(streets(&region), ["b>a 9"]);
    let geometry = region.geometry.unwrap();
    assert_eq!(geometry.shapes, [[(0.001, 0.0), (2.0, 5.0), (1.0, 5.0), (0.0, 0.0)]]);
    assert!(!geometry.is_geographic);
}

#[test]
fn only_a_street_that_its_ends_cannot_cover_gets_sites() {
    let edges = [("a", "b", "length=200"), ("b", "a", "length=200")];
    let graph = file("epsg:4326", &NODES, &edges);
    let count = |reading| read_with("a.graphml", &graph, &reading).unwrap().network.site_count();
    let discrete = Reading { covers_streets: false, ..at_radius(99) };
    assert_eq!([at_radius(100), at_radius(99), at_radius(0), discrete].map(count), [2, 4, 3, 2]);
}

#[test]
fn utm_becomes_longitude_and_latitude() {
    // Projected by PROJ.
    for (crs, projected, position) in [
        ("EPSG:32616", (443378.1922, 4655788.4322), (-87.6842496, 42.05211)),
        (
            "+proj=utm +zone=56 +south +ellps=WGS84 +units=m",
            (333510.6501, 6250800.2412),
            (151.2, -33.87),
        ),
    ] {
        let graph = file(crs, &[("a", projected.0, projected.1)], &[("a", "a", "length=1")]);
        assert_eq!(read("a.graphml", &graph).unwrap().geometry.unwrap().sites, [position]);
    }
}

#[test]
fn faults_are_named() {
    let graph = |edge| read("a.graphml", &file("epsg:4326", &NODES, &[edge]));
    assert_refused(graph(("a", "b", "oneway=True")), "line 14: the edge has no length");
    assert_refused(graph(("a", "b", "length=nan")), "must be a number");
    assert_refused(graph(("a", "z", "length=1")), r#""z""#);
    assert_refused(graph(("a", "b", "length=1;geometry=POINT (1 2)")), "LINESTRING");
    assert_cuts_refused("a.graphml", &file("epsg:4326", &NODES, &[("a", "b", "length=1")]));
}
