//! Equivalence and approximation.
//!
//! By full abstraction, one term approximates another just when each of its tokens is a token of the
//! other. Proofs are tried first, since they are quick or hopeless. Then three searches share the
//! time: one widens the values, one the length, and one picks the constants of the program.

use super::machine::Inputs;
use super::normal::same_normal_form;
use super::subject::Subject;
use super::sweep::{Finding, Progress, Sweep, probe};
use super::symbolic::{Pattern, Symbolic};
use super::witness::separate;
use super::world::{Concrete, Pool};
use super::{Coherent, Definable, Token};
use crate::answer::{Comparison, Covered, Method, Question, Side};
use crate::logic::Atom;
use crate::support::{Budget, Nat, Stop};

const FIRST_FUEL: u64 = 20_000;
const NORMALISING_FUEL: u64 = 300_000;
const SYMBOLIC_FUEL: u64 = 1_000_000;
/// Past this many cases without a proof, the symbolic runs are not searched for more candidates.
const MOST_OPEN_CASES: usize = 8;
const MOST_CONSTANTS: usize = 24;

pub(super) enum Symbolically {
    /// With the number of cases.
    Proved(u64),
    /// With instances of the cases that failed.
    Open(Vec<(Side, Token)>),
}

pub(super) fn run_symbolically<D: Coherent>(
    subject: &Subject<D>,
    sides: &[Side],
    budget: &Budget,
    mut fuel: u64,
) -> Symbolically {
    const VALUATIONS: [fn(Atom) -> u64; 3] = [|_| 0, |_| 1, |unknown| u64::from(unknown.0) + 2];
    let (mut cases, mut open, mut candidates) = (0, 0, Vec::new());
    for &side in sides {
        let mut next = Some(Symbolic::default());
        while let Some(mut world) = next {
            if fuel == 0 || open >= MOST_OPEN_CASES || budget.check().is_err() {
                return Symbolically::Open(candidates);
            }
            let inputs = Inputs::Chosen(u64::MAX);
            let (finding, steps) =
                probe(subject, side, inputs, &mut world, budget, fuel.min(FIRST_FUEL));
            fuel = fuel.saturating_sub(steps + 1);
            match finding {
                _ if world.is_impossible => {}
                Finding::Nothing | Finding::Shared => cases += 1,
                Finding::Differs(token) => {
                    open += 1;
                    let instances =
                        |pattern: Pattern| VALUATIONS.map(|it| (side, pattern.instance(it)));
                    candidates.extend(world.pattern(&token).into_iter().flat_map(instances));
                }
                Finding::TooLong | Finding::Undecided(_) => open += 1,
            }
            next = world.next_case();
        }
    }
    if open == 0 { Symbolically::Proved(cases) } else { Symbolically::Open(candidates) }
}

/// Checks that each token of each of `sides` is a token of the other side.
pub(super) fn compare<D: Definable>(
    subject: &Subject<D>,
    sides: &[Side],
    question: &Question,
) -> Comparison {
    let comparer = Comparer { subject, sides, question };
    let Question { options, budget, .. } = question;
    // A question about bounds gets an answer about them, unless they are too wide to search quickly.
    if options.bounds.values.is_some() {
        let searched = comparer.search(&budget.slice(budget.remaining() / 8));
        if searched.witness.is_some() || searched.agrees_within(&options.bounds) {
            return searched;
        }
    }
    comparer.settle().unwrap_or_else(|| comparer.search(budget))
}

struct Comparer<'a, D: Coherent> {
    subject: &'a Subject<'a, D>,
    sides: &'a [Side],
    question: &'a Question<'a>,
}

