//! Trying one kind of invariant after another.

use super::check::{Proof, check, lone_loops_end};
use super::clauses::{Recursion, System};
use super::clues::Clues;
use super::infer::{Kind, infer};
use super::report;
use crate::sci::decide::algol::game::Game;
use crate::support::Stop;

/// A second attempt of a kind has the clues that the first brought to light.
const KINDS: &[Kind] = &[
    Kind::Equations,
    Kind::Orders,
    Kind::Orders,
    Kind::Flags,
    Kind::Flags,
    Kind::Tests,
    Kind::Zeros,
    Kind::Changes,
];

pub(crate) enum Attempt {
    Proved(Vec<String>),
    /// More fuel would not help.
    Failed(&'static str),
}

pub(crate) fn attempt(game: &mut Game) -> Result<Attempt, Stop> {
    let has_recursion = game.board.codes.has_recursion();
    let mut with = |recursion| match with_each_kind(System::new(game, recursion)) {
        Err(Stop::Limit(why)) => Ok(Attempt::Failed(why)),
        other => other,
    };
    match with(Recursion::Summarised)? {
        Attempt::Failed(_) if has_recursion => with(Recursion::Unfolded),
        other => Ok(other),
    }
}

fn with_each_kind(mut system: System) -> Result<Attempt, Stop> {
    let mut last = None;
    let mut why = "no invariant rules out a difference";
    for &kind in KINDS {
        let next = Some((kind, Clues::gather(&mut system)));
        if last == next {
            continue;
        }
        last = next;
        let Some((_, clues)) = &last else { continue };
        let Some(invariants) = infer(&mut system, kind, clues, false)? else { continue };
        let ranks = Clues::gather(&mut system).ranks(&system);
        let proof = if lone_loops_end(&mut system, &invariants, &ranks)? {
            Proof { invariants, ranks: Some(ranks) }
        } else {
            why = "a loop that one side runs alone could not be shown to end";
            let Some(invariants) = infer(&mut system, kind, clues, true)? else { continue };
            Proof { invariants, ranks: None }
        };
        if check(&mut system, &proof)? {
            return Ok(Attempt::Proved(report::lines(&system, &proof)));
        }
    }
    Ok(Attempt::Failed(why))
}
