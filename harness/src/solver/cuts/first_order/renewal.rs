//! Between rounds, idle rows and columns leave, and broken rows and cheap links come in.

use std::collections::HashSet;
use std::sync::Arc;

use super::{Column, Constraint, FAINT_LINK, FirstOrder, NEW_LINKS_PER_SITE};
use crate::solver::cuts::duals::Charges;
use crate::solver::cuts::link::{self, Link};
use crate::solver::cuts::row::{Reason, Row};
use crate::solver::cuts::separate::{self, Thoroughness, ViolatedCut};

const NEW_ROWS_PER_SITE: usize = 6;
/// A column is idle if it is 0 and its reduced cost is above this, a hundredth of a typical hop.
const IDLE_REDUCED_COST: f64 = 1.0;
const MOST_IDLE_ROUNDS: u8 = 3;

impl FirstOrder<'_> {
    pub(super) fn renew_columns(
        &mut self,
        mut cheap: Vec<(f64, Link)>,
        charges: &mut Charges<f64>,
    ) {
        let (depot, mut columns) = (self.covering.site_count(), std::mem::take(&mut self.columns));
        let mut reduced_cost = |link: Link| {
            self.cost(link)
                - charges.of(link)
                - link.end_kind(depot).map_or(0.0, |row| self.equations[row])
        };
        columns.retain_mut(|column| {
            let is_idle = column.value == 0.0 && reduced_cost(column.link) > IDLE_REDUCED_COST;
            column.idle = if is_idle { column.idle + 1 } else { 0 };
            column.idle < MOST_IDLE_ROUNDS
        });
        let ends = link::end_links(self.covering).map(|link| (reduced_cost(link), link));
        cheap.extend(ends.filter(|link| link.0 < 0.0));
        cheap.sort_by(|one, other| one.0.total_cmp(&other.0));
        let mut known: HashSet<Link> = columns.iter().map(|column| column.link).collect();
        let (mut taken, most) = (vec![0; depot + 2], NEW_LINKS_PER_SITE);
        for (_, link) in cheap {
            if link.ends().iter().all(|&end| end >= depot || taken[end] < most)
                && known.insert(link)
            {
                link.ends().iter().for_each(|&end| taken[end] += 1);
                columns.push(Column { link, value: 0.0, idle: 0 });
            }
        }
        columns.sort_by_key(|column| column.link);
        self.columns = columns;
    }

    pub(super) fn renew_rows(&mut self, slacks: &[f64], cuts: bool) {
        let mut slacks = slacks.iter();
        self.constraints.retain_mut(|row| {
            let is_idle = slacks.next().is_some_and(|&slack| slack > 2.0 * FAINT_LINK)
                && row.multiplier == 0.0;
            row.idle = if is_idle { row.idle + 1 } else { 0 };
            row.idle < MOST_IDLE_ROUNDS
        });
        let mut support = self.support(0.0);
        let is_one_route = self.fleet.is_none();
        self.admit(separate::basic_rows(&mut support, &self.points, is_one_route, FAINT_LINK));
        if !cuts || (self.prices.length == 0 && is_one_route) {
            return;
        }
        // The flows get about as much time as the iterations had.
        let (most_steps, turn) = (12 * self.entries + 200_000, self.rounds);
        let near = Thoroughness {
            least_violation: 0.1,
            least_capacity: FAINT_LINK / 2.0,
            most_sites: 50,
            most_steps,
            turn,
        };
        let wide = Thoroughness { most_sites: 400, most_steps: most_steps / 2, ..near };
        let mut strong = self.support(FAINT_LINK);
        let mut violated =
            [near, wide].map(|thoroughness| separate::cuts(&mut strong, thoroughness)).concat();
        if let Some(fleet) = self.fleet() {
            return self.admit_for_plans(fleet, &mut support, violated, near);
        }
        violated.retain(|(_, row)| support.violation(row) > near.least_violation / 2.0);
        self.admit(violated);
    }

    /// Adds the most broken rows. Neighbours say much the same, so a site lies in only a few.
    pub(super) fn admit(&mut self, mut violated: Vec<ViolatedCut>) {
        violated.sort_by(|one, other| other.0.total_cmp(&one.0));
        let mut known: HashSet<Arc<Row>> =
            self.constraints.iter().map(|row| row.row.clone()).collect();
        let mut taken = vec![0; self.covering.site_count()];
        for (_, row) in violated {
            let crowding =
                row.sites.iter().map(|&site| taken[site as usize]).sum::<usize>() / row.sites.len();
            if (crowding < NEW_ROWS_PER_SITE || matches!(row.reason, Reason::Once | Reason::Fleet))
                && known.insert(row.clone())
            {
                row.sites.iter().for_each(|&site| taken[site as usize] += 1);
                self.constraints.push(Constraint { row, multiplier: 0.0, idle: 0 });
            }
        }
    }
}
