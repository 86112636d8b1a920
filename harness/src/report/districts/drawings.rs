//! The paper's paths on regions that are no rectangles.

use anyhow::Result;

use super::Drawing;
use crate::draw::figure::Figure;
use crate::draw::table::{Table, cells};
use crate::report::findings::spread;
use crate::report::street_picture;

/// A drawing with more blocks than this is called large.
const MOST_BLOCKS_IF_SMALL: usize = 200;

impl Drawing {
    fn blocks(&self) -> usize {
        self.paper.map().network().blocks().unwrap_or_default().len()
    }

    fn is_small(&self) -> bool {
        self.blocks() <= MOST_BLOCKS_IF_SMALL
    }

    /// The paper's cost is at least this many times the optimum.
    fn over_best(&self) -> f64 {
        self.paper.cost().to_f64() / self.best.route.cost().to_f64()
    }

    /// And at most this many times.
    fn over_bound(&self) -> f64 {
        self.paper.cost().to_f64() / self.best.lower_bound.to_f64()
    }
}

pub fn table(drawings: &[Drawing]) -> Table {
    let mut table = Table::new(
        "paper-on-drawings",
        "The paper's paths, laid on few rectangles and joined, against the optimum at α = β = 1. \
         Where that is not proved, it lies between our bound and our best route.",
        &["drawing", "blocks", "radius", "paper", "optimum", "paper / optimum"],
    );
    for drawing in drawings {
        let (best, mut ratio) = (&drawing.best, format!("{:.3}", drawing.over_best()));
        if !best.is_optimal() {
            ratio += &format!(" to {:.3}", drawing.over_bound());
        }
        table.push(cells![
            best.name,
            drawing.blocks(),
            best.radius(),
            drawing.paper.cost(),
            best.optimum(),
            ratio
        ]);
    }
    table
}

/// A small and a large drawing, each the one of its kind with the median ratio.
pub fn figure(drawings: &[Drawing]) -> Result<Option<Figure>> {
    let mut shown = Vec::new();
    for is_small in [true, false] {
        let mut kind: Vec<_> = drawings.iter().filter(|one| one.is_small() == is_small).collect();
        kind.sort_by(|one, other| one.over_bound().total_cmp(&other.over_bound()));
        let Some(Drawing { best, paper }) = kind.get(kind.len() / 2) else { continue };
        let ours = if best.is_optimal() { "optimal" } else { "best" };
        for (method, route) in [("paper", paper), (ours, &best.route)] {
            shown.push((
                format!("{}, k = {}, {method}", best.name, best.radius()),
                route,
                &best.region,
            ));
        }
    }
    let routes: Vec<_> =
        shown.iter().map(|(title, route, region)| (title.as_str(), *route, *region)).collect();
    let caption = "The paper's paths, laid on few rectangles and joined, beside our route. \
                   Of the small and of the large drawings, the case with the median ratio is shown.";
    (!routes.is_empty())
        .then(|| street_picture::figure("paper-on-drawings", caption, &routes))
        .transpose()
}

pub fn finding(drawings: &[Drawing]) -> Option<String> {
    let proved = drawings.iter().filter(|one| one.is_small() && one.best.is_optimal());
    let small = spread(proved.map(Drawing::over_best)).map(|(least, median, most, count)| {
        format!(
            " On {count} small cases with a proved optimum, that costs {least:.2} to {most:.2} times the optimum, {median:.2} in the median."
        )
    });
    let large = || drawings.iter().filter(|one| !one.is_small());
    let large =
        spread(large().map(Drawing::over_bound)).zip(spread(large().map(Drawing::over_best)));
    let large = large.map(|((least, median, most, count), (_, over_best, ..))| {
        format!(
            " On {count} large cases it costs {least:.2} to {most:.2} times our lower bound, {median:.2} in the median, \
             and {over_best:.2} times our best route in the median."
        )
    });
    let measured: String = small.into_iter().chain(large).collect();
    (!measured.is_empty()).then(|| {
        format!("The paper proposes to cut a general grid into rectangles, and to join their paths.{measured}")
    })
}
