//! The tracing machine: closures and an explicit stack, with no native recursion.
//!
//! It follows Table 3 of the SℓPCF⋆ paper, where using a variable replaces its subject by the token
//! that was used. Here a token is recorded in a [`Slot`], and only for the values that someone will
//! ask about: those of `which?`, `strict?` and `inlor`, and the environment's. StPCF needs nothing
//! more, since what a derivation used is the least clique that it needs.
//!
//! `step` has the rules for the forms, `tracing` those for values that record their use, and `race`
//! runs branches fairly.

mod cycle;
mod log;
mod race;
mod step;
mod tracing;
mod value;

use std::collections::VecDeque;

use hashbrown::HashMap;

use self::race::{Thread, ThreadId};
use self::value::{Env, Frame, Shape, Slot, Uses, Value, Watched};
use super::code::Code;
use super::subject::Subject;
use super::world::World;
use super::{Clique, Coherent, Space, Token};
use crate::answer::Derivation;
use crate::source::Sources;
use crate::support::{Meter, Stop};

/// How it is known that a run gives no value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Divergence {
    #[error("it reaches `omega`")]
    Omega,
    #[error("it is stuck at `pred 0`")]
    PredZero,
    #[error("a recursive call needs its own result")]
    Cycle,
    #[error("no two branches of a `gor` give 0 and then a positive number")]
    Gor,
    #[error("no two branches of an `inlor` give 0 and then a positive number on the same tokens")]
    Lor,
    #[error("it asks an argument for a token that the argument does not have")]
    Missing,
}

/// Why a run has no token.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Failure {
    Diverges(Divergence),
    /// Its token would be longer than allowed.
    TooLong,
    Stopped(Stop),
}

impl From<Stop> for Failure {
    fn from(stop: Stop) -> Failure {
        Failure::Stopped(stop)
    }
}

/// Where the arguments of `λΓ. M` come from.
pub(super) enum Inputs<'a, N> {
    /// The world makes them up as they are used, for a token of at most this length.
    Chosen(u64),
    Fixed(&'a [Clique<N>]),
}

pub(super) struct Observed<N> {
    /// The result, with what was used of each argument.
    pub token: Result<Token<N>, Failure>,
    pub steps: u64,
    pub derivation: Option<Derivation>,
}

struct Machine<'a, W: World> {
    code: &'a Code,
    space: Space,
    world: &'a mut W,
    meter: Meter<'a>,
    /// Γ and the arguments. Their slots come first.
    inputs: Vec<Value<W::Number>>,
    exploration: Option<Exploration<W::Number>>,
    is_narrating: bool,
    slots: u64,
    threads: HashMap<ThreadId, Box<Thread<W::Number>>>,
    queue: VecDeque<ThreadId>,
    spawned: u64,
    turns: u64,
}

/// When the world makes up the inputs, it also picks the rule of each race. Every thread is then
/// part of the derivation, so all share one record, and an inconsistent choice is seen at once.
struct Exploration<N> {
    uses: Uses<N>,
    length: u64,
    longest: u64,
}

/// Runs one of the subject's terms. With `sources`, it also records the derivation.
pub(super) fn observe<D: Coherent, W: World>(
    subject: &Subject<D>,
    term: usize,
    inputs: Inputs<W::Number>,
    world: &mut W,
    meter: Meter,
    sources: Option<&Sources>,
) -> Observed<W::Number> {
    let mut machine = Machine {
        code: &subject.code,
        space: D::SPACE,
        world,
        meter,
        inputs: Vec::new(),
        exploration: match inputs {
            Inputs::Chosen(longest) => Some(Exploration { uses: Uses::new(), length: 1, longest }),
            Inputs::Fixed(_) => None,
        },
        is_narrating: sources.is_some(),
        slots: 0,
        threads: HashMap::new(),
        queue: VecDeque::new(),
        spawned: 0,
        turns: 0,
    };
    let mut root = Thread::new(Value::Closure(subject.entries[term], Env::EMPTY));
    let token = machine.supply(subject, &inputs, &mut root).and_then(|()| {
        let result = machine.run(&mut root)?;
        let slots = (0..subject.parameters.len() as u64).map(Slot);
        let token = machine.collect(&mut root, slots, result);
        match inputs {
            Inputs::Chosen(longest) if token.length() > longest => Err(Failure::TooLong),
            _ => Ok(token),
        }
    });
    let derivation = sources.map(|it| root.log.derivation(&subject.code, D::SPACE, it));
    Observed { token, steps: machine.meter.spent(), derivation }
}

impl<W: World> Machine<'_, W> {
    fn supply<D: Coherent>(
        &mut self,
        subject: &Subject<D>,
        inputs: &Inputs<W::Number>,
        root: &mut Thread<W::Number>,
    ) -> Result<(), Failure> {
        for (at, parameter) in subject.parameters.iter().enumerate() {
            let (_, input) = self.watch(match inputs {
                Inputs::Chosen(_) => Watched::Oracle(Shape::of(&parameter.ty), parameter.space),
                Inputs::Fixed(cliques) => Watched::Finite(cliques[at].clone()),
            });
            self.inputs.push(input);
        }
        self.meter.charge(self.inputs.len() as u64)?;
        for (at, parameter) in subject.parameters.iter().enumerate() {
            // A linear function needs a number even if it ignores it.
            if parameter.space == Space::Linear && parameter.ty.is_nat() {
                let number = match inputs {
                    Inputs::Chosen(_) => self.world.pick(),
                    Inputs::Fixed(cliques) => cliques[at][0].result.clone(),
                };
                self.record(root, Slot(at as u64), Token::number(number.clone()), None)?;
                self.inputs[at] = Value::Number(number);
            }
        }
        let context = subject.parameters.iter().take_while(|it| it.given.is_some()).count();
        root.stack.extend(self.inputs[context..].iter().rev().cloned().map(Frame::Argument));
        Ok(())
    }
}
