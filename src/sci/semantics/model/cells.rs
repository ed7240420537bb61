//! How a trace of a variable changes the number in it.

use crate::sci::semantics::observation::{Action, Observation};
use crate::support::Nat;

/// The n' with n —\[action\]→ n', if there is one.
fn step(n: &Nat, action: &Action) -> Option<Nat> {
    match action {
        Action::Read(m) if m == n => Some(n.clone()),
        Action::Write(m) => Some(m.clone()),
        _ => None,
    }
}

/// The n' with n —s→ n'. There is one just when `write(n)` followed by `s` is a cell-trace.
pub(super) fn transition(n: &Nat, s: &[Observation]) -> Option<Nat> {
    s.iter().try_fold(n.clone(), |n, letter| step(&n, &letter.action))
}
