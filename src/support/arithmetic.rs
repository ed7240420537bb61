//! The operations on naturals that programs and formulas share.

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Arithmetic {
    Add,
    /// Stops at zero.
    Subtract,
    Multiply,
    Divide,
    Remainder,
}
