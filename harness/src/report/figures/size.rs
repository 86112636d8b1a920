//! Ratios against the size of the grid.

use std::collections::{BTreeMap, BTreeSet};

use cppg::{Decimal, Instance, tradeoff};

use crate::draw::axis::Axis;
use crate::draw::figure::{BLUE, Figure, INK, Panel, Shape, Style, VERMILION};
use crate::draw::table::{Table, cells};
use crate::formats::number::fraction;
use crate::formats::row::RectangleRow;
use crate::report::series::{self, Family};

const GUARANTEE: Style = Style::dashed(INK, 0.7);
const MOST_PANELS: usize = 8;

/// One curve in every panel.
struct Curve<'a> {
    label: String,
    method: &'a str,
    ratio: fn(&RectangleRow) -> Option<f64>,
    style: Style,
}

/// The headline figure, from the paper's method alone.
pub fn paper(rows: &[RectangleRow]) -> Vec<Figure> {
    let curve =
        |label: &str, ratio, style| Curve { label: label.into(), method: "paper", ratio, style };
    let curves = [
        curve(
            "to the paper's lower bound",
            RectangleRow::ratio_to_paper_bound,
            Style::line(BLUE, 1.0).marked(Shape::Circle, 1.0, true),
        ),
        curve(
            "to the proved optimum",
            RectangleRow::ratio_to_optimum,
            Style::line(VERMILION, 0.0).marked(Shape::Triangle, 1.6, false),
        ),
    ];
    let caption = "The cost of the paper's path over its lower bound and over the proved optimum, worst over the weights \
        measured. The guarantees are asymptotic: Theorem 6 asks for a side above 100k². A point is left out where any \
        of its ratios is unknown or has a divisor of 0.";
    pages(rows, "ratio-by-size", caption, &curves, true)
}

/// Every other method that builds paths, beside the paper's at the same instances and bounds.
pub fn others(rows: &[RectangleRow]) -> Vec<Figure> {
    let methods: BTreeSet<&str> = rows
        .iter()
        .map(|row| row.method.as_str())
        .filter(|&m| m != "paper" && m != "exact")
        .collect();
    let instances: BTreeSet<_> = rows
        .iter()
        .filter(|row| methods.contains(row.method.as_str()))
        .map(RectangleRow::instance)
        .collect();
    let mut shared: Vec<RectangleRow> =
        rows.iter().filter(|row| instances.contains(row.instance())).cloned().collect();
    share_bounds(&mut shared);
    let curve = |(index, method)| Curve {
        label: String::from(method),
        method,
        ratio: RectangleRow::certified_ratio,
        style: Style::series(index),
    };
    let curves: Vec<Curve> = ["paper"].into_iter().chain(methods).enumerate().map(curve).collect();
    let caption = "Each method's cost over the same lower bound, the best that any row proved for the instance, \
        worst over the weights measured.";
    pages(&shared, "certified-by-size", caption, &curves, false)
}

/// Gives every row the best bound of its instance, so that ratios differ only as costs do.
fn share_bounds(rows: &mut [RectangleRow]) {
    let best =
        |rows: &[&RectangleRow]| rows.iter().filter_map(|row| row.measured()?.lower_bound).max();
    let bounds: BTreeMap<Instance, Option<Decimal>> =
        series::group(rows.iter(), |row| *row.instance())
            .into_iter()
            .map(|(instance, rows)| (instance, best(&rows)))
            .collect();
    for row in rows {
        if let Ok(measured) = &mut row.outcome {
            measured.lower_bound = bounds[&row.case.instance];
        }
    }
}

/// A panel for each family, on as many figures as they need.
fn pages(
    rows: &[RectangleRow],
    name: &str,
    caption: &str,
    curves: &[Curve],
    guarantees: bool,
) -> Vec<Figure> {
    let mut points: BTreeMap<Family, Points> = BTreeMap::new();
    for (index, curve) in curves.iter().enumerate() {
        for (family, rows) in series::by_family(rows, curve.method) {
            let worst: Vec<_> = series::by_side(&rows)
                .values()
                .filter_map(|rows| series::worst(rows, curve.ratio))
                .collect();
            if !worst.is_empty() {
                points.entry(family).or_insert_with(|| vec![Vec::new(); curves.len()])[index] =
                    worst;
            }
        }
    }
    // A family that was measured at one size has no curve to show beside those that have.
    let has_curve = |curves: &Points| curves.iter().any(|curve| curve.len() > 1);
    if points.values().any(has_curve) {
        points.retain(|_, curves| has_curve(curves));
    }
    let families: Vec<_> = points.into_iter().collect();
    let page = |(number, families): (usize, &[(Family, Points)])| {
        let name = if number == 0 { name.into() } else { format!("{name}-{}", number + 1) };
        let header = [
            "variant",
            "k",
            "side",
            "series",
            "ratio",
            "worst_alpha",
            "worst_beta",
            "paper_guarantee",
        ];
        figure(Table::new(&name, caption, &header), families, curves, guarantees)
    };
    families.chunks(MOST_PANELS).enumerate().map(page).collect()
}

/// For each curve, its worst ratio at each side, with the row that has it.
type Points<'a> = Vec<Vec<(f64, &'a RectangleRow)>>;

fn figure(
    mut data: Table,
    families: &[(Family, Points)],
    curves: &[Curve],
    guarantees: bool,
) -> Figure {
    let all = || families.iter().flat_map(|(_, points)| points.iter().flatten());
    let sides = || all().map(|(_, row)| f64::from(series::side(row)));
    let x = Axis::log(sides().fold(f64::INFINITY, f64::min), sides().fold(1.0, f64::max));
    let y = Axis::ratio(
        all()
            .map(|(ratio, row)| ratio.max(tradeoff::paper_guarantee(row.instance())))
            .fold(1.0, f64::max),
    );
    let mut panels = Vec::new();
    for (family, points) in families {
        let mut panel = Panel::new(family.title(), x.clone(), y.clone());
        let guarantee = points
            .iter()
            .flatten()
            .next()
            .map_or(1.0, |(_, row)| tradeoff::paper_guarantee(row.instance()));
        if guarantees {
            panel.draw(GUARANTEE, [(x.low, guarantee), (x.high, guarantee)]);
            panel.label(fraction(guarantee), (x.above(x.high, -0.14), y.above(guarantee, 0.075)));
        }
        for (curve, points) in curves.iter().zip(points) {
            panel.draw(
                curve.style,
                points.iter().map(|&(ratio, row)| (series::side(row).into(), ratio)),
            );
            for (ratio, row) in points {
                let (alpha, beta, side) =
                    (row.instance().alpha(), row.instance().beta(), series::side(row));
                data.push(cells![
                    family.variant,
                    family.k,
                    side,
                    curve.label,
                    ratio,
                    alpha,
                    beta,
                    guarantee
                ]);
            }
        }
        panels.push(panel);
    }
    let paired = families.len().is_multiple_of(2)
        && families.chunks(2).all(|pair| pair[0].0.k == pair[1].0.k);
    let drawn = curves
        .iter()
        .enumerate()
        .filter(|(index, _)| families.iter().any(|(_, points)| !points[*index].is_empty()));
    Figure::charts(data, "side of the grid (blocks)", "cost ratio", panels, paired)
        .keyed(drawn.map(|(_, curve)| (curve.label.clone(), curve.style)))
        .keyed(guarantees.then_some(("the paper's guarantee", GUARANTEE)))
}
