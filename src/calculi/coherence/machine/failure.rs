//! How a run can end without a token.

use crate::support::Stop;

/// How it is known that a run gives no value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Divergence {
    #[error("it reaches `omega`")]
    Omega,
    #[error("it is stuck at `pred 0`")]
    PredZero,
    #[error("a recursive call needs its own result")]
    Cycle,
    #[error("no two branches of a `gor` give 0 and then a positive number")]
    Gor,
    #[error("no two branches of an `inlor` give 0 and then a positive number on the same tokens")]
    Lor,
    #[error("it asks an argument for a token that the argument does not have")]
    Missing,
}

/// Why a run has no token.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Failure {
    Diverges(Divergence),
    /// Its token would be longer than allowed.
    TooLong,
    Stopped(Stop),
}

impl From<Stop> for Failure {
    fn from(stop: Stop) -> Failure {
        Failure::Stopped(stop)
    }
}
