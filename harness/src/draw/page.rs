//! Setting a figure out on a page of a given width, as SVG. The legend has a band of its own, so
//! it never covers data.

use anyhow::{Context, Result};
use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

use super::figure::{FAINT, Figure, GREY, Layout, Panel, Shape, Spot, Style};
use super::pen::{self, FONT, Page, pixels, text_width};
use super::{footer, labels, markup};

const LINE: f64 = 10.0;
const EDGE: f64 = 3.0;
const KEY: f64 = 16.0;
/// No figure is taller, so that it fits a page with its caption.
const TALLEST: f64 = 500.0;

/// The width of one column or of both in a two-column LaTeX article.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Width {
    One,
    Two,
}

impl Width {
    pub fn points(self) -> f64 {
        if self == Self::One { 228.0 } else { 466.0 }
    }
}

/// Where the panels go.
struct Grid {
    columns: usize,
    rows: usize,
    /// Whether panels fill each column before the next.
    downward: bool,
    /// Whether one set of tick labels serves each row, and each column.
    shared: [bool; 2],
    /// The room for tick labels, left of a panel and below it.
    ticks: Spot,
    left: f64,
    title_height: f64,
    footer_height: f64,
    /// A panel's plotting area.
    size: Spot,
    pitch: Spot,
}

impl Grid {
    fn new(figure: &Figure, width: Width) -> Self {
        let (panels, wide) = (&figure.panels, width == Width::Two);
        let count = panels.len().max(1);
        let (columns, downward) = match figure.layout {
            Layout::Maps(per_row) => (per_row[usize::from(wide)].min(count), false),
            Layout::Charts { paired: true } if wide && (4..=8).contains(&count) => {
                (count / 2, true)
            }
            Layout::Charts { .. } if count > 2 => (if wide { count.min(4) } else { 2 }, false),
            Layout::Charts { .. } => (if wide { count } else { 1 }, false),
        };
        let rows = count.div_ceil(columns);
        let charts = matches!(figure.layout, Layout::Charts { .. });
        let shared = [
            panels.iter().all(|p| p.y == panels[0].y),
            panels.iter().all(|p| p.x == panels[0].x) && count % columns == 0,
        ];
        let widest_tick = panels
            .iter()
            .flat_map(|panel| &panel.y.ticks)
            .map(|tick| text_width(&tick.1))
            .fold(0.0, f64::max);
        let ticks = if charts { (widest_tick + 6.0, LINE + 3.0) } else { (0.0, 0.0) };
        let left = EDGE + ticks.0 + if charts { LINE + 1.0 } else { 0.0 };
        let gap = 8.0 + if shared[0] { 0.0 } else { ticks.0 };
        let right = if charts { 3.0 * EDGE } else { EDGE };
        let across = (width.points() - left - right + gap) / columns as f64 - gap;
        let title_lines =
            panels.iter().map(|panel| pen::wrap(&panel.title, across).len()).max().unwrap_or(0);
        let title_height = LINE * title_lines as f64 + 2.0;
        let has_footer = panels.iter().any(|panel| panel.footer.is_some());
        let footer_height = if has_footer { footer::HEIGHT } else { 0.0 };
        let below = 4.0 + footer_height + if shared[1] { 0.0 } else { ticks.1 + 4.0 };
        let slope =
            panels.iter().map(|p| (p.y.high - p.y.low) / (p.x.high - p.x.low)).fold(0.0, f64::max);
        let down = if charts {
            (0.7 * across).clamp(88.0, 170.0)
        } else if has_footer && wide {
            // A map of real streets has fine detail, so it may fill the page.
            slope * across
        } else {
            (slope * across).min(if wide { 300.0 } else { 260.0 })
        };
        let down = down.min((TALLEST - 6.0 * LINE) / rows as f64 - title_height - below);
        Self {
            columns,
            rows,
            downward,
            shared,
            ticks,
            left,
            title_height,
            footer_height,
            size: (across, down),
            pitch: (across + gap, title_height + down + below),
        }
    }
}

/// The legend's entries, each with its place, and the height that they take.
fn legend(figure: &Figure, width: f64) -> (Vec<(String, Style, Spot)>, f64) {
    let (mut entries, mut at) = (Vec::new(), (EDGE, EDGE + LINE / 2.0));
    let room = width - 2.0 * EDGE - KEY - 3.0;
    // Names that differ only in the part that is cut off get a number, so that needs room too.
    let room = room - text_width(&format!(" (entry {})", figure.legend.len()));
    let mut texts: Vec<String> =
        figure.legend.iter().map(|(text, _)| pen::fit(text, room)).collect();
    labels::number_repeats(&mut texts, |_| String::new(), "entry");
    for (text, (_, style)) in texts.into_iter().zip(&figure.legend) {
        let needed = KEY + 3.0 + text_width(&text);
        if at.0 > EDGE && at.0 + needed > width - EDGE {
            at = (EDGE, at.1 + LINE);
        }
        entries.push((text, *style, at));
        at.0 += needed + 9.0;
    }
    let height = if entries.is_empty() { EDGE } else { at.1 + LINE / 2.0 + 3.0 };
    (entries, height)
}

