//! Checked terms: names resolved, types known, and the sugar gone.
//!
//! A use of a definition points at it rather than copying it, so a term is a graph that may be
//! exponentially smaller than the tree it stands for. Walk each [`Definition`] once.

use std::sync::{Arc, OnceLock};

use super::syntax::Operator;
use super::types::Type;
use crate::source::{Name, Span};
use crate::support::{Nat, deep};

/// Tells apart every identifier of a file, whatever its name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct VarId(pub u32);

/// A place in the context Γ.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct GivenId(pub u32);

impl GivenId {
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Given(GivenId),
    Parameter,
    Cell,
    /// With its number of cells. Its type is that of one element.
    Array(u32),
}

/// A type that inference fills in once it has seen the whole file.
#[derive(Clone, Debug, Default)]
pub(crate) struct Inferred(Arc<OnceLock<Type>>);

impl Inferred {
    pub(super) fn fill(&self, ty: Type) {
        let _ = self.0.set(ty);
    }

    /// `None` only in a file with type errors.
    pub(crate) fn known(&self) -> Option<&Type> {
        self.0.get()
    }

    pub(crate) fn get(&self) -> &Type {
        self.known().expect("a file without type errors has all its types")
    }
}

#[derive(Debug)]
pub(crate) struct Binder {
    pub id: VarId,
    pub name: Name,
    pub span: Span,
    pub role: Role,
    pub ty: Inferred,
}

pub(crate) type Var = Arc<Binder>;

#[derive(Debug)]
pub(crate) struct Definition {
    /// Its place among the file's definitions.
    pub index: usize,
    pub name: Name,
    /// With its parameters as lambdas.
    pub body: Term,
    pub ty: Inferred,
    /// The `given`s in it and in the definitions that it uses, in order.
    pub givens: Vec<GivenId>,
    /// The text of its parameters, if it has any, and of what follows its `=`.
    pub params_span: Option<Span>,
    pub body_span: Span,
}

#[derive(Clone, Debug)]
pub(crate) struct Term(Arc<Node>);

#[derive(Debug)]
struct Node {
    kind: Kind,
    span: Span,
}

/// How an application was written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Written {
    Call,
    /// `let x = M in N`, which is `(\x. N) M`.
    Let,
}

#[derive(Debug)]
pub(crate) enum Kind {
    Var(Var),
    Def(Arc<Definition>),
    Element(Var, Term),
    Number(Nat),
    Skip,
    Diverge,
    Lambda(Var, Term),
    Apply(Term, Term, Written),
    /// One cell or array, starting at 0. An initialiser has become an assignment in the body.
    New(Var, Term),
    /// Commands, then a phrase of any ground type.
    Sequence(Vec<Term>, Term),
    /// Means what `M; N` does, and splits the context.
    Parallel(Term, Term),
    While(Term, Term),
    IfZero(Term, Term, Term),
    Assign(Term, Term),
    Read(Term),
    /// `succ M` is `M + 1`, and `pred M` is `M - 1`.
    Binary(Operator, Term, Term),
}

impl Term {
    pub(crate) fn new(kind: Kind, span: Span) -> Term {
        Term(Arc::new(Node { kind, span }))
    }

    pub(crate) fn kind(&self) -> &Kind {
        &self.0.kind
    }

    pub(crate) fn span(&self) -> Span {
        self.0.span
    }

    /// The immediate subterms. The body of a definition is not one.
    pub(crate) fn children(&self) -> impl DoubleEndedIterator<Item = &Term> {
        let (list, others): (&[Term], _) = match self.kind() {
            Kind::Var(_) | Kind::Def(_) | Kind::Number(_) | Kind::Skip | Kind::Diverge => {
                (&[], [None; 3])
            }
            Kind::Element(_, a) | Kind::Lambda(_, a) | Kind::New(_, a) | Kind::Read(a) => {
                (&[], [Some(a), None, None])
            }
            Kind::Apply(a, b, _)
            | Kind::Parallel(a, b)
            | Kind::While(a, b)
            | Kind::Assign(a, b)
            | Kind::Binary(_, a, b) => (&[], [Some(a), Some(b), None]),
            Kind::IfZero(a, b, c) => (&[], [Some(a), Some(b), Some(c)]),
            Kind::Sequence(commands, last) => (commands, [Some(last), None, None]),
        };
        list.iter().chain(others.into_iter().flatten())
    }

    /// The same form, with `change` made to each immediate subterm.
    pub(crate) fn map_children<'a, E>(
        &'a self,
        mut change: impl FnMut(&'a Term) -> Result<Term, E>,
    ) -> Result<Term, E> {
        let kind = match self.kind() {
            Kind::Var(_) | Kind::Def(_) | Kind::Number(_) | Kind::Skip | Kind::Diverge => {
                return Ok(self.clone());
            }
            Kind::Element(x, a) => Kind::Element(x.clone(), change(a)?),
            Kind::Lambda(x, a) => Kind::Lambda(x.clone(), change(a)?),
            Kind::New(x, a) => Kind::New(x.clone(), change(a)?),
            Kind::Read(a) => Kind::Read(change(a)?),
            Kind::Apply(a, b, written) => Kind::Apply(change(a)?, change(b)?, *written),
            Kind::Parallel(a, b) => Kind::Parallel(change(a)?, change(b)?),
            Kind::While(a, b) => Kind::While(change(a)?, change(b)?),
            Kind::Assign(a, b) => Kind::Assign(change(a)?, change(b)?),
            Kind::Binary(operator, a, b) => Kind::Binary(*operator, change(a)?, change(b)?),
            Kind::IfZero(a, b, c) => Kind::IfZero(change(a)?, change(b)?, change(c)?),
            Kind::Sequence(commands, last) => {
                let commands = commands.iter().map(&mut change).collect::<Result<_, E>>()?;
                Kind::Sequence(commands, change(last)?)
            }
        };
        Ok(Term::new(kind, self.span()))
    }

    /// This term and all below it, each before its children, without entering definitions.
    pub(crate) fn subterms(&self) -> impl Iterator<Item = &Term> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let term = pending.pop()?;
            pending.extend(term.children().rev());
            Some(term)
        })
    }

    /// The `given`s that the term uses, itself or through definitions, in order.
    pub(crate) fn givens(&self) -> Vec<GivenId> {
        let (mut givens, mut seen) = (Vec::new(), hashbrown::HashSet::new());
        for term in self.subterms() {
            match term.kind() {
                Kind::Var(var) => givens.extend(var.given()),
                Kind::Def(def) if !def.givens.is_empty() && seen.insert(def.index) => {
                    givens.extend(&def.givens)
                }
                _ => {}
            }
        }
        givens.sort();
        givens.dedup();
        givens
    }
}

impl Binder {
    pub(crate) fn given(&self) -> Option<GivenId> {
        match self.role {
            Role::Given(given) => Some(given),
            _ => None,
        }
    }
}

impl Drop for Node {
    fn drop(&mut self) {
        deep(|| self.kind = Kind::Skip);
    }
}

/// A term that a question is about.
#[derive(Clone, Debug)]
pub(crate) struct Subject {
    pub term: Term,
    pub ty: Inferred,
}

impl Definition {
    pub(crate) fn subject(&self) -> Subject {
        Subject { term: self.body.clone(), ty: self.ty.clone() }
    }
}
