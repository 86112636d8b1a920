//! Checking a file from anyone: a solution, a frontier, a certificate, a stop list or results with stored paths.

mod bounds;
mod unchecked;

use std::collections::HashMap;

use anyhow::Result;
use cppg::{Decimal, Instance, VerifiedPath};

use self::bounds::Optimality;
pub use self::unchecked::Unchecked;
use crate::failure::{Failure, refuse};
use crate::formats::certificate;
use crate::formats::fields::{self, Fields};
use crate::formats::json::{Object, Value};
use crate::formats::row::{self, Row};
use crate::formats::table::Table;
use crate::formats::text::Text;
use crate::formats::{number, stops};

const KEYS: [&str; 19] = [
    "format",
    "width",
    "height",
    "radius",
    "variant",
    "alpha",
    "beta",
    "status",
    "length",
    "stop_count",
    "cost",
    "lower_bound",
    "paper_lower_bound",
    "stops",
    "points",
    "solution",
    "certificate",
    "weights",
    "denominator",
];

/// The fields that the check of a path confirms, beside those of its instance.
const OF_A_PATH: [&str; 5] = ["stops", "length", "stop_count", "cost", "verified"];
const OF_A_CERTIFICATE: [&str; 4] = ["certificate", "weights", "denominator", "lower_bound"];

/// What the check of a file confirmed.
pub enum Valid {
    Path(VerifiedPath),
    Paths(usize),
    Bound(Instance, Decimal),
}

/// Checks `text`. A fault in what it states is a [`Failure::Check`]. `given` is the instance
/// from the command line, for a file that names none.
pub fn check(text: &Text, given: Option<Instance>) -> Result<(Valid, Unchecked)> {
    let mut unchecked = Unchecked::default();
    let json = text.is_json().then(|| Value::parse(text)).transpose()?;
    let valid = match (json, given) {
        (Some(value), _) if value.is_object() => document(value, given, &mut unchecked)?,
        (_, Some(instance)) => {
            Valid::Path(judged("", cppg::verify(&instance, stops::read(text)?))?)
        }
        (None, None) if text.content.to_lowercase().contains("method") => {
            results(text, &mut unchecked)?
        }
        _ => refuse!(
            "{} names no instance: give --grid and --radius with a list of stops",
            text.name
        ),
    };
    Ok((valid, unchecked))
}

/// Turns the judge's rejection into a failed check.
fn judged<T>(subject: &str, verdict: Result<T, cppg::Error>) -> Result<T> {
    match verdict {
        Err(cppg::Error::Rejected(violation)) => {
            Err(Failure::Check(format!("{subject}{violation}")).into())
        }
        other => Ok(other?),
    }
}

fn document(value: Value, given: Option<Instance>, unchecked: &mut Unchecked) -> Result<Valid> {
    let object = value.object(&KEYS)?;
    if object.get("certificate").is_some() {
        unchecked.note_object(value, &[&fields::INSTANCE[..], &OF_A_CERTIFICATE].concat())?;
        return certificate(&object, given);
    }
    if let Some(points) = object.get("points") {
        unchecked.note_object(value, &["points"])?;
        return frontier(points, given, unchecked);
    }
    let inner = object.get("solution");
    if inner.is_some() {
        unchecked.note_object(value, &["solution"])?;
    }
    let (path, optimality) = solution(inner.unwrap_or(value), given, "", unchecked)?;
    optimality.hold_against(None, "")?;
    Ok(Valid::Path(path))
}

fn frontier(points: Value, given: Option<Instance>, unchecked: &mut Unchecked) -> Result<Valid> {
    let mut records = Vec::new();
    for (index, point) in points.items()?.enumerate() {
        let subject = format!("point {}: ", index + 1);
        let (path, optimality) = solution(point, given, &subject, unchecked)?;
        let (instance, verified_cost) = (*path.instance(), Some(path.cost()));
        records.push(Record { subject, instance, verified_cost, optimality });
    }
    if records.is_empty() {
        return Err(points.fault("there is no path to verify"));
    }
    hold_against_each_other(&records)?;
    Ok(Valid::Paths(records.len()))
}

/// One of the several results in a file.
struct Record {
    subject: String,
    instance: Instance,
    /// `None` if it stores no path.
    verified_cost: Option<Decimal>,
    optimality: Optimality,
}

fn hold_against_each_other(records: &[Record]) -> Result<()> {
    let mut cheapest: HashMap<Instance, Decimal> = HashMap::new();
    for record in records {
        if let Some(cost) = record.verified_cost {
            cheapest
                .entry(record.instance)
                .and_modify(|least| *least = cost.min(*least))
                .or_insert(cost);
        }
    }
    records.iter().try_for_each(|record| {
        record.optimality.hold_against(cheapest.get(&record.instance).copied(), &record.subject)
    })
}

