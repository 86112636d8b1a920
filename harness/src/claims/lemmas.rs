//! The lemmas: overlaps by counting, and the polylines in exact fractions.

use anyhow::Result;
use cppg::Variant;
use cppg::tradeoff::Curve;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use super::evidence::Fraction;
use super::subject::{REAL_RADII, Subject, instance};
use super::{Claim, Findings};

type Vertex = (Fraction, Fraction);

pub const LEMMA_1: Claim = Claim {
    id: "Lemma 1",
    statement: "Two diamonds at a given l1 distance share the least area when they are in line, and that is 2k² − f.",
    range: "k up to 10 mesh steps; every offset up to 2k + 1 in each direction",
    correction: None,
    check: |subject, findings| overlaps(subject, findings, Variant::Relaxed),
};

pub const LEMMA_6: Claim = Claim {
    id: "Lemma 6",
    statement: "Two diamonds at a given l1 distance share the fewest intersections when they are in line, and that is 2k² + 2k + 1 − f_LB-D.",
    range: "k up to 10; every offset up to 2k + 1 in each direction",
    correction: None,
    check: |subject, findings| overlaps(subject, findings, Variant::Discrete),
};

pub const LEMMA_2: Claim = Claim {
    id: "Lemma 2",
    statement: "The trade-off constraint's region is convex: the middle of two boundary points is inside.",
    range: "30×30 at five radii; all pairs of 60 spacings up to 3k",
    correction: None,
    check: |subject, findings| {
        for k in REAL_RADII {
            let curve = Curve::lower(&instance(30, 30, k, Variant::Relaxed)?);
            let boundary = |step: i32| {
                let d = f64::from(step) * k / 20.0;
                let hops = curve.demand() / (subject.gain)(&curve, d);
                (d, (d * hops, hops + 1.0))
            };
            for ((d, one), (e, other)) in
                (1..=60).flat_map(|i| (1..i).map(move |j| (boundary(j), boundary(i))))
            {
                let gained =
                    subject.gained(&curve, ((one.0 + other.0) / 2.0, (one.1 + other.1) / 2.0));
                findings.read.at_most(curve.demand(), gained, || {
                    format!("k = {k}, between d = {d:.3} and {e:.3}")
                });
            }
        }
        Ok(())
    },
};

pub const LEMMA_3: Claim = Claim {
    id: "Lemma 3",
    statement: "For concave piecewise-linear g, Y g(X/Y) = C is the convex polyline through the points (aC/b, C/b).",
    range: "f_LB-C for k up to 6, and 300 seeded concave functions; exact fractions",
    correction: Some(
        "Y g(X/Y) is concave, not convex. The region above the polyline is convex, which is what is used.",
    ),
    check: |subject, findings| {
        let mut functions = (1..=6)
            .map(|k| gains(subject, Variant::Continuous, k, Curve::lower))
            .collect::<Result<Vec<_>>>()?;
        let mut random = Pcg64::seed_from_u64(3);
        for _ in 0..300 {
            let (mut a, mut b, mut slope) = (0, 0, 40);
            let turn = |_| {
                let step = random.random_range(1..4);
                slope -= random.random_range(1..7);
                (a, b) = (a + step, b + step * slope);
                (Fraction::from(a), Fraction::from(b))
            };
            functions.push((0..6).map(turn).collect());
        }
        for (number, g) in functions.iter().enumerate() {
            let (turns, one) = (polyline(g), Fraction::from(1));
            let level = |(x, y): Vertex| y * height(g, x / y);
            let case = |i: usize, j: usize| {
                format!(
                    "function {}, Y g(X/Y) midway from d = {} to {} and C",
                    number + 1,
                    g[i].0,
                    g[j].0
                )
            };
            // A turning point itself is on the level by its definition, and is no case.
            for (i, j) in (0..turns.len()).flat_map(|j| (0..j).map(move |i| (i, j))) {
                let middle = level(along(turns[i], turns[j], Fraction::new(1, 2)));
                findings.literal.exactly_at_most(middle, one, || case(i, j));
                if j == i + 1 {
                    findings.read.holds(middle == one, || case(i, j));
                } else {
                    findings.read.exactly_at_most(one, middle, || {
                        format!(
                            "function {}, C and Y g(X/Y) midway from d = {} to {}",
                            number + 1,
                            g[i].0,
                            g[j].0
                        )
                    });
                }
            }
        }
        Ok(())
    },
};

pub const LEMMA_4: Claim = Claim {
    id: "Lemma 4",
    statement: "Each point of the continuous lower polyline has one on the upper within 9/8 in stops and 11/10 in length (3/2 at k = 1, 7/6 at k = 2).",
    range: "k up to 40; the turning points and three points on each segment; exact fractions",
    correction: None,
    check: |subject, findings| {
        for k in 1..=40 {
            let upper = polyline(&gains(subject, Variant::Continuous, k, Curve::upper)?);
            let longer = match k {
                1 => (3, 2),
                2 => (7, 6),
                _ => (11, 10),
            };
            let [longer, more] = [longer, (9, 8)]
                .map(|(above, below)| (subject.constant)(Fraction::new(above, below)));
            for (length, stops) in
                samples(&polyline(&gains(subject, Variant::Continuous, k, Curve::lower)?))
            {
                // The upper point of the same length, or the shortest if none is that short.
                let matched = length.max(upper[0].0);
                findings.read.exactly_at_most(height(&upper, matched) / stops, more, || {
                    format!("k = {k}, d = {}, stops", length / stops)
                });
                findings.read.exactly_at_most(matched / length, longer, || {
                    format!("k = {k}, d = {}, length", length / stops)
                });
            }
        }
        Ok(())
    },
};

