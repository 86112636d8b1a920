//! An instance as its user gave it. Flags, JSON documents and table rows all name it by the same
//! fields, and no map file is opened until it is [loaded](Description::load).

mod load;
mod read;
mod source;

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use anyhow::Result;
use cppg::map::Reach;
use cppg::{Decimal, Instance, Variant};
use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};

pub use self::load::Loaded;
pub use self::read::Stated;
pub use self::source::Checksums;
use self::source::Source;
use super::output::{Exact, FORMAT, guard_cell};

/// The fields of a plain rectangle.
pub const RECTANGLE_FIELDS: [&str; 6] = ["width", "height", "radius", "variant", "alpha", "beta"];
/// The further fields of any other instance.
pub const MAP_FIELDS: [&str; 11] = [
    "map",
    "nearest",
    "start",
    "end",
    "tour",
    "two_way",
    "within",
    "homes",
    "map_checksum",
    "within_checksum",
    "homes_checksum",
];

/// All the fields of an instance.
pub fn field_names() -> Vec<&'static str> {
    [&RECTANGLE_FIELDS[..], &MAP_FIELDS].concat()
}

/// Two descriptions are equal if they have the same options and their files have the same bytes.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Description {
    /// The paper's case: a whole grid, and a path with free ends.
    Rectangle(Instance),
    Map(Arc<MapOptions>),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct MapOptions {
    streets: Streets,
    reach: Reach,
    variant: Variant,
    alpha: Decimal,
    beta: Decimal,
    start: Option<String>,
    end: Option<String>,
    tour: bool,
    two_way: bool,
    within: Option<Within>,
    homes: Option<Source>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Streets {
    Grid { width: u32, height: u32 },
    File(Source),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Within {
    /// `W,S,E,N`.
    Box(String),
    File(Source),
}

/// The value of a field that is set.
enum Field<'a> {
    Number(Decimal),
    Text(String),
    File(&'a Source),
    Yes,
}

impl Field<'_> {
    fn text(&self) -> String {
        match self {
            Self::Number(number) => number.to_string(),
            Self::Text(text) => text.clone(),
            Self::File(source) => source.path.to_string_lossy().into(),
            Self::Yes => "yes".into(),
        }
    }
}

impl MapOptions {
    fn fields(&self) -> Vec<(&'static str, Field<'_>)> {
        let whole = |number: usize| Field::Number((number as i64).into());
        let mut fields = match &self.streets {
            Streets::Grid { width, height } => {
                vec![("width", whole(*width as usize)), ("height", whole(*height as usize))]
            }
            Streets::File(source) => vec![("map", Field::File(source))],
        };
        fields.extend(self.radius().map(|radius| ("radius", Field::Number(radius))));
        if let Reach::Nearest(count) = self.reach {
            fields.push(("nearest", whole(count)));
        }
        let within = self.within.as_ref().map(|within| match within {
            Within::Box(text) => Field::Text(text.clone()),
            Within::File(source) => Field::File(source),
        });
        let options = [
            ("variant", Some(Field::Text(self.variant.to_string()))),
            ("alpha", Some(Field::Number(self.alpha))),
            ("beta", Some(Field::Number(self.beta))),
            ("start", self.start.clone().map(Field::Text)),
            ("end", self.end.clone().map(Field::Text)),
            ("tour", self.tour.then_some(Field::Yes)),
            ("two_way", self.two_way.then_some(Field::Yes)),
            ("within", within),
            ("homes", self.homes.as_ref().map(Field::File)),
        ];
        fields.extend(options.into_iter().filter_map(|(name, field)| Some((name, field?))));
        fields
    }

    fn radius(&self) -> Option<Decimal> {
        if let Reach::Radius(radius) = self.reach { Some(radius) } else { None }
    }

    /// Its files, each with the name of its field.
    fn sources_mut(&mut self) -> Vec<(&'static str, &mut Source)> {
        let mut sources = Vec::new();
        if let Streets::File(source) = &mut self.streets {
            sources.push(("map", source));
        }
        if let Some(Within::File(source)) = &mut self.within {
            sources.push(("within", source));
        }
        sources.extend(self.homes.as_mut().map(|source| ("homes", source)));
        sources
    }
}

impl Description {
    pub fn rectangle(&self) -> Option<&Instance> {
        if let Self::Rectangle(instance) = self { Some(instance) } else { None }
    }

    /// Whether the field `name` is set to a file.
    pub fn has_file(&self, name: &str) -> bool {
        self.fields().iter().any(|field| field.0 == name && matches!(field.1, Field::File(_)))
    }

    /// The fields that are set, but for the checksums.
    fn fields(&self) -> Vec<(&'static str, Field<'_>)> {
        let instance = match self {
            Self::Rectangle(instance) => instance,
            Self::Map(options) => return options.fields(),
        };
        let [width, height] =
            [instance.width(), instance.height()].map(|side| Field::Number(i64::from(side).into()));
        let [radius, alpha, beta] =
            [instance.radius(), instance.alpha(), instance.beta()].map(Field::Number);
        let variant = Field::Text(instance.variant().to_string());
        RECTANGLE_FIELDS.into_iter().zip([width, height, radius, variant, alpha, beta]).collect()
    }

    /// The fields that are set, by name, as cells of a table.
    pub fn cells(&self) -> Vec<(String, String)> {
        let mut cells = Vec::new();
        for (name, field) in self.fields() {
            // Bare, it would be read back as R's empty cell.
            let cell = match field.text() {
                text if text == "NA" => read::GUARDED_NA.into(),
                text => guard_cell(&text),
            };
            cells.push((name.into(), cell));
            if let Field::File(source) = field {
                cells.extend(source.checksum.clone().map(|sum| (checksum_field(name), sum)));
            }
        }
        cells
    }

    /// A text that is the same for equal descriptions, and else differs.
    pub fn identity(&self) -> String {
        let values = self.fields().into_iter().map(|(name, field)| match field {
            Field::File(source) => (name, source.identity()),
            other => (name, other.text()),
        });
        format!("{:?}", values.collect::<Vec<_>>())
    }

    /// The same description, with `change` made to each of its files.
    fn with_sources(
        &self,
        mut change: impl FnMut(&str, &mut Source) -> Result<()>,
    ) -> Result<Self> {
        let Self::Map(options) = self else { return Ok(self.clone()) };
        let mut options = MapOptions::clone(options);
        options.sources_mut().into_iter().try_for_each(|(name, source)| change(name, source))?;
        Ok(Self::Map(options.into()))
    }

    /// The same description for a file in `folder`: its relative paths lead from there.
    pub fn seen_from(&self, folder: &Path) -> Result<Self> {
        self.with_sources(|_, source| source.rebase(folder))
    }

    /// The same description with the checksum of each file, which `known` saves reading twice.
    pub fn with_checksums(&self, known: &mut Checksums) -> Result<Self> {
        self.with_sources(|_, source| source.pin(known))
    }

    /// The name of a case that was given none.
    pub fn default_name(&self) -> String {
        let mut parts = vec![self.value("variant"), self.streets_name()];
        for (name, value) in self.details() {
            parts.push(match name {
                "radius" => format!("k{value}"),
                "nearest" | "alpha" | "beta" => format!("{}{value}", &name[..1]),
                _ => format!("{name} {value}").trim_end().replace(' ', "-"),
            });
        }
        parts.join("-")
    }

    /// The grid's size, or the name of the map's file.
    pub fn streets_name(&self) -> String {
        match self.fields().first() {
            Some((_, Field::File(source))) => source.name(),
            _ => format!("{}x{}", self.value("width"), self.value("height")),
        }
    }

    /// The text of one field, which is empty if it is not set.
    fn value(&self, name: &str) -> String {
        self.fields()
            .iter()
            .find(|field| field.0 == name)
            .map(|field| field.1.text())
            .unwrap_or_default()
    }

    /// All but the streets and the variant, for people. It is the same in any folder.
    fn details(&self) -> impl Iterator<Item = (&'static str, String)> {
        let fields = self.fields().into_iter();
        let details =
            fields.filter(|field| !["width", "height", "map", "variant"].contains(&field.0));
        details.map(|(name, field)| match field {
            Field::File(source) => (name, source.name()),
            Field::Yes => (name, String::new()),
            other => (name, other.text()),
        })
    }
}

fn checksum_field(name: &str) -> String {
    format!("{name}_checksum")
}

impl fmt::Display for Description {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{} {}", self.streets_name(), self.value("variant"))?;
        self.details().try_for_each(|(name, value)| {
            let space = if value.is_empty() { "" } else { " " };
            write!(formatter, ", {}{space}{value}", name.replace('_', "-"))
        })
    }
}

/// As the first fields of a JSON document.
impl Serialize for Description {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("format", &FORMAT)?;
        for (name, field) in self.fields() {
            match &field {
                Field::Number(number) => map.serialize_entry(name, &Exact(*number))?,
                Field::Yes => map.serialize_entry(name, &true)?,
                Field::Text(_) | Field::File(_) => map.serialize_entry(name, &field.text())?,
            }
            if let Field::File(Source { checksum: Some(checksum), .. }) = field {
                map.serialize_entry(&checksum_field(name), checksum)?;
            }
        }
        map.end()
    }
}
