//! Exchanging x and y on a square. After a whole diagonal it maps the decided sites onto
//! themselves, so a state and its image have completions of the same costs.

use super::bits::Bits;
use super::front::Front;
use super::state::{DEPOT, End, Pieces, State, code};

pub struct Transposition {
    /// The place of each point at the front, and that of its image.
    places: Vec<(usize, usize)>,
    /// The image of each end, unless that is too old to have a code.
    ends: [Option<End>; 256],
}

impl Transposition {
    /// `None` unless the front's site ends a diagonal of a square.
    pub fn at<const WORDS: usize>(front: &Front<WORDS>) -> Option<Self> {
        let (lattice, site) = (front.lattice, front.site);
        let images = lattice.transposed.as_ref()?;
        images.sites[..=site].iter().all(|&image| image <= site).then_some(())?;
        let is_at_front = |&p: &usize| {
            let near = &lattice.coverers[p];
            (near[0]..near[near.len() - 1]).contains(&site)
        };
        let place = &front.schedule.place;
        let places =
            (0..place.len()).filter(is_at_front).map(|p| (place[p], place[images.points[p]]));
        let mut ends = [None; 256];
        ends[usize::from(DEPOT)] = Some(DEPOT);
        for u in front.known().filter(|&u| front.known().contains(&images.sites[u])) {
            ends[usize::from(code(u))] = Some(code(images.sites[u]));
        }
        Some(Self { places: places.collect(), ends })
    }

    /// The image of `state`, if it is the one that stands for both. Its bounds are out of date.
    pub fn lesser_image<const WORDS: usize>(&self, state: &State<WORDS>) -> Option<State<WORDS>> {
        let covered = self.places.iter().filter(|(place, _)| state.covered.has(*place));
        let covered = Bits::of(covered.map(|&(_, image)| image));
        let image = |end: End| self.ends[usize::from(end)];
        let with_image = |all: Pieces, [one, other]: [End; 2]| all.with(image(one)?, image(other)?);
        let pieces = state.pieces.iter().try_fold(Pieces::default(), with_image)?;
        ((covered.0, pieces) < (state.covered.0, state.pieces)).then_some(State {
            covered,
            pieces,
            transposed: true,
            must_stop: false,
            ..*state
        })
    }
}
