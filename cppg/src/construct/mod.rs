//! The path types, by name.

mod mixed;
mod name;
mod recipe;
pub(crate) mod run;
mod search;
pub(crate) mod slanted;
mod up_and_down;
pub(crate) mod zigzag;

use num_rational::Ratio;

use self::mixed::Part;
use self::run::{Run, Sink};
use self::up_and_down::UpAndDown;
use crate::decimal::MICRO;
use crate::instance::Coverage;
use crate::tradeoff::single_stop;
use crate::verify::ensure_verifiable;
use crate::{Decimal, Error, Instance, Point, Totals, VerifiedPath, limits, verify};

/// A way to lay out stops on a grid of any size. It is read from, and prints as, its name:
///
/// | name | path | instances |
/// |---|---|---|
/// | `up-and-down:D` | Definition 3 | relaxed with 0 < D ≤ 2k; continuous with even D ≤ 2k |
/// | `mixed:D:G` | Definition 4: type D on the share G of the width, then type D + 2 | continuous, even D < 2k |
/// | `discrete:D` | Definition 5 | discrete, D = 1, 2, 4, …, 2k, 2k + 1 |
/// | `zigzag` | the same as `discrete:2k+1` | discrete |
/// | `mixed-discrete:D:G` | Theorem 8: type D on the share G, then the next type | discrete, D = 1, 2, 4, …, 2k |
/// | `single-stop` | one central stop | any that it covers |
///
/// G is a decimal or a fraction from 0 to 1. A street instance takes the patterns of its
/// [reduction](Instance::reduced). Traversals run along the longer side.
///
/// # Example
/// ```
/// use cppg::{Instance, Pattern, Variant};
///
/// let instance = Instance::new(20, 20, "1.5".parse()?, Variant::Street)?;
/// let pattern: Pattern = "discrete:1".parse()?;
/// assert_eq!(pattern.build(&instance)?.totals(), pattern.totals(&instance)?);
/// # Ok::<(), cppg::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Pattern(Kind);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Kind {
    UpAndDown(Decimal),
    Mixed(i64, Ratio<i64>),
    Discrete(i64),
    Zigzag,
    MixedDiscrete(i64, Ratio<i64>),
    SingleStop,
}

/// A pattern whose parameters were checked against an instance.
enum Plan {
    Pure(Part),
    Mixed(UpAndDown, Part, Ratio<i64>),
    Single(Point),
}

impl Pattern {
    /// L and T without listing the stops, in time linear in the longer side. Nothing is verified.
    ///
    /// # Errors
    /// The pattern does not suit the instance, or is past the [limits].
    pub fn totals(&self, instance: &Instance) -> Result<Totals, Error> {
        let plan = self.plan(instance)?;
        run::measure(|sink| plan.lay(instance, sink))
    }

    /// Lists the stops and has the judge verify them.
    ///
    /// # Errors
    /// As for [`Pattern::totals`], and [`Error::TooLarge`] for too many stops to list.
    pub fn build(&self, instance: &Instance) -> Result<VerifiedPath, Error> {
        verify(instance, self.list(instance)?)
    }

    pub(crate) fn list(&self, instance: &Instance) -> Result<Vec<Point>, Error> {
        let stop_count = self.totals(instance)?.stop_count();
        ensure_verifiable(instance, stop_count)?;
        let mut stops = Vec::with_capacity(stop_count as usize);
        self.plan(instance)?.lay(instance, &mut |run| stops.extend(run.stops()));
        Ok(stops)
    }

    pub(crate) fn single_stop() -> Self {
        Self(Kind::SingleStop)
    }

    fn plan(&self, instance: &Instance) -> Result<Plan, Error> {
        let even = |d: i64, most: i64| d % 2 == 0 && (2..=most).contains(&d);
        let continuous = |k: i64, d: i64| UpAndDown::continuous(k * MICRO, d * MICRO);
        let plan = match (self.0, instance.coverage()) {
            (Kind::SingleStop, _) => single_stop(instance).map(Plan::Single),
            (Kind::UpAndDown(d), Coverage::Relaxed(radius)) => {
                let d = d.floor_micros() as i64;
                let path = UpAndDown::continuous(radius, d);
                if d <= 2 * radius {
                    let across = instance.width().min(instance.height());
                    let count = path.traversal_count(i64::from(across) * MICRO);
                    Error::unless_within("traversals", count as u128, limits::TRAVERSALS)?;
                }
                (d <= 2 * radius).then_some(Plan::Pure(Part::Straight(path)))
            }
            (Kind::UpAndDown(d), Coverage::Continuous(k)) => d
                .to_integer()
                .filter(|&d| even(d as i64, 2 * k))
                .map(|d| Plan::Pure(Part::Straight(continuous(k, d as i64)))),
            (Kind::Mixed(d, share), Coverage::Continuous(k)) if even(d, 2 * k - 2) => {
                Some(Plan::Mixed(continuous(k, d), Part::Straight(continuous(k, d + 2)), share))
            }
            (Kind::Zigzag, Coverage::Discrete(k)) => Some(Plan::Pure(Part::discrete(k, 2 * k + 1))),
            (Kind::Discrete(d), Coverage::Discrete(k))
                if d == 1 || even(d, 2 * k) || d == 2 * k + 1 =>
            {
                Some(Plan::Pure(Part::discrete(k, d)))
            }
            (Kind::MixedDiscrete(d, share), Coverage::Discrete(k))
                if k > 0 && (d == 1 || even(d, 2 * k)) =>
            {
                let next = Part::discrete(k, next_discrete_type(k, d));
                Some(Plan::Mixed(UpAndDown::discrete(k, d), next, share))
            }
            _ => None,
        };
        plan.ok_or_else(|| name::unsuited(self, instance))
    }
}

/// The type after `d` in 1, 2, 4, …, 2k, 2k + 1.
fn next_discrete_type(k: i64, d: i64) -> i64 {
    if d == 1 || d == 2 * k { d + 1 } else { d + 2 }
}

impl Plan {
    fn lay(&self, instance: &Instance, sink: Sink<'_>) {
        let (width, height) = instance.sides();
        let (across, along) = (width.min(height), width.max(height));
        let mut upright = |run: Run| sink(if width > height { run.transposed() } else { run });
        match *self {
            Self::Pure(part) => part.lay(across, along, &mut upright),
            Self::Mixed(first, second, share) => {
                let share = Ratio::new_raw(i128::from(*share.numer()), i128::from(*share.denom()));
                let seam = (share * i128::from(across)).ceil().to_integer() as i64;
                mixed::lay(first, second, seam, (across, along), &mut upright);
            }
            Self::Single(stop) => sink(Run::single(stop)),
        }
    }
}
