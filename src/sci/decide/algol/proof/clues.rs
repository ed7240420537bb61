//! What the clauses seen so far suggest for invariants and ranking functions.

use std::collections::BTreeSet;

use super::clauses::{PointId, Quantity, System};
use crate::logic::{Atom, Atoms, Fact, Int, Meaning, Sum};

const MOST_THRESHOLDS: usize = 12;
const MOST_MODULI: usize = 3;

#[derive(Default, PartialEq)]
pub(super) struct Clues {
    /// The tests that the terms make on the variables of points, now or at the start of the turn.
    pub tests: BTreeSet<Fact>,
    /// In order.
    pub thresholds: Vec<Int>,
    pub moduli: BTreeSet<Int>,
}

/// The variables in a sum, however deep.
pub(super) fn variables(sums: Vec<&Sum>, atoms: &Atoms) -> BTreeSet<Atom> {
    within(sums, atoms).into_iter().filter(|it| atoms.is_variable(*it)).collect()
}

fn within(sums: Vec<&Sum>, atoms: &Atoms) -> BTreeSet<Atom> {
    let (mut found, mut pending) =
        (BTreeSet::new(), sums.into_iter().flat_map(Sum::atoms).collect::<Vec<_>>());
    while let Some(atom) = pending.pop() {
        if found.insert(atom) {
            pending.extend(atoms[atom].parts());
        }
    }
    found
}

pub(super) fn quantity(atom: Atom, atoms: &Atoms) -> Option<Quantity> {
    if let Meaning::Variable(variable) = atoms[atom] { Quantity::of(variable) } else { None }
}

impl Clues {
    pub(super) fn gather(system: &mut System) -> Clues {
        let (atoms, codes, mut clues) =
            (&mut system.game.logic.atoms, &system.game.board.codes, Clues::default());
        let clauses = system
            .points
            .iter()
            .flat_map(|point| point.known_clauses().iter().map(move |it| (point, it)));
        for (from, clause) in clauses {
            // A test after a call is about what the summary leaves in the variables.
            let mut meant = Vec::new();
            for (point, numbers) in &clause.summaries {
                let point = &system.points[point.0];
                let after = numbers.iter().zip(&point.variables).skip(point.initial);
                meant.extend(after.filter_map(|(number, it)| Some((number.atoms().next()?, *it))));
            }
            let is_bound = |fact: &Fact| {
                let below = |by: &Int| {
                    meant.iter().any(|it| *fact == Fact::less(&it.0.into(), &by.clone().into()))
                };
                codes.modulus.as_ref().is_some_and(below)
            };
            let results = clause.target.iter().flat_map(|it| &it.1);
            for atom in
                within(clause.path.facts().flat_map(Fact::sums).chain(results).collect(), atoms)
            {
                if let Meaning::Remainder(_, by) = &atoms[atom] {
                    clues.moduli.extend(
                        by.as_constant().filter(|it| Some(*it) != codes.modulus.as_ref()).cloned(),
                    );
                }
            }
            for test in clause
                .path
                .facts()
                .skip(from.state.path.len())
                .filter(|it| !matches!(it, Fact::Any(_)) && !is_bound(it))
            {
                for is_initial in [false, true] {
                    let used = variables(test.sums(), atoms);
                    let mut renamed = |atom: Atom| {
                        let meant = meant.iter().find(|it| it.0 == atom).map(|it| it.1);
                        let quantity = quantity(meant.unwrap_or(atom), atoms)?;
                        Some((atom, atoms.variable(Quantity { is_initial, ..quantity }).into()))
                    };
                    let with: Option<_> = used.into_iter().map(&mut renamed).collect();
                    let test = with.and_then(|mut with| test.substitute(atoms, &mut with).ok());
                    clues.tests.extend(test.map(|it| it.negated().min(it)));
                }
            }
        }
        clues.tests.retain(|it| it.atoms().next().is_some());
        let numerals =
            codes.numerals().flat_map(|it| [it.clone(), it - &Int::ONE]).chain([Int::ONE]);
        let numerals: BTreeSet<_> = numerals.filter(Int::is_positive).collect();
        clues.thresholds = numerals.into_iter().take(MOST_THRESHOLDS).collect();
        clues.moduli = clues.moduli.into_iter().take(MOST_MODULI).collect();
        clues
    }

    pub(super) fn ranks(&self, system: &System) -> Vec<Sum> {
        let lone = (0..system.points.len()).filter(|it| system.lone_side(PointId(*it)).is_some());
        let counters =
            lone.flat_map(|it| &system.points[it].variables[system.points[it].initial..]);
        let is_current = |it: &&Sum| {
            it.atoms()
                .all(|it| quantity(it, &system.game.logic.atoms).is_none_or(|it| !it.is_initial))
        };
        let tested = self.tests.iter().flat_map(Fact::sums).filter(is_current);
        let both_ways = tested.flat_map(|it| [it.clone().offset(1), it.clone().negated()]);
        both_ways
            .chain(counters.map(|it| Sum::from(*it)))
            .collect::<BTreeSet<_>>()
            .into_iter()
            .collect()
    }
}
