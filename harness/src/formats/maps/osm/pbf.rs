//! OpenStreetMap's binary format.

use std::collections::HashSet;
use std::io::{Cursor, SeekFrom};

use anyhow::Result;
use osmpbf::{BlobDecode, BlobReader, Element};

use super::{Extract, NodeId, Way, tags};
use crate::failure::{Failure, refuse};
use crate::formats::maps::geometry;

const KNOWN_FEATURES: [&str; 2] = ["OsmSchema-V0.6", "DenseNodes"];

/// Most nodes belong to buildings, so the ways are read first, and then only their nodes.
pub fn read(file: &str, bytes: &[u8], two_way: bool) -> Result<Extract> {
    if !is_whole(bytes) {
        refuse!("{file} is cut off, or is not an OpenStreetMap PBF file");
    }
    let mut extract = Extract::default();
    for_each_element(file, bytes, |element| {
        if let Element::Way(way) = element
            && let Some(verdict) =
                tags::judge(|key| Some(way.tags().find(|tag| tag.0 == key)?.1), two_way)
        {
            extract.ways.insert(way.id(), Way { nodes: way.refs().collect(), verdict });
        }
    })?;
    let needed: HashSet<NodeId> =
        extract.ways.values().flat_map(|way| &way.nodes).copied().collect();
    for_each_element(file, bytes, |element| {
        let (id, longitude, latitude) = match element {
            Element::Node(node) => (node.id(), node.nano_lon(), node.nano_lat()),
            Element::DenseNode(node) => (node.id(), node.nano_lon(), node.nano_lat()),
            _ => return,
        };
        if needed.contains(&id) {
            // A division gives the very float that the same decimal gives in XML.
            extract.positions.insert(id, (longitude as f64 / 1e9, latitude as f64 / 1e9));
        }
    })?;
    let astray =
        extract.positions.iter().filter(|(_, position)| !geometry::is_on_earth(**position));
    if let Some(id) = astray.map(|(id, _)| id).min() {
        refuse!("{file} is damaged: node {id} has no valid longitude and latitude");
    }
    Ok(extract)
}

/// Whether the last block ends where the file does. The decoder takes some cuts for the end.
fn is_whole(bytes: &[u8]) -> bool {
    let Ok(mut reader) = BlobReader::new_seekable(Cursor::new(bytes)) else { return false };
    let mut end = 0;
    while let Some(header) = reader.next_header_skip_blob() {
        match (header, reader.seek_raw(SeekFrom::Current(0))) {
            (Ok(_), Ok(position)) if position > end => end = position,
            _ => return false,
        }
    }
    end > 0 && end == bytes.len() as u64
}

fn for_each_element(file: &str, bytes: &[u8], mut visit: impl FnMut(Element)) -> Result<()> {
    let damaged = |error: osmpbf::Error| {
        Failure::Input(format!(
            "{file} is damaged, or is packed by another method than zlib: {error}"
        ))
    };
    for blob in BlobReader::new(bytes) {
        match blob.map_err(damaged)?.decode().map_err(damaged)? {
            BlobDecode::OsmHeader(header) => {
                let mut features = header.required_features().iter();
                if let Some(feature) =
                    features.find(|feature| !KNOWN_FEATURES.contains(&feature.as_str()))
                {
                    refuse!(
                        "{file} needs the feature {feature}, which is not read: use a plain extract"
                    );
                }
            }
            BlobDecode::OsmData(block) => block.for_each_element(&mut visit),
            BlobDecode::Unknown(_) => {}
        }
    }
    Ok(())
}
