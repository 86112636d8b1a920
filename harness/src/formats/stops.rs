//! Lists of stops, as CSV, as JSON or in one cell of a result row.

use anyhow::Result;
use cppg::{Point, limits};

use super::fields::Fields;
use super::json::Value;
use super::number;
use super::table::{Schema, Table};
use super::text::Text;

const SCHEMA: Schema = Schema {
    required: &["x", "y"],
    optional: &[],
    header_is_optional: true,
    most_rows: limits::LISTED_STOPS as usize,
};

/// A table of `x,y`, a JSON list of stops, or a JSON object with `stops`.
pub fn read(text: &Text) -> Result<Vec<Point>> {
    if !text.is_json() {
        return Table::open(text, &SCHEMA)?.map(|row| point(row));
    }
    let value = Value::parse(text)?;
    from_json(if value.is_object() {
        value.object(&["format", "stops"])?.value("stops")?
    } else {
        value
    })
}

fn point<F: Fields>(fields: &F) -> Result<Point> {
    let (x, y) = (fields.needed("x", F::decimal)?, fields.needed("y", F::decimal)?);
    Point::new(x, y).map_err(|error| fields.fault(None, error))
}

/// A list of `[x, y]` or of `{"x": …, "y": …}`.
pub fn from_json(list: Value) -> Result<Vec<Point>> {
    list.items()?.map(from_json_item).collect()
}

pub fn from_json_item(item: Value) -> Result<Point> {
    if item.is_object() {
        return point(&item.object(&["x", "y"])?);
    }
    let coordinate = |value: Value| {
        number::computed(&value.scalar(), value.decimal_mark()).map_err(|what| value.fault(what))
    };
    match *item.items()?.map(coordinate).collect::<Result<Vec<_>>>()? {
        [x, y] => Point::new(x, y).map_err(|error| item.fault(error)),
        _ => Err(item.fault("a stop is a pair [x, y]")),
    }
}

/// `(1 0) (1 1)`: no spreadsheet takes that for a number, a date or two cells.
pub fn to_cell(stops: &[Point]) -> String {
    stops.iter().map(|stop| format!("({} {})", stop.x(), stop.y())).collect::<Vec<_>>().join(" ")
}

pub fn from_cell(cell: &str) -> Result<Vec<Point>, String> {
    let stop = |part: &str| {
        let (x, y) = part.trim().strip_prefix('(')?.trim().split_once(char::is_whitespace)?;
        Point::new(x.parse().ok()?, y.parse().ok()?).ok()
    };
    cell.split_terminator(')')
        .map(|part| {
            stop(part).ok_or_else(|| format!("{:?} is not a stop such as (3 4)", part.trim()))
        })
        .collect()
}
