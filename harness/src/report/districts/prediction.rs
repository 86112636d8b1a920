//! The cost of a real neighbourhood, as the paper's trade-off constraint predicts it.
//!
//! The neighbourhood is taken for a grid with the same area and the same length of a block. The
//! prediction is the least cost that the constraint allows on that grid. Nothing is fitted.

use anyhow::{Context, Result};
use cppg::map::Network;
use cppg::tradeoff::{Curve, minimise_linear};
use cppg::{Decimal, Instance, Variant};
use geo::{ConvexHull, GeodesicArea, MultiPoint, Orient, orient::Direction};

use super::Solved;
use crate::draw::axis::Axis;
use crate::draw::figure::{Figure, GREY, Panel, Style};
use crate::draw::table::{Table, UNKNOWN, cells};
use crate::report::findings::spread;
use crate::report::series;

/// A neighbourhood's measures, in metres, and the costs that they predict.
pub struct Prediction<'a> {
    solved: &'a Solved,
    /// Of the convex hull of its sites.
    area: f64,
    block: f64,
    /// By Theorem 4 or 7, whichever the radius in blocks reduces to.
    on_blocks: f64,
    /// By Theorem 1, in which the length of a block cancels.
    from_area: f64,
}

/// The mean length of a street from one junction or dead end to the next. A site where just two
/// streets meet lies inside such a street.
fn block_length(network: &Network) -> f64 {
    let mut degrees = vec![0; network.site_count()];
    for street in network.streets() {
        degrees[street.from] += 1;
        degrees[street.to] += 1;
    }
    let whole_streets =
        network.streets().len() - degrees.iter().filter(|&&degree| degree == 2).count();
    let length: f64 = network.streets().iter().map(|street| street.length.to_f64()).sum();
    length / whole_streets.max(1) as f64
}

/// The least αL + βT under the constraint of `variant`, for `blocks` of area that need not be whole.
/// The radius and α are by the block.
fn least_cost(variant: Variant, blocks: f64, radius: f64, alpha: f64, beta: f64) -> Result<f64> {
    let decimal = |value: f64| format!("{value:.6}").parse::<Decimal>();
    // The best spacing d and its gain f(d) do not depend on the sides, so any will do.
    let grid = Instance::new(1, 1, decimal(radius)?, variant)?
        .with_weights(decimal(alpha)?, decimal(beta)?)?;
    let (curve, spacing) = (Curve::lower(&grid), minimise_linear(&grid).stop_spacing);
    let after_first_stop = (blocks - curve.gain(curve.widest_spacing())).max(0.0);
    Ok(beta + (alpha * spacing + beta) * after_first_stop / curve.gain(spacing))
}

impl<'a> Prediction<'a> {
    pub fn of(solved: &'a Solved) -> Result<Self> {
        let geometry = solved.region.geometry.as_ref().filter(|geometry| geometry.is_geographic);
        let sites = &geometry
            .with_context(|| format!("{} has no longitudes and latitudes", solved.name))?
            .sites;
        let hull = MultiPoint::from(sites.clone()).convex_hull().orient(Direction::Default);
        let (area, map) = (hull.geodesic_area_unsigned(), solved.route.map());
        let block = block_length(map.network());
        let (blocks, radius) = (area / (block * block), solved.radius().to_f64() / block);
        let predict = |variant| {
            least_cost(variant, blocks, radius, map.alpha().to_f64() * block, map.beta().to_f64())
        };
        Ok(Self {
            solved,
            area,
            block,
            on_blocks: predict(Variant::Street)?,
            from_area: predict(Variant::Relaxed)?,
        })
    }

    fn proved_cost(&self) -> Option<f64> {
        self.solved.is_optimal().then(|| self.solved.route.cost().to_f64())
    }
}

pub fn table(predictions: &[Prediction]) -> Table {
    let mut table = Table::new(
        "predicted-costs",
        "Real neighbourhoods, and the cost that the paper's trade-off constraint predicts from their area and block \
         (Theorems 4 and 7) or from their area alone (Theorem 1). Lengths are in metres, α is 1 and β is half the radius. \
         Map data © OpenStreetMap contributors.",
        &[
            "neighbourhood",
            "km²",
            "block",
            "radius",
            "optimum",
            "predicted",
            "optimum / predicted",
            "from area alone",
        ],
    );
    for one in predictions {
        table.push(cells![
            one.solved.name,
            format!("{:.2}", one.area / 1e6),
            one.block.round(),
            one.solved.radius(),
            one.solved.optimum(),
            one.on_blocks.round(),
            one.proved_cost().map_or(UNKNOWN.into(), |cost| format!("{:.2}", cost / one.on_blocks)),
            one.from_area.round(),
        ]);
    }
    table
}

