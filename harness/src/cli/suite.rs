use std::path::PathBuf;

use anyhow::Result;
use cppg::{Decimal, Instance, Variant};
use serde_json::json;

use super::{Printer, arguments};
use crate::failure::refuse;
use crate::formats::output::{self, FORMAT};
use crate::formats::solution::Header;
use crate::formats::suite::{self, Case, MOST_ROWS};

/// Make a suite from lists and ranges: every grid with every radius, variant and pair of weights
#[derive(clap::Args)]
#[command(after_help = "A range is FIRST..LAST or FIRST..LAST:STEP, and holds both ends.

Examples:
  cppg suite --grids 2..6,10x8 --radii 1..3.5:0.5 --weights 1:1,1:0 --out suite.csv
  cppg suite --grids 2..4x2..6 --radii 2 | cppg sweep - --methods paper,exact --out run")]
pub struct Arguments {
    /// Grids: a side or a range of sides for squares, or WxH where each may be a range
    #[arg(long, required = true, value_name = "LIST", value_delimiter = ',', value_parser = grids)]
    grids: Vec<Grids>,
    /// Radii and ranges of radii
    #[arg(long, required = true, value_name = "LIST", value_delimiter = ',', value_parser = range)]
    radii: Vec<Range>,
    /// Variants
    #[arg(long, value_name = "LIST", value_delimiter = ',', default_value = "street")]
    variants: Vec<Variant>,
    /// Pairs ALPHA:BETA
    #[arg(long, value_name = "LIST", value_delimiter = ',', default_value = "1:1", value_parser = weights)]
    weights: Vec<(Decimal, Decimal)>,
    /// Write the suite here and not to standard output
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
}

#[derive(Clone, Copy)]
struct Range {
    first: i128,
    step: i128,
    count: usize,
}

/// The widths, and the heights unless the grids are squares.
type Grids = (Range, Option<Range>);

impl Range {
    fn values(self) -> impl Iterator<Item = Decimal> {
        (0..self.count as i128)
            .map(move |index| Decimal::from_trillionths(self.first + index * self.step))
    }
}

fn range(text: &str) -> Result<Range, String> {
    let (ends, step) = text.split_once(':').unwrap_or((text, "1"));
    let (first, last) = ends.split_once("..").unwrap_or((ends, ends));
    let [first, last, step] =
        [first, last, step].map(|part| arguments::not_negative(part).map(Decimal::trillionths));
    let (first, last, step) = (first?, last?, step?);
    if step == 0 || last < first {
        return Err("a range must ascend, by a step above 0".into());
    }
    Ok(Range { first, step, count: ((last - first) / step).min(MOST_ROWS as i128) as usize + 1 })
}

fn grids(text: &str) -> Result<Grids, String> {
    match text.split_once(['x', 'X', '×']) {
        Some((widths, heights)) => Ok((range(widths)?, Some(range(heights)?))),
        None => Ok((range(text)?, None)),
    }
}

fn weights(text: &str) -> Result<(Decimal, Decimal), String> {
    let (alpha, beta) = text.split_once(':').ok_or("expected ALPHA:BETA, such as 1:2")?;
    Ok((arguments::decimal(alpha)?, arguments::decimal(beta)?))
}

impl Arguments {
    fn suite(&self) -> Result<Vec<Case>> {
        let grids: usize = self
            .grids
            .iter()
            .map(|(widths, heights)| widths.count * heights.map_or(1, |h| h.count))
            .sum();
        let radii: usize = self.radii.iter().map(|range| range.count).sum();
        if [radii, self.variants.len(), self.weights.len()]
            .into_iter()
            .fold(grids, usize::saturating_mul)
            > MOST_ROWS
        {
            refuse!("the suite would have more rows than the limit of {MOST_ROWS}");
        }
        let side = |value: Decimal| {
            arguments::side(&value.to_string()).map_err(crate::failure::Failure::Input)
        };
        let mut sides = Vec::new();
        for &(widths, heights) in &self.grids {
            for width in widths.values() {
                for height in heights.map_or(vec![width], |heights| heights.values().collect()) {
                    sides.push((side(width)?, side(height)?));
                }
            }
        }
        let mut suite = Vec::new();
        for (width, height) in sides {
            for radius in self.radii.iter().flat_map(|range| range.values()) {
                for &variant in &self.variants {
                    for &(alpha, beta) in &self.weights {
                        suite.push(Case::unnamed(
                            Instance::new(width, height, radius, variant)?
                                .with_weights(alpha, beta)?,
                        ));
                    }
                }
            }
        }
        Ok(suite)
    }

    pub(super) fn run(self, printer: Printer) -> Result<()> {
        let suite = self.suite()?;
        let mut text = String::from_utf8(suite::to_csv(&suite)?)?;
        if let Some(file) = &self.out {
            output::write_file(file, &text)?;
            text = format!("{} instances in {}", suite.len(), file.display());
        }
        let instances: Vec<Header> =
            suite.iter().filter(|_| printer.json).map(|case| Header::of(&case.instance)).collect();
        printer.print(text, &json!({"format": FORMAT, "instances": instances}))
    }
}
