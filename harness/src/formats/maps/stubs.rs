//! One-way stubs: streets that a bus can enter and not leave, or leave and not enter.
//!
//! Cutting an area from a city leaves them along its edge. People walk them all the same, so a
//! stub stays if stops in the core, the largest strongly connected part, can cover it.

use cppg::Decimal;
use cppg::map::{Site, Street};
use petgraph::algo::{dijkstra, kosaraju_scc};
use petgraph::graph::{DiGraph, NodeIndex, UnGraph};

/// For each street of a connected network, whether stops in the core can cover it: all of it if
/// `covers_streets`, and else both its ends.
///
/// Every street of a shortest walk to a covered site is covered too, so to leave out the others
/// makes no such walk longer.
pub fn coverable(
    site_count: usize,
    streets: &[Street],
    radius: Decimal,
    covers_streets: bool,
) -> Vec<bool> {
    let core = core(streets);
    // With no circuit there is no core to speak of, and only a one-way path can cover the map.
    if core.len() < 2 || core.len() == site_count {
        return vec![true; streets.len()];
    }
    let (walks, radius) = (walks_from(&core, site_count, streets), radius.trillionths());
    let mut is_in_core = vec![false; site_count];
    core.iter().for_each(|&site| is_in_core[site] = true);
    let is_coverable = |street: &Street| {
        let (from, to) = (walks[street.from], walks[street.to]);
        if is_in_core[street.from] && is_in_core[street.to] {
            true
        } else if covers_streets {
            // The remotest point is where the walks from the two ends meet.
            from + to + street.length.trillionths() <= radius.saturating_mul(2)
        } else {
            from.max(to) <= radius
        }
    };
    streets.iter().map(is_coverable).collect()
}

fn core(streets: &[Street]) -> Vec<Site> {
    let arcs = streets.iter().flat_map(|street| {
        let (from, to) = (street.from as u32, street.to as u32);
        std::iter::once((from, to)).chain((!street.one_way).then_some((to, from)))
    });
    let parts = kosaraju_scc(&DiGraph::<(), ()>::from_edges(arcs));
    parts.into_iter().max_by_key(Vec::len).into_iter().flatten().map(NodeIndex::index).collect()
}

/// The walk from the nearest of the `sources` to each site, in trillionths.
fn walks_from(sources: &[Site], site_count: usize, streets: &[Street]) -> Vec<i128> {
    // One more node, at no distance from each source, makes this a single search.
    let origin = site_count as u32;
    let edges = streets
        .iter()
        .map(|street| (street.from as u32, street.to as u32, street.length.trillionths()));
    let graph = UnGraph::<(), i128>::from_edges(
        edges.chain(sources.iter().map(|&site| (origin, site as u32, 0))),
    );
    let walks = dijkstra(&graph, origin.into(), None, |edge| *edge.weight());
    (0..site_count).map(|site| walks[&NodeIndex::new(site)]).collect()
}
