use std::path::PathBuf;

use anyhow::Result;
use cppg::Decimal;

use super::arguments::{self, InstanceFlags};
use super::{Printer, progress};
use crate::control::{self, deadline};
use crate::draw::render;
use crate::formats::output;
use crate::formats::solution::Printed;
use crate::report::picture;
use crate::solver::{self, ModelFormat, Options};

/// Prove an optimum, or give the best path and bound at the time limit or at Ctrl-C
#[derive(clap::Args)]
#[command(after_help = "Examples:
  cppg exact --grid 10x10 --radius 2.5 --plot optimum.svg
  cppg exact --grid 20x20 --radius 2 --time-limit 10
  cppg exact --grid 6x6 --radius 2 --export model.mps --time-limit 0")]
pub struct Arguments {
    /// Stop after this many seconds
    #[arg(long, value_name = "S", value_parser = arguments::not_negative, allow_hyphen_values = true)]
    time_limit: Option<Decimal>,
    /// First write the whole model, for another solver, into an .mps or .lp file
    #[arg(long, value_name = "FILE", value_parser = model_file)]
    export: Option<(PathBuf, ModelFormat)>,
    /// What closes the gap that the linear relaxation leaves
    #[arg(long, value_enum, ignore_case = true, default_value_t)]
    engine: Engine,
    /// Draw the path into an .svg, .pdf or .png file
    #[arg(long, value_name = "FILE", value_parser = render::figure_file)]
    plot: Option<PathBuf>,
    #[command(flatten)]
    instance: InstanceFlags,
}

#[derive(Clone, Copy, Default, clap::ValueEnum)]
enum Engine {
    /// Whichever of `scan` and `cuts` suits the instance
    #[default]
    Auto,
    /// A dynamic programme in integers, and `milp` where that does not fit in memory
    Scan,
    /// Our branch and cut, whose proof the judge checks
    Cuts,
    /// Branch and bound by HiGHS: slower, and an independent second opinion
    Milp,
}

impl From<Engine> for solver::Engine {
    fn from(engine: Engine) -> Self {
        match engine {
            Engine::Auto => Self::Auto,
            Engine::Scan => Self::Scan,
            Engine::Cuts => Self::Cuts,
            Engine::Milp => Self::Milp,
        }
    }
}

fn model_file(text: &str) -> Result<(PathBuf, ModelFormat), String> {
    let file = PathBuf::from(text);
    let extension = file.extension().unwrap_or_default();
    let format = ModelFormat::ALL
        .into_iter()
        .find(|format| extension.eq_ignore_ascii_case(format.extension()));
    Ok((file, format.ok_or("a model's name must end in .mps or .lp")?))
}

impl Arguments {
    pub(super) fn run(self, printer: Printer) -> Result<()> {
        let instance = self.instance.instance()?;
        self.plot.iter().try_for_each(|file| output::prepare(file))?;
        control::wind_up_on_interrupt();
        if let Some((file, format)) = self.export {
            // The time limit is for the search, so only an interrupt cuts the export short.
            match deadline(None).wait_for(move || solver::export(&instance.into(), format)) {
                Some(model) => output::write_file(&file, model?)?,
                None => output::note("warning: interrupted while the model was being exported"),
            }
        }
        let solve = |options: Options| {
            solver::minimise(&instance.into(), &options.with_engine(self.engine.into()))
        };
        let solution = progress::during(deadline(self.time_limit), solve)?;
        solution
            .warning
            .iter()
            .for_each(|warning| output::note(format_args!("warning: {warning}")));
        let printed = Printed { instance: &instance, solution: &solution };
        printer.print(&printed, &printed)?;
        picture::save(self.plot.as_deref(), &solution)?;
        control::fail_if_interrupted()
    }
}