fn instance_of(object: &Object, given: Option<Instance>) -> Result<Instance> {
    let Some(given) = given else { return object.instance() };
    let cells = fields::instance_cells(&given);
    for (name, cell) in fields::INSTANCE.into_iter().zip(cells) {
        let stated = match name {
            "variant" => object
                .text(name)
                .map(|text| text.parse::<cppg::Variant>().map_or(text.into(), |v| v.to_string())),
            _ => object.decimal(name)?.map(|value| value.to_string()),
        };
        if let Some(stated) = stated.filter(|stated| *stated != cell) {
            return Err(object.fault(
                Some(name),
                format_args!("the file says {stated}, but the flags say {cell}"),
            ));
        }
    }
    Ok(given)
}

fn solution(
    value: Value,
    given: Option<Instance>,
    subject: &str,
    unchecked: &mut Unchecked,
) -> Result<(VerifiedPath, Optimality)> {
    let object = &value.object(&KEYS)?;
    let instance = instance_of(object, given)?;
    let (length, stop_count, cost) =
        (object.decimal("length")?, object.decimal("stop_count")?, object.decimal("cost")?);
    let path = judged(subject, cppg::verify(&instance, stops::from_json(object.value("stops")?)?))?;
    let (totals, true_cost) = (path.totals(), path.cost());
    judged(
        subject,
        path.confirm(as_meant(length, totals.length()), stop_count, as_meant(cost, true_cost)),
    )?;
    bounds::check_papers(object, &instance, subject)?;
    let checked = [&fields::INSTANCE[..], &OF_A_PATH, &["paper_lower_bound"]].concat();
    unchecked.note_object(value, &checked)?;
    Ok((path, Optimality::read(object, true_cost)?))
}

fn certificate(object: &Object, given: Option<Instance>) -> Result<Valid> {
    if object.text("certificate").map(fields::fold).as_deref() != Some(certificate::KIND) {
        return Err(object
            .fault(Some("certificate"), format_args!("the only kind is {:?}", certificate::KIND)));
    }
    let weight = |value: Value| match number::exact(&value.scalar(), value.decimal_mark()) {
        Ok(weight) if weight < Decimal::ZERO => {
            Err(Failure::Check(format!("the weight {weight} is negative")).into())
        }
        weight => weight.and_then(number::whole::<u64>).map_err(|what| value.fault(what)),
    };
    let weights = object
        .value("weights")?
        .items()?
        .map(|row| row.items()?.map(weight).collect())
        .collect::<Result<Vec<Vec<u64>>>>()?;
    let (instance, denominator) =
        (instance_of(object, given)?, object.needed("denominator", Object::whole)?);
    let proved = judged("", cppg::verify_certificate(&instance, &weights, denominator))?;
    match bounds::rounded_up(object, "lower_bound")? {
        Some(stated) if stated > proved || as_meant(Some(stated), proved) != Some(proved) => {
            Err(Failure::Check(format!(
                "the bound is misreported: the weights prove {proved}, not {stated}"
            ))
            .into())
        }
        _ => Ok(Valid::Bound(instance, proved)),
    }
}

/// A tool that sums in floats is off in the last digits, and that is no misreport.
fn as_meant(reported: Option<Decimal>, actual: Decimal) -> Option<Decimal> {
    let is_noise = |value: Decimal| {
        let too_fine = value.trillionths() % 1_000_000 != 0;
        too_fine && (value.to_f64() - actual.to_f64()).abs() <= 1e-12 * actual.to_f64().max(1.0)
    };
    reported.map(|value| if is_noise(value) { actual } else { value })
}

fn results(text: &Text, unchecked: &mut Unchecked) -> Result<Valid> {
    let table = Table::open(text, &row::SCHEMA)?;
    let rows = table.map(|cells| {
        let row = Row::read(cells)?;
        let optimality = row.measured().map(|measured| Optimality::read(cells, measured.cost));
        let stated = |column| Some((column, cells.text(column)?.to_owned()));
        let stated: Vec<_> =
            table.columns().filter(|&column| column != "stops").filter_map(stated).collect();
        Ok((row, optimality.transpose()?, stated))
    })?;
    let with_path = [&fields::INSTANCE[..], &OF_A_PATH].concat();
    let mut records = Vec::new();
    for (index, (row, optimality, stated)) in rows.into_iter().enumerate() {
        // A failed row states no result.
        let Some(optimality) = optimality else { continue };
        let subject = format!("row {}, {:?}, {}: ", index + 1, row.case.name, row.method);
        let verified_cost = judged(&subject, row.path().transpose())?.map(|path| path.cost());
        let checked = if verified_cost.is_some() { &with_path[..] } else { &fields::INSTANCE };
        stated.iter().for_each(|(column, cell)| unchecked.note(column, cell, checked));
        unchecked.rows += usize::from(verified_cost.is_none());
        records.push(Record { subject, instance: *row.instance(), verified_cost, optimality });
    }
    if records.len() == unchecked.rows {
        refuse!("{} holds no paths: a sweep stores them with --keep-stops", text.name);
    }
    hold_against_each_other(&records)?;
    Ok(Valid::Paths(records.len() - unchecked.rows))
}
