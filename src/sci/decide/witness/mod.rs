//! From an observation that two terms disagree on to a context that has been seen to separate them.
//!
//! Nothing that the search found is trusted here. The tester and each term are written out as a
//! complete program, which is parsed, checked and run like any other.

mod program;
mod story;

use super::pair::Pair;
use super::prove;
use crate::answer::{Discipline, Programs, Side, Witness, check_source};
use crate::sci::language::Sci;
use crate::sci::machine::{Bytecode, Ending, Reads, Replay, compile_open, replay};
use crate::sci::semantics::define::{self, Argument, Strictness};
use crate::sci::semantics::eval::{Evaluator, Halt};
use crate::sci::semantics::layout::timelines;
use crate::sci::semantics::observation::{Action, Observation};
use crate::sci::semantics::ports::PortId;
use crate::source::{Problem, Source};
use crate::support::Stop;
use program::Closed;

/// Each attempt to simplify a tester checks and runs both programs again.
const MOST_ATTEMPTS: usize = 16;
const LARGEST_SIMPLIFIED: usize = 100_000;
/// The reference evaluator's fuel, and how much more it gets for each use in the trace.
const RULES: u64 = 100_000;
const RULES_PER_USE: u64 = 2_000;
/// A looser tester may let a side run for ever, so it gets little more than the exact one needed.
const RULES_TO_SPARE: u64 = 2_000;

/// A witness for an observation that probably just one side has, or `None` if that cannot be
/// confirmed. `fuel` bounds each run of a machine.
pub(crate) fn separate(
    pair: &Pair,
    observation: &Observation,
    fuel: u64,
) -> Result<Option<Witness>, Stop> {
    for side in Side::BOTH {
        if play(pair, side, observation, Reads::Exact, fuel)?.ending != Ending::Accepted {
            continue;
        }
        // The test for a read also passes a write. Then the write's test separates, the other way round.
        let other = play(pair, side.other(), observation, Reads::OrWrites, fuel)?;
        if other.ending != Ending::Accepted {
            return confirm(pair, side, observation, fuel);
        }
        let greater = pair.ports().observation(other.letters());
        return if greater == *observation {
            Ok(None)
        } else {
            confirm(pair, side.other(), &greater, fuel)
        };
    }
    Ok(None)
}

/// A witness whose tester terminates for `side` and is proved not to for the other, if it does.
pub(crate) fn confirm(
    pair: &Pair,
    side: Side,
    observation: &Observation,
    fuel: u64,
) -> Result<Option<Witness>, Stop> {
    let mut trial = Trial {
        rules: RULES + RULES_PER_USE * observation.length(),
        most_rules_used: 0,
        pair,
        side,
        observation,
        closed: pair
            .subjects
            .map(|subject| Closed::new(pair.scope, subject, &pair.question.sources)),
    };
    let exact =
        |port: &PortId| Argument { name: pair.ports().name(*port), strictness: Strictness::Exact };
    let mut arguments: Vec<_> = pair.ports()[PortId::ROOT].arguments.iter().map(exact).collect();
    let Some(mut best) = trial.attempt(&arguments, Some(fuel))? else { return Ok(None) };
    trial.rules = 2 * trial.most_rules_used + RULES_TO_SPARE;
    let mut attempts = 0..if best.1.left.len() + best.1.right.len() > LARGEST_SIMPLIFIED {
        0
    } else {
        MOST_ATTEMPTS
    };
    for (position, uses) in observation.arguments.iter().enumerate() {
        for (&looser, _) in Strictness::looser_for(uses).iter().zip(&mut attempts) {
            arguments[position].strictness = looser;
            if let Ok(Some(simpler)) = trial.attempt(&arguments, None) {
                best = simpler;
                break;
            }
            arguments[position].strictness = Strictness::Exact;
        }
    }
    let failure = play(pair, side.other(), observation, Reads::OrWrites, fuel)
        .map_or_else(Ending::Stopped, |it| it.ending);
    Ok(Some(Witness {
        trace: observation.to_string(),
        side,
        tester: best.0,
        stable: Vec::new(),
        timelines: timelines(pair.ports(), observation),
        story: story::tell(pair, side, observation, &failure),
        programs: best.1,
    }))
}

