//! The moves of the local search in a window. Each is tried at one node, and made if it raises the
//! energy by no more than its allowance.

use super::window::{self, NO_WAY, Node, Window};
use crate::improve::moves::Dice;

/// Cost, scaled so that whole numbers tell routes apart. An uncovered point adds its penalty.
pub type Energy = i64;

/// A stop may shift to this many of the nodes nearest to it.
const SHIFTS: usize = 12;
/// A new stop is one of the nodes nearest to an old one: this many for each site that covers a
/// typical point, but no fewer than the least.
const NEW_STOPS_PER_COVERER: usize = 3;
const LEAST_NEW_STOPS: usize = 24;
/// How many stops are drawn in the search for a near one.
const DRAWS: usize = 4;

/// A move of one stop. Its ranges of `Tour::shifted` hold the points that it leaves and reaches.
#[derive(Clone, Copy)]
struct Shift {
    to: Node,
    left: u32,
    reached: u32,
    end: u32,
}

#[derive(Clone, Copy)]
pub struct Cell {
    /// How many stops cover the point.
    pub count: i32,
    /// What leaving it uncovered costs.
    pub penalty: i32,
}

pub struct Tour<'a> {
    window: &'a Window,
    nodes: usize,
    first_tied: usize,
    /// As `Window::order`. Its first and last node never move.
    pub order: Vec<Node>,
    is_stop: Vec<bool>,
    /// As `Window::lengths`, in energy. The greatest value is more than any move may cost.
    drives: Vec<u32>,
    stop_energy: Energy,
    /// For each node, the `near_count` free nodes nearest to it.
    near: Vec<Node>,
    near_count: usize,
    /// For each free node, its shifts to the first `SHIFTS` of those.
    shifts: Vec<Shift>,
    shifted: Vec<u32>,
    pub cells: Vec<Cell>,
    pub uncovered: usize,
    /// The change in energy so far, without penalties.
    pub change: Energy,
}

impl<'a> Tour<'a> {
    /// The window has two free nodes or more.
    pub fn new(
        window: &'a Window,
        length_energy: f64,
        stop_energy: Energy,
        penalties: impl Iterator<Item = i32>,
    ) -> Self {
        let energy = |&length: &i64| match length {
            NO_WAY => u32::MAX,
            _ => (length as f64 * length_energy + 0.5) as u32,
        };
        let coverers =
            window.covers.iter().map(Vec::len).sum::<usize>() / window.points.len().max(1);
        let mut tour = Self {
            window,
            nodes: window.node_count(),
            first_tied: window.first_tied(),
            order: window.order.clone(),
            is_stop: vec![false; window.free],
            drives: window.lengths.iter().map(energy).collect(),
            stop_energy,
            near: Vec::new(),
            near_count: (NEW_STOPS_PER_COVERER * coverers)
                .max(LEAST_NEW_STOPS)
                .min(window.free - 1),
            shifts: Vec::new(),
            shifted: Vec::new(),
            cells: penalties.map(|penalty| Cell { count: 0, penalty }).collect(),
            uncovered: window.points.len(),
            change: 0,
        };
        tour.find_near_nodes();
        tour.find_shifts();
        let stops = window.order[1..].iter().filter(|&&node| usize::from(node) < window.free);
        stops.for_each(|&stop| tour.set_stop(stop, true));
        tour
    }

    fn find_near_nodes(&mut self) {
        let (lengths, nodes) = (&self.window.lengths, self.nodes);
        for node in 0..nodes {
            let apart =
                |other: usize| lengths[node * nodes + other].min(lengths[other * nodes + node]);
            let others = (0..self.window.free).filter(|&other| other != node);
            let mut others: Vec<_> = others.map(|other| (apart(other), other as Node)).collect();
            others.select_nth_unstable(self.near_count - 1);
            others[..self.near_count].sort_unstable();
            self.near.extend(others[..self.near_count].iter().map(|other| other.1));
        }
    }

    fn find_shifts(&mut self) {
        let (covers, mut is_marked) = (&self.window.covers, vec![false; self.cells.len()]);
        let mut note_difference = |all: &[u32], some: &[u32]| {
            some.iter().for_each(|&point| is_marked[point as usize] = true);
            self.shifted.extend(all.iter().filter(|&&point| !is_marked[point as usize]));
            some.iter().for_each(|&point| is_marked[point as usize] = false);
            self.shifted.len() as u32
        };
        for (from, near) in covers.iter().zip(self.near.chunks(self.near_count)) {
            for &to in near.iter().cycle().take(SHIFTS) {
                let left = note_difference(&[], &[]);
                let reached = note_difference(from, &covers[usize::from(to)]);
                let end = note_difference(&covers[usize::from(to)], from);
                self.shifts.push(Shift { to, left, reached, end });
            }
        }
    }

