//! Suites in, result rows out.

pub mod journal;
pub mod manifest;
pub mod method;
pub mod row;
pub mod runner;
pub mod summary;

pub const RESULTS: &str = "results.csv";
