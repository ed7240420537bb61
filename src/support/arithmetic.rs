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

impl Arithmetic {
    /// Whether it has no result when its second operand is zero.
    pub(crate) fn divides(self) -> bool {
        matches!(self, Arithmetic::Divide | Arithmetic::Remainder)
    }
}
