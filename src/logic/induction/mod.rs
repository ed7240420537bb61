//! Induction: proofs about first-order recursive equations over the naturals, termination included.
//!
//! A language states its question as a [`System`] and a [`Claim`], and calls [`decide`]. Lemmas come
//! from `search`, which is not trusted, and count once they have passed `check`.

mod branch;
mod certificate;
mod check;
mod fault;
mod merge;
mod prover;
mod reliance;
mod report;
mod rewrite;
mod run;
mod search;
mod symbols;
mod system;
mod tableau;
#[cfg(test)]
mod tests;
mod theory;
mod unfold;
mod walk;

pub(crate) use prover::{Outcome, decide};
pub(crate) use run::Ending;
pub(crate) use search::Suspect;
pub(crate) use system::{
    Claim, Expr, Local, ProcedureId, Spread, Step, StepId, System, Test, UnknownId,
};
