//! Coherence spaces, and all that SℓPCF⋆ and StPCF share because both are fully abstract for them.
//!
//! A linear token is a stable token whose arguments are single tokens, and the two notions of
//! coherence agree on those. So one kind of [`Token`] serves both languages, and so do one machine,
//! one search and one model. A language supplies its syntax, its own big-step rules and its
//! definability proof, through [`Coherent`].

mod audit;
mod code;
mod commands;
mod compare;
mod generate;
mod listing;
mod machine;
mod model;
mod normal;
mod notation;
mod polynomial;
mod primitive;
mod rules;
mod subject;
mod sweep;
mod symbolic;
mod token;
mod witness;
mod world;
mod writer;

pub(crate) use commands::Cliques;
pub(crate) use primitive::{Binary, Primitive, Unary, unpair};
pub(crate) use rules::{Judged, Miss, Search};
pub(crate) use token::{Clique, Token};
pub(crate) use writer::{Writer, thirds};

use super::applicative::{Dialect, Scope, Term, Type};
use crate::answer::Strategy;
use crate::source::{Language, Problem};
use crate::support::{Nat, Stop};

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
    /// The machine, then the paper's rules.
    const STRATEGIES: &'static [Strategy; 2];
    /// The evaluator for a derivation, if the user names none.
    const DERIVES_BY: Strategy;

    fn primitive(form: Self::Form) -> Primitive;

    /// What simple types let through and the language forbids, in the definitions and in each group
    /// of terms. The terms of a group are compared with each other.
    fn validate(_: &Scope<Self>, _groups: &[Vec<&Term<Self>>]) -> Vec<Problem> {
        Vec::new()
    }

    /// The paper's evaluation rules, for a closed term of type `nat`.
    fn evaluate(search: &mut Search<Self>, term: &Term<Self>) -> Result<Nat, Miss>;

    /// Writes a closed term that denotes the clique.
    fn define(writer: &mut Writer, ty: &Type<Self>, clique: &[Token]) -> Result<(), Stop>;
}

/// Mistakes that the audit must notice.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Fault {
    /// A branch of `inlor` or `gor` runs to its end before the next one starts.
    UnfairRace,
    /// Two branches of `inlor` may use different tokens.
    DifferentTokens,
    /// SℓPCF⋆ passes numbers by name.
    GroundByName,
    /// What a losing branch looked at counts as needed.
    LosersCount,
    /// A defined term accepts an argument with a smaller token too.
    NoMinimality,
    /// The prover takes every two polynomials with a variable in them for different.
    NeverEqual,
}
