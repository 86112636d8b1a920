//! The checker of proofs. It works in integers, and shares no code with what finds them.

mod forms;
mod pricing;

use std::rc::Rc;

use self::forms::{Form, Weighing};
use self::pricing::{Links, Pricer};
use super::Violation;
use super::map::ground::Ground;
use crate::map::{Ends, Map, Place};
use crate::proof::{Node, Proof};
use crate::{Decimal, Error, limits};

/// With weights this small, and the limits on a proof's size, no sum leaves 128 bits.
const MOST_WEIGHT: i128 = 10_i128.pow(26);

fn flaw(reason: impl Into<String>) -> Error {
    Violation::Unproved(reason.into()).into()
}

/// A case that is still to be closed.
struct Case {
    /// The conditions that lead to it.
    conditions: Vec<Rc<Form>>,
    /// The links that a route below the claim can still use. `None` for all.
    links: Option<Rc<Links>>,
}

/// Checks `proof`, and returns the bound that it establishes, which is the one that it claims.
///
/// # Errors
/// [`Error::Rejected`] with the first flaw, or [`Error::TooLarge`] past the [limits] on a proof.
pub fn verify(map: &Map, proof: &Proof) -> Result<Decimal, Error> {
    Error::unless_within("nodes", proof.nodes.len() as u128, limits::PROOF_NODES)?;
    Error::unless_within("rows", proof.rows.len() as u128, limits::PROOF_NODES)?;
    if proof.denominator == 0 {
        return Err(flaw("the denominator is 0"));
    }
    let mut ground = Ground::new(map);
    if map.ends() == Ends::Tour
        && proof.lower_bound > map.beta()
        && one_stop_covers(map, &mut ground)
    {
        return Err(flaw("a tour of one stop costs less than the claim"));
    }
    let rows = forms::of_rows(map, &mut ground, &proof.rows)?;
    let mut pricer = Pricer::new(map, ground, proof)?;
    let mut open = vec![Case { conditions: Vec::new(), links: None }];
    for (number, node) in proof.nodes.iter().enumerate() {
        let at_node = |error: Error| match error {
            Error::Rejected(Violation::Unproved(reason)) => {
                flaw(format!("node {number}: {reason}"))
            }
            other => other,
        };
        let case = open.pop().ok_or_else(|| at_node(flaw("the tree has ended before it")))?;
        open.extend(check(map, &rows, &mut pricer, node, case).map_err(at_node)?);
    }
    match open.len() {
        0 => Ok(proof.lower_bound),
        missing => Err(flaw(format!("the tree ends with {missing} of its cases missing"))),
    }
}

/// Checks one node, and returns its upper and its lower case if it splits.
fn check(
    map: &Map,
    rows: &[Form],
    pricer: &mut Pricer,
    node: &Node,
    case: Case,
) -> Result<Vec<Case>, Error> {
    if node.conditions.len() > case.conditions.len() {
        return Err(flaw("it weighs more conditions than lead to it"));
    }
    let terms = node.weights.len() + node.potentials.len();
    Error::unless_within("weights at one node", terms as u128, limits::PROOF_NODES)?;
    let mut weighing = Weighing::new(map.network().site_count());
    for &(row, weight) in &node.weights {
        let form = rows.get(row).ok_or_else(|| flaw(format!("there is no row {row}")))?;
        weighing.add(form, within(weight, 0)?);
    }
    for (condition, &weight) in case.conditions.iter().zip(&node.conditions) {
        weighing.add(condition, within(weight, 0)?);
    }
    for &(site, potential) in &node.potentials {
        let sum = weighing.potential.get_mut(site).ok_or_else(|| forms::no_site(site))?;
        *sum += within(potential, -MOST_WEIGHT)?;
    }
    let Some((count, most)) = &node.split else {
        return pricer.close(&weighing, case.links.as_deref()).map(|()| Vec::new());
    };
    Error::unless_within(
        "levels of splits",
        case.conditions.len() as u128 + 1,
        limits::PROOF_DEPTH,
    )?;
    let links = Some(Rc::new(pricer.strike_out(&weighing, case.links.as_deref())?));
    let within_case = |condition: Form| {
        let conditions = case.conditions.iter().cloned().chain([Rc::new(condition)]).collect();
        Case { conditions, links: links.clone() }
    };
    let [lower, upper] = forms::of_split(map, count, *most)?;
    Ok(vec![within_case(upper), within_case(lower)])
}

fn within(weight: i128, least: i128) -> Result<i128, Error> {
    if (least..=MOST_WEIGHT).contains(&weight) {
        return Ok(weight);
    }
    Err(flaw(format!("the weight {weight} is not from {least} to {MOST_WEIGHT}")))
}

/// A tour of one stop has no link, so no row speaks of it.
fn one_stop_covers(map: &Map, ground: &mut Ground) -> bool {
    let mut candidates = ground.coverers(Place::Site(map.demanded_sites()[0])).unwrap_or_default();
    while let Some(stop) = candidates.pop() {
        let Some(missed) = ground.first_uncovered(&[stop]) else { return true };
        if let Some(mut coverers) = ground.coverers(missed) {
            coverers.sort_unstable();
            candidates.retain(|site| coverers.binary_search(site).is_ok());
        }
    }
    false
}
