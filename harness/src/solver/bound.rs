//! The weighted lower bound. Only what the library has checked is reported.

use cppg::Decimal;
use cppg::covering::{self, Covering};
use cppg::map::{Map, Site};
use cppg::proof::{self, Proof};

use super::cuts::{FirstOrder, Model, Start, Tree, tune};
use super::{Error, Options, Problem, Result, Weights, weights};

/// Up to this many sites the simplex method solves a map's relaxation, and beyond a first-order one.
pub(super) const MOST_SIMPLEX_SITES: usize = 80;
/// The local search's steps for each stop of the route that gives a relaxation its scale.
const FIRST_STEPS: u32 = 3_000;

/// Why no path costs less than a bound, in a form that the judge checks with no solver.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Certificate {
    /// For a rectangle: weights by depth below the border.
    Weights(Weights),
    /// For a map: a proof with one node.
    Proof(Proof),
}

impl Certificate {
    /// The bound that it proves.
    pub fn lower_bound(&self) -> Decimal {
        match self {
            Self::Weights(weights) => weights.lower_bound,
            Self::Proof(proof) => proof.lower_bound,
        }
    }
}

/// A lower bound on the cost of every covering path.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Bound {
    /// The best bound found.
    pub lower_bound: Decimal,
    /// `None` in the relaxed variant, at a huge radius, or if the deadline came first.
    pub certificate: Option<Certificate>,
}

/// The weighted bound. Its work is a fixed number of steps, unless the deadline comes first.
///
/// # Errors
/// The problem is past a limit.
pub fn bound(problem: &Problem, options: &Options) -> Result<Bound> {
    let certificate = match problem {
        Problem::Rectangle(instance) => {
            weights::find(instance, &options.deadline)?.map(Certificate::Weights)
        }
        Problem::Map(map) => Some(Certificate::Proof(relax(&Covering::new(map)?, 0, options)?.0)),
    };
    let certified = certificate.as_ref().map_or(Decimal::ZERO, Certificate::lower_bound);
    Ok(Bound { lower_bound: certified.max(problem.plain_bound()), certificate })
}

/// A quick covering route.
pub(super) fn first_route(covering: &Covering, options: &Options) -> Vec<Site> {
    let steps =
        if options.rules.local_search { tune("FSTEPS", FIRST_STEPS.into()) as u32 } else { 0 };
    covering::polish(covering, covering.prices(), &[], None, (steps, 0), &|| {
        options.deadline.passed()
    })
}

/// The checked certificate of a map's relaxation, and the best route met on the way, with
/// `rounding_steps` of local search for each stop of the solution.
pub(super) fn relax(
    covering: &Covering,
    rounding_steps: u32,
    options: &Options,
) -> Result<(Proof, Vec<Site>)> {
    let (route, prices) = (first_route(covering, options), covering.prices());
    let (proof, route) = if covering.site_count() <= MOST_SIMPLEX_SITES {
        let model = Model::new(covering, prices, &route, options);
        let mut tree = Tree::new(&model, Start::from_route(&route), None, i128::MAX);
        tree.advance(false)?;
        (tree.proof(), tree.best.unwrap_or(route))
    } else {
        let mut relaxation = FirstOrder::new(covering, &route);
        let cost = cost_of(covering, &route);
        relaxation.run(1, &options.deadline, &|bound| report(covering, options, cost, bound));
        let rounded = relaxation.rounded(rounding_steps, &options.deadline);
        let route = if cost_of(covering, &rounded) < cost { rounded } else { route };
        (relaxation.certificate(cost_of(covering, &route)), route)
    };
    Ok((checked(covering.map(), proof)?, route))
}

/// The cost of a legal route, in the map's cost unit.
pub(super) fn cost_of(covering: &Covering, route: &[Site]) -> i128 {
    covering.prices().cost(covering.route_length(route).unwrap_or(i64::MAX), route.len())
}

/// Tells the listener a cost and a bound that are in the map's cost unit.
pub(super) fn report(covering: &Covering, options: &Options, cost: i128, bound: i128) {
    let [cost, bound] = [cost, bound]
        .map(|units| Decimal::from_trillionths(units * covering.map().cost_unit().trillionths()));
    (options.progress)(cost, bound);
}

/// `proof`, once the judge has accepted it.
pub(super) fn checked(map: &Map, proof: Proof) -> Result<Proof> {
    match proof::verify(map, &proof) {
        Err(cppg::Error::Rejected(flaw)) => {
            Err(Error::Internal(format!("our own proof was rejected: {flaw}")))
        }
        verdict => Ok(verdict.map(|_| proof)?),
    }
}
