//! The moves of the local search. Each is tried at one stop, and made if it raises the energy by
//! no more than its allowance.

use super::Energy;
use super::field::Field;
use super::route::{Node, Size};
use super::stencil::Stencil;

/// How many stops are drawn in the search for a near one.
const DRAWS: usize = 4;

/// Random bits for one move, handed out a few at a time.
pub struct Dice(pub u128);

impl Dice {
    /// A number below `size`, which is at most 2¹⁶.
    pub fn below(&mut self, size: usize) -> usize {
        let bits = self.0 as u16;
        self.0 >>= 16;
        (usize::from(bits) * size) >> 16
    }
}

/// The energy of a block driven and of a stop. Neither is 0, so that ties go to the tidier path.
#[derive(Clone, Copy)]
pub struct Prices {
    pub block: Energy,
    pub stop: Energy,
}

/// A route between two copies of the depot, with what it covers.
pub struct Tour<'a> {
    nodes: Vec<Node>,
    stencil: &'a Stencil,
    pub field: Field<'a>,
    prices: Prices,
    /// The changes in L and T so far.
    pub change: Size,
}

/// The depot is no distance from anywhere, so the ends of the path are free.
fn distance(one: Node, other: Node) -> i32 {
    if one.is_depot() || other.is_depot() { 0 } else { one.distance(other) }
}

fn detour(before: Node, stop: Node, after: Node) -> i32 {
    distance(before, stop) + distance(stop, after) - distance(before, after)
}

impl<'a> Tour<'a> {
    pub fn new(route: &[Node], stencil: &'a Stencil, field: Field<'a>, prices: Prices) -> Self {
        let depot = [Node::DEPOT];
        Self {
            nodes: [&depot, route, &depot].concat(),
            stencil,
            field,
            prices,
            change: Size::default(),
        }
    }

    pub fn route(&self) -> &[Node] {
        &self.nodes[1..self.nodes.len() - 1]
    }

    fn pick(&self, dice: &mut Dice) -> usize {
        1 + dice.below(self.nodes.len() - 2)
    }

    fn energy(&self, length: i32) -> i64 {
        i64::from(self.prices.block) * i64::from(length)
    }

    /// Whether the hop from `index` to the next node may be changed.
    fn is_loose(&self, index: usize) -> bool {
        !self.nodes[index].is_tied_to(self.nodes[index + 1])
    }

    /// Another node near the one at `index`, or the depot.
    fn near(&self, index: usize, dice: &mut Dice) -> Option<usize> {
        // Two blocks more than 2k + 1, the widest spacing at which two stops leave no gap.
        let farthest = 2 * self.stencil.k + 3;
        let close = |&other: &usize| {
            other != index && distance(self.nodes[index], self.nodes[other]) <= farthest
        };
        (0..DRAWS).map(|_| dice.below(self.nodes.len())).find(close)
    }

    /// Moves a stop a short way, and keeps its place in the order.
    pub fn shift(&mut self, dice: &mut Dice, allowance: i64) -> Option<()> {
        let (index, shift) =
            (self.pick(dice), &self.stencil.shifts[dice.below(self.stencil.shifts.len())]);
        let [before, stop, after] =
            [self.nodes[index - 1], self.nodes[index], self.nodes[index + 1]];
        let moved = Node::free(stop.x + shift.dx, stop.y + shift.dy);
        (stop.is_free() && self.field.is_vacant(moved)).then_some(())?;
        let length = distance(before, moved) + distance(moved, after)
            - distance(before, stop)
            - distance(stop, after);
        (self.energy(length) + i64::from(self.field.loss_of_shifting(stop, shift)) <= allowance)
            .then(|| {
                self.field.shift(stop, shift);
                self.nodes[index] = moved;
                self.change.length += i64::from(length);
            })
    }

