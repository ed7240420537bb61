//! Arithmetic over the naturals: normal forms, and a decision procedure.
//!
//! A proof trusts [`Answer::Impossible`] and nothing else. Linear questions, with `-`, `/` and `%`
//! by constants and with unknown functions, are decided exactly as far as the fuel goes.

mod atoms;
mod fact;
mod functions;
mod hull;
pub(crate) mod induction;
mod int;
mod linear;
mod order;
mod products;
mod question;
pub(crate) mod ranking;
mod search;
pub(crate) mod smtlib;
mod sum;
#[cfg(test)]
mod tests;
mod wording;

pub(crate) use atoms::{Atom, Atoms, Function, Meaning, Substitution, Valuation, Variable};
pub(crate) use fact::{Fact, Path};
pub(crate) use hull::Hull;
pub(crate) use int::Int;
pub(crate) use question::{Answer, Logic};
pub(crate) use sum::Sum;
pub(crate) use wording::Wording;
