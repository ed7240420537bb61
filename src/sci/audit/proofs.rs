//! The prover on its own, whichever method `equiv` would have used: no pair that it proves may
//! differ under enumeration, or on random large inputs.

use super::case::{Case, FUEL, Outcome, holds};
use crate::sci::decide::automata::constants;
use crate::sci::decide::pair::Pair;
use crate::sci::decide::prove::{Attempt, Effort, attempt};
use crate::sci::decide::verdict::Prober;
use crate::sci::machine::Bytecode;
use crate::support::Nat;

pub(super) fn proofs(case: &Case) -> Outcome {
    let odd_on_large_inputs =
        case.with_pair(|pair| is_proved(pair).then(|| probe(pair, case)))??;
    let odd = odd_on_large_inputs.or_else(|| {
        let ([left, right], _) = case.listings()?;
        left.symmetric_difference(&right).next().map(ToString::to_string)
    });
    holds(odd.is_none(), || format!("proved, yet only one term has {}", odd.unwrap_or_default()))
}

fn is_proved(pair: &Pair) -> bool {
    let ask =
        |effort| attempt(pair.machines.each_ref(), effort, pair.question, &pair.question.budget);
    let mut attempts = [Effort::Quick, Effort::Thorough].into_iter().map(ask);
    let decisive = attempts.find(|it| matches!(it, Attempt::Proved(_) | Attempt::Candidates(_)));
    matches!(decisive, Some(Attempt::Proved(_)))
}

pub(super) fn probe(pair: &Pair, case: &Case) -> Option<String> {
    let mut rng = case.rng();
    let mut numbers = constants(&pair.machines.each_ref());
    let mut large = || Nat::from(rng.u64(..) >> rng.u8(..56));
    numbers.extend((0..8).flat_map(|_| [large().times(&large()).unwrap_or_default(), large()]));
    let (codes, constants) =
        (&pair.machines.each_ref().map(Bytecode::new), &Vec::from_iter(numbers));
    let mut prober =
        Prober { codes, constants, ceiling: pair.modulus().cloned(), length: None, rng };
    prober.search(&mut case.budget.meter(2 * FUEL)).ok().map(|it| it.to_string())
}
