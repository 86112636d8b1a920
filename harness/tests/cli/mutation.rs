//! Seeded damage to every kind of input file. The program may accept or refuse, but never panic.

use std::fs;

use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngSeed};

use crate::stored::with_fixtures;

const READERS: [(&str, &str); 13] = [
    ("suite.csv", "sweep suite.csv --out run"),
    ("stops.csv", "verify stops.csv --grid 2 --radius 1.5"),
    ("stops.csv", "verify stops.csv --grid 2 --radius 1.5 --variant relaxed"),
    ("solution.json", "verify solution.json"),
    ("decision.json", "verify decision.json"),
    ("frontier.json", "verify frontier.json"),
    ("certificate.json", "verify certificate.json"),
    ("results.csv", "verify results.csv"),
    ("results.csv", "merge . --out run"),
    ("baseline.csv", "gate --baseline baseline.csv --update --junit j.xml"),
    ("baseline.csv", "plot baseline.csv --out run"),
    ("manifest.json", "merge . --out run"),
    ("journal.jsonl", "sweep suite.csv --out ."),
];
const PIECES: [&str; 24] = [
    "",
    ",",
    ";",
    "\"",
    "\n",
    "\0",
    "-1",
    "0",
    "1e25",
    "-1e25",
    "1e-12",
    "1e999",
    "NaN",
    "18446744073709551615",
    "9999999",
    "0.5",
    "[",
    "]",
    "{}",
    "null",
    "é",
    "\u{FEFF}",
    "1,000",
    "relaxed",
];

/// Replaces the word or number at `place`, or with `raw` just its byte.
fn damage(bytes: &mut Vec<u8>, place: Index, piece: &str, raw: Option<u8>) {
    let at = place.index(bytes.len());
    let is_word = |byte: &u8| byte.is_ascii_alphanumeric() || *byte == b'.';
    let start = at - bytes[..at].iter().rev().take_while(|byte| is_word(byte)).count();
    let end = at + bytes[at..].iter().take_while(|byte| is_word(byte)).count();
    match raw {
        Some(byte) => bytes[at] = byte,
        None => drop(bytes.splice(start..end, piece.bytes())),
    }
}

proptest! {
    #![proptest_config(Config { cases: 1200, rng_seed: RngSeed::Fixed(1709), failure_persistence: None, max_shrink_iters: 20, ..Config::default() })]

    #[test]
    fn no_damaged_file_causes_a_panic(
        (file, line) in select(&READERS[..]),
        edits in prop::collection::vec((any::<Index>(), select(&PIECES[..]), prop::option::weighted(0.15, any::<u8>())), 1..3),
    ) {
        let sandbox = with_fixtures();
        sandbox.write("baseline.csv", "width,height,radius,alpha,method,cost,lower_bound,seconds\n4,4,1.5,1,paper,31,15,0.1\n5,5,1.5,1,paper,45,22,0\n");
        let mut bytes = fs::read(sandbox.path(file)).unwrap();
        edits.iter().for_each(|&(place, piece, raw)| damage(&mut bytes, place, piece, raw));
        let run = sandbox.write(file, &bytes).run(line);
        prop_assert!(run.status <= 2 || run.err.contains("rows failed"), "{}: {}", String::from_utf8_lossy(&bytes), run.err);
    }
}
