//! Mistakes that the audit must notice.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Fault {
    /// Call by value evaluates a thunk when it is opened.
    EagerThunks,
    /// Call by need leaves a cell marked as under evaluation.
    NoUpdate,
    /// The prover forgets that opening a thunk may diverge.
    IgnoredLets,
    /// A search claims all numerals, though it tried only some.
    ForgottenNumerals,
    /// An encoded type is taken to have only its first constructor.
    ForgottenConstructor,
    /// A term of an encoded type is taken to have a value.
    NoDivergentCase,
    /// The proofs by induction take `mod m 0` for `m`.
    RemainderByZero,
}
