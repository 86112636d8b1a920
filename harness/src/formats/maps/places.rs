//! The places that users name on a map: a start, an end, and homes.

use anyhow::Result;
use cppg::map::Site;
use geojson::GeometryValue;
use rstar::RTree;
use rstar::primitives::GeomWithData;

use super::geojson::{geometries, position};
use super::geometry::{self, Extent, Geometry, Position};
use super::{Region, counted, to_float};
use crate::failure::{Failure, refuse};
use crate::formats::fields::Fields;
use crate::formats::output::note;
use crate::formats::table::{Row, Schema, Table};
use crate::formats::text::Text;

const MOST_HOMES: usize = 1_000_000;
/// A place may lie this many metres outside the box around a map's sites.
const MARGIN_ON_EARTH: f64 = 1000.0;
/// In a plane, whose unit we do not know, it is this share of the box's diagonal.
const MARGIN_IN_A_PLANE: f64 = 0.1;

/// The columns that can say where a home is, in order of preference.
const HOME_COLUMNS: [&[&str]; 8] = [
    &["lon", "lat"],
    &["longitude", "latitude"],
    &["lng", "lat"],
    &["long", "lat"],
    &["x", "y"],
    &["node"],
    &["site"],
    &["name"],
];

/// The numbers of a text such as `3,4` or `(-87.68, 42.05)`.
pub fn numbers(text: &str) -> Option<Vec<f64>> {
    let text = text.trim().trim_matches(['(', ')', '[', ']']).replace('\u{2212}', "-");
    text.split(',')
        .map(|part| part.trim().parse().ok().filter(|number: &f64| number.is_finite()))
        .collect()
}

impl Region {
    /// The site that `--start` or `--end` names: by its name, or else by coordinates. These are
    /// exact on a drawing, and elsewhere stand for the nearest site.
    pub fn site(&self, text: &str) -> Result<Site> {
        if let Some(site) = self.network.site_named(text).or(self.network.site_named(text.trim())) {
            return Ok(site);
        }
        let is_drawing = self.network.blocks().is_some();
        let (Some(&[x, y]), Some(geometry)) = (numbers(text).as_deref(), &self.geometry) else {
            refuse!("{}", self.no_such_site(text));
        };
        if is_drawing {
            let Some(site) = geometry.sites.iter().position(|&site| site == (x, y)) else {
                refuse!(
                    "{x},{y} is not an intersection of the map, which spans {}",
                    Extent::of(geometry.sites.iter().copied())
                );
            };
            return Ok(site);
        }
        let locator = Locator::new(geometry);
        let (site, distance) = locator.nearest((x, y)).map_err(Failure::Input)?;
        if distance > 0.0 {
            let (name, distance) = (&self.network.names()[site], locator.describe(distance));
            note(format_args!("the site nearest to {x},{y} is {name:?}, {distance} away"));
        }
        Ok(site)
    }

    fn no_such_site(&self, name: &str) -> String {
        let hint = match &self.geometry {
            None => "it has no coordinates, so give a name from the file",
            Some(_) if self.network.blocks().is_some() => "give X,Y",
            Some(geometry) if geometry.is_geographic => "give a name or LON,LAT",
            Some(_) => "give a name or X,Y",
        };
        format!("the map has no intersection named {name:?}: {hint}")
    }

    /// The site of each home in a table, or among GeoJSON's points. A home that is given by
    /// coordinates goes to the nearest site, and the farthest such move is reported.
    pub fn homes(&self, text: &Text) -> Result<Vec<Site>> {
        let columns = HOME_COLUMNS.into_iter().find(|columns| {
            (columns.len() == 1 || self.geometry.is_some()) && Table::has_columns(text, columns)
        });
        let homes = match columns {
            _ if text.is_json() => self.homes_in_geojson(text)?,
            Some(columns @ &[column]) => {
                open(text, columns)?.map(|row| self.named_home(row, column))?
            }
            Some(columns) => self.homes_by_coordinates(text, columns)?,
            None => self.homes_without_header(text)?,
        };
        if homes.is_empty() {
            refuse!("{} lists no homes", text.name);
        }
        Ok(homes)
    }

    fn named_home(&self, row: &Row, column: &str) -> Result<Site> {
        let site = |name: &str| {
            self.network
                .site_named(name)
                .ok_or_else(|| format!("the map has no intersection named {name:?}"))
        };
        row.needed(column, |row, column| row.parsed(column, site))
    }

    /// A name on each line, or else two coordinates.
    fn homes_without_header(&self, text: &Text) -> Result<Vec<Site>> {
        let lines = || text.content.lines().map(str::trim).filter(|line| !line.is_empty());
        if let Some(homes) = lines().map(|name| self.network.site_named(name)).collect() {
            return Ok(homes);
        }
        if self.geometry.is_some() && open(text, &["x", "y"]).is_ok() {
            return self.homes_by_coordinates(text, &["x", "y"]);
        }
        let stranger = lines().find(|name| self.network.site_named(name).is_none()).unwrap_or("");
        let columns = if self.geometry.is_some() {
            "lon,lat or x,y or node"
        } else {
            "node (the map has no coordinates)"
        };
        refuse!(
            "{} has no header with {columns}, and {stranger:?} is no intersection's name",
            text.name
        )
    }

