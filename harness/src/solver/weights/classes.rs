//! Which demand points share a weight.

use std::collections::HashMap;

use cppg::{Instance, Variant};

/// The simplex method's work grows with the classes and with the points that one stop covers. These
/// keep it within about a second.
const CLASSES_TIMES_RADIUS: usize = 600;
const LEAST_CLASSES: usize = 200;
/// The longest side along which weights may vary all the way to the middle.
const LONGEST_GRADED_SIDE: usize = 200;
/// Up to this sum of the two sides, the first-order method takes about a second or less.
const MOST_SEPARATE_SIDES: u32 = 240;

/// A point's class follows from its depths below the nearer vertical and horizontal side. Depths
/// count `parts` to a block, and are capped.
pub struct Classes {
    pub parts: usize,
    pub caps: [usize; 2],
    /// By depths, as `table[y][x]`. `None` where no demand point has them.
    pub table: Vec<Vec<Option<usize>>>,
    pub count: usize,
}

/// Which depths share a weight.
#[derive(Clone, Copy)]
enum Grouping {
    /// None do.
    Separate,
    /// Beyond `from`, those that differ by a multiple of `period`.
    Periodic { from: usize, period: usize },
    /// Runs of this many. The border's own points weigh most, so depth 0 stays alone.
    Runs(usize),
}

impl Grouping {
    fn group(self, depth: usize) -> usize {
        match self {
            Self::Periodic { from, period } if depth >= from => from + (depth - from) % period,
            Self::Separate | Self::Periodic { .. } => depth,
            Self::Runs(length) => depth.div_ceil(length),
        }
    }
}

/// A rectangle, measured in the unit of depths.
struct Depths {
    parts: usize,
    /// The depth of the middle, in x and y.
    middle: [usize; 2],
    is_square: bool,
}

impl Depths {
    fn new(instance: &Instance) -> Self {
        let parts = if instance.reduced().variant() == Variant::Discrete { 1 } else { 2 };
        let middle = [instance.width(), instance.height()].map(|side| side as usize * parts / 2);
        Self { parts, middle, is_square: instance.width() == instance.height() }
    }

    fn classes(&self, caps: [usize; 2], grouping: Grouping) -> Classes {
        // The two depths can be exchanged on a square, and where no weight depends on the far side.
        let is_mirrored =
            caps[0] == caps[1] && (self.is_square || caps[0] < self.middle[0].min(self.middle[1]));
        let mut numbers = HashMap::new();
        let mut table = vec![vec![None; caps[0] + 1]; caps[1] + 1];
        for (y, row) in table.iter_mut().enumerate() {
            for (x, class) in row.iter_mut().enumerate() {
                // A cap short of the middle stands for all greater depths, odd and even. It is a
                // group of its own, `None`.
                let mut groups = [(0, x), (1, y)].map(|(axis, depth)| {
                    (depth < caps[axis] || depth >= self.middle[axis])
                        .then(|| grouping.group(depth))
                });
                if is_mirrored {
                    groups.sort_unstable();
                }
                if is_demand_point(self.parts, x, y) || groups.contains(&None) {
                    let next = numbers.len();
                    *class = Some(*numbers.entry(groups).or_insert(next));
                }
            }
        }
        Classes { parts: self.parts, caps, table, count: numbers.len() }
    }
}

/// In whole blocks every point is an intersection. In half blocks, a street's midpoint has one odd
/// coordinate.
fn is_demand_point(parts: usize, x: usize, y: usize) -> bool {
    parts == 1 || (x + y) % 2 == 1
}

impl Classes {
    /// A class for each point and its mirror images, unless the grid is too large for that.
    pub fn separate(instance: &Instance) -> Option<Self> {
        let depths = Depths::new(instance);
        (instance.width() + instance.height() <= MOST_SEPARATE_SIDES)
            .then(|| depths.classes(depths.middle, Grouping::Separate))
    }

