//! TSPLIB files of cities in the plane.

use anyhow::Result;
use cppg::map::Network;
use cppg::{Decimal, Point, limits};

use super::{Reading, Region, in_file, to_float, to_six_places};
use crate::failure::{Failure, refuse};
use crate::formats::number;
use crate::formats::text::Text;

/// A line that is not blank, with its number.
type Line<'a> = (usize, &'a str);

pub fn read(text: &Text, reading: &Reading) -> Result<Region> {
    let name = &text.name;
    let lines = (1..).zip(text.content.lines().map(str::trim));
    let mut lines = lines.filter(|(_, line)| !line.is_empty());
    let dimension = read_header(name, &mut lines)?;
    let (mut cities, mut notes, mut is_rounded) = (Vec::new(), Vec::new(), false);
    let mut has_end = false;
    for (number, line) in lines {
        let fault = |what: String| Failure::Input(format!("{name}, line {number}: {what}"));
        if line.eq_ignore_ascii_case("EOF") {
            has_end = true;
            continue;
        }
        if has_end || cities.len() == dimension {
            refuse!(
                "{name}, line {number}: {line:?} follows the last city; DIMENSION is {dimension}"
            );
        }
        let (city, x, y) = city(line).map_err(fault)?;
        let point = Point::new(to_six_places(x), to_six_places(y));
        let point = point.map_err(|error| fault(error.to_string()))?;
        is_rounded |= (point.x(), point.y()) != (x, y);
        cities.push((city.to_owned(), point));
    }
    if cities.len() < dimension {
        refuse!("{name} is cut off: it has {} cities, but DIMENSION is {dimension}", cities.len());
    }
    if !has_end && !text.content.ends_with('\n') {
        refuse!("{name} may be cut off in its last line: if it is whole, add the line EOF");
    }
    if is_rounded {
        notes.push("rounded coordinates to six places".into());
    }
    if let Some(area) = &reading.within {
        let position = |(_, point): &(String, Point)| (to_float(point.x()), to_float(point.y()));
        let all: Vec<_> = cities.iter().map(position).collect();
        cities.retain(|city| area.contains(position(city)));
        if cities.is_empty() {
            return Err(area.holds_nothing(name, "city", &all));
        }
        if cities.len() < dimension {
            let outside = dimension - cities.len();
            notes.push(format!("left out {outside} of the {dimension} cities, outside the area"));
        }
    }
    Ok(Region::in_the_plane(Network::of_cities(cities).map_err(in_file(name))?, notes))
}

/// Reads up to the first city, and returns how many there should be.
fn read_header<'a>(name: &str, lines: &mut impl Iterator<Item = Line<'a>>) -> Result<usize> {
    let (mut dimension, mut is_euclidean) = (None, false);
    for (number, line) in lines {
        let (key, value) = line.split_once([':', ' ', '\t']).unwrap_or((line, ""));
        let value = value.trim_matches(|c: char| c == ':' || c.is_whitespace()).to_uppercase();
        let place = format!("{name}, line {number}");
        match key.to_uppercase().as_str() {
            "TYPE" if value.split_whitespace().next() != Some("TSP") => {
                refuse!("{place}: the TYPE is {value}, but only TSP is read")
            }
            "EDGE_WEIGHT_TYPE" if value == "EUC_2D" => is_euclidean = true,
            "EDGE_WEIGHT_TYPE" => {
                refuse!("{place}: the EDGE_WEIGHT_TYPE is {value}, but only EUC_2D is read")
            }
            "DIMENSION" => match value.parse() {
                Ok(count @ 1..=limits::CITIES) => dimension = Some(count),
                _ => refuse!(
                    "{place}: DIMENSION is {value}, but must be from 1 to the limit of {} cities",
                    limits::CITIES
                ),
            },
            "NODE_COORD_SECTION" => match dimension {
                Some(dimension) if is_euclidean => return Ok(dimension),
                Some(_) => refuse!("{place}: the line EDGE_WEIGHT_TYPE : EUC_2D is missing"),
                None => refuse!("{place}: DIMENSION is missing"),
            },
            section if section.ends_with("_SECTION") => {
                refuse!("{place}: only a NODE_COORD_SECTION is read, not {section}")
            }
            _ => {}
        }
    }
    refuse!("{name} has no NODE_COORD_SECTION: it is cut off, or not a TSPLIB file")
}

fn city(line: &str) -> Result<(&str, Decimal, Decimal), String> {
    let [name, x, y] = line.split_whitespace().collect::<Vec<_>>()[..] else {
        return Err(format!("{line:?} is not a city's number, x and y; is the file cut off?"));
    };
    let coordinate = |text: &str| number::computed(text, (!text.contains(',')).then_some('.'));
    Ok((name, coordinate(x)?, coordinate(y)?))
}
