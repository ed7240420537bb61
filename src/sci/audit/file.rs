//! `audit FILE`: the same properties, on a user's definitions and on the pairs in its claims.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use hashbrown::HashSet;

use super::generate::{Draft, mentions};
use super::{Examiner, Property};
use crate::answer::{Audit, Question, Sample, auditor};
use crate::sci::language::Sci;
use crate::sci::language::parse::Syntax;
use crate::sci::language::syntax::{Form, Phrase};
use crate::sci::language::term::Subject;
use crate::sci::language::types::Type;
use crate::source::{Assertion, Claim, Item, Name, parse_file};
use crate::support::Nat;

/// Each term is examined up to this often, with other contexts and edits, while the count lasts.
const MOST_ROUNDS: u64 = 8;

/// A definition, or one side of a claim.
struct Entry {
    /// The term, and after the right side of a claim, its left.
    terms: Vec<Phrase>,
    ty: Type,
    modulus: Option<Nat>,
    /// How many definitions come before it.
    after: usize,
}

pub(in crate::sci) fn audit_file(
    scope: &Sci,
    claims: &[Claim<Subject>],
    sample: Sample,
    question: &Question,
) -> Audit {
    let (mut definitions, mut entries, mut claims) = (Vec::new(), Vec::new(), claims.iter());
    for item in parse_file::<Syntax>(question.sources.file().text(), &mut Vec::new()) {
        let after = definitions.len();
        match item {
            Item::Def(def) => {
                let ty = scope.definitions[after].ty.get().clone();
                let body = if def.params.is_empty() {
                    def.body
                } else {
                    Form::Lambda(def.params, def.body).into()
                };
                entries.push(Entry {
                    terms: vec![body.clone()],
                    ty: ty.clone(),
                    modulus: None,
                    after,
                });
                definitions.push((def.name.name, ty, body));
            }
            Item::Assert(Claim { left, assertion, bounds, .. }) => {
                let Some(ty) = claims.next().map(|it| it.left.ty.get()) else { continue };
                let entry =
                    |terms| Entry { terms, ty: ty.clone(), modulus: bounds.modulus.clone(), after };
                entries.push(entry(vec![left.clone()]));
                if let Assertion::Relates(_, right) = assertion {
                    entries.push(entry(vec![right, left]));
                }
            }
            _ => {}
        }
    }
    let (wanted, is_late) = (&Property::all(), AtomicBool::new(false));
    let count = sample.count.min(entries.len() as u64);
    let rounds = (sample.count / count.max(1)).min(MOST_ROUNDS);
    let mut audit = auditor::audit(
        Sample { count, ..sample },
        question.options,
        wanted,
        |index, rng, budget, findings| {
            let mut draft = entries[index as usize].draft(scope, &definitions);
            let mut examiner = Examiner { wanted, rng, budget, findings };
            let mut pair = draft.clone();
            pair.terms.reverse();
            if let Some(pair) = Some(pair).filter(|it| it.terms.len() == 2).and_then(Draft::check) {
                examiner.pair(&pair, Property::OF_PAIRS);
            }
            draft.terms.truncate(1);
            if let Some(specimen) = draft.check() {
                (0..rounds)
                    .take_while(|_| budget.check().is_ok())
                    .for_each(|_| examiner.term(&specimen));
            }
            is_late.fetch_or(budget.check().is_err(), Relaxed);
        },
    );
    if is_late.into_inner() {
        audit.reason.get_or_insert("the time ran out on some terms; raise --timeout".to_owned());
    }
    if count < entries.len() as u64 {
        audit.reason.get_or_insert(format!("the file has {} terms; raise --count", entries.len()));
    }
    audit
}

impl Entry {
    /// With just the `given`s and definitions that it needs.
    fn draft(&self, scope: &Sci, definitions: &[(Name, Type, Phrase)]) -> Draft {
        let mut needed: HashSet<_> = self.terms.iter().flat_map(mentions).collect();
        let mut kept = Vec::new();
        for definition in definitions[..self.after].iter().rev() {
            if needed.contains(&definition.0) {
                needed.extend(mentions(&definition.2));
                kept.push(definition.clone());
            }
        }
        kept.reverse();
        let givens = scope.givens.iter().filter(|it| needed.contains(&it.name));
        Draft {
            givens: givens.map(|it| (it.name.clone(), it.ty.get().clone())).collect(),
            definitions: kept,
            ty: self.ty.clone(),
            terms: self.terms.clone(),
            modulus: self.modulus.clone(),
        }
    }
}
