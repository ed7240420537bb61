//! Faults that tests inject, to see the audit catch each.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fault {
    /// The context can call only the arguments of the last question.
    NoReentry,
    /// No two cells are one.
    NoAliases,
    /// The cells are not compared when the terms move.
    CellsUnseen,
    /// The proof takes a call to leave the hidden state alone.
    CallsChangeNothing,
    /// Of a family of offers, the proof follows only the newest.
    LastViewOnly,
    /// Any write may stand for a read.
    EveryWriteMatches,
}
