//! The relaxation of a large map, by a first-order method. `docs/theory/bound.md` describes it.
//!
//! The simplex method is too slow here, and its precision is not needed: any multipliers are a bound
//! once they are shrunk to feasibility.

mod plans;
mod renewal;
mod route;
mod schedule;

use std::sync::Arc;

use cppg::covering::{Covering, Prices};
use cppg::map::Site;
use cppg::proof::Proof;

use self::plans::Drives;
use self::schedule::Schedule;
use super::duals::Charges;
use super::fleet::Fleet;
use super::link::{self, Link};
use super::node::DualSolution;
use super::pdhg::{self, Matrix, Pdhg};
use super::record::ProofWriter;
use super::row::{self, Row};
use super::support::Support;
use super::{Start, relaxation};
use crate::solver::Deadline;

/// The multipliers are shrunk by this share, which is far more than floats and rounding can add.
const MARGIN: f64 = 1e-6;
/// The iterations of one round, between changes of the rows and the columns.
const ITERATIONS: usize = 150;
const ROUNDS_BEFORE_CUTS: usize = 5;
const ROUNDS_BETWEEN_REPAIRS: usize = 8;
/// The bound has stalled if it hardly moved in so many rounds.
const STALLED_ROUNDS: usize = 6;
const NEW_LINKS_PER_SITE: usize = 4;
/// A link with a value below this is noise.
const FAINT_LINK: f64 = 0.01;

#[derive(Clone, Copy)]
struct Column {
    link: Link,
    value: f64,
    /// For how many rounds it has been of no use.
    idle: u8,
}

struct Constraint {
    row: Arc<Row>,
    multiplier: f64,
    idle: u8,
}

/// Multipliers under which no link has a negative reduced cost.
#[derive(Default)]
struct Feasible {
    multipliers: Vec<(Arc<Row>, f64)>,
    potentials: Vec<f64>,
    bound: f64,
}

/// A hop beyond a site's horizon is not listed. It is relaxed to two *half hops*, one at each of
/// its sites, which lead to an imagined far site, and cost half the horizon and half a stop.
pub struct FirstOrder<'a> {
    covering: &'a Covering,
    /// With none, the relaxation is of one route.
    fleet: Option<(Fleet<'a>, Drives)>,
    prices: Prices,
    /// What one unit of cost here is at `prices`.
    scale: f64,
    points: Vec<Arc<Row>>,
    columns: Vec<Column>,
    constraints: Vec<Constraint>,
    /// The duals of the equations: a path's two ends, and then any potentials.
    equations: Vec<f64>,
    primal_weight: f64,
    best: Feasible,
    rounds: usize,
    /// The entries of the last round's matrix, and those times the iterations of all rounds.
    entries: usize,
    steps: usize,
}

impl<'a> FirstOrder<'a> {
    pub fn new(covering: &'a Covering, route: &[Site]) -> Self {
        let (prices, points) = (covering.prices(), Row::of_points(covering));
        let links = link::first_links(covering, route).into_iter();
        let essential = points[..covering.essential_count()].iter();
        let potentials = if covering.is_two_way() { 0 } else { covering.site_count() };
        Self {
            covering,
            fleet: None,
            prices,
            scale: relaxation::scale(
                prices,
                covering.route_length(route).unwrap_or(0),
                route.len(),
            ),
            columns: links.map(|link| Column { link, value: 0.0, idle: 0 }).collect(),
            constraints: essential
                .map(|row| Constraint { row: row.clone(), multiplier: 0.0, idle: 0 })
                .collect(),
            points,
            equations: vec![0.0; 2 + potentials],
            primal_weight: pdhg::FIRST_PRIMAL_WEIGHT,
            best: Feasible::default(),
            rounds: 0,
            entries: 0,
            steps: 0,
        }
    }

    fn far(&self) -> Site {
        self.covering.site_count() + 1
    }

