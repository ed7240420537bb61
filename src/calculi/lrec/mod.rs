//! Systems L, L_rec and L_μ: the linear lambda calculi with numbers, pairs and recursors of Alves,
//! Fernández, Florido and Mackie.
//!
//! The three share one syntax here, and `check` says which of them a definition needs. Types are
//! inferred on the terms as written; the evaluators work on the paper's untyped terms.

mod audit;
mod calculus;
mod encode;
mod equiv;
mod eval;
mod faults;
mod generate;
mod lazy;
mod lowering;
mod machine;
mod print;
mod reduce;
mod retype;
mod run;
mod syntax;
mod term;
mod typing;

pub(crate) use calculus::Lrec;
use faults::Fault;
