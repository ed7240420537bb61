//! The state of type inference, and what is settled once the whole file has been seen.

use hashbrown::HashMap;

use super::elaborate::Elaborator;
use super::errors::{Construct, TypeError};
use crate::sci::language::scope::Globals;
use crate::sci::language::syntax::Phrase;
use crate::sci::language::term::{Binder, Inferred, Role, Subject, Term, Var, VarId};
use crate::sci::language::types::Type;
use crate::source::infer::{Shape, TypeVar, Unifier};
use crate::source::{Def, Ident, Name, Problem, Sources, Span};

/// Looking for a misspelling costs time, and only the first diagnostics are shown.
pub(super) const MOST_PROBLEMS: usize = 1000;

pub(super) struct Inference<'a> {
    sources: &'a Sources,
    pub unifier: Unifier<Type>,
    /// For each name, its binders in scope, innermost last.
    pub locals: HashMap<Name, Vec<(Var, TypeVar)>>,
    /// The types of the definitions checked here, in order.
    pub definitions: Vec<TypeVar>,
    pub unfilled: Vec<Unfilled>,
    /// The type of each `diverge`.
    pub diverging: Vec<TypeVar>,
    /// Phrases whose type must turn out to be one that their construct works at.
    pub restricted: Vec<(TypeVar, Construct, Span)>,
    pub problems: Vec<Problem>,
    /// Part of the file did not parse, and may have been what fixes a type.
    pub is_partial: bool,
    pub next_var: u32,
    /// The number of phrases seen.
    pub size: u64,
}

pub(super) struct Unfilled {
    pub slot: Inferred,
    pub ty: TypeVar,
    pub owner: Owner,
    pub span: Span,
}

pub(super) enum Owner {
    Parameter(Name),
    Whole,
}

impl<'a> Inference<'a> {
    pub(super) fn new(sources: &'a Sources, next_var: u32) -> Inference<'a> {
        Inference {
            sources,
            unifier: Unifier::new(),
            locals: HashMap::new(),
            definitions: Vec::new(),
            unfilled: Vec::new(),
            diverging: Vec::new(),
            restricted: Vec::new(),
            problems: Vec::new(),
            is_partial: false,
            next_var,
            size: 0,
        }
    }

    pub(super) fn report(&mut self, span: Span, error: TypeError) {
        self.problems.push(error.problem(span, self.sources));
    }

    pub(super) fn binder(&mut self, name: &Ident, role: Role) -> Var {
        self.next_var += 1;
        let id = VarId(self.next_var - 1);
        Var::new(Binder {
            id,
            name: name.name.clone(),
            span: name.span,
            role,
            ty: Inferred::default(),
        })
    }

    fn slot(&mut self, ty: TypeVar, span: Span) -> Inferred {
        let slot = Inferred::default();
        self.unfilled.push(Unfilled { slot: slot.clone(), ty, owner: Owner::Whole, span });
        slot
    }

    pub(super) fn annotated(&mut self, ty: Option<&Type>) -> TypeVar {
        match ty {
            Some(ty) => self.unifier.known(ty),
            None => self.unifier.unknown(),
        }
    }

    pub(super) fn definition(
        &mut self,
        def: &Def<Type, Phrase>,
        globals: &Globals,
    ) -> (Term, Inferred) {
        let result = self.annotated(def.ty.as_ref());
        let (body, ty) = Elaborator { inference: self, globals }.function(
            &def.params,
            &def.body,
            result,
            def.span,
        );
        self.definitions.push(ty);
        (body, self.slot(ty, def.name.span))
    }

    pub(super) fn subjects<const N: usize>(
        &mut self,
        phrases: [&Phrase; N],
        ty: Option<&Type>,
        globals: &Globals,
    ) -> [Subject; N] {
        let shared = self.annotated(ty);
        phrases.map(|phrase| {
            let term = Elaborator { inference: self, globals }.phrase(phrase, shared);
            Subject { term, ty: self.slot(shared, phrase.span) }
        })
    }

    /// Fills in the types, and returns everything that was wrong.
    pub(super) fn finish(mut self) -> Vec<Problem> {
        let unfilled = std::mem::take(&mut self.unfilled);
        std::mem::take(&mut self.diverging).into_iter().for_each(|ty| self.default_result(ty));
        for (ty, construct, span) in std::mem::take(&mut self.restricted) {
            let allowed = match self.unifier.shape(ty) {
                Shape::Compound(..) => false,
                shape => construct != Construct::New || shape != Shape::Ground(Type::VAR),
            };
            if !allowed {
                let found = self.unifier.show(ty);
                self.report(span, TypeError::NotAtThisType(construct, found));
            }
        }
        // An earlier error may be all that keeps a type from being known.
        let is_sound = !self.is_partial && !self.problems.iter().any(Problem::is_error);
        let (parameters, others): (Vec<_>, Vec<_>) =
            unfilled.into_iter().partition(|it| matches!(it.owner, Owner::Parameter(_)));
        for Unfilled { slot, ty, owner, span } in parameters.into_iter().chain(others) {
            match (self.unifier.resolve(ty), owner) {
                (Ok(ty), _) => slot.fill(ty),
                (Err(_), _) if !is_sound => {}
                (Err(why), Owner::Parameter(name)) => {
                    self.problems.push(why.problem(&name, span, "comm"))
                }
                (Err(_), _) if self.problems.last().is_some_and(Problem::is_error) => {}
                (Err(why), _) => {
                    self.problems.push(why.problem(&self.sources.excerpt(span, 30), span, "comm"))
                }
            }
            if self.problems.len() > MOST_PROBLEMS && slot.known().is_none() && is_sound {
                break;
            }
        }
        self.problems
    }

    /// A `diverge` whose result nothing fixes is a command.
    fn default_result(&mut self, mut ty: TypeVar) {
        while let Shape::Compound(_, _, result) = self.unifier.shape(ty) {
            ty = result;
        }
        let comm = self.unifier.known(&Type::COMM);
        let _ = self.unifier.unify(ty, comm);
    }
}
