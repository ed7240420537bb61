//! Finds the refutation of one goal's denial.
//!
//! `clauses` looks for a model of the facts so far, with `simplex` for their arithmetic. `refute`
//! then adds what that model overlooks: truths from `theories`, and instances of the laws, which
//! `matching` draws from the terms in play. It is quick because nothing here has to be right.

mod clauses;
mod matching;
mod refute;
mod simplex;
mod theories;

pub(super) use matching::{Rules, solved, unclamped};
pub(super) use refute::refute;
