use std::collections::BTreeSet;

use fastrand::Rng;

use super::*;
use crate::sci::audit::generate::{Shape, Specimen};
use crate::sci::semantics::observation::Action;
use crate::support::Budget;

const LIMITS: Limits = Limits { values: 2, length: 6, hidden: 200 };

/// The tuples whose targets have `letters` letters, unless a bound or the fuel left some out.
fn tuples(specimen: &Specimen, letters: usize) -> Option<BTreeSet<Tuple>> {
    let (budget, mut found) = (Budget::untimed(), BTreeSet::new());
    let meter = &mut budget.meter(100_000);
    let subject = &specimen.subjects[0];
    let denotation = Denotation::new(&specimen.scope, subject, specimen.modulus(), meter).ok()?;
    let search = Search::new(&denotation, LIMITS);
    let left_out = search.tuples(letters, meter, |it| assert!(found.insert(it))).ok()?;
    (!left_out.hidden).then_some(found)
}

fn product(a: &Tuple, b: &Tuple) -> Tuple {
    let sources = a.sources.iter().zip(&b.sources).map(|(s, t)| [&s[..], t].concat()).collect();
    Tuple { sources, target: [&a.target[..], &b.target].concat() }
}

fn length(tuple: &Tuple) -> u64 {
    tuple.sources.iter().flatten().chain(&tuple.target).map(Observation::length).sum()
}

#[test]
fn denotations_are_maps_of_monrel() {
    let (mut rng, mut exercised) = (Rng::with_seed(3), 0);
    for _ in 0..200 {
        let shape = Shape { size: 5, ..Shape::any(&mut rng) };
        let specimen = Specimen::random(&mut rng, &shape);
        let [Some(none), Some(one), Some(two)] = [0, 1, 2].map(|it| tuples(&specimen, it)) else {
            continue;
        };
        let identity =
            Tuple { sources: vec![Vec::new(); specimen.draft.givens.len()], target: Vec::new() };
        assert_eq!(none, [identity].into(), "identity reflection:\n{}", specimen.draft);
        let products = one.iter().flat_map(|a| one.iter().map(move |b| product(a, b)));
        let products: BTreeSet<_> = products.filter(|it| length(it) <= LIMITS.length).collect();
        assert!(products.is_subset(&two), "homomorphism:\n{}", specimen.draft);
        assert!(two.is_subset(&products), "decomposition:\n{}", specimen.draft);
        exercised += u32::from(two.len() > 1);
    }
    assert!(exercised > 40, "{exercised}");
}

#[test]
fn transitions_follow_cell_traces_only() {
    let word = |actions: &[Action]| -> Vec<_> {
        actions.iter().map(|it| Observation { arguments: Vec::new(), action: it.clone() }).collect()
    };
    let (read, write) = (|n: u64| Action::Read(n.into()), |n: u64| Action::Write(n.into()));
    assert_eq!(transition(&2.into(), &[]), Some(2.into()));
    assert_eq!(transition(&2.into(), &word(&[read(2), write(5), read(5)])), Some(5.into()));
    assert_eq!(transition(&2.into(), &word(&[read(0)])), None);
    assert_eq!(transition(&0.into(), &word(&[write(1), read(0)])), None);
}
