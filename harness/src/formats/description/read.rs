//! Reading a description from named values, and holding a file's against the flags'.

use std::fmt::Display;
use std::path::{Path, PathBuf};

use anyhow::Result;
use cppg::map::Reach;
use cppg::{Decimal, Instance, Variant, limits};

use super::{Description, Field, MapOptions, Source, Streets, Within, checksum_field, field_names};
use crate::failure::{Failure, refuse};
use crate::formats::fields::Fields;
use crate::formats::maps::Area;
use crate::formats::number;
use crate::formats::output::unguard_cell;

pub const GUARDED_NA: &str = "'NA";

/// Values that a caller gives by name, as flags do.
#[derive(Clone, Default)]
pub struct Stated(Vec<(&'static str, String)>);

impl Stated {
    /// With one more value, if there is one.
    pub fn with(mut self, name: &'static str, value: Option<impl ToString>) -> Self {
        self.0.extend(value.map(|value| (name, value.to_string())));
        self
    }

    /// Whether these only say where the files of an instance have moved.
    pub fn are_only_files(&self) -> bool {
        self.0.iter().all(|(name, text)| match *name {
            "within" => Area::parse_box(text).is_none(),
            name => ["map", "homes"].contains(&name),
        })
    }

    pub fn description(&self) -> Result<Description> {
        if let Some((name, _)) = self.0.iter().find(|(_, text)| text.trim().is_empty()) {
            refuse!("{} is empty", self.place(Some(name)));
        }
        for (needed, flags) in [
            (["width", "map"], "--grid or --map"),
            (["radius", "nearest"], "--radius or --nearest"),
        ] {
            if needed.iter().all(|name| self.text(name).is_none()) {
                refuse!("the flags name no whole instance: {flags} is missing");
            }
        }
        Description::read(self, Path::new(""))
    }
}

impl Fields for Stated {
    fn text(&self, name: &str) -> Option<&str> {
        self.0.iter().find(|value| value.0 == name).map(|value| value.1.as_str())
    }

    fn place(&self, name: Option<&str>) -> String {
        name.map_or("the flags".into(), |name| format!("--{}", name.replace('_', "-")))
    }

    fn decimal_mark(&self, _: &str) -> Option<char> {
        Some('.')
    }

    fn fault(&self, name: Option<&str>, what: impl Display) -> anyhow::Error {
        let place = name.map(|name| self.place(Some(name)) + ": ").unwrap_or_default();
        Failure::Input(format!("{place}{what}")).into()
    }
}

/// No rounding here: a radius just below a half is another instance than the half.
fn exact(fields: &impl Fields, name: &str) -> Result<Option<Decimal>> {
    fields.parsed(name, |text| number::exact(text, fields.decimal_mark(text)))
}

fn variant(fields: &impl Fields) -> Result<Option<Variant>> {
    fields.parsed("variant", |text| text.parse::<Variant>().map_err(|error| error.to_string()))
}

fn words<'a>(fields: &'a impl Fields, name: &str) -> Option<&'a str> {
    fields.text(name).map(|text| if text == GUARDED_NA { "NA" } else { unguard_cell(text) })
}

fn checksum(fields: &impl Fields, file: &str) -> Result<Option<String>> {
    fields.parsed(&checksum_field(file), |text| {
        let is_sha256 = text.len() == 64 && text.bytes().all(|byte| byte.is_ascii_hexdigit());
        is_sha256
            .then(|| text.to_lowercase())
            .ok_or_else(|| format!("{text:?} is not a SHA-256 of 64 hexadecimal digits"))
    })
}

fn source(fields: &impl Fields, name: &str, folder: &Path) -> Result<Option<Source>> {
    let Some(path) = words(fields, name) else { return Ok(None) };
    Ok(Some(Source { path: path.into(), folder: folder.into(), checksum: checksum(fields, name)? }))
}

fn streets<F: Fields>(fields: &F, folder: &Path) -> Result<Streets> {
    let has_side = fields.text("width").or(fields.text("height")).is_some();
    match source(fields, "map", folder)? {
        Some(_) if has_side => Err(fields.fault(Some("map"), "give a map or a grid, not both")),
        Some(source) => Ok(Streets::File(source)),
        None => Ok(Streets::Grid {
            width: fields.needed("width", F::whole)?,
            height: fields.needed("height", F::whole)?,
        }),
    }
}

fn reach(fields: &impl Fields) -> Result<Reach> {
    let fault = |what: &str| Err(fields.fault(Some("nearest"), what));
    match fields.whole::<u32>("nearest")? {
        None => Ok(Reach::Radius(fields.needed("radius", exact)?)),
        Some(_) if fields.text("radius").is_some() => fault("give a radius or nearest, not both"),
        Some(count) => Ok(Reach::Nearest(count as usize)),
    }
}

