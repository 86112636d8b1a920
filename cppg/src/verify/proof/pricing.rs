//! The bound of one node: the least charge, plus the reduced costs that a route cannot avoid.
//!
//! A link's reduced cost is its cost less its charge. A route costs its charges plus its reduced
//! costs. It uses each hop at most once in each direction, and a path has one first and one last link.

use super::flaw;
use super::forms::Weighing;
use crate::map::{Ends, Map, Site};
use crate::proof::Proof;
use crate::verify::map::ground::{Ground, Travel};
use crate::{Decimal, Error, limits};

/// A cost above this is cut down to it, which only weakens the bound, and keeps sums in range.
const MOST_COST: i128 = 10_i128.pow(30);

#[derive(Clone, Copy)]
struct Hop {
    from: u32,
    to: u32,
    micros: i64,
}

/// The links that are not struck out. On a map with no one-way street, a hop stands for both of
/// its directions.
pub struct Links {
    hops: Vec<Hop>,
    /// The first and the last links of a path, with their lengths. A tour has neither kind.
    ends: Vec<Vec<(Site, i64)>>,
}

pub struct Pricer<'a> {
    map: &'a Map,
    ground: Ground<'a>,
    is_two_way: bool,
    denominator: i128,
    /// The map's unit of length in millionths, and the costs of that and of a stop, as weights.
    length_unit: i64,
    length_price: i128,
    stop_price: i128,
    /// Costs are whole units, so a case is closed if its bound is above this.
    below_claim: i128,
    /// By set, its rim's charge if it holds the site in hand, and else 0.
    shared: Vec<i128>,
    in_hand: Option<Site>,
}

impl<'a> Pricer<'a> {
    pub fn new(map: &'a Map, ground: Ground<'a>, proof: &Proof) -> Result<Self, Error> {
        let (unit, denominator) = (map.cost_unit().trillionths(), i128::from(proof.denominator));
        let length_unit = map.network().length_unit();
        let price = |cost: i128| (cost / unit).saturating_mul(denominator).min(MOST_COST);
        let claim = proof.lower_bound.trillionths().max(0);
        let below_claim = (claim - 1).div_euclid(unit).checked_mul(denominator);
        Ok(Self {
            map,
            ground,
            is_two_way: map.network().streets().iter().all(|street| !street.one_way),
            denominator,
            length_unit,
            length_price: price(map.alpha().floor_micros() * i128::from(length_unit)),
            stop_price: price(map.beta().trillionths()),
            below_claim: below_claim.filter(|&below| below <= MOST_COST).ok_or_else(|| {
                Error::TooLarge(format!("the claim in weights is past the limit of {MOST_COST}"))
            })?,
            shared: Vec::new(),
            in_hand: None,
        })
    }

    /// Fails unless the weights show that no route of the case costs less than the claim.
    pub fn close(&mut self, weighing: &Weighing, links: Option<&Links>) -> Result<(), Error> {
        let bound = match links {
            Some(links) => self.price(weighing, links)?.bound,
            None => {
                let links = self.links_below(weighing, 0)?;
                self.price(weighing, &links)?.bound
            }
        };
        if bound > self.below_claim {
            return Ok(());
        }
        let units = (bound.max(0) + self.denominator - 1) / self.denominator;
        let proved = Decimal::from_trillionths(units * self.map.cost_unit().trillionths());
        Err(flaw(format!("its weights prove only {proved}")))
    }

    /// The links that remain when those are struck out which lift the bound to the claim.
    pub fn strike_out(
        &mut self,
        weighing: &Weighing,
        links: Option<&Links>,
    ) -> Result<Links, Error> {
        let Some(links) = links else {
            let negative = self.links_below(weighing, 0)?;
            let gap = self.below_claim.saturating_sub(self.price(weighing, &negative)?.bound);
            let affordable = self.links_below(weighing, gap.clamp(0, 100 * MOST_COST) + 1)?;
            return self.strike_out(weighing, Some(&affordable));
        };
        let priced = self.price(weighing, links)?;
        let gap = self.below_claim.saturating_sub(priced.bound);
        fn affordable<T: Copy>(links: &[T], extra: &[i128], gap: i128) -> Vec<T> {
            links.iter().zip(extra).filter(|link| *link.1 <= gap).map(|link| *link.0).collect()
        }
        let ends = links.ends.iter().zip(&priced.ends);
        Ok(Links {
            hops: affordable(&links.hops, &priced.hops, gap),
            ends: ends.map(|(links, extra)| affordable(links, extra, gap)).collect(),
        })
    }

    fn drive_cost(&self, micros: i64) -> i128 {
        self.length_price.saturating_mul((micros / self.length_unit).into()).min(MOST_COST)
    }

    fn price(&mut self, weighing: &Weighing, links: &Links) -> Result<Priced, Error> {
        self.begin(weighing)?;
        let mut priced = Priced { bound: weighing.least, hops: Vec::new(), ends: Vec::new() };
        for &hop in &links.hops {
            let [forth, back] = self.reduced_costs(weighing, hop);
            priced.bound = priced.bound.saturating_add(forth.min(0) + back.min(0));
            priced.hops.push(forth.min(back).max(0));
        }
        for (links, is_first) in links.ends.iter().zip([true, false]) {
            let reduced_cost = |&(site, micros): &(Site, i64)| {
                let potential = weighing.potential[site];
                let own = if is_first { self.stop_price - potential } else { potential };
                self.drive_cost(micros) + own - weighing.at_site[site] - weighing.at_end[site]
            };
            let costs: Vec<i128> = links.iter().map(reduced_cost).collect();
            let Some(&least) = costs.iter().min() else {
                // With no way to begin or to end, the case has no route at all.
                return Ok(Priced { bound: i128::MAX, ..priced });
            };
            priced.bound = priced.bound.saturating_add(least);
            priced.ends.push(costs.iter().map(|cost| cost - least).collect());
        }
        self.ground.ensure_within_limit()?;
        Ok(priced)
    }

