//! Lists of stops, as CSV, as JSON or in one cell of a result row.

use anyhow::Result;
use cppg::map::{Network, Site};
use cppg::{Point, limits};
use serde::{Serialize, Serializer};

use super::fields::Fields;
use super::json::Value;
use super::number;
use super::output::Exact;
use super::table::{Schema, Table};
use super::text::Text;
use crate::failure::Failure;
use crate::solver::Route;

const SCHEMA: Schema = Schema {
    required: &["x", "y"],
    optional: &[],
    header_is_optional: true,
    most_rows: limits::LISTED_STOPS as usize,
};

/// The columns that may list stops by name, in order of preference.
const NAME_COLUMNS: [&str; 3] = ["node", "site", "name"];

/// How stops are written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Notation {
    /// As x and y, on a grid or a drawing.
    Points,
    /// By name, on any other map.
    Names,
}

impl Notation {
    pub fn of(network: &Network) -> Self {
        if network.blocks().is_some() { Self::Points } else { Self::Names }
    }
}

/// Stops as they are written, which no judge has seen.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Stops {
    Points(Vec<Point>),
    Names(Vec<String>),
}

impl Stops {
    pub fn of(route: &Route) -> Self {
        match route {
            Route::Rectangle(path) => Self::Points(path.stops().to_vec()),
            Route::Map(route) => {
                Self::of_sites(route.map().network(), route.stops().iter().copied())
            }
        }
    }

    pub fn of_sites(network: &Network, sites: impl Iterator<Item = Site>) -> Self {
        match Notation::of(network) {
            Notation::Points => {
                Self::Points(sites.filter_map(|site| network.point(site)).collect())
            }
            Notation::Names => {
                Self::Names(sites.map(|site| network.names()[site].clone()).collect())
            }
        }
    }

    /// Their sites. A stop that is none is a failed check.
    pub fn sites(&self, network: &Network) -> Result<Vec<Site>> {
        let sites: Result<Vec<Site>, String> = match self {
            Self::Points(points) => points
                .iter()
                .map(|&point| {
                    network
                        .site_at(point)
                        .ok_or_else(|| format!("{point} is not an intersection of the map"))
                })
                .collect(),
            Self::Names(names) => names
                .iter()
                .map(|name| {
                    site_named(network, name)
                        .ok_or_else(|| format!("the map has no site named {name:?}"))
                })
                .collect(),
        };
        Ok(sites.map_err(Failure::Check)?)
    }

    /// `(1 0) (1 1)`, or a JSON list of names. No spreadsheet takes either for a number or a date.
    pub fn to_cell(&self) -> String {
        match self {
            Self::Points(points) => {
                let points = points.iter().map(|stop| format!("({} {})", stop.x(), stop.y()));
                points.collect::<Vec<_>>().join(" ")
            }
            Self::Names(names) => serde_json::json!(names).to_string(),
        }
    }

    pub fn from_cell(cell: &str) -> Result<Self, String> {
        if !cell.starts_with('[') {
            return points_in_cell(cell).map(Self::Points);
        }
        let names = serde_json::from_str(cell);
        names
            .map(Self::Names)
            .map_err(|_| r#"this is not a list of names such as ["a","b"]"#.into())
    }
}

/// A tool that keeps numbers as floats writes the name `12` as `12.0`.
fn site_named(network: &Network, name: &str) -> Option<Site> {
    let is_whole = |digits: &&str| digits.bytes().all(|byte| byte.is_ascii_digit());
    network
        .site_named(name)
        .or_else(|| network.site_named(name.strip_suffix(".0").filter(is_whole)?))
}

/// Points as a JSON list of `[x, y]`.
pub fn serialize_points<S: Serializer>(points: &[Point], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(points.iter().map(|point| [Exact(point.x()), Exact(point.y())]))
}

impl Serialize for Stops {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Points(points) => serialize_points(points, serializer),
            Self::Names(names) => names.serialize(serializer),
        }
    }
}

/// A table, a JSON list of stops, or a JSON object with `stops`.
pub fn read(text: &Text, notation: Notation) -> Result<Stops> {
    if !text.is_json() {
        return Ok(match notation {
            Notation::Points => Stops::Points(Table::open(text, &SCHEMA)?.map(|row| point(row))?),
            Notation::Names => Stops::Names(names_in_table(text)?),
        });
    }
    let value = Value::parse(text)?;
    let list =
        if value.is_object() { value.object(&["format", "stops"])?.value("stops")? } else { value };
    from_json(list, notation)
}

/// A column of names under its header, or else a name on each line.
fn names_in_table(text: &Text) -> Result<Vec<String>> {
    let Some(column) = NAME_COLUMNS.into_iter().find(|&column| Table::has_columns(text, &[column]))
    else {
        let lines = text.content.lines().map(str::trim).filter(|line| !line.is_empty());
        // One more than a map can have is enough for the judge to refuse.
        return Ok(lines.take(limits::SITES + 1).map(String::from).collect());
    };
    let schema = Schema {
        required: &[column],
        optional: &[],
        header_is_optional: false,
        most_rows: limits::SITES,
    };
    Table::open(text, &schema)?
        .map(|row| row.needed(column, |row, column| Ok(row.text(column).map(String::from))))
}

fn point<F: Fields>(fields: &F) -> Result<Point> {
    let (x, y) = (fields.needed("x", F::decimal)?, fields.needed("y", F::decimal)?);
    Point::new(x, y).map_err(|error| fields.fault(None, error))
}

/// A list of `[x, y]` or of `{"x": …, "y": …}`, or one of names, which may be numbers.
pub fn from_json(list: Value, notation: Notation) -> Result<Stops> {
    match notation {
        Notation::Points => {
            list.items()?.map(point_in_json).collect::<Result<_>>().map(Stops::Points)
        }
        Notation::Names => list.items()?.map(name_in_json).collect::<Result<_>>().map(Stops::Names),
    }
}

/// Whether this item of a JSON list is written as a stop.
pub fn is_stop(item: Value, notation: Notation) -> bool {
    match notation {
        Notation::Points => point_in_json(item).is_ok(),
        Notation::Names => name_in_json(item).is_ok(),
    }
}

fn name_in_json(item: Value) -> Result<String> {
    let number = || {
        Some(item.scalar().into_owned()).filter(|text| text.parse::<serde_json::Number>().is_ok())
    };
    let name = item.string().or_else(number);
    name.ok_or_else(|| item.fault("on this map a stop is the name of a site"))
}

fn point_in_json(item: Value) -> Result<Point> {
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

fn points_in_cell(cell: &str) -> Result<Vec<Point>, String> {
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
