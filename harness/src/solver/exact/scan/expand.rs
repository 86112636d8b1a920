//! The ways to decide one site: pass it, or stop there and join it to open ends or the depot.

use super::bits::Bits;
use super::front::Front;
use super::gauge::Gauge;
use super::state::{DEPOT, End, MOST_PIECES, Pieces, State, code};
use crate::solver::exact::goal::Goal;

/// What the states of a layer lead to.
pub struct Offspring<const WORDS: usize> {
    pub states: Vec<State<WORDS>>,
    /// The cheapest whole path.
    pub complete: Option<State<WORDS>>,
    /// The least estimate of a state that was given up without proof.
    pub given_up: i64,
}

/// One side of a new stop.
#[derive(Clone, Copy)]
struct Link {
    /// What the stop is joined to, or 0 if this side stays open.
    to: End,
    /// The end of the piece that lies on this side.
    far: End,
    /// The bit of the piece that it joins.
    piece: u32,
    length: u32,
    surplus: i64,
}

pub struct Expansion<'a, const WORDS: usize> {
    pub front: &'a Front<'a, WORDS>,
    pub gauges: &'a [Gauge<'a, WORDS>],
    pub goal: Goal,
    /// Whether stops cost nothing and are not limited.
    pub free_stops: bool,
    /// Whether every demand point has been at the front.
    pub all_seen: bool,
    /// States ranked after this are given up.
    pub cutoff: (i64, u32),
}

impl<const WORDS: usize> Expansion<'_, WORDS> {
    pub fn expand(&self, parents: &[State<WORDS>]) -> Offspring<WORDS> {
        let states = Vec::with_capacity(2 * parents.len());
        let mut offspring = Offspring { states, complete: None, given_up: i64::MAX };
        for parent in parents {
            // This site is about to take over the code of an end that old.
            if parent.pieces.iter().flatten().any(|end| end == code(self.front.site)) {
                offspring.given_up = offspring.given_up.min(parent.estimate);
                continue;
            }
            self.pass(parent, &mut offspring);
            if self.goal.max_stops.is_none_or(|most| usize::from(parent.stops) < most) {
                self.stop(parent, &mut offspring);
            }
        }
        offspring
    }

    fn pass(&self, parent: &State<WORDS>, offspring: &mut Offspring<WORDS>) {
        let front = self.front;
        // With free stops, take a shortest path with the most stops. It has no hop that passes a
        // site which is not a stop, since stopping there would cost nothing.
        let forced = self.free_stops
            && parent.pieces.iter().flatten().any(|end| front.on_the_way[usize::from(end)]);
        if !forced && front.leaving & !parent.covered == Bits::EMPTY {
            self.offer(
                State { covered: parent.covered & front.staying, joined: None, ..*parent },
                offspring,
            );
        }
    }

    fn stop(&self, parent: &State<WORDS>, offspring: &mut Offspring<WORDS>) {
        let front = self.front;
        let covered = (parent.covered | front.own) & front.staying;
        let stopped = State { covered, stops: parent.stops + 1, joined: Some([0, 0]), ..*parent };
        let finished = self.all_seen && covered == front.staying;
        // Where length is free, the order of the stops does not matter.
        if self.goal.prices.block == 0 {
            return if finished {
                self.complete(stopped, offspring)
            } else {
                self.offer(stopped, offspring)
            };
        }
        let spare = self.gauges[0].spare(front, parent);
        if spare < 0 {
            return;
        }
        let (links, count) = self.links(parent, spare);
        for (index, one) in links[..count].iter().enumerate() {
            // Only the open side, the first link, can be taken twice. Joining both ends of one
            // piece would close a cycle.
            for other in &links[index + usize::from(index > 0)..count] {
                if one.piece & other.piece != 0 || one.surplus + other.surplus > spare {
                    continue;
                }
                let pieces = parent.pieces.without(one.piece | other.piece);
                let length = parent.length + one.length + other.length;
                let child = State { length, joined: Some([one.to, other.to]), ..stopped };
                if one.far == DEPOT && other.far == DEPOT {
                    if finished && pieces.is_empty() {
                        self.complete(child, offspring);
                    }
                } else if let Some(pieces) = pieces.with(one.far, other.far) {
                    self.offer(State { pieces, ..child }, offspring);
                } else {
                    offspring.given_up = offspring.given_up.min(parent.estimate);
                }
            }
        }
    }

    /// The links with a surplus of at most `spare` that a stop here can have, and their number.
    fn links(&self, parent: &State<WORDS>, spare: i64) -> ([Link; 2 * MOST_PIECES + 2], usize) {
        let (front, guide) = (self.front, self.gauges[0].potential);
        let open = Link { to: 0, far: code(front.site), piece: 0, length: 0, surplus: 0 };
        let (mut links, mut count, mut at_depot) = ([open; 2 * MOST_PIECES + 2], 1, 0);
        let mut add = |link: Link| {
            links[count] = link;
            count += usize::from(link.surplus <= spare);
        };
        for (index, [one, other]) in parent.pieces.iter().enumerate() {
            at_depot += usize::from(other == DEPOT);
            let sides = if other == DEPOT || one == other { 1 } else { 2 };
            for &(to, far) in &[(one, other), (other, one)][..sides] {
                let (site, length) = front.origin[usize::from(to)];
                add(Link {
                    to,
                    far,
                    piece: 1 << index,
                    length: length.into(),
                    surplus: guide.hop_surplus(front.site, site.into()),
                });
            }
        }
        if at_depot < 2 {
            add(Link { to: DEPOT, far: DEPOT, surplus: guide.end_surplus(front.site), ..open });
        }
        (links, count)
    }

    fn offer(&self, mut child: State<WORDS>, offspring: &mut Offspring<WORDS>) {
        let need = self.front.need(child.covered, &child.pieces);
        // The guide comes last, and leaves its estimate.
        for gauge in self.gauges.iter().rev() {
            let Some(estimate) = gauge.estimate(&child, &need) else { return };
            (child.estimate, child.certain) = estimate;
        }
        let child = child.hashed(self.goal.max_stops.is_some());
        if child.rank() > self.cutoff {
            offspring.given_up = offspring.given_up.min(child.estimate);
        } else {
            offspring.states.push(child);
        }
    }

    fn complete(&self, path: State<WORDS>, offspring: &mut Offspring<WORDS>) {
        let estimate = self.goal.prices.cost(path.length.into(), path.stops.into());
        if offspring.complete.is_none_or(|best| estimate < best.estimate) {
            offspring.complete = Some(State { estimate, pieces: Pieces::default(), ..path });
        }
    }
}
