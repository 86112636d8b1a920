//! A route with its command line, its map, and the files that can be made of it.

use std::sync::atomic::Ordering;
use std::time::Duration;

use anyhow::{Context, Result};
use cppg::SearchOptions;
use cppg::map::Ends;
use oxhttp::model::StatusCode;
use serde::Deserialize;
use serde_json::{Value, json};

use super::Reply;
use super::inputs::{Inputs, Instance};
use super::maps::Uploads;
use super::refusal::Refusal;
use super::work::{Turn, Work};
use crate::commands::outputs;
use crate::commands::solve::{self, Detail, Recipe};
use crate::draw::page::{self, Width};
use crate::draw::render;
use crate::failure::{Failure, refuse};
use crate::formats::description::Loaded;
use crate::formats::solution::{Printed, gap_percent};
use crate::formats::text::Text;
use crate::formats::{number, stops};
use crate::report::picture;
use crate::solver::{self, Deadline, Options, Problem, Route, Solution};

/// These two end the work of a page that is gone and could not say so.
const MOST_EFFORT: i64 = 10;
const SECONDS_FOR_A_PROOF: u64 = 600;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Question {
    turn: Turn,
    inputs: Inputs,
    task: Task,
    #[serde(default)]
    wants_streets: bool,
}

#[derive(Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
enum Task {
    Best { effort: String, bound: bool },
    Paper,
    Exact,
}

impl Task {
    fn run(&self, problem: &Problem, options: &Options) -> Result<Solution> {
        let recipe = match self {
            Self::Exact => return Ok(solver::minimise(problem, options)?),
            Self::Paper => Recipe::Paper,
            Self::Best { effort, bound } => {
                let effort = number::exact(effort, Some('.')).map_err(Failure::Input)?;
                if effort > MOST_EFFORT.into() {
                    refuse!("the effort is {effort}, past the page's limit of {MOST_EFFORT}");
                }
                let search = SearchOptions::default().with_effort(effort)?;
                if *bound { Recipe::Best(search) } else { Recipe::SearchAlone(search) }
            }
        };
        solve::run(problem, recipe, Detail::Picture, options)
    }

    /// The command line that does the same, quoted for a POSIX shell.
    fn command(&self, instance: &Instance) -> Result<String> {
        let mut flags = instance.flags.clone();
        match self {
            Self::Exact => flags.push(("time-limit", Some(SECONDS_FOR_A_PROOF.to_string()))),
            Self::Paper => flags.push(("method", Some("paper".into()))),
            Self::Best { effort, bound } => {
                flags.push(("effort", Some(effort.clone())));
                flags.extend((!bound).then_some(("no-bound", None)));
            }
        }
        let mut line =
            String::from(if let Self::Exact = self { "cppg exact" } else { "cppg solve" });
        for (flag, value) in flags {
            line += &format!(" --{flag}");
            if let Some(value) = value {
                // On its own, a value such as `-x.csv` would pass for a flag.
                line.push(if value.starts_with('-') { '=' } else { ' ' });
                line += &shlex::try_quote(&value)?;
            }
        }
        Ok(line)
    }
}

pub fn route(question: &Question, uploads: &Uploads, work: &Work) -> Result<Value, Refusal> {
    let job = work.begin(question.turn)?;
    let instance = question.inputs.instance(uploads)?;
    let is_exact = matches!(question.task, Task::Exact);
    let limit = is_exact.then_some(Duration::from_secs(SECONDS_FOR_A_PROOF));
    let report = |cost, bound| job.report(cost, bound);
    let options = Options::until(Deadline::after(limit).or_when(job.is_cancelled.clone()));
    let solution = question.task.run(&instance.loaded.problem, &options.with_progress(&report));
    // A stopped proof has a route and a bound to show. Any other cancelled work is not wanted.
    if job.is_cancelled.load(Ordering::Relaxed) && !is_exact {
        return Err(Refusal::cancelled());
    }
    Ok(answer(question, &instance, &solution?)?)
}

