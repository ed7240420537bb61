//! SCI. Each folder imports only those before it: `language`, `semantics`, `machine`, `decide`,
//! `explain`, `audit`.

mod audit;
mod calculus;
mod decide;
mod explain;
mod language;
mod machine;
mod semantics;
#[cfg(test)]
mod tests;

pub(crate) use calculus::Algol;
pub(crate) use language::Sci;
