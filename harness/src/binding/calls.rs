//! Each command as a call, which returns what the command line prints.

use std::fmt::Display;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use anyhow::{Context, Result};
use clap::ValueEnum;
use cppg::Pattern;
use serde::Serialize;

use super::job::{Caller, Error, guarded};
use super::request::{Command, Request, fault};
use crate::cli::{self, arguments};
use crate::commands::decide::Decision;
use crate::commands::solve::{Detail, Recipe};
use crate::commands::sweep::Sweep;
use crate::commands::{self, Outcome, outputs};
use crate::draw::page::{self, Width};
use crate::draw::render;
use crate::failure::refuse;
use crate::formats::description::{Description, Loaded};
use crate::formats::output;
use crate::formats::solution::{self, Printed};
use crate::formats::text::Text;
use crate::report::figures::frontier;
use crate::solver::{self, Answer, Frontier, Options, Solution};
use crate::sweep::external::External;
use crate::sweep::gate::Gate;

/// What a command has to say.
pub struct Reply {
    /// What it prints with `--json`.
    pub document: String,
    /// What it prints without.
    pub summary: String,
    /// `None` if it found no path.
    pub pictures: Option<Box<Pictures>>,
}

/// What a call found, kept so that it is drawn only if someone looks.
pub struct Pictures {
    loaded: Loaded,
    found: Found,
}

enum Found {
    Path(Box<Solution>),
    Frontier(Frontier),
}

impl Pictures {
    /// The path or the frontier as SVG, or else the path of one of the frontier's points.
    pub fn svg(&self, point: Option<usize>) -> Result<String, Error> {
        guarded(|| {
            let of_path = |solution: &Solution| {
                let Some(route) = &solution.path else {
                    refuse!("the stops were not listed, so there is nothing to draw");
                };
                if self.loaded.region.as_ref().is_some_and(|region| region.geometry.is_none()) {
                    refuse!("a picture needs coordinates, and the map has none");
                }
                outputs::figure(&self.loaded, route, &solution.method)
            };
            let figure = match (&self.found, point) {
                (Found::Path(solution), _) => of_path(solution)?,
                (Found::Frontier(found), Some(point)) => {
                    of_path(&found.points.get(point).context("there is no such point")?.solution)?
                }
                (Found::Frontier(found), None) => {
                    frontier::figure(&[(self.loaded.description.clone(), found.clone())])
                }
            };
            page::svg(&figure, Width::Two)
        })
    }
}

impl Reply {
    fn of(summary: impl Display, document: &impl Serialize) -> Result<Self> {
        let (summary, document) = (summary.to_string(), serde_json::to_string(document)?);
        Ok(Self { document, summary, pictures: None })
    }

    /// The verdict is left out, since the document states it.
    fn of_outcome(outcome: &Outcome) -> Result<Self> {
        Self::of(&outcome.summary, &outcome.document)
    }

    fn showing(self, loaded: Loaded, found: Found) -> Self {
        Self { pictures: Some(Box::new(Pictures { loaded, found })), ..self }
    }
}

pub(super) fn run(request: &Request, caller: &Caller) -> Result<Reply> {
    let call = Call { request, caller, listener: &|cost, bound| caller.report(cost, bound) };
    match request.command {
        Command::Solve => call.solve(),
        Command::Exact => call.exact(),
        Command::Pareto => call.pareto(),
        Command::Decide => call.decide(),
        Command::Bound => call.bound(),
        Command::Verify => call.verify(),
        Command::Sweep => call.sweep(),
        Command::Gate => call.gate(),
    }
}

struct Call<'a> {
    request: &'a Request,
    caller: &'a Caller,
    listener: &'a (dyn Fn(cppg::Decimal, cppg::Decimal) + Sync),
}

