//! Instances proved optimal against the time that each took.

use std::collections::HashSet;

use crate::draw::axis::Axis;
use crate::draw::figure::{Figure, Panel, Style};
use crate::draw::table::{Table, cells};
use crate::formats::row::Row;
use crate::report::series;
use crate::solver::Status;

/// Times are stored to this many seconds, and a log axis has no place for 0.
const RESOLUTION: f64 = 1e-4;

pub fn figure(rows: &[Row]) -> Option<Figure> {
    let seconds = |row: &Row| row.seconds.map(|seconds| seconds.max(RESOLUTION));
    let methods =
        series::group(rows.iter().filter(|row| row.status() == Some(Status::Optimal)), |row| {
            row.method.clone()
        });
    let all = || methods.values().flatten().filter_map(|row| seconds(row));
    let x = Axis::log(all().reduce(f64::min)?, all().reduce(f64::max)?);
    let mut panel =
        Panel::new("", x, Axis::linear(0.0, methods.values().map(Vec::len).max()? as f64, 1.0));
    let instances = rows.iter().map(Row::instance).collect::<HashSet<_>>().len();
    let caption = format!(
        "How many of {instances} instances each method proves optimal within a given time for each."
    );
    let mut data = Table::new("solved-by-time", &caption, &["method", "seconds", "solved"]);
    for (index, (method, rows)) in methods.iter().enumerate() {
        let mut times: Vec<f64> = rows.iter().filter_map(|row| seconds(row)).collect();
        times.sort_by(f64::total_cmp);
        let spots: Vec<(f64, f64)> = times.into_iter().zip((1..).map(f64::from)).collect();
        spots.iter().for_each(|(seconds, solved)| data.push(cells![method, seconds, solved]));
        let steps = spots
            .iter()
            .flat_map(|&(seconds, solved)| [(seconds, solved - 1.0), (seconds, solved)]);
        panel.draw(Style { marker: None, ..Style::series(index) }, steps);
        panel.draw(Style { line: 0.0, ..Style::series(index) }, spots);
    }
    let legend =
        methods.keys().enumerate().map(|(index, method)| (method.clone(), Style::series(index)));
    Some(Figure::charts(data, "seconds", "instances proved", vec![panel], false).keyed(legend))
}
