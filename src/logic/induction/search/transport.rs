//! The claim itself as a summary. If the left calls `f(n + 1)`, then what the claim says of `n` is
//! said of `f(k)`, with `k - 1` for `n`.

use crate::logic::induction::check::{Summary, below};
use crate::logic::induction::symbols::{Call, within};
use crate::logic::induction::theory::{Case, Theory};
use crate::logic::{Atom, Atoms, Fact, Int, Logic, Substitution, Sum};
use crate::support::Stop;

/// A case of the left, and one of the right whose path includes the left's.
pub(super) type Meeting = [Case; 2];

pub(super) fn transported(
    theory: &Theory,
    meetings: &[Meeting],
    logic: &mut Logic,
) -> Result<Vec<Summary>, Stop> {
    let mut summaries = Vec::new();
    for [left, right] in meetings {
        for [low, high] in [[left, right], [right, left]] {
            let [ends, goal] = below([low, high], theory, &mut logic.atoms);
            for call in low.calls.iter().filter(|_| ends != Fact::FALSE) {
                logic.meter.charge(30)?;
                let Some((mut with, mut premise)) = inverse(theory, call, &logic.atoms) else {
                    continue;
                };
                for fact in right.path.facts().chain(ends.conjuncts()) {
                    premise.push(fact.substitute(&mut logic.atoms, &mut with)?);
                }
                let own = theory.returns(&theory.subject(call.procedure), &mut logic.atoms);
                premise.retain(|it| *it != own);
                let conclusion = goal.substitute(&mut logic.atoms, &mut with)?;
                summaries.push(Summary {
                    procedure: call.procedure,
                    premise: Fact::all(premise),
                    conclusion,
                });
            }
        }
    }
    Ok(summaries)
}

/// The inputs in terms of the parameters, and what must hold of those. `None` if that would fix a
/// parameter which the recursion changes.
fn inverse(theory: &Theory, call: &Call, atoms: &Atoms) -> Option<(Substitution, Vec<Fact>)> {
    let mut values: Vec<_> = theory.inputs.iter().map(|it| (*it, Sum::from(*it))).collect();
    let (mut premise, mut bound) = (Vec::new(), Vec::<Atom>::new());
    let parameters = &theory.parameters[call.procedure.index()];
    for (position, (parameter, argument)) in parameters.iter().zip(&call.arguments).enumerate() {
        let is_kept = |inner: &Call| {
            inner.procedure != call.procedure || inner.arguments[position] == (*parameter).into()
        };
        let inside = within(argument.atoms(), atoms);
        match argument.terms() {
            [(input, Int::Word(1))] if theory.inputs.contains(input) && !bound.contains(input) => {
                let value = Sum::from(*parameter).offset(-&argument.constant);
                premise.push(Fact::natural(value.clone()));
                values.iter_mut().find(|it| it.0 == *input)?.1 = value;
                bound.push(*input);
            }
            _ if inside.iter().all(|it| !bound.contains(it))
                && theory.cases[call.procedure.index()]
                    .iter()
                    .flat_map(|it| &it.calls)
                    .all(is_kept) =>
            {
                premise.push(Fact::equal(&(*parameter).into(), argument));
                bound.extend(inside);
            }
            _ => return None,
        }
    }
    Some((values.into_iter().collect(), premise))
}
