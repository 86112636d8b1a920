//! Lower bounds on completing a state, from one potential.
//!
//! A path costs the potential's bound plus its waste: the surpluses of its hops and ends, and
//! w(p) for each crossing of the rim of C(p) beyond two. An estimate adds up the waste that is
//! already certain.

use super::bits::{Bits, Scales};
use super::front::{Front, Need};
use super::state::{DEPOT, End, State, code};
use crate::solver::exact::potential::Potential;

/// A hop from an open end to a later site.
#[derive(Clone, Copy)]
struct Hop<const WORDS: usize> {
    surplus: i64,
    /// The points at the front whose rims it crosses.
    crossed: Bits<WORDS>,
}

pub struct Gauge<'a, const WORDS: usize> {
    pub potential: &'a Potential,
    pub scales: Scales<WORDS>,
    /// A completed path must cost no more than this at the potential's prices.
    budget: i64,
    bound: i64,
    /// Waste found before this site counts twice.
    band: usize,
    doubled: bool,
    /// Twice the weight of the points that no site so far can cover.
    ahead: i64,
    /// The weight of each site's points that have left the front.
    behind: Vec<i64>,
    /// What each open end adds whichever hop it takes.
    toll: [i64; 256],
    /// The hops of each open end, by surplus.
    hops: Vec<Vec<Hop<WORDS>>>,
}

impl<'a, const WORDS: usize> Gauge<'a, WORDS> {
    /// The first `band` sites and their images under a half turn share no demand point, so their
    /// wastes are separate parts of the whole. Of a path and its image, one has no more waste in
    /// the first band than in the last. We follow only that one, and so may count that waste twice.
    pub fn new(sites: usize, potential: &'a Potential, budget: i64, band: usize) -> Self {
        Self {
            potential,
            scales: Scales::new(),
            budget,
            bound: potential.bound(),
            band,
            doubled: false,
            ahead: 2 * potential.weights.iter().sum::<i64>(),
            behind: vec![0; sites],
            toll: [0; 256],
            hops: vec![Vec::new(); 256],
        }
    }

    pub fn advance(&mut self, front: &Front<WORDS>) {
        let (potential, schedule, site) = (self.potential, front.schedule, front.site);
        self.doubled = site < self.band;
        for &p in &schedule.arriving[site] {
            self.scales.set(schedule.place[p], potential.weights[p]);
            self.ahead -= 2 * potential.weights[p];
        }
        if !potential.prices_hops() {
            return;
        }
        for &p in &schedule.leaving[site] {
            front.lattice.coverers[p].iter().for_each(|&v| self.behind[v] += potential.weights[p]);
        }
        self.toll[usize::from(DEPOT)] = -potential.end;
        let landings: Vec<_> = front.later().map(|v| (v, front.points_of(v))).collect();
        let last_band = self.behind.len() - if self.doubled { self.band } else { 0 };
        let gap = self.budget - self.bound;
        for u in front.known() {
            let end = usize::from(code(u));
            // The stop is paid in full, so the half of its price that a hop carries is not due.
            self.toll[end] = self.behind[u] - potential.prices.stop / 2;
            let hop = |&(v, landing): &(usize, Bits<WORDS>)| {
                // A hop from one band to the other gives half its surplus to each.
                let surplus = potential.hop_surplus(u, v) / if v >= last_band { 2 } else { 1 };
                Hop { surplus, crossed: front.reach[end] ^ landing }
            };
            self.hops[end].clear();
            self.hops[end].extend(landings.iter().map(hop).filter(|hop| hop.surplus <= gap));
            self.hops[end].sort_by_key(|hop| hop.surplus);
        }
    }

    /// The most that an estimate may be before its waste is doubled.
    fn limit(&self) -> i64 {
        if self.doubled { self.bound + (self.budget - self.bound) / 2 } else { self.budget }
    }

    /// What a stop here may still waste after `parent`, whose estimate counts no crossing for a
    /// covered point with no open end near it. A stop that covers such a point again adds two.
    pub fn spare(&self, front: &Front<WORDS>, parent: &State<WORDS>) -> i64 {
        let near = parent
            .pieces
            .iter()
            .flatten()
            .fold(Bits::EMPTY, |near, end| near | front.reach[usize::from(end)]);
        self.limit()
            - parent.certain
            - 2 * self.scales.weigh(front.own & front.staying & parent.covered & !near)
    }

    /// The least cost of any completion and the certain part of it, or `None` if that is above
    /// the budget.
    pub fn estimate(&self, state: &State<WORDS>, need: &Need<WORDS>) -> Option<(i64, i64)> {
        let limit = self.limit();
        let mut estimate =
            self.potential.prices.cost(state.length.into(), state.stops.into()) + self.ahead;
        let mut certain = estimate;
        if self.potential.prices_hops() {
            estimate +=
                state.pieces.iter().flatten().map(|end| self.toll[usize::from(end)]).sum::<i64>();
            estimate += 2 * (self.potential.end + self.scales.weigh(need.twice))
                + self.scales.weigh(need.once);
            certain = estimate;
            for [one, other] in state.pieces.iter() {
                estimate += self.next_hops(one, one == other, need.rest, limit - estimate)?;
                if other != one && other != DEPOT {
                    estimate += self.next_hops(other, false, need.rest, limit - estimate)?;
                }
            }
        } else {
            estimate += 2 * self.scales.weigh(need.uncovered);
        }
        let waste = if self.doubled { (estimate - self.bound).max(0) } else { 0 };
        (estimate <= limit).then_some((estimate + waste, certain))
    }

    /// The least that the next hop of `end` adds, or its next two, which go to different sites:
    /// the surplus, and the crossings of the points that no other term counts.
    fn next_hops(&self, end: End, both: bool, rest: Bits<WORDS>, room: i64) -> Option<i64> {
        let (mut least, mut second) = (room + 1, room + 1);
        for hop in &self.hops[usize::from(end)] {
            if hop.surplus
                >= if both { second.min(room + 1 - least.min(hop.surplus)) } else { least }
            {
                break;
            }
            let cost = hop.surplus + self.scales.weigh(hop.crossed & rest);
            (least, second) = (least.min(cost), second.min(least.max(cost)));
        }
        Some(if both { least + second } else { least }).filter(|&cost| cost <= room && room >= 0)
    }
}
