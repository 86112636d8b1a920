//! Coverage of intersections or of edge midpoints, by a sweep from south to north.
//!
//! Coordinates are doubled, so midpoints are whole. Memory is linear in the stops and the height,
//! and each stop is looked at once for each line that its diamond meets.

use super::Violation;
use crate::decimal::MICRO;
use crate::{Decimal, Point};

/// Checks stops that are known to be intersections of the grid. With `midpoints` the demand is
/// the edge midpoints, which at a whole radius stand for the rectangle (Proposition 2).
pub(super) fn check(
    width: i64,
    height: i64,
    k: i64,
    midpoints: bool,
    stops: &[Point],
) -> Result<(), Violation> {
    let rows = Rows::sort(height as usize, stops)?;
    let (width, height, k) = (width as i32, height as i32, k as i32);
    // The stops within k rows of the line, by x.
    let mut near: Vec<(i32, i32)> = Vec::new();
    let mut merged = Vec::new();
    for y in -k.min(height)..=height {
        let entering = y + k.min(height);
        let columns = if entering <= height { rows.columns(entering as usize) } else { &[] };
        let mut kept = near.iter().copied().filter(|stop| stop.1 >= 2 * (y - k)).peekable();
        for &x in columns {
            while let Some(stop) = kept.next_if(|stop| stop.0 < 2 * x) {
                merged.push(stop);
            }
            merged.push((2 * x, 2 * entering));
        }
        merged.extend(kept);
        near.clear();
        std::mem::swap(&mut near, &mut merged);
        if y >= 0 {
            check_line(&near, 2 * k, 2 * y, i32::from(midpoints), 2 * width)?;
        }
        if midpoints && (0..height).contains(&y) {
            check_line(&near, 2 * k, 2 * y + 1, 0, 2 * width)?;
        }
    }
    Ok(())
}

/// Checks the points `first`, `first + 2`, … up to `last` on the line `y`.
fn check_line(near: &[(i32, i32)], k: i32, y: i32, first: i32, last: i32) -> Result<(), Violation> {
    let mut next = first;
    // Order by centre is enough: if an interval is skipped and a later one starts further west,
    // the later one is wider and holds it.
    for &(x, stop_y) in near {
        let reach = k - (stop_y - y).abs();
        if (x - next).abs() <= reach {
            next = first + ((x + reach - first) & !1) + 2;
        }
    }
    if next > last {
        return Ok(());
    }
    let halves = |doubled: i32| Decimal::from_micros(i64::from(doubled) * MICRO / 2);
    Err(Violation::Uncovered(halves(next), halves(y)))
}

/// The columns of the stops, grouped by row and ascending within each.
struct Rows {
    starts: Vec<u32>,
    columns: Vec<i32>,
}

impl Rows {
    fn sort(height: usize, stops: &[Point]) -> Result<Self, Violation> {
        let row = |stop: &Point| (stop.y / MICRO) as usize;
        let mut starts = vec![0_u32; height + 3];
        stops.iter().for_each(|stop| starts[row(stop) + 2] += 1);
        (1..starts.len()).for_each(|y| starts[y] += starts[y - 1]);
        let mut columns = vec![0; stops.len()];
        for stop in stops {
            // Filling moves each row's cursor to the start of the next row.
            let cursor = &mut starts[row(stop) + 1];
            columns[*cursor as usize] = (stop.x / MICRO) as i32;
            *cursor += 1;
        }
        for y in 0..=height {
            let line = &mut columns[starts[y] as usize..starts[y + 1] as usize];
            line.sort_unstable();
            if let Some(pair) = line.windows(2).find(|pair| pair[0] == pair[1]) {
                return Err(Violation::Repeated(Point::at(pair[0], y as i32)));
            }
        }
        Ok(Self { starts, columns })
    }

    fn columns(&self, y: usize) -> &[i32] {
        &self.columns[self.starts[y] as usize..self.starts[y + 1] as usize]
    }
}
