//! The paper's ratio against the weights: as curves, and as a heat map over the radius.

use std::collections::{BTreeMap, BTreeSet};

use cppg::{Variant, tradeoff};
use plotters::style::RGBColor;

use crate::draw::axis::Axis;
use crate::draw::figure::{Figure, INK, Panel, Style};
use crate::draw::table::{Table, cells};
use crate::formats::number::fraction;
use crate::formats::row::RectangleRow;
use crate::report::series::{self, Family, Weights};

const MOST_CURVES: usize = 5;
const X_TITLE: &str = "weight of a stop, β / (α + β)";
/// Upper ends of the heat map's classes. The colours darken steadily, so they survive greyscale.
const CLASSES: [(f64, RGBColor); 6] = [
    (1.005, RGBColor(255, 250, 215)),
    (1.02, RGBColor(199, 230, 180)),
    (1.04, RGBColor(117, 198, 190)),
    (1.07, RGBColor(48, 150, 192)),
    (1.125, RGBColor(35, 88, 165)),
    (f64::INFINITY, RGBColor(10, 25, 80)),
];

struct Point {
    family: Family,
    weights: Weights,
    ratio: f64,
    guarantee: f64,
}

/// The paper's ratios on the largest grid that has three weights or more, by variant.
fn points(rows: &[RectangleRow]) -> Option<(String, BTreeMap<Variant, Vec<Point>>)> {
    let paper =
        rows.iter().filter(|row| row.method == "paper" && row.ratio_to_paper_bound().is_some());
    let grids = series::group(paper, |row| {
        (series::side(row), row.instance().width(), row.instance().height())
    });
    let varied = |rows: &[&RectangleRow]| {
        series::group(rows.iter().copied(), |row| series::weights(row.instance())).len() > 2
    };
    let ((_, width, height), rows) = grids.into_iter().rev().find(|(_, rows)| varied(rows))?;
    let mut points: BTreeMap<Variant, Vec<Point>> = BTreeMap::new();
    for ((family, weights), rows) in
        series::group(rows, |row| (Family::of(row.instance()), series::weights(row.instance())))
    {
        let (ratio, guarantee) =
            (rows[0].ratio_to_paper_bound()?, tradeoff::paper_guarantee(rows[0].instance()));
        points.entry(family.variant).or_default().push(Point { family, weights, ratio, guarantee });
    }
    let by_share = |a: &Point, b: &Point| {
        series::stop_share(a.weights).total_cmp(&series::stop_share(b.weights))
    };
    points.values_mut().for_each(|points| points.sort_by(by_share));
    Some((format!("{width}×{height}"), points))
}

fn data<'a>(name: &str, caption: &str, points: impl Iterator<Item = &'a Point>) -> Table {
    let mut data = Table::new(
        name,
        caption,
        &["variant", "k", "alpha", "beta", "stop_weight", "ratio", "paper_guarantee"],
    );
    for Point { family, weights, ratio, guarantee } in points {
        data.push(cells![
            family.variant,
            family.k,
            weights.0,
            weights.1,
            series::stop_share(*weights),
            ratio,
            guarantee
        ]);
    }
    data
}