impl<D: Definable> Comparer<'_, D> {
    /// A proof, or a witness that the attempt at a proof has turned up.
    fn settle(&self) -> Option<Comparison> {
        let Comparer { subject, sides, question } = self;
        let budget = question.budget.slice(question.budget.remaining() / 3);
        if same_normal_form([subject.terms[0], subject.terms[1]], budget.meter(NORMALISING_FUEL)) {
            let proof = "Both terms have the same normal form.".to_owned();
            return Some(Comparison::proved(Method::NormalForm, vec![proof]));
        }
        if subject.parameters.is_empty() {
            return None;
        }
        let candidates = match run_symbolically(subject, sides, &budget, SYMBOLIC_FUEL) {
            Symbolically::Open(candidates) => candidates,
            Symbolically::Proved(cases) => {
                let proof = format!("Symbolic runs cover every token. Cases: {cases}.");
                return Some(Comparison::proved(Method::Symbolic, vec![proof]));
            }
        };
        let bounds = &question.options.bounds;
        let usable = candidates.into_iter().filter(|(_, token)| {
            token.is_well_formed() && token.is_within(bounds.values, bounds.length)
        });
        usable.into_iter().find_map(|(side, token)| {
            let (inputs, world) = (Inputs::Fixed(&token.arguments), &mut Concrete::settled());
            let Finding::Differs(token) =
                probe(subject, side, inputs, world, &budget, FIRST_FUEL).0
            else {
                return None;
            };
            let witness = separate(subject, side, &token, question).ok()?;
            Some(Comparison::separated(Method::Symbolic, witness))
        })
    }

    /// The sweep that widens values comes first: only it counts towards what is covered.
    fn first_sweeps(&self) -> Vec<Sweep> {
        let options = self.question.options;
        let is_number = self.subject.parameters.is_empty();
        let fuel = options.fuel.unwrap_or(if is_number { u64::MAX } else { FIRST_FUEL });
        let length =
            (self.subject.plain_length() + 2).min(options.bounds.length.unwrap_or(u64::MAX));
        let sweep = |pool| Sweep::new(pool, length, fuel);
        let few = Pool::Below(options.bounds.values.map_or(2, |it| it.min(2)));
        if is_number {
            return vec![sweep(few)];
        }
        let mut constants = self.subject.constants();
        constants.drain(..constants.len().saturating_sub(MOST_CONSTANTS));
        let around = |it: &Nat| [it.minus(&Nat::ONE), it.plus(&Nat::ONE).unwrap_or_default()];
        let neighbours = constants.iter().flat_map(around).chain(constants.clone()).collect();
        let listed = [constants, neighbours].map(|mut pool: Vec<Nat>| {
            pool.extend([Nat::ZERO, Nat::ONE]);
            pool.retain(|number| options.bounds.values.is_none_or(|it| *number < it.into()));
            pool.sort_unstable();
            pool.dedup();
            Pool::Listed(pool)
        });
        [few.clone(), few].into_iter().chain(listed).map(sweep).collect()
    }

    /// The pass after `sweep`, unless it would be the same pass.
    fn widened(&self, sweep: &Sweep, widens_values: bool) -> Option<Sweep> {
        let options = self.question.options;
        let (mut pool, mut length, mut fuel) = (sweep.world.pool.clone(), sweep.length, sweep.fuel);
        let mut is_wider = false;
        let mut widen = |bound: &mut u64, by: u64, most: Option<u64>| {
            let wider = bound.saturating_add(by).min(most.unwrap_or(u64::MAX));
            is_wider |= std::mem::replace(bound, wider) < wider;
        };
        if let (Pool::Below(values), true) = (&mut pool, widens_values && sweep.world.has_picked) {
            widen(values, (*values / 2).max(1), options.bounds.values);
        }
        if sweep.is_cut {
            widen(&mut length, (sweep.length / 8).max(2), options.bounds.length);
        }
        if sweep.gap == Some(Stop::Fuel) {
            widen(&mut fuel, sweep.fuel, options.fuel);
        }
        let mut wider = Sweep::new(pool, length, fuel);
        wider.spent = sweep.spent;
        is_wider.then_some(wider)
    }

    fn search(&self, budget: &Budget) -> Comparison {
        let Comparer { subject, sides, question } = self;
        let method =
            if subject.parameters.is_empty() { Method::Evaluation } else { Method::Search };
        let (mut sweeps, mut covered, mut gap) = (self.first_sweeps(), None, None);
        let stop = loop {
            if let Err(stop) = budget.check() {
                break Some(stop);
            }
            // The first sweep gets as much time as three others.
            let share = |at: &usize| sweeps[*at].spent / if *at == 0 { 3 } else { 1 };
            let at = (0..sweeps.len()).min_by_key(share).unwrap_or_default();
            match sweeps[at].step(subject, sides, budget) {
                Progress::Going => {}
                Progress::Found(side, token) => match separate(subject, side, &token, question) {
                    Ok(witness) => return Comparison::separated(method, witness),
                    Err(why) => {
                        let token = token.show_over(&subject.parameters);
                        let reason =
                            format!("only the {side} term has the token {token}, but {why}");
                        return Comparison::unknown(method, reason);
                    }
                },
                Progress::Ended => {
                    if at == 0 {
                        gap = sweeps[0].gap;
                        covered = sweeps[0].coverage(&question.options.bounds).or(covered);
                        covered.inspect(|it| budget.report(format!("no difference with {it}")));
                    }
                    match self.widened(&sweeps[at], at == 0) {
                        Some(wider) => sweeps[at] = wider,
                        None if at == 0 => break gap,
                        None => drop(sweeps.remove(at)),
                    }
                }
            }
        };
        let reason = stop.map(|stop| match gap.or(sweeps[0].gap) {
            Some(_) => format!("a run neither ended nor was proved to diverge: {stop}"),
            None => format!("no proof was found: {stop}"),
        });
        match covered {
            Some(Covered::EVERYTHING) => {
                let proof = match method {
                    Method::Evaluation => "Both terms were evaluated.",
                    _ => {
                        "Every run was followed. None asks the environment for a number, and none was cut short."
                    }
                };
                Comparison::proved(method, vec![proof.to_owned()])
            }
            Some(covered) => Comparison::bounded(method, covered, reason),
            None => Comparison::unknown(method, reason.unwrap_or_default()),
        }
    }
}
