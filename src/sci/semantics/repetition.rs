//! Seeing that an evaluation repeats itself, and so has no derivation.

use super::eval::{Env, Meaning};
use crate::sci::language::term::Term;
use crate::support::{Meter, Nat, Stop};

/// Brent's cycle detection: the store after the last round whose number was a power of two.
#[derive(Default)]
pub(super) struct EarlierStore {
    rounds: u64,
    store: Option<Vec<Nat>>,
}

impl EarlierStore {
    pub(super) fn is_repeated_by(
        &mut self,
        store: &[Nat],
        meter: &mut Meter,
    ) -> Result<bool, Stop> {
        meter.charge(store.len() as u64 / 256)?;
        let is_repeated = self.store.as_deref() == Some(store);
        self.rounds += 1;
        if self.rounds.is_power_of_two() {
            self.store = Some(store.to_vec());
        }
        Ok(is_repeated)
    }
}

/// The same for recursion: some of the judgements that are being derived, ever further apart.
#[derive(Default)]
pub(super) struct OpenJudgements<'a> {
    depth: usize,
    kept: Vec<(usize, &'a Term, Env<'a>, Vec<Nat>)>,
    /// The step before which no other is kept, since each costs a copy of the store.
    not_before: u64,
}

impl<'a> OpenJudgements<'a> {
    /// Whether the judgement is a premise of itself.
    pub(super) fn enter(
        &mut self,
        term: &'a Term,
        env: &Env<'a>,
        store: &[Nat],
        step: u64,
    ) -> bool {
        const SHALLOWEST: usize = 8;
        self.depth += 1;
        let last = self.kept.last();
        if last.is_some_and(|it| {
            it.1.address() == term.address() && it.2.agrees_with(env, is_same) && it.3 == store
        }) {
            return true;
        }
        if self.depth >= last.map_or(SHALLOWEST, |it| 2 * it.0) && step >= self.not_before {
            self.kept.push((self.depth, term, env.clone(), store.to_vec()));
            self.not_before = step + store.len() as u64;
        }
        false
    }

    pub(super) fn depth(&self) -> usize {
        self.depth
    }

    pub(super) fn leave(&mut self) {
        self.kept.pop_if(|it| it.0 == self.depth);
        self.depth -= 1;
    }
}

fn is_same<'a>(a: &Meaning<'a>, b: &Meaning<'a>) -> bool {
    match (a, b) {
        (Meaning::Cell(a), Meaning::Cell(b)) => a == b,
        (Meaning::Array(a), Meaning::Array(b)) => a == b,
        (Meaning::Number(a), Meaning::Number(b)) => a == b,
        (Meaning::Phrase(a, ours), Meaning::Phrase(b, theirs)) => {
            a.address() == b.address() && ours.is(theirs)
        }
        _ => false,
    }
}
