//! The final check. The search only proposes.
//!
//! Each goal, and each law that a proof uses and that is not given, needs a refutation of its denial:
//! a list of clauses, of which the last is empty. A clause is an instance of a law, or a truth of
//! arithmetic, or follows from earlier clauses by unit propagation.

use std::collections::BTreeMap;

use hashbrown::HashSet;

use super::laws::{LawId, Theory};
use crate::logic::{Answer, Atoms, Fact, Logic, Path, Sum};
use crate::support::Stop;

/// A place in [`Refutation::facts`], and whether that fact holds.
pub(super) type Literal = (usize, bool);

#[derive(Clone, Default)]
pub(super) struct Refutation {
    pub facts: Vec<Fact>,
    pub clauses: Vec<(Vec<Literal>, Reason)>,
}

#[derive(Clone)]
pub(super) enum Reason {
    Denial,
    Instance(LawId, Vec<Sum>),
    Arithmetic,
    /// If the first sum is zero, so is its product with the second.
    Multiple(Sum, Sum),
    /// From the clauses at these places.
    Propagation(Vec<usize>),
}

/// A law that has been proved, with the instances that it follows from.
pub(super) struct Step {
    pub id: LawId,
    pub fact: Fact,
    pub premises: Vec<(LawId, Fact)>,
}

impl Refutation {
    pub(super) fn uses(&self) -> impl Iterator<Item = LawId> {
        self.clauses.iter().filter_map(|it| match it.1 {
            Reason::Instance(id, _) => Some(id),
            _ => None,
        })
    }
}

/// The steps of the proof of the theory's claim, if there is one among the refutations.
pub(super) fn check(
    theory: &Theory,
    refutations: &BTreeMap<LawId, Refutation>,
    logic: &mut Logic,
) -> Result<Option<Vec<Step>>, Stop> {
    let (mut pending, mut seen, mut steps) = (theory.goals(), HashSet::new(), Vec::new());
    while let Some(id) = pending.pop() {
        // A loop stops because it ends, which is a goal.
        if !seen.insert(id) || matches!(id, LawId::Stops(_)) {
            continue;
        }
        let goal = theory.law(id, &mut logic.atoms)?;
        if goal.is_given() {
            continue;
        }
        let Some(Refutation { facts, clauses }) = refutations.get(&id) else { return Ok(None) };
        let mut premises = Vec::new();
        for (at, (clause, reason)) in clauses.iter().enumerate() {
            logic.meter.charge(4 + clause.len() as u64)?;
            let is_sound = match reason {
                Reason::Denial => follows(&goal.fact.negated(), clause, facts, logic)?,
                Reason::Instance(used, values) => {
                    let law = theory.law(*used, &mut logic.atoms)?;
                    let instance = theory.instance(&law, values, &goal, &mut logic.atoms)?;
                    pending.push(*used);
                    premises.push((*used, instance.clone()));
                    follows(&instance, clause, facts, logic)?
                }
                Reason::Arithmetic => follows(&Fact::TRUE, clause, facts, logic)?,
                Reason::Multiple(zero, by) => {
                    follows(&multiple(zero, by, &mut logic.atoms)?, clause, facts, logic)?
                }
                Reason::Propagation(places) => {
                    let earlier = places.iter().filter_map(|it| clauses[..at].get(*it));
                    propagates(clause, &Vec::from_iter(earlier.map(|it| &it.0[..])))
                }
            };
            if !is_sound {
                return Ok(None);
            }
        }
        if !clauses.last().is_some_and(|it| it.0.is_empty()) {
            return Ok(None);
        }
        steps.push(Step { id, fact: goal.fact, premises });
    }
    steps.sort_by_key(|it| it.id);
    Ok(Some(steps))
}

pub(super) fn multiple(zero: &Sum, by: &Sum, atoms: &mut Atoms) -> Result<Fact, Stop> {
    Ok(Fact::any([Fact::zero(zero.clone()).negated(), Fact::zero(atoms.times(zero, by)?)]))
}

fn follows(
    premise: &Fact,
    clause: &[Literal],
    facts: &[Fact],
    logic: &mut Logic,
) -> Result<bool, Stop> {
    let stated =
        |&(at, holds): &Literal| if holds { facts[at].clone() } else { facts[at].negated() };
    let options: Vec<_> = clause.iter().map(stated).collect();
    let is_unfolding = |&(at, holds): &Literal| match &facts[at] {
        Fact::All(parts) => !holds && parts.iter().any(|it| options.contains(it)),
        Fact::Any(parts) => !holds && parts.iter().all(|it| options.contains(it)),
        _ => false,
    };
    if options.contains(premise) || clause.iter().any(is_unfolding) {
        return Ok(true);
    }
    let mut path = Path::default();
    for fact in clause.iter().map(|it| stated(&(it.0, !it.1))).chain([premise.clone()]) {
        path.assume(&fact, &logic.atoms);
    }
    Ok(matches!(logic.example(&path)?, Answer::Impossible))
}

/// Whether to deny the clause makes one of the others false, by way of those with one literal left.
fn propagates(clause: &[Literal], others: &[&[Literal]]) -> bool {
    let mut denied: HashSet<_> = clause.iter().copied().collect();
    loop {
        let known = denied.len();
        for other in others {
            let mut open = other.iter().filter(|it| !denied.contains(*it)).copied();
            match open.next() {
                None => return true,
                Some(only) if open.all(|it| it == only) => denied.extend([(only.0, !only.1)]),
                Some(_) => {}
            }
        }
        if denied.len() == known {
            return false;
        }
    }
}
