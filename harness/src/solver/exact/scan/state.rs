//! A partial path, reduced to what its completion depends on.

use super::bits::Bits;

/// A stop that still needs a hop, or the depot. Stops are coded by their site modulo [`CODES`].
pub type End = u8;
pub const DEPOT: End = u8::MAX;
/// An end is known for this many sites after its own.
pub const CODES: usize = 253;
/// The most pieces that a state can hold.
pub const MOST_PIECES: usize = 12;

pub fn code(site: usize) -> End {
    (site % CODES + 1) as End
}

/// The stretches of path laid so far, each as its two ends. They are kept in one order, so that
/// equal sets are equal numbers.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Pieces([u16; MOST_PIECES]);

impl Pieces {
    pub fn iter(&self) -> impl Iterator<Item = [End; 2]> {
        self.0.iter().take_while(|&&piece| piece != 0).map(|piece| piece.to_be_bytes())
    }

    pub fn is_empty(&self) -> bool {
        self.0[0] == 0
    }

    /// Without the pieces whose bits are set in `indices`.
    pub fn without(&self, indices: u32) -> Self {
        let mut rest = Self::default();
        let kept = self.0.iter().enumerate().filter(|(index, _)| indices >> index & 1 == 0);
        rest.0.iter_mut().zip(kept).for_each(|(slot, (_, &piece))| *slot = piece);
        rest
    }

    /// With one more piece, if there is room.
    pub fn with(mut self, one: End, other: End) -> Option<Self> {
        let mut carried = u16::from_be_bytes([one.min(other), one.max(other)]);
        for slot in &mut self.0 {
            (*slot, carried) = (carried.max(*slot), carried.min(*slot));
        }
        (carried == 0).then_some(self)
    }
}

#[derive(Clone, Copy)]
pub struct State<const WORDS: usize> {
    /// Which points at the front are covered.
    pub covered: Bits<WORDS>,
    pub pieces: Pieces,
    /// No completion costs less than this, at the guiding potential's prices.
    pub estimate: i64,
    /// The part of that which holds whichever hops come next.
    pub certain: i64,
    pub length: u32,
    pub hash: u32,
    /// The last entry of its history in the trail.
    pub trail: u32,
    pub stops: u16,
    /// What the newest site, if it is a stop, was joined to; 0 is nothing.
    pub joined: Option<[End; 2]>,
}

impl<const WORDS: usize> State<WORDS> {
    /// Whether the same completions suit both. Under a limit on stops, the count matters too.
    pub fn meets(&self, other: &Self, by_stops: bool) -> bool {
        self.covered == other.covered
            && self.pieces == other.pieces
            && (!by_stops || self.stops == other.stops)
    }

    pub fn hashed(mut self, by_stops: bool) -> Self {
        let pack = |four: &[u16]| four.iter().fold(0, |word, &piece| word << 16 | u64::from(piece));
        let words = self.covered.0.into_iter().chain(self.pieces.0.chunks(4).map(pack));
        let mix = |hash: u64, word: u64| {
            let wide = u128::from(hash ^ word ^ 0x243F_6A88_85A3_08D3) * 0x9E37_79B9_7F4A_7C15;
            wide as u64 ^ (wide >> 64) as u64
        };
        self.hash = (words.fold(if by_stops { self.stops.into() } else { 0 }, mix) >> 32) as u32;
        self
    }

    /// The order in which a narrow scan keeps states. The hash breaks ties without favour.
    pub fn rank(&self) -> (i64, u32) {
        (self.estimate, self.hash)
    }
}
