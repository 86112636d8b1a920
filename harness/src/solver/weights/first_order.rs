//! The programme for the weights by a first-order method, which can afford a weight for each point.
//!
//! It is the primal-dual hybrid gradient method with Halpern's anchoring, restarted in each round.
//! Its duals are a fractional path: how often each hop is driven, and where the path ends.

use std::collections::HashSet;

use super::classes::Classes;
use super::model::{Model, Pair, Site};
use super::scale::Scale;
use crate::solver::Deadline;

const ROUNDS: usize = 24;
const STEPS_PER_ROUND: usize = 200;
/// The weights' steps are this many times longer than the usual ones, and the duals' shorter.
const BALANCE: f64 = 10.0;
/// In each round, a site gets up to this many of the hops that the weights break.
const NEW_HOPS: usize = 2;
/// A hop that is not driven is forgotten once it has this share of its limit to spare.
const SPARE: f64 = 0.005;

/// A condition w(S(u) △ S(v)) ≤ `limit`.
#[derive(Clone, Copy)]
struct Hop {
    pair: Pair,
    limit: f64,
}

/// All variables, or a step size for each.
#[derive(Clone)]
struct Iterate {
    /// By class.
    weights: Vec<f64>,
    /// M.
    heaviest: f64,
    /// By hop.
    drives: Vec<f64>,
    /// By the site's number.
    ends: Vec<f64>,
}

struct Method<'a> {
    model: Model<'a>,
    /// The same with all weights 1, which counts points.
    counter: Model<'a>,
    scale: Scale,
    farthest: usize,
    sites: Vec<Site>,
    /// The points of each class.
    sizes: Vec<f64>,
    hops: Vec<Hop>,
    now: Iterate,
}

/// Weights by class that keep every condition: the best found, by the deadline if that comes first.
pub fn solve(
    classes: &Classes,
    k: usize,
    sides: [usize; 2],
    scale: Scale,
    deadline: &Deadline,
) -> Option<Vec<f64>> {
    let mut method = Method::new(classes, k, sides, scale);
    let mut best: Option<(f64, Vec<f64>)> = None;
    for round in (0..=ROUNDS).take_while(|_| !deadline.passed()) {
        if round > 0 {
            method.descend();
        }
        let loads = method.renew_hops();
        let (value, weights) = method.shrunk(&loads);
        if best.as_ref().is_none_or(|best| value > best.0) {
            best = Some((value, weights));
        }
    }
    best.map(|best| best.1)
}

impl<'a> Method<'a> {
    fn new(classes: &'a Classes, k: usize, sides: [usize; 2], scale: Scale) -> Self {
        // Where length is free, the limit on M implies those on all pairs.
        let farthest = if scale.price(1) > scale.price(0) { 2 * k + 1 } else { 0 };
        let model = Model::new(classes, k, sides, farthest);
        let mut counter = model.clone();
        counter.weigh(&vec![1.0; classes.count]);
        let sites: Vec<Site> = model.sites().collect();

        // It starts from equal weights that just break the conditions in the middle.
        let (middle, most) = ((sides[0] / 2, sides[1] / 2), scale.price(farthest + 1));
        let covered = counter.covered(counter.number(middle));
        let load = |(other, distance): (Site, usize)| {
            counter.changed(counter.pair(middle, other)) / (2.0 * scale.price(distance))
        };
        let others = counter.around(middle, farthest).filter(|other| other.1 > 0);
        let load = others.map(load).fold(covered.max(1.0) / most, f64::max);
        let now = Iterate {
            weights: vec![1.02 / load; classes.count],
            heaviest: covered / load,
            drives: Vec::new(),
            ends: vec![0.0; model.site_count()],
        };
        let (sizes, hops) = (classes.sizes(sides), Vec::new());
        Self { model, counter, scale, farthest, sites, sizes, hops, now }
    }

    /// With M this small, no pair further apart than `farthest` needs a check.
    fn most_heaviest(&self) -> f64 {
        self.scale.price(self.farthest + 1)
    }

