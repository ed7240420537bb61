//! What local identifiers stand for: a list that closures share.

use std::rc::Rc;

use crate::sci::language::term::VarId;
use crate::support::deep;

pub(crate) struct Environment<T>(Option<Rc<Frame<T>>>);

struct Frame<T> {
    var: VarId,
    meaning: T,
    outer: Environment<T>,
}

impl<T> Environment<T> {
    pub(crate) const EMPTY: Environment<T> = Environment(None);

    pub(crate) fn with(&self, var: VarId, meaning: T) -> Environment<T> {
        Environment(Some(Rc::new(Frame { var, meaning, outer: self.clone() })))
    }

    fn frames(&self) -> impl Iterator<Item = &Frame<T>> {
        std::iter::successors(self.0.as_deref(), |frame| frame.outer.0.as_deref())
    }

    pub(crate) fn find(&self, var: VarId) -> Option<&T> {
        self.frames().find(|frame| frame.var == var).map(|frame| &frame.meaning)
    }

    pub(crate) fn get(&self, var: VarId) -> &T {
        self.find(var).expect("a checked term has no unbound name")
    }

    /// Whether it is the very same list.
    pub(crate) fn is(&self, other: &Environment<T>) -> bool {
        self.0.as_ref().map(Rc::as_ptr) == other.0.as_ref().map(Rc::as_ptr)
    }

    /// For two environments of one phrase, which bind the same identifiers.
    pub(crate) fn agrees_with(
        &self,
        other: &Environment<T>,
        same: impl Fn(&T, &T) -> bool,
    ) -> bool {
        self.frames().zip(other.frames()).all(|(a, b)| same(&a.meaning, &b.meaning))
    }
}

impl<T> Clone for Environment<T> {
    fn clone(&self) -> Environment<T> {
        Environment(self.0.clone())
    }
}

impl<T> Drop for Environment<T> {
    fn drop(&mut self) {
        if self.0.as_ref().is_some_and(|frame| Rc::strong_count(frame) == 1) {
            deep(|| self.0 = None);
        }
    }
}
