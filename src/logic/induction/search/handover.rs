//! One procedure's equations as lemmas about another. If `squaring(b, e) = power(b, e)` is true but
//! will not go through, what is missing is that `power` does what the cases of `squaring` say:
//! for even `e`, `power(b, e) = power(b, e / 2) * power(b, e / 2)`.

use super::guess::calls_in;
use crate::logic::induction::check::Summary;
use crate::logic::induction::symbols::{Call, applies};
use crate::logic::induction::theory::Theory;
use crate::logic::{Atom, Fact, Int, Logic, Substitution, Sum};
use crate::support::Stop;

type Renaming = Vec<(Atom, Sum)>;

/// From a summary that failed, if it gives its procedure's one result by a call of another.
pub(super) fn handed_over(
    failed: &Summary,
    theory: &Theory,
    logic: &mut Logic,
) -> Result<Vec<Summary>, Stop> {
    let Some((formula, renaming, partner)) = definition(failed, theory, logic) else {
        return Ok(Vec::new());
    };
    let mut summaries = Vec::new();
    for case in theory.cases[failed.procedure.index()].iter().filter(|it| !it.calls.is_empty()) {
        let Some([result]) = case.results.as_deref() else { continue };
        // The formula says nothing of other procedures, which may not even have a result.
        if case.calls.iter().any(|it| it.procedure != failed.procedure) {
            continue;
        }
        logic.meter.charge(60)?;
        let mut pairs = renaming.clone();
        for call in &case.calls {
            let mut with: Substitution = pairs.iter().cloned().collect();
            let arguments = call.arguments.iter().map(|it| logic.atoms.substitute(it, &mut with));
            let renamed = Call { arguments: arguments.collect::<Result<_, _>>()?, ..*call };
            let value = logic.atoms.substitute(&formula, &mut theory.substitution(&renamed))?;
            pairs.push((theory.results(call, &mut logic.atoms)[0], value));
        }
        let mut with = pairs.into_iter().collect();
        let tests = case.path.facts().filter(|it| !applies(it.atoms(), &logic.atoms));
        let premise = Fact::all(tests.cloned()).substitute(&mut logic.atoms, &mut with)?;
        let conclusion = Fact::equal(&formula, result).substitute(&mut logic.atoms, &mut with)?;
        summaries.push(Summary { procedure: partner.procedure, premise, conclusion });
    }
    Ok(summaries)
}

/// The result as a formula, the parameters in terms of the partner's, and the partner's call.
/// A parameter that is not passed to the partner is an accumulator, and 1 does for it.
fn definition(
    failed: &Summary,
    theory: &Theory,
    logic: &mut Logic,
) -> Option<(Sum, Renaming, Call)> {
    let [result] = theory.results(&theory.subject(failed.procedure), &mut logic.atoms)[..] else {
        return None;
    };
    let Fact::Zero(sum) = &failed.conclusion else { return None };
    let formula = sum.solved_for(result, sum.coefficient(result).filter(|it| it.is_unit())?);
    let [partner] =
        calls_in(&[Fact::Zero(formula.clone())], theory, &logic.atoms).try_into().ok()?;
    let Call { procedure, arguments } = &partner;
    let rename = |own: &Atom| {
        let at = arguments.iter().position(|it| *it == (*own).into());
        (*own, at.map_or(Int::ONE.into(), |at| theory.parameters[procedure.index()][at].into()))
    };
    let own = &theory.parameters[failed.procedure.index()];
    let is_plain = arguments.iter().all(|it| own.iter().any(|own| *it == (*own).into()));
    let renaming = own.iter().map(rename).collect();
    (is_plain && *procedure != failed.procedure && failed.premise == Fact::TRUE)
        .then_some((formula, renaming, partner))
}