pub fn curves(rows: &[RectangleRow]) -> Option<Figure> {
    let (grid, mut points) = points(rows)?;
    let radii: BTreeSet<_> = points.values().flatten().map(|point| point.family.k).collect();
    let selection = if radii.len() > MOST_CURVES {
        format!(", for the {MOST_CURVES} smallest of {} radii", radii.len())
    } else {
        String::new()
    };
    let radii: Vec<_> = radii.into_iter().take(MOST_CURVES).collect();
    points.values_mut().for_each(|points| points.retain(|point| radii.contains(&point.family.k)));
    let x = Axis::linear(0.0, 1.0, 0.0);
    let y = Axis::ratio(
        points
            .values()
            .flatten()
            .map(|point| point.ratio.max(point.guarantee * 1.07))
            .fold(1.0, f64::max),
    );
    let guarantee_style = Style::dashed(INK, 0.6);
    let panel = |(variant, points): (&Variant, &Vec<Point>)| {
        let mut panel = Panel::new(variant.to_string(), x.clone(), y.clone());
        let guarantees: BTreeMap<String, f64> =
            points.iter().map(|p| (fraction(p.guarantee), p.guarantee)).collect();
        for (text, guarantee) in guarantees {
            panel.draw(guarantee_style, [(x.low, guarantee), (0.9, guarantee)]);
            panel.label(text, (0.98, guarantee));
        }
        for (index, &k) in radii.iter().enumerate() {
            let curve = points.iter().filter(|point| point.family.k == k);
            panel.draw(
                Style::series(index),
                curve.map(|point| (series::stop_share(point.weights), point.ratio)),
            );
        }
        panel
    };
    let caption = format!(
        "The cost of the paper's path over its lower bound on {grid}, against the weights{selection}. The continuous guarantee \
         is 3/2 for k = 1, 7/6 for k = 2 and 9/8 from k = 3 on."
    );
    let data = data("ratio-by-weights", &caption, points.values().flatten());
    let figure = Figure::charts(
        data,
        X_TITLE,
        "cost / the paper's bound",
        points.iter().map(panel).collect(),
        false,
    );
    let legend =
        radii.iter().enumerate().map(|(index, k)| (format!("k = {k}"), Style::series(index)));
    Some(figure.keyed(legend).keyed([("guarantee", guarantee_style)]))
}

pub fn heat_map(rows: &[RectangleRow]) -> Option<Figure> {
    let (grid, points) = points(rows)?;
    let radii: Vec<_> = points
        .values()
        .flatten()
        .map(|point| point.family.k)
        .collect::<BTreeSet<_>>()
        .into_iter()
        .collect();
    let mut shares: Vec<f64> =
        points.values().flatten().map(|point| series::stop_share(point.weights)).collect();
    shares.sort_by(f64::total_cmp);
    shares.dedup();
    // Both axes step through the values measured, so a cell never stands for an unmeasured one.
    let steps = |labels: Vec<String>, apart: f64| {
        let ticks = labels
            .into_iter()
            .enumerate()
            .map(|(index, label)| (index as f64, label))
            .collect::<Vec<_>>();
        Axis::bare(-0.5, ticks.len() as f64 - 0.5).with_ticks(ticks).thinned(apart)
    };
    // Two places, or as many as it takes to give each column a label of its own.
    let rounded = |places: i32| {
        let scale = 10_f64.powi(places);
        shares.iter().map(|share| ((share * scale).round() / scale).to_string()).collect::<Vec<_>>()
    };
    let places = (2..15)
        .find(|&places| rounded(places).windows(2).all(|two| two[0] != two[1]))
        .unwrap_or(15);
    let x = steps(rounded(places), 0.21 + 0.05 * f64::from(places - 2));
    let y = steps(radii.iter().map(ToString::to_string).collect(), 0.08);
    let panel = |(variant, points): (&Variant, &Vec<Point>)| {
        let mut panel = Panel::new(variant.to_string(), x.clone(), y.clone());
        for point in points {
            let column =
                shares.partition_point(|&share| share < series::stop_share(point.weights)) as f64;
            let row = radii.partition_point(|&k| k < point.family.k) as f64;
            let colour = CLASSES[CLASSES.partition_point(|class| class.0 < point.ratio)].1;
            let corners = [(-0.5, -0.5), (0.5, -0.5), (0.5, 0.5), (-0.5, 0.5), (-0.5, -0.5)];
            panel.draw(
                Style { line: 0.2, ..Style::area(colour, 1.0) },
                corners.map(|(dx, dy)| (column + dx, row + dy)),
            );
        }
        panel
    };
    let caption = format!(
        "The cost of the paper's path over its lower bound on {grid}, by radius and weights."
    );
    let data = data("ratio-heat-map", &caption, points.values().flatten());
    let label = |most: f64| {
        if most.is_finite() { format!("≤ {most}") } else { format!("> {}", CLASSES[4].0) }
    };
    let figure =
        Figure::charts(data, X_TITLE, "radius k", points.iter().map(panel).collect(), false);
    Some(figure.keyed(CLASSES.map(|(most, colour)| (label(most), Style::area(colour, 1.0)))))
}