fn within(fields: &impl Fields, folder: &Path) -> Result<Option<Within>> {
    let Some(text) = words(fields, "within") else { return Ok(None) };
    match Area::parse_box(text) {
        Some(Ok(_)) => Ok(Some(Within::Box(text.into()))),
        Some(Err(error)) => Err(fields.fault(Some("within"), error)),
        None => Ok(source(fields, "within", folder)?.map(Within::File)),
    }
}

impl Description {
    /// Reads the fields of a file in `folder`.
    pub fn read(fields: &impl Fields, folder: &Path) -> Result<Self> {
        let options = MapOptions {
            streets: streets(fields, folder)?,
            variant: variant(fields)?.unwrap_or_default(),
            alpha: exact(fields, "alpha")?.unwrap_or(1.into()),
            beta: exact(fields, "beta")?.unwrap_or(1.into()),
            reach: reach(fields)?,
            start: words(fields, "start").map(String::from),
            end: words(fields, "end").map(String::from),
            tour: fields.yes_or_no("tour")?.unwrap_or(false),
            two_way: fields.yes_or_no("two_way")?.unwrap_or(false),
            within: within(fields, folder)?,
            homes: source(fields, "homes", folder)?,
        };
        let weighted = |instance: Result<Instance, cppg::Error>| {
            instance
                .and_then(|instance| instance.with_weights(options.alpha, options.beta))
                .map_err(|error| fields.fault(None, error))
        };
        if let Streets::Grid { width, height } = options.streets {
            let Some(radius) = options.radius() else {
                return Err(fields.fault(Some("nearest"), "a grid has no cities: give a radius"));
            };
            if options.within.is_some() {
                return Err(
                    fields.fault(Some("within"), "an area is cut from a map, not from a grid")
                );
            }
            let has_ends = options.tour || options.start.is_some() || options.end.is_some();
            if !has_ends && options.homes.is_none() {
                return weighted(Instance::new(width, height, radius, options.variant))
                    .map(Self::Rectangle);
            }
        }
        // What needs no map is checked now. The weights have the same range on any instance.
        weighted(Instance::new(1, 1, 1.into(), Variant::Street))?;
        let radii = Decimal::ZERO..=i64::from(limits::RADIUS).into();
        if let Some(radius) = options.radius().filter(|radius| !radii.contains(radius)) {
            let range = format!("from 0 to the limit of {}", limits::RADIUS);
            return Err(
                fields.fault(None, format_args!("the radius is {radius}, but must be {range}"))
            );
        }
        Ok(Self::Map(options.into()))
    }

    /// The same description, with the files that `moved` names at their new places.
    pub fn relocated(&self, moved: &Stated) -> Result<Self> {
        self.with_sources(|name, source| {
            if let Some(path) = moved.text(name) {
                (source.path, source.folder) = (path.into(), PathBuf::new());
            }
            Ok(())
        })
    }

    /// This description from the flags, if all that `file` states agrees with it. The flags say
    /// where the instance's files are, and `file` may say what their checksums are.
    pub fn agreed_by(&self, file: &impl Fields) -> Result<Self> {
        let given = self.fields();
        for name in field_names().into_iter().filter(|name| !name.ends_with("_checksum")) {
            let given = given.iter().find(|field| field.0 == name).map(|field| &field.1);
            let stated = match name {
                "variant" => variant(file)?.map(|variant| variant.to_string()),
                "tour" | "two_way" => match file.yes_or_no(name)? {
                    Some(true) => Some(Field::Yes.text()),
                    Some(false) => given.map(|_| "no".into()),
                    None => None,
                },
                "within" if file.text(name).and_then(Area::parse_box).is_some() => {
                    words(file, name).map(String::from)
                }
                "map" | "homes" | "within" if matches!(given, Some(Field::File(_))) => None,
                "map" | "homes" | "within" | "start" | "end" => words(file, name).map(String::from),
                _ => file.decimal(name)?.map(|number| number.to_string()),
            };
            let given = given.map(Field::text);
            if let Some(stated) = stated.filter(|stated| Some(stated) != given.as_ref()) {
                let given = given.as_deref().unwrap_or("none");
                return Err(file.fault(
                    Some(name),
                    format_args!("the file says {stated}, but the flags say {given}"),
                ));
            }
        }
        self.with_sources(|name, source| {
            source.checksum = checksum(file, name)?;
            Ok(())
        })
    }
}
