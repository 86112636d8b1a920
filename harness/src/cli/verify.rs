use std::path::PathBuf;

use anyhow::Result;
use clap::builder::Resettable;

use super::Printer;
use super::arguments::OutputFlags;
use super::instance::InstanceFlags;
use crate::commands::verify;
use crate::formats::description::Description;
use crate::formats::output;
use crate::formats::text::Text;

/// Check a solution, a frontier, a certificate, a proof or stored results, from anyone, exactly
#[derive(clap::Args)]
#[command(
    mut_arg("grid", |flag| flag.required_unless_present(Resettable::Reset)),
    mut_arg("radius", |flag| flag.required_unless_present(Resettable::Reset)),
    after_help = "Examples:\n  cppg verify optimum.json\n  cppg verify route.json --map moved/town.osm\n  cppg verify stops.csv --grid 10x8 --radius 2"
)]
pub struct Arguments {
    /// The file, or - for standard input. A bare list of stops needs the instance flags
    file: PathBuf,
    #[command(flatten)]
    outputs: OutputFlags,
    #[command(flatten)]
    instance: InstanceFlags,
}

impl Arguments {
    pub(super) fn run(self, printer: Printer) -> Result<()> {
        let (text, folder) = (Text::read(&self.file)?, output::base_of(&self.file));
        printer.conclude(verify::run(
            &text,
            folder,
            &self.instance.stated(),
            &Description::load,
            &self.outputs.outputs(),
        )?)
    }
}
