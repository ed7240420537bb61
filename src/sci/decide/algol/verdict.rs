//! `equiv` and `approx`: which method to try when. As for SCI, work goes in rounds that grow, and is
//! counted in steps.

use super::game::{Board, Game, Goal, Inputs, Patience};
use super::proof::{self, Attempt};
use super::search::{Findings, search};
use super::summaries::explore;
use super::witness::Difference;
use crate::answer::{Comparison, Covered, Method, Question};
use crate::logic::Logic;
use crate::sci::decide::prove::{self, Effort};
use crate::sci::decide::verdict::Progress;
use crate::sci::decide::verdict::ledger::Ledger;
use crate::sci::language::Sci;
use crate::sci::language::term::Subject;
use crate::support::{Nat, Stop};

/// Takes the number of the round.
type Way = fn(&mut Contest, u32) -> Progress;

const METHODS: &[Way] =
    &[|it, round| it.search(round), |it, round| it.enumerate(round), |it, _| it.prove()];
pub(crate) const UNCONFIRMED: &str = "a search saw a difference that could not be played back";
const UNFOLLOWED: Stop =
    Stop::Limit("a loop, a recursion or an array could not be followed for all numbers");
const FIRST_FUEL: u64 = 3_000;
const GROWTH: u64 = 4;
/// The prover gets this many times the fuel of a search, since its steps are smaller.
const PROVER_SHARE: u64 = 40;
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
            if self.searched.is_none() && self.values.is_none() && !self.may_prove {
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

    fn prove(&mut self) -> Progress {
        if !self.may_prove {
            return Ok(None);
        }
        let inputs = Inputs::Unknown(self.question.options.bounds.values);
        let mut game = self.game(inputs, 0, self.fuel.saturating_mul(PROVER_SHARE));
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
