//! The map files that a request can name. All are in memory.

use std::collections::VecDeque;
use std::hash::{BuildHasher, RandomState};
use std::sync::{Mutex, PoisonError};

use serde_json::{Value, json};

use crate::commands::reproduce::districts;

pub const MOST_UPLOAD_BYTES: u64 = 32 << 20;
/// A further upload displaces the oldest.
const MOST_UPLOADS: usize = 8;

/// The name of each built-in file that the page offers, and its title.
const NEIGHBOURHOODS: [(&str, &str); 5] = [
    ("evanston.csv", "Evanston, Illinois"),
    ("portland-ladd.csv", "Ladd’s Addition, Portland"),
    ("portland-northwest.csv", "Northwest Portland"),
    ("portland.csv", "Central Portland (large)"),
    ("district.txt", "An invented district"),
];

pub fn neighbourhoods() -> Value {
    NEIGHBOURHOODS.iter().map(|(name, title)| json!({"name": name, "title": title})).collect()
}

pub fn built_in(name: &str) -> Option<Vec<u8>> {
    let (name, _) = NEIGHBOURHOODS.iter().find(|offered| offered.0 == name)?;
    districts::MAPS
        .iter()
        .find(|map| map.0.rsplit('/').next() == Some(name))
        .map(|map| map.1.to_vec())
}

/// The files that users have opened, each under its number.
#[derive(Default)]
pub struct Uploads(Mutex<VecDeque<(u64, Vec<u8>)>>);

impl Uploads {
    pub fn keep(&self, bytes: Vec<u8>) -> u64 {
        let mut files = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        // The number is random, so that only the page that sent a file can name it. A script's
        // numbers hold 53 bits.
        let number = RandomState::new().hash_one(()) >> (u64::BITS - 53);
        files.push_front((number, bytes));
        files.truncate(MOST_UPLOADS);
        number
    }

    pub fn get(&self, number: u64) -> Option<Vec<u8>> {
        let files = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        files.iter().find(|file| file.0 == number).map(|file| file.1.clone())
    }
}