    /// Forgets the idle hops and adds broken ones. Returns by site the greatest load of a broken
    /// condition, which is its left side over its right, or else 0.
    fn renew_hops(&mut self) -> Vec<f64> {
        self.model.weigh(&self.now.weights);
        let (model, most) = (&self.model, self.most_heaviest());
        let load = |hop: &Hop| model.changed(hop.pair) / hop.limit;
        let known = self.hops.iter().copied().zip(self.now.drives.iter().copied());
        let mut hops: Vec<_> =
            known.filter(|(hop, drives)| *drives > 0.0 || load(hop) > 1.0 - SPARE).collect();
        let mut known: HashSet<[usize; 2]> = hops.iter().map(|hop| hop.0.pair.stops).collect();
        known.extend(hops.iter().map(|(hop, _)| [hop.pair.stops[1], hop.pair.stops[0]]));
        let mut loads = vec![0.0_f64; model.site_count()];
        for &site in &self.sites {
            let number = model.number(site);
            if model.covered(number) > most {
                loads[number] = loads[number].max(model.covered(number) / most);
            }
            let mut broken = Vec::new();
            for (other, distance) in model.around(site, self.farthest).filter(|other| other.1 > 0) {
                let hop =
                    Hop { pair: model.pair(site, other), limit: 2.0 * self.scale.price(distance) };
                if model.changed(hop.pair) > hop.limit {
                    hop.pair
                        .stops
                        .into_iter()
                        .for_each(|stop| loads[stop] = loads[stop].max(load(&hop)));
                    broken.push((load(&hop), hop));
                }
            }
            broken.sort_by(|one, other| other.0.total_cmp(&one.0));
            let is_new = |(_, hop): &(f64, Hop)| !known.contains(&hop.pair.stops);
            for (_, hop) in broken.into_iter().filter(is_new).take(NEW_HOPS).collect::<Vec<_>>() {
                known.insert([hop.pair.stops[1], hop.pair.stops[0]]);
                hops.push((hop, 0.0));
            }
        }
        (self.hops, self.now.drives) = hops.into_iter().unzip();
        loads
    }

    /// w(all) − M and the weights, once each is divided by the greatest load near it.
    fn shrunk(&mut self, loads: &[f64]) -> (f64, Vec<f64>) {
        let weights = self.now.weights.iter().zip(self.model.greatest_nearby(loads));
        let weights: Vec<f64> = weights.map(|(weight, load)| weight / load.max(1.0)).collect();
        self.model.weigh(&weights);
        let covered = self.sites.iter().map(|&site| self.model.covered(self.model.number(site)));
        let total: f64 = self.sizes.iter().zip(&weights).map(|(size, weight)| size * weight).sum();
        (total - covered.fold(0.0, f64::max), weights)
    }

    /// Pock and Chambolle's step sizes: one over the sum of a variable's coefficients.
    fn step_sizes(&mut self) -> Iterate {
        let count = self.sites.len() as f64;
        let mut is_site = vec![0.0; self.model.site_count()];
        self.sites.iter().for_each(|&site| is_site[self.model.number(site)] = 1.0);
        let covered = |number: usize| self.counter.covered(number);
        // M is in every site's condition, so it is measured in a unit that keeps it moving.
        let unit = (0..is_site.len()).map(covered).fold(1.0, f64::max) / count.sqrt();
        let uses = self.model.spread(self.hops.iter().map(|hop| (hop.pair, 1.0)), &is_site);
        let drive = |hop: &Hop| 1.0 / (BALANCE * self.counter.changed(hop.pair).max(1.0));
        let end = |number: usize| is_site[number] / (BALANCE * (covered(number) + unit));
        Iterate {
            weights: uses.into_iter().map(|uses| BALANCE / uses.max(1.0)).collect(),
            heaviest: BALANCE * unit / count,
            drives: self.hops.iter().map(drive).collect(),
            ends: (0..is_site.len()).map(end).collect(),
        }
    }

    /// One round of steps. Each is doubled, and then drawn back towards the round's start.
    fn descend(&mut self) {
        let (steps, anchor, most) = (self.step_sizes(), self.now.clone(), self.most_heaviest());
        let Self { model, hops, sizes, now, .. } = self;
        for step in 1..=STEPS_PER_ROUND {
            let pull = 1.0 / (step + 1) as f64;
            let advance = |value: &mut f64, next: f64, anchor: f64| {
                let doubled = 2.0 * next - *value;
                *value =
                    if step < STEPS_PER_ROUND { doubled + pull * (anchor - doubled) } else { next };
                doubled
            };
            let drives = hops.iter().zip(&now.drives).map(|(hop, &drives)| (hop.pair, drives));
            let mut ahead = model.spread(drives, &now.ends);
            for (class, (weight, changes)) in now.weights.iter_mut().zip(&mut ahead).enumerate() {
                let next = (*weight + steps.weights[class] * (sizes[class] - *changes)).max(0.0);
                *changes = advance(weight, next, anchor.weights[class]);
            }
            let next = now.heaviest + steps.heaviest * (now.ends.iter().sum::<f64>() - 1.0);
            let heaviest = advance(&mut now.heaviest, next.clamp(0.0, most), anchor.heaviest);
            model.weigh(&ahead);
            for (index, (drives, hop)) in now.drives.iter_mut().zip(&*hops).enumerate() {
                let next = *drives + steps.drives[index] * (model.changed(hop.pair) - hop.limit);
                advance(drives, next.max(0.0), anchor.drives[index]);
            }
            for (site, ends) in now.ends.iter_mut().enumerate() {
                let next = *ends + steps.ends[site] * (model.covered(site) - heaviest);
                advance(ends, next.max(0.0), anchor.ends[site]);
            }
        }
    }
}
