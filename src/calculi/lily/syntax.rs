//! Lily as it is written.

use std::sync::Arc;

use crate::source::{Ident, Param, Span};
use crate::support::Nat;

#[derive(Clone)]
pub(crate) enum TypePhrase {
    /// A type variable, or a `type` with its arguments.
    Name(Ident, Arc<[TypePhrase]>),
    Function(Arc<TypePhrase>, Arc<TypePhrase>),
    Bang(Arc<TypePhrase>),
    Forall(Arc<[Ident]>, Arc<TypePhrase>),
    /// `\a b. T`
    Operator(Arc<[Ident]>, Arc<TypePhrase>),
}

pub(crate) struct Phrase {
    pub shape: Shape,
    pub span: Span,
}

pub(crate) enum Shape {
    Name(Ident),
    Numeral(Nat),
    Lambda(Vec<Param<TypePhrase>>, Box<Phrase>),
    Generalise(Vec<Ident>, Box<Phrase>),
    /// Flat, so that a long chain of arguments does not nest.
    Apply(Box<Phrase>, Vec<Operand>),
    /// `!(x = M : T)`, or `!M`.
    Thunk(Option<(Ident, TypePhrase)>, Box<Phrase>),
    Let(Ident, Box<Phrase>, Box<Phrase>),
    Fix(Ident, TypePhrase, Box<Phrase>),
}

pub(crate) enum Operand {
    Term(Phrase),
    Type(TypePhrase, Span),
}

/// `type Name a ... = T`
pub(crate) struct TypeItem {
    pub name: Ident,
    pub params: Vec<Ident>,
    pub body: TypePhrase,
}