    fn begin(&mut self, weighing: &Weighing) -> Result<(), Error> {
        Error::unless_within(
            "sites in one node's rows",
            weighing.steps.into(),
            limits::INCIDENCES,
        )?;
        self.ground.steps += weighing.steps;
        (self.shared, self.in_hand) = (vec![0; weighing.rims.len()], None);
        Ok(())
    }

    /// The reduced costs of `hop` and, if it stands for both directions, of the hop back.
    fn reduced_costs(&mut self, weighing: &Weighing, hop: Hop) -> [i128; 2] {
        let (u, v) = (hop.from as usize, hop.to as usize);
        if self.in_hand != Some(u) {
            let before = self.in_hand.replace(u).map_or(&[][..], |site| &weighing.sets_at[site]);
            before.iter().for_each(|&set| self.shared[set as usize] = 0);
            for &set in &weighing.sets_at[u] {
                self.shared[set as usize] = weighing.rims[set as usize];
            }
        }
        self.ground.steps += (weighing.sets_at[v].len() + weighing.hops.len()) as u64 + 1;
        // A hop inside a set does not cross its rim, at either of its sites.
        let uncrossed: i128 =
            weighing.sets_at[v].iter().map(|&set| self.shared[set as usize]).sum();
        let own = weighing.hops.iter().filter(|own| own.0 == (u.min(v), u.max(v)));
        let charge = weighing.at_site[u] + weighing.at_site[v] - 2 * uncrossed
            + own.map(|own| own.1).sum::<i128>();
        let reduced = self.drive_cost(hop.micros) + self.stop_price - charge;
        let rise = weighing.potential[v] - weighing.potential[u];
        [reduced - rise, if self.is_two_way { reduced + rise } else { i128::MAX }]
    }

    /// All first and last links, and every hop of the map whose reduced cost is below `limit`.
    ///
    /// At the root no rim has a negative charge. So a hop is charged at most the load of the site
    /// that it leaves plus that of the site that it reaches, and it is enough to look from the
    /// heavier of the two, as far as twice its load.
    fn links_below(&mut self, weighing: &Weighing, limit: i128) -> Result<Links, Error> {
        self.begin(weighing)?;
        let (sites, is_two_way) = (self.map.network().site_count(), self.is_two_way);
        let load = |site: Site, is_arrival: bool| {
            let potential = weighing.potential[site];
            let signed = if is_arrival { potential } else { -potential };
            (weighing.at_site[site] + if is_two_way { potential.abs() } else { signed }, site)
        };
        let mut hops = Vec::new();
        for travel in [Travel::Away, Travel::Back].into_iter().take(2 - usize::from(is_two_way)) {
            let is_back = travel == Travel::Back;
            for site in 0..sites {
                let own = load(site, is_back);
                let room = 2 * own.0 + limit - self.stop_price;
                let units = room.checked_div(self.length_price).unwrap_or(i128::MAX);
                let farthest = units.min(MOST_COST / self.length_price.max(1));
                let is_unbounded = room >= MOST_COST;
                let (mut near, unit) = (Vec::new(), self.length_unit);
                self.ground.spread(&[(site, 0)], travel, |other, micros| {
                    let is_near =
                        room > 0 && (is_unbounded || i128::from(micros / unit) <= farthest);
                    if is_near && other != site && load(other, !is_back) < own {
                        let (from, to) = if is_back { (other, site) } else { (site, other) };
                        near.push(Hop { from: from as u32, to: to as u32, micros });
                    }
                    is_near
                });
                near.retain(|&hop| {
                    self.reduced_costs(weighing, hop).iter().any(|&cost| cost < limit)
                });
                hops.extend(near);
                Error::unless_within("hops in play", hops.len() as u128, limits::PROOF_HOPS)?;
                self.ground.ensure_within_limit()?;
            }
        }
        hops.sort_by_key(|hop| hop.from);
        let ends = match self.map.ends() {
            Ends::Tour => Vec::new(),
            Ends::Path { start, end } => {
                vec![self.end_links(start, Travel::Away), self.end_links(end, Travel::Back)]
            }
        };
        Ok(Links { hops, ends })
    }

    fn end_links(&mut self, fixed: Option<Site>, travel: Travel) -> Vec<(Site, i64)> {
        let Some(fixed) = fixed else {
            return (0..self.map.network().site_count()).map(|site| (site, 0)).collect();
        };
        let mut links = Vec::new();
        self.ground.spread(&[(fixed, 0)], travel, |site, micros| {
            links.push((site, micros));
            true
        });
        links
    }
}

/// A node's bound, and what using each link would add to it.
struct Priced {
    bound: i128,
    hops: Vec<i128>,
    ends: Vec<Vec<i128>>,
}
