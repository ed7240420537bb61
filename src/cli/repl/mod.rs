//! `repl`. The session is the text of its items, and a worker answers each entry in that scope.

mod answer;
mod prompt;
mod session;

pub(super) use answer::work;
pub(super) use session::repl;
