//! Suites: named instances, a row each.

use anyhow::Result;
use cppg::Instance;

use super::fields::{self, Fields};
use super::table::{Schema, Table};
use super::text::Text;
use crate::failure::refuse;
use crate::formats::output::{self, guard_cell, unguard_cell};

pub const MOST_ROWS: usize = 1_000_000;
const SCHEMA: Schema = Schema {
    required: &["width", "height", "radius"],
    optional: &["name", "variant", "alpha", "beta"],
    header_is_optional: false,
    most_rows: MOST_ROWS,
};

#[derive(Clone, Debug, PartialEq)]
pub struct Case {
    pub name: String,
    pub instance: Instance,
}

impl Case {
    pub fn unnamed(instance: Instance) -> Self {
        let [width, height, radius, variant, alpha, beta] = fields::instance_cells(&instance);
        Self { name: format!("{variant}-{width}x{height}-k{radius}-a{alpha}-b{beta}"), instance }
    }

    pub fn read(row: &impl Fields) -> Result<Self> {
        let instance = row.instance()?;
        Ok(row.text("name").map_or_else(
            || Self::unnamed(instance),
            |name| Self { name: unguard_cell(name).into(), instance },
        ))
    }

    pub fn cells(&self) -> Vec<String> {
        [guard_cell(&self.name)].into_iter().chain(fields::instance_cells(&self.instance)).collect()
    }
}

pub fn read(text: &Text) -> Result<Vec<Case>> {
    let suite = Table::open(text, &SCHEMA)?.map(|row| Case::read(row))?;
    if let [others @ .., last] = &suite[..] {
        let widths: u64 = others.iter().map(|case| u64::from(case.instance.width())).sum();
        let says_so = ["total", "sum"].iter().any(|word| fields::fold(&last.name).contains(word));
        if says_so && widths == u64::from(last.instance.width()) {
            refuse!(
                "{}: the last row, {:?}, looks like the sum of the others; delete it, or rename it",
                text.name,
                last.name
            );
        }
    }
    match suite.len() {
        0 => refuse!("{} has a header but no instances", text.name),
        1..=MOST_ROWS => Ok(suite),
        _ => refuse!("{} has more rows than the limit of {MOST_ROWS}", text.name),
    }
}

pub fn to_csv(suite: &[Case]) -> Result<Vec<u8>> {
    output::csv(&[&["name"], &fields::INSTANCE[..]].concat(), suite.iter().map(Case::cells))
}
