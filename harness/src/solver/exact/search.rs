//! The search for one goal after another on an instance, sharing paths and proofs between them.

use anyhow::{Result, ensure};
use cppg::{Decimal, Instance, SearchOptions, VerifiedPath};

use super::covering::Covering;
use super::goal::{Floor, Goal, Prices, length_of};
use super::milp::{self, Verdict};
use super::potential::Potential;
use super::scan::{self, Scan};
use super::{Engine, Options, model, relaxation};
use crate::formats::output::note;

const FIRST_WIDTH: usize = 64;
const WIDENING: usize = 8;
/// The states that a brief search may keep at all its sites together.
const BRIEF_STATES: usize = 3_000_000;
/// One price is far above the other from this ratio on.
const LOPSIDED: i64 = 10;
/// The local search's effort for each state that the next scan may keep at a site.
const EFFORT_PER_STATE: f64 = 1.0 / 100_000.0;

const NO_VERDICT: &str = "HiGHS ran out of memory or of precision";

pub struct Search<'a> {
    instance: Instance,
    options: &'a Options<'a>,
    pub covering: Covering,
    pub floor: Floor,
    /// The paths met that no other beats in both length and stops.
    pub paths: Vec<VerifiedPath>,
    /// The potential of plain set cover, once a goal has needed it.
    cover: Option<Potential>,
    /// How often the local search has run. Each run has its own seed.
    runs: u64,
    /// Whether a goal was too large for both engines.
    outgrown: bool,
}

impl<'a> Search<'a> {
    /// `start` has more than one stop, and so has every covering path.
    pub fn new(start: VerifiedPath, options: &'a Options<'a>) -> Self {
        let instance = *start.instance();
        let covering = Covering::new(&instance);
        Self {
            instance,
            options,
            floor: Floor::new(&covering),
            covering,
            paths: vec![start],
            cover: None,
            runs: 0,
            outgrown: false,
        }
    }

    pub fn cheapest(&self) -> &VerifiedPath {
        let better = |best: &'_ VerifiedPath, path: &'_ VerifiedPath| path.cost() < best.cost();
        self.paths
            .iter()
            .fold(&self.paths[0], |best, path| if better(best, path) { path } else { best })
    }

    pub fn lower_bound(&self) -> Decimal {
        self.floor.lower_bound(&self.instance).max(cppg::tradeoff::lower_bound(&self.instance))
    }

    /// `goal`, asking for better than every path in hand.
    pub fn sharpened(&self, goal: Goal) -> Goal {
        let within = self
            .paths
            .iter()
            .filter(|path| goal.max_stops.is_none_or(|most| path.stops().len() <= most));
        Goal {
            max_cost: within
                .map(|path| goal.prices.cost_of(path) - 1)
                .fold(goal.max_cost, i64::min),
            ..goal
        }
    }

    /// Whether no path outside `paths` can meet `goal` better.
    pub fn settled(&self, goal: Goal) -> bool {
        self.floor.open(self.sharpened(goal)).next().is_none()
    }

    /// Whether the search can go no further, for lack of time or of memory.
    pub fn halted(&self) -> bool {
        self.outgrown || self.options.deadline.passed()
    }

    /// Settles a goal that has no limit on stops, unless the deadline passes.
    pub fn minimise(&mut self, goal: Goal) -> Result<()> {
        ensure!(!self.options.brief, "a brief search cannot settle every goal");
        let Prices { block, stop } = goal.prices;
        let lopsided = block.min(stop) > 0 && block.max(stop) >= LOPSIDED * block.min(stop);
        if !(lopsided && self.options.rules.split) {
            return self.pursue(goal, |_| false);
        }
        // The relaxation's gap in the dear measure would leave the cheap one unchecked. So that
        // measure's least value is proved first, and then each stop count that is left.
        self.relax(goal)?;
        let dear = if stop > block { Prices::STOPS } else { Prices::LENGTH };
        self.pursue(Goal::cheapest(dear), |search| search.settled(goal))?;
        while !self.halted() {
            let Some((stops, max_cost)) = self.floor.open(self.sharpened(goal)).next() else {
                break;
            };
            self.pursue(Goal { prices: Prices::LENGTH, max_stops: Some(stops), max_cost }, |_| {
                false
            })?;
        }
        Ok(())
    }

