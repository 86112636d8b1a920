//! The flags that name an instance.

use anyhow::Result;
use cppg::{Decimal, Variant};

use super::arguments::{count, decimal, grid};
use crate::formats::description::{Loaded, Stated};

#[derive(clap::Args)]
#[command(next_help_heading = "Instance")]
pub struct InstanceFlags {
    /// W by H blocks, so (W+1)(H+1) intersections. One number is a square
    #[arg(long, value_name = "WxH", value_parser = grid, allow_hyphen_values = true, required_unless_present = "map", conflicts_with = "map")]
    grid: Option<(u32, u32)>,
    /// In place of a grid: a drawing (.txt), an edge list (.csv), .osm, .osm.pbf, .graphml or .tsp
    #[arg(long, value_name = "FILE")]
    map: Option<String>,
    /// The walking distance in blocks or the map's unit, an exact decimal with six places at most
    #[arg(long, value_name = "K", value_parser = decimal, allow_hyphen_values = true, required_unless_present = "nearest", conflicts_with = "nearest")]
    radius: Option<Decimal>,
    /// In place of a radius: a stop covers its own city and its N nearest
    #[arg(long, value_name = "N", value_parser = count, allow_hyphen_values = true)]
    nearest: Option<u64>,
    /// street (the paper's CPPG), continuous (C-CPPG), discrete (D-CPPG) or relaxed (RC-CPPG) [default: street]
    #[arg(long, value_name = "V")]
    variant: Option<Variant>,
    /// The cost of driving a block, or a unit of the map [default: 1]
    #[arg(long, value_name = "A", value_parser = decimal, allow_hyphen_values = true)]
    alpha: Option<Decimal>,
    /// The cost of a stop [default: 1]
    #[arg(long, value_name = "B", value_parser = decimal, allow_hyphen_values = true)]
    beta: Option<Decimal>,
    #[command(flatten)]
    route: RouteFlags,
}

/// What shapes an instance besides its streets, its reach and its costs.
#[derive(clap::Args)]
pub struct RouteFlags {
    /// The bus drives from P to its first stop. P is X,Y or LON,LAT or a node's name
    #[arg(long, value_name = "P", allow_hyphen_values = true)]
    start: Option<String>,
    /// The bus drives from its last stop to P
    #[arg(long, value_name = "P", allow_hyphen_values = true)]
    end: Option<String>,
    /// The bus returns to its first stop, or to P if --start or --end names one
    #[arg(long)]
    tour: bool,
    /// Only the streets inside the box W,S,E,N, or inside the polygons of a GeoJSON file
    #[arg(long, value_name = "AREA", allow_hyphen_values = true)]
    within: Option<String>,
    /// Only the places in this table or GeoJSON file must be covered
    #[arg(long, value_name = "FILE")]
    homes: Option<String>,
    /// Ignore one-way rules
    #[arg(long)]
    two_way: bool,
}

impl RouteFlags {
    pub fn stated(&self) -> Stated {
        Stated::default()
            .with("start", self.start.as_ref())
            .with("end", self.end.as_ref())
            .with("tour", self.tour.then_some(true))
            .with("within", self.within.as_ref())
            .with("homes", self.homes.as_ref())
            .with("two_way", self.two_way.then_some(true))
    }
}

impl InstanceFlags {
    pub fn stated(&self) -> Stated {
        self.route
            .stated()
            .with("width", self.grid.map(|grid| grid.0))
            .with("height", self.grid.map(|grid| grid.1))
            .with("map", self.map.as_ref())
            .with("radius", self.radius)
            .with("nearest", self.nearest)
            .with("variant", self.variant)
            .with("alpha", self.alpha)
            .with("beta", self.beta)
    }

    pub fn load(&self) -> Result<Loaded> {
        self.stated().description()?.load()
    }
}
