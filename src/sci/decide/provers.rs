//! The provers for all naturals, in the order in which they are asked. Each leaves open at once what
//! does not suit it.

use super::prove::{self, Attempt, Effort};
use super::{arrays, recursion};
use crate::answer::Question;
use crate::sci::machine::Machine;
use crate::support::Budget;

type Ask = fn([&Machine; 2], Effort, &Question, &Budget) -> Attempt;

pub(crate) struct Prover {
    /// That the machines have the same traces.
    pub equal: Ask,
    /// That every trace of the left machine is one of the right.
    pub include: Ask,
    pub never_finishes: fn(&Machine, &Budget) -> bool,
}

pub(crate) const PROVERS: &[Prover] = &[
    Prover {
        equal: prove::attempt,
        include: prove::include,
        never_finishes: prove::never_finishes,
    },
    Prover {
        equal: recursion::attempt,
        include: recursion::include,
        never_finishes: recursion::never_finishes,
    },
    Prover {
        equal: arrays::attempt,
        include: arrays::include,
        never_finishes: arrays::never_finishes,
    },
];

/// Whether it is proved that no run of the machine halts.
pub(crate) fn never_finishes(machine: &Machine, budget: &Budget) -> bool {
    PROVERS.iter().any(|it| (it.never_finishes)(machine, budget))
}
