//! `equiv` and `approx`: which method to try when. As for SCI, work goes in rounds that grow, and is
//! counted in steps.

use super::game::{Board, Game, Goal, Inputs, Patience};
use super::proof::{self, Attempt};
use super::reduce::{self, Part};
use super::search::{Findings, search};
use super::summaries::explore;
use super::witness::Difference;
use crate::answer::{Comparison, Covered, Discipline, Method, Options, Question, check_source};
use crate::logic::Logic;
use crate::sci::decide::pair::Pair;
use crate::sci::decide::prove::{self, Effort};
use crate::sci::decide::verdict::ledger::Ledger;
use crate::sci::decide::verdict::{Progress, decide_within};
use crate::sci::language::Sci;
use crate::sci::language::term::Subject;
use crate::source::{Bounds, Problem, Source, Sources};
use crate::support::{Nat, Stop};

/// Takes the number of the round.
type Way = fn(&mut Contest, u32) -> Progress;

const METHODS: &[Way] = &[
    |it, round| it.search(round),
    |it, round| it.enumerate(round),
    |it, round| it.prove(round),
    |it, round| it.reduce(round),
];
pub(crate) const UNCONFIRMED: &str = "a search saw a difference that could not be played back";
const UNFOLLOWED: Stop =
    Stop::Limit("a loop, a recursion or an array could not be followed for all numbers");
const FIRST_FUEL: u64 = 3_000;
const GROWTH: u64 = 4;
/// The prover's fuel in each round, as a multiple of a search's. It falls, so that a proof that is not
/// coming leaves the time to a decision on finite data.
const PROVER_SHARES: [u64; 7] = [40, 40, 30, 15, 8, 4, 2];
/// The least fuel for running a witness.
const WITNESS_FUEL: u64 = 100_000;
/// A bound up to this is searched at once, and not approached from below.
const FEW_VALUES: u64 = 4;

pub(crate) fn compare(
    scope: &Sci,
    subjects: [&Subject; 2],
    goal: Goal,
    question: &Question,
) -> Comparison {
    compare_by(METHODS, scope, subjects, goal, question, u32::MAX)
}

/// What each method says by itself in the first round.
pub(crate) fn each_method(
    scope: &Sci,
    subjects: [&Subject; 2],
    goal: Goal,
    question: &Question,
) -> Vec<Comparison> {
    METHODS.chunks(1).map(|it| compare_by(it, scope, subjects, goal, question, 1)).collect()
}

fn compare_by(
    methods: &[Way],
    scope: &Sci,
    subjects: [&Subject; 2],
    goal: Goal,
    question: &Question,
    rounds: u32,
) -> Comparison {
    let bounds = &question.options.bounds;
    let board = match Board::new(scope, subjects, goal, bounds.modulus.as_ref(), &question.budget) {
        Ok(board) => board,
        Err(stop) => return Comparison::unknown(Method::Search, stop),
    };
    if board.terms[0] == board.terms[1] {
        return Comparison::proved(Method::NormalForm, Vec::new());
    }
    let modulus = bounds.modulus.as_ref().and_then(Nat::to_u64);
    let most_values = bounds.values.into_iter().chain(modulus).min().unwrap_or(u64::MAX);
    let mut contest = Contest {
        board: &board,
        question,
        ledger: Ledger::new(question.options),
        fuel: FIRST_FUEL,
        searched: Some(0),
        values: Some(if most_values <= FEW_VALUES { most_values } else { 2 }),
        most_values,
        may_prove: true,
        reductions: None,
    };
    match contest.rounds(methods, rounds) {
        Ok(Some(answer)) => answer,
        open => contest.ledger.give_up(open.err()),
    }
}

struct Contest<'a> {
    board: &'a Board<'a>,
    question: &'a Question<'a>,
    ledger: Ledger<'a>,
    fuel: u64,
    /// The length that is covered on unknown numbers, and the bound to try next on known ones. Each
    /// is `None` once its method can do no more.
    searched: Option<u64>,
    values: Option<u64>,
    most_values: u64,
    may_prove: bool,
    /// For each way to reduce the question that may still work: what is left to prove, and the grounds so far.
    reductions: Option<Vec<(Vec<Part>, Vec<String>)>>,
}

