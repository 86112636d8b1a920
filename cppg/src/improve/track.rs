//! Stops for a given drive: each as late as it can be.

use super::MustStop;
use super::route::{Area, Node};
use super::stencil::Stencil;

/// The corners of a drive along the streets.
pub type Track = Vec<(i32, i32)>;

/// Places stops on the tracks of one grid.
pub struct Placer<'a> {
    stencil: &'a Stencil,
    grid: Area,
    room: Area,
    /// 1 for each cell that is a demand point.
    demand: Vec<u8>,
    uncovered: Vec<u8>,
    /// The last step of the track at which each cell is in range.
    last_chance: Vec<u32>,
    /// Each intersection of the track, with the direction in which it is left.
    steps: Vec<(Node, usize)>,
}

impl<'a> Placer<'a> {
    /// `stencil` is wide enough for the whole `grid`.
    pub fn new(stencil: &'a Stencil, grid: Area) -> Self {
        let room = grid.grown(2 * stencil.k + 1);
        let mut demand = vec![0; stencil.size(room)];
        stencil.demand(grid, grid, room).for_each(|(cell, _)| demand[cell] = 1);
        Self {
            stencil,
            grid,
            room,
            uncovered: demand.clone(),
            last_chance: vec![0; demand.len()],
            demand,
            steps: Vec::new(),
        }
    }

    /// Stops wherever an uncovered point is about to go out of range for good. Returns the stops
    /// and the number of points that the track never reaches.
    pub fn place(&mut self, track: &Track) -> (Vec<Node>, usize) {
        const END: usize = usize::MAX;
        let Self { stencil, room, .. } = *self;
        self.steps.clear();
        for leg in track.windows(2) {
            let (mut at, to) = (leg[0], leg[1]);
            let heading = ((to.0 - at.0).signum(), (to.1 - at.1).signum());
            let direction = stencil
                .shifts
                .iter()
                .position(|shift| (shift.dx, shift.dy) == heading)
                .unwrap_or(END);
            while at != to {
                self.steps.push((Node { x: at.0, y: at.1, tie: 0 }, direction));
                at = (at.0 + heading.0, at.1 + heading.1);
            }
        }
        self.steps.extend(track.last().map(|&(x, y)| (Node { x, y, tie: 0 }, END)));
        let cells = |site: Node, direction: usize| {
            let centre = stencil.cell(room, site.x, site.y);
            let offsets =
                stencil.shifts.get(direction).map_or(&stencil.covered, |shift| &shift.left);
            offsets.iter().map(move |&offset| centre.wrapping_add_signed(offset as isize))
        };
        for (step, &(site, direction)) in self.steps.iter().enumerate() {
            cells(site, direction).for_each(|cell| self.last_chance[cell] = step as u32);
        }
        self.uncovered.copy_from_slice(&self.demand);
        let mut stops = Vec::new();
        for (step, &(site, direction)) in self.steps.iter().enumerate() {
            let due = |cell: usize| {
                self.uncovered[cell] & u8::from(self.last_chance[cell] == step as u32)
            };
            if cells(site, direction).fold(0, |any, cell| any | due(cell)) != 0 {
                cells(site, END).for_each(|cell| self.uncovered[cell] = 0);
                stops.push(site);
            }
        }
        let missed = self
            .uncovered
            .chunks(255)
            .map(|cells| usize::from(cells.iter().copied().fold(0, u8::wrapping_add)));
        (stops, missed.sum())
    }

    /// The stops of [`Placer::place`], with one more, at the least detour, for each point missed.
    /// `None` if the search must stop first.
    pub fn cover(&mut self, track: &Track, must_stop: MustStop) -> Option<Vec<Node>> {
        let (mut stops, mut added) = (self.place(track).0, Vec::<Node>::new());
        for (_, point) in self
            .stencil
            .demand(self.grid, self.grid, self.room)
            .filter(|(cell, _)| self.uncovered[*cell] != 0)
        {
            if !added.iter().any(|stop| self.stencil.reaches((stop.x, stop.y), point)) {
                if must_stop() {
                    return None;
                }
                // No stop stands within reach yet, so each of these sites is vacant.
                let (k, near) = (self.stencil.k, (point.0 / 2, point.1 / 2));
                let square = (near.0 - k..=near.0 + k + 1)
                    .flat_map(|x| (near.1 - k..=near.1 + k + 1).map(move |y| (x, y)));
                let sites = square
                    .filter(|&(x, y)| self.grid.holds(x, y) && self.stencil.reaches((x, y), point));
                let sites: Vec<Node> = sites.map(|(x, y)| Node { x, y, tie: 0 }).collect();
                let hops = stops
                    .windows(2)
                    .enumerate()
                    .filter(|(_, hop)| hop[0].distance(sites[0]) <= 6 * k + 3);
                let detour = |hop: &[Node], site: Node| {
                    hop[0].distance(site) + site.distance(hop[1]) - hop[0].distance(hop[1])
                };
                let choices = hops.flat_map(|(index, hop)| {
                    sites.iter().map(move |&site| (detour(hop, site), index + 1, site))
                });
                let (_, index, site) =
                    choices.min_by_key(|choice| choice.0).unwrap_or((0, 0, sites[0]));
                stops.insert(index, site);
                added.push(site);
            }
        }
        Some(stops)
    }

    /// About how many elementary steps one placement takes.
    pub fn work(&self) -> usize {
        self.steps.len() * (self.stencil.shifts[0].left.len() + 4) + self.demand.len() / 4
    }
}
