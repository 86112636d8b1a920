//! The states of coverage on a thin grid: which demand points at the front are covered.

use std::collections::HashMap;

use cppg::{Instance, Variant};

use super::Shape;

/// The most states at all sites together.
const MOST_STATES: usize = 30_000_000;

/// The states that one state leads to.
#[derive(Clone, Copy)]
pub struct Outcome {
    /// `None` if a point would stay uncovered for good.
    pub without_stop: Option<u32>,
    pub with_stop: u32,
}

pub struct Coverage {
    /// By site, and then by the state before it.
    outcomes: Vec<Vec<Outcome>>,
}

/// The demand points of a strip, in half blocks.
struct Points {
    shape: Shape,
    /// The radius.
    reach: i64,
    /// Whether they are the middles of streets, and not intersections.
    are_middles: bool,
}

impl Points {
    /// Points take the bits of a state in turn, so those of the front must not be too many.
    fn number(&self, (x, y): (i64, i64)) -> i64 {
        let across = self.shape.across as i64;
        if self.are_middles { y * across + x / 2 } else { y / 2 * across + x / 2 }
    }

    fn fit_a_state(&self) -> bool {
        self.number((0, 2 * self.reach + 4)) <= u128::BITS.into()
    }

    /// The last site that covers a point.
    fn last_coverer(&self, (x, y): (i64, i64)) -> usize {
        let line = ((y + self.reach - x % 2) / 2).min(self.shape.lines as i64 - 1);
        let column =
            ((x + self.reach - (2 * line - y).abs()) / 2).min(self.shape.across as i64 - 1);
        line as usize * self.shape.across + column as usize
    }

    /// The points that `site` covers, and those of them that no later site does.
    fn of(&self, site: usize) -> (u128, u128) {
        let Shape { across, lines } = self.shape;
        let at = (2 * (site % across) as i64, 2 * (site / across) as i64);
        let (mut own, mut leaving) = (0, 0);
        for y in (at.1 - self.reach).max(0)..=(at.1 + self.reach).min(2 * lines as i64 - 2) {
            for x in 0..=2 * across as i64 - 2 {
                let is_demand = x % 2 + y % 2 == i64::from(self.are_middles);
                if is_demand && (x - at.0).abs() + (y - at.1).abs() <= self.reach {
                    let bit = 1 << (self.number((x, y)) % i64::from(u128::BITS));
                    own |= bit;
                    leaving |= if self.last_coverer((x, y)) == site { bit } else { 0 };
                }
            }
        }
        (own, leaving)
    }
}

impl Coverage {
    /// `None` if some site has more than `most` states.
    pub fn new(instance: &Instance, shape: Shape, most: usize) -> Option<Self> {
        let reduced = instance.reduced();
        let reach = 2 * reduced.radius().to_integer()? as i64;
        let points = Points { shape, reach, are_middles: reduced.variant() == Variant::Continuous };
        let sites = shape.across * shape.lines;
        points.fit_a_state().then_some(())?;
        let (mut states, mut outcomes) = (vec![0_u128], Vec::new());
        for site in 0..sites {
            let (own, leaving) = points.of(site);
            let (before, mut numbers) = (std::mem::take(&mut states), HashMap::new());
            let mut number = |covered: u128| {
                *numbers.entry(covered & !leaving).or_insert_with(|| {
                    states.push(covered & !leaving);
                    states.len() as u32 - 1
                })
            };
            let outcome = |&covered: &u128| Outcome {
                without_stop: (leaving & !covered == 0).then(|| number(covered)),
                with_stop: number(covered | own),
            };
            outcomes.push(before.iter().map(outcome).collect());
            (states.len() <= most.min(MOST_STATES / sites)).then_some(())?;
        }
        Some(Self { outcomes })
    }

    pub fn outcomes(&self, site: usize) -> &[Outcome] {
        &self.outcomes[site]
    }

    /// How many states there are before `site`, which may be one past the last.
    pub fn states(&self, site: usize) -> usize {
        self.outcomes.get(site).map_or(1, Vec::len)
    }
}
