//! Result rows, grouped the way figures and tables need them.

use std::collections::{BTreeMap, BTreeSet};

use cppg::{Decimal, Instance, Variant};
use num_integer::Integer;

use crate::formats::row::{RectangleRow, Row};
use crate::formats::solution::ratio;

/// A reduced variant and radius. Ordered by radius first, so that continuous and discrete pair up.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Family {
    pub k: Decimal,
    pub variant: Variant,
}

impl Family {
    pub fn of(instance: &Instance) -> Self {
        let reduced = instance.reduced();
        Self { k: reduced.radius(), variant: reduced.variant() }
    }

    pub fn title(self) -> String {
        format!("{}, k\u{A0}=\u{A0}{}", self.variant, self.k)
    }
}

/// α : β in lowest terms, since ratios of costs depend on nothing more.
pub type Weights = (i128, i128);

pub fn weights(instance: &Instance) -> Weights {
    let (alpha, beta) = (instance.alpha().trillionths(), instance.beta().trillionths());
    (alpha / alpha.gcd(&beta), beta / alpha.gcd(&beta))
}

pub fn weights_text((alpha, beta): Weights) -> String {
    format!("{alpha} to {beta}")
}

/// β / (α + β).
pub fn stop_share((alpha, beta): Weights) -> f64 {
    beta as f64 / (alpha + beta) as f64
}

/// The shorter side, which is the one in the theorems' conditions.
pub fn side(row: &RectangleRow) -> u32 {
    row.instance().width().min(row.instance().height())
}

pub fn group<'a, Row, Key: Ord>(
    rows: impl IntoIterator<Item = &'a Row>,
    key: impl Fn(&Row) -> Key,
) -> BTreeMap<Key, Vec<&'a Row>> {
    let mut groups: BTreeMap<Key, Vec<&Row>> = BTreeMap::new();
    rows.into_iter().for_each(|row| groups.entry(key(row)).or_default().push(row));
    groups
}

/// The rows on plain rectangles, of which alone the paper speaks.
pub fn rectangles(rows: &[Row]) -> Vec<RectangleRow> {
    rows.iter().filter_map(Row::on_rectangle).collect()
}

pub fn by_family<'a>(
    rows: &'a [RectangleRow],
    method: &str,
) -> BTreeMap<Family, Vec<&'a RectangleRow>> {
    group(rows.iter().filter(|row| row.method == method), |row| Family::of(row.instance()))
}

/// The rows of one curve over the side. So that its points compare like with like, it takes the
/// squares if there are several, the weights that most sides have, and the sides that have them all.
pub fn by_side<'a>(rows: &[&'a RectangleRow]) -> BTreeMap<u32, Vec<&'a RectangleRow>> {
    let squares = group(
        rows.iter().copied().filter(|row| row.instance().width() == row.instance().height()),
        side,
    );
    let rows: Vec<&RectangleRow> =
        if squares.len() > 1 { squares.into_values().flatten().collect() } else { rows.to_vec() };
    let by_weights = group(rows, |row| weights(row.instance()));
    let sides =
        |rows: &[&RectangleRow]| rows.iter().map(|row| side(row)).collect::<BTreeSet<_>>().len();
    let most = by_weights.values().map(|rows| sides(rows)).max().unwrap_or(0);
    let common: Vec<Vec<&RectangleRow>> =
        by_weights.into_values().filter(|rows| 2 * sides(rows) > most).collect();
    let mut curve = group(common.iter().flatten().copied(), side);
    curve.retain(|_, rows| {
        group(rows.iter().copied(), |row| weights(row.instance())).len() == common.len()
    });
    curve
}

/// The largest `ratio` and its row. It is unknown if any row's is: that one may be the worst.
pub fn worst<'a>(
    rows: &[&'a RectangleRow],
    ratio: impl Fn(&RectangleRow) -> Option<f64>,
) -> Option<(f64, &'a RectangleRow)> {
    let ratios: Option<Vec<(f64, &RectangleRow)>> =
        rows.iter().map(|&row| Some((ratio(row)?, row))).collect();
    ratios?.into_iter().reduce(|worst, next| if next.0 > worst.0 { next } else { worst })
}

/// A row of `paper` and one of `best` for each instance with both, and with sides from 20 to 100.
/// Each seed and effort of `best` makes a pair of its own.
pub fn districts(rows: &[RectangleRow]) -> Vec<(&RectangleRow, &RectangleRow)> {
    let sized = |row: &&RectangleRow| {
        side(row) >= 20 && row.instance().width().max(row.instance().height()) <= 100
    };
    let of =
        |method: &'static str| rows.iter().filter(sized).filter(move |row| row.method == method);
    let paper = group(of("paper"), |row| *row.instance());
    group(of("best"), |row| (*row.instance(), row.used.seed, row.used.effort))
        .values()
        .filter_map(|best| Some((paper.get(best[0].instance())?[0], best[0])))
        .collect()
}

/// The cost of `row` over the lower bound of `other`, a row of the same instance.
pub fn over_bound_of(row: &RectangleRow, other: &RectangleRow) -> Option<f64> {
    ratio(row.measured()?.cost.to_f64(), other.measured()?.lower_bound?.to_f64())
}
