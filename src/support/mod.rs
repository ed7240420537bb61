//! What every part may use: naturals, budgets, the stack and threads. It knows no language.

mod arithmetic;
mod budget;
pub(crate) mod embedded;
pub(crate) mod fault;
mod nat;
pub(crate) mod parallel;
mod stack;
mod stop;

pub(crate) use arithmetic::Arithmetic;
pub use budget::Monitor;
pub(crate) use budget::{Budget, Meter};
pub use nat::{Nat, ParseNatError};
pub(crate) use stack::{deep, roomy};
pub(crate) use stop::Stop;
