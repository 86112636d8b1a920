//! Branch and bound by HiGHS on the entry-row model, with cuts added against separate cycles.

use anyhow::{Context, Result, bail};

use super::covering::Covering;
use super::goal::Goal;
use super::highs::{Solver, Status};
use super::model::{self, Scope};
use crate::control::Deadline;

/// What an engine found out about the paths that meet a goal.
pub struct Verdict {
    /// The sites of the cheapest such path that it met.
    pub path: Option<Vec<usize>>,
    /// No such path costs less than this and less than `path`. `None` if there is no other at all.
    pub least: Option<i64>,
}

/// Solves for `goal` over `hops`, which must hold the hops of every path that meets it.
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
    let mut solver = model::state(covering, &scope)?.solver;
    let (sites, mut least) = (covering.site_count(), 0);
    loop {
        let status = solver.solve(deadline)?;
        match status {
            Status::Infeasible => return Ok(Verdict { path: None, least: None }),
            Status::Undecided => bail!("HiGHS could not decide the model"),
            Status::Optimal | Status::Stopped => {}
        }
        if !solver.has_feasible_values() {
            return Ok(Verdict { path: None, least: Some(least) });
        }
        least = least.max(solver.dual_bound().map_or(0, |bound| (bound - 0.01).ceil() as i64));
        let chosen: Vec<bool> = solver.values().columns.iter().map(|&value| value > 0.5).collect();
        let driven: Vec<(usize, usize)> = scope
            .hops
            .iter()
            .zip(&chosen[2 * sites..])
            .filter_map(|(&hop, &used)| used.then_some(hop))
            .collect();
        let first =
            (0..sites).find(|&v| chosen[sites + v]).context("HiGHS gave a path with no end")?;
        let path = covering.walk(first, &driven);
        let mut strays: Vec<usize> =
            (0..sites).filter(|&v| chosen[v] && !path.contains(&v)).collect();
        if strays.is_empty() || goal.prices.block == 0 {
            return Ok(Verdict { path: Some([path, strays].concat()), least: Some(least) });
        }
        if status == Status::Stopped {
            return Ok(Verdict { path: None, least: Some(least) });
        }
        while let Some(&start) = strays.first() {
            let cycle = &covering.walk(start, &driven)[1..];
            strays.retain(|v| !cycle.contains(v));
            cut_off(&mut solver, sites, &scope.hops, cycle)?;
        }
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
