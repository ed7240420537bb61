//! The array prover on its own, and without the samples by which it spares itself most false claims:
//! what it proves has to hold on small arrays.

use fastrand::Rng;

use super::case::{Case, FUEL, Outcome, holds};
use crate::answer::Side;
use crate::sci::decide::arrays::blindly_included;
use crate::sci::decide::verdict::Prober;
use crate::sci::machine::{Bytecode, Ending, Machine, Reads, replay};
use crate::support::{Budget, Nat, Stop};

const RUNS: usize = 90;
/// The sizes of the arrays, and what they hold, are below one of these.
const CEILINGS: [u64; 3] = [3, 6, 11];

pub(super) fn arrays(case: &Case) -> Outcome {
    case.with_pair(|pair| inclusions(pair.machines.each_ref(), &mut case.rng(), case.budget))?
}

/// It counts if either side's traces are proved to be among the other's.
pub(crate) fn inclusions(machines: [&Machine; 2], rng: &mut Rng, budget: &Budget) -> Outcome {
    let proved = blindly_included(machines, budget);
    let (codes, modulus) = (&machines.map(Bytecode::new), machines[0].modulus.as_ref());
    let mut odd_trace = |side: Side, run: usize| {
        let ceiling = Some(Nat::from(CEILINGS[run % CEILINGS.len()]));
        let ceiling = ceiling.into_iter().chain(modulus.cloned()).min();
        let mut prober = Prober { codes, constants: &[], ceiling, length: None, rng: rng.fork() };
        let trace = prober.trace(&codes[side.index()], &mut budget.meter(FUEL))?;
        let other = &codes[side.other().index()];
        match replay(other, &trace, Reads::Exact, &mut budget.meter(100 * FUEL)).ending {
            Ending::Accepted => None,
            Ending::Stopped(stop) if stop != Stop::Fuel => None,
            _ => Some(format!("proved, yet only the {side} term has {trace}")),
        }
    };
    let odd = proved.iter().find_map(|side| (0..RUNS).find_map(|run| odd_trace(*side, run)));
    holds(odd.is_none(), || odd.unwrap_or_default()).filter(|_| !proved.is_empty())
}