/// Figures go as text, since a script's numbers are floats.
fn answer(question: &Question, instance: &Instance, solution: &Solution) -> Result<Value> {
    let loaded = &instance.loaded;
    let route = solution.path.as_ref().context("the route was not verified")?;
    let printed = Printed { instance: &loaded.description, solution };
    Ok(json!({
        "command": question.task.command(instance)?,
        "document": serde_json::to_string(&printed)? + "\n",
        "status": solution.status().name(),
        "warning": solution.warning,
        "length": solution.totals.length().to_string(),
        "stop_count": solution.totals.stop_count(),
        "cost": solution.cost().to_string(),
        "lower_bound": solution.lower_bound.to_string(),
        "gap": gap_percent(solution.cost(), solution.lower_bound),
        "drive": drive(loaded, route)?,
        "streets": question.wants_streets.then(|| streets(loaded)),
    }))
}

/// The line that the bus drives, its stops and the school. It is null on a map with no coordinates.
fn drive(loaded: &Loaded, route: &Route) -> Result<Value> {
    let geometry = loaded.region.as_ref().and_then(|region| region.geometry.as_ref());
    Ok(match (route, geometry) {
        (Route::Rectangle(path), _) => {
            let stops: Vec<_> = path.stops().iter().map(picture::spot).collect();
            json!({"line": picture::along_streets(&stops), "stops": stops})
        }
        (Route::Map(on_map), Some(geometry)) => {
            let school = if let Ends::Path { end, .. } = on_map.map().ends() { end } else { None };
            json!({
                "line": outputs::geojson(loaded, route)?["features"][0]["geometry"]["coordinates"],
                "stops": Vec::from_iter(on_map.stops().iter().map(|&stop| geometry.sites[stop])),
                "school": school.map(|site| geometry.sites[site]),
            })
        }
        (Route::Map(_), None) => Value::Null,
    })
}

/// What the page draws under a route on a map file.
fn streets(loaded: &Loaded) -> Value {
    let Some(region) = &loaded.region else { return Value::Null };
    let (network, blocks) = (&region.network, region.network.blocks());
    // A drawing's blocks say it all.
    let geometry = region.geometry.as_ref().filter(|_| blocks.is_none());
    let lengths = network.streets().iter().map(|street| street.length.to_f64());
    json!({
        "blocks": blocks,
        "names": geometry.map(|_| network.names()),
        "sites": geometry.map(|geometry| &geometry.sites),
        "shapes": geometry.map(|geometry| &geometry.shapes),
        "is_geographic": geometry.is_some_and(|geometry| geometry.is_geographic),
        "mean_length": lengths.sum::<f64>() / network.streets().len().max(1) as f64,
        "credit": region.credit,
        "notes": region.notes,
    })
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Download {
    turn: Turn,
    inputs: Inputs,
    /// As an answer gave it. Its stops are judged again.
    document: String,
    /// For the picture's title.
    method: String,
    format: Format,
}

#[derive(Deserialize)]
#[serde(rename_all = "snake_case")]
enum Format {
    Png,
    Svg,
    Geojson,
}

pub fn download(wanted: Download, uploads: &Uploads, work: &Work) -> Result<Reply, Refusal> {
    let _job = work.begin(wanted.turn)?;
    let loaded = wanted.inputs.instance(uploads)?.loaded;
    let document = Text { name: "the route".into(), content: wanted.document };
    let route = stops::read(&document, loaded.notation())
        .and_then(|stops| loaded.judge(stops))
        .map_err(|why| Refusal::new(StatusCode::BAD_REQUEST, format!("{why:#}")))?;
    let svg = || page::svg(&outputs::figure(&loaded, &route, &wanted.method)?, Width::Two);
    Ok(match wanted.format {
        Format::Png => ("image/png", render::convert(&svg()?, "png")?),
        Format::Svg => ("image/svg+xml", svg()?.into()),
        Format::Geojson => {
            ("application/geo+json", format!("{}\n", outputs::geojson(&loaded, &route)?).into())
        }
    })
}
