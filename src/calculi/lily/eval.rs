//! The reference semantics: Figure 3 by name and by value, and Figure 4 by need.

use super::Fault;
use super::print::Printer;
use super::scope::Lily;
use super::term::{Recursion, Term, TermForm};
use crate::calculi::rewriting::{Conclusion, Deriver, Halt, Rules};
use crate::support::fault;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum CallBy {
    Name,
    Value,
    Need,
}

pub(super) struct Reference<'s> {
    call_by: CallBy,
    /// The environment of Figure 4. A symbol is an address in it.
    heap: Vec<Term>,
    /// What was first put at each address, as a term without that address. A line of a derivation
    /// shows this, so that it is true without the heap.
    first: Vec<Term>,
    pub scope: Option<&'s Lily>,
}

impl Reference<'_> {
    pub(super) fn new(call_by: CallBy) -> Self {
        Reference { call_by, heap: Vec::new(), first: Vec::new(), scope: None }
    }

    /// What `let !y = !(x = M : T) in …` puts for `y`.
    fn unfolding(&mut self, own: &Recursion, body: &Term) -> Term {
        if self.call_by != CallBy::Need {
            return TermForm::Fix(own.clone(), body.clone()).into();
        }
        let address = self.heap.len() as u32;
        let fresh = TermForm::Symbol(address, "@".into()).into();
        self.heap.push(body.with(&fresh));
        self.first.push(own.content(body));
        fresh
    }
}

impl Rules for Reference<'_> {
    type Term = Term;

    fn apply(
        &mut self,
        goal: &Term,
        deriver: &mut Deriver<Self>,
    ) -> Result<Conclusion<Term>, Halt> {
        use Conclusion::{As, Value};
        use TermForm::*;
        let unfolded = goal.unfolded();
        let (thunk, body) = match unfolded.form() {
            Apply(function, argument) => {
                deriver.by("app");
                let function = deriver.evaluate(self, function)?.unfolded();
                return Ok(match (function.form(), self.call_by) {
                    (Lambda(_, _, body), CallBy::Value) => {
                        As(body.with(&deriver.evaluate(self, argument)?))
                    }
                    (Lambda(_, _, body), _) => As(body.with(argument)),
                    _ => match deriver.evaluate(self, argument)?.form() {
                        Tally(count) => Value(Tally(count + 1).into()),
                        _ => unreachable!("only a tick is a function and not a lambda"),
                    },
                });
            }
            Specialise(inner, ty) => {
                deriver.by("spec");
                return match deriver.evaluate(self, inner)?.unfolded().form() {
                    Generalise(_, body) => Ok(As(body.with_type(ty))),
                    _ => unreachable!("a polymorphic value is a generalisation"),
                };
            }
            Symbol(address, _) => {
                deriver.by("var");
                let suspended = self.heap[*address as usize].clone();
                let value = deriver.evaluate(self, &suspended)?;
                self.heap[*address as usize] = value.clone();
                return Ok(Value(value));
            }
            Let(_, thunk, body) => (thunk.clone(), body),
            Fix(own, body) => (Thunk(own.clone(), body.clone()).into(), body),
            _ => {
                deriver.by("val");
                return Ok(Value(goal.clone()));
            }
        };
        deriver.by("let");
        let thunk = deriver.evaluate(self, &thunk)?.unfolded();
        let Thunk(own, suspended) = thunk.form() else { unreachable!("a `!` value is a thunk") };
        if self.call_by == CallBy::Value && !own.is_used && fault::injected(Fault::EagerThunks) {
            deriver.evaluate(self, suspended)?;
        }
        Ok(As(body.with(&self.unfolding(own, suspended))))
    }

    fn same(a: &Term, b: &Term) -> bool {
        a.same(b)
    }

    fn show(&self, term: &Term) -> String {
        Printer::within(self.scope, &self.first).brief(term)
    }
}
