//! Pictures of paths: streets, diamonds, the route and its stops.

use cppg::{Decimal, Instance, Point, Totals, Variant, VerifiedPath};
use plotters::style::RGBColor;

use crate::draw::axis::Axis;
use crate::draw::figure::{BLUE, FAINT, Figure, GREY, Panel, SKY, Shape, Spot, Style, VERMILION};
use crate::draw::table::{Table, cells};

pub const MOST_STOPS: usize = 250_000;
/// Above these, streets and diamonds would print as a solid tint.
const MOST_STREETS: u32 = 250;
const MOST_DIAMONDS: usize = 10_000;

pub const ROUTE: Style = Style::line(BLUE, 1.2);
pub const STOP: Style = Style::dots(VERMILION, 2.0);
pub const REACH: Style = Style { line: 0.25, ..Style::area(SKY, 0.13) };
pub const END: Style = Style::line(VERMILION, 0.0).marked(Shape::Square, 2.6, false);

const PALE: RGBColor = RGBColor(184, 222, 245);
const OUTLINE: Style = Style::line(GREY, 0.25);
const COVERED_STREET: Style = Style::line(PALE, 3.2);
const COVERED_INTERSECTION: Style = Style::dots(SKY, 1.5);

/// What a picture shows as covered.
#[derive(Clone, Copy, PartialEq)]
enum Covered {
    /// The diamonds cover the whole rectangle, and are filled.
    Area,
    /// Here and at `Intersections`, diamonds may leave gaps inside blocks, where nothing needs
    /// covering. If they were filled the gaps would look like faults, so they are outlines.
    Streets,
    Intersections,
}

impl Covered {
    fn of(instance: &Instance) -> Self {
        match (instance.variant(), instance.reduced().variant()) {
            (Variant::Discrete, _) => Self::Intersections,
            (_, Variant::Discrete) => Self::Streets,
            _ => Self::Area,
        }
    }

    fn legend(self) -> Vec<(&'static str, Style)> {
        let edge = ("edge of the walking range", OUTLINE);
        match self {
            Self::Area => vec![("walking range", REACH)],
            Self::Streets => vec![("covered street", COVERED_STREET), edge],
            Self::Intersections => vec![("covered intersection", COVERED_INTERSECTION), edge],
        }
    }

    /// Marks every street or intersection, since a verified path covers them all.
    fn draw(self, panel: &mut Panel, instance: &Instance) {
        let (width, height) = (f64::from(instance.width()), f64::from(instance.height()));
        let [xs, ys] = [instance.width(), instance.height()].map(|side| (0..=side).map(f64::from));
        let border = [(0.0, 0.0), (width, 0.0), (width, height), (0.0, height), (0.0, 0.0)];
        match self {
            Self::Area => {}
            _ if instance.width().max(instance.height()) > MOST_STREETS => {
                panel.draw(Style::area(PALE, 1.0), border)
            }
            Self::Streets => {
                xs.for_each(|x| panel.draw(COVERED_STREET, [(x, 0.0), (x, height)]));
                ys.for_each(|y| panel.draw(COVERED_STREET, [(0.0, y), (width, y)]));
            }
            Self::Intersections => {
                panel.draw(COVERED_INTERSECTION, xs.flat_map(|x| ys.clone().map(move |y| (x, y))))
            }
        }
    }
}

pub fn spot(point: &Point) -> Spot {
    (point.x().to_f64(), point.y().to_f64())
}

pub fn diamond((x, y): Spot, k: f64) -> [Spot; 5] {
    [(x - k, y), (x, y + k), (x + k, y), (x, y - k), (x - k, y)]
}

/// The streets of `instance`, with `margin` blocks of room around them.
pub fn streets(title: impl Into<String>, instance: &Instance, margin: f64) -> Panel {
    let (width, height) = (f64::from(instance.width()), f64::from(instance.height()));
    let margin = margin + 0.02 * width.max(height);
    let mut panel = Panel::new(
        title,
        Axis::bare(-margin, width + margin),
        Axis::bare(-margin, height + margin),
    );
    if instance.width().max(instance.height()) <= MOST_STREETS {
        let street = Style::line(FAINT, 0.5);
        (1..instance.width())
            .map(f64::from)
            .for_each(|x| panel.draw(street, [(x, 0.0), (x, height)]));
        (1..instance.height())
            .map(f64::from)
            .for_each(|y| panel.draw(street, [(0.0, y), (width, y)]));
    }
    panel.draw(
        Style::line(GREY, 0.6),
        [(0.0, 0.0), (width, 0.0), (width, height), (0.0, height), (0.0, 0.0)],
    );
    panel
}

