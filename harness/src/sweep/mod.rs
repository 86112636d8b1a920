//! Suites in, result rows out.

pub mod external;
pub mod gate;
pub mod host;
pub mod journal;
pub mod manifest;
pub mod method;
pub mod runner;
pub mod shard;
pub mod summary;
pub mod supervisor;
