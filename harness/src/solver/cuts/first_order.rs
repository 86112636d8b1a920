//! The relaxation of a large map, by a first-order method. `docs/bound.md` describes it.
//!
//! The simplex method is too slow here, and its precision is not needed: any weights are a bound
//! once they are shrunk to feasibility.

use std::collections::HashSet;
use std::sync::Arc;

use cppg::covering::{Covering, Prices};
use cppg::map::Site;
use cppg::proof::Proof;

use super::case::DualSolution;
use super::duals::Charges;
use super::link::{self, Link};
use super::pdhg::{Matrix, Pdhg};
use super::record::ProofWriter;
use super::row::{self, Measure, Reason, Row};
use super::separate::{self, Thoroughness};
use super::support::Support;
use super::{Start, relaxation, tune};
use crate::solver::Deadline;

/// The weights are shrunk by this share, which is far more than floats and rounding can add.
const MARGIN: f64 = 1e-6;

#[derive(Clone, Copy)]
struct Column {
    link: Link,
    value: f64,
    /// For how many rounds it has been of no use.
    idle: u8,
}

struct Constraint {
    row: Arc<Row>,
    weight: f64,
    idle: u8,
}

/// Weights under which no link has a negative reduced cost.
#[derive(Default)]
struct Feasible {
    weights: Vec<(Arc<Row>, f64)>,
    potentials: Vec<f64>,
    bound: f64,
}