    fn homes_by_coordinates(&self, text: &Text, columns: &[&str]) -> Result<Vec<Site>> {
        let locator = self.locator(text)?;
        if columns[0] != "x" && !locator.geometry.is_geographic {
            refuse!("{} has longitudes and latitudes, but the map has x and y", text.name);
        }
        let moves = open(text, columns)?.map(|row| {
            let coordinate = |column| row.needed(column, Row::decimal).map(to_float);
            let home = (coordinate(columns[0])?, coordinate(columns[1])?);
            locator.nearest(home).map_err(|what| row.fault(None, what))
        })?;
        Ok(locator.report(text, &moves))
    }

    fn homes_in_geojson(&self, text: &Text) -> Result<Vec<Site>> {
        let (locator, name, mut moves) = (self.locator(text)?, &text.name, Vec::new());
        for geometry in geometries(text)? {
            let points = match geometry {
                GeometryValue::Point { coordinates } => vec![coordinates],
                GeometryValue::MultiPoint { coordinates } => coordinates,
                other => refuse!("{name} holds a {}, but homes are points", other.type_name()),
            };
            if moves.len() + points.len() > MOST_HOMES {
                refuse!("{name} has more homes than the limit of {MOST_HOMES}");
            }
            for point in points {
                match locator.nearest(position(text, &point)?) {
                    Ok(found) => moves.push(found),
                    Err(what) => refuse!("{name}, point {}: {what}", moves.len() + 1),
                }
            }
        }
        Ok(locator.report(text, &moves))
    }

    fn locator(&self, homes: &Text) -> Result<Locator<'_>> {
        let Some(geometry) = &self.geometry else {
            refuse!(
                "{} has coordinates, but the map has none: list names in a column node",
                homes.name
            );
        };
        Ok(Locator::new(geometry))
    }
}

fn open<'a>(text: &'a Text, columns: &[&str]) -> Result<Table<'a>> {
    let header_is_optional = columns == ["x", "y"];
    Table::open(
        text,
        &Schema { required: columns, optional: &[], header_is_optional, most_rows: MOST_HOMES },
    )
}

/// Finds the site that is nearest to a position.
struct Locator<'a> {
    geometry: &'a Geometry,
    tree: RTree<GeomWithData<[f64; 3], Site>>,
    extent: Extent,
    margin: f64,
}

impl<'a> Locator<'a> {
    fn new(geometry: &'a Geometry) -> Self {
        let sites = geometry.sites.iter().enumerate();
        let points =
            sites.map(|(site, &position)| GeomWithData::new(in_space(geometry, position), site));
        let extent = Extent::of(geometry.sites.iter().copied());
        let margin = if geometry.is_geographic {
            MARGIN_ON_EARTH
        } else {
            MARGIN_IN_A_PLANE * geometry.distance(extent.south_west, extent.north_east)
        };
        Self { geometry, tree: RTree::bulk_load(points.collect()), extent, margin }
    }

    fn is_near(&self, position: Position) -> bool {
        (!self.geometry.is_geographic || geometry::is_on_earth(position))
            && self.geometry.distance(position, self.extent.nearest(position)) <= self.margin
    }

    /// The site, and how far away it is. Of sites that are equally far, it is the first.
    fn nearest(&self, position: Position) -> Result<(Site, f64), String> {
        let nearest = self.is_near(position).then(|| {
            let tied = self.tree.nearest_neighbors(&in_space(self.geometry, position));
            tied.into_iter().map(|point| point.data).min()
        });
        let Some(site) = nearest.flatten() else {
            let hint = if self.is_near(geometry::swapped(position)) {
                "; its coordinates seem swapped: longitude (x) comes before latitude (y)"
            } else {
                ""
            };
            let ((x, y), extent) = (position, self.extent);
            return Err(format!("{x},{y} lies far outside the map, which spans {extent}{hint}"));
        };
        Ok((site, self.geometry.distance(position, self.geometry.sites[site])))
    }

    fn describe(&self, distance: f64) -> String {
        if self.geometry.is_geographic {
            format!("{distance:.1} m")
        } else {
            format!("{distance:.2}")
        }
    }

    /// Says how far homes were moved, and returns their sites.
    fn report(&self, text: &Text, moves: &[(Site, f64)]) -> Vec<Site> {
        let farthest = (1..).zip(moves).max_by(|one, other| one.1.1.total_cmp(&other.1.1));
        if let Some((number, &(_, distance))) = farthest.filter(|(_, found)| found.1 > 0.0) {
            note(format_args!(
                "{}: moved {} to the nearest intersection; the farthest move, of home {number}, is {}",
                text.name,
                counted(moves.iter().filter(|found| found.1 > 0.0).count(), "home"),
                self.describe(distance)
            ));
        }
        moves.iter().map(|&(site, _)| site).collect()
    }
}

/// On a sphere, the nearest point by a chord is also the nearest by a great circle.
fn in_space(geometry: &Geometry, (x, y): Position) -> [f64; 3] {
    if !geometry.is_geographic {
        return [x, y, 0.0];
    }
    let (longitude, latitude) = (x.to_radians(), y.to_radians());
    [latitude.cos() * longitude.cos(), latitude.cos() * longitude.sin(), latitude.sin()]
}
