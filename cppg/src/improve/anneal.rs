//! Simulated annealing on the stops of one window. Points may go uncovered on the way, at a price.
//!
//! A move that raises the energy by Δ is made with probability exp(−Δ/temperature), which is
//! Metropolis's rule. Two scales make one set of tuning numbers suit all radii and weights. If a
//! stop at the ideal spacing adds n demand points and has the energy U, then a *point price* is
//! U/n and a *grain* is U/√n. Penalties count point prices, and temperatures count grains.

use std::ops::Range;
use std::sync::LazyLock;

use rand::RngExt;
use rand_pcg::Pcg64Mcg;

use super::field::Field;
use super::moves::{Dice, Prices, Tour};
use super::route::{self, Area, Node, Size};
use super::stencil::Stencil;
use super::{Energy, MustStop};
use crate::Instance;
use crate::instance::GridDemand;
use crate::tradeoff::{Curve, minimise_linear};

/// The energy of one stop with its hop, at the ideal spacing.
const UNIT: f64 = 1_000_000.0;
/// The least energy of a block or a stop, even if its weight is 0.
const LEAST_PRICE: f64 = UNIT / 5000.0;
/// Where stops are all the cost, a hole must be dearer and the search hotter to reshape a tiling.
/// Both scales grow by this much, times the cube of the stops' share of the cost.
const STIFFENING: f64 = 0.8;
/// Temperatures, in grains. A run starts somewhere in the first range, and cools to the second.
const FIRST_HEAT: Range<f64> = 0.22..0.38;
const LAST_HEAT: f64 = 0.1;
/// A run with fewer steps than this for each stop could not freeze again, and starts cooler.
const STEPS_TO_MELT: f64 = 3_000.0;
/// What an uncovered point costs, in point prices: the least at the start and at the end, what each
/// round adds while it is uncovered and takes off while it is covered, and the most.
const PENALTY: Range<f64> = 2.3..2.9;
const RISE: f64 = 0.04;
const EASE: f64 = 0.0004;
const MOST_PENALTY: f64 = 40.0;
/// In this last share of a run the penalty climbs steeply, to close the remaining holes.
const CLOSING: f64 = 0.04;
const CLOSING_RISE: f64 = 10.0;
/// A round is the steps between two changes of the temperature and the penalties.
const LEAST_ROUNDS: u64 = 40;
/// The moves of all kinds that [`Annealer::walk`] tries in one turn of its loop.
const STEPS_PER_CYCLE: u64 = 16;
/// Setting up this many cells of a field takes as long as a step.
const CELLS_PER_STEP: f64 = 20.0;
/// What a point that a winding misses will cost to cover, in point prices.
const MISS: f64 = 5.0;

/// Quantiles of the exponential distribution in 1024ths: what a move may cost at temperature 1.
/// They are whole numbers, so that the search is the same on every machine.
pub static ALLOWANCES: LazyLock<Vec<i64>> = LazyLock::new(|| {
    (0..1 << 12).map(|index| (-((f64::from(index) + 0.5) / 4096.0).ln() * 1024.0) as i64).collect()
});

/// The order of paths: by exact cost, and then by L + T, which prefers the tidier of two.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Rank {
    cost_micros: i128,
    length_and_stops: i64,
}

pub struct Annealer<'a> {
    pub must_stop: MustStop<'a>,
    pub grid: Area,
    pub stencil: Stencil,
    /// α and β in millionths.
    weights: (i128, i128),
    prices: Prices,
    /// What covering one more point costs far from the border.
    point_price: f64,
    /// The energy by which a short shift typically changes a good path.
    grain: f64,
}

impl<'a> Annealer<'a> {
    pub fn new(
        instance: &Instance,
        demand: GridDemand,
        k: i32,
        widest: i32,
        must_stop: MustStop<'a>,
    ) -> Self {
        let (alpha, beta) = (instance.alpha().to_f64(), instance.beta().to_f64());
        let spacing = minimise_linear(instance).stop_spacing;
        let price =
            |weight: f64| (UNIT * weight / (alpha * spacing + beta)).max(LEAST_PRICE) as Energy;
        let points = Curve::lower(instance).gain(spacing) * f64::from(demand.points_per_site());
        let share = beta / (alpha * spacing + beta);
        let stiffness = 1.0 + STIFFENING * share * share * share;
        Self {
            must_stop,
            grid: Area::of(instance),
            stencil: Stencil::new(demand, k, widest),
            weights: instance.weights(),
            prices: Prices { block: price(alpha), stop: price(beta) },
            point_price: stiffness * UNIT / points,
            grain: stiffness * UNIT / points.sqrt(),
        }
    }

