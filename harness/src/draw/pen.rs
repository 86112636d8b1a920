//! Marks and text on a page, with plotters. Positions are in points from the top left.

use std::sync::Once;

use anyhow::Result;
use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::figure::{INK, Shape, Spot, Style};

/// Named in full, since a generic family loses all text in the PDF.
pub const FONT: &str = "DejaVu Sans";
/// The size of all text. Journals ask for 7 pt at least.
pub const TEXT_SIZE: f64 = 7.2;
/// plotters rounds to whole pixels, so it draws at this many to a point.
pub const PIXELS: f64 = 20.0;

pub type Page<'a> = DrawingArea<SVGBackend<'a>, Shift>;

pub fn pixels(points: f64) -> i32 {
    (points * PIXELS).round() as i32
}

pub fn font() -> FontDesc<'static> {
    static REGISTER: Once = Once::new();
    REGISTER.call_once(|| {
        drop(plotters::style::register_font(FONT, FontStyle::Normal, dejavu::sans::regular()))
    });
    // plotters divides the size by 1.24 in SVG.
    FontDesc::new(FontFamily::Name(FONT), TEXT_SIZE * PIXELS * 1.24, FontStyle::Normal)
}

pub fn text_width(text: &str) -> f64 {
    // plotters measures with the size as the line's height, which is 1.164 em in this font.
    font().box_size(text).map_or(0.0, |size| f64::from(size.0)) * 1.164 / 1.24 / PIXELS
}

/// `text` as lines of at most `width`, broken at spaces.
pub fn wrap(text: &str, width: f64) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split_ascii_whitespace() {
        match lines.last_mut() {
            Some(line) if text_width(&format!("{line} {word}")) <= width => {
                *line += &format!(" {word}")
            }
            _ => lines.push(word.into()),
        }
    }
    lines
}

/// `text` with what XML forbids made visible, and cut to `width`.
pub fn fit(text: &str, width: f64) -> String {
    let mut shown: String = text.chars().take(200).map(super::markup::printable).collect();
    if text_width(&shown) > width {
        while text_width(&format!("{shown}…")) > width && shown.pop().is_some() {}
        shown.push('…');
    }
    shown
}

pub fn write(page: &Page, text: &str, (x, y): Spot, anchor: HPos, upright: bool) -> Result<()> {
    let font = if upright { font() } else { font().transform(FontTransform::Rotate270) };
    let style = font.color(&INK).pos(Pos::new(anchor, VPos::Center));
    Ok(page.draw_text(text, &style, (pixels(x), pixels(y)))?)
}

/// The width and height of the box that [`tag`] draws.
pub fn tag_size(number: usize) -> Spot {
    (text_width(&number.to_string()) + 2.0, TEXT_SIZE + 0.8)
}

/// A series' number in a box of its colour, centred on the spot.
pub fn tag(page: &Page, number: usize, colour: RGBColor, (x, y): Spot) -> Result<()> {
    let (width, height) = tag_size(number);
    let corners = [(-0.5, -0.5), (0.5, -0.5), (0.5, 0.5), (-0.5, 0.5), (-0.5, -0.5)]
        .map(|(across, down)| (x + across * width, y + down * height));
    mark(page, Style::area(WHITE, 1.0), &corners)?;
    mark(page, Style::line(colour, 0.6), &corners)?;
    write(page, &number.to_string(), (x, y), HPos::Center, true)
}

/// The spot halfway along `line`, and the direction there as a unit vector.
fn halfway(line: &[Spot]) -> Option<(Spot, Spot)> {
    let pieces =
        line.windows(2).map(|ends| (ends[0], ends[1].0 - ends[0].0, ends[1].1 - ends[0].1));
    let mut to_go = pieces.clone().map(|(_, dx, dy)| dx.hypot(dy)).sum::<f64>() / 2.0;
    for ((x, y), dx, dy) in pieces {
        let length = dx.hypot(dy);
        if length > to_go {
            let (dx, dy) = (dx / length, dy / length);
            return Some(((x + to_go * dx, y + to_go * dy), (dx, dy)));
        }
        to_go -= length;
    }
    None
}

fn arrowhead(page: &Page, colour: RGBColor, radius: f64, line: &[Spot]) -> Result<()> {
    let Some(((x, y), (dx, dy))) = halfway(line) else { return Ok(()) };
    let corners = [(1.5, 0.0), (-1.2, 1.1), (-0.6, 0.0), (-1.2, -1.1)].map(|(ahead, aside)| {
        (x + radius * (ahead * dx - aside * dy), y + radius * (ahead * dy + aside * dx))
    });
    mark(page, Style::area(colour, 1.0), &corners)
}

pub fn mark(page: &Page, style: Style, spots: &[Spot]) -> Result<()> {
    let path: Vec<(i32, i32)> = spots.iter().map(|&(x, y)| (pixels(x), pixels(y))).collect();
    let stroke = |width: f64| style.colour.stroke_width(pixels(width) as u32);
    if style.fill > 0.0 {
        page.draw(&Polygon::new(path.clone(), style.colour.mix(style.fill)))?;
    }
    if style.line > 0.0 && style.dashed {
        page.draw(&plotters::element::DashedPathElement::new(
            path,
            pixels(3.0),
            pixels(2.0),
            stroke(style.line),
        ))?;
    } else if style.line > 0.0 && path.len() > 1 {
        page.draw(&PathElement::new(path, stroke(style.line)))?;
    }
    let Some((shape, radius, solid)) = style.marker else { return Ok(()) };
    let (inside, rim) = (if solid { style.colour } else { WHITE }, stroke((radius / 3.0).min(0.6)));
    let corners: &[Spot] = match shape {
        Shape::Arrow => return arrowhead(page, style.colour, radius, spots),
        Shape::Circle | Shape::Numbered(_) => &[],
        Shape::Square => &[(-0.9, -0.9), (0.9, -0.9), (0.9, 0.9), (-0.9, 0.9)],
        Shape::Triangle => &[(0.0, -1.2), (1.1, 0.8), (-1.1, 0.8)],
        Shape::Diamond => &[(0.0, -1.2), (1.2, 0.0), (0.0, 1.2), (-1.2, 0.0)],
    };
    for &(x, y) in spots {
        if corners.is_empty() {
            page.draw(&Circle::new((pixels(x), pixels(y)), pixels(radius), inside.filled()))?;
            if !solid {
                page.draw(&Circle::new((pixels(x), pixels(y)), pixels(radius), rim))?;
            }
        } else {
            let outline = corners
                .iter()
                .map(|corner| (pixels(x + radius * corner.0), pixels(y + radius * corner.1)));
            page.draw(&Polygon::new(outline.clone().collect::<Vec<_>>(), inside))?;
            // Going on past the start closes the last corner.
            page.draw(&PathElement::new(
                outline.cycle().take(corners.len() + 2).collect::<Vec<_>>(),
                rim,
            ))?;
        }
    }
    Ok(())
}
