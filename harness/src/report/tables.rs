//! Tables of stored results.

use cppg::tradeoff;

use super::series::{self, by_family};
use crate::draw::table::{Table, UNKNOWN, cells};
use crate::formats::number::fraction;
use crate::formats::row::Row;
use crate::sweep::summary::tally;

/// The paper's worst ratios for each family that was measured at several sizes.
pub fn ratios(rows: &[Row]) -> Table {
    let caption = "The paper's path, worst over the weights measured: against the proved optimum on the largest square \
        where all are proved, and against the paper's bound on the largest grid.";
    let header =
        ["variant", "k", "side", "to optimum", "side", "to bound", "at α to β", "guarantee"];
    let mut table = Table::new("ratios", caption, &header);
    let curves: Vec<_> = by_family(rows, "paper")
        .into_iter()
        .map(|(family, rows)| (family, series::by_side(&rows)))
        .collect();
    let most_sides = curves.iter().map(|(_, sides)| sides.len()).max().unwrap_or(0);
    for (family, sides) in curves.iter().filter(|(_, sides)| sides.len() >= most_sides.min(2)) {
        let largest = |ratio: fn(&Row) -> Option<f64>| {
            sides.values().rev().find_map(|rows| series::worst(rows, ratio))
        };
        let side = |worst: Option<(f64, &Row)>| {
            worst.map_or(UNKNOWN.into(), |(_, row)| series::side(row).to_string())
        };
        let (optimum, bound) = (largest(Row::ratio_to_optimum), largest(Row::ratio_to_paper_bound));
        let weights = bound.map_or(UNKNOWN.into(), |(_, row)| {
            series::weights_text(series::weights(row.instance()))
        });
        let guarantee = sides
            .values()
            .flatten()
            .next()
            .map(|row| fraction(tradeoff::paper_guarantee(row.instance())));
        let [to_optimum, to_bound] =
            [optimum, bound].map(|worst| Table::ratio(worst.map(|worst| worst.0)));
        table.push(cells![
            family.variant,
            family.k,
            side(optimum),
            to_optimum,
            side(bound),
            to_bound,
            weights,
            guarantee.unwrap_or_default()
        ]);
    }
    table
}

/// Method `best` beside the paper, instance by instance, on squares of a school district's size.
pub fn best(rows: &[Row]) -> Table {
    let caption = "Beyond the paper, on grids with sides from 20 to 100: the costs of the paper's path and of method \
        best, and the ratio of each to the same lower bound, ours. The paper's bound is given for comparison.";
    let mut header = vec![
        "grid",
        "variant",
        "radius",
        "α to β",
        "paper's bound",
        "our bound",
        "paper's cost",
        "best cost",
        "paper's ratio",
        "best ratio",
    ];
    let pairs = series::districts(rows);
    let settings = |row: &Row| (row.used.seed, row.used.effort);
    let settings_differ = pairs.iter().any(|(_, best)| settings(best) != settings(pairs[0].1));
    if settings_differ {
        header.extend(["seed", "effort"]);
    }
    let mut table = Table::new("best", caption, &header);
    for (paper, best) in pairs {
        let instance = best.instance();
        let cells = cells![
            format!("{}×{}", instance.width(), instance.height()),
            instance.variant(),
            instance.radius(),
            format!("{} to {}", instance.alpha(), instance.beta()),
            format!("{:.1}", tradeoff::paper_lower_bound(instance)),
            known(best.measured().and_then(|m| m.lower_bound)),
            known(paper.measured().map(|m| m.cost)),
            known(best.measured().map(|m| m.cost)),
            Table::ratio(series::over_bound_of(paper, best)),
            Table::ratio(best.certified_ratio()),
            known(best.used.seed),
            known(best.used.effort),
        ];
        table.push(&cells[..header.len()]);
    }
    table
}

pub fn summary(rows: &[Row]) -> Table {
    let header = [
        "method",
        "rows",
        "failed",
        "cut short",
        "proved optimal",
        "not listed",
        "rows with optimum",
        "mean ratio to it",
        "worst",
    ];
    let mut table = Table::new(
        "summary",
        "Rows by method. A ratio is a cost over the proved optimum.",
        &header,
    );
    for tally in tally(rows) {
        let counts = [
            tally.rows,
            tally.failed,
            tally.time_limit,
            tally.optimal,
            tally.unverified,
            tally.rows_with_optimum,
        ];
        let ratios = [tally.mean_ratio_to_optimum, tally.worst_ratio_to_optimum].map(Table::ratio);
        table.push(
            [tally.method].into_iter().chain(counts.map(|count| count.to_string())).chain(ratios),
        );
    }
    table
}

fn known(value: Option<impl ToString>) -> String {
    value.map_or(UNKNOWN.into(), |value| value.to_string())
}