impl Call<'_> {
    fn load(&self, description: &Description) -> Result<Loaded> {
        let loaded = description.load_from(&|file| self.request.read(file))?;
        let notes = loaded.region.iter().flat_map(|region| &region.notes);
        notes.for_each(|note| self.caller.note(note));
        Ok(loaded)
    }

    fn instance(&self) -> Result<Loaded> {
        self.load(&self.request.instance()?.description()?)
    }

    /// The time limit counts from now.
    fn options(&self) -> Result<Options<'_>> {
        let deadline = self.caller.deadline(self.request.time_limit()?);
        Ok(Options::until(deadline).with_progress(self.listener))
    }

    fn reply_with(&self, loaded: Loaded, solution: Solution) -> Result<Reply> {
        solution.warning.iter().for_each(|warning| self.caller.note(warning));
        self.request.outputs()?.write(&loaded, &solution)?;
        let printed = Printed { instance: &loaded.description, solution: &solution };
        Ok(Reply::of(&printed, &printed)?.showing(loaded, Found::Path(solution.into())))
    }

    fn solve(&self) -> Result<Reply> {
        let (request, outputs) = (self.request, self.request.outputs()?);
        let search = request.settings()?.search()?;
        let method = request.needed("method", |text| match text.to_lowercase().as_str() {
            "best" => Ok(Recipe::Best(search)),
            "paper" => Ok(Recipe::Paper),
            _ => Err(format!("{text:?} is not best or paper")),
        })?;
        let recipe = request.parsed("pattern", Pattern::from_str)?.map_or(method, Recipe::Pattern);
        let detail = match (request.has("no_stops"), &outputs.plot) {
            (true, _) if outputs.are_wanted() => {
                refuse!("--no-stops leaves no path to draw or write")
            }
            (true, _) => Detail::Costs,
            (false, None) => Detail::Stops,
            (false, Some(_)) => Detail::Picture,
        };
        let loaded = self.instance()?;
        outputs.prepare(&loaded, &[])?;
        let solution = commands::solve::run(&loaded.problem, recipe, detail, &self.options()?)?;
        self.reply_with(loaded, solution)
    }

    fn exact(&self) -> Result<Reply> {
        let (request, proof) = (self.request, self.request.path("proof"));
        let engine = request.needed("engine", |text| {
            cli::exact::Engine::from_str(text, true)
                .map_err(|_| format!("{text:?} is not auto, scan, cuts or milp"))
        })?;
        let (export, loaded) =
            (request.parsed("export", cli::exact::model_file)?, self.instance()?);
        let others = [("--export", request.path("export")), ("--proof", proof)];
        request.outputs()?.prepare(&loaded, &others)?;
        if let Some((file, format)) = export {
            commands::exact::export(&loaded, &file, format, &self.caller.deadline(None))?;
        }
        let options = self.options()?.with_engine(engine.into());
        let options = if proof.is_some() { options.with_proof() } else { options };
        let solution = solver::minimise(&loaded.problem, &options)?;
        if let Some(file) = proof {
            let proof = solution.proof.as_ref().context("the search left no proof")?;
            commands::exact::write_proof(&loaded, file, proof)?;
        }
        self.reply_with(loaded, solution)
    }

    fn pareto(&self) -> Result<Reply> {
        let (plot, loaded) = (self.request.outputs()?.plot, self.instance()?);
        plot.iter().try_for_each(|file| output::prepare(file))?;
        let (instance, found) =
            (&loaded.description, solver::frontier(&loaded.problem, &self.options()?)?);
        if let Some(file) = plot {
            render::save(&frontier::figure(&[(instance.clone(), found.clone())]), &file)?;
        }
        let summary = commands::pareto::summary(instance, &found);
        let reply = Reply::of(summary, &solution::frontier(instance, &found))?;
        Ok(reply.showing(loaded, Found::Frontier(found)))
    }

    fn decide(&self) -> Result<Reply> {
        let max_length = self.request.needed("max_length", arguments::not_negative)?;
        let max_stops = self.request.needed("max_stops", arguments::most)?;
        let (outputs, loaded) = (self.request.outputs()?, self.instance()?);
        outputs.prepare(&loaded, &[])?;
        let answer = solver::decide(&loaded.problem, max_length, max_stops, &self.options()?)?;
        let decision = Decision::of(&loaded.description, &answer);
        let reply = Reply::of(&decision, &decision)?;
        let Answer::Yes(solution) = answer else {
            if outputs.are_wanted() {
                self.caller.note("there is no path to draw or write");
            }
            return Ok(reply);
        };
        outputs.write(&loaded, &solution)?;
        Ok(reply.showing(loaded, Found::Path(solution)))
    }

    fn bound(&self) -> Result<Reply> {
        let file = self.request.path("certificate");
        Reply::of_outcome(&commands::bound::run(&self.instance()?, file, &self.options()?)?)
    }

    fn verify(&self) -> Result<Reply> {
        let file = self.request.needed("file", PathBuf::from_str)?;
        let text = Text::decode(file.display().to_string(), &self.request.read(&file)?)?;
        let (flags, outputs) = (self.request.instance()?, self.request.outputs()?);
        let load = |description: &Description| self.load(description);
        let outcome =
            commands::verify::run(&text, output::base_of(&file), &flags, &load, &outputs)?;
        let reply = Reply::of_outcome(&outcome);
        // An invalid file is an answer. A valid one fails only if its picture was not written.
        if outcome.document["valid"] == true { outcome.verdict.and(reply) } else { reply }
    }

    fn externals(&self) -> Result<Vec<External>> {
        let programs = self.request.programs.iter().map(|program| program.parse());
        let functions =
            self.request.functions.iter().map(|source| {
                External::new(source.clone(), Some(self.caller.function(&source.name)))
            });
        programs.chain(functions).collect::<Result<_, _>>().map_err(|what| fault("external", what))
    }

    fn sweep(&self) -> Result<Reply> {
        let request = self.request;
        let sweep = Sweep {
            suite: &request.needed("suite", PathBuf::from_str)?,
            methods: &request.methods,
            externals: &self.externals()?,
            reuse_external: request.has("reuse_external"),
            out: &request.needed("out", PathBuf::from_str)?,
            shard: request.parsed("shard", str::parse)?,
            settings: request.settings()?,
        };
        let outcome = sweep.run()?;
        outcome.verdict.as_ref().err().iter().for_each(|failures| self.caller.note(failures));
        Reply::of_outcome(&outcome)
    }

    fn gate(&self) -> Result<Reply> {
        let request = self.request;
        let gate = Gate {
            externals: &self.externals()?,
            tolerance: request.needed("tolerance", cli::gate::share)?,
            time_limit: request.time_limit()?,
            update: request.has("update"),
        };
        let baseline = request.needed("baseline", PathBuf::from_str)?;
        let [markdown, junit]: [Option<&Path>; 2] = ["markdown", "junit"].map(|f| request.path(f));
        Reply::of_outcome(&commands::gate::run(&gate, &baseline, markdown, junit)?)
    }
}
