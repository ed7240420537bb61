//! How hard a prover is to try, and what comes of it.

use crate::answer::{Comparison, Stuck};
use crate::sci::semantics::observation::Observation;
use crate::support::Nat;

const GROWTH: u64 = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Effort {
    /// About a millisecond.
    Quick,
    /// Every method, each with a little fuel.
    Thorough,
    /// Every method again, with much more.
    Deep,
    Solver,
    /// `Deep` again, with [`Effort::scale`] times its fuel.
    /// Only a prover whose last [`Impasse`] wanted fuel is asked for this.
    Further(u32),
}

impl Effort {
    pub(crate) fn scale(self) -> u64 {
        if let Effort::Further(times) = self { GROWTH.pow(times.min(16)) } else { 1 }
    }

    pub(crate) fn is_deep(self) -> bool {
        matches!(self, Effort::Deep | Effort::Further(_))
    }
}

pub(crate) enum Attempt {
    Proved(Box<Comparison>),
    /// Observations that probably just one side has.
    Candidates(Vec<Observation>),
    /// The question suits the prover, which did not settle it.
    Stuck(Box<Impasse>),
    /// With a hint for the user.
    Open(Option<String>),
}

#[derive(Default)]
pub(crate) struct Impasse {
    pub stuck: Option<Stuck>,
    /// Some part of the search was cut short, so more effort may do better.
    pub wants_fuel: bool,
    /// Observations of one side on which the other was still running.
    pub suspects: Vec<Observation>,
    /// Numbers at which a proof broke down, to try as inputs.
    pub leads: Vec<Nat>,
}

impl Attempt {
    pub(crate) fn suspects(&self) -> &[Observation] {
        match self {
            Attempt::Candidates(traces) => traces,
            Attempt::Stuck(impasse) => &impasse.suspects,
            Attempt::Proved(_) | Attempt::Open(_) => &[],
        }
    }
}
