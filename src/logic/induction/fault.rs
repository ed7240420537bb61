//! Faults for tests to switch on. Each makes the prover accept some false claim.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fault {
    HypothesisForEveryCall,
    EveryRecursionEnds,
    CallsAlwaysReturn,
    TestsRelyOnNothing,
    CopiesMayCallOthers,
}
