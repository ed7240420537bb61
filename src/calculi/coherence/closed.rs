//! Reading and running closed programs.

use super::Coherent;
use super::machine::{Failure, Inputs, observe};
use super::subject::Subject;
use super::world::Concrete;
use crate::answer::Run;
use crate::calculi::applicative::{File, Term};
use crate::source::parse_file;
use crate::support::Meter;

/// The last definition of a text that the tool wrote.
pub(super) fn load<D: Coherent>(text: &str) -> Option<Term<D>> {
    let mut problems = Vec::new();
    let file = File::<D>::check(parse_file(text, &mut problems));
    let is_sound =
        problems.is_empty() && file.problems.is_empty() && D::validate(&file.scope, &[]).is_empty();
    Some(file.scope.definitions.last().filter(|_| is_sound)?.body.clone())
}

/// Evaluates a closed term of type `nat`.
pub(super) fn run_on_machine<D: Coherent>(term: &Term<D>, meter: Meter, is_recorded: bool) -> Run {
    let (subject, world) = (Subject::closed(term), &mut Concrete::settled());
    let observed = observe(&subject, 0, Inputs::Fixed(&[]), world, meter, is_recorded);
    let run = match observed.token {
        Ok(token) => Run::value(token.result),
        Err(Failure::Diverges(why)) => Run::diverges(why.to_string()),
        Err(Failure::Stopped(stop)) => Run::stopped(stop),
        Err(Failure::TooLong) => unreachable!("only chosen inputs have a length"),
    };
    Run { steps: Some(observed.steps), derivation: observed.derivation, ..run }
}
