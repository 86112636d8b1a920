//! True frontiers over the paper's two polylines.

use cppg::Instance;
use cppg::tradeoff::Curve;

use crate::draw::axis::Axis;
use crate::draw::figure::{BLUE, Figure, INK, Panel, Shape, Style, VERMILION};
use crate::draw::table::{Table, cells};
use crate::formats::description::Description;
use crate::report::series::Family;
use crate::solver::Frontier;

const LOWER: Style = Style::line(BLUE, 0.9).marked(Shape::Circle, 1.1, true);
const UPPER: Style = Style::dashed(VERMILION, 0.9).marked(Shape::Square, 1.5, false);
const PROVED: Style = Style::line(INK, 0.0).marked(Shape::Diamond, 1.8, true);
const UNPROVED: Style = Style::line(INK, 0.0).marked(Shape::Triangle, 1.8, false);

pub fn figure(frontiers: &[(Description, Frontier)]) -> Figure {
    let caption = "True Pareto frontiers over the paper's polylines. No path lies below the lower one. The upper one is \
        what the paper's paths approach on large grids, so a small grid's frontier can lie above it.";
    let has_polylines = frontiers.iter().any(|(description, _)| description.rectangle().is_some());
    let caption =
        if has_polylines { caption } else { "The true Pareto frontier of length and stops." };
    let mut data =
        Table::new("frontiers", caption, &["instance", "series", "length", "stop_count"]);
    let mut panels = Vec::new();
    for (description, frontier) in frontiers {
        let rectangle = description.rectangle();
        let title = rectangle.map_or(description.to_string(), |instance| {
            format!("{}×{} {}", instance.width(), instance.height(), Family::of(instance).title())
        });
        let points = |proved: bool| {
            let totals = frontier
                .points
                .iter()
                .filter(|point| point.proved == proved)
                .map(|point| point.solution.totals);
            totals
                .map(|totals| (totals.length().to_f64(), totals.stop_count() as f64))
                .collect::<Vec<_>>()
        };
        // On a map, or where one stop's range is larger than the grid, the polylines say nothing.
        let polyline = |curve: fn(&Instance) -> Curve| {
            let rectangle = rectangle.filter(|instance| Curve::lower(instance).demand() > 0.0);
            rectangle.map(|instance| curve(instance).polyline()).unwrap_or_default()
        };
        let series = [
            ("upper polyline", UPPER, polyline(Curve::upper)),
            ("lower polyline", LOWER, polyline(Curve::lower)),
            ("frontier", PROVED, points(true)),
            ("not proved", UNPROVED, points(false)),
        ];
        let axis = |pick: fn(&(f64, f64)) -> f64| {
            let values = || series.iter().flat_map(|(_, _, spots)| spots.iter().map(pick));
            Axis::linear(values().fold(f64::INFINITY, f64::min), values().fold(0.0, f64::max), 1.0)
        };
        let mut panel = Panel::new(&title, axis(|spot| spot.0), axis(|spot| spot.1));
        for (name, style, spots) in series {
            spots.iter().for_each(|(length, stops)| data.push(cells![title, name, length, stops]));
            if let Some(&last) = spots.last().filter(|_| style.line > 0.0) {
                panel.draw(Style { marker: None, ..style }, [last, (panel.x.high, last.1)]);
            }
            panel.draw(style, spots);
        }
        panels.push(panel);
    }
    let open =
        frontiers.iter().flat_map(|(_, frontier)| &frontier.points).any(|point| !point.proved);
    Figure::charts(data, "length L", "stops T", panels, false)
        .keyed([("frontier, proved", PROVED)])
        .keyed(
            [("lower polyline", LOWER), ("upper polyline", UPPER)]
                .into_iter()
                .filter(|_| has_polylines),
        )
        .keyed(open.then_some(("found, not proved", UNPROVED)))
}
