//! Basic SCI as it is written, sugar included. The parser, the printer and everything that writes
//! programs work on this; everything that gives them meaning works on [`super::term`].

use super::types::Type;
use crate::source::{Ident, Name, Param, Span};
use crate::support::{Arithmetic, Nat, deep};

/// A phrase and its place. Equality ignores places.
#[derive(Debug)]
pub(crate) struct Phrase {
    pub form: Box<Form>,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Form {
    Name(Name),
    Element(Ident, Phrase),
    Number(Nat),
    Truth(bool),
    Skip,
    Diverge,
    Lambda(Vec<Param<Type>>, Phrase),
    Apply(Phrase, Phrase),
    Let {
        name: Ident,
        params: Vec<Param<Type>>,
        value: Phrase,
        body: Phrase,
    },
    New(Vec<Cell>, Phrase),
    /// Two or more phrases.
    Sequence(Vec<Phrase>),
    Parallel(Phrase, Phrase),
    While(Phrase, Phrase),
    If(Phrase, Phrase, Option<Phrase>),
    IfZero(Phrase, Phrase, Phrase),
    Assign(Phrase, Phrase),
    Read(Phrase),
    Succ(Phrase),
    Pred(Phrase),
    Not(Phrase),
    And(Phrase, Phrase),
    Or(Phrase, Phrase),
    Binary(Operator, Phrase, Phrase),
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Cell {
    pub name: Ident,
    pub contents: Contents,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Contents {
    Zero,
    Initial(Phrase),
    Array(u32),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Operator {
    Arithmetic(Arithmetic),
    Compare(Compare),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Compare {
    Equal,
    NotEqual,
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
}

impl From<Arithmetic> for Operator {
    fn from(operator: Arithmetic) -> Operator {
        Operator::Arithmetic(operator)
    }
}

impl From<Compare> for Operator {
    fn from(operator: Compare) -> Operator {
        Operator::Compare(operator)
    }
}

impl From<Form> for Phrase {
    /// A generated phrase, which has no place.
    fn from(form: Form) -> Phrase {
        Phrase::new(form, Span::default())
    }
}

impl Phrase {
    pub(crate) fn new(form: Form, span: Span) -> Phrase {
        Phrase { form: Box::new(form), span }
    }

    pub(crate) fn name(name: &str) -> Phrase {
        Form::Name(name.into()).into()
    }

    pub(crate) fn number(value: impl Into<Nat>) -> Phrase {
        Form::Number(value.into()).into()
    }

    /// `!name`
    pub(crate) fn read(name: &str) -> Phrase {
        Form::Read(Phrase::name(name)).into()
    }

    /// `name := value`
    pub(crate) fn assign(name: &str, value: Phrase) -> Phrase {
        Form::Assign(Phrase::name(name), value).into()
    }

    pub(crate) fn binary(self, operator: impl Into<Operator>, right: Phrase) -> Phrase {
        Form::Binary(operator.into(), self, right).into()
    }

    pub(crate) fn apply(self, argument: Phrase) -> Phrase {
        Form::Apply(self, argument).into()
    }

    /// One flat sequence without needless `skip`s; `skip` if nothing is left.
    pub(crate) fn sequence(phrases: impl IntoIterator<Item = Phrase>) -> Phrase {
        let mut flat = Vec::new();
        for mut phrase in phrases {
            match &mut *phrase.form {
                Form::Skip => {}
                Form::Sequence(inner) => flat.append(inner),
                _ => flat.push(phrase),
            }
        }
        match flat.len() {
            0 | 1 => flat.pop().unwrap_or_else(|| Form::Skip.into()),
            _ => Form::Sequence(flat).into(),
        }
    }
}

impl Clone for Phrase {
    fn clone(&self) -> Phrase {
        Phrase { form: deep(|| self.form.clone()), span: self.span }
    }
}

impl PartialEq for Phrase {
    fn eq(&self, other: &Phrase) -> bool {
        deep(|| self.form == other.form)
    }
}

impl Drop for Phrase {
    fn drop(&mut self) {
        deep(|| *self.form = Form::Skip);
    }
}