    /// Works on `goal` until it is settled, `enough` says so or the deadline passes.
    pub fn pursue(&mut self, goal: Goal, enough: impl Fn(&Self) -> bool) -> Result<()> {
        let deadline = self.options.deadline;
        let done = |search: &Self| search.settled(goal) || enough(search) || search.halted();
        if done(self) {
            return Ok(());
        }
        let Some(guide) = self.relax(goal)? else { return Ok(()) };
        if goal.max_stops.is_some() && self.cover.is_none() {
            self.cover = self.relax(Goal { prices: Prices::STOPS, max_stops: None, ..goal })?;
        }
        let widest = scan::widest(&self.covering).filter(|_| self.options.engine == Engine::Scan);

        let brief = self
            .options
            .brief
            .then(|| (BRIEF_STATES / self.covering.site_count()).max(FIRST_WIDTH));
        let (widest, mut width) = (widest.map(|widest| widest.min(brief.unwrap_or(widest))), 0);
        if widest.is_none() {
            self.search_locally(goal, &guide, 1.0)?;
        }
        while widest.is_some_and(|widest| width < widest) && !done(self) {
            width = (width * WIDENING).max(FIRST_WIDTH).min(widest.unwrap_or(0));
            self.search_locally(goal, &guide, width as f64 * EFFORT_PER_STATE)?;
            if !done(self) {
                self.scan(self.sharpened(goal), &guide, width)?;
            }
        }
        if !done(self) && !self.options.brief {
            let goal = self.sharpened(goal);
            // A path costs the bound plus its surpluses, so no hop's surplus can be above the gap.
            let gap = self.floor.budget(goal, guide.prices).unwrap_or(0) - guide.bound();
            let affordable = |&(u, v): &(usize, usize)| {
                !self.options.rules.bounds || guide.hop_surplus(u, v) <= gap
            };
            let hops: Vec<(usize, usize)> = self.covering.pairs().filter(affordable).collect();
            if model::coefficients(&self.covering, &hops) > model::MOST_COEFFICIENTS {
                self.give_up("a proof would not fit in memory");
                return Ok(());
            }
            let verdict = milp::solve(&self.covering, goal, hops, deadline)?;
            self.accept(goal, goal.prices, verdict)?;
            if !done(self) {
                self.give_up(NO_VERDICT);
            }
        }
        Ok(())
    }

    /// Ends the search as a time limit does, with the paths and the bound so far.
    fn give_up(&mut self, reason: &str) {
        note(format_args!("warning: the search ends here, since {reason}"));
        self.outgrown = true;
    }

    /// Solves the relaxation for `goal` and records its bound. `None` if time ran out first.
    fn relax(&mut self, goal: Goal) -> Result<Option<Potential>> {
        let potential = relaxation::potential(&self.covering, goal, self.options.deadline)?;
        if potential.is_none() && !self.options.deadline.passed() {
            self.give_up(NO_VERDICT);
        }
        if let Some(potential) = potential.as_ref().filter(|_| self.options.rules.bounds) {
            self.floor.raise(potential.prices, potential.bound());
            self.report();
        }
        Ok(potential)
    }

    /// Looks for a better incumbent at the guide's prices, in several short runs.
    fn search_locally(&mut self, goal: Goal, guide: &Potential, effort: f64) -> Result<()> {
        const EFFORT_PER_RUN: f64 = 0.25;
        const MOST_RUNS: f64 = 12.0;
        let larger = guide.prices.block.max(guide.prices.stop) as f64;
        let [alpha, beta] = [guide.prices.block, guide.prices.stop]
            .map(|price| format!("{:.6}", price as f64 / larger));
        let priced = self.instance.with_weights(alpha.parse()?, beta.parse()?)?;
        let options = SearchOptions::default()
            .with_effort(format!("{:.6}", effort.min(EFFORT_PER_RUN)).parse()?)?;
        for _ in 0..(effort / EFFORT_PER_RUN).ceil().min(MOST_RUNS) as usize {
            if !self.options.rules.local_search
                || self.options.deadline.passed()
                || self.settled(goal)
            {
                break;
            }
            self.runs += 1;
            let (seeded, deadline) = (options.with_seed(self.runs), self.options.deadline);
            let path = cppg::best_until(&priced, &seeded, &|| deadline.passed())?;
            self.add(cppg::verify(&self.instance, path.stops().to_vec())?);
            self.report();
        }
        Ok(())
    }

    fn scan(&mut self, goal: Goal, guide: &Potential, width: usize) -> Result<()> {
        let cover = self.cover.as_ref().filter(|_| goal.max_stops.is_some());
        let budgeted = [guide]
            .into_iter()
            .chain(cover)
            .filter_map(|p| Some((p, self.floor.budget(goal, p.prices)?)));
        let scan = Scan {
            covering: &self.covering,
            goal,
            potentials: budgeted.collect(),
            rules: self.options.rules,
            deadline: self.options.deadline,
        };
        let verdict = scan.run(width);
        self.accept(goal, guide.prices, verdict)
    }

    /// Takes in a verdict on `goal` whose bound is at `prices`.
    fn accept(&mut self, goal: Goal, prices: Prices, verdict: Verdict) -> Result<()> {
        if let Some(sites) = verdict.path {
            let stops = sites.into_iter().map(|site| self.covering.point(site)).collect();
            self.add(cppg::verify(&self.instance, stops)?);
        }
        // A path either misses the sharpened goal or costs `least` or more.
        let open: Vec<(usize, i64)> = self.floor.open(self.sharpened(goal)).collect();
        for (stops, longest) in open {
            let missing = prices.cost(longest, stops) + 1;
            self.floor.raise_at(stops, longest + 1, prices, verdict.least.unwrap_or(missing));
        }
        self.report();
        Ok(())
    }

    fn add(&mut self, path: VerifiedPath) {
        let beats = |one: &VerifiedPath, other: &VerifiedPath| {
            length_of(one) <= length_of(other) && one.stops().len() <= other.stops().len()
        };
        if !self.paths.iter().any(|known| beats(known, &path)) {
            self.paths.retain(|known| !beats(&path, known));
            self.paths.push(path);
        }
    }

    fn report(&self) {
        (self.options.progress)(self.cheapest().cost(), self.lower_bound());
    }
}
