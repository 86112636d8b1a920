use super::*;

const FILE: &str = "NAME: three\nTYPE : TSP\nDIMENSION : 3\nEDGE_WEIGHT_TYPE : EUC_2D\nNODE_COORD_SECTION\n 1 0 0\n2 1.43775e+02 4\n3\t6.250 18\nEOF\n";

#[test]
fn cities_keep_their_numbers_and_places() {
    let region = read("a.tsp", FILE).unwrap();
    assert_eq!(region.network.names(), ["1", "2", "3"]);
    assert_eq!(region.geometry.unwrap().sites, [(0.0, 0.0), (143.775, 4.0), (6.25, 18.0)]);
    assert_eq!(read_with("a.tsp", FILE, &within("0,0,9,20")).unwrap().network.names(), ["1", "3"]);
}

#[test]
fn other_kinds_are_refused_by_name() {
    assert_refused(read("a.tsp", &FILE.replace("EUC_2D", "GEO")), "is GEO");
    assert_refused(read("a.tsp", &FILE.replace(": TSP", ": CVRP")), "is CVRP");
    assert_refused(read("a.tsp", &FILE.replace(": 3", ": 2")), "follows the last city");
    assert_refused(read("a.tsp", &FILE.replace(": 3", ": 3001")), "limit of 3000");
}

#[test]
fn a_cut_before_the_last_city_ends_is_refused() {
    let last_line_break = FILE.find("\nEOF").unwrap();
    (0..=last_line_break).for_each(|end| assert_refused(read("a.tsp", &FILE[..end]), "a.tsp"));
    assert!(read("a.tsp", &FILE[..=last_line_break]).is_ok());
}
