//! The paper's path beside a better one, from stored paths.

use std::collections::HashMap;

use anyhow::{Context, Result, bail};

use crate::draw::figure::Figure;
use crate::formats::description::Description;
use crate::formats::row::RectangleRow;
use crate::report::picture;
use crate::solver::{Route, Status};

/// A larger grid would not be legible at half a page's width.
const LARGEST_SIDE: u32 = 30;

pub fn with_optimum(rows: &[RectangleRow]) -> Result<Option<Figure>> {
    beside(rows, "paper-and-optimum", "optimal", |row| {
        row.method == "exact" && row.status() == Some(Status::Optimal)
    })
}

pub fn with_best(rows: &[RectangleRow]) -> Result<Option<Figure>> {
    beside(rows, "paper-and-best", "best", |row| row.method == "best")
}

/// Takes the largest instance with both paths stored, preferring equal weights and a middling radius.
fn beside(
    rows: &[RectangleRow],
    name: &str,
    title: &str,
    is_other: impl Fn(&RectangleRow) -> bool,
) -> Result<Option<Figure>> {
    let longer = |row: &RectangleRow| row.instance().width().max(row.instance().height());
    let stored = || {
        rows.iter().filter(|row| {
            row.measured().is_some_and(|m| m.stops.is_some()) && longer(row) <= LARGEST_SIDE
        })
    };
    let paper: HashMap<_, &RectangleRow> =
        stored().filter(|row| row.method == "paper").map(|row| (row.instance(), row)).collect();
    let pairs = stored()
        .filter(|row| is_other(row))
        .filter_map(|row| Some((*paper.get(row.instance())?, row)));
    let appeal = |(row, _): &(&RectangleRow, &RectangleRow)| {
        let instance = row.instance();
        let off_middle = (instance.radius().to_f64() - 2.5).abs() * 100.0;
        (
            instance.alpha() == instance.beta(),
            -off_middle as i64,
            instance.width() * instance.height(),
        )
    };
    let Some((paper, other)) = pairs.max_by_key(appeal) else { return Ok(None) };
    let judged = |row: &RectangleRow| {
        let loaded = Description::Rectangle(*row.instance()).load()?;
        let route = row.measured().map(|measured| measured.route(&loaded)).transpose();
        match route.with_context(|| format!("the stored path of {:?}", row.case.name))? {
            Some(Some(Route::Rectangle(path))) => Ok(path),
            _ => bail!("{:?} has no stored path", row.case.name),
        }
    };
    let caption = format!("The paper's path beside the {title} one on {}.", paper.instance());
    Ok(Some(picture::figure(
        name,
        &caption,
        &[("paper", &judged(paper)?), (title, &judged(other)?)],
    )))
}
