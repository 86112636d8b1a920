//! The shape of a stop's coverage, on an array of demand points.

use super::route::Area;

/// A move of one stop, with the demand points that it leaves and reaches.
pub struct Shift {
    pub dx: i32,
    pub dy: i32,
    pub left: Vec<i32>,
    pub reached: Vec<i32>,
}

/// A stop's demand points and moves, as differences of cell numbers. They suit every window up to
/// the width that they were made for.
pub struct Stencil {
    pub k: i32,
    /// Demand points to an intersection: itself, or the midpoints east and north of it.
    layers: i32,
    stride: i32,
    pub covered: Vec<i32>,
    /// The first four go a block east, north, west and south. Those are listed twice, to be tried more.
    pub shifts: Vec<Shift>,
}

impl Stencil {
    pub fn new(discrete: bool, k: i32, widest: i32) -> Self {
        let (layers, stride) = (if discrete { 1 } else { 2 }, widest + 4 * k + 3);
        let mut stencil = Self { k, layers, stride, covered: Vec::new(), shifts: Vec::new() };
        let points = |x: i32, y: i32| -> Vec<i32> {
            let square = (y - k..=y + k).flat_map(|b| {
                (x - k..=x + k).flat_map(move |a| (0..layers).map(move |layer| (a, b, layer)))
            });
            let near = square.filter(|&(a, b, layer)| {
                let (half_x, half_y) = stencil.half_steps(layer);
                (2 * (a - x) + half_x).abs() + (2 * (b - y) + half_y).abs() <= 2 * k
            });
            near.map(|(a, b, layer)| (b * stride + a) * layers + layer).collect()
        };
        let covered = points(0, 0);
        let without = |all: &[i32], some: &[i32]| {
            all.iter().copied().filter(|cell| some.binary_search(cell).is_err()).collect()
        };
        let strides = std::iter::successors(Some(2), |step| Some(2 * step))
            .take_while(|&step| step == 2 || step < k);
        let mut shifts = Vec::new();
        for (a, b) in [(1, 0), (1, 0), (1, 1)].into_iter().chain(strides.map(|step| (step, 0))) {
            for (dx, dy) in [(a, b), (-b, a), (-a, -b), (b, -a)] {
                let moved = points(dx, dy);
                shifts.push(Shift {
                    dx,
                    dy,
                    left: without(&covered, &moved),
                    reached: without(&moved, &covered),
                });
            }
        }
        (stencil.covered, stencil.shifts) = (covered, shifts);
        stencil
    }

    /// The number of cells for `room`, which is a window with its margin of 2k + 1.
    pub fn size(&self, room: Area) -> usize {
        ((room.north - room.south + 1) * self.stride * self.layers) as usize
    }

    /// The first cell of an intersection in `room`.
    pub fn cell(&self, room: Area, x: i32, y: i32) -> usize {
        (((y - room.south) * self.stride + x - room.west) * self.layers) as usize
    }

    /// The demand points of `grid` that belong to the intersections of `area`: each one's cell in
    /// `room`, and its doubled coordinates.
    pub fn demand(
        &self,
        grid: Area,
        area: Area,
        room: Area,
    ) -> impl Iterator<Item = (usize, (i32, i32))> {
        let sites = (area.south..=area.north)
            .flat_map(move |y| (area.west..=area.east).map(move |x| (x, y)));
        sites.flat_map(move |(x, y)| {
            (0..self.layers).filter_map(move |layer| {
                let (half_x, half_y) = self.half_steps(layer);
                let inside = grid.holds(x, y) && grid.holds(x + half_x, y + half_y);
                inside.then(|| {
                    (self.cell(room, x, y) + layer as usize, (2 * x + half_x, 2 * y + half_y))
                })
            })
        })
    }

    /// Whether a stop covers the point with these doubled coordinates.
    pub fn reaches(&self, (x, y): (i32, i32), point: (i32, i32)) -> bool {
        (2 * x - point.0).abs() + (2 * y - point.1).abs() <= 2 * self.k
    }

    fn half_steps(&self, layer: i32) -> (i32, i32) {
        if self.layers == 1 { (0, 0) } else { (1 - layer, layer) }
    }
}
