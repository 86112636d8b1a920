//! A partial path, reduced to what its completion depends on.

use super::bits::Bits;
use super::trail;
use crate::solver::exact::dual::Cost;

/// A stop that still needs a hop, or the depot. Stops are coded by their site modulo [`CODES`].
pub type End = u8;
/// In place of an end: a side of a stop that is joined to nothing yet.
pub const OPEN: End = 0;
pub const DEPOT: End = u8::MAX;
/// An end is known for this many sites after its own.
pub const CODES: usize = 253;
/// The most pieces that a state can hold.
pub const MOST_PIECES: usize = 16;

pub fn code(site: usize) -> End {
    (site % CODES + 1) as End
}

/// The stretches of path laid so far, each as its two ends. They are kept in one order, so that
/// equal sets are equal numbers.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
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
        let (mut rest, mut count) = (Self::default(), 0);
        for (index, &piece) in self.0.iter().enumerate().take_while(|(_, piece)| **piece != 0) {
            if indices >> index & 1 == 0 {
                rest.0[count] = piece;
                count += 1;
            }
        }
        rest
    }

    /// With one more piece, if there is room.
    pub fn with(mut self, one: End, other: End) -> Option<Self> {
        let mut carried = u16::from_be_bytes([one.min(other), one.max(other)]);
        // One pass of insertion sort, descending. What is carried out at the end is an empty slot,
        // unless all were full.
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
    /// No completion costs less than this, at the first dual solution's prices.
    pub bound: Cost,
    /// That bound without the terms for the next hops, and with no waste counted twice.
    pub base_bound: Cost,
    pub length: u32,
    pub hash: u32,
    /// The last entry of its history in the trail.
    pub trail: u32,
    pub stops: u16,
    /// What the newest site, if it is a stop, was joined to.
    pub joined: Option<[End; 2]>,
    /// Whether x and y were exchanged after that.
    pub transposed: bool,
    /// Whether the next site has to be a stop.
    pub must_stop: bool,
}

/// The order in which the beam keeps states. The hash breaks ties without favour.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Rank {
    pub bound: Cost,
    hash: u32,
}

impl Rank {
    pub const LAST: Self = Self { bound: Cost::MAX, hash: 0 };

    /// A rank after those of all states with at most this `bound`.
    pub fn after(bound: Cost) -> Self {
        Self { bound: bound.saturating_add(1), hash: 0 }
    }
}

impl<const WORDS: usize> State<WORDS> {
    /// The state before any site is decided.
    pub fn root(bound: Cost) -> Self {
        Self {
            covered: Bits::EMPTY,
            pieces: Pieces::default(),
            bound,
            base_bound: bound,
            length: 0,
            hash: 0,
            trail: trail::START,
            stops: 0,
            joined: None,
            transposed: false,
            must_stop: false,
        }
    }

    /// Whether the same completions suit both. Under a limit on stops, the count matters too.
    pub fn meets(&self, other: &Self, by_stops: bool) -> bool {
        self.covered == other.covered
            && self.pieces == other.pieces
            && self.must_stop == other.must_stop
            && (!by_stops || self.stops == other.stops)
    }

    pub fn hashed(mut self, by_stops: bool) -> Self {
        let pack = |four: &[u16]| four.iter().fold(0, |word, &piece| word << 16 | u64::from(piece));
        let words = self.covered.0.into_iter().chain(self.pieces.0.chunks(4).map(pack));
        // A folded multiplication. Its constants are digits of π and of the golden ratio.
        let mix = |hash: u64, word: u64| {
            let wide = u128::from(hash ^ word ^ 0x243F_6A88_85A3_08D3) * 0x9E37_79B9_7F4A_7C15;
            wide as u64 ^ (wide >> 64) as u64
        };
        self.hash = (words.fold(if by_stops { self.stops.into() } else { 0 }, mix) >> 32) as u32;
        self
    }

    pub fn rank(&self) -> Rank {
        Rank { bound: self.bound, hash: self.hash }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn equal_sets_of_pieces_are_equal_however_they_were_made() {
        let of = |pieces: &[(End, End)]| {
            pieces.iter().try_fold(Pieces::default(), |all, &(one, other)| all.with(one, other))
        };
        let three = of(&[(1, 2), (DEPOT, 5), (9, 3)]).unwrap();
        assert!(Some(three) == of(&[(3, 9), (2, 1), (5, DEPOT)]));
        assert!(three.iter().eq([[5, DEPOT], [3, 9], [1, 2]]));
        assert!(Some(three.without(0b010)) == of(&[(1, 2), (5, DEPOT)]));
        let lone_stops: Vec<_> = (0..=MOST_PIECES).map(|site| (code(site), code(site))).collect();
        assert!(of(&lone_stops[1..]).is_some() && of(&lone_stops).is_none());
    }
}
