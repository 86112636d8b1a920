//! Simulated annealing in one window. Points may go uncovered on the way, at a penalty.

use rand::RngExt;
use rand_pcg::Pcg64Mcg;

use super::moves::{Energy, Tour};
use super::tune;
use super::window::{Node, Window};
use crate::covering::{Covering, Prices};
use crate::improve::MustStop;
use crate::improve::anneal::ALLOWANCES;
use crate::improve::moves::Dice;
use crate::map::Site;

/// The energy of a typical stop with its hop.
const STOP_AND_HOP: f64 = 500_000.0;
/// Neither length nor stops get less than this share of it, so that ties go to the tidier route.
const LEAST_SHARE: f64 = 1.0 / 5000.0;
/// The moves that [`Annealer::walk`] tries in one turn.
const MOVES_PER_TURN: u64 = 16;
const LEAST_ROUNDS: u64 = 40;

pub struct Annealer<'a> {
    pub must_stop: MustStop<'a>,
    length_energy: f64,
    stop_energy: f64,
    /// The energy of a typical hop.
    hop_energy: f64,
}

impl<'a> Annealer<'a> {
    /// Takes its scale from a `first` route.
    pub fn new(
        covering: &Covering,
        prices: Prices,
        first: &[Site],
        must_stop: MustStop<'a>,
    ) -> Self {
        let hops = first.windows(2).filter_map(|hop| covering.drive(hop[0], hop[1]));
        let nearest =
            covering.near_from(first[0]).iter().map(|near| near.1).find(|&length| length > 0);
        let hop = (hops.sum::<i64>() as f64 / first.len() as f64).max(nearest.unwrap_or(1) as f64);
        let (driving, stopping) = (prices.length as f64 * hop, prices.stop as f64);
        let energy = |cost: f64| STOP_AND_HOP * (cost / (driving + stopping)).max(LEAST_SHARE);
        let hop_energy = energy(driving);
        Self {
            must_stop,
            length_energy: hop_energy / hop,
            stop_energy: energy(stopping),
            hop_energy,
        }
    }

    /// The best covering order met in about `steps` steps.
    pub fn run(
        &self,
        window: &Window,
        learned: &mut [i32],
        heat: &std::ops::Range<f64>,
        steps: u64,
        random: &mut Pcg64Mcg,
    ) -> Vec<Node> {
        if window.free < 2 {
            return window.order.clone();
        }
        let points_per_stop =
            (window.points.len() as f64 / window.stop_count().max(1) as f64).max(1.0);
        let (point_price, grain) = (
            STOP_AND_HOP / points_per_stop.powf(tune("PE", 0.5)),
            STOP_AND_HOP / points_per_stop.powf(tune("GE", 0.5)),
        );
        let keep = tune("KEEP", 1.0);
        let penalty = |point_prices: f64| (point_prices * point_price) as i32;
        let scale = heat.start * (heat.end / heat.start).powf(random.random());
        let p0 = tune("P0", 0.6) + tune("P1", 2.2) * scale;
        let (p1, rise, ease) = (p0, tune("RISE", 0.1), tune("EASE", 0.001));
        let (h0, h1, last_heat, oh) =
            (scale, scale * 1.001, scale * tune("H2", 0.25), tune("OH", 0.15));
        let mut tour = Tour::new(
            window,
            self.length_energy,
            self.stop_energy as Energy,
            window.points.iter().map(|&point| learned[point as usize].max(penalty(p0))),
        );
        // Repricing visits every point, so a round is long enough to pay for it if it can be.
        let round = (2 * window.points.len() as u64).min(steps / LEAST_ROUNDS) + MOVES_PER_TURN;
        let rounds = steps / round;
        let melt = (steps as f64 / window.stop_count().max(1) as f64 / 3000.0).min(1.0);
        let first_heat = last_heat + (random.random_range(h0..h1) - last_heat) * melt;
        let (mut best, mut least) = (window.order.clone(), 0);
        for done in (0..rounds).take_while(|done| done % 16 != 0 || !(self.must_stop)()) {
            let part = (done + 1) as f64 / rounds as f64;
            let heat = grain * (first_heat + (last_heat - first_heat) * part);
            let heat = heat * (1.0 - ((part - 0.9) * tune_quench()).clamp(0.0, 0.95));
            // Where length is cheap, the order would melt at the heat that the stops need.
            let order_heat = heat.min(self.hop_energy * oh);
            Self::walk(&mut tour, round, [heat, order_heat], random, |tour| {
                if tour.change <= least {
                    best.clone_from(&tour.order);
                    least = tour.change;
                }
            });
            if done == rounds * 9 / 10 {
                for (&point, cell) in window.points.iter().zip(&tour.cells) {
                    learned[point as usize] = (f64::from(cell.penalty) * keep) as i32;
                }
            }
            let floor = penalty(p0 + (p1 - p0) * part + 3.0 * (1.0 - (1.0 - part) / 0.04).max(0.0));
            let (rise, ease) = (penalty(rise) + 1, penalty(ease));
            for cell in &mut tour.cells {
                let change = if cell.count == 0 { rise } else { -ease };
                cell.penalty = cell.penalty.saturating_add(change).max(floor);
            }
            tour.rotate();
        }
        best
    }

    /// Tries `steps` moves, and shows `covering` each covering tour on the way.
    fn walk(
        tour: &mut Tour,
        steps: u64,
        heats: [f64; 2],
        random: &mut Pcg64Mcg,
        mut covering: impl FnMut(&Tour),
    ) {
        let ([heat, order_heat], allowances) = (heats.map(|heat| heat as Energy), &ALLOWANCES[..]);
        macro_rules! attempt {
            ($times:literal, $kind:ident, $heat:ident) => {
                for _ in 0..$times {
                    let mut dice = Dice(random.random());
                    let allowance = ($heat * allowances[dice.below(allowances.len())]) >> 10;
                    if tour.$kind(&mut dice, allowance).is_some() && tour.uncovered == 0 {
                        covering(tour);
                    }
                }
            };
        }
        for _ in 0..steps / MOVES_PER_TURN {
            attempt!(6, shift, heat);
            attempt!(4, add, heat);
            attempt!(1, drop_stop, heat);
            attempt!(2, reverse, order_heat);
            attempt!(3, relocate, order_heat);
        }
    }
}

fn tune_quench() -> f64 {
    static Q: std::sync::LazyLock<f64> = std::sync::LazyLock::new(|| tune("Q", 10.0));
    *Q
}