pub fn figure(predictions: &[Prediction]) -> Figure {
    const EXACT_PREDICTION: Style = Style::dashed(GREY, 0.6);
    const OPEN: Style = Style::line(GREY, 1.0);
    let mut data = Table::new(
        "predicted-costs",
        "The optimal cost of real neighbourhoods against the cost that the paper's trade-off constraint predicts from \
         their area and the length of a block. Nothing is fitted. Map data © OpenStreetMap contributors.",
        &["neighbourhood", "radius", "predicted", "lower_bound", "cost"],
    );
    let most = |value: fn(&Prediction) -> f64| predictions.iter().map(value).fold(0.0, f64::max);
    let widest = most(|one| one.on_blocks);
    let highest = most(|one| one.solved.route.cost().to_f64()).max(widest);
    let mut panel = Panel::new("", Axis::linear(0.0, widest, 1.0), Axis::linear(0.0, highest, 1.0));
    panel.draw(EXACT_PREDICTION, [(0.0, 0.0), (widest, widest)]);
    let mut legend = Vec::new();
    for (index, (radius, group)) in
        series::group(predictions, |one| one.solved.radius()).into_iter().enumerate()
    {
        let style = Style { line: 0.0, ..Style::series(index) };
        legend.push((format!("radius {radius} m"), style));
        for one in group {
            let (bound, cost) = (one.solved.lower_bound, one.solved.route.cost());
            data.push(cells![one.solved.name, radius, one.on_blocks.round(), bound, cost]);
            let [low, high] = [bound, cost].map(|value| (one.on_blocks, value.to_f64()));
            if !one.solved.is_optimal() {
                panel.draw(OPEN, [low, high]);
            }
            panel.draw(style, [high]);
        }
    }
    legend.push(("as predicted".into(), EXACT_PREDICTION));
    if predictions.iter().any(|one| !one.solved.is_optimal()) {
        legend.push(("not proved: down to the bound".into(), OPEN));
    }
    Figure::charts(data, "predicted cost", "optimal cost", vec![panel], false).keyed(legend)
}

pub fn finding(predictions: &[Prediction]) -> Option<String> {
    let ratios = |predicted: fn(&Prediction) -> f64| {
        spread(predictions.iter().filter_map(|one| Some(one.proved_cost()? / predicted(one))))
    };
    let (least, median, most, count) = ratios(|one| one.on_blocks)?;
    let (_, from_area, ..) = ratios(|one| one.from_area)?;
    Some(format!(
        "On real neighbourhoods, {count} of {} cases are proved. Their optimum is {least:.2} to {most:.2} times what the paper's \
         trade-off constraint predicts from the area and the length of a block, {median:.2} in the median. From the area alone, \
         the median is {from_area:.2}. Nothing is fitted.",
        predictions.len()
    ))
}

#[cfg(test)]
mod tests {
    use cppg::map::Street;

    use super::*;

    #[test]
    fn a_rectangle_is_predicted_to_cost_the_papers_bound() {
        for (variant, radius) in
            [(Variant::Street, "2.2"), (Variant::Street, "3.7"), (Variant::Relaxed, "2.6")]
        {
            let grid = Instance::new(30, 17, radius.parse().unwrap(), variant).unwrap();
            let bound = cppg::tradeoff::paper_lower_bound(
                &grid.with_weights(80.into(), 125.into()).unwrap(),
            );
            let predicted =
                least_cost(variant, 510.0, radius.parse().unwrap(), 80.0, 125.0).unwrap();
            assert!((predicted / bound - 1.0).abs() < 1e-12, "{predicted} against {bound}");
        }
    }

    #[test]
    fn a_site_along_a_street_does_not_shorten_the_block() {
        // Three dead ends of 100 m meet at site 0, and one has a site in its middle.
        let streets = [(0, 1, 100), (0, 2, 100), (0, 3, 50), (3, 4, 50)];
        let streets = streets.map(|(from, to, metres)| Street::two_way(from, to, metres.into()));
        let names = (0..5).map(|site| site.to_string()).collect();
        assert_eq!(block_length(&Network::of_streets(names, streets.into()).unwrap()), 100.0);
    }
}
