//! The maps of MonRel that terms are built from. `relation` says what each relates.

use crate::sci::language::syntax::Operator;
use crate::source::Name;
use crate::support::Nat;

/// A relation in a [`Category`].
#[derive(Clone, Copy)]
pub(super) struct Map(usize);

pub(super) enum Relation {
    Identity,
    /// `f ; g`
    Compose(Map, Map),
    /// `f ⊗ g`, where `f` takes the first so many factors.
    Tensor(Map, usize, Map),
    /// `⟨f, g, ...⟩`
    Pairing(Vec<Map>),
    /// `Λ f`, which abstracts the last factor.
    Curry(Map),
    /// The same, where that factor is a `nat`.
    CurryNumber(Map),
    /// `⟨label = f, ...⟩`, in the order of the labels.
    Fields(Vec<Name>, Vec<Map>),
    Select(Name),
    /// `contraction ; f`, where `f` takes these factors, and only reads those that it takes twice.
    Share(Vec<usize>, Map),
    /// The least solution of `x = f`, where `f` is built from this map itself.
    Fix(Map),
    /// From a function and a number.
    Pass,
    /// `ev`
    Evaluate,
    /// `proj ; f`, where the projection keeps these factors, in this order.
    Project(Vec<usize>, Map),
    /// The denotation of `diverge`.
    Empty,
    Skip,
    Numeral(Nat),
    Operator(Operator),
    Seq,
    Read,
    Write,
    IfZero,
    While,
    /// `while`, with a body that gives 0 to go on and 1 to break.
    Loop,
    /// From the two numbers, and such a body for each number.
    For,
    New,
    /// From a size, and a function of the array.
    NewArray,
    /// A numeral that does not wrap.
    Size(Nat),
}

#[derive(Default)]
pub(super) struct Category(Vec<Relation>);

impl std::ops::Index<Map> for Category {
    type Output = Relation;

    fn index(&self, map: Map) -> &Relation {
        &self.0[map.0]
    }
}

impl Category {
    pub(super) fn add(&mut self, relation: Relation) -> Map {
        self.0.push(relation);
        Map(self.0.len() - 1)
    }

    pub(super) fn replace(&mut self, map: Map, relation: Relation) {
        self.0[map.0] = relation;
    }
}
