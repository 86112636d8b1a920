//! When each demand point is at the scan's front.

use crate::solver::exact::lattice::Lattice;

/// A demand point is at the front from its first coverer to its last, and holds one place in the
/// bit sets for that time.
pub struct Schedule {
    pub place: Vec<usize>,
    /// By site, the points that it is the first to cover.
    pub arriving: Vec<Vec<usize>>,
    /// By site, the points that it is the last to cover.
    pub leaving: Vec<Vec<usize>>,
    pub places: usize,
    /// The first this many sites share no demand point with the last this many, which are their
    /// images under a half turn. It is 0 if the lattice has no such symmetry.
    pub opening: usize,
    /// By site, the first site from which on none shares a demand point with any so far.
    pub clear_from: Vec<usize>,
}

impl Schedule {
    pub fn new(lattice: &Lattice) -> Self {
        let sites = lattice.site_count();
        let mut arriving = vec![Vec::new(); sites];
        let mut leaving = arriving.clone();
        let mut opening = sites / 2;
        for (p, near) in lattice.coverers.iter().enumerate() {
            let (first, last) = (near[0], near[near.len() - 1]);
            arriving[first].push(p);
            leaving[last].push(p);
            opening = opening.min(first.max(sites - 1 - last));
        }
        let (mut place, mut free, mut places) = (vec![0; lattice.coverers.len()], Vec::new(), 0);
        for (arrivals, departures) in arriving.iter().zip(&leaving) {
            for &p in arrivals {
                place[p] = free.pop().unwrap_or(places);
                places = places.max(place[p] + 1);
            }
            free.extend(departures.iter().map(|&p| place[p]));
        }
        let reverses = |mirror: &Vec<usize>| mirror.iter().copied().eq((0..sites).rev());
        let opening = if lattice.mirrors.iter().any(reverses) { opening } else { 0 };
        let clear_after = |clear: &mut usize, points: &Vec<usize>| {
            let lasts = points.iter().filter_map(|&p| lattice.coverers[p].last());
            *clear = lasts.fold(*clear, |clear, last| clear.max(last + 1));
            Some(*clear)
        };
        let clear_from = arriving.iter().scan(0, clear_after).collect();
        Self { place, arriving, leaving, places, opening, clear_from }
    }
}
