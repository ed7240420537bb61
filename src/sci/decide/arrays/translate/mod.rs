//! From machines to a history.
//!
//! Each instruction is visited once for all runs: paths join where they meet, and a loop's body
//! stands for any of its rounds. A branch to divergence becomes a demand.

mod guard;
mod loops;
mod steps;
mod tapes;
mod walk;

pub(super) use walk::translate;
