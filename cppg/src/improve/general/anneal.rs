//! Simulated annealing in one window. Points may go uncovered on the way, at a penalty.

use std::ops::Range;

use rand::RngExt;
use rand_pcg::Pcg64Mcg;

use super::moves::{Energy, Tour};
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
/// A run cools to this share of its temperature, and then in this last share of its steps to nearly 0.
const COOLING: f64 = 0.25;
const QUENCHING: f64 = 0.1;
/// A run with fewer steps than this for each stop could not freeze again, and starts cooler.
const STEPS_TO_MELT: f64 = 3_000.0;
/// The most temperature for the moves that reorder stops, in typical hops.
const MOST_ORDER_HEAT: f64 = 0.15;
/// An uncovered point costs at least this, and more in a hotter run.
const LEAST_PENALTY: f64 = 0.7;
const PENALTY_PER_HEAT: f64 = 2.2;
/// What each round adds to a point's penalty while it is uncovered, and takes off while it is not.
const RISE: f64 = 0.1;
const EASE: f64 = 0.001;
/// In this last share of a run the least penalty climbs by this much, to close the remaining holes.
const CLOSING: f64 = 0.04;
const CLOSING_PENALTY: f64 = 3.0;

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

    /// The best covering order met in about `steps` steps, from a temperature in `first_heats`.
    /// `learned` holds the points' penalties from one run to the next.
    pub fn run(
        &self,
        window: &Window,
        learned: &mut [i32],
        first_heats: &Range<f64>,
        steps: u64,
        random: &mut Pcg64Mcg,
    ) -> Vec<Node> {
        if window.free < 2 {
            return window.order.clone();
        }
        let stops = window.stop_count().max(1) as f64;
        // Temperatures and penalties count in grains: about what a short shift changes.
        let grain = STOP_AND_HOP / (window.points.len() as f64 / stops).max(1.0).sqrt();
        // Squaring favours the cooler starts.
        let hottest = first_heats.start
            + (first_heats.end - first_heats.start) * random.random::<f64>().powi(2);
        let last_heat = hottest * COOLING;
        let first_heat =
            last_heat + (hottest - last_heat) * (steps as f64 / stops / STEPS_TO_MELT).min(1.0);
        let least_penalty = LEAST_PENALTY + PENALTY_PER_HEAT * hottest;
        let penalty = |grains: f64| (grains * grain) as i32;
        let penalties =
            window.points.iter().map(|&point| learned[point as usize].max(penalty(least_penalty)));
        let mut tour = Tour::new(window, self.length_energy, self.stop_energy as Energy, penalties);
        // Repricing visits every point, so a round is long enough to pay for it if it can be.
        let round = (2 * window.points.len() as u64).min(steps / LEAST_ROUNDS) + MOVES_PER_TURN;
        let rounds = steps / round;
        let (mut best, mut least) = (window.order.clone(), 0);
        for done in (0..rounds).take_while(|done| done % 16 != 0 || !(self.must_stop)()) {
            let part = (done + 1) as f64 / rounds as f64;
            let into = |last_share: f64| (1.0 - (1.0 - part) / last_share).max(0.0);
            let heat = grain
                * (first_heat + (last_heat - first_heat) * part)
                * (1.0 - 0.95 * into(QUENCHING));
            // Where length is cheap, the order would melt at the heat that the stops need.
            let order_heat = heat.min(self.hop_energy * MOST_ORDER_HEAT);
            Self::walk(&mut tour, round, [heat, order_heat], random, |tour| {
                if tour.change <= least {
                    best.clone_from(&tour.order);
                    least = tour.change;
                }
            });
            if done == (rounds as f64 * (1.0 - QUENCHING)) as u64 {
                for (&point, cell) in window.points.iter().zip(&tour.cells) {
                    learned[point as usize] = cell.penalty;
                }
            }
            tour.reprice(
                penalty(RISE) + 1,
                penalty(EASE),
                penalty(least_penalty + CLOSING_PENALTY * into(CLOSING)),
            );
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
