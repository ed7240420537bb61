//! `equiv`: which method to try when.
//!
//! Work goes in rounds, each several times as large as the last, and every method gets its share of
//! each. So the cheapest method that settles a question does, and none can starve the others. Shares
//! are counted in steps, not in time, so the answer does not vary from run to run.

pub(crate) mod coverage;
pub(crate) mod domain;
mod lane;
pub(crate) mod ledger;
mod probe;

use fastrand::Rng;

use super::automata::{Inputs, Reach};
use super::pair::Pair;
use super::prove::{Attempt, Effort};
use super::provers::PROVERS;
use super::witness;
use crate::answer::{Comparison, Method, Question};
use crate::sci::language::Sci;
use crate::sci::language::term::Subject;
use crate::sci::machine::Bytecode;
use crate::sci::semantics::observation::Observation;
use crate::source::Bounds;
use crate::support::{Nat, Stop};
use coverage::Compared;
use domain::{Domain, inputs_of};
use lane::{Finding, Lane};
use ledger::Ledger;
pub(crate) use probe::Prober;

/// The work of the first round, in transitions, and its growth.
pub(crate) const FIRST_WORK: u64 = 400;
pub(crate) const GROWTH: u64 = 5;
/// The least work spent on looking for a shorter trace than the one found.
const SHORTENING_WORK: u64 = 20_000;
const MOST_LANES: usize = 3;
/// A machine's fuel for each unit of work.
pub(crate) const FUEL_PER_WORK: u64 = 400;

/// The round after which each effort of the prover is due. Bounds and a modulus ask for automata,
/// so there the prover waits until those look infinite or too large.
const PROVER_ROUNDS: [(Effort, u32); 4] =
    [(Effort::Quick, 0), (Effort::Thorough, 1), (Effort::Deep, 3), (Effort::Solver, 3)];
/// Each round after this one brings a further effort.
const LAST_PLANNED_ROUND: u32 = 4;
const PROVER_DELAY: u32 = 3;

pub(crate) fn equiv(scope: &Sci, subjects: [&Subject; 2], question: &Question) -> Comparison {
    match Pair::compile(scope, subjects, question) {
        Ok(pair) => decide(&pair),
        Err(stop) => Comparison::unknown(Method::Search, stop),
    }
}

pub(crate) fn decide(pair: &Pair) -> Comparison {
    decide_within(pair, u32::MAX)
}

/// The best verdict of at most so many rounds.
pub(crate) fn decide_within(pair: &Pair, rounds: u32) -> Comparison {
    let (codes, domain) =
        (pair.machines.each_ref().map(Bytecode::new), Domain::for_equivalence(pair));
    let mut search = Search {
        pair,
        codes: &codes,
        bounds: &pair.question.options.bounds,
        lanes: vec![Lane::new(&codes, domain.narrowest())],
        widest: domain.narrowest(),
        domain: &domain,
        work: FIRST_WORK,
        work_for_suspects: 0,
        ledger: Ledger::new(pair.question.options),
        leads: Vec::new(),
    };
    match search.rounds(rounds) {
        Ok(Some(answer)) => answer,
        open => search.ledger.give_up(open.err()),
    }
}

/// `Some` is the final answer.
pub(crate) type Progress = Result<Option<Comparison>, Stop>;

struct Search<'a> {
    pair: &'a Pair<'a>,
    codes: &'a [Bytecode<'a>; 2],
    bounds: &'a Bounds,
    domain: &'a Domain,
    /// The sets of inputs that are not settled yet, oldest first.
    lanes: Vec<Lane<'a>>,
    widest: Inputs,
    work: u64,
    work_for_suspects: u64,
    ledger: Ledger<'a>,
    /// Numbers at which the prover failed.
    leads: Vec<Nat>,
}