pub const LEMMA_5: Claim = Claim {
    id: "Lemma 5",
    statement: "Each point of the discrete lower polyline has one on the upper within 11/10 in both length and stops.",
    range: "k up to 40; the turning points and three points on each segment; exact fractions",
    correction: Some(
        "Both polylines have the same right side, as in the proof. As defined, one has N and the other N − (2k² + 2k + 1).",
    ),
    check: |subject, findings| {
        let limit = (subject.constant)(Fraction::new(11, 10));
        for k in 1..=40 {
            let upper = gains(subject, Variant::Discrete, k, Curve::upper)?;
            for (length, stops) in
                samples(&polyline(&gains(subject, Variant::Discrete, k, Curve::lower)?))
            {
                // Scaling the point by this puts it on the upper polyline, and no smaller factor does.
                let factor = (stops * height(&upper, length / stops)).recip();
                findings
                    .read
                    .exactly_at_most(factor, limit, || format!("k = {k}, d = {}", length / stops));
                let (all, one_stop) = (1_000_000, i128::from(2 * k * k + 2 * k + 1));
                let as_defined = factor * Fraction::new(all, all - one_stop);
                findings.literal.exactly_at_most(as_defined, limit, || {
                    format!("1000×1000, k = {k}, d = {}", length / stops)
                });
            }
        }
        Ok(())
    },
};

/// What the diamonds at the origin and at `offset` share: intersections if `discrete`, else area.
/// The area is measured in the diamonds of area 1/2 around edge midpoints, which tile both.
pub fn shared(discrete: bool, k: i32, offset: (i32, i32)) -> f64 {
    let doubled = (-2 * k..=2 * k).flat_map(|x| (-2 * k..=2 * k).map(move |y| (x, y)));
    let counted = |x: i32, y: i32| (x & 1) + (y & 1) == i32::from(!discrete);
    let inside = |x: i32, y: i32| x.abs() + y.abs() <= 2 * k;
    let count = doubled
        .filter(|&(x, y)| {
            counted(x, y) && inside(x, y) && inside(x - 2 * offset.0, y - 2 * offset.1)
        })
        .count();
    count as f64 / if discrete { 1.0 } else { 2.0 }
}

fn overlaps(subject: &Subject, findings: &mut Findings, variant: Variant) -> Result<()> {
    let discrete = variant == Variant::Discrete;
    for k in 1..=10_i32 {
        let (curve, far) = (Curve::lower(&instance(1, 1, k.into(), variant)?), 2 * k + 1);
        for (p, q) in (-far..=far).flat_map(|p| (-far..=far).map(move |q| (p, q))) {
            let (d, case) = (p.abs() + q.abs(), || format!("k = {k}, offset ({p}, {q})"));
            let in_line = shared(discrete, k, (d, 0));
            let slanted = shared(discrete, k, (p, q));
            // An offset along an axis is in line already, and would be compared with itself.
            if p * q != 0 && slanted == 0.0 {
                findings.read.equal(in_line, slanted, case);
            } else if p * q != 0 {
                findings.read.at_most(in_line, slanted, case);
            } else if q == 0 && p >= 0 {
                findings.read.equal(
                    in_line,
                    shared(discrete, k, (0, 0)) - (subject.gain)(&curve, d.into()),
                    case,
                );
            }
        }
    }
    Ok(())
}

/// The turning points (d, gain). Gains there are halves, which floats hold exactly.
fn gains(
    subject: &Subject,
    variant: Variant,
    k: u32,
    curve: fn(&cppg::Instance) -> Curve,
) -> Result<Vec<Vertex>> {
    let curve = curve(&instance(1, 1, k.into(), variant)?);
    let turn = |d: f64| {
        (Fraction::from(d as i128), Fraction::new((2.0 * (subject.gain)(&curve, d)) as i128, 2))
    };
    Ok(curve.turning_points().into_iter().map(turn).collect())
}

/// The points (L, T − 1) for a right side of 1.
fn polyline(gains: &[Vertex]) -> Vec<Vertex> {
    gains.iter().map(|&(d, gain)| (d / gain, gain.recip())).collect()
}

fn along(from: Vertex, to: Vertex, part: Fraction) -> Vertex {
    (from.0 + (to.0 - from.0) * part, from.1 + (to.1 - from.1) * part)
}

fn samples(turns: &[Vertex]) -> Vec<Vertex> {
    let inner = turns.windows(2).flat_map(|ends| {
        [1, 2, 3].map(|quarters| along(ends[0], ends[1], Fraction::new(quarters, 4)))
    });
    turns.iter().copied().chain(inner).collect()
}

/// The polyline's height at `x`, from its first point on. It runs level after its last.
fn height(turns: &[Vertex], x: Fraction) -> Fraction {
    let segment = turns.windows(2).find(|ends| x < ends[1].0);
    segment.map_or(turns[turns.len() - 1].1, |ends| {
        along(ends[0], ends[1], (x - ends[0].0) / (ends[1].0 - ends[0].0)).1
    })
}
