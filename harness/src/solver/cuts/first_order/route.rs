//! Pricing and repair for one route, whose hops are listed only up to each site's horizon.

use std::sync::Arc;

use super::{Constraint, Feasible, FirstOrder};
use crate::solver::cuts::duals::Charges;
use crate::solver::cuts::link::{self, Link};
use crate::solver::cuts::row::Row;

impl FirstOrder<'_> {
    /// Every link with a negative reduced cost, with that cost.
    pub(super) fn cheap_links(&self, charges: &mut Charges<f64>) -> Vec<(f64, Link)> {
        let Self { covering, prices, scale, .. } = *self;
        let (depot, mut cheap) = (covering.site_count(), Vec::new());
        let ways = if covering.is_two_way() { 1 } else { 2 };
        for (site, is_arrival) in
            (0..ways).flat_map(|way| (0..depot).map(move |site| (site, way == 1)))
        {
            let near = if is_arrival { covering.near_to(site) } else { covering.near_from(site) };
            let load = charges.loads(site)[usize::from(is_arrival)];
            // A hop is charged no more than twice the load of its heavier site, so it is found from there.
            let is_near = |length| (prices.cost(length, 1) as f64) < 2.0 * load * scale;
            for (other, length) in
                near.iter().chain(near.horizon.map(|horizon| (self.far(), horizon)))
            {
                if !is_near(length) {
                    break;
                }
                let is_heavier =
                    (load, site) > (charges.loads(other)[usize::from(!is_arrival)], other);
                let link = if is_arrival {
                    Link::new(other, site, length)
                } else {
                    Link::new(site, other, length)
                };
                if is_heavier || other == self.far() {
                    let reduced = self.cost(link) - charges.of(link);
                    let [from, to] = link.ends();
                    cheap.extend(
                        (reduced < 0.0).then(|| (reduced, link::hop(covering, from, to, length))),
                    );
                }
            }
        }
        cheap
    }

    /// The multipliers, shrunk around each of the `cheap` links until it has no negative reduced cost.
    pub(super) fn repaired(&self, cheap: &[(f64, Link)]) -> Feasible {
        let (depot, mut coefficients) = (self.covering.site_count(), self.coefficients());
        // Only these rows never refund a link, so shrinking them makes no other link worse.
        let is_plain = |row: &Row| row.least == 2;
        let mut multipliers: Vec<f64> =
            self.constraints.iter().map(|constraint| constraint.multiplier).collect();
        let (mut refunds, mut entries) = (vec![0.0; depot + 2], Vec::new());
        let mut cheap = cheap.to_vec();
        cheap.sort_by(|one, other| one.0.total_cmp(&other.0));
        for (reduced, link) in cheap {
            entries.clear();
            let (mut excess, mut plain) =
                (-reduced - refunds[link.from as usize] - refunds[link.to as usize], 0.0);
            coefficients(link, &mut |number, coefficient| {
                let Constraint { row, multiplier, .. } = &self.constraints[number];
                if is_plain(row) && coefficient > 0 {
                    excess -= (multiplier - multipliers[number]) * f64::from(coefficient);
                    plain += multipliers[number] * f64::from(coefficient);
                    entries.push(number);
                }
            });
            if excess > plain {
                refunds[link.from.min(link.to) as usize] += excess;
            } else if excess > 0.0 {
                entries.iter().for_each(|&number| multipliers[number] *= 1.0 - excess / plain);
            }
        }
        let rows =
            self.constraints.iter().map(|constraint| constraint.row.clone()).zip(multipliers);
        let once = refunds.into_iter().enumerate().filter(|site| site.1 > 0.0);
        let once = once.map(|(site, refund)| (Arc::new(Row::once(site)), refund));
        let multipliers: Vec<_> = rows.filter(|row| row.1 > 0.0).chain(once).collect();
        let potentials = self.equations[2..].to_vec();
        let mut charges = Charges::new(
            depot,
            multipliers.iter().map(|(row, multiplier)| (&**row, *multiplier)),
            &potentials,
        );
        let mut ends = [if self.covering.is_tour() { 0.0 } else { f64::INFINITY }; 2];
        for link in link::end_links(self.covering) {
            let least = &mut ends[usize::from(link.to as usize == depot)];
            *least = least.min(self.cost(link) - charges.of(link));
        }
        Feasible { bound: charges.least + ends[0] + ends[1], multipliers, potentials }
    }
}