impl<'a> Contest<'a> {
    fn rounds(&mut self, methods: &[Way], most: u32) -> Progress {
        for round in 0..most {
            self.question.budget.report(format!("comparing plays, round {}", round + 1));
            for method in methods {
                if let Some(answer) = method(self, round)? {
                    return Ok(Some(answer));
                }
            }
            if self.searched.is_none()
                && self.values.is_none()
                && !self.may_prove
                && self.reductions.as_ref().is_none_or(Vec::is_empty)
            {
                break;
            }
            self.fuel = self.fuel.saturating_mul(GROWTH);
        }
        Ok(None)
    }

    fn game(&self, inputs: Inputs, round: u32, fuel: u64) -> Game<'a> {
        let rounds = (self.fuel / 100).min(self.question.options.fuel.unwrap_or(u64::MAX));
        let patience = Patience { rounds, forks: 2 + 2 * round as usize };
        Game::new(self.board, inputs, patience, Logic::new(&self.question.budget, fuel))
    }

    fn search(&mut self, round: u32) -> Progress {
        let (Some(searched), bounds) = (self.searched, &self.question.options.bounds) else {
            return Ok(None);
        };
        let mut game = self.game(Inputs::Unknown(bounds.values), round, self.fuel);
        let (findings, result) = search(&mut game, searched + 1, bounds.length);
        self.searched = findings.covered.map_or(Some(searched), |it| it.length);
        self.searched = self.searched.filter(|_| matches!(result, Ok(()) | Err(Stop::Fuel)));
        self.weigh(findings, Method::Symbolic, Vec::new(), result)
    }

    fn enumerate(&mut self, round: u32) -> Progress {
        let Some(values) = self.values else { return Ok(None) };
        let mut game = self.game(Inputs::Each(values), round, 2 * self.fuel);
        let (findings, states, result) = explore(&mut game, self.question.options.bounds.length);
        match result {
            Ok(()) if !findings.is_stuck => {
                let wider = if self.most_values <= values.saturating_mul(8) {
                    self.most_values
                } else {
                    2 * values
                };
                self.values = (values < self.most_values).then_some(wider);
            }
            Ok(()) | Err(Stop::Fuel) => {}
            Err(_) => self.values = None,
        }
        let proof = vec![format!(
            "no play through the {states} states of the two terms is complete for just one"
        )];
        self.weigh(findings, Method::Summaries, proof, result)
    }

    fn prove(&mut self, round: u32) -> Progress {
        if !self.may_prove {
            return Ok(None);
        }
        let inputs = Inputs::Unknown(self.question.options.bounds.values);
        let share = PROVER_SHARES[(round as usize).min(PROVER_SHARES.len() - 1)];
        let mut game = self.game(inputs, 0, self.fuel.saturating_mul(share));
        match proof::attempt(&mut game) {
            Ok(Attempt::Proved(lines)) => {
                let covered =
                    Covered { values: game.bound().filter(|_| game.has_picked), length: None };
                return Ok(self.agree(Method::Symbolic, covered, Some(0), lines));
            }
            Err(Stop::Fuel) => {}
            Ok(Attempt::Failed(why)) => {
                self.may_prove = false;
                let hint = prove::Attempt::Open(Some(format!("no proof was found: {why}")));
                self.ledger.note_attempt(0, Effort::Quick, &hint);
            }
            Err(stop) => return Err(stop),
        }
        Ok(None)
    }

    fn reduce(&mut self, round: u32) -> Progress {
        let reductions = self.reductions.take().unwrap_or_else(|| {
            let meter = &mut self.question.budget.meter(u64::MAX);
            let ways = [reduce::arguments(self.board), reduce::in_sci(self.board, meter)];
            ways.into_iter().flatten().map(|parts| (parts, Vec::new())).collect()
        });
        let mut open = Vec::new();
        for (mut parts, mut proof) in reductions {
            loop {
                let Some(part) = parts.last() else {
                    return Ok(Some(Comparison::proved(Method::Symbolic, proof)));
                };
                match self.settle(part, round + 1) {
                    Some(answer)
                        if answer.covered == Some(Covered::EVERYTHING)
                            && answer.error_probability.is_none() =>
                    {
                        let heading = match parts.pop() {
                            Some(Part::Sci(_, aliases)) => {
                                format!("as a question of SCI, with {aliases}:")
                            }
                            _ => format!(
                                "both call one `given`, and agree in argument {}:",
                                parts.len() + 1
                            ),
                        };
                        let lines = answer.proof.iter().map(|it| format!("  {it}"));
                        proof.splice(
                            ..0,
                            [format!("{heading} method {}", answer.method)]
                                .into_iter()
                                .chain(lines),
                        );
                    }
                    answer => {
                        open.extend(
                            answer.filter(|it| it.witness.is_none()).map(|_| (parts, proof)),
                        );
                        break;
                    }
                }
            }
        }
        self.reductions = Some(open);
        self.question.budget.check().map(|()| None)
    }

    /// `None` if the part cannot be asked.
    fn settle(&self, part: &Part, rounds: u32) -> Option<Comparison> {
        let (asked, budget) = (self.question.options, self.question.budget.clone());
        let bounds = Bounds { modulus: asked.bounds.modulus.clone(), ..Bounds::default() };
        // What a part covers is not the answer to the question.
        let options = &Options {
            bounds,
            certificate: false,
            monitor: asked.monitor.aside(),
            ..asked.clone()
        };
        match part {
            Part::Arguments(subjects) => {
                let question = Question { options, budget, sources: self.question.sources.clone() };
                Some(compare_by(
                    METHODS,
                    self.board.scope,
                    subjects.each_ref(),
                    self.board.goal,
                    &question,
                    rounds,
                ))
            }
            Part::Sci(text, _) => {
                let source = Source::new("<in SCI>", text);
                let checked = check_source::<Sci>(&source, Discipline::Affine);
                let is_typed = !checked.problems.iter().any(Problem::is_error);
                let subjects = checked
                    .scope
                    .definitions
                    .last_chunk::<2>()
                    .filter(|_| is_typed)?
                    .each_ref()
                    .map(|it| it.subject());
                let question = Question { options, budget, sources: Sources::new(source) };
                Some(decide_within(
                    &Pair::compile(&checked.scope, subjects.each_ref(), &question).ok()?,
                    rounds,
                ))
            }
        }
    }

    fn weigh(
        &mut self,
        findings: Findings,
        method: Method,
        proof: Vec<String>,
        result: Result<(), Stop>,
    ) -> Progress {
        let fuel = self.fuel.saturating_mul(8).max(WITNESS_FUEL);
        for (side, script) in findings.suspects.iter().rev() {
            let difference =
                Difference::find(self.board, *side, script, fuel, &self.question.budget);
            self.ledger.note_cut(
                (difference.is_none() && !findings.is_stuck).then_some(Stop::Limit(UNCONFIRMED)),
            );
            if let Some(difference) = difference
                && let Some(witness) = difference.confirm(self.board, fuel, self.question)?
            {
                return Ok(Some(Comparison::separated(Method::Search, witness)));
            }
        }
        if let Some(answer) = findings
            .covered
            .and_then(|covered| self.agree(method, covered, findings.shortest, proof))
        {
            return Ok(Some(answer));
        }
        match result {
            Ok(()) | Err(Stop::Fuel) => {
                self.ledger.note_cut(findings.is_stuck.then_some(UNFOLLOWED))
            }
            Err(Stop::Limit(_) | Stop::NumberSize) => self.ledger.note_cut(result.err()),
            Err(stop) => return Err(stop),
        }
        self.question.budget.check().map(|()| None)
    }

    fn agree(
        &mut self,
        method: Method,
        covered: Covered,
        shortest: Option<u64>,
        proof: Vec<String>,
    ) -> Option<Comparison> {
        let agreement = match covered {
            Covered::EVERYTHING => Comparison::proved(method, proof),
            _ => Comparison::bounded(method, covered, None),
        };
        self.ledger.keep(agreement, shortest)
    }
}