/// The hops as the bus drives them. Either corner of a hop gives the same length; the one chosen
/// does not double back over the hop before or after, where that can be had.
pub fn along_streets(stops: &[Spot]) -> Vec<Spot> {
    let doubles_back = |at: Spot, one: Spot, other: Spot| {
        (one.0 - at.0) * (other.0 - at.0) + (one.1 - at.1) * (other.1 - at.1) > 0.0
            && (other.0 == at.0 || other.1 == at.1)
    };
    let mut route: Vec<Spot> = stops.first().copied().into_iter().collect();
    for (index, hop) in stops.windows(2).enumerate() {
        let (from, to) = (hop[0], hop[1]);
        let (before, after) =
            (route[route.len().saturating_sub(2)], stops.get(index + 2).copied().unwrap_or(to));
        let clashes = |&corner: &Spot| {
            u8::from(doubles_back(from, corner, before)) + u8::from(doubles_back(to, corner, after))
        };
        if from.0 != to.0 && from.1 != to.1 {
            route.extend([(from.0, to.1), (to.0, from.1)].into_iter().min_by_key(clashes));
        }
        route.push(to);
    }
    route
}

/// The part of `polygon` within the panel's bounds (Sutherland and Hodgman).
fn within(panel: &Panel, polygon: [Spot; 5]) -> Vec<Spot> {
    let (x, y) = (&panel.x, &panel.y);
    let sides = [(1.0, 0.0, x.low), (-1.0, 0.0, -x.high), (0.0, 1.0, y.low), (0.0, -1.0, -y.high)];
    sides.into_iter().fold(polygon.to_vec(), |polygon, (a, b, least)| {
        let mut kept = Vec::new();
        for edge in polygon.windows(2) {
            let [from, to] = [edge[0], edge[1]].map(|(x, y)| a * x + b * y - least);
            kept.extend((from >= 0.0).then_some(edge[0]));
            let part = from / (from - to);
            let crossing = (
                edge[0].0 + part * (edge[1].0 - edge[0].0),
                edge[0].1 + part * (edge[1].1 - edge[0].1),
            );
            kept.extend((from * to < 0.0).then_some(crossing));
        }
        kept.extend(kept.first().copied());
        kept
    })
}

pub fn title_with_cost(title: &str, cost: Decimal, totals: Totals) -> String {
    let (length, stops) = (totals.length(), totals.stop_count());
    format!("{title}: cost\u{A0}{cost} (L\u{A0}{length}, T\u{A0}{stops})")
}

pub fn panel(title: &str, path: &VerifiedPath) -> Panel {
    let (instance, totals) = (path.instance(), path.totals());
    // A radius far beyond the grid would shrink it to a dot, so the diamonds are cut instead.
    let k = instance.radius().to_f64();
    let margin = k.min(f64::from(instance.width().max(instance.height())));
    let title = title_with_cost(title, path.cost(), totals);
    let mut panel = streets(title, instance, margin);
    let stops: Vec<Spot> = path.stops().iter().map(spot).collect();
    let covered = Covered::of(instance);
    covered.draw(&mut panel, instance);
    let reach = if covered == Covered::Area { REACH } else { OUTLINE };
    for &stop in stops.iter().filter(|_| stops.len() <= MOST_DIAMONDS) {
        panel.draw(reach, within(&panel, diamond(stop, k)));
    }
    panel.draw(ROUTE, along_streets(&stops));
    panel.draw(STOP, stops.iter().copied());
    panel.draw(END, [stops[0], stops[stops.len() - 1]]);
    panel
}

/// Paths side by side, each under its title.
pub fn figure(name: &str, caption: &str, paths: &[(&str, &VerifiedPath)]) -> Figure {
    let mut data = Table::new(name, caption, &["path", "order", "x", "y"]);
    for (title, path) in paths {
        for (index, stop) in path.stops().iter().enumerate() {
            data.push(cells![title, index + 1, stop.x(), stop.y()]);
        }
    }
    let panels = paths.iter().map(|(title, path)| panel(title, path)).collect();
    let mut legend = vec![("route", ROUTE), ("stop", STOP), ("end", END)];
    for entry in paths.iter().flat_map(|(_, path)| Covered::of(path.instance()).legend()) {
        if !legend.contains(&entry) {
            legend.push(entry);
        }
    }
    Figure::maps(data, panels, [1, 2]).keyed(legend)
}
