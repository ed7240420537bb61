//! Equations used as definitions. With `f(k) = k * f(k - 1)` put in everywhere, most questions about
//! products are settled by the normal form.

use super::symbols::within;
use crate::logic::{Atom, Atoms, Fact, Logic, Meaning, Path, Substitution, Sum};
use crate::support::Stop;

/// Whether it multiplies unknowns, other than in the arguments of a function.
pub(super) fn is_curved(fact: &Fact, atoms: &Atoms) -> bool {
    let mut pending: Vec<_> = fact.atoms().collect();
    let mut seen = hashbrown::HashSet::new();
    while let Some(atom) = pending.pop() {
        match &atoms[atom] {
            Meaning::Product(_) => return true,
            Meaning::Application(..) | Meaning::Variable(_) => {}
            other if seen.insert(atom) => pending.extend(other.parts()),
            _ => {}
        }
    }
    false
}

/// A path that holds just where the facts do.
pub(super) fn rewritten(mut facts: Vec<Fact>, logic: &mut Logic) -> Result<Path, Stop> {
    let all = within(facts.iter().flat_map(Fact::atoms), &logic.atoms);
    let variables = all.into_iter().filter(|it| logic.atoms.is_variable(*it));
    let kept: Vec<_> = variables.map(|it| (it, Sum::from(it))).collect();
    let mut definitions = Vec::new();
    while let Some((at, atom, value)) = next_definition(&facts, &logic.atoms) {
        logic.meter.charge(3 * (facts.len() + definitions.len() + kept.len()) as u64)?;
        let definition = facts.swap_remove(at);
        let mut with: Substitution = kept.iter().cloned().chain([(atom, value)]).collect();
        for fact in facts.iter_mut().chain(&mut definitions) {
            *fact = fact.substitute(&mut logic.atoms, &mut with)?;
        }
        facts.retain(|it| *it != Fact::TRUE);
        definitions.push(definition);
    }
    let mut path = Path::default();
    facts.iter().chain(&definitions).for_each(|it| path.assume(it, &logic.atoms));
    Ok(path)
}

/// Variables go first, so that equal calls come to look alike.
fn next_definition(facts: &[Fact], atoms: &Atoms) -> Option<(usize, Atom, Sum)> {
    let variable: fn(&Meaning) -> bool = |it| matches!(it, Meaning::Variable(_));
    let application: fn(&Meaning) -> bool = |it| matches!(it, Meaning::Application(..));
    [variable, application].into_iter().find_map(|is_wanted| {
        facts.iter().enumerate().find_map(|(at, fact)| {
            let Fact::Zero(sum) = fact else { return None };
            let inner = within(sum.atoms().flat_map(|it| atoms[it].parts()), atoms);
            let mut terms = sum.terms().iter().rev();
            let (atom, by) = terms.find(|(atom, by)| {
                by.is_unit() && is_wanted(&atoms[*atom]) && !inner.contains(atom)
            })?;
            Some((at, *atom, sum.solved_for(*atom, by)))
        })
    })
}