pub fn svg(figure: &Figure, width: Width) -> Result<String> {
    let (grid, across) = (Grid::new(figure, width), width.points());
    let (entries, top) = legend(figure, across);
    let charts = matches!(figure.layout, Layout::Charts { .. });
    let panels_end = top + grid.pitch.1 * (grid.rows - 1) as f64 + grid.title_height + grid.size.1;
    let last_line = if charts { LINE } else { grid.footer_height };
    let height = (panels_end + grid.ticks.1 + EDGE + last_line).ceil();
    let mut svg = String::new();
    {
        let page =
            SVGBackend::with_string(&mut svg, (pixels(across) as u32, pixels(height) as u32))
                .into_drawing_area();
        page.fill(&WHITE)?;
        for (text, style, (x, y)) in entries {
            key(&page, style, x, y)?;
            pen::write(&page, &text, (x + KEY + 3.0, y), HPos::Left, true)?;
        }
        for (index, panel) in figure.panels.iter().enumerate() {
            let (column, row) = if grid.downward {
                (index / grid.rows, index % grid.rows)
            } else {
                (index % grid.columns, index / grid.columns)
            };
            let corner = (
                grid.left + grid.pitch.0 * column as f64,
                top + grid.pitch.1 * row as f64 + grid.title_height,
            );
            for (up, line) in pen::wrap(&panel.title, grid.size.0).iter().rev().enumerate() {
                let at = (corner.0 + grid.size.0 / 2.0, corner.1 - 1.0 - LINE * (up as f64 + 0.5));
                pen::write(&page, &pen::fit(line, grid.size.0), at, HPos::Center, true)?;
            }
            if charts {
                let labelled =
                    [column == 0 || !grid.shared[0], row + 1 == grid.rows || !grid.shared[1]];
                axes(&page, panel, corner, &grid, labelled)?;
            }
            contents(&page, panel, corner, grid.size, charts)?;
        }
        if charts {
            let middle = (grid.left + across - 3.0 * EDGE) / 2.0;
            pen::write(
                &page,
                &figure.titles[0],
                (middle, height - EDGE - LINE / 2.0),
                HPos::Center,
                true,
            )?;
            let middle = (top + grid.title_height + panels_end) / 2.0;
            pen::write(&page, &figure.titles[1], (EDGE + LINE / 2.0, middle), HPos::Center, false)?;
        }
        page.present()?;
    }
    // The root gets the size on paper, and its viewBox keeps the fine pixels.
    let body = svg.split_once('>').context("plotters wrote no root element")?.1;
    let body = body.replace(
        &format!("font-family=\"{FONT}\""),
        &format!("font-family=\"{FONT}, Verdana, sans-serif\""),
    );
    // In a PDF, each shape with an opacity of its own would be a transparency group.
    let body =
        body.replace(" opacity=\"1\"", "").replace("<polygon opacity=", "<polygon fill-opacity=");
    Ok(format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{across}pt\" height=\"{height}pt\" viewBox=\"0 0 {} {}\" \
         stroke-linejoin=\"round\" role=\"img\">\n<title>{}</title>{body}",
        pixels(across),
        pixels(height),
        markup::html(&figure.data.caption),
    ))
}

fn key(page: &Page, style: Style, x: f64, y: f64) -> Result<()> {
    if style.fill > 0.0 {
        let corners = [(3.0, -3.0), (KEY, -3.0), (KEY, 3.0), (3.0, 3.0), (3.0, -3.0)]
            .map(|(dx, dy)| (x + dx, y + dy));
        pen::mark(page, style, &corners)?;
        return pen::mark(page, Style::line(GREY, 0.3), &corners);
    }
    pen::mark(page, Style { marker: None, ..style }, &[(x, y), (x + KEY, y)])?;
    match style.marker {
        Some((Shape::Arrow, ..)) => pen::mark(page, style, &[(x, y), (x + KEY, y)]),
        Some((Shape::Numbered(number), ..)) => {
            pen::tag(page, number, style.colour, (x + KEY / 2.0, y))
        }
        _ => pen::mark(page, Style { line: 0.0, ..style }, &[(x + KEY / 2.0, y)]),
    }
}

