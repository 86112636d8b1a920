//! Drawings: `#` is a block with its four streets, and `.` or a space is none.

use std::collections::BTreeSet;

use anyhow::Result;
use cppg::limits;
use cppg::map::Network;

use super::geometry::Position;
use super::{Area, Reading, Region, counted, in_file};
use crate::failure::refuse;
use crate::formats::text::Text;

/// A block, by its south-west corner.
type Block = (u32, u32);

pub fn read(text: &Text, reading: &Reading) -> Result<Region> {
    let (mut blocks, mut notes) = (blocks(text)?, Vec::new());
    let blank_lines = text.content.lines().rev().take_while(|line| line.trim().is_empty()).count();
    if blank_lines > 0 {
        let lines = counted(blank_lines, "blank line");
        notes.push(format!("ignored {lines} at the end: y = 0 is the last line that is drawn"));
    }
    if let Some(area) = &reading.within {
        blocks = clip(&text.name, &blocks, area, &mut notes)?;
    }
    Ok(Region::in_the_plane(Network::of_blocks(blocks).map_err(in_file(&text.name))?, notes))
}

fn blocks(text: &Text) -> Result<Vec<Block>> {
    let (name, drawn) = (&text.name, text.content.trim_end());
    let (height, mut blocks) = (drawn.lines().count(), Vec::new());
    for (row, line) in drawn.lines().enumerate() {
        for (column, mark) in line.trim_end().chars().enumerate() {
            match mark {
                // The limit on a file's size keeps both within 32 bits.
                '#' => blocks.push((column as u32, (height - 1 - row) as u32)),
                '.' | ' ' | '\u{A0}' => {}
                _ => refuse!(
                    "{name}, line {}, column {}: a drawing has only `#` for a block and `.` or a space for none, not {mark:?}",
                    row + 1,
                    column + 1
                ),
            }
            if blocks.len() > limits::SITES {
                refuse!("{name} has more intersections than the limit of {}", limits::SITES);
            }
        }
    }
    if blocks.is_empty() {
        refuse!("{name} has no block: draw each as `#`");
    }
    Ok(blocks)
}

/// The largest connected part of the blocks whose corners and centre lie in the area.
fn clip(name: &str, blocks: &[Block], area: &Area, notes: &mut Vec<String>) -> Result<Vec<Block>> {
    let points = |(x, y): Block| -> [Position; 5] {
        [(0.0, 0.0), (1.0, 0.0), (0.0, 1.0), (1.0, 1.0), (0.5, 0.5)]
            .map(|(east, north)| (f64::from(x) + east, f64::from(y) + north))
    };
    let is_inside = |block: &Block| points(*block).into_iter().all(|point| area.contains(point));
    let inside: BTreeSet<Block> = blocks.iter().copied().filter(is_inside).collect();
    if inside.is_empty() {
        let sites: Vec<Position> = blocks.iter().copied().flat_map(points).collect();
        return Err(area.holds_nothing(name, "whole block", &sites));
    }
    let (inside_count, kept) = (inside.len(), largest_part(inside));
    for (count, reason) in [
        (blocks.len() - inside_count, "outside the area"),
        (inside_count - kept.len(), "not joined to the largest part"),
    ] {
        if count > 0 {
            notes.push(format!("left out {} {reason}", counted(count, "block")));
        }
    }
    Ok(kept)
}

/// Blocks are joined if they share an intersection.
fn largest_part(mut unseen: BTreeSet<Block>) -> Vec<Block> {
    let mut largest = Vec::new();
    while let Some(first) = unseen.pop_first() {
        let (mut part, mut next) = (vec![first], 0);
        while let Some(&(x, y)) = part.get(next) {
            let around = |centre: u32| centre.saturating_sub(1)..=centre + 1;
            let neighbours = around(x).flat_map(|x| around(y).map(move |y| (x, y)));
            part.extend(neighbours.filter(|neighbour| unseen.remove(neighbour)));
            next += 1;
        }
        if part.len() > largest.len() {
            largest = part;
        }
    }
    largest
}
