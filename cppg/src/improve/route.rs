//! A path under local search, of which only a part may be in view.

use std::ops::Range;

use crate::{Instance, Point};

/// A stop, or one end of a stretch of path that is out of view.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Node {
    pub x: i32,
    pub y: i32,
    /// 0 for a stop that may change. The two ends of hidden stretch s have 2s + 2 and 2s + 3, and
    /// stay next to each other.
    pub tie: u32,
}

impl Node {
    pub fn at(point: Point) -> Self {
        let (x, y) = point.in_blocks();
        Self { x: x as i32, y: y as i32, tie: 0 }
    }

    pub fn point(self) -> Point {
        Point::at(self.x, self.y)
    }

    pub fn is_free(self) -> bool {
        self.tie == 0
    }

    pub fn is_tied_to(self, other: Self) -> bool {
        self.tie ^ other.tie == 1
    }

    pub fn distance(self, other: Self) -> i32 {
        (self.x - other.x).abs() + (self.y - other.y).abs()
    }
}

/// The intersections from `west` to `east` and from `south` to `north`, ends included.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Area {
    pub west: i32,
    pub south: i32,
    pub east: i32,
    pub north: i32,
}

impl Area {
    pub fn of(instance: &Instance) -> Self {
        Self { west: 0, south: 0, east: instance.width() as i32, north: instance.height() as i32 }
    }

    pub fn holds(self, x: i32, y: i32) -> bool {
        (self.west..=self.east).contains(&x) && (self.south..=self.north).contains(&y)
    }

    pub fn sites(self) -> f64 {
        f64::from(self.east - self.west + 1) * f64::from(self.north - self.south + 1)
    }

    pub fn grown(self, by: i32) -> Self {
        Self {
            west: self.west - by,
            south: self.south - by,
            east: self.east + by,
            north: self.north + by,
        }
    }

    pub fn joined(self, other: Self) -> Self {
        let (west, south) = (self.west.min(other.west), self.south.min(other.south));
        Self { west, south, east: self.east.max(other.east), north: self.north.max(other.north) }
    }
}

/// The stretches of a route that [`hide`] took out of view.
pub struct Hidden(Vec<Range<usize>>);

/// The route with each stretch that is not `in_view` cut down to its two ends.
pub fn hide(route: &[Node], in_view: impl Fn(Node) -> bool) -> (Vec<Node>, Hidden) {
    let (mut view, mut stretches, mut start) = (Vec::new(), Vec::new(), 0);
    let shown = |node: &Node| node.is_free() && in_view(*node);
    while let Some(&node) = route.get(start) {
        let length = route[start..].iter().take_while(|node| !shown(node)).count();
        if length == 0 {
            view.push(node);
        } else {
            let tie = 2 * stretches.len() as u32 + 2;
            view.extend([Node { tie, ..node }, Node { tie: tie + 1, ..route[start + length - 1] }]);
            stretches.push(start..start + length);
        }
        start += length.max(1);
    }
    (view, Hidden(stretches))
}

impl Hidden {
    /// The whole route that a changed `view` of `route` stands for.
    pub fn restore(&self, route: &[Node], view: &[Node]) -> Vec<Node> {
        let (mut whole, mut nodes) = (Vec::with_capacity(route.len() + 8), view.iter());
        while let Some(&node) = nodes.next() {
            if node.is_free() {
                whole.push(node);
                continue;
            }
            let stretch = route[self.0[node.tie as usize / 2 - 1].clone()].iter();
            if node.tie % 2 == 0 {
                whole.extend(stretch)
            } else {
                whole.extend(stretch.rev())
            }
            nodes.next();
        }
        whole
    }
}

/// The length and the number of stops that are in view. The rest does not change.
pub fn measure(route: &[Node]) -> (i64, i64) {
    let hops = route.windows(2).filter(|hop| !hop[0].is_tied_to(hop[1]));
    (
        hops.map(|hop| i64::from(hop[0].distance(hop[1]))).sum(),
        route.iter().filter(|node| node.is_free()).count() as i64,
    )
}
