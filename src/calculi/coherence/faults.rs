//! Mistakes that the audit must notice.

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Fault {
    /// A branch of `inlor` or `gor` runs to its end before the next one starts.
    UnfairRace,
    /// Two branches of `inlor` may use different tokens.
    DifferentTokens,
    /// SℓPCF⋆ passes numbers by name.
    GroundByName,
    /// What a losing branch looked at counts as needed.
    LosersCount,
    /// A defined term accepts an argument with a smaller token too.
    NoMinimality,
    /// The prover takes every two polynomials with a variable in them for different.
    NeverEqual,
    /// A search claims all values, though it tried only some.
    ForgottenPicks,
}
