//! The affine discipline: a function and its argument share no identifier.
//!
//! No sets of identifiers are built. Uses are numbered as they are met, so the first half of an
//! application is a range of numbers, and a use in the second half interferes exactly when the
//! previous use of its identifier falls in that range.

use std::ops::Range;

use hashbrown::HashMap;

use crate::answer::Discipline;
use crate::sci::language::Sci;
use crate::sci::language::term::{Inferred, Kind, Term, Var, VarId};
use crate::source::Problem;
use crate::support::deep;

/// More conflicts than this are never shown.
const MOST_CONFLICTS: usize = 200;

/// A definition, or one side of a claim.
#[derive(Clone, Copy)]
pub(crate) struct Root<'a> {
    pub term: &'a Term,
    pub ty: &'a Inferred,
}

/// An identifier that both halves of an application, a `let` or a `||` use.
pub(crate) struct Conflict<'a> {
    pub root: Root<'a>,
    pub site: &'a Term,
    pub shared: &'a Var,
    /// In the function and in the argument: the identifier, or a definition that uses it.
    pub uses: [&'a Term; 2],
}

/// Whether the terms of a file can be run.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Typing {
    Sound,
    Broken,
}

/// Words the conflicts, which takes the semantics of terms.
pub(crate) type Describe = fn(&[Conflict], &Sci, Typing) -> Vec<Problem>;

pub(super) fn check<'a>(
    roots: impl Iterator<Item = Root<'a>>,
    scope: &'a Sci,
    typing: Typing,
    describe: Describe,
) -> Vec<Problem> {
    if scope.discipline == Discipline::Algol {
        return Vec::new();
    }
    let mut walk = Walk {
        scope,
        root: None,
        clock: 0,
        last_use: HashMap::new(),
        splits: Vec::new(),
        depth: 0,
        conflicts: Vec::new(),
    };
    for root in roots {
        walk.root = Some(root);
        walk.term(root.term);
    }
    describe(&walk.conflicts, scope, typing)
}

struct Walk<'a> {
    scope: &'a Sci,
    root: Option<Root<'a>>,
    clock: u64,
    last_use: HashMap<VarId, (u64, &'a Term)>,
    /// The applications whose second half is being walked, with the uses in their first.
    splits: Vec<(&'a Term, Range<u64>)>,
    /// The number of applications around this point. Outside them all, no use matters.
    depth: u32,
    conflicts: Vec<Conflict<'a>>,
}

impl<'a> Walk<'a> {
    fn term(&mut self, term: &'a Term) {
        match term.kind() {
            Kind::Apply(first, second, _) | Kind::Parallel(first, second) => {
                return deep(|| self.split(term, first, second));
            }
            _ if self.depth == 0 => {}
            Kind::Var(var) | Kind::Element(var, _) => self.used(var, term),
            Kind::Def(def) => {
                def.givens.iter().for_each(|it| self.used(&self.scope.givens[it.index()], term))
            }
            _ => {}
        }
        term.children().for_each(|child| deep(|| self.term(child)));
    }

    fn split(&mut self, site: &'a Term, first: &'a Term, second: &'a Term) {
        self.depth += 1;
        let start = self.clock;
        self.term(first);
        self.splits.push((site, start..self.clock));
        self.term(second);
        self.splits.pop();
        self.depth -= 1;
    }

    fn used(&mut self, var: &'a Var, place: &'a Term) {
        let previous = self.last_use.insert(var.id, (self.clock, place));
        self.clock += 1;
        let Some((time, earlier)) = previous else { return };
        let candidate =
            self.splits.get(self.splits.partition_point(|(_, first)| first.end <= time));
        if let Some((site, _)) = candidate.filter(|(_, first)| first.contains(&time))
            && let Some(root) = self.root
            && self.conflicts.len() < MOST_CONFLICTS
        {
            self.conflicts.push(Conflict { root, site, shared: var, uses: [earlier, place] });
        }
    }
}
