//! Mistakes that the audit must notice.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Fault {
    /// `succ` compiles to `S`, which does not evaluate its operand.
    LazySuccessor,
}
