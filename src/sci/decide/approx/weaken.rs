//! A term that is above a given one by the read-write order alone.
//!
//! Approximation is kept by every context. So a guard, `if N = !V then M else diverge`, may become
//! `V := N; M` anywhere. If the right term has every trace of the result, which the prover can show
//! for all naturals, the claim follows.

use std::convert::Infallible;
use std::sync::Arc;

use hashbrown::HashMap;

use crate::sci::language::syntax::{Compare, Operator};
use crate::sci::language::term::{Definition, Kind, Subject, Term};
use crate::support::deep;

/// `None` if the term has no such guard.
pub(super) fn with_writes(subject: &Subject) -> Option<Subject> {
    let mut rewriter = Rewriter { definitions: HashMap::new(), has_applied: false };
    let term = rewriter.term(&subject.term);
    rewriter.has_applied.then(|| Subject { term, ty: subject.ty.clone() })
}

struct Rewriter {
    definitions: HashMap<usize, Arc<Definition>>,
    has_applied: bool,
}

impl Rewriter {
    fn term(&mut self, term: &Term) -> Term {
        let placed = |kind| Term::new(kind, term.span());
        if let Kind::Def(def) = term.kind() {
            return placed(Kind::Def(self.definition(def)));
        }
        let Ok(term) = term.map_children(|child| Ok::<_, Infallible>(deep(|| self.term(child))));
        let Kind::IfZero(test, zero, other) = term.kind() else { return term };
        let (passing, rest) = match (zero.kind(), other.kind()) {
            (_, Kind::Diverge) => (Compare::Equal, zero),
            (Kind::Diverge, _) => (Compare::NotEqual, other),
            _ => return term,
        };
        let Some(write) = as_write(test, passing) else { return term };
        self.has_applied = true;
        placed(Kind::Sequence(vec![placed(write)], rest.clone()))
    }

    fn definition(&mut self, def: &Definition) -> Arc<Definition> {
        if !self.definitions.contains_key(&def.index) {
            let (name, ty, givens) = (def.name.clone(), def.ty.clone(), def.givens.clone());
            let body = deep(|| self.term(&def.body));
            self.definitions
                .insert(def.index, Arc::new(Definition { name, body, ty, givens, ..*def }));
        }
        self.definitions[&def.index].clone()
    }
}

/// `V := N` for the test `N = !V`, which evaluates the two in the same order.
fn as_write(test: &Term, passing: Compare) -> Option<Kind> {
    let Kind::Binary(operator, left, right) = test.kind() else { return None };
    let is_given = |it: &Term| matches!(it.kind(), Kind::Var(x) if x.given().is_some());
    let write = |variable: &Term, value: &Term| Some(Kind::Assign(variable.clone(), value.clone()));
    match (left.kind(), right.kind()) {
        _ if *operator != Operator::Compare(passing) => None,
        // A write to the term's own cell would show in no trace.
        (Kind::Read(x), Kind::Read(y)) if is_given(x) && !is_given(y) && are_apart(right, x) => {
            write(x, right)
        }
        (_, Kind::Read(variable)) => write(variable, left),
        (Kind::Read(variable), _) if are_apart(right, variable) => write(variable, right),
        _ => None,
    }
}

/// Whether it is plain that two phrases share no identifier, so that either may run first.
fn are_apart(phrase: &Term, variable: &Term) -> bool {
    let Kind::Var(x) = variable.kind() else { return matches!(phrase.kind(), Kind::Number(_)) };
    let is_other = |part: &Term| match part.kind() {
        Kind::Var(y) => y.id != x.id,
        Kind::Def(def) => x.given().is_none_or(|given| !def.givens.contains(&given)),
        _ => true,
    };
    phrase.subterms().all(is_other)
}
