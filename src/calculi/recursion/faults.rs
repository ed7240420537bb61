//! Mistakes that the audits must notice.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fault {
    /// A hypothesis is used before the smaller side has been unfolded.
    UnguardedHypothesis,
    /// An instance of a hypothesis may have different arguments on its two sides.
    UnrelatedArguments,
    /// Congruence passes over one part.
    UnrelatedParts,
    /// An argument with a recursion in it is taken to make no difference.
    AlwaysIgnored,
    /// Two terms that no equation can state are equal if they differ only in their numbers.
    ShapeIsAll,
    /// Every number is passed to a recursion by value.
    AlwaysStrict,
    /// An argument that is passed by name is taken to have a value.
    NeverStuck,
    /// The stable order is taken for the pointwise one.
    Pointwise,
}
