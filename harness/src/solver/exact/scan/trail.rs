//! The history of the states, from which a whole path is read back.

use super::front::Front;
use super::state::{DEPOT, OPEN, State};

/// The trail of a state with no stop yet.
pub const START: u32 = u32::MAX;
const NO_SITE: u16 = u16::MAX;
/// Fewer entries than this take too little memory to be worth a clearing.
const LEAST_TO_TIDY: usize = 1 << 22;

/// One stop, with the earlier sites that it was joined to.
#[derive(Clone, Copy)]
struct Entry {
    before: u32,
    site: u16,
    joined: [u16; 2],
}

#[derive(Default)]
pub struct Trail {
    entries: Vec<Entry>,
    /// How many were left by the last clearing.
    kept: usize,
}

impl Trail {
    /// Writes down the state's newest stop, if it has one.
    pub fn record<const WORDS: usize>(&mut self, front: &Front<WORDS>, state: &mut State<WORDS>) {
        if let Some(joined) = state.joined.take() {
            let joined = joined.map(|end| {
                if end == OPEN || end == DEPOT { NO_SITE } else { front.site_of(end) as u16 }
            });
            self.entries.push(Entry { before: state.trail, site: front.site as u16, joined });
            state.trail = self.entries.len() as u32 - 1;
        }
    }

    /// The stops and the hops of the history that ends at `last`.
    pub fn read(&self, mut last: u32) -> (Vec<usize>, Vec<(usize, usize)>) {
        let (mut stops, mut hops) = (Vec::new(), Vec::new());
        while last != START {
            let Entry { before, site, joined } = self.entries[last as usize];
            stops.push(site.into());
            hops.extend(
                joined
                    .iter()
                    .filter(|&&to| to != NO_SITE)
                    .map(|&to| (usize::from(to), usize::from(site))),
            );
            last = before;
        }
        (stops, hops)
    }

    /// Drops the entries that no live state leads back to, once they are likely to be most.
    pub fn tidy<const WORDS: usize>(&mut self, live: &mut [Vec<State<WORDS>>]) {
        if self.entries.len() < 2 * self.kept + LEAST_TO_TIDY {
            return;
        }
        const UNUSED: u32 = u32::MAX;
        let mut moved = vec![UNUSED; self.entries.len()];
        for state in live.iter().flatten() {
            let mut at = state.trail;
            while at != START && std::mem::replace(&mut moved[at as usize], 0) == UNUSED {
                at = self.entries[at as usize].before;
            }
        }
        let follow = |moved: &[u32], at: u32| if at == START { START } else { moved[at as usize] };
        self.kept = 0;
        for at in 0..moved.len() {
            if moved[at] != UNUSED {
                moved[at] = self.kept as u32;
                self.entries[self.kept] =
                    Entry { before: follow(&moved, self.entries[at].before), ..self.entries[at] };
                self.kept += 1;
            }
        }
        self.entries.truncate(self.kept);
        live.iter_mut().flatten().for_each(|state| state.trail = follow(&moved, state.trail));
    }
}
