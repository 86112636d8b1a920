//! Branch and bound by HiGHS on the entry-row model, with cuts added against separate cycles.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use anyhow::{Context, Result};

use super::covering::Covering;
use super::goal::Goal;
use crate::solver::highs::{News, Solver, Status};
use super::model::{self, Scope};
use crate::control::Deadline;

/// What an engine found out about the paths that meet a goal.
#[derive(Clone)]
pub struct Verdict {
    /// The sites of the cheapest such path that it met.
    pub path: Option<Vec<usize>>,
    /// No such path costs less than this and less than `path`. `None` if there is no other at all.
    pub least: Option<i64>,
}

/// Solves for `goal` over `hops`, which must hold the hops of every path that meets it. If HiGHS
/// is stopped or gives up, the verdict is what it had found by then.
pub fn solve(
    covering: &Covering,
    goal: Goal,
    hops: Vec<(usize, usize)>,
    deadline: Deadline,
) -> Result<Verdict> {
    let scope = Scope {
        hops,
        alpha: goal.prices.block as f64,
        beta: goal.prices.stop as f64,
        max_stops: goal.max_stops,
        // Costs are whole, so half a unit of room is safe from tolerances on both sides.
        max_cost: Some(goal.max_cost as f64 + 0.5),
        flow: false,
    };
    let verdict = Mutex::new(Verdict { path: None, least: Some(0) });
    let run = Arc::new(Run { covering: covering.clone(), goal, scope, verdict });
    let worker = Arc::clone(&run);
    // Presolve and the root's heuristics can go on for many seconds without asking for the time.
    deadline.wait_for(move || worker.solve(deadline)).transpose()?;
    Ok(run.verdict().clone())
}

struct Run {
    covering: Covering,
    goal: Goal,
    scope: Scope,
    /// What is known so far. It is true at every moment.
    verdict: Mutex<Verdict>,
}

/// A solution of the model: a path, and the separate cycles that no cut has ruled out yet.
struct Pieces {
    path: Vec<usize>,
    cycles: Vec<Vec<usize>>,
}

impl Run {
    fn verdict(&self) -> MutexGuard<'_, Verdict> {
        self.verdict.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn solve(&self, deadline: Deadline) -> Result<()> {
        let mut solver = model::state(&self.covering, &self.scope)?.solver;
        loop {
            match solver.solve_with_news(deadline, &|news| self.hear(news))? {
                Status::Optimal => {}
                Status::Infeasible => {
                    self.verdict().least = None;
                    return Ok(());
                }
                Status::Stopped | Status::Undecided => return Ok(()),
            }
            let values = solver.values().columns;
            self.hear(News::Incumbent(&values));
            solver.dual_bound().into_iter().for_each(|bound| self.hear(News::DualBound(bound)));
            let cycles = self.pieces(&values).context("HiGHS gave a path with no end")?.cycles;
            // Where length is free, the cycles' stops join the path at no cost.
            if cycles.is_empty() || self.goal.prices.block == 0 {
                return Ok(());
            }
            for cycle in &cycles {
                cut_off(&mut solver, self.covering.site_count(), &self.scope.hops, cycle)?;
            }
        }
    }

    fn hear(&self, news: News) {
        let mut verdict = self.verdict();
        match news {
            News::DualBound(bound) => {
                verdict.least = verdict.least.max(Some((bound - 0.01).ceil() as i64));
            }
            News::Incumbent(values) => {
                // The stops cover the grid in any order, so even with cycles they make a path.
                let joined =
                    self.pieces(values).map(|all| [all.path, all.cycles.concat()].concat());
                let paths = verdict.path.take().into_iter().chain(joined);
                verdict.path = paths.min_by_key(|path| self.cost(path));
            }
        }
    }

    fn cost(&self, path: &[usize]) -> i64 {
        let length = path.windows(2).map(|hop| self.covering.distance(hop[0], hop[1])).sum();
        self.goal.prices.cost(length, path.len())
    }

    fn pieces(&self, values: &[f64]) -> Option<Pieces> {
        let sites = self.covering.site_count();
        let chosen = |column: usize| values.get(column).is_some_and(|&value| value > 0.5);
        let hops = self.scope.hops.iter().enumerate();
        let driven: Vec<_> =
            hops.filter(|hop| chosen(2 * sites + hop.0)).map(|hop| *hop.1).collect();
        let path = self.covering.walk((0..sites).find(|&v| chosen(sites + v))?, &driven);
        let mut cycles: Vec<Vec<usize>> = Vec::new();
        for v in (0..sites).filter(|&v| chosen(v) && !path.contains(&v)) {
            if !cycles.iter().any(|cycle| cycle.contains(&v)) {
                cycles.push(self.covering.walk(v, &driven).split_off(1));
            }
        }
        Some(Pieces { path, cycles })
    }
}

/// Adds y(A) − x(E(A)) ≥ y(v) for each v in A: a path that stops in A has entered it.
fn cut_off(
    solver: &mut Solver,
    sites: usize,
    hops: &[(usize, usize)],
    cycle: &[usize],
) -> Result<()> {
    let inside =
        hops.iter().enumerate().filter(|(_, (u, v))| cycle.contains(u) && cycle.contains(v));
    let inside: Vec<(usize, f64)> = inside.map(|(e, _)| (2 * sites + e, -1.0)).collect();
    for v in cycle {
        let others = cycle.iter().filter(|&u| u != v).map(|&u| (u, 1.0));
        solver.add_row(
            0.0..=f64::INFINITY,
            &others.chain(inside.iter().copied()).collect::<Vec<_>>(),
        )?;
    }
    Ok(())
}
