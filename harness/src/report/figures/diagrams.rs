//! Our own drawings of what the paper's Figures 2 to 5 show, and of the staircases.

use anyhow::Result;
use cppg::tradeoff::Curve;
use cppg::{Instance, Pattern, Variant};

use crate::draw::axis::Axis;
use crate::draw::figure::{BLUE, Figure, GREY, INK, ORANGE, Panel, Shape, Spot, Style, VERMILION};
use crate::draw::table::{Table, cells};
use crate::report::picture::{self, REACH, ROUTE, STOP, diamond};

pub fn all() -> Result<Vec<Figure>> {
    Ok(vec![overlap(), up_and_down()?, polylines()?, zigzag()?, staircases()?])
}

fn overlap() -> Figure {
    let (k, d) = (3.0, 2.5);
    let caption = "A stop at distance d from the one before it adds at most the area f(d) = d(2k − d/2) to the coverage \
        (Theorem 1), here with k = 3 and d = 2.5.";
    let mut panel =
        Panel::new("", Axis::bare(-k - 0.3, d + k + 0.3), Axis::bare(-k - 0.3, k + 0.3));
    let notch = k - d / 2.0;
    let gained = [
        (d / 2.0, notch),
        (d, k),
        (d + k, 0.0),
        (d, -k),
        (d / 2.0, -notch),
        (k, 0.0),
        (d / 2.0, notch),
    ];
    let (old, new) = (
        Style { line: 0.8, colour: BLUE, ..REACH },
        Style { line: 0.8, ..Style::area(ORANGE, 0.5) },
    );
    panel.draw(old, diamond((0.0, 0.0), k));
    panel.draw(new, gained);
    panel.draw(Style::dashed(ORANGE, 0.8), [(d / 2.0, notch), (d - k, 0.0), (d / 2.0, -notch)]);
    panel.draw(Style::line(INK, 0.7), [(0.0, k), (0.0, 0.0), (d, 0.0)]);
    panel.draw(Style::dots(VERMILION, 2.5), [(0.0, 0.0), (d, 0.0)]);
    for (text, at) in
        [("d", (d / 2.0, 0.28)), ("k", (-0.25, k / 2.0)), ("f(d)", (k + d / 2.4, 0.0))]
    {
        panel.label(text, at);
    }
    let mut data = Table::new("overlap", caption, &["region", "x", "y"]);
    diamond((0.0, 0.0), k).iter().for_each(|(x, y)| data.push(cells!["earlier stop", x, y]));
    gained.iter().for_each(|(x, y)| data.push(cells!["gained", x, y]));
    Figure::maps(data, vec![panel], [1, 1]).keyed([
        ("covered before", old),
        ("gained", new),
        ("stop", STOP),
    ])
}

fn up_and_down() -> Result<Figure> {
    let instance = Instance::new(12, 12, 2.into(), Variant::Continuous)?;
    let path = "up-and-down:2".parse::<Pattern>()?.build(&instance)?;
    let caption = "The up-and-down path of Definition 3 with k = 2 and d = 2. Stops are d apart, traversals \
        r = 2k − d/2 apart, and every second traversal is shifted by d/2.";
    let mut figure = picture::figure("up-and-down", caption, &[("type 2", &path)]);
    let (panel, rule) = (&mut figure.panels[0], Style::line(INK, 0.6));
    panel.draw(rule, [(0.0, 12.6), (0.0, 13.0), (3.0, 13.0), (3.0, 12.6)]);
    panel.label("r", (1.5, 13.5));
    panel.draw(rule, [(-0.6, 4.0), (-1.0, 4.0), (-1.0, 6.0), (-0.6, 6.0)]);
    panel.label("d", (-1.5, 5.0));
    Ok(figure)
}

fn staircases() -> Result<Figure> {
    let built = |variant: Variant| {
        "staircase".parse::<Pattern>()?.build(&Instance::new(16, 16, 2.into(), variant)?)
    };
    let caption = "Beyond the paper: the two staircases for k = 2 on 16×16, before any local search. Legs are k up and k \
        across in the continuous variant, and k up and k + 1 across in the discrete one.";
    Ok(picture::figure(
        "staircases",
        caption,
        &[("continuous", &built(Variant::Continuous)?), ("discrete", &built(Variant::Discrete)?)],
    ))
}