    /// Adds a stop near one that is there, on its cheaper side.
    pub fn add(&mut self, dice: &mut Dice, allowance: i64) -> Option<()> {
        let (index, reach) = (self.pick(dice), self.stencil.k + 1);
        let [dx, dy] = [(); 2].map(|()| dice.below(2 * reach as usize + 1) as i32 - reach);
        let site = Node::free(self.nodes[index].x + dx, self.nodes[index].y + dy);
        self.field.is_vacant(site).then_some(())?;
        let sides = [index - 1, index].into_iter().filter(|&hop| self.is_loose(hop));
        let (length, hop) =
            sides.map(|hop| (detour(self.nodes[hop], site, self.nodes[hop + 1]), hop)).min()?;
        (self.energy(length) + i64::from(self.prices.stop - self.field.gain_of_adding(site))
            <= allowance)
            .then(|| {
                self.field.add(site);
                self.nodes.insert(hop + 1, site);
                self.change = self.change + Size { length: length.into(), stops: 1 };
            })
    }

    /// Drops a stop, unless it is the only node between the depots.
    pub fn drop_stop(&mut self, dice: &mut Dice, allowance: i64) -> Option<()> {
        let index = self.pick(dice);
        let stop = Some(self.nodes[index]).filter(|stop| stop.is_free() && self.nodes.len() > 3)?;
        let length = -detour(self.nodes[index - 1], stop, self.nodes[index + 1]);
        (self.energy(length) + i64::from(self.field.loss_of_dropping(stop) - self.prices.stop)
            <= allowance)
            .then(|| {
                self.field.remove(stop);
                self.nodes.remove(index);
                self.change = self.change + Size { length: length.into(), stops: -1 };
            })
    }

    /// 2-opt: makes two near nodes neighbours by reversing the stretch between them.
    pub fn reverse(&mut self, dice: &mut Dice, allowance: i64) -> Option<()> {
        let (index, back) = (self.pick(dice), dice.below(2));
        let other = self.near(index, dice)?;
        let (first, last) = (index.min(other).checked_sub(back)?, index.max(other) - back);
        (last + 1 < self.nodes.len()
            && last > first + 1
            && self.is_loose(first)
            && self.is_loose(last))
        .then_some(())?;
        let [a, b, c, d] = [first, first + 1, last, last + 1].map(|at| self.nodes[at]);
        let length = distance(a, c) + distance(b, d) - distance(a, b) - distance(c, d);
        (self.energy(length) <= allowance).then(|| {
            self.nodes[first + 1..=last].reverse();
            self.change.length += i64::from(length);
        })
    }

    /// Or-opt: moves a stretch next to a node near its end, whichever way round is shorter.
    pub fn relocate(&mut self, dice: &mut Dice, allowance: i64) -> Option<()> {
        /// How many nodes the stretch has besides the one picked. Short stretches are tried most.
        const EXTRA_NODES: [usize; 8] = [0, 0, 0, 1, 1, 2, 3, 5];
        let (index, choice) = (self.pick(dice), dice.below(4 * EXTRA_NODES.len()));
        // One draw makes three choices, since the dice have few to give.
        let (extra, side, runs_forward) =
            (EXTRA_NODES[choice / 4], choice / 2 % 2, choice % 2 == 0);
        let (first, last) =
            if runs_forward { (index, index + extra) } else { (index.checked_sub(extra)?, index) };
        let hop = self.near(index, dice)?.checked_sub(side)?;
        let inside =
            first > 0 && last.max(hop) + 1 < self.nodes.len() && (hop + 1 < first || hop > last);
        (inside && [first - 1, last, hop].into_iter().all(|hop| self.is_loose(hop)))
            .then_some(())?;
        let [before, head, tail, after, from, to] =
            [first - 1, first, last, last + 1, hop, hop + 1].map(|at| self.nodes[at]);
        let (forward, backward) =
            (distance(from, head) + distance(tail, to), distance(from, tail) + distance(head, to));
        let cut = distance(before, head) + distance(tail, after) + distance(from, to);
        let length = forward.min(backward) + distance(before, after) - cut;
        (self.energy(length) <= allowance).then(|| {
            if backward < forward {
                self.nodes[first..=last].reverse();
            }
            if hop < first {
                self.nodes[hop + 1..=last].rotate_right(extra + 1)
            } else {
                self.nodes[first..=hop].rotate_left(extra + 1)
            }
            self.change.length += i64::from(length);
        })
    }
}
