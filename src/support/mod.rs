//! What every part may use: naturals, budgets, the stack and threads. It knows no language.

mod arithmetic;
mod budget;
pub(crate) mod embedded;
pub(crate) mod fault;
mod monitor;
mod nat;
pub(crate) mod parallel;
mod stack;
mod stop;

pub(crate) use arithmetic::Arithmetic;
pub(crate) use budget::{Budget, Meter, resident_bytes};
pub use monitor::Monitor;
pub use nat::{Nat, ParseNatError};
pub(crate) use stack::{deep, roomy};
pub(crate) use stop::Stop;
