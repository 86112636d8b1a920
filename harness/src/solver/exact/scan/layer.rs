//! The states after one site, with equal ones merged.

use std::ops::RangeInclusive;

use hashbrown::HashTable;
use hashbrown::hash_table::Entry;
use rayon::prelude::*;

use super::state::{Rank, State};
use crate::solver::exact::dual::Cost;

const STATES_PER_SHARD: usize = 8192;
const MOST_SHARDS: usize = 256;

/// States are split by hash into shards that fit a cache. Each shard takes its states in the
/// order of their parents, so the result does not depend on the number of threads.
pub struct Layer<const WORDS: usize> {
    shards: Vec<Shard<WORDS>>,
    by_stops: bool,
}

#[derive(Default)]
struct Shard<const WORDS: usize> {
    states: Vec<State<WORDS>>,
    index: HashTable<u32>,
}

/// The table wants both its lowest and its highest bits mixed, but within a shard the highest bits
/// of `hash` are alike.
fn spread(hash: u32) -> u64 {
    u64::from(hash).wrapping_mul(0x9E37_79B9_7F4A_7C15).rotate_left(16) ^ u64::from(hash) << 40
}

impl<const WORDS: usize> Layer<WORDS> {
    pub fn new(expected: usize, by_stops: bool) -> Self {
        let count = (expected / STATES_PER_SHARD).clamp(1, MOST_SHARDS);
        let room = expected / count * 5 / 4;
        let shard =
            || Shard { states: Vec::with_capacity(room), index: HashTable::with_capacity(room) };
        Self { shards: std::iter::repeat_with(shard).take(count).collect(), by_stops }
    }

    /// Sorts `states` by shard, for [`Layer::absorb`].
    pub fn deal(&self, states: Vec<State<WORDS>>) -> Vec<Vec<State<WORDS>>> {
        let count = self.shards.len();
        if count == 1 {
            return vec![states];
        }
        let mut hands: Vec<_> =
            (0..count).map(|_| Vec::with_capacity(states.len() / count * 3 / 2)).collect();
        states.into_iter().for_each(|state| hands[(state.hash as usize * count) >> 32].push(state));
        hands
    }

    /// Adds dealt states. Of two that the same completions suit, the cheaper stays.
    pub fn absorb(&mut self, dealt: &[Vec<Vec<State<WORDS>>>]) {
        let by_stops = self.by_stops;
        self.shards.par_iter_mut().enumerate().for_each(|(number, shard)| {
            dealt
                .iter()
                .flat_map(|hands| &hands[number])
                .for_each(|state| shard.insert(state, by_stops));
        });
    }

    pub fn len(&self) -> usize {
        self.shards.iter().map(|shard| shard.states.len()).sum()
    }

    /// Keeps the states whose bound is at most `useful`, but about as many of the best as `widths`
    /// allows and asks for. Returns the last rank kept. There must be more states than it asks for.
    pub fn narrow(&mut self, widths: RangeInclusive<usize>, useful: Cost) -> Rank {
        let mut ranks: Vec<_> =
            self.shards.iter().flat_map(|shard| shard.states.iter().map(State::rank)).collect();
        let cutoff = if ranks.iter().filter(|rank| rank.bound <= useful).count() > *widths.end() {
            *ranks.select_nth_unstable(widths.end() - 1).1
        } else {
            Rank::after(useful).max(*ranks.select_nth_unstable(widths.start() - 1).1)
        };
        self.shards.par_iter_mut().for_each(|Shard { states, index }| {
            states.retain(|state| state.rank() <= cutoff);
            index.clear();
            for (number, state) in states.iter().enumerate() {
                index.insert_unique(spread(state.hash), number as u32, |&i| {
                    spread(states[i as usize].hash)
                });
            }
        });
        cutoff
    }

    pub fn into_states(self) -> Vec<Vec<State<WORDS>>> {
        self.shards.into_iter().map(|shard| shard.states).collect()
    }
}

impl<const WORDS: usize> Shard<WORDS> {
    fn insert(&mut self, state: &State<WORDS>, by_stops: bool) {
        let states = &mut self.states;
        let same = |&i: &u32| states[i as usize].meets(state, by_stops);
        match self.index.entry(spread(state.hash), same, |&i| spread(states[i as usize].hash)) {
            Entry::Occupied(entry) => {
                let known = &mut states[*entry.get() as usize];
                if state.bound < known.bound {
                    *known = *state;
                }
            }
            Entry::Vacant(entry) => {
                entry.insert(states.len() as u32);
                states.push(*state);
            }
        }
    }
}
