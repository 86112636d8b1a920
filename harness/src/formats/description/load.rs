//! From a description to the problem that it names.

use std::path::Path;
use std::sync::Arc;

use anyhow::{Context, Result};
use cppg::Variant;
use cppg::map::{self, Ends, Map, Site};

use super::source::{self, Source};
use super::{Description, MapOptions, Streets, Within};
use crate::failure::refuse;
use crate::formats::maps::{Area, Reading, Region};
use crate::formats::output::note_once;
use crate::formats::stops::{Notation, Stops};
use crate::formats::text::Text;
use crate::solver::{Problem, Route};

/// An instance whose files have been read.
pub struct Loaded {
    /// With the checksum of each file.
    pub description: Description,
    pub problem: Problem,
    /// `None` for a plain rectangle.
    pub region: Option<Region>,
}

impl Description {
    /// Reads its files from the disk, and says what was left out of the map or added to it.
    pub fn load(&self) -> Result<Loaded> {
        let loaded = self.load_from(&source::from_disk)?;
        loaded.region.iter().flat_map(|region| &region.notes).for_each(note_once);
        Ok(loaded)
    }

    /// Takes the bytes of each file from `read`. The region's notes are left to the caller.
    pub fn load_from(&self, read: &dyn Fn(&Path) -> Result<Vec<u8>>) -> Result<Loaded> {
        let mut options = match self {
            Self::Rectangle(instance) => {
                return Ok(Loaded {
                    description: self.clone(),
                    problem: (*instance).into(),
                    region: None,
                });
            }
            Self::Map(options) => MapOptions::clone(options),
        };
        let text = |source: &mut Source| {
            let bytes = source.open(read)?;
            Text::decode(source.location().display().to_string(), &bytes)
        };
        let homes = options.homes.as_mut().map(text).transpose()?;
        let within = match &mut options.within {
            None => None,
            Some(Within::Box(sides)) => Area::parse_box(sides).transpose()?,
            Some(Within::File(source)) => Some(Area::from_geojson(&text(source)?)?),
        };
        let covers_streets = homes.is_none() && options.variant != Variant::Discrete;
        let reading =
            Reading { within, two_way: options.two_way, radius: options.radius(), covers_streets };
        let region = match &mut options.streets {
            Streets::Grid { width, height } => Region::of_rectangle(*width, *height)?,
            Streets::File(source) => {
                let bytes = source.open(read)?;
                Region::from_bytes(&source.location().to_string_lossy(), &bytes, &reading)?
            }
        };
        let mut builder = Map::builder(Arc::clone(&region.network), options.reach)
            .variant(options.variant)
            .weights(options.alpha, options.beta)
            .ends(ends(&options, &region)?);
        if let Some(homes) = &homes {
            builder = builder.homes(region.homes(homes)?);
        }
        let problem = builder.build()?.into();
        Ok(Loaded { description: Self::Map(options.into()), problem, region: Some(region) })
    }
}

/// A tour through a fixed place is a path from there and back.
fn ends(options: &MapOptions, region: &Region) -> Result<Ends> {
    let site = |what: &'static str, text: &Option<String>| -> Result<Option<Site>> {
        text.as_deref().map(|text| region.site(text).context(what)).transpose()
    };
    let (start, end) = (site("the start", &options.start)?, site("the end", &options.end)?);
    Ok(match (options.tour, start, end) {
        (false, ..) => Ends::Path { start, end },
        (true, None, None) => Ends::Tour,
        (true, Some(start), Some(end)) if start != end => {
            let [start, end] = [start, end].map(|site| &region.network.names()[site]);
            refuse!(
                "a tour ends where it starts, but the start is {start:?} and the end is {end:?}"
            )
        }
        (true, ..) => Ends::Path { start: start.or(end), end: start.or(end) },
    })
}

impl Loaded {
    /// How its stops are written.
    pub fn notation(&self) -> Notation {
        self.region.as_ref().map_or(Notation::Points, |region| Notation::of(&region.network))
    }

    /// The judge's verdict on these stops.
    pub fn judge(&self, stops: Stops) -> Result<Route> {
        Ok(match (&self.problem, stops) {
            (Problem::Map(map), stops) => map::verify(map, stops.sites(map.network())?)?.into(),
            (Problem::Rectangle(instance), Stops::Points(stops)) => {
                cppg::verify(instance, stops)?.into()
            }
            (Problem::Rectangle(_), Stops::Names(_)) => {
                refuse!("on a grid a stop is x and y, not a name")
            }
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formats::description::Stated;

    #[test]
    fn an_instance_loads_from_bytes_in_memory() {
        let stated = [("map", "lane.csv"), ("radius", "0"), ("homes", "homes.csv"), ("end", "c")];
        let stated = stated
            .into_iter()
            .fold(Stated::default(), |all, (name, text)| all.with(name, Some(text)));
        let read = |file: &Path| -> Result<Vec<u8>> {
            Ok(if file.ends_with("lane.csv") {
                "from,to,length\na,b,3\nb,c,4\n"
            } else {
                "node\na\n"
            }
            .into())
        };
        let loaded = stated.description().unwrap().load_from(&read).unwrap();
        assert_eq!(loaded.judge(Stops::Names(vec!["a".into()])).unwrap().cost(), 8.into());
    }
}
