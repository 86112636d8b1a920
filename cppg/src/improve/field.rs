//! How often each demand point near a window is covered, kept up to date move by move.

use super::Energy;
use super::route::{Area, Node};
use super::stencil::{Shift, Stencil};

/// The first count of a point that needs none of the window's stops. Moves look only for counts of
/// 0 and 1, which such a point then never has.
const COVERED_ANYWAY: i32 = 2;

#[derive(Clone, Copy, Default)]
struct Cell {
    /// The window's stops that cover it.
    count: i32,
    /// What leaving it uncovered costs.
    penalty: Energy,
}

pub struct Field<'a> {
    stencil: &'a Stencil,
    /// The intersections that have cells.
    room: Area,
    window: Area,
    cells: Vec<Cell>,
    /// Whether each intersection, by its first cell, is a stop.
    taken: Vec<bool>,
    /// The cells that only the window's stops can cover.
    needed: Vec<u32>,
    pub uncovered: i32,
}

impl<'a> Field<'a> {
    /// `stops` covers the `grid`, and holds every stop within 2k of the `window`.
    pub fn new(
        stencil: &'a Stencil,
        grid: Area,
        window: Area,
        stops: &[Node],
        penalty: Energy,
    ) -> Self {
        let room = window.grown(2 * stencil.k + 1);
        let (mut cells, taken) = (
            vec![Cell { count: COVERED_ANYWAY, penalty }; stencil.size(room)],
            vec![false; stencil.size(room)],
        );
        let mut needed = Vec::new();
        let fixed: Vec<&Node> = stops
            .iter()
            .filter(|s| s.is_free() && room.holds(s.x, s.y) && !window.holds(s.x, s.y))
            .collect();
        for (cell, point) in stencil.demand(grid, window.grown(stencil.k), room) {
            let (x, y) = point.site();
            let nearest = (x.clamp(window.west, window.east), y.clamp(window.south, window.north));
            if stencil.reaches(nearest, point)
                && !fixed.iter().any(|stop| stencil.reaches((stop.x, stop.y), point))
            {
                cells[cell].count = 0;
                needed.push(cell as u32);
            }
        }
        let uncovered = needed.len() as i32;
        let mut field = Self { stencil, room, window, cells, taken, needed, uncovered };
        stops
            .iter()
            .filter(|stop| stop.is_free() && window.holds(stop.x, stop.y))
            .for_each(|&stop| field.add(stop));
        field
    }

    fn cell(&self, stop: Node) -> usize {
        self.stencil.cell(self.room, stop.x, stop.y)
    }

    pub fn is_vacant(&self, site: Node) -> bool {
        self.window.holds(site.x, site.y) && !self.taken[self.cell(site)]
    }

    /// The penalties of those of the points around `stop` that have `count` stops.
    fn penalties(&self, stop: Node, points: &[i32], count: i32) -> Energy {
        let centre = self.cell(stop);
        let cells =
            points.iter().map(|&offset| self.cells[centre.wrapping_add_signed(offset as isize)]);
        // The mask is all ones where the count matches, which spares the innermost loop a branch.
        cells.fold(0, |sum, cell| sum.wrapping_add(cell.penalty & -i32::from(cell.count == count)))
    }

    fn count(&mut self, stop: Node, points: &[i32], change: i32) {
        let centre = self.cell(stop);
        for &offset in points {
            let count = &mut self.cells[centre.wrapping_add_signed(offset as isize)].count;
            self.uncovered += i32::from(*count + change == 0) - i32::from(*count == 0);
            *count += change;
        }
    }

    pub fn gain_of_adding(&self, site: Node) -> Energy {
        if self.uncovered == 0 { 0 } else { self.penalties(site, &self.stencil.covered, 0) }
    }

    pub fn loss_of_dropping(&self, stop: Node) -> Energy {
        self.penalties(stop, &self.stencil.covered, 1)
    }

    pub fn loss_of_shifting(&self, stop: Node, shift: &Shift) -> Energy {
        self.penalties(stop, &shift.left, 1)
            - if self.uncovered == 0 { 0 } else { self.penalties(stop, &shift.reached, 0) }
    }

    pub fn add(&mut self, site: Node) {
        self.count(site, &self.stencil.covered, 1);
        self.set_taken(site, true);
    }

    pub fn remove(&mut self, stop: Node) {
        self.count(stop, &self.stencil.covered, -1);
        self.set_taken(stop, false);
    }

    pub fn shift(&mut self, stop: Node, shift: &Shift) {
        self.count(stop, &shift.left, -1);
        self.count(stop, &shift.reached, 1);
        self.set_taken(stop, false);
        self.set_taken(Node::free(stop.x + shift.dx, stop.y + shift.dy), true);
    }

    fn set_taken(&mut self, site: Node, taken: bool) {
        let cell = self.cell(site);
        self.taken[cell] = taken;
    }

    pub fn needed_points(&self) -> usize {
        self.needed.len()
    }

    /// Raises the penalty of each uncovered point and eases the others, so that no hole lasts.
    pub fn reprice(&mut self, rise: Energy, ease: Energy, least: Energy, most: Energy) {
        for &cell in &self.needed {
            let Cell { count, penalty } = &mut self.cells[cell as usize];
            *penalty = if *count == 0 {
                (*penalty + rise).clamp(least, most)
            } else {
                (*penalty - ease).max(least)
            };
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::instance::GridDemand;

    #[test]
    fn every_shift_is_priced_and_counted_as_a_recount_would() {
        let grid = Area { west: 0, south: 0, east: 7, north: 6 };
        let (fixed, stop) = (Node::free(1, 2), Node::free(4, 3));
        for demand in [GridDemand::Area, GridDemand::Intersections] {
            let stencil = Stencil::new(demand, 3, grid.east);
            let recount = |stops: [Node; 2]| {
                let is_covered = |point| stops.iter().any(|s| stencil.reaches((s.x, s.y), point));
                stencil.demand(grid, grid, grid).filter(|&(_, point)| !is_covered(point)).count()
                    as i32
            };
            for shift in &stencil.shifts {
                let mut field = Field::new(&stencil, grid, grid, &[fixed, stop], 1);
                let after = recount([fixed, Node::free(stop.x + shift.dx, stop.y + shift.dy)]);
                assert_eq!(field.loss_of_shifting(stop, shift), after - recount([fixed, stop]));
                field.shift(stop, shift);
                assert_eq!(field.uncovered, after);
            }
        }
    }
}
