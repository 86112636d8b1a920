//! Checking a file from anyone: a solution, a frontier, a certificate, a stop list or results with stored paths.

use anyhow::Result;
use cppg::{Decimal, Instance, VerifiedPath};

use crate::bound::Certificate;
use crate::failure::{Failure, refuse};
use crate::input::fields::{self, Fields};
use crate::input::json::{Object, Value};
use crate::input::text::Text;
use crate::input::{number, stops};
use crate::sweep::row;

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

/// What a file was found to hold, all of it valid.
pub enum Valid {
    Path(VerifiedPath),
    Paths(usize),
    Bound(Instance, Decimal),
}

/// Checks `text`. A fault in what it states is a [`Failure::Check`]. `given` is the instance
/// from the command line, for a file that names none.
pub fn check(text: &Text, given: Option<Instance>) -> Result<Valid> {
    if text.is_json() {
        let value = Value::parse(text)?;
        if value.is_object() {
            return document(&value.object(&KEYS)?, given);
        }
    }
    match given {
        Some(instance) => Ok(Valid::Path(judged("", cppg::verify(&instance, stops::read(text)?))?)),
        None if !text.is_json() && text.content.to_lowercase().contains("method") => results(text),
        None => refuse!(
            "{} names no instance: give --grid and --radius with a list of stops",
            text.name
        ),
    }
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

fn document(object: &Object, given: Option<Instance>) -> Result<Valid> {
    if object.get("certificate").is_some() {
        return certificate(object, given);
    }
    if let Some(points) = object.get("points") {
        let each = |(index, point): (usize, Value)| {
            solution(&point.object(&KEYS)?, given, &format!("point {}: ", index + 1))
        };
        return match points.items()?.enumerate().map(each).collect::<Result<Vec<_>>>()?.len() {
            0 => Err(points.fault("there is no path to verify")),
            count => Ok(Valid::Paths(count)),
        };
    }
    match object.get("solution") {
        Some(inner) => solution(&inner.object(&KEYS)?, given, "").map(Valid::Path),
        None => solution(object, given, "").map(Valid::Path),
    }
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

fn solution(object: &Object, given: Option<Instance>, subject: &str) -> Result<VerifiedPath> {
    let instance = instance_of(object, given)?;
    let (length, stop_count, cost) =
        (object.decimal("length")?, object.decimal("stop_count")?, object.decimal("cost")?);
    let path = judged(subject, cppg::verify(&instance, stops::from_json(object.value("stops")?)?))?;
    let (totals, true_cost) = (path.totals(), path.cost());
    judged(
        subject,
        path.confirm(as_meant(length, totals.length()), stop_count, as_meant(cost, true_cost)),
    )?;
    let paper = cppg::tradeoff::paper_lower_bound(&instance);
    if let Some(stated) = object
        .decimal("paper_lower_bound")?
        .filter(|stated| (stated.to_f64() - paper).abs() > 1e-6 * paper.max(1.0))
    {
        return Err(Failure::Check(format!(
            "{subject}the paper's lower bound is misreported: it is {paper}, not {stated}"
        ))
        .into());
    }
    let optimal = object.text("status").is_some_and(|status| fields::fold(status) == "optimal");
    bound_fits(subject, as_meant(object.decimal("lower_bound")?, true_cost), true_cost, optimal)?;
    Ok(path)
}

fn certificate(object: &Object, given: Option<Instance>) -> Result<Valid> {
    if object.text("certificate").map(fields::fold).as_deref() != Some(Certificate::KIND) {
        return Err(object
            .fault(Some("certificate"), format_args!("the only kind is {:?}", Certificate::KIND)));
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
    match as_meant(object.decimal("lower_bound")?, proved) {
        Some(stated) if stated != proved => Err(Failure::Check(format!(
            "the bound is misreported: the weights prove {proved}, not {stated}"
        ))
        .into()),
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

/// A path cannot confirm a bound, but it can refute one.
fn bound_fits(subject: &str, bound: Option<Decimal>, cost: Decimal, optimal: bool) -> Result<()> {
    let fault = match bound {
        Some(bound) if bound > cost => {
            format!("the lower bound {bound} is above the path's own cost, {cost}")
        }
        Some(bound) if optimal && bound.to_f64() < cost.to_f64() * (1.0 - 1e-9) => {
            format!("the status is optimal, but the lower bound {bound} is below the cost, {cost}")
        }
        _ => return Ok(()),
    };
    Err(Failure::Check(format!("{subject}{fault}")).into())
}

fn results(text: &Text) -> Result<Valid> {
    let mut count = 0;
    for row in row::read_results(text)? {
        if let Some((verdict, measured)) = row.path().zip(row.measured()) {
            let subject = format!("{:?}, {}: ", row.case.name, row.method);
            let optimal = measured.status == crate::solution::Status::Optimal;
            bound_fits(&subject, measured.lower_bound, judged(&subject, verdict)?.cost(), optimal)?;
            if let Some(optimum) = row
                .optimum
                .filter(|&optimum| optimum > measured.cost || (optimal && optimum != measured.cost))
            {
                return Err(Failure::Check(format!(
                    "{subject}the optimum {optimum} contradicts the row's cost, {}",
                    measured.cost
                ))
                .into());
            }
            count += 1;
        }
    }
    if count == 0 {
        refuse!("{} holds no paths: a sweep stores them with --keep-stops", text.name);
    }
    Ok(Valid::Paths(count))
}
