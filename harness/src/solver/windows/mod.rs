//! The window bound, from the stored windows. Each is checked before its first use.

use std::sync::{LazyLock, OnceLock};

use cppg::window::{self, CheckedWindow, Window};
use cppg::{Decimal, Instance};

use super::{Deadline, Error, Result};

/// `cargo run --release --example find_windows` prints this file.
const STORED_TEXT: &str = include_str!("../../../instances/windows.csv");

static STORED: LazyLock<Result<Vec<Stored>, cppg::Error>> =
    LazyLock::new(|| STORED_TEXT.lines().skip(1).map(Stored::read).collect());

struct Stored {
    window: Window,
    verdict: OnceLock<Result<CheckedWindow, cppg::Error>>,
}

impl Stored {
    fn read(line: &str) -> Result<Self, cppg::Error> {
        let malformed = || cppg::Error::Invalid(format!("{line:?} is malformed"));
        let [variant, radius, alpha, beta, charge, shares] =
            line.split(',').collect::<Vec<_>>()[..]
        else {
            return Err(malformed());
        };
        let instance = Instance::new(1, 1, radius.parse()?, variant.parse()?)?;
        let instance = instance.with_weights(alpha.parse()?, beta.parse()?)?;
        let row = |row: &str| row.split(' ').map(str::parse).collect::<Result<Vec<u32>, _>>();
        let shares =
            shares.split('/').map(row).collect::<Result<_, _>>().map_err(|_| malformed())?;
        let window = Window::new(&instance, shares, charge.parse()?)?;
        Ok(Self { window, verdict: OnceLock::new() })
    }

    fn checked(&self) -> Result<CheckedWindow, cppg::Error> {
        self.verdict.get_or_init(|| self.window.clone().check()).clone()
    }
}

/// Windows that the library has checked. There are none if the bound rests on formulas alone.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Windows {
    /// The bound that [`window::lower_bound`] gives for them.
    pub lower_bound: Decimal,
    /// At most two, since a cost has two terms.
    pub checked: Vec<CheckedWindow>,
}

fn faulty(error: &cppg::Error) -> Error {
    Error::Internal(format!("a stored window is faulty: {error}"))
}

/// The best window bound, if it is above `known` and is checked before the deadline.
pub fn find(instance: &Instance, known: Decimal, deadline: &Deadline) -> Result<Option<Windows>> {
    let promise = |chosen: &[&Stored]| {
        window::promise(instance, chosen.iter().map(|stored| &stored.window)).ok()
    };
    let stored = STORED.as_ref().map_err(faulty)?;
    let suited: Vec<&'static Stored> =
        stored.iter().filter(|one| promise(&[one]).is_some()).collect();
    // A check takes up to a second, so of equal choices the one with the fewest windows is taken.
    let mut choices = vec![Vec::new()];
    choices.extend(suited.iter().map(|&one| vec![one]));
    choices.extend(suited.windows(2).map(<[_]>::to_vec));
    let best = choices.into_iter().rev().max_by_key(|chosen| promise(chosen));
    let Some(chosen) = best.filter(|chosen| promise(chosen) > Some(known)) else { return Ok(None) };
    let check = move || chosen.into_iter().map(Stored::checked).collect::<Result<Vec<_>, _>>();
    let Some(checked) = deadline.wait_for(check) else { return Ok(None) };
    let checked = checked.map_err(|error| faulty(&error))?;
    Ok(Some(Windows { lower_bound: window::lower_bound(instance, &checked)?, checked }))
}

#[cfg(test)]
mod tests;
