//! Suites in, result rows out.

pub mod external;
pub mod gate;
pub mod journal;
pub mod manifest;
pub mod marker;
pub mod method;
pub mod row;
pub mod runner;
pub mod shard;
pub mod summary;
pub mod supervisor;

pub const RESULTS: &str = "results.csv";
