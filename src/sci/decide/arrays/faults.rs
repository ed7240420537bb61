//! Faults for tests to switch on. Each makes the prover accept some pair that differs.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Fault {
    IndicesAreInRange,
    LemmasProveThemselves,
    EveryLoopEnds,
    CountersGoBelowZero,
    SortsKeepTheirValues,
}
