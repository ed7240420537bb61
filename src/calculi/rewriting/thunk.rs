//! Suspended terms and environments, for machines that evaluate an argument at most once.
//!
//! No thunk can reach itself in a language whose recursion unfolds, so counting references frees
//! them all.

use std::cell::RefCell;
use std::rc::Rc;

use crate::support::deep;

pub(crate) struct Thunk<Term, Value>(Rc<Cell<Term, Value>>);

/// Empty while it is under evaluation.
struct Cell<Term, Value>(RefCell<Option<State<Term, Value>>>);

enum State<Term, Value> {
    Delayed(Term, Env<Term, Value>),
    Done(Value),
}

impl<Term, Value> Drop for Cell<Term, Value> {
    fn drop(&mut self) {
        deep(|| drop(self.0.take()));
    }
}

pub(crate) enum Forced<Term, Value> {
    Done(Value),
    /// With the thunk, if something else holds it and so needs it updated.
    Evaluate(Term, Env<Term, Value>, Option<Thunk<Term, Value>>),
}

impl<Term, Value> Clone for Thunk<Term, Value> {
    fn clone(&self) -> Self {
        Thunk(Rc::clone(&self.0))
    }
}

impl<Term, Value: Clone> Thunk<Term, Value> {
    pub(crate) fn delayed(term: Term, env: Env<Term, Value>) -> Self {
        Thunk(Rc::new(Cell(RefCell::new(Some(State::Delayed(term, env))))))
    }

    pub(crate) fn done(value: Value) -> Self {
        Thunk(Rc::new(Cell(RefCell::new(Some(State::Done(value))))))
    }

    pub(crate) fn update(&self, value: &Value) {
        self.0.0.replace(Some(State::Done(value.clone())));
    }

    pub(crate) fn force(self) -> Forced<Term, Value> {
        match self.0.0.take().expect("no thunk reaches itself") {
            State::Done(value) => {
                self.update(&value);
                Forced::Done(value)
            }
            State::Delayed(term, env) => {
                Forced::Evaluate(term, env, (Rc::strong_count(&self.0) > 1).then_some(self))
            }
        }
    }
}

pub(crate) struct Env<Term, Value>(Option<Rc<Link<Term, Value>>>);

struct Link<Term, Value>(Thunk<Term, Value>, Env<Term, Value>);

impl<Term, Value> Drop for Link<Term, Value> {
    fn drop(&mut self) {
        deep(|| drop(self.1.0.take()));
    }
}

impl<Term, Value> Clone for Env<Term, Value> {
    fn clone(&self) -> Self {
        Env(self.0.clone())
    }
}

impl<Term, Value> Env<Term, Value> {
    pub(crate) const EMPTY: Self = Env(None);

    /// The last of `thunks` gets index 0.
    pub(crate) fn with(self, thunks: impl IntoIterator<Item = Thunk<Term, Value>>) -> Self {
        thunks.into_iter().fold(self, |env, thunk| Env(Some(Rc::new(Link(thunk, env)))))
    }

    pub(crate) fn get(&self, index: u32) -> Thunk<Term, Value> {
        let mut links = std::iter::successors(self.0.as_ref(), |link| link.1.0.as_ref());
        links.nth(index as usize).expect("checked terms are closed").0.clone()
    }
}
