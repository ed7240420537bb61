//! What the machine, the model and the proofs need to know of a language.

use super::Primitive;
use crate::answer::Discipline;
use crate::calculi::applicative::{Dialect, Scope, Term};
use crate::source::{Language, Problem};

/// What a function type denotes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Space {
    /// A function uses exactly one token of its argument. So numbers are passed by value.
    Linear,
    /// A function uses a least finite clique of its argument.
    Stable,
}

/// A language whose terms denote cliques.
pub(crate) trait Coherent: Dialect {
    const LANGUAGE: Language;
    const SPACE: Space;

    fn primitive(form: Self::Form) -> Primitive;

    /// What `check` says of each definition beside its type, if anything.
    fn remarks(_: &Scope<Self>) -> Vec<&'static str> {
        Vec::new()
    }

    /// What simple types let through and the language forbids, in the definitions and in each group
    /// of terms. The terms of a group are compared with each other.
    fn validate(_: &Scope<Self>, _groups: &[Vec<&Term<Self>>], _: Discipline) -> Vec<Problem> {
        Vec::new()
    }
}
