//! Mistakes that the audit must notice.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Fault {
    /// A recursor reduces though its functions are open.
    OpenRecursors,
    /// The machine tests the second number of a recursor's pair.
    SwappedCounter,
    /// The duplicator shifts its argument in once.
    CopiesOnce,
    /// Induction takes every recursor for an iterator, whatever it does to its counter.
    AnyCounter,
}