    pub fn fleet(&self) -> Option<Fleet<'a>> {
        self.fleet.as_ref().map(|fleet| fleet.0)
    }

    fn cost(&self, link: Link) -> f64 {
        if let Some(fleet) = self.fleet() {
            return fleet.cost(link) as f64 / self.scale;
        }
        let share = if link.ends().contains(&self.far()) { 0.5 } else { 1.0 };
        share * link.cost(self.prices, self.covering.site_count()) as f64 / self.scale
    }

    /// The best bound so far, in whole cost units.
    pub fn bound(&self) -> i128 {
        let bound = (self.best.bound * self.scale * (1.0 - 2.0 * MARGIN)).ceil() as i128;
        // A tour of one stop has no link, so the relaxation does not hold it.
        let is_one_enough = self.covering.is_tour() && self.covering.lone_stops().next().is_some();
        if is_one_enough { bound.min(self.prices.stop) } else { bound }
    }

    /// Works until the bound stalls or a budget of steps is spent. `stages` multiplies both the
    /// budget and the patience. It tells `progress` the bound after each round.
    pub fn run(&mut self, stages: usize, deadline: &Deadline, progress: &dyn Fn(i128)) {
        let schedule = match self.fleet {
            None => Schedule::of_a_route(self.points.iter().map(|row| row.sites.len()).sum()),
            Some(_) => Schedule::of_plans(self.covering.site_count()),
        };
        let most_steps = self.steps + stages * schedule.steps;
        let mut estimates = Vec::new();
        for _ in 0..stages * schedule.rounds {
            let cuts = self.rounds >= ROUNDS_BEFORE_CUTS;
            if deadline.passed() || (cuts && self.steps > most_steps) {
                break;
            }
            let estimate = self.round(ITERATIONS, cuts, deadline);
            progress(self.bound());
            estimates.extend(cuts.then_some(estimate));
            let is_level = |before: &f64| {
                (estimate - before).abs() <= schedule.stall / stages as f64 * estimate
            };
            if estimates
                .last_chunk::<STALLED_ROUNDS>()
                .is_some_and(|recent| recent.iter().all(is_level))
            {
                break;
            }
        }
        // New cuts unsettle the multipliers, so the last rounds have none.
        for _ in (0..schedule.settling_rounds).take_while(|_| !deadline.passed()) {
            self.round(2 * ITERATIONS, false, deadline);
            progress(self.bound());
        }
    }

    /// The stops that the solution mostly makes, and all the sites that it uses.
    pub fn rounded(&self) -> (Vec<Site>, Vec<Site>) {
        let support = self.support(FAINT_LINK / 10.0);
        (support.rounded(), support.sites)
    }

    /// Iterates, and then renews the columns and the rows, with connectivity cuts if `cuts`.
    /// Returns the dual objective, which is near the relaxation's value but no bound.
    fn round(&mut self, iterations: usize, cuts: bool, deadline: &Deadline) -> f64 {
        let slacks = self.iterate(iterations, deadline);
        let multipliers =
            self.constraints.iter().map(|constraint| (&*constraint.row, constraint.multiplier));
        let mut charges =
            Charges::new(self.covering.site_count(), multipliers, &self.equations[2..]);
        let (cheap, feasible) = match &self.fleet {
            None => {
                let cheap = self.cheap_links(&mut charges);
                let feasible = self.repaired(&cheap);
                (cheap, Some(feasible))
            }
            Some((fleet, drives)) => {
                let cheap = self.overcharged(drives, &self.multipliers(), 2 * NEW_LINKS_PER_SITE);
                // A repair prices all links twice more, and while cuts come only a deadline needs it.
                let is_due = self.rounds >= ROUNDS_BEFORE_CUTS
                    && (!cuts || self.rounds.is_multiple_of(ROUNDS_BETWEEN_REPAIRS));
                let feasible = is_due.then(|| self.repaired_for_plans(*fleet, drives));
                (cheap.unwrap_or_default(), feasible.flatten())
            }
        };
        if let Some(feasible) = feasible.filter(|feasible| feasible.bound > self.best.bound) {
            self.best = feasible;
        }
        self.rounds += 1;
        if !deadline.passed() {
            self.renew_rows(&slacks, cuts);
            self.renew_columns(cheap, &mut charges);
        }
        charges.least + self.equations[0] + self.equations[1]
    }

    fn coefficients(&self) -> impl FnMut(Link, &mut dyn FnMut(usize, i32)) + use<'_> {
        row::coefficients(
            self.covering.site_count(),
            self.constraints.iter().map(|constraint| &*constraint.row).collect(),
        )
    }

    /// Improves the columns' values and the multipliers, and returns each constraint's slack.
    fn iterate(&mut self, iterations: usize, deadline: &Deadline) -> Vec<f64> {
        let (depot, equations) = (self.covering.site_count(), self.equations.len());
        let (mut matrix, is_path) =
            (Matrix::default(), !self.covering.is_tour() && self.fleet.is_none());
        let mut coefficients = self.coefficients();
        for &Column { link, .. } in &self.columns {
            link.end_kind(depot).into_iter().filter(|_| is_path).for_each(|row| matrix.add(row, 1));
            let balanced = link.ends().into_iter().zip([-1, 1]).filter(|end| 2 + end.0 < equations);
            balanced.for_each(|(site, sign)| matrix.add(2 + site, sign));
            coefficients(link, &mut |row, coefficient| matrix.add(equations + row, coefficient));
            matrix.end_column(self.cost(link));
        }
        drop(coefficients);
        self.entries = matrix.size();
        self.steps += self.entries * iterations;
        let sides = (0..equations).map(|row| f64::from(row < 2 && is_path));
        let sides =
            sides.chain(self.constraints.iter().map(|constraint| constraint.row.least.into()));
        let mut pdhg = Pdhg {
            matrix,
            sides: sides.collect(),
            equations,
            values: self.columns.iter().map(|column| column.value).collect(),
            duals: self
                .equations
                .iter()
                .copied()
                .chain(self.constraints.iter().map(|row| row.multiplier))
                .collect(),
            primal_weight: self.primal_weight,
        };
        pdhg.run(iterations, deadline);
        self.primal_weight = pdhg.primal_weight;
        self.equations.copy_from_slice(&pdhg.duals[..equations]);
        self.constraints
            .iter_mut()
            .zip(&pdhg.duals[equations..])
            .for_each(|(row, &dual)| row.multiplier = dual);
        self.columns.iter_mut().zip(&pdhg.values).for_each(|(column, &value)| column.value = value);
        pdhg.slacks().split_off(equations)
    }

    fn support(&self, least: f64) -> Support<'a> {
        let used = self.columns.iter().filter(|column| column.value > least);
        Support::new(self.covering, used.map(|column| (column.link, column.value)).collect())
    }

    /// The certificate of [`Self::bound`], or of `most` if that is less.
    pub fn certificate(&self, most: i128) -> Proof {
        // A typical hop gets twelve digits.
        let denominator = 10_f64.powf((10.0 - self.scale.log10()).floor().max(0.0));
        let whole =
            |multiplier: f64| (multiplier * self.scale * denominator * (1.0 - MARGIN)) as i128;
        let dual = DualSolution {
            multipliers: self
                .best
                .multipliers
                .iter()
                .map(|(row, multiplier)| (row.clone(), whole(*multiplier)))
                .filter(|row| row.1 > 0)
                .collect(),
            potentials: self.best.potentials.iter().map(|&potential| whole(potential)).collect(),
            bound: self.bound().min(most),
        };
        let mut writer =
            ProofWriter::new(self.covering, self.fleet(), denominator as u64, dual.bound);
        let node = writer.node(&dual, &[]);
        writer.proof.nodes.push(node);
        writer.finish()
    }

    /// The rows and links in use, for the simplex method to go on from.
    pub fn start<'b>(&self, route: &'b [Site]) -> Start<'b> {
        let rows =
            self.constraints.iter().filter(|row| row.multiplier > 0.0).map(|row| row.row.clone());
        let links = self.columns.iter().filter(|column| column.idle == 0).map(|column| column.link);
        Start { route, rows: rows.collect(), links: links.collect() }
    }
}
