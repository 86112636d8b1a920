//! The page's inputs as an instance, and as the flags that name the same instance.

use std::path::Path;

use cppg::Decimal;
use serde::Deserialize;

use super::maps::{self, Uploads};
use super::refusal::Refusal;
use crate::failure::refuse;
use crate::formats::description::{Loaded, Stated};
use crate::formats::maps::Area;
use crate::formats::number;

/// The page draws no larger rectangle, and no map with more sites. The commands go further.
pub const MOST_SIDE: u32 = 200;
const MOST_SITES: usize = 50_000;

/// Numbers come as they were typed, so that they stay exact.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Inputs {
    streets: Streets,
    radius: String,
    beta: String,
    /// Where the route ends.
    school: Option<String>,
    #[serde(default)]
    tour: bool,
    within: Option<String>,
}

#[derive(Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
enum Streets {
    Grid { width: String, height: String },
    Drawing(String),
    BuiltIn(String),
    Upload { number: u64, name: String },
}

pub struct Instance {
    pub loaded: Loaded,
    /// Each flag of the command line with its value, if it takes one.
    pub flags: Vec<(&'static str, Option<String>)>,
}

fn decimal(input: &'static str, text: &str) -> Result<Decimal, Refusal> {
    if text.trim().is_empty() {
        return Err(Refusal::of(input, "enter a number"));
    }
    number::exact(text.trim(), Some('.')).map_err(|why| Refusal::of(input, why))
}

fn side(input: &'static str, text: &str) -> Result<u32, Refusal> {
    let side = number::whole(decimal(input, text)?).ok();
    side.filter(|side| (1..=MOST_SIDE).contains(side)).ok_or_else(|| {
        Refusal::of(input, format!("enter a whole number of blocks from 1 to {MOST_SIDE}"))
    })
}

impl Streets {
    /// The name and the bytes of the map's file, if there is one.
    fn file(&self, uploads: &Uploads) -> Result<Option<(&str, Vec<u8>)>, Refusal> {
        let refusal = |why: &str| Refusal::of("map", why);
        Ok(Some(match self {
            Self::Grid { .. } => return Ok(None),
            Self::Drawing(text) => ("drawing.txt", text.as_bytes().to_vec()),
            Self::BuiltIn(name) => {
                (name, maps::built_in(name).ok_or(refusal("there is no such built-in map"))?)
            }
            Self::Upload { name, .. } if name.contains(|c: char| c == '/' || c.is_control()) => {
                return Err(refusal("a file's name must hold no slash or control character"));
            }
            Self::Upload { number, name } => {
                let gone = refusal("the server no longer holds this file: open it again");
                (name, uploads.get(*number).ok_or(gone)?)
            }
        }))
    }
}

impl Inputs {
    /// The instance is stated one input at a time, so that a fault is laid to the one that caused it.
    pub fn instance(&self, uploads: &Uploads) -> Result<Instance, Refusal> {
        let (file, mut stated) = (self.streets.file(uploads)?, Stated::default());
        let mut flags = Vec::new();
        if let Streets::Grid { width, height } = &self.streets {
            let (width, height) = (side("width", width)?, side("height", height)?);
            stated = stated.with("width", Some(width)).with("height", Some(height));
            flags.push(("grid", Some(format!("{width}x{height}"))));
        }
        if self.within.as_deref().is_some_and(|text| Area::parse_box(text).is_none()) {
            return Err(Refusal::of("within", "enter four numbers: west, south, east, north"));
        }
        if let Some((name, _)) = &file {
            stated = stated.with("map", Some(name));
            flags.push(("map", Some(name.to_string())));
        }
        for (input, value) in [
            ("radius", Some(decimal("radius", &self.radius)?.to_string())),
            ("beta", Some(decimal("beta", &self.beta)?.to_string())),
            ("within", self.within.clone()),
        ] {
            stated = stated.with(input, value.as_ref());
            stated.description().map_err(|why| Refusal::of(input, why))?;
            flags.extend(value.map(|value| (input, Some(value))));
        }
        flags.extend(self.school.clone().map(|school| ("end", Some(school))));
        flags.extend(self.tour.then_some(("tour", None)));
        stated = stated.with("tour", self.tour.then_some(true));

        let read = |path: &Path| match &file {
            Some((_, bytes)) => Ok(bytes.clone()),
            None => refuse!("the page reads no file, and so not {}", path.display()),
        };
        let load = |stated: Stated| stated.description()?.load_from(&read);
        let loaded = load(stated.clone().with("end", self.school.as_ref())).map_err(|why| {
            if self.school.is_some() && load(stated).is_ok() {
                Refusal::of("school", why.root_cause())
            } else if why.is::<cppg::Error>() {
                // The file was read, and the library found a place that no stop covers.
                Refusal::of("radius", why)
            } else {
                Refusal::of("map", why)
            }
        })?;
        let sites = loaded.region.as_ref().map_or(0, |region| region.network.site_count());
        if sites > MOST_SITES {
            let why = format!(
                "the map has {sites} intersections, past the page's limit of {MOST_SITES}: take a part of it"
            );
            return Err(Refusal::of("map", why));
        }
        Ok(Instance { loaded, flags })
    }
}
