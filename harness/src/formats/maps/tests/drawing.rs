use super::*;

fn blocks(region: Region) -> Vec<(u32, u32)> {
    region.network.blocks().unwrap().to_vec()
}

#[test]
fn the_last_line_is_the_lowest_however_the_file_was_saved() {
    for drawn in [".#\n##\n", " #\n##", "\u{FEFF}.#\r\n## \r\n", "\n.#\t\n##\n\n\n"] {
        assert_eq!(blocks(read("a.txt", drawn).unwrap()), [(0, 0), (1, 0), (1, 1)], "{drawn:?}");
    }
    assert_eq!(blocks(read("a.txt", "#\n.\n").unwrap()), [(0, 1)]);
    assert_noted(&read("a.txt", "#\n\n").unwrap(), "1 blank line");
}

#[test]
fn faults_are_named() {
    assert_refused(read("a.txt", "##\n#x\n"), "line 2, column 2");
    assert_refused(read("a.txt", "\t#\n##\n"), "line 1, column 1");
    assert_refused(read("a.txt", "...\n"), "no block");
    assert_refused(read("a.txt", "#.#\n"), "2 parts");
    assert_refused(read("a.txt", &"#".repeat(250_001)), "limit of 250000");
}

#[test]
fn an_area_keeps_the_largest_part_of_its_whole_blocks() {
    let region = read_with("a.txt", "#.##\n####\n", &within("0,0.5,4,2")).unwrap();
    assert_noted(&region, "4 blocks outside");
    assert_noted(&region, "1 block not joined");
    assert_eq!(blocks(region), [(2, 1), (3, 1)]);
    assert_refused(read_with("a.txt", "##\n", &within("5,5,9,9")), "spans 0,0,2,1");
}

#[test]
fn a_hole_of_a_polygon_is_outside() {
    let ring = r#"{"type": "Feature", "properties": null, "geometry": {"type": "Polygon", "coordinates":
        [[[0,0],[3.0,0],[3,3.5],[0,3],[0,0]], [[1,1],[1,2],[2,2],[2,1],[1,1]]]}}"#;
    let clipped = read_with("a.txt", &"####\n".repeat(3), &within(ring)).unwrap();
    assert_eq!(clipped.network, read("a.txt", "###\n#.#\n###").unwrap().network);
}