    /// The finest classes that the simplex method solves quickly.
    pub fn new(instance: &Instance, k: usize) -> Self {
        let depths = Depths::new(instance);
        let Depths { parts, middle, .. } = depths;
        let most = (CLASSES_TIMES_RADIUS / (parts * k.max(1))).max(LEAST_CLASSES);
        // The border's effect on the weights fades within 3k + 1 blocks.
        let border = parts * (3 * k + 1);
        let shallow = middle.map(|depth| depth.min(border));
        // Weights that vary in the middle too can price a width that no whole number of rows fits.
        // That shows where rows are densest, so they repeat with the gap of those.
        let deep = middle
            .map(|depth| if 2 * depth <= LONGEST_GRADED_SIDE * parts { depth } else { border });
        let periodic = Grouping::Periodic { from: border, period: 2 * k + 1 };
        let mut finest_first = [(deep, Grouping::Separate)]
            .into_iter()
            .chain((parts == 1).then_some((deep, periodic)))
            .chain((1..).map(|length| (shallow, Grouping::Runs(length))));
        // Long enough runs leave three groups in each direction, so this ends.
        finest_first
            .find_map(|(caps, grouping)| {
                Some(depths.classes(caps, grouping)).filter(|classes| classes.count <= most)
            })
            .unwrap_or_else(|| depths.classes([0, 0], Grouping::Separate))
    }

    /// The class of the point (x, y) of a grid that ends at `last`, if it is a demand point.
    pub fn of(&self, x: usize, y: usize, last: [usize; 2]) -> Option<usize> {
        let depth = |axis: usize, at: usize| at.min(last[axis] - at).min(self.caps[axis]);
        self.table[depth(1, y)][depth(0, x)].filter(|_| is_demand_point(self.parts, x, y))
    }

    /// How many demand points each class has on a grid of `sides` blocks.
    pub fn sizes(&self, sides: [usize; 2]) -> Vec<f64> {
        let last = sides.map(|side| side * self.parts);
        // Beyond the cap, lines differ only in parity, so two stand for them all.
        let lines = |axis: usize| {
            let mut lines = vec![0.0; self.caps[axis] + 2];
            for at in 0..=last[axis] {
                let (depth, cap) = (at.min(last[axis] - at), self.caps[axis]);
                lines[if depth <= cap { depth } else { cap + (depth - cap) % 2 }] += 1.0;
            }
            lines.into_iter().enumerate().filter(|line| line.1 > 0.0).collect::<Vec<_>>()
        };
        let (mut sizes, rows) = (vec![0.0; self.count], lines(1));
        for (x, columns) in lines(0) {
            for &(y, rows) in &rows {
                self.of(x, y, last).into_iter().for_each(|class| sizes[class] += columns * rows);
            }
        }
        sizes
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_sizes_are_those_of_a_count_point_by_point() {
        for (width, height, k) in [(5, 5, 1), (7, 12, 2), (60, 45, 3), (230, 31, 2), (90, 90, 9)] {
            let (streets, sites) =
                (2 * width * height + width + height, (width + 1) * (height + 1));
            for (variant, points) in [(Variant::Continuous, streets), (Variant::Discrete, sites)] {
                let instance = Instance::new(width, height, k.into(), variant).unwrap();
                let classes = Classes::new(&instance, k as usize);
                let sides = [width as usize, height as usize];
                let last = sides.map(|side| side * classes.parts);
                let mut counts = vec![0.0; classes.count];
                for (x, y) in (0..=last[0]).flat_map(|x| (0..=last[1]).map(move |y| (x, y))) {
                    classes.of(x, y, last).into_iter().for_each(|class| counts[class] += 1.0);
                }
                assert_eq!(counts.iter().sum::<f64>(), f64::from(points), "{instance}");
                assert_eq!(classes.sizes(sides), counts, "{instance}");
            }
        }
    }
}
