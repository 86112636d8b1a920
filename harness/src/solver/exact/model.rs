//! The entry-row model, stated with good_lp.
//!
//! A depot joined to every site at no cost closes the path into a cycle. C(p) is the set of sites
//! that cover demand point p, and E(A) the set of hops inside A.

use anyhow::Result;
use good_lp::{Expression, ProblemVariables, SolverModel, Variable, constraint, variable};

use super::covering::Covering;
use crate::solver::highs::Solver;

/// What the model is to hold.
pub struct Scope {
    /// The pairs of sites that may be consecutive stops.
    pub hops: Vec<(usize, usize)>,
    pub alpha: f64,
    pub beta: f64,
    pub max_stops: Option<usize>,
    pub max_cost: Option<f64>,
    /// Whether a flow from the depot rules out separate cycles. If not, the caller adds cuts.
    pub flow: bool,
}

/// The columns are y(v), then the depot's hops z(v), then x(e), then any flows.
pub struct Model {
    pub solver: Solver,
    pub names: Vec<String>,
}

/// About 200 MB as a file, and a few times that in the solver.
pub const MOST_COEFFICIENTS: usize = 5_000_000;

/// About how many coefficients the model over `hops` has. Counting ends once they are too many.
pub fn coefficients(covering: &Covering, hops: &[(usize, usize)]) -> usize {
    let mut count = 10 * hops.len();
    for &(u, v) in hops {
        if count > MOST_COEFFICIENTS {
            break;
        }
        count += covering.covers[u]
            .iter()
            .filter(|p| covering.covers[v].binary_search(p).is_ok())
            .count();
    }
    count
}

pub fn state(covering: &Covering, scope: &Scope) -> Result<Model> {
    let (sites, hops) = (0..covering.site_count(), &scope.hops);
    let (mut variables, mut names) = (ProblemVariables::new(), Vec::new());
    let mut add = |kind: &str, at: &[usize], most: f64, whole: bool| -> Variable {
        let places =
            at.iter().map(|&v| format!("_{}_{}", covering.point(v).x(), covering.point(v).y()));
        names.push(kind.to_owned() + &places.collect::<String>());
        let definition = variable().min(0).max(most);
        variables.add(if whole { definition.integer() } else { definition })
    };
    // A site that covers everything may be the only stop, and so both ends of the path.
    let ends_at =
        |v: usize| if covering.covers[v].len() == covering.coverers.len() { 2.0 } else { 1.0 };
    let y: Vec<Variable> = sites.clone().map(|v| add("stop", &[v], 1.0, true)).collect();
    let z: Vec<Variable> = sites.clone().map(|v| add("end", &[v], ends_at(v), true)).collect();
    let x: Vec<Variable> = hops.iter().map(|&(u, v)| add("hop", &[u, v], 1.0, true)).collect();
    let capacity = sites.len() as f64;
    let (mut supply, mut flows) = (Vec::new(), Vec::new());
    if scope.flow {
        supply.extend(sites.clone().map(|v| add("supply", &[v], capacity, false)));
        flows.extend(
            hops.iter()
                .map(|&(u, v)| [[u, v], [v, u]].map(|arc| add("flow", &arc, capacity, false))),
        );
    }

    let length: Expression =
        hops.iter().zip(&x).map(|(&(u, v), &x)| covering.distance(u, v) as f64 * x).sum();
    let stops: Expression = y.iter().sum();
    let cost = scope.alpha * length + scope.beta * stops.clone();
    let mut problem = variables.minimise(cost.clone()).using(good_lp::highs);

    let mut incident = vec![Vec::new(); sites.len()];
    for (e, &(u, v)) in hops.iter().enumerate() {
        incident[u].push(e);
        incident[v].push(e);
    }
    problem.add_constraint(constraint!(z.iter().sum::<Expression>() == 2));
    for v in sites.clone() {
        let degree: Expression = incident[v].iter().map(|&e| x[e]).sum();
        problem.add_constraint(constraint!(degree + z[v] == 2 * y[v]));
    }
    // Entry rows: y(C(p)) − x(E(C(p))) counts the times that the path enters C(p).
    for near in &covering.coverers {
        let leads_inside =
            |u: usize, e: usize| hops[e].0 == u && near.binary_search(&hops[e].1).is_ok();
        let inside =
            near.iter().flat_map(|&u| incident[u].iter().filter(move |&&e| leads_inside(u, e)));
        let (stops, hops): (Expression, Expression) =
            (near.iter().map(|&v| y[v]).sum(), inside.map(|&e| x[e]).sum());
        problem.add_constraint(constraint!(stops - hops >= 1));
    }
    if let Some(most) = scope.max_stops {
        problem.add_constraint(constraint!(stops <= most as f64));
    }
    if let Some(most) = scope.max_cost {
        problem.add_constraint(constraint!(cost <= most));
    }
    // Every stop takes one unit of a flow that leaves the depot along the hops driven.
    for (v, &supply) in supply.iter().enumerate() {
        let inward = |e: usize| usize::from(hops[e].0 == v);
        let net: Expression =
            incident[v].iter().map(|&e| flows[e][inward(e)] - flows[e][1 - inward(e)]).sum();
        problem.add_constraint(constraint!(supply + net == y[v]));
        problem.add_constraint(constraint!(supply <= capacity * z[v]));
    }
    for (&[forth, back], &x) in flows.iter().zip(&x) {
        problem.add_constraint(constraint!(forth + back <= capacity * x));
    }
    Ok(Model { solver: Solver::new(problem.try_into_inner()?), names })
}
