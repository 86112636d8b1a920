//! The squares of the atlas as a table.

use cppg::Variant;

use super::series;
use crate::draw::table::{Table, UNKNOWN};
use crate::formats::row::RectangleRow;
use crate::solver::Status;

/// A proved optimum, or the interval that holds it.
fn entry(row: &RectangleRow) -> Option<String> {
    let measured = row.measured()?;
    Some(if measured.status == Status::Optimal {
        measured.cost.to_string()
    } else {
        format!("{} to {}", measured.lower_bound?, measured.cost)
    })
}

pub fn table(atlas: &[RectangleRow]) -> Option<Table> {
    // A cell is a cost, so other variants and multiples of these weights must not stand in for it.
    let shown = |row: &&RectangleRow| {
        let instance = row.instance();
        instance.width() == instance.height()
            && instance.radius().to_f64() < 4.0
            && instance.variant() == Variant::Street
            && instance.alpha().max(instance.beta()) == 1.into()
    };
    let squares = series::group(atlas.iter().filter(shown), |row| {
        (series::weights(row.instance()), series::side(row))
    });
    let radii: Vec<_> =
        series::group(squares.values().flatten().copied(), |row| row.instance().radius())
            .into_keys()
            .collect();
    let header: Vec<String> = ["α to β".into(), "side".into()]
        .into_iter()
        .chain(radii.iter().map(|k| format!("radius {k}")))
        .chain(["proofs".into()])
        .collect();
    let caption = "Optimal costs on square street grids. An open case shows its proved bound and its best path's cost. \
        The last column says what each optimum rests on: a certificate that the judge checked (c), our search in \
        integers (s) or floats (f).";
    let mut table =
        Table::new("atlas", caption, &header.iter().map(String::as_str).collect::<Vec<_>>());
    for ((weights, side), rows) in
        squares.iter().filter(|((weights, side), _)| weights.0.max(weights.1) == 1 && *side > 3)
    {
        let at = |&radius| rows.iter().find(|row| row.instance().radius() == radius);
        let entries = radii
            .iter()
            .map(|radius| at(radius).and_then(|row| entry(row)).unwrap_or(UNKNOWN.into()));
        let initial = |radius| Some(&at(radius)?.measured()?.proof?.name()[..1]);
        let proofs: Vec<&str> =
            radii.iter().map(|radius| initial(radius).unwrap_or(UNKNOWN)).collect();
        table.push(
            [series::weights_text(*weights), side.to_string()]
                .into_iter()
                .chain(entries)
                .chain([proofs.join(" ")]),
        );
    }
    (!table.rows.is_empty()).then_some(table)
}