    fn drive(&self, from: Node, to: Node) -> Energy {
        self.drives[usize::from(from) * self.nodes + usize::from(to)].into()
    }

    fn detour(&self, before: Node, stop: Node, after: Node) -> Energy {
        self.drive(before, stop) + self.drive(stop, after) - self.drive(before, after)
    }

    /// What driving `order[first..=last]` backwards adds.
    fn turning(&self, first: usize, last: usize) -> Energy {
        if self.window.is_two_way {
            return 0;
        }
        let hops = self.order[first..=last].windows(2);
        hops.map(|hop| self.drive(hop[1], hop[0]) - self.drive(hop[0], hop[1])).sum()
    }

    /// The place in the order of a node that may move.
    fn pick(&self, dice: &mut Dice) -> Option<usize> {
        (self.order.len() > 2).then(|| 1 + dice.below(self.order.len() - 2))
    }

    fn is_free(&self, node: Node) -> bool {
        usize::from(node) < self.window.free
    }

    /// Whether the hop from place `index` to the next may be changed.
    fn is_loose(&self, index: usize) -> bool {
        !window::is_tie(self.first_tied, self.order[index], self.order[index + 1])
    }

    /// The place of another node near the one at `index`.
    fn near_place(&self, index: usize, dice: &mut Dice) -> Option<usize> {
        let (node, last) = (self.order[index], self.order.len() - 1);
        let apart = |&place: &usize| match place == last {
            true => self.drive(node, self.order[place]),
            false => self.drive(self.order[place], node),
        };
        (0..DRAWS).map(|_| dice.below(last + 1)).filter(|&place| place != index).min_by_key(apart)
    }

    /// The penalties of those of `points` that have `count` stops.
    fn penalties(&self, points: &[u32], count: i32) -> Energy {
        let cells = points.iter().map(|&point| self.cells[point as usize]);
        cells.map(|cell| Energy::from(cell.penalty & -i32::from(cell.count == count))).sum()
    }

    fn gain(&self, points: &[u32]) -> Energy {
        if self.uncovered == 0 { 0 } else { self.penalties(points, 0) }
    }

    fn count(cells: &mut [Cell], uncovered: &mut usize, points: &[u32], change: i32) {
        for &point in points {
            let count = &mut cells[point as usize].count;
            *uncovered = *uncovered + usize::from(*count + change == 0) - usize::from(*count == 0);
            *count += change;
        }
    }

    fn set_stop(&mut self, node: Node, is_stop: bool) {
        let points = &self.window.covers[usize::from(node)];
        Self::count(&mut self.cells, &mut self.uncovered, points, if is_stop { 1 } else { -1 });
        self.is_stop[usize::from(node)] = is_stop;
    }

    /// Raises the penalty of each uncovered point and eases the others, so that no hole lasts.
    pub fn reprice(&mut self, rise: i32, ease: i32, least: i32) {
        for cell in &mut self.cells {
            let change = if cell.count == 0 { rise } else { -ease };
            cell.penalty = cell.penalty.saturating_add(change).max(least);
        }
    }

    /// Begins a tour at its next node, so that the first one can move too.
    pub fn rotate(&mut self) {
        if self.window.is_tour {
            self.order.remove(0);
            self.order.push(self.order[0]);
        }
    }

    pub fn shift(&mut self, dice: &mut Dice, allowance: Energy) -> Option<()> {
        let index = self.pick(dice)?;
        let [before, stop, after] = [index - 1, index, index + 1].map(|place| self.order[place]);
        self.is_free(stop).then_some(())?;
        // The lesser of two draws favours the short shifts.
        let shift = self.shifts
            [usize::from(stop) * SHIFTS + dice.below(SHIFTS).min(dice.below(SHIFTS + 4))];
        (!self.is_stop[usize::from(shift.to)]).then_some(())?;
        let driving = self.drive(before, shift.to) + self.drive(shift.to, after)
            - self.drive(before, stop)
            - self.drive(stop, after);
        let left = &self.shifted[shift.left as usize..shift.reached as usize];
        let reached = &self.shifted[shift.reached as usize..shift.end as usize];
        (driving + self.penalties(left, 1) - self.gain(reached) <= allowance).then_some(())?;
        Self::count(&mut self.cells, &mut self.uncovered, left, -1);
        Self::count(&mut self.cells, &mut self.uncovered, reached, 1);
        self.is_stop.swap(stop.into(), shift.to.into());
        self.order[index] = shift.to;
        self.change += driving;
        Some(())
    }

