//! The Pareto frontier of length and stops: the shortest path for each limit on the stops.

use anyhow::{Result, ensure};
use cppg::Instance;
use serde::Serialize;

use super::goal::{Goal, Prices, length_of};
use super::search::Search;
use super::{Options, first_path};
use crate::formats::output::FORMAT;
use crate::formats::solution::Solution;

#[derive(Serialize)]
pub struct Point {
    #[serde(flatten)]
    pub solution: Solution,
    /// Whether it is proved that no path beats it in one of length and stops and ties the other.
    pub proved: bool,
}

#[derive(Serialize)]
pub struct Frontier {
    format: u32,
    pub complete: bool,
    /// Of an incomplete frontier, the points with this many stops or fewer are all there are.
    pub proved_up_to_stops: Option<usize>,
    /// By ascending stops.
    pub points: Vec<Point>,
}

pub fn frontier(instance: &Instance, options: &Options) -> Result<Frontier> {
    ensure!(!options.brief, "a brief search cannot settle every goal");
    let path = first_path(instance, options)?;
    if path.stops().len() == 1 {
        let points = vec![Point { solution: Solution::verified("exact", path), proved: true }];
        return Ok(Frontier { format: FORMAT, complete: true, proved_up_to_stops: None, points });
    }
    let mut search = Search::new(path, options);
    search.pursue(Goal::cheapest(Prices::STOPS), |_| false)?;
    let shortest_with =
        |stops: usize| Goal { max_stops: Some(stops), ..Goal::cheapest(Prices::LENGTH) };
    let first_open = |search: &Search| {
        (2..=search.covering.site_count()).find(|&stops| !search.settled(shortest_with(stops)))
    };
    while let Some(stops) = first_open(&search).filter(|_| !search.halted()) {
        search.pursue(shortest_with(stops), |_| false)?;
        // Where one more stop saved nothing, the end may be reached. One search without a limit
        // settles all the larger counts at once.
        if search.paths.iter().all(|path| path.stops().len() != stops) {
            search.pursue(Goal::cheapest(Prices::LENGTH), |_| false)?;
        }
    }
    let open = first_open(&search);
    let mut points = Vec::new();
    for path in &search.paths {
        let (length, stops) = (length_of(path), path.stops().len());
        let none_with = |stops: usize, max_cost: i64| {
            search.floor.open(Goal { max_cost, ..shortest_with(stops) }).next().is_none()
        };
        let proved = none_with(stops, length - 1) && none_with(stops - 1, length);
        let solution = Solution { cut_short: !proved, ..Solution::verified("exact", path.clone()) };
        points.push(Point { solution: solution.bounded_by(search.lower_bound())?, proved });
    }
    points.sort_by_key(|point| point.solution.totals.stop_count());
    Ok(Frontier {
        format: FORMAT,
        complete: open.is_none(),
        proved_up_to_stops: open.map(|stops| stops - 1),
        points,
    })
}
