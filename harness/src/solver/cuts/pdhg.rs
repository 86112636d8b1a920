//! The primal-dual hybrid gradient method, for min cx with Ax ≥ b and x ≥ 0.
//!
//! It has the diagonal steps of Pock and Chambolle, the primal weight of Applegate and others, and
//! the restarted, reflected Halpern iteration of Lu and Yang.

use super::tune;
use crate::solver::Deadline;

/// A matrix of small whole numbers, column by column. An entry is listed as often as its size.
#[derive(Default)]
pub struct Matrix {
    costs: Vec<f64>,
    /// The rows with 1 and those with −1, and where each column's end in these lists.
    rows: [Vec<u32>; 2],
    ends: Vec<[usize; 2]>,
}

impl Matrix {
    /// Adds an entry to the column that is being made.
    pub fn add(&mut self, row: usize, coefficient: i32) {
        let rows = &mut self.rows[usize::from(coefficient < 0)];
        rows.extend(std::iter::repeat_n(row as u32, coefficient.unsigned_abs() as usize));
    }

    pub fn end_column(&mut self, cost: f64) {
        self.costs.push(cost);
        self.ends.push([self.rows[0].len(), self.rows[1].len()]);
    }

    /// About how many steps a product with it takes.
    pub fn size(&self) -> usize {
        self.rows[0].len() + self.rows[1].len() + 8 * self.costs.len()
    }

    fn columns(&self) -> impl Iterator<Item = [&[u32]; 2]> {
        let starts = [[0, 0]].into_iter().chain(self.ends.iter().copied());
        starts
            .zip(&self.ends)
            .map(|(start, end)| [0, 1].map(|sign| &self.rows[sign][start[sign]..end[sign]]))
    }
}

fn gather(rows: &[u32], values: &[f64]) -> f64 {
    // Four sums at a time keep the processor from waiting for each addition.
    let (chunks, rest) = rows.as_chunks::<4>();
    let mut sums = [0.0; 4];
    for chunk in chunks {
        (0..4).for_each(|lane| sums[lane] += values[chunk[lane] as usize]);
    }
    rest.iter().fold(sums.iter().sum(), |sum, &row| sum + values[row as usize])
}

fn scatter([plus, minus]: [&[u32]; 2], value: f64, sums: &mut [f64]) {
    plus.iter().for_each(|&row| sums[row as usize] += value);
    minus.iter().for_each(|&row| sums[row as usize] -= value);
}

pub struct Pdhg {
    pub matrix: Matrix,
    pub sides: Vec<f64>,
    /// The first this many rows are equations.
    pub equations: usize,
    pub values: Vec<f64>,
    pub duals: Vec<f64>,
    /// How much longer the duals' steps are than the values'.
    pub primal_weight: f64,
}

impl Pdhg {
    /// One run from the present solution, which is its anchor.
    pub fn run(&mut self, iterations: usize, deadline: &Deadline) {
        let column_sizes: Vec<f64> = self
            .matrix
            .columns()
            .map(|[plus, minus]| (plus.len() + minus.len()).max(1) as f64)
            .collect();
        let mut row_sizes = vec![0.0_f64; self.sides.len()];
        self.matrix.rows.iter().flatten().for_each(|&row| row_sizes[row as usize] += 1.0);
        let value_steps: Vec<f64> =
            column_sizes.iter().map(|size| 1.0 / self.primal_weight / size).collect();
        let dual_steps: Vec<f64> =
            row_sizes.iter().map(|size| self.primal_weight / size.max(1.0)).collect();
        let (first_values, first_duals) = (self.values.clone(), self.duals.clone());
        let (mut values, mut duals, mut sums) =
            (self.values.clone(), self.duals.clone(), vec![0.0; self.sides.len()]);
        for done in (0..iterations).take_while(|done| done % 8 != 0 || !deadline.passed()) {
            let pull = 1.0 / (done + 2) as f64;
            for (index, column) in self.matrix.columns().enumerate() {
                let reduced = self.matrix.costs[index] - gather(column[0], &duals)
                    + gather(column[1], &duals);
                self.values[index] = (values[index] - value_steps[index] * reduced).max(0.0);
                let reflected = 2.0 * self.values[index] - values[index];
                if reflected != 0.0 {
                    scatter(column, reflected, &mut sums);
                }
                values[index] = reflected + pull * (first_values[index] - reflected);
            }
            for (row, sum) in sums.iter_mut().enumerate() {
                let stepped =
                    duals[row] + dual_steps[row] * (self.sides[row] - std::mem::take(sum));
                self.duals[row] = if row < self.equations { stepped } else { stepped.max(0.0) };
                let reflected = 2.0 * self.duals[row] - duals[row];
                duals[row] = reflected + pull * (first_duals[row] - reflected);
            }
        }
        let travelled = |now: &[f64], first: &[f64], sizes: &[f64]| {
            now.iter()
                .zip(first)
                .zip(sizes)
                .map(|((now, first), size)| (now - first) * (now - first) * size)
                .sum::<f64>()
                .sqrt()
        };
        let ratio = tune("BIAS", 1.0) * travelled(&self.duals, &first_duals, &row_sizes)
            / travelled(&self.values, &first_values, &column_sizes);
        if ratio.is_normal() {
            self.primal_weight =
                (self.primal_weight * (self.primal_weight * ratio).sqrt()).sqrt().clamp(0.1, 1e4);
        }
    }

    /// The same programme and solution, with one more row, whose entries ascend by column.
    pub fn with_row(&self, entries: Vec<(usize, f64)>, side: f64) -> Self {
        let (mut matrix, mut entries) = (Matrix::default(), entries.into_iter().peekable());
        for (index, column) in self.matrix.columns().enumerate() {
            matrix.rows.iter_mut().zip(column).for_each(|(rows, own)| rows.extend(own));
            let coefficient =
                entries.next_if(|entry| entry.0 == index).map_or(0, |entry| entry.1 as i32);
            matrix.add(self.sides.len(), coefficient);
            matrix.end_column(self.matrix.costs[index]);
        }
        let (sides, duals) =
            ([&self.sides[..], &[side]].concat(), [&self.duals[..], &[0.0]].concat());
        Self { matrix, sides, duals, values: self.values.clone(), ..*self }
    }

    /// cx + y(b − Ax), which nears the optimum sooner than either objective does.
    pub fn lagrangian(&self) -> f64 {
        let dot =
            |one: &[f64], other: &[f64]| one.iter().zip(other).map(|(a, b)| a * b).sum::<f64>();
        dot(&self.matrix.costs, &self.values) - dot(&self.duals, &self.slacks())
    }

    /// By how much each row exceeds its right side.
    pub fn slacks(&self) -> Vec<f64> {
        let mut slacks: Vec<f64> = self.sides.iter().map(|side| -side).collect();
        self.matrix
            .columns()
            .zip(&self.values)
            .for_each(|(column, &value)| scatter(column, value, &mut slacks));
        slacks
    }
}