fn axes(page: &Page, panel: &Panel, corner: Spot, grid: &Grid, labelled: [bool; 2]) -> Result<()> {
    let origin = (pixels(corner.0 - grid.ticks.0), pixels(corner.1));
    let area = page
        .clone()
        .shrink(origin, (pixels(grid.size.0 + grid.ticks.0), pixels(grid.size.1 + grid.ticks.1)));
    let mut builder = ChartBuilder::on(&area);
    builder.y_label_area_size(pixels(grid.ticks.0)).x_label_area_size(pixels(grid.ticks.1));
    let mut chart = builder.build_cartesian_2d(panel.x.clone(), panel.y.clone())?;
    let blank = |_: &f64| String::new();
    let mut mesh = chart.configure_mesh();
    mesh.bold_line_style(FAINT.stroke_width(pixels(0.3) as u32))
        .axis_style(GREY.stroke_width(pixels(0.5) as u32))
        .set_all_tick_mark_size(pixels(2.0))
        .label_style(pen::font());
    if !labelled[0] {
        mesh.y_label_formatter(&blank);
    }
    if !labelled[1] {
        mesh.x_label_formatter(&blank);
    }
    Ok(mesh.draw()?)
}

fn contents(page: &Page, panel: &Panel, corner: Spot, room: Spot, stretch: bool) -> Result<()> {
    let extent = (panel.x.high - panel.x.low, panel.y.high - panel.y.low);
    let scale = (room.0 / extent.0).min(room.1 / extent.1);
    let size = if stretch { room } else { (scale * extent.0, scale * extent.1) };
    let left = corner.0 + (room.0 - size.0) / 2.0;
    let place = |(x, y): Spot| {
        (left + size.0 * panel.x.share(x), corner.1 + size.1 * (1.0 - panel.y.share(y)))
    };
    let mut numbered = Vec::new();
    for (style, spots) in &panel.marks {
        // On a map, nothing grows so thick that it hides the blocks.
        let most = if stretch || !style.shrinks { f64::INFINITY } else { (0.36 * scale).max(0.25) };
        let marker = style.marker.map(|(shape, radius, solid)| (shape, radius.min(most), solid));
        let style =
            Style { line: style.line.min(most * style.line.min(1.0) * 0.8), marker, ..*style };
        let spots: Vec<Spot> = spots.iter().copied().map(place).collect();
        pen::mark(page, style, &spots)?;
        if let Some((Shape::Numbered(number), ..)) = marker {
            numbered.push((number, style.colour, spots));
        }
    }
    tags(page, &numbered, (left, corner.1), size)?;
    if let Some(footer) = &panel.footer {
        // Under a narrow map, the footer is wider than the map, so that its text has room.
        let width = size.0.max(Width::One.points()).min(room.0);
        let corner = (corner.0 + (room.0 - width) / 2.0, corner.1 + size.1);
        footer::draw(page, footer, corner, width, scale)?;
    }
    panel
        .labels
        .iter()
        .try_for_each(|(text, at)| pen::write(page, text, place(*at), HPos::Center, true))
}

/// Puts each series' number on one of its spots that no other number covers. Failing that, the
/// number takes the nearest free place in the panel, with a line to its spot.
fn tags(
    page: &Page,
    series: &[(usize, RGBColor, Vec<Spot>)],
    corner: Spot,
    size: Spot,
) -> Result<()> {
    let (width, height) = pen::tag_size(series.iter().map(|one| one.0).max().unwrap_or(0));
    let (width, height) = (width + 1.0, height + 1.0);
    let places = (0..(size.0 / width) as u32).flat_map(|column| {
        (0..(size.1 / height) as u32).map(move |row| {
            (
                corner.0 + (f64::from(column) + 0.5) * width,
                corner.1 + (f64::from(row) + 0.5) * height,
            )
        })
    });
    let mut placed: Vec<(usize, RGBColor, Spot)> = Vec::new();
    for (number, colour, spots) in series {
        let Some(&last) = spots.last() else { continue };
        let is_free = |at: &Spot| {
            placed
                .iter()
                .all(|(.., (x, y))| (at.0 - x).abs() >= width || (at.1 - y).abs() >= height)
        };
        let distance = |at: &Spot| (at.0 - last.0).hypot(at.1 - last.1);
        let at = match spots.iter().copied().rfind(is_free) {
            Some(spot) => spot,
            None => {
                let free = places.clone().filter(is_free);
                let nearest =
                    free.min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or(last);
                pen::mark(page, Style::line(*colour, 0.3), &[last, nearest])?;
                nearest
            }
        };
        placed.push((*number, *colour, at));
    }
    placed.into_iter().try_for_each(|(number, colour, at)| pen::tag(page, number, colour, at))
}