impl Search<'_> {
    fn rounds(&mut self, most: u32) -> Progress {
        // A stack makes automata infinite or slow, whatever the bounds.
        let has_calls = self.pair.machines.iter().any(|it| it.has_calls());
        let delay = if *self.bounds == Bounds::default() || has_calls { 0 } else { PROVER_DELAY };
        let mut agenda = self.agenda().into_iter().peekable();
        while let Some((_, prover, effort)) =
            agenda.next_if(|_| self.pair.question.options.certificate)
        {
            if let Some(answer) = self.ask(prover, effort)? {
                return Ok(Some(answer));
            }
        }
        for round in 0..most {
            match self.advance_lanes(round) {
                // The automata are gone, and the prover needs little memory.
                Err(Stop::Memory) if self.ledger.wants_fuel() => {
                    self.lanes.clear();
                    self.ledger.note_cut(Some(Stop::Memory));
                }
                Ok(None) => {}
                settled => return settled,
            }
            while let Some((_, prover, effort)) =
                agenda.next_if(|(due, ..)| due + delay <= round || self.lanes.is_empty())
            {
                if let Some(answer) = self.ask(prover, effort)? {
                    return Ok(Some(answer));
                }
            }
            if let Some(times @ 1..) = round.checked_sub(LAST_PLANNED_ROUND + delay)
                && let Some(answer) = self.prove(Effort::Further(times))?
            {
                return Ok(Some(answer));
            }
            if let Some(answer) = self.probe(round)? {
                return Ok(Some(answer));
            }
            if self.lanes.is_empty() && !self.ledger.wants_fuel() {
                break;
            }
            self.work = self.work.saturating_mul(GROWTH);
        }
        Ok(None)
    }

    /// After which round each prover makes each effort. Flat machines are the first prover's work. If
    /// that fails, a round of search costs less than asking the others.
    fn agenda(&self) -> Vec<(u32, usize, Effort)> {
        let (mut agenda, is_flat) = (Vec::new(), self.pair.machines.iter().all(|it| it.is_flat()));
        for (effort, due) in PROVER_ROUNDS {
            let wait = |prover| u32::from(is_flat && prover > 0 && effort == Effort::Thorough);
            agenda.extend((0..PROVERS.len()).map(|prover| (due + wait(prover), prover, effort)));
        }
        agenda
    }

    fn fuel(&self) -> u64 {
        let fuel = self.work.max(SHORTENING_WORK).saturating_mul(FUEL_PER_WORK);
        self.pair.question.options.fuel.map_or(fuel, |most| most.saturating_mul(self.work))
    }

    /// Works on each open lane, then opens wider ones: one, and more while they settle at once.
    fn advance_lanes(&mut self, round: u32) -> Progress {
        let (mut waiting, mut opened) = (std::mem::take(&mut self.lanes), 0);
        if round == 1 && self.domain.whole.as_ref() != Some(&self.widest) {
            waiting.push(Lane::new(self.codes, self.domain.telling(Vec::new())));
        }
        waiting.reverse();
        while let Some(mut lane) = waiting.pop() {
            // The first round ignores the bound on length: small automata may be proved outright.
            let length = self.bounds.length.filter(|_| round > 0);
            if let Some(answer) = self.advance(&mut lane, length)? {
                return Ok(Some(answer));
            }
            let may_widen = (opened == 0 && round > 0 || lane.is_exhausted)
                && self.widest.len().saturating_pow(2) < self.work;
            if waiting.is_empty()
                && (may_widen || self.lanes.is_empty() && lane.is_exhausted)
                && let Some(wider) = self.domain.wider(&self.widest)
            {
                self.widest = wider.clone();
                if may_widen { &mut waiting } else { &mut self.lanes }
                    .push(Lane::new(self.codes, wider));
                opened += 1;
            }
            self.lanes.extend((!lane.is_exhausted).then_some(lane));
        }
        while self.lanes.len() > MOST_LANES {
            self.lanes.remove(1);
        }
        Ok(None)
    }

    fn advance(&mut self, lane: &mut Lane, explored_length: Option<u64>) -> Progress {
        let (question, shown) =
            (self.pair.question, self.domain.shown_by(&lane.inputs, Compared::Traces));
        let so_far = self.ledger.covered().map(|it| format!("; no difference with {it}"));
        question.budget.report(format!(
            "searching with {} values{}",
            lane.inputs.len(),
            so_far.unwrap_or_default()
        ));
        let reach = Reach { work: self.work, length: explored_length, fuel: question.options.fuel };
        let finding = lane.advance(reach, self.bounds.length, &question.budget)?;
        self.ledger.note_cut(lane.cut());
        let comparison = match finding {
            Finding::Differ(method, trace) => {
                let is_shortest =
                    method == Method::Search && self.domain.whole.as_ref() == Some(&lane.inputs);
                return self.separate(method, trace, is_shortest);
            }
            Finding::Same(method, why) => {
                lane.is_exhausted = true;
                shown.at_every_length(method, &why, &lane.inputs)
            }
            Finding::Partial { length, suspect } => {
                // A run that may not end is costly, so after one in vain the prover has its turn first.
                if let Some(trace) = suspect.filter(|_| self.work >= self.work_for_suspects) {
                    if let Some(answer) = self.separate(Method::Symbolic, trace, true)? {
                        return Ok(Some(answer));
                    }
                    self.work_for_suspects =
                        SHORTENING_WORK.min(self.work.saturating_mul(GROWTH * GROWTH));
                }
                let length = length.min(self.bounds.length.unwrap_or(u64::MAX));
                lane.is_exhausted |= Some(length) == self.bounds.length;
                if length == 0 && !lane.is_exhausted {
                    return Ok(None);
                }
                shown.up_to(length)
            }
        };
        Ok(self.ledger.keep(comparison, lane.shortest))
    }

    fn prove(&mut self, effort: Effort) -> Progress {
        (0..PROVERS.len()).find_map(|it| self.ask(it, effort).transpose()).transpose()
    }

    fn ask(&mut self, prover: usize, effort: Effort) -> Progress {
        if !self.ledger.is_due(prover, effort) {
            return Ok(None);
        }
        let (question, machines) = (self.pair.question, self.pair.machines.each_ref());
        question.budget.report("looking for a proof");
        let share = question.budget.slice(question.budget.remaining() / 2);
        let attempt = (PROVERS[prover].equal)(machines, effort, question, &share);
        self.ledger.note_attempt(prover, effort, &attempt);
        for trace in attempt.suspects().iter().filter(|it| self.domain.admits(self.pair, it)) {
            if let Some(answer) = self.separate(Method::Symbolic, trace.clone(), false)? {
                return Ok(Some(answer));
            }
        }
        match attempt {
            Attempt::Proved(proof) => return Ok(Some(*proof)),
            Attempt::Stuck(impasse) if !impasse.leads.is_empty() => self.leads = impasse.leads,
            _ => {}
        }
        question.budget.check().map(|()| None)
    }

    fn probe(&mut self, round: u32) -> Progress {
        if round < 2 {
            return Ok(None);
        }
        let (ceiling, length, rng) =
            (self.domain.ceiling.clone(), self.bounds.length, Rng::with_seed(round.into()));
        let leads =
            self.leads.iter().cycle().take(self.leads.len().max(self.domain.constants.len()));
        let constants: &Vec<_> = &self.domain.constants.iter().chain(leads).cloned().collect();
        let mut prober = Prober { codes: self.codes, constants, ceiling, length, rng };
        match prober.search(
            &mut self.pair.question.budget.meter(self.work.saturating_mul(FUEL_PER_WORK / 8)),
        ) {
            Ok(trace) => self.separate(Method::Search, trace, false),
            Err(Stop::Fuel) => Ok(None),
            Err(stop) => Err(stop),
        }
    }

    /// The verdict for a trace that probably just one side has, or for a shorter one.
    fn separate(&self, method: Method, trace: Observation, is_shortest: bool) -> Progress {
        self.pair.question.budget.report("running a tester");
        let shorter = if is_shortest { None } else { self.shorter_than(&trace) };
        for (method, trace) in
            shorter.map(|it| (Method::Search, it)).into_iter().chain([(method, trace)])
        {
            if let Some(witness) = witness::separate(self.pair, &trace, self.fuel())? {
                return Ok(Some(Comparison::separated(method, witness)));
            }
        }
        Ok(None)
    }

    fn shorter_than(&self, trace: &Observation) -> Option<Observation> {
        let (length, question) = (Some(trace.length() - 1), self.pair.question);
        let reach =
            Reach { work: self.work.max(SHORTENING_WORK), length, fuel: Some(SHORTENING_WORK) };
        let mut lane = Lane::new(self.codes, self.domain.telling(inputs_of(self.pair, trace)));
        match lane.advance(reach, length, &question.budget.slice(question.budget.remaining() / 2)) {
            Ok(Finding::Differ(_, shorter)) => Some(shorter),
            _ => None,
        }
    }
}