    /// Adds a stop near one that is there, on its cheaper side.
    pub fn add(&mut self, dice: &mut Dice, allowance: Energy) -> Option<()> {
        let index = dice.below(self.order.len());
        let rank = dice.below(self.near_count).min(dice.below(self.near_count));
        let new = self.near[usize::from(self.order[index]) * self.near_count + rank];
        (!self.is_stop[usize::from(new)]).then_some(())?;
        let hops = (index.saturating_sub(1)..=index.min(self.order.len() - 2))
            .filter(|&hop| self.is_loose(hop));
        let (driving, hop) =
            hops.map(|hop| (self.detour(self.order[hop], new, self.order[hop + 1]), hop)).min()?;
        let cost = driving + self.stop_energy;
        (cost - self.gain(&self.window.covers[usize::from(new)]) <= allowance).then(|| {
            self.set_stop(new, true);
            self.order.insert(hop + 1, new);
            self.change += cost;
        })
    }

    pub fn drop_stop(&mut self, dice: &mut Dice, allowance: Energy) -> Option<()> {
        let index = self.pick(dice)?;
        let [before, stop, after] = [index - 1, index, index + 1].map(|place| self.order[place]);
        // Without a stop between them, the ends of a tour's only stretch would look tied twice.
        (self.is_free(stop) && !window::is_tie(self.first_tied, before, after)).then_some(())?;
        let saving = self.detour(before, stop, after) + self.stop_energy;
        (self.penalties(&self.window.covers[usize::from(stop)], 1) - saving <= allowance).then(
            || {
                self.set_stop(stop, false);
                self.order.remove(index);
                self.change -= saving;
            },
        )
    }

    /// 2-opt: makes two near nodes neighbours by reversing the route between them.
    pub fn reverse(&mut self, dice: &mut Dice, allowance: Energy) -> Option<()> {
        let (index, back) = (self.pick(dice)?, dice.below(2));
        let other = self.near_place(index, dice)?;
        let (first, last) = (index.min(other).checked_sub(back)?, index.max(other) - back);
        (last + 1 < self.order.len() && last > first + 1).then_some(())?;
        (self.is_loose(first) && self.is_loose(last)).then_some(())?;
        let [a, b, c, d] = [first, first + 1, last, last + 1].map(|place| self.order[place]);
        let driving = self.drive(a, c) + self.drive(b, d) - self.drive(a, b) - self.drive(c, d)
            + self.turning(first + 1, last);
        (driving <= allowance).then(|| {
            self.order[first + 1..=last].reverse();
            self.change += driving;
        })
    }

    /// Or-opt: moves a part of the route next to a node near its end, the shorter way round.
    pub fn relocate(&mut self, dice: &mut Dice, allowance: Energy) -> Option<()> {
        const EXTRA_NODES: [usize; 8] = [0, 0, 0, 1, 1, 2, 4, 0];
        let (index, choice) = (self.pick(dice)?, dice.below(4 * EXTRA_NODES.len()));
        // The last choice is a part of any length, which reorders a route with no reversal.
        let is_long = choice / 4 == EXTRA_NODES.len() - 1;
        let extra =
            if is_long { dice.below(self.order.len() / 2) } else { EXTRA_NODES[choice / 4] };
        let first = if choice % 2 == 0 { index } else { index.checked_sub(extra)? };
        let (last, hop) =
            (first + extra, self.near_place(index, dice)?.checked_sub(choice / 2 % 2)?);
        (first > 0 && last.max(hop) + 1 < self.order.len() && (hop + 1 < first || hop > last))
            .then_some(())?;
        [first - 1, last, hop].into_iter().all(|hop| self.is_loose(hop)).then_some(())?;
        let [before, head, tail, after, from, to] =
            [first - 1, first, last, last + 1, hop, hop + 1].map(|place| self.order[place]);
        let forward = self.drive(from, head) + self.drive(tail, to);
        let backward = self.drive(from, tail) + self.drive(head, to) + self.turning(first, last);
        let cut = self.drive(before, head) + self.drive(tail, after) + self.drive(from, to);
        let driving = forward.min(backward) + self.drive(before, after) - cut;
        (driving <= allowance).then(|| {
            if backward < forward {
                self.order[first..=last].reverse();
            }
            if hop < first {
                self.order[hop + 1..=last].rotate_right(extra + 1);
            } else {
                self.order[first..=hop].rotate_left(extra + 1);
            }
            self.change += driving;
        })
    }
}
