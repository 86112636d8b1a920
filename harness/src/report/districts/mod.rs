//! What maps say about the paper: its paths on drawings, and its constraint on real streets.

mod drawings;
mod prediction;

use anyhow::Result;
use cppg::Decimal;
use cppg::map::{Reach, VerifiedRoute};

use super::Exhibits;
use crate::formats::maps::Region;

/// A map with the best route known for it.
pub struct Solved {
    pub name: String,
    pub region: Region,
    pub route: VerifiedRoute,
    pub lower_bound: Decimal,
}

impl Solved {
    fn is_optimal(&self) -> bool {
        self.lower_bound == self.route.cost()
    }

    fn radius(&self) -> Decimal {
        if let Reach::Radius(radius) = self.route.map().reach() { radius } else { Decimal::ZERO }
    }

    /// The proved optimum, or the interval that holds it.
    fn optimum(&self) -> String {
        let cost = self.route.cost();
        if self.is_optimal() { cost.to_string() } else { format!("{} to {cost}", self.lower_bound) }
    }
}

/// A drawing, with the paper's route beside the best one.
pub struct Drawing {
    pub best: Solved,
    pub paper: VerifiedRoute,
}

/// Adds the figures and tables that there is data for, and returns the findings.
pub fn add(
    exhibits: &mut Exhibits,
    drawings: &[Drawing],
    neighbourhoods: &[Solved],
) -> Result<Vec<String>> {
    let predictions: Vec<_> =
        neighbourhoods.iter().map(prediction::Prediction::of).collect::<Result<_>>()?;
    if !drawings.is_empty() {
        exhibits.figures.extend(drawings::figure(drawings)?);
        exhibits.tables.push(drawings::table(drawings));
    }
    if !predictions.is_empty() {
        exhibits.figures.push(prediction::figure(&predictions));
        exhibits.tables.push(prediction::table(&predictions));
    }
    Ok(drawings::finding(drawings).into_iter().chain(prediction::finding(&predictions)).collect())
}
