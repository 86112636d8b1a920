//! Whole weights on the demand points that bound the cost of every path, and of every part of one.

use super::goal::Prices;
use super::lattice::Lattice;

/// A dual solution of the entry rows, made exactly feasible in integers.
///
/// Split each stop's price between its two hops, counting the hops to and from the depot. Then
/// - a hop u–v costs w(S(u) △ S(v)) plus a surplus that is not negative, and
/// - an end v costs w(S(v)) + `end` plus a surplus that is not negative.
///
/// A path crosses the rim of every C(p) at least twice, so it costs at least
/// 2 w(all) + 2 `end` plus its surpluses. Nothing here trusts the floats that it starts from.
pub struct Potential {
    /// The prices at which all this holds. That of a stop is even.
    pub prices: Prices,
    pub weights: Vec<i64>,
    pub end: i64,
    /// w(S(v)).
    covered: Vec<i64>,
    /// By u × the number of sites + v. Empty where length is free, since hops then play no part.
    surpluses: Vec<i64>,
}

impl Potential {
    /// Rounds `weights` down, and shrinks them as far as is needed to make them feasible.
    pub fn new(lattice: &Lattice, prices: Prices, weights: &[f64]) -> Self {
        let sites = lattice.site_count();
        let mut weights: Vec<i64> =
            weights.iter().map(|&weight| weight.clamp(0.0, 1e14) as i64).collect();
        loop {
            let covered = covered_weights(lattice, &weights);
            let heaviest = covered.iter().copied().max().unwrap_or(0);
            let mut surpluses = Vec::new();
            // The greatest ratio of the weight that a hop or an end gains to its price.
            let mut excess =
                if prices.block == 0 { heaviest as f64 / (prices.stop / 2) as f64 } else { 0.0 };
            let mut feasible = prices.block > 0 || heaviest <= prices.stop / 2;
            for u in (0..sites).filter(|_| prices.block > 0) {
                for (v, changed) in changed_weights(lattice, &weights, &covered, u).enumerate() {
                    let price = prices.cost(lattice.distance(u, v), 1);
                    if changed > price {
                        feasible = false;
                        excess = excess.max(changed as f64 / price as f64);
                    }
                    surpluses.push(price - changed);
                }
            }
            if feasible {
                let end = if prices.block == 0 { 0 } else { prices.stop / 2 - heaviest };
                return Self { prices, weights, end, covered, surpluses };
            }
            weights
                .iter_mut()
                .for_each(|weight| *weight = (*weight as f64 / (excess + 1e-9)) as i64);
        }
    }

    /// Every covering path with two stops or more costs at least this at `prices`.
    pub fn bound(&self) -> i64 {
        2 * self.weights.iter().sum::<i64>() + 2 * self.end
    }

    /// Whether hops have surpluses. If not, the bound is about the choice of stops alone.
    pub fn prices_hops(&self) -> bool {
        !self.surpluses.is_empty()
    }

    pub fn end_surplus(&self, v: usize) -> i64 {
        self.prices.stop / 2 - self.covered[v] - self.end
    }

    pub fn hop_surplus(&self, u: usize, v: usize) -> i64 {
        self.surpluses.get(u * self.covered.len() + v).copied().unwrap_or(0)
    }
}

/// w(S(v)) for every site.
pub fn covered_weights(lattice: &Lattice, weights: &[i64]) -> Vec<i64> {
    lattice.covers.iter().map(|points| points.iter().map(|&p| weights[p]).sum()).collect()
}

/// w(S(u) △ S(v)) for every site v.
pub fn changed_weights(
    lattice: &Lattice,
    weights: &[i64],
    covered: &[i64],
    u: usize,
) -> impl Iterator<Item = i64> {
    let mut shared = vec![0; covered.len()];
    for &p in lattice.covers[u].iter().filter(|&&p| weights[p] != 0) {
        lattice.coverers[p].iter().for_each(|&v| shared[v] += weights[p]);
    }
    shared.into_iter().zip(covered).map(move |(shared, own)| covered[u] + own - 2 * shared)
}
