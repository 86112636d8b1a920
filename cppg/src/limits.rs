//! Limits on size. Input past one is refused before memory is taken. Later versions may raise them.

/// The longest side of a grid, in blocks.
pub const SIDE: u32 = 10_000_000;
/// The largest radius.
pub const RADIUS: u32 = 1_000_000;
/// The largest cost of a block or of a stop.
pub const WEIGHT: u32 = 1_000_000_000;
/// The most stops that are listed or verified.
pub const LISTED_STOPS: u64 = 120_000_000;

/// The most stops that are counted without listing; it keeps every cost within 128 bits.
pub(crate) const COUNTED_STOPS: u64 = 10_000_000_000_000_000;
/// The most traversals of a path. Only a relaxed radius below 1/2 can reach it.
pub(crate) const TRAVERSALS: u64 = 30_000_000;
/// The most elementary steps that the judge takes: about a minute.
pub(crate) const JUDGE_STEPS: u64 = 20_000_000_000;