    pub fn rank(&self, Size { length, stops }: Size) -> Rank {
        let (alpha, beta) = self.weights;
        Rank {
            cost_micros: alpha * i128::from(length) + beta * i128::from(stops),
            length_and_stops: length + stops,
        }
    }

    /// The energy of a path that leaves `missed` points uncovered.
    pub fn energy(&self, Size { length, stops }: Size, missed: usize) -> i64 {
        let misses = MISS * self.point_price * missed as f64;
        i64::from(self.prices.block) * length + i64::from(self.prices.stop) * stops + misses as i64
    }

    /// By how much a move may raise the energy, at a temperature of `heat` grains.
    pub fn allowance(&self, heat: f64, random: &mut Pcg64Mcg) -> i64 {
        ((heat * self.grain) as i64 * ALLOWANCES[random.random_range(0..ALLOWANCES.len())]) >> 10
    }

    /// About how many steps' time a window takes besides its moves.
    pub fn overhead(&self, window: Area) -> f64 {
        window.grown(self.stencil.k).sites()
            + self.stencil.size(window.grown(2 * self.stencil.k)) as f64 / CELLS_PER_STEP
    }

    /// `route` with its stops in `window` searched for `steps` steps each. It is never worse.
    pub fn improve(
        &self,
        route: &[Node],
        window: Area,
        steps: u64,
        random: &mut Pcg64Mcg,
    ) -> Vec<Node> {
        let (view, hidden) = route::hide(route, |node| window.holds(node.x, node.y));
        let energy = |prices: f64| (prices * self.point_price) as Energy;
        let field = Field::new(&self.stencil, self.grid, window, route, energy(PENALTY.start));
        let mut tour = Tour::new(&view, &self.stencil, field, self.prices);
        // Repricing visits every point, so a round is long enough to pay for it if it can be.
        let all_steps = steps * view.iter().filter(|node| node.is_free()).count() as u64;
        let round =
            (2 * tour.field.needed_points() as u64).min(all_steps / LEAST_ROUNDS) + STEPS_PER_CYCLE;
        let rounds = all_steps / round;
        let first_heat = LAST_HEAT
            + (random.random_range(FIRST_HEAT) - LAST_HEAT)
                * (steps as f64 / STEPS_TO_MELT).min(1.0);
        let (mut best, mut best_change) = (view, Size::default());
        for done in (0..rounds).take_while(|_| !(self.must_stop)()) {
            let part = (done + 1) as f64 / rounds as f64;
            let heat = self.grain * (first_heat + (LAST_HEAT - first_heat) * part);
            self.walk(&mut tour, round, heat as i64, random, |tour| {
                if self.rank(tour.change) <= self.rank(best_change) {
                    best.clear();
                    best.extend(tour.route());
                    best_change = tour.change;
                }
            });
            let least = PENALTY.start
                + (PENALTY.end - PENALTY.start) * part
                + CLOSING_RISE * (1.0 - (1.0 - part) / CLOSING).max(0.0);
            tour.field.reprice(energy(RISE) + 1, energy(EASE), energy(least), energy(MOST_PENALTY));
        }
        hidden.restore(route, &best)
    }

    /// Tries `steps` moves at one temperature, and shows `covering` each covering tour on the way.
    fn walk(
        &self,
        tour: &mut Tour,
        steps: u64,
        heat: i64,
        random: &mut Pcg64Mcg,
        mut covering: impl FnMut(&Tour),
    ) {
        // Where length is cheap, the order would melt at the heat that the stops need. So it
        // is kept to two fifths of a block's energy.
        let order_heat = heat.min(i64::from(self.prices.block) * 2 / 5);
        let allowances = &ALLOWANCES[..];
        macro_rules! attempt {
            ($times:literal, $kind:ident, $heat:ident) => {
                for _ in 0..$times {
                    let mut dice = Dice(random.random());
                    let allowance = ($heat * allowances[dice.below(allowances.len())]) >> 10;
                    if tour.$kind(&mut dice, allowance).is_some() && tour.field.uncovered == 0 {
                        covering(tour);
                    }
                }
            };
        }
        // A fixed order of kinds is much kinder to the processor than a random one.
        for _ in 0..steps / STEPS_PER_CYCLE {
            attempt!(6, shift, heat);
            attempt!(4, add, heat);
            attempt!(1, drop_stop, heat);
            attempt!(2, reverse, order_heat);
            attempt!(3, relocate, order_heat);
        }
    }
}
