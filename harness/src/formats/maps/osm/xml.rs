//! OpenStreetMap's XML, as its website, Overpass and JOSM write it.

use std::collections::HashMap;

use anyhow::Result;

use super::{Extract, Way, tags};
use crate::formats::maps::geometry::{self, Position};
use crate::formats::maps::xml::{self, Element, Step};
use crate::formats::text::Text;

pub fn read(text: &Text, two_way: bool) -> Result<Extract> {
    let mut extract = Extract::default();
    // Of the element that is open.
    let (mut nodes, mut tags) = (Vec::new(), HashMap::<String, String>::new());
    xml::walk(text, "osm", |step| {
        let Step::Close(element, content) = step else { return Ok(()) };
        match element.name() {
            b"tag" => drop(tags.insert(element.needed("k")?, element.needed("v")?)),
            // Overpass's `out geom` puts positions here, and in relations gives no `ref`.
            b"nd" if element.attribute("ref")?.is_some() => {
                let node = element.needed("ref")?;
                nodes.push(node);
                if element.attribute("lat")?.is_some() {
                    extract.positions.insert(node, position(element)?);
                }
            }
            kind @ (b"node" | b"way" | b"relation") => {
                let (nodes, tags) = (std::mem::take(&mut nodes), std::mem::take(&mut tags));
                if is_deleted(element)? {
                    return Ok(());
                }
                if kind == b"node" {
                    extract.positions.insert(element.needed("id")?, position(element)?);
                } else if kind == b"way"
                    && let Some(verdict) =
                        tags::judge(|key| tags.get(key).map(String::as_str), two_way)
                {
                    extract.ways.insert(element.needed("id")?, Way { nodes, verdict });
                }
            }
            // Overpass closes the document properly even when it gives up half way.
            b"remark" if content.contains("error") => {
                return Err(element.fault(format_args!("the download was cut off: {content}")));
            }
            _ => {}
        }
        Ok(())
    })?;
    Ok(extract)
}

fn position(element: &Element) -> Result<Position> {
    geometry::check_on_earth((element.needed("lon")?, element.needed("lat")?))
        .map_err(|what| element.fault(what))
}

/// An editor keeps what its user deleted in the file, with a mark.
fn is_deleted(element: &Element) -> Result<bool> {
    Ok(element.attribute("action")?.as_deref() == Some("delete")
        || element.attribute("visible")?.as_deref() == Some("false"))
}