fn polylines() -> Result<Figure> {
    let instance = Instance::new(100, 100, 5.into(), Variant::Continuous)?;
    let caption = "The lower polyline of Theorem 4 and the upper one of Theorem 5 for k = 5 on 100×100, with the stop \
        spacing d at each turning point. Only even spacings have a path, and at d = 3 the gap in stops is 9/8.";
    let mut data =
        Table::new("polylines", caption, &["polyline", "stop_spacing", "length", "stop_count"]);
    let (lower, upper) = (Curve::lower(&instance), Curve::upper(&instance));
    let points = lower.polyline();
    let (first, last) = (points[0], points[points.len() - 1]);
    let mut panel = Panel::new(
        "",
        Axis::linear(first.0 - 30.0, last.0 * 1.03, 0.0),
        Axis::linear(100.0, first.1, 0.0),
    );
    let styles = [
        Style::line(BLUE, 0.9).marked(Shape::Circle, 1.3, true),
        Style::dashed(VERMILION, 0.9).marked(Shape::Square, 2.0, false),
    ];
    for (name, curve, style) in [("upper", upper, styles[1]), ("lower", lower, styles[0])] {
        panel.draw(Style { marker: None, ..style }, [last, (panel.x.high, last.1)]);
        panel.draw(style, curve.polyline());
        curve
            .turning_points()
            .iter()
            .zip(curve.polyline())
            .for_each(|(d, (l, t))| data.push(cells![name, d, l, t]));
    }
    for (d, (length, stops)) in lower.turning_points().into_iter().zip(points) {
        panel.label(
            d.to_string(),
            (length - if d < 5.0 { 34.0 } else { 0.0 }, stops - if d < 3.0 { 10.0 } else { 58.0 }),
        );
    }
    let figure = Figure::charts(data, "length L", "stops T", vec![panel], false);
    Ok(figure.keyed([("lower polyline", styles[0]), ("upper polyline", styles[1])]))
}

fn zigzag() -> Result<Figure> {
    let (side, k) = (10_i32, 2_i32);
    let instance = Instance::new(side as u32, side as u32, i64::from(k).into(), Variant::Discrete)?;
    let path = "zigzag".parse::<Pattern>()?.build(&instance)?;
    let caption = "The four steps of the zigzag of Definition 5, for k = 2 on 10×10.";
    let mut data =
        Table::new("zigzag", caption, &["traversal", "lattice_x", "lattice_y", "x", "y"]);
    let period = 2 * k * k + 2 * k + 1;
    let mut lattice = Vec::new();
    for (a, b) in (-k..=side + k).flat_map(|a| (-k..=side + k).map(move |b| (a, b))) {
        let (x, y, level) = (a.clamp(0, side), b.clamp(0, side), k * a + (k + 1) * b);
        if level % period == 0 && (a - x).abs() + (b - y).abs() <= k {
            data.push([level / period, a, b, x, y]);
            lattice.push((level, (f64::from(a), f64::from(b)), (f64::from(x), f64::from(y))));
        }
    }
    lattice.sort_by_key(|entry| entry.0);
    let titles = ["(a) diamonds tile", "(b) traversals", "(c) projection", "(d) the path"];
    let [mut tiles, mut rows, mut moved, mut route] =
        titles.map(|title| picture::streets(title, &instance, f64::from(2 * k) + 0.5));
    let outside = Style::line(GREY, 0.0).marked(Shape::Circle, 2.0, false);
    for traversal in lattice.chunk_by(|a, b| a.0 == b.0) {
        rows.draw(Style::line(BLUE, 0.9), traversal.iter().map(|entry| entry.1));
    }
    for &(_, from, to) in &lattice {
        // Half a block more than k, so that the tiles of intersections meet.
        tiles.draw(Style { line: 0.5, ..REACH }, diamond(from, f64::from(k) + 0.5));
        moved.draw(Style::line(INK, 0.8), [from, to]);
    }
    for &(_, from, to) in &lattice {
        let style = if from == to { STOP } else { outside };
        [&mut tiles, &mut rows, &mut moved].into_iter().for_each(|panel| panel.draw(style, [from]));
        moved.draw(STOP, [to]);
    }
    let stops: Vec<Spot> = path.stops().iter().map(picture::spot).collect();
    route.draw(ROUTE, picture::along_streets(&stops));
    route.draw(STOP, stops);
    Ok(Figure::maps(data, vec![tiles, rows, moved, route], [2, 4]).keyed([
        ("stop", STOP),
        ("outside the grid", outside),
        ("route", ROUTE),
    ]))
}
