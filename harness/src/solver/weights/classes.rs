//! Which demand points share a weight.

use std::collections::HashMap;

use cppg::{Instance, Variant};

/// The programme's work grows with the classes and with the points that one stop covers. These
/// keep it within about a second.
const CLASSES_TIMES_RADIUS: usize = 600;
const LEAST_CLASSES: usize = 200;
/// The longest side along which weights may vary all the way to the middle.
const LONGEST_GRADED_SIDE: usize = 200;

/// A point's class follows from its depths below the nearer vertical and horizontal side. Depths
/// count `parts` to a block, and are capped.
pub struct Classes {
    pub parts: usize,
    pub caps: [usize; 2],
    /// By depths, as `table[y][x]`. `None` where no demand point has them.
    pub table: Vec<Vec<Option<usize>>>,
    pub count: usize,
}

impl Classes {
    /// The finest classes whose programme is quick to solve.
    pub fn new(instance: &Instance, k: usize) -> Self {
        let parts = if instance.reduced().variant() == Variant::Discrete { 1 } else { 2 };
        let halves = [instance.width(), instance.height()].map(|side| side as usize * parts / 2);
        let (most, usual) =
            ((CLASSES_TIMES_RADIUS / (parts * k.max(1))).max(LEAST_CLASSES), parts * (3 * k + 1));
        let make = |caps: [usize; 2], group: &dyn Fn(usize) -> usize| {
            let alike = caps[0] == caps[1]
                && (instance.width() == instance.height() || caps[0] < halves[0].min(halves[1]));
            Some(Self::with(parts, caps, halves, group, alike))
                .filter(|classes| classes.count <= most)
        };
        // Weights that vary in the middle too can price a width that no whole number of rows fits.
        // That shows where rows are densest, so they repeat with the gap of those.
        let deep =
            halves.map(|half| if 2 * half <= LONGEST_GRADED_SIDE * parts { half } else { usual });
        let repeating = |depth: usize| {
            depth.checked_sub(usual).map_or(depth, |beyond| usual + beyond % (2 * k + 1))
        };
        let shallow = halves.map(|half| half.min(usual));
        // The border's own points weigh most, so coarse classes leave them one to themselves.
        let coarse = || (1..).find_map(|step: usize| make(shallow, &|depth| depth.div_ceil(step)));
        let fine = make(deep, &|depth| depth)
            .or_else(|| (parts == 1).then(|| make(deep, &repeating)).flatten());
        fine.or_else(coarse)
            .unwrap_or_else(|| Self::with(parts, [0, 0], halves, &|depth| depth, false))
    }

    /// Depths of one `group` share a class. If `mirrored`, the two depths can be exchanged.
    fn with(
        parts: usize,
        caps: [usize; 2],
        halves: [usize; 2],
        group: &dyn Fn(usize) -> usize,
        mirrored: bool,
    ) -> Self {
        let mut numbers = HashMap::new();
        let mut class = |x: usize, y: usize| {
            let is_capped = |axis: usize, depth: usize| depth == caps[axis] && depth < halves[axis];
            let has_point = parts == 1 || (x + y) % 2 == 1 || is_capped(0, x) || is_capped(1, y);
            let group = |axis: usize, depth: usize| {
                if is_capped(axis, depth) { usize::MAX } else { group(depth) }
            };
            let (a, b, next) = (group(0, x), group(1, y), numbers.len());
            has_point.then(|| {
                *numbers.entry(if mirrored { (a.min(b), a.max(b)) } else { (a, b) }).or_insert(next)
            })
        };
        let table = (0..=caps[1]).map(|y| (0..=caps[0]).map(|x| class(x, y)).collect()).collect();
        Self { parts, caps, table, count: numbers.len() }
    }

    /// The class of the point (x, y) of a grid that ends at `last`, if it is a demand point.
    pub fn of(&self, x: usize, y: usize, last: [usize; 2]) -> Option<usize> {
        let depth = |axis: usize, at: usize| at.min(last[axis] - at).min(self.caps[axis]);
        self.table[depth(1, y)][depth(0, x)].filter(|_| self.parts == 1 || (x + y) % 2 == 1)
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