fn play(
    pair: &Pair,
    side: Side,
    observation: &Observation,
    reads: Reads,
    fuel: u64,
) -> Result<Replay, Stop> {
    let (code, budget) = (Bytecode::new(&pair.machines[side.index()]), &pair.question.budget);
    let played = replay(&code, observation, reads, &mut budget.meter(fuel));
    budget.check().map(|()| played)
}

struct Trial<'a> {
    pair: &'a Pair<'a>,
    side: Side,
    observation: &'a Observation,
    closed: [Closed; 2],
    /// The reference evaluator's fuel for each run.
    rules: u64,
    most_rules_used: u64,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Fate {
    Terminates,
    Diverges,
    Unknown,
}

impl Trial<'_> {
    /// The tester and its two programs, if they end as they should. Without `fuel` for the machine,
    /// only the reference evaluator is asked.
    fn attempt(
        &mut self,
        arguments: &[Argument],
        fuel: Option<u64>,
    ) -> Result<Option<(String, Programs)>, Stop> {
        let (pair, modulus) = (self.pair, self.pair.modulus());
        let ty = pair.scope.closed_type(pair.subjects[0]);
        let tester = define::test(&ty, self.observation, arguments, modulus).to_string();
        let [left, right] = Side::BOTH
            .map(|side| self.closed[side.index()].under(&tester, side, self.side, modulus));
        for (side, text) in [(Side::Left, &left), (Side::Right, &right)] {
            let wanted = if side == self.side { Fate::Terminates } else { Fate::Diverges };
            if self.fate(text, fuel)? != wanted {
                return Ok(None);
            }
        }
        Ok(Some((tester, Programs { left, right })))
    }

    /// What becomes of a program's `main`: by the rules if that is quick, else by machine or by proof.
    fn fate(&mut self, text: &str, fuel: Option<u64>) -> Result<Fate, Stop> {
        let (modulus, budget, rules) =
            (self.pair.modulus(), &self.pair.question.budget, self.rules);
        let checked = check_source::<Sci>(&Source::new("witness", text), Discipline::Affine);
        let main = checked
            .scope
            .definitions
            .last()
            .filter(|_| !checked.problems.iter().any(Problem::is_error));
        let Some(main) = main.map(|def| def.subject()) else {
            return Err(Stop::Limit(
                "the terms seem to differ, but their tester is past the limits on source text",
            ));
        };
        let mut evaluator = Evaluator::new(&[], Vec::new(), modulus, budget.meter(rules));
        let evaluated = evaluator.evaluate(&main.term);
        self.most_rules_used = self.most_rules_used.max(evaluator.meter.spent());
        match evaluated {
            Ok(_) => return Ok(Fate::Terminates),
            Err(Halt::Diverges(..)) => return Ok(Fate::Diverges),
            Err(Halt::Stopped(_)) => budget.check()?,
        }
        let Some(fuel) = fuel else { return Ok(Fate::Unknown) };
        let machine =
            compile_open(&checked.scope, &main, &checked.scope.ports(&main), modulus, budget)?;
        let done = Observation { arguments: Vec::new(), action: Action::Star };
        Ok(
            match replay(
                &Bytecode::new(&machine),
                &done,
                Reads::Exact,
                &mut budget.meter(fuel.saturating_add(rules)),
            )
            .ending
            {
                Ending::Accepted => Fate::Terminates,
                Ending::Diverges(..) => Fate::Diverges,
                _ if prove::never_finishes(&machine, budget) => Fate::Diverges,
                _ => budget.check().map(|()| Fate::Unknown)?,
            },
        )
    }
}
