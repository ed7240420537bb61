//! When a place is reached, within one round: a set of paths through the tests before it.

use std::rc::Rc;

use crate::logic::Fact;

/// A test, and whether it held.
type Outcome = (Rc<Fact>, bool);

#[derive(Clone)]
pub(super) struct Guard(Vec<Vec<Outcome>>);

fn stated((test, holds): &Outcome) -> Fact {
    if *holds { Fact::clone(test) } else { test.negated() }
}

impl Guard {
    pub(super) fn always() -> Guard {
        Guard(vec![Vec::new()])
    }

    pub(super) fn size(&self) -> usize {
        self.0.iter().map(Vec::len).sum()
    }

    /// Where the test holds, and where it does not.
    pub(super) fn split(&self, test: Fact) -> [Guard; 2] {
        let test = Rc::new(test);
        [true, false].map(|holds| {
            let mut guard = self.clone();
            guard.0.iter_mut().for_each(|path| path.push((test.clone(), holds)));
            guard
        })
    }

    /// Adds the paths of another, and gives a test that tells this guard from that one.
    pub(super) fn join(&mut self, other: Guard) -> Fact {
        let own = self.0.len();
        self.0.extend(other.0);
        let test = alternatives(&self.0[..own], self.shared().len());
        while let Some((first, second)) = self.twins() {
            self.0.remove(second);
            self.0[first].pop();
        }
        test
    }

    /// Two paths that differ in their last outcome only.
    fn twins(&self) -> Option<(usize, usize)> {
        let mut pairs = (0..self.0.len()).flat_map(|b| (0..b).map(move |a| (a, b)));
        pairs.find(|&(a, b)| match (self.0[a].split_last(), self.0[b].split_last()) {
            (Some((x, xs)), Some((y, ys))) => x.1 != y.1 && x.0 == y.0 && xs == ys,
            _ => false,
        })
    }

    /// The outcomes with which all its paths begin.
    fn shared(&self) -> &[Outcome] {
        let first = &self.0[0];
        let agreed = |path: &Vec<_>| first.iter().zip(path).take_while(|(a, b)| a == b).count();
        &first[..self.0.iter().map(agreed).min().unwrap_or(0)]
    }

    /// What holds on all its paths.
    pub(super) fn certain(&self) -> impl Iterator<Item = Fact> {
        self.shared().iter().map(stated)
    }

    pub(super) fn fact(&self) -> Fact {
        Fact::all(self.certain().chain([alternatives(&self.0, self.shared().len())]))
    }
}

fn alternatives(paths: &[Vec<Outcome>], skipped: usize) -> Fact {
    Fact::any(paths.iter().map(|path| Fact::all(path[skipped..].iter().map(stated))))
}
