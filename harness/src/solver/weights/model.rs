//! A small grid on which every pair of stops of the real one has its like, for finding the pairs
//! that weights break. The library's check shares no code with this.

use super::classes::Classes;

pub type Site = (usize, usize);

pub struct Model<'a> {
    classes: &'a Classes,
    k: usize,
    sides: [usize; 2],
    /// Whether exchanging x and y changes nothing.
    symmetric: bool,
    /// Running sums of the weights in coordinates turned by 45°, a row of `size` for each x + y.
    sums: Vec<f64>,
    size: usize,
    /// w(S(v)), by x × (height + 1) + y.
    covered: Vec<f64>,
}

impl<'a> Model<'a> {
    pub fn new(classes: &'a Classes, k: usize, sides: [usize; 2]) -> Self {
        let sides = [0, 1]
            .map(|axis| sides[axis].min(2 * (classes.caps[axis] / classes.parts + 2 * k + 2)));
        let table = &classes.table;
        let mirrored = |y: usize| (0..y).all(|x| table[y][x] == table[x][y]);
        let symmetric = sides[0] == sides[1]
            && classes.caps[0] == classes.caps[1]
            && (0..table.len()).all(mirrored);
        let size = (sides[0] + sides[1] + 2 * k) * classes.parts + 2;
        Self { classes, k, sides, symmetric, sums: Vec::new(), size, covered: Vec::new() }
    }

    fn last(&self) -> [usize; 2] {
        self.sides.map(|side| side * self.classes.parts)
    }

    /// One site of each kind, up to symmetry.
    pub fn sites(&self) -> impl Iterator<Item = Site> {
        let quarter =
            (0..=self.sides[0] / 2).flat_map(|x| (0..=self.sides[1] / 2).map(move |y| (x, y)));
        quarter.filter(|(x, y)| !self.symmetric || x >= y)
    }

    /// The sites within `reach` of `from`, with their distances.
    pub fn around(&self, from: Site, reach: usize) -> impl Iterator<Item = (Site, usize)> {
        (from.0.saturating_sub(reach)..=(from.0 + reach).min(self.sides[0])).flat_map(move |x| {
            let left = reach - x.abs_diff(from.0);
            (from.1.saturating_sub(left)..=(from.1 + left).min(self.sides[1]))
                .map(move |y| ((x, y), reach - left + y.abs_diff(from.1)))
        })
    }

    pub fn weigh(&mut self, weights: &[f64]) {
        let (last, size, margin) = (self.last(), self.size, self.k * self.classes.parts + 1);
        self.sums = vec![0.0; size * size];
        for (x, y) in (0..=last[0]).flat_map(|x| (0..=last[1]).map(move |y| (x, y))) {
            self.sums[(x + y + margin) * size + x + last[1] - y + margin] =
                self.classes.of(x, y, last).map_or(0.0, |class| weights[class]);
        }
        for u in 1..size {
            let mut line = 0.0;
            for at in u * size..(u + 1) * size {
                line += self.sums[at];
                self.sums[at] = self.sums[at - size] + line;
            }
        }
        let all = (0..=self.sides[0]).flat_map(|x| (0..=self.sides[1]).map(move |y| (x, y)));
        self.covered = all.map(|site| self.shared(site, site)).collect();
    }

    fn shared(&self, one: Site, other: Site) -> f64 {
        let span = |a: usize, b: usize| {
            let low = a.max(b) * self.classes.parts;
            (low, low.max((a.min(b) + 2 * self.k) * self.classes.parts + 1))
        };
        let (u, v) = (
            span(one.0 + one.1, other.0 + other.1),
            span(one.0 + self.sides[1] - one.1, other.0 + self.sides[1] - other.1),
        );
        let sum = |u: usize, v: usize| self.sums[u * self.size + v];
        sum(u.1, v.1) - sum(u.0, v.1) - sum(u.1, v.0) + sum(u.0, v.0)
    }

    /// w(S(site)).
    pub fn covered(&self, site: Site) -> f64 {
        self.covered[site.0 * (self.sides[1] + 1) + site.1]
    }

    /// w(S(one) △ S(other)).
    pub fn changed(&self, one: Site, other: Site) -> f64 {
        self.covered(one) + self.covered(other) - 2.0 * self.shared(one, other)
    }

    /// How many points of each class exactly one of `stops` covers, for one stop or two.
    pub fn counts(&self, stops: &[Site]) -> Vec<(usize, u32)> {
        let (parts, last, reach) = (self.classes.parts, self.last(), self.k * self.classes.parts);
        let covers = |stop: &Site, x: usize, y: usize| {
            x.abs_diff(stop.0 * parts) + y.abs_diff(stop.1 * parts) <= reach
        };
        let mut counts = vec![0; self.classes.count];
        for stop in stops {
            let near = |at: usize, axis: usize| {
                (at * parts).saturating_sub(reach)..=(at * parts + reach).min(last[axis])
            };
            for (x, y) in near(stop.0, 0).flat_map(|x| near(stop.1, 1).map(move |y| (x, y))) {
                if covers(stop, x, y)
                    && stops.iter().all(|other| other == stop || !covers(other, x, y))
                {
                    self.classes.of(x, y, last).into_iter().for_each(|class| counts[class] += 1);
                }
            }
        }
        counts.into_iter().enumerate().filter(|entry| entry.1 > 0).collect()
    }
}
