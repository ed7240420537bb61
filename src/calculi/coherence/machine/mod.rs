//! The tracing machine: closures and an explicit stack, with no native recursion.
//!
//! It follows Table 3 of the SℓPCF⋆ paper, where using a variable replaces its subject by the token
//! that was used. Here a token is recorded in a slot, and only for the values that someone will
//! ask about: those of `which?`, `strict?` and `inlor`, and the environment's. StPCF needs nothing
//! more, since what a derivation used is the least clique that it needs.
//!
//! `step` has the rules for the forms, `tracing` those for values that record their use, and `race`
//! runs branches fairly.

mod cycle;
mod failure;
mod log;
mod observe;
mod race;
mod read_back;
mod state;
mod step;
mod thread;
mod tracing;
mod value;

pub(super) use failure::{Divergence, Failure};
pub(super) use observe::{Inputs, Observed, observe};