/// A hop beyond a site's horizon is not listed. It is relaxed to two *half hops*, one at each of
/// its sites, which lead to an imagined far site, and cost half the horizon and half a stop.
pub struct FirstOrder<'a> {
    covering: &'a Covering,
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
        let links = link::first_links(covering, route, 4).into_iter();
        let essential = points[..covering.essential_count()].iter();
        let potentials = if covering.is_two_way() { 0 } else { covering.site_count() };
        Self {
            covering,
            prices,
            scale: relaxation::scale(
                prices,
                covering.route_length(route).unwrap_or(0),
                route.len(),
            ),
            columns: links.map(|link| Column { link, value: 0.0, idle: 0 }).collect(),
            constraints: essential
                .map(|row| Constraint { row: row.clone(), weight: 0.0, idle: 0 })
                .collect(),
            points,
            equations: vec![0.0; 2 + potentials],
            primal_weight: tune("OMEGA", 30.0),
            best: Feasible::default(),
            rounds: 0,
            entries: 0,
            steps: 0,
        }
    }

    fn far(&self) -> Site {
        self.covering.site_count() + 1
    }

    fn cost(&self, link: Link) -> f64 {
        let share = if link.ends().contains(&self.far()) { 0.5 } else { 1.0 };
        share * link.cost(self.prices, self.covering.site_count()) as f64 / self.scale
    }

    /// The best bound so far, in whole cost units.
    pub fn bound(&self) -> i128 {
        (self.best.bound * self.scale * (1.0 - 2.0 * MARGIN)).ceil() as i128
    }

    /// Works until the bound stalls, or for `stages` fixed numbers of rounds. It tells `progress`
    /// the bound after each round.
    pub fn run(&mut self, stages: usize, deadline: &Deadline, progress: &dyn Fn(i128)) {
        let incidences: usize = self.points.iter().map(|row| row.sites.len()).sum();
        let most_steps = self.steps
            + stages * (tune("PERINC", 15e3) * incidences as f64).max(tune("LEASTW", 1e9)) as usize;
        let (mut estimates, iterations) = (Vec::new(), tune("ITERS", 150.0) as usize);
        for _ in (0..stages * tune("ROUNDS", 50.0) as usize).take_while(|_| !deadline.passed()) {
            let cuts = self.rounds >= tune("CUTFROM", 5.0) as usize;
            let estimate = self.round(iterations, cuts, deadline);
            progress(self.bound());
            estimates.extend(cuts.then_some(estimate));
            if self.steps > most_steps && estimates.len() >= 8 {
                break;
            }
            let recent = estimates.last_chunk::<6>();
            if recent.is_some_and(|recent| {
                recent.iter().all(|before| {
                    (estimate - before).abs() <= tune("FSTALL", 3e-4) / stages as f64 * estimate
                })
            }) {
                break;
            }
        }
        // New cuts unsettle the weights, so the last rounds have none.
        for _ in (0..tune("SETTLE", 4.0) as usize).take_while(|_| !deadline.passed()) {
            self.round(2 * iterations, false, deadline);
            progress(self.bound());
        }
    }

    /// A route made of the stops that the solution mostly makes, after `steps` of local search for
    /// each. The search keeps to the sites that the solution uses, where good routes mostly stop.
    pub fn rounded(&self, steps: u32, deadline: &Deadline) -> Vec<Site> {
        let support = self.support(0.001);
        let (stops, candidates) = (support.rounded(), Some(&support.sites[..]));
        cppg::covering::polish(self.covering, self.prices, &stops, candidates, (steps, 0), &|| {
            deadline.passed()
        })
    }

    /// Iterates, and then renews the columns and the rows. It adds connectivity cuts if `cuts`.
    fn round(&mut self, iterations: usize, cuts: bool, deadline: &Deadline) -> f64 {
        let t = std::time::Instant::now();
        let slacks = self.iterate(iterations, deadline);
        let t1 = t.elapsed().as_secs_f64();
        let weights =
            self.constraints.iter().map(|constraint| (&*constraint.row, constraint.weight));
        let mut charges = Charges::new(self.covering.site_count(), weights, &self.equations[2..]);
        let cheap = self.cheap_links(&mut charges);
        let feasible = self.repaired(&cheap);
        let fb = feasible.bound;
        if feasible.bound > self.best.bound {
            self.best = feasible;
        }
        self.rounds += 1;
        let t2 = t.elapsed().as_secs_f64();
        let primal: f64 = self.columns.iter().map(|c| c.value * self.cost(c.link)).sum();
        if !deadline.passed() {
            self.renew_rows(&slacks, cuts);
            self.renew_columns(cheap, &mut charges);
        }
        if tune("LOG", 0.0) > 0.0 {
            eprintln!(
                "r{} primal {:.1} dual {:.1} safe {:.1} rows {} cols {} w {:.1} t {t1:.2} {t2:.2} {:.2}",
                self.rounds,
                primal * self.scale,
                (charges.least + self.equations[0] + self.equations[1]) * self.scale,
                fb * self.scale,
                self.constraints.len(),
                self.columns.len(),
                self.primal_weight,
                t.elapsed().as_secs_f64()
            );
        }
        charges.least + self.equations[0] + self.equations[1]
    }

    fn coefficients(&self) -> impl FnMut(Link, &mut dyn FnMut(usize, i32)) + use<'_> {
        row::coefficients(
            self.covering.site_count(),
            self.constraints.iter().map(|constraint| &*constraint.row).collect(),
        )
    }

    /// Improves the columns' values and the weights, and returns each constraint's slack.
    fn iterate(&mut self, iterations: usize, deadline: &Deadline) -> Vec<f64> {
        let (depot, equations) = (self.covering.site_count(), self.equations.len());
        let mut matrix = Matrix::default();
        let mut coefficients = self.coefficients();
        for &Column { link, .. } in &self.columns {
            link.end_kind(depot).into_iter().for_each(|row| matrix.add(row, 1));
            let balanced = link.ends().into_iter().zip([-1, 1]).filter(|end| 2 + end.0 < equations);
            balanced.for_each(|(site, sign)| matrix.add(2 + site, sign));
            coefficients(link, &mut |row, coefficient| matrix.add(equations + row, coefficient));
            matrix.end_column(self.cost(link));
        }
        drop(coefficients);
        self.entries = matrix.size();
        self.steps += self.entries * iterations;
        let sides = (0..equations).map(|row| f64::from(row < 2 && !self.covering.is_tour()));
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
                .chain(self.constraints.iter().map(|row| row.weight))
                .collect(),
            primal_weight: self.primal_weight,
        };
        pdhg.run(iterations, deadline);
        self.primal_weight = pdhg.primal_weight;
        self.equations.copy_from_slice(&pdhg.duals[..equations]);
        self.constraints
            .iter_mut()
            .zip(&pdhg.duals[equations..])
            .for_each(|(row, &dual)| row.weight = dual);
        self.columns.iter_mut().zip(&pdhg.values).for_each(|(column, &value)| column.value = value);
        pdhg.slacks().split_off(equations)
    }

    /// Every link with a negative reduced cost, with that cost.
    fn cheap_links(&self, charges: &mut Charges<f64>) -> Vec<(f64, Link)> {
        let Self { covering, prices, scale, .. } = *self;
        let (depot, mut cheap) = (covering.site_count(), Vec::new());
        let ways = if covering.is_two_way() { 1 } else { 2 };
        for (site, is_arrival) in
            (0..ways).flat_map(|way| (0..depot).map(move |site| (site, way == 1)))
        {
            let near = if is_arrival { covering.near_to(site) } else { covering.near_from(site) };
            let load = charges.loads(site)[usize::from(is_arrival)];
            // A hop is charged no more than twice the load of its heavier site, so it is found from there.
            let is_near = |length| (prices.cost(length, 1) as f64) < 2.0 * load * scale;
            for (other, length) in
                near.iter().chain(near.horizon.map(|horizon| (self.far(), horizon)))
            {
                if !is_near(length) {
                    break;
                }
                let is_heavier =
                    (load, site) > (charges.loads(other)[usize::from(!is_arrival)], other);
                let link = if is_arrival {
                    Link::new(other, site, length)
                } else {
                    Link::new(site, other, length)
                };
                if is_heavier || other == self.far() {
                    let reduced = self.cost(link) - charges.of(link);
                    let [from, to] = link.ends();
                    cheap.extend(
                        (reduced < 0.0).then(|| (reduced, link::hop(covering, from, to, length))),
                    );
                }
            }
        }
        cheap
    }

    /// The weights, shrunk around each of the `cheap` links until it has no negative reduced cost.
    fn repaired(&self, cheap: &[(f64, Link)]) -> Feasible {
        let (depot, mut coefficients) = (self.covering.site_count(), self.coefficients());
        // Only these rows never refund a link, so shrinking them makes no other link worse.
        let is_plain = |row: &Row| row.least == 2;
        let mut weights: Vec<f64> =
            self.constraints.iter().map(|constraint| constraint.weight).collect();
        let (mut refunds, mut entries) = (vec![0.0; depot + 2], Vec::new());
        let mut cheap = cheap.to_vec();
        cheap.sort_by(|one, other| one.0.total_cmp(&other.0));
        for (reduced, link) in cheap {
            entries.clear();
            let (mut excess, mut plain) =
                (-reduced - refunds[link.from as usize] - refunds[link.to as usize], 0.0);
            coefficients(link, &mut |number, coefficient| {
                let Constraint { row, weight, .. } = &self.constraints[number];
                if is_plain(row) && coefficient > 0 {
                    excess -= (weight - weights[number]) * f64::from(coefficient);
                    plain += weights[number] * f64::from(coefficient);
                    entries.push(number);
                }
            });
            if excess > plain {
                refunds[link.from.min(link.to) as usize] += excess;
            } else if excess > 0.0 {
                entries.iter().for_each(|&number| weights[number] *= 1.0 - excess / plain);
            }
        }
        let rows = self.constraints.iter().map(|constraint| constraint.row.clone()).zip(weights);
        let once = refunds.into_iter().enumerate().filter(|site| site.1 > 0.0);
        let once = once.map(|(site, refund)| (Arc::new(Row::once(site)), refund));
        let weights: Vec<_> = rows.filter(|row| row.1 > 0.0).chain(once).collect();
        let potentials = self.equations[2..].to_vec();
        let mut charges =
            Charges::new(depot, weights.iter().map(|(row, weight)| (&**row, *weight)), &potentials);
        let mut ends = [if self.covering.is_tour() { 0.0 } else { f64::INFINITY }; 2];
        for link in link::end_links(self.covering) {
            let least = &mut ends[usize::from(link.to as usize == depot)];
            *least = least.min(self.cost(link) - charges.of(link));
        }
        Feasible { bound: charges.least + ends[0] + ends[1], weights, potentials }
    }

    fn renew_columns(&mut self, mut cheap: Vec<(f64, Link)>, charges: &mut Charges<f64>) {
        let (depot, mut columns) = (self.covering.site_count(), std::mem::take(&mut self.columns));
        let mut reduced_cost = |link: Link| {
            self.cost(link)
                - charges.of(link)
                - link.end_kind(depot).map_or(0.0, |row| self.equations[row])
        };
        let keep = tune("FKEEP", 1.0);
        columns.retain_mut(|column| {
            let is_idle = column.value == 0.0 && reduced_cost(column.link) > keep;
            column.idle = if is_idle { column.idle + 1 } else { 0 };
            column.idle < tune("FIDLE", 3.0) as u8
        });
        let ends = link::end_links(self.covering).map(|link| (reduced_cost(link), link));
        cheap.extend(ends.filter(|link| link.0 < 0.0));
        cheap.sort_by(|one, other| one.0.total_cmp(&other.0));
        let mut known: HashSet<Link> = columns.iter().map(|column| column.link).collect();
        let (mut taken, most) = (vec![0; depot + 2], tune("FPER", 4.0) as usize);
        for (_, link) in cheap {
            if link.ends().iter().all(|&end| end >= depot || taken[end] < most)
                && known.insert(link)
            {
                link.ends().iter().for_each(|&end| taken[end] += 1);
                columns.push(Column { link, value: 0.0, idle: 0 });
            }
        }
        columns.sort_by_key(|column| column.link);
        self.columns = columns;
    }

    fn support(&self, least: f64) -> Support<'a> {
        let used = self.columns.iter().filter(|column| column.value > least);
        Support::new(self.covering, used.map(|column| (column.link, column.value)).collect())
    }

    fn renew_rows(&mut self, slacks: &[f64], cuts: bool) {
        let mut slacks = slacks.iter();
        self.constraints.retain_mut(|row| {
            let is_idle = slacks.next().is_some_and(|&slack| slack > 0.02) && row.weight == 0.0;
            row.idle = if is_idle { row.idle + 1 } else { 0 };
            row.idle < tune("RIDLE", 3.0) as u8
        });
        let mut support = self.support(0.0);
        let mut breaches = separate::basic_rows(&mut support, &self.points, 0.01);
        breaches.sort_by(|one, other| other.0.total_cmp(&one.0));
        if cuts && self.prices.length > 0 {
            let most_sites = tune("SMALL", 50.0) as usize;
            let thoroughness = Thoroughness {
                least_violation: tune("FVIOL", 0.1),
                least_capacity: 0.005,
                most_sites,
                most_steps: (self.entries as f64 * tune("SEP", 12.0)) as usize + 200_000,
                turn: self.rounds,
            };
            let mut strong = self.support(tune("STRONG", 0.01));
            let mut found = separate::cuts(&mut strong, thoroughness);
            // A large cut is found from any source inside it, so a few will do, others each round.
            let wide = Thoroughness {
                most_sites: tune("BIG", 400.0) as usize,
                most_steps: thoroughness.most_steps / 2,
                ..thoroughness
            };
            found.extend(separate::cuts(&mut strong, wide));
            found.retain(|(_, row)| support.violation(row) > thoroughness.least_violation / 2.0);
            found.sort_by(|one, other| other.0.total_cmp(&one.0));
            breaches.extend(found);
        }
        // Neighbouring rows say much the same, so each site lies in only a few new ones.
        let mut known: HashSet<Arc<Row>> =
            self.constraints.iter().map(|row| row.row.clone()).collect();
        let mut taken = vec![[0; 2]; self.covering.site_count()];
        let most = tune("FROWS", 6.0) as usize;
        for (_, row) in breaches {
            let is_cut = usize::from(
                !matches!(row.reason, Reason::Enter { inside: super::row::Side::Point(point), .. } if self.points[point as usize] == row),
            );
            let crowding =
                row.sites.iter().map(|&site| taken[site as usize][is_cut]).sum::<usize>()
                    / row.sites.len();
            if (crowding < most || row.measure != Measure::Entries) && known.insert(row.clone()) {
                row.sites.iter().for_each(|&site| taken[site as usize][is_cut] += 1);
                self.constraints.push(Constraint { row, weight: 0.0, idle: 0 });
            }
        }
    }

    /// The certificate of [`Self::bound`], or of `most` if that is less.
    pub fn certificate(&self, most: i128) -> Proof {
        // A typical hop gets twelve digits.
        let denominator = 10_f64.powf((10.0 - self.scale.log10()).floor().max(0.0));
        let whole = |weight: f64| (weight * self.scale * denominator * (1.0 - MARGIN)) as i128;
        let dual = DualSolution {
            weights: self
                .best
                .weights
                .iter()
                .map(|(row, weight)| (row.clone(), whole(*weight)))
                .filter(|row| row.1 > 0)
                .collect(),
            potentials: self.best.potentials.iter().map(|&potential| whole(potential)).collect(),
            bound: self.bound().min(most),
        };
        let mut writer = ProofWriter::new(self.covering, denominator as u64, dual.bound);
        let node = writer.node(&dual, &[]);
        writer.proof.nodes.push(node);
        writer.finish()
    }

    /// The rows and links in use, for the simplex method to go on from.
    pub fn start<'b>(&self, route: &'b [Site]) -> Start<'b> {
        let rows =
            self.constraints.iter().filter(|row| row.weight > 0.0).map(|row| row.row.clone());
        let links = self.columns.iter().filter(|column| column.idle == 0).map(|column| column.link);
        Start { route, rows: rows.collect(), links: links.collect() }
    }
}
