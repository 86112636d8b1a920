//! Why a call was refused.

use std::fmt::Display;

use crate::Violation;

/// Why a call was refused. The text names the value and what is allowed.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A value is malformed or outside its range, or no path can exist.
    #[error("{0}")]
    Invalid(String),
    /// The work asked for is past one of the [limits](crate::limits).
    #[error("{0}")]
    TooLarge(String),
    /// The judge rejected a path or a certificate.
    #[error(transparent)]
    Rejected(#[from] Violation),
}

impl Error {
    pub(crate) fn invalid(what: &str, value: impl Display, expected: impl Display) -> Self {
        Self::Invalid(format!("{what} is {value}, but must be {expected}"))
    }

    /// Refuses a `count` of `what` above `limit`.
    pub(crate) fn unless_within(what: &str, count: u128, limit: u64) -> Result<(), Self> {
        if count <= limit.into() {
            return Ok(());
        }
        Err(Self::TooLarge(format!("this needs {count} {what}, past the limit of {limit}")))
    }
}
