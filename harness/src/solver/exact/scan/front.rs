//! The demand points and open ends in play at one site of the scan.

use super::bits::Bits;
use super::schedule::Schedule;
use super::state::{CODES, End, Pieces, code};
use crate::solver::exact::lattice::Lattice;

/// The scan at one site. The sets describe the moment after the site is decided.
pub struct Front<'a, const WORDS: usize> {
    pub lattice: &'a Lattice,
    pub schedule: &'a Schedule,
    pub site: usize,
    /// The site's points.
    pub own: Bits<WORDS>,
    /// The points that no later site covers.
    pub leaving: Bits<WORDS>,
    /// The points that stay at the front.
    pub staying: Bits<WORDS>,
    /// The staying points of each end.
    pub reach: [Bits<WORDS>; 256],
    /// Whether the site lies on a shortest way from each end to every later site.
    pub on_the_way: [bool; 256],
    /// The same, if the next site will do as well.
    pub either_on_the_way: [bool; 256],
    /// The earlier site that each end stands for, and its distance from this one.
    pub origin: [(u16, u16); 256],
}

/// How often the hops to come must still cross the rim of each point at the front.
pub struct Crossings<const WORDS: usize> {
    pub uncovered: Bits<WORDS>,
    /// One open end covers the point, so the rim of C(p) is crossed once more.
    pub once: Bits<WORDS>,
    /// The point is uncovered, or only the two ends of one piece cover it. Since the piece must
    /// reach the depot, the rim is crossed twice more.
    pub twice: Bits<WORDS>,
    /// The other points, of which nothing is known until the next hops are known.
    pub rest: Bits<WORDS>,
}

impl<'a, const WORDS: usize> Front<'a, WORDS> {
    pub fn new(lattice: &'a Lattice, schedule: &'a Schedule) -> Self {
        Self {
            lattice,
            schedule,
            site: 0,
            own: Bits::EMPTY,
            leaving: Bits::EMPTY,
            staying: Bits::EMPTY,
            reach: [Bits::EMPTY; 256],
            on_the_way: [false; 256],
            either_on_the_way: [false; 256],
            origin: [(0, 0); 256],
        }
    }

    /// Moves on to `site`, which is 0 or the one after the last.
    pub fn advance(&mut self, site: usize) {
        let Self { lattice, schedule, .. } = *self;
        self.site = site;
        self.own = self.points_of(site);
        let bits = |points: &[usize]| Bits::of(points.iter().map(|&p| schedule.place[p]));
        self.leaving = bits(&schedule.leaving[site]);
        self.staying = (self.staying | bits(&schedule.arriving[site])) & !self.leaving;
        self.reach[usize::from(code(site))] = self.own;
        self.reach.iter_mut().for_each(|reach| *reach = *reach & !self.leaving);
        for u in self.known() {
            let (end, distance) = (usize::from(code(u)), lattice.distance(u, site));
            let is_between = |by: usize, v: usize| {
                lattice.distance(u, by) + lattice.distance(by, v) == lattice.distance(u, v)
            };
            self.on_the_way[end] = self.later().all(|v| is_between(site, v));
            self.either_on_the_way[end] =
                self.later().all(|v| is_between(site, v) || is_between(site + 1, v));
            self.origin[end] = (u as u16, distance as u16);
        }
    }

    /// The sites that an open end can stand for.
    pub fn known(&self) -> std::ops::RangeInclusive<usize> {
        (self.site + 1).saturating_sub(CODES)..=self.site
    }

    pub fn later(&self) -> std::ops::Range<usize> {
        self.site + 1..self.lattice.site_count()
    }

    /// The points at the front that this site or a later one, `v`, covers.
    pub fn points_of(&self, v: usize) -> Bits<WORDS> {
        let arrived =
            self.lattice.covers[v].iter().filter(|&&p| self.lattice.coverers[p][0] <= self.site);
        Bits::of(arrived.map(|&p| self.schedule.place[p]))
    }

    pub fn site_of(&self, end: End) -> usize {
        self.origin[usize::from(end)].0.into()
    }

    pub fn crossings(&self, covered: Bits<WORDS>, pieces: &Pieces) -> Crossings<WORDS> {
        // The points under at least one, two and three open ends, and under just one end of a piece.
        let [mut one, mut two, mut three, mut split] = [Bits::EMPTY; 4];
        for [first, second] in
            pieces.iter().map(|ends| ends.map(|end| self.reach[usize::from(end)]))
        {
            split = split | (first ^ second);
            for reach in [first, second] {
                (one, two, three) = (one | reach, two | (one & reach), three | (two & reach));
            }
        }
        let (uncovered, once, closed) =
            (self.staying & !covered, one & !two, two & !three & !split);
        Crossings { uncovered, once, twice: uncovered | closed, rest: covered & !once & !closed }
    }
}
