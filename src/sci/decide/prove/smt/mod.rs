//! SMT-LIB: certificates for a solver to check, and Horn clauses for a solver to solve.
//!
//! A solver's word is never taken. Its invariants go through the same final check as any others.

mod certificate;
mod example;
mod horn;
mod laws;
mod model;
mod process;

use std::path::Path;
use std::process::ExitStatus;

pub(super) use certificate::{PREAMBLE, obligations};
pub(super) use laws::grounds;

use super::check::Node;
use super::infer::Detail;
use super::product::Subject;
use super::refute::refute_with;
use super::strategy::{Finding, Plan, Prover};
use crate::answer::Solver;
use crate::logic::{Fact, Logic};
use crate::support::{Budget, Stop};

const FUEL: u64 = 1_500_000;
const READING_FUEL: u64 = 200_000;
const MOST_QUERIES: usize = 2;
const MOST_PLANS: usize = 3;

/// Why the solver gave no proof. Each completes "the solver `z3` ...".
#[derive(Debug, thiserror::Error)]
pub(super) enum Trouble {
    #[error("was not found; install z3, or name a solver with --solver")]
    Missing,
    #[error("could not be run: {0}")]
    Io(#[from] std::io::Error),
    #[error("did not answer in time; raise --timeout")]
    Slow,
    #[error("crashed ({0})")]
    Crashed(ExitStatus),
    #[error("answered `unknown`")]
    Unknown,
    #[error("found that no invariant fits the loops as they were aligned")]
    NoInvariant,
    #[error("gave an answer that could not be read")]
    Unreadable,
    #[error("proposed invariants that did not pass the check")]
    Rejected,
}

/// A finding, or else a hint for the user if there was anything to ask.
pub(super) fn consult(
    prover: &mut Prover,
    solver: &Solver,
) -> Result<Result<Finding, Option<String>>, Stop> {
    let program = match solver {
        Solver::None => return Ok(Err(None)),
        Solver::Auto => Path::new("z3"),
        Solver::Program(program) => program,
    };
    if prover.product.subject == Subject::Terms {
        let mut queries = 0..MOST_QUERIES;
        let mut oracle = |path: &_, logic: &mut Logic| {
            queries.next().and_then(|_| example::solve(path, program, logic))
        };
        let suspects =
            refute_with(prover.product, &prover.surveys, FUEL / 4, &mut oracle, &mut prover.logic)?;
        if let Some(trace) = suspects.certain {
            return Ok(Ok(Finding::Trace(trace)));
        }
    }
    let (mut plans, mut hint) = (Vec::new(), None);
    for schedule in prover.alignments()? {
        if plans.len() < MOST_PLANS && prover.consider(schedule, &[], FUEL, &mut plans)?.is_some() {
            return Ok(Ok(Finding::Hopeless));
        }
    }
    for (index, plan) in plans.iter().enumerate() {
        let budget = prover.logic.meter.budget();
        let share = budget.slice(budget.remaining() / if index + 1 < plans.len() { 2 } else { 1 });
        match solve(prover, plan, program, &share)? {
            Some(Ok(finding)) => return Ok(Ok(finding)),
            Some(Err(trouble)) => {
                hint = Some(format!("the solver `{}` {trouble}", program.display()));
                if matches!(trouble, Trouble::Missing | Trouble::Io(_)) || budget.check().is_err() {
                    break;
                }
            }
            None => {}
        }
    }
    Ok(Err(hint))
}

/// `None` if the plan leaves no clauses for a solver.
fn solve(
    prover: &mut Prover,
    plan: &Plan,
    program: &Path,
    budget: &Budget,
) -> Result<Option<Result<Finding, Trouble>>, Stop> {
    let graph = prover.infer(plan, Detail::Affine, true, FUEL)?;
    let Some(graph) = graph.filter(|it| it.gap.is_some()) else { return Ok(None) };
    let reply = match process::ask(program, &horn::clauses(&graph, &prover.logic.atoms), budget) {
        Ok(reply) => reply,
        Err(trouble) => return Ok(Some(Err(trouble))),
    };
    let mut proposal = graph.proposal(&plan.schedule);
    proposal.ranks = graph.ranks(&mut prover.logic.atoms);
    let reading = prover.logic.within(READING_FUEL, |logic| {
        let trees = model::parse(&reply).unwrap_or_default();
        let verdict = trees.iter().find_map(|tree| match tree {
            model::Tree::Word("sat") => Some(Ok(())),
            model::Tree::Word("unsat") => Some(Err(Trouble::NoInvariant)),
            model::Tree::Word("unknown" | "timeout") => Some(Err(Trouble::Unknown)),
            _ => None,
        });
        Ok(verdict.unwrap_or(Err(Trouble::Unreadable)).and_then(|()| {
            for (index, (point, invariant)) in proposal.invariants.iter_mut().enumerate() {
                if let Some((parameters, body)) =
                    model::definition(&trees, &horn::predicate(Node(index)))
                {
                    let more = model::read(parameters, body, &point.variables, logic)
                        .ok_or(Trouble::Unreadable)?;
                    *invariant = Fact::all([invariant.clone(), more]);
                }
            }
            Ok(())
        }))
    })?;
    Ok(Some(match reading.unwrap_or(Err(Trouble::Unreadable)) {
        Ok(()) => prover.submit(proposal, FUEL)?.ok_or(Trouble::Rejected),
        Err(trouble) => Err(trouble),
    }))
}
