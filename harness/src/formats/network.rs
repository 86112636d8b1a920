//! An instance with its network as we read it, so that an external program needs no reader.

use anyhow::Result;
use cppg::map::{Ends, Site};
use serde_json::{Value, json};

use super::description::Loaded;
use super::output::Exact;
use super::stops::Stops;
use crate::solver::Problem;

/// The instance's fields, and on a map `network`. A site is always written as a stop is.
pub fn document(loaded: &Loaded) -> Result<Value> {
    let mut document = json!(loaded.description.seen_from("".as_ref())?);
    let Problem::Map(map) = &loaded.problem else { return Ok(document) };
    let network = map.network();
    let sites = json!(Stops::of_sites(network, 0..network.site_count()));
    let written = |site: Site| &sites[site];
    let streets = network.streets().iter().map(|street| {
        json!({"from": written(street.from), "to": written(street.to), "length": Exact(street.length), "oneway": street.one_way})
    });
    let (start, end) = match map.ends() {
        Ends::Path { start, end } => (start, end),
        Ends::Tour => (None, None),
    };
    let geometry = loaded.region.as_ref().and_then(|region| region.geometry.as_ref());
    document["network"] = json!({
        "sites": sites,
        "coordinates": geometry.map(|geometry| &geometry.sites),
        "geographic": geometry.is_some_and(|geometry| geometry.is_geographic),
        "streets": streets.collect::<Vec<_>>(),
        "homes": map.homes().map(|homes| Stops::of_sites(network, homes.iter().copied())),
        "start": start.map(written),
        "end": end.map(written),
        "tour": map.ends() == Ends::Tour,
    });
    Ok(document)
}
