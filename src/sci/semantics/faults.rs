//! Semantic faults that tests inject, to see the audit catch each.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fault {
    /// The evaluator finds the variable of an assignment before its value.
    TargetFirst,
    /// The model starts a cell at 1.
    CellStartsAtOne,
    /// The model's `while` repeats until its test is 0.
    WhileNotZero,
    /// The read-write orders put a write below a read.
    WriteBelowRead,
    /// A tester does not check that its arguments were used often enough.
    UncheckedCount,
    /// `approx` lets a write stand for a read of 0, whatever it writes.
    EveryWriteMatches,
}
