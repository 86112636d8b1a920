//! Rows and conditions as inequalities on links, and their weighted sum.
//!
//! A link is a hop from one stop to the next, or a path's drive to its first stop or from its last.
//! Each entry into a set takes two links across its rim, and each stop has two links, so all counts
//! are doubled here.

use super::flaw;
use crate::map::{Ends, Map, Place, Site};
use crate::proof::{Count, Row, Witness};
use crate::verify::map::ground::Ground;
use crate::{Error, limits};

/// The inequality `sign × 2 count − 2 × (stops at anchors) ≥ least`.
pub struct Form {
    count: Count,
    sign: i128,
    anchors: Vec<Site>,
    least: i128,
}

pub fn no_site(site: Site) -> Error {
    flaw(format!("there is no site {site}"))
}

/// The sites ascending, each once.
fn set(map: &Map, mut sites: Vec<Site>) -> Result<Vec<Site>, Error> {
    sites.sort_unstable();
    sites.dedup();
    match sites.last() {
        Some(&last) if last >= map.network().site_count() => Err(no_site(last)),
        _ => Ok(sites),
    }
}

/// Rebuilds each row from its witnesses, and confirms that it is valid.
pub fn of_rows(map: &Map, ground: &mut Ground, rows: &[Row]) -> Result<Vec<Form>, Error> {
    let (mut forms, mut size) = (Vec::new(), 0);
    for (number, row) in rows.iter().enumerate() {
        let form = of_row(map, ground, row).map_err(|error| match error {
            Error::Rejected(crate::Violation::Unproved(why)) => {
                flaw(format!("row {number}: {why}"))
            }
            other => other,
        })?;
        if let Count::Entries(sites) | Count::Stops(sites) = &form.count {
            size += sites.len() as u128;
        }
        Error::unless_within("sites in rows", size, limits::INCIDENCES)?;
        ground.ensure_within_limit()?;
        forms.push(form);
    }
    Ok(forms)
}

fn of_row(map: &Map, ground: &mut Ground, row: &Row) -> Result<Form, Error> {
    let mut coverers = |place: Place| {
        ground.coverers(place).ok_or_else(|| flaw("its place is not one that must be covered"))
    };
    let plain = |count, sign, least| Ok(Form { count, sign, anchors: Vec::new(), least });
    let (inside, sites, outside) = match row {
        Row::Cover(place) => return plain(Count::Stops(coverers(*place)?), 1, 2),
        Row::Once(site) => return plain(Count::Stops(set(map, vec![*site])?), -1, -2),
        Row::Enter { inside, sites, outside } => (inside, sites, outside),
    };
    let mut anchors = Vec::new();
    let mut sites_of = |witness: Witness| match witness {
        Witness::Place(place) => coverers(place),
        Witness::Stop(site) => {
            anchors.push(site);
            set(map, vec![site])
        }
    };
    let members = set(map, [sites_of(*inside)?, sites.clone()].concat())?;
    match outside {
        None if map.ends() == Ends::Tour => {
            return Err(flaw("a tour may stay inside the set, as there is no witness outside"));
        }
        Some(outside) if sites_of(*outside)?.iter().any(|v| members.binary_search(v).is_ok()) => {
            return Err(flaw("its outside witness is not outside the set"));
        }
        _ => {}
    }
    // Entries ≥ (a stop inside) + (a call outside) − 1, where each term is 1 or an anchor's stop.
    let least = 2 - 2 * anchors.len() as i128;
    Ok(Form { count: Count::Entries(members), sign: 1, anchors, least })
}

/// The conditions `count ≤ most` and `count ≥ most + 1`.
pub fn of_split(map: &Map, count: &Count, most: u32) -> Result<[Form; 2], Error> {
    let count = match count.clone() {
        Count::Entries(sites) => Count::Entries(set(map, sites)?),
        Count::Stops(sites) => Count::Stops(set(map, sites)?),
        Count::Ends(sites) => Count::Ends(set(map, sites)?),
        Count::Hops(u, v) => set(map, vec![u, v]).map(|_| Count::Hops(u.min(v), u.max(v)))?,
    };
    if most as usize > limits::SITES {
        return Err(flaw(format!("it splits at {most}, which is more than any count")));
    }
    let form = |sign, least| Form { count: count.clone(), sign, anchors: Vec::new(), least };
    Ok([form(-1, -2 * i128::from(most)), form(1, 2 * i128::from(most) + 2)])
}

/// A weighted sum of forms: what it charges each link, and the least that a route is charged.
pub struct Weighing {
    pub least: i128,
    /// The charge for crossing the rim of each set.
    pub rims: Vec<i128>,
    /// By site, the sets that hold it.
    pub sets_at: Vec<Vec<u32>>,
    /// By site, the charge for each link there if it crosses all those rims.
    pub at_site: Vec<i128>,
    /// By site, a further charge for being the first or the last stop.
    pub at_end: Vec<i128>,
    /// By site, what a link is charged for arriving, and refunded for leaving.
    pub potential: Vec<i128>,
    /// Further charges for single hops, each by its lesser site first.
    pub hops: Vec<((Site, Site), i128)>,
    /// How many elementary steps the sum took.
    pub steps: u64,
}

impl Weighing {
    pub fn new(sites: usize) -> Self {
        Self {
            least: 0,
            rims: Vec::new(),
            sets_at: vec![Vec::new(); sites],
            at_site: vec![0; sites],
            at_end: vec![0; sites],
            potential: vec![0; sites],
            hops: Vec::new(),
            steps: sites as u64,
        }
    }

    pub fn add(&mut self, form: &Form, weight: i128) {
        // Past the limit the proof is refused, and must take no more memory.
        if weight == 0 || self.steps > limits::INCIDENCES {
            return;
        }
        self.least += weight * form.least;
        form.anchors.iter().for_each(|&site| self.at_site[site] -= weight);
        let charge = form.sign * weight;
        match &form.count {
            Count::Entries(sites) => {
                for &site in sites {
                    self.sets_at[site].push(self.rims.len() as u32);
                    self.at_site[site] += charge;
                }
                self.rims.push(charge);
            }
            Count::Stops(sites) => sites.iter().for_each(|&site| self.at_site[site] += charge),
            Count::Ends(sites) => sites.iter().for_each(|&site| self.at_end[site] += 2 * charge),
            Count::Hops(u, v) => self.hops.push(((*u, *v), 2 * charge)),
        }
        if let Count::Entries(sites) | Count::Stops(sites) | Count::Ends(sites) = &form.count {
            self.steps += sites.len() as u64;
        }
    }
}
