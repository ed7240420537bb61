//! Reading and running closed programs.

use super::Coherent;
use super::machine::{Failure, Inputs, observe};
use super::subject::Subject;
use super::world::Concrete;
use crate::answer::{Discipline, Run};
use crate::calculi::applicative::{Term, load_if};
use crate::support::Meter;

/// The last definition of a text that the tool wrote.
pub(super) fn load<D: Coherent>(text: &str, discipline: Discipline) -> Option<Term<D>> {
    load_if(text, |scope| D::validate(scope, &[], discipline).is_empty())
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
