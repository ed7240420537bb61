//! PCF as Alves, Fernández, Florido and Mackie give it, and their compiler from it to L_rec.

mod audit;
mod calculus;
mod compile;
mod equiv;
mod eval;
mod faults;
mod generate;
mod lazy;
mod syntax;

pub(crate) use audit::with_target as audit_with_target;
pub(crate) use calculus::Pcf;
use faults::Fault;
