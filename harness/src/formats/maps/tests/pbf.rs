//! The bytes are written here, by the field numbers of fileformat.proto and osmformat.proto.

use super::*;

fn varint(value: u64) -> Vec<u8> {
    if value < 128 {
        vec![value as u8]
    } else {
        [vec![value as u8 | 128], varint(value >> 7)].concat()
    }
}

fn number(field: u64, value: u64) -> Vec<u8> {
    [varint(field << 3), varint(value)].concat()
}

fn message(field: u64, bytes: &[u8]) -> Vec<u8> {
    [&varint(field << 3 | 2), &varint(bytes.len() as u64), bytes].concat()
}

fn zigzag(value: i64) -> u64 {
    ((value << 1) ^ (value >> 63)) as u64
}

fn deltas(field: u64, values: &[i64]) -> Vec<u8> {
    let steps = values.iter().zip([&0].into_iter().chain(values)).map(|(value, last)| value - last);
    message(field, &steps.flat_map(|step| varint(zigzag(step))).collect::<Vec<_>>())
}

fn blob(kind: &str, content: &[u8]) -> Vec<u8> {
    let blob = message(1, content);
    let header = [message(1, kind.as_bytes()), number(3, blob.len() as u64)].concat();
    [(header.len() as u32).to_be_bytes().to_vec(), header, blob].concat()
}

/// Dense nodes 1 and 2, a plain node 12, and then a way through them that ends at a missing node.
fn file(feature: &str) -> Vec<u8> {
    let strings =
        ["", "highway", "residential", "oneway", "-1"].map(|text| message(1, text.as_bytes()));
    let block = |group: Vec<u8>| {
        blob("OSMData", &[message(1, &strings.concat()), message(2, &group)].concat())
    };
    let dense = [deltas(1, &[1, 2]), deltas(8, &[0, 0]), deltas(9, &[10_000, 20_000])];
    let plain = [number(1, zigzag(12)), number(8, zigzag(10_000)), number(9, zigzag(20_000))];
    let way = [number(1, 7), message(2, &[1, 3]), message(3, &[2, 4]), deltas(8, &[12, 2, 1, 99])];
    [
        blob("OSMHeader", &message(4, feature.as_bytes())),
        block(message(2, &dense.concat())),
        block(message(1, &plain.concat())),
        block(message(3, &way.concat())),
    ]
    .concat()
}

fn read_pbf(bytes: &[u8]) -> Result<Region> {
    Region::from_bytes("a.osm.pbf", bytes, &Reading::default())
}

#[test]
fn it_gives_the_same_map_as_xml() {
    let binary = read_pbf(&file("DenseNodes")).unwrap();
    let xml =
        read("a.osm", &osm::file(&[(&[12, 2, 1, 99], "highway=residential oneway=-1")])).unwrap();
    assert_eq!(streets(&binary), ["1>1-12@111m 111.19", "1-12@111m>12 111.2"]);
    assert_eq!((binary.network, binary.geometry), (xml.network, xml.geometry));
}

#[test]
fn every_cut_is_refused() {
    let whole = file("DenseNodes");
    (0..whole.len()).for_each(|end| assert_refused(read_pbf(&whole[..end]), "a.osm.pbf"));
    assert_refused(read_pbf(&[whole, vec![0, 0]].concat()), "cut off");
    assert_refused(read_pbf(&file("HistoricalInformation")), "HistoricalInformation");
}

#[test]
fn a_damaged_byte_gives_a_map_or_a_refusal() {
    let whole = file("DenseNodes");
    for (index, bit) in (0..whole.len()).flat_map(|index| [1, 8, 128].map(|bit| (index, bit))) {
        let mut damaged = whole.clone();
        damaged[index] ^= bit;
        assert!(read_pbf(&damaged).err().is_none_or(|error| exit_status(&error) == 2));
    }
}
