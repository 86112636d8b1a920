//! The history of the states, from which a whole path is read back.

use super::front::Front;
use super::state::{DEPOT, OPEN, State};
use crate::solver::exact::lattice::Lattice;

/// The trail of a state with no stop yet.
pub const START: u32 = u32::MAX;
const NO_SITE: u16 = u16::MAX;
/// Fewer entries than this take too little memory to be worth a clearing.
const LEAST_TO_TIDY: usize = 1 << 22;

/// One stop, with the earlier sites that it was joined to. With no site, it says that x and y are
/// exchanged in all entries before it.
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
    /// Writes down the state's newest stop and its transposition, if it has them.
    pub fn record<const WORDS: usize>(&mut self, front: &Front<WORDS>, state: &mut State<WORDS>) {
        if let Some(joined) = state.joined.take() {
            let joined = joined.map(|end| {
                if end == OPEN || end == DEPOT { NO_SITE } else { front.site_of(end) as u16 }
            });
            state.trail = self.push(Entry { before: state.trail, site: front.site as u16, joined });
        }
        if std::mem::take(&mut state.transposed) {
            state.trail =
                self.push(Entry { before: state.trail, site: NO_SITE, joined: [NO_SITE; 2] });
        }
    }

    fn push(&mut self, entry: Entry) -> u32 {
        self.entries.push(entry);
        self.entries.len() as u32 - 1
    }

    /// The stops and the hops of the history that ends at `last`.
    pub fn read(&self, lattice: &Lattice, mut last: u32) -> (Vec<usize>, Vec<(usize, usize)>) {
        let (mut stops, mut hops, mut is_transposed) = (Vec::new(), Vec::new(), false);
        while last != START {
            let Entry { before, site, joined } = self.entries[last as usize];
            let images = lattice.transposed.as_ref().filter(|_| is_transposed);
            let place =
                |site: u16| images.map_or(site.into(), |images| images.sites[usize::from(site)]);
            if site == NO_SITE {
                is_transposed = !is_transposed;
            } else {
                stops.push(place(site));
                let joined = joined.into_iter().filter(|&to| to != NO_SITE);
                hops.extend(joined.map(|to| (place(to), place(site))));
            }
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
