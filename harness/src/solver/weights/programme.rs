//! The linear programme for the weights: maximise w(all) − M, adding the conditions as they break.

use std::collections::HashSet;

use crate::solver::Result;
use cppg::Instance;

use super::classes::Classes;
use super::model::{Model, Site};
use crate::solver::Deadline;
use crate::solver::highs::{Solver, Status};

/// The objective counts the points of a grid no larger than this. There the interior already
/// outweighs the border, and a larger one would only spoil the programme's scaling.
const LARGEST_SIDE: usize = 4_000;
const MOST_ROUNDS: usize = 60;
const TOLERANCE: f64 = 1e-7;

/// A condition that the current weights break: by how much, the stops, and their distance.
type Breach = (f64, Vec<Site>, usize);

struct Programme<'a> {
    model: Model<'a>,
    solver: Solver,
    /// α and β, scaled so that a typical weight is near 1.
    prices: (f64, f64),
    farthest: usize,
    /// The column of M, which follows those of the classes.
    heaviest: usize,
    rows: HashSet<(Vec<(usize, u32)>, usize)>,
}

/// Whole weights for `verify_certificate` with their denominator, unless HiGHS found none. After the
/// deadline they are the best so far.
pub fn solve(
    instance: &Instance,
    k: i64,
    deadline: &Deadline,
) -> Result<Option<(Vec<Vec<u64>>, u64)>> {
    let (k, sides) = (k as usize, [instance.width(), instance.height()].map(|side| side as usize));
    let classes = Classes::new(instance, k);
    let (alpha, beta) = (instance.alpha().to_f64(), instance.beta().to_f64());
    let unit = (alpha * k.max(1) as f64 + beta) / (classes.parts * (k * k + 1)) as f64;
    let (model, prices) = (Model::new(&classes, k, sides), (alpha / unit, beta / unit));
    let mut programme = Programme {
        model,
        solver: Solver::empty(),
        prices,
        farthest: 2 * k + 1,
        heaviest: classes.count,
        rows: HashSet::new(),
    };
    let sizes = classes.sizes(sides.map(|side| side.min(LARGEST_SIDE)));
    // With M this small, no pair further apart than `farthest` needs a check.
    let most = programme.price(programme.farthest + 1);
    sizes.iter().try_for_each(|size| programme.solver.add_column(-size, most, &[]))?;
    programme.solver.add_column(1.0, most, &[])?;

    let mut best: Option<(f64, Vec<f64>)> = None;

    for _ in 0..MOST_ROUNDS {
        if programme.solver.solve(deadline)? != Status::Optimal {
            break;
        }

        let mut weights: Vec<f64> =
            programme.solver.values().columns.iter().map(|weight| weight.max(0.0)).collect();
        let allowed = weights.pop().unwrap_or(0.0);
        programme.model.weigh(&weights);
        let (breaches, heaviest, excess) = programme.breaches(allowed);
        let total: f64 = sizes.iter().zip(&weights).map(|(size, weight)| size * weight).sum();
        let value = (total - heaviest) / excess;
        if best.as_ref().is_none_or(|best| value > best.0) {
            best = Some((value, weights.iter().map(|weight| weight * unit / excess).collect()));
        }
        if !programme.add(breaches)? {
            break;
        }
    }
    Ok(best.map(|(_, weights)| {
        // The margin is far above the rounding in the sums behind `excess`.
        let denominator = 10_f64.powi((12 - unit.log10().ceil() as i32).min(15));
        let whole = |class: &Option<usize>| {
            class.map_or(0, |class| (weights[class] * denominator * (1.0 - 1e-9)) as u64)
        };
        (
            classes.table.iter().map(|row| row.iter().map(whole).collect()).collect(),
            denominator as u64,
        )
    }))
}

impl Programme<'_> {
    fn price(&self, distance: usize) -> f64 {
        self.prices.0 * distance as f64 + self.prices.1
    }

    /// The worst breaches at each site, the largest w(S(v)), and what the weights must be divided
    /// by to keep every condition.
    fn breaches(&self, allowed: f64) -> (Vec<Breach>, f64, f64) {
        let heaviest = self.model.sites().map(|site| self.model.covered(site)).fold(0.0, f64::max);
        let reach = (0..self.farthest)
            .find(|&reach| heaviest <= self.price(reach + 1))
            .unwrap_or(self.farthest);
        let (mut breaches, mut excess) =
            (Vec::new(), (heaviest / self.price(self.farthest + 1)).max(1.0));
        for site in self.model.sites() {
            if self.model.covered(site) > allowed * (1.0 + TOLERANCE) {
                breaches.push((self.model.covered(site) / allowed.max(TOLERANCE), vec![site], 0));
            }
            let mut worst = (0.0, site, 0);
            for (other, distance) in self.model.around(site, reach).filter(|pair| pair.1 > 0) {
                let load = self.model.changed(site, other) / (2.0 * self.price(distance));
                if load > worst.0 {
                    worst = (load, other, distance);
                }
            }
            excess = excess.max(worst.0);
            breaches.extend(
                (worst.0 > 1.0 + TOLERANCE).then(|| (worst.0, vec![site, worst.1], worst.2)),
            );
        }
        (breaches, heaviest, excess)
    }

    /// Adds rows for the worst breaches. Returns whether any was new.
    fn add(&mut self, mut breaches: Vec<Breach>) -> Result<bool> {
        breaches.sort_by(|one, other| other.0.total_cmp(&one.0));
        // Near sites break nearly the same condition, so the rows are spread over the list.
        let stride = breaches.len().div_ceil(3 * self.heaviest + 50).max(1);
        let before = self.rows.len();
        for (_, stops, distance) in breaches.into_iter().step_by(stride) {
            let counts = self.model.counts(&stops);
            let mut entries: Vec<(usize, f64)> =
                counts.iter().map(|&(class, count)| (class, count.into())).collect();
            if self.rows.insert((counts, distance)) {
                entries.extend((distance == 0).then_some((self.heaviest, -1.0)));
                let most = if distance == 0 { 0.0 } else { 2.0 * self.price(distance) };
                self.solver.add_row(f64::NEG_INFINITY..=most, &entries)?;
            }
        }
        Ok(self.rows.len() > before)
    }
}
