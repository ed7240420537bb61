//! `run`: picks the evaluator, sets up the store, and words the outcome.

use super::{Bytecode, Cpu, Instr, Label, Machine, Pause, Register};
use crate::answer::{Error, Question, Recorder, Run, Strategy};
use crate::sci::language::Sci;
use crate::sci::language::term::Subject;
use crate::sci::language::types::{Ground, Type};
use crate::sci::machine;
use crate::sci::semantics::eval::{Divergence, Evaluator, Halt};
use crate::sci::semantics::ports::Signal;
use crate::source::{Sources, Span, closest};
use crate::support::{Nat, Stop};

pub(crate) fn run(scope: &Sci, subject: &Subject, question: &Question) -> Result<Run, Error> {
    let ground = runnable(scope, subject)?;
    let store = starting_store(scope, question)?;
    let options = question.options;
    if options.derivation && options.strategy == Some(Strategy::Machine) {
        return Err(Error::Usage(
            "the machine has no derivation; leave out `--strategy machine`".to_owned(),
        ));
    }
    question.budget.report("running");
    // Only the reference names the variable that a `var` evaluates to.
    if options.derivation || options.strategy == Some(Strategy::Reference) || ground == Ground::Var
    {
        return Ok(by_rules(scope, subject, store, question));
    }
    Ok(
        match machine::compile_closed(
            scope,
            subject,
            options.bounds.modulus.as_ref(),
            &question.budget,
        ) {
            Ok(machine) => {
                by_machine(scope, &machine, store, question).unwrap_or_else(Run::stopped)
            }
            Err(Stop::Limit(_)) if options.strategy.is_none() => {
                by_rules(scope, subject, store, question)
            }
            Err(stop) => Run::stopped(stop),
        },
    )
}

fn runnable(scope: &Sci, subject: &Subject) -> Result<Ground, Error> {
    let mut used = subject.term.givens().into_iter().map(|given| &scope.givens[given.index()]);
    if let Some(given) = used.find(|given| *given.ty.get() != Type::VAR) {
        return Err(Error::Usage(format!(
            "the term uses the given `{} : {}`, and only a `var` can be set from a store; \
             define it with `def`, or list what the term can do with `traces`",
            given.name,
            given.ty.get()
        )));
    }
    match subject.ty.get() {
        Type::Ground(ground) => Ok(*ground),
        ty => Err(Error::Usage(format!(
            "a function, of type `{ty}`, cannot be run; apply it to arguments"
        ))),
    }
}

/// A number for each `given`.
fn starting_store(scope: &Sci, question: &Question) -> Result<Vec<Nat>, Error> {
    let mut store = vec![None; scope.givens.len()];
    let variables =
        || scope.givens.iter().enumerate().filter(|(_, given)| *given.ty.get() == Type::VAR);
    for (name, value) in &question.options.store {
        let Some((index, _)) = variables().find(|(_, given)| *given.name == **name) else {
            let meant = closest(name, variables().map(|(_, given)| &*given.name));
            let hint = meant.map(|it| format!("; did you mean `{it}`?")).unwrap_or_default();
            return Err(Error::Usage(format!(
                "the store sets `{name}`, which is not a `given` of type `var`{hint}"
            )));
        };
        if let Some(modulus) =
            question.options.bounds.modulus.as_ref().filter(|modulus| value >= *modulus)
        {
            return Err(Error::Usage(format!(
                "the store sets `{name}` to {value}, which is not below the modulus {modulus}"
            )));
        }
        if store[index].replace(value.clone()).is_some() {
            return Err(Error::Usage(format!("the store sets `{name}` twice")));
        }
    }
    Ok(store.into_iter().map(Option::unwrap_or_default).collect())
}

fn finished(value: String, scope: &Sci, store: impl Iterator<Item = Nat>) -> Run {
    let variables =
        scope.givens.iter().zip(store).filter(|(given, _)| *given.ty.get() == Type::VAR);
    Run {
        store: variables.map(|(given, value)| (given.name.to_string(), value)).collect(),
        ..Run::value(value)
    }
}

fn by_rules(scope: &Sci, subject: &Subject, store: Vec<Nat>, question: &Question) -> Run {
    let modulus = question.options.bounds.modulus.as_ref();
    let mut evaluator = Evaluator::new(&scope.givens, store, modulus, question.meter());
    evaluator.recording =
        question.options.derivation.then(|| (Recorder::default(), &question.sources));
    let run = match evaluator.evaluate(&subject.term) {
        Ok(value) => finished(evaluator.show(&value), scope, evaluator.store.iter().cloned()),
        Err(Halt::Diverges(why, span)) => Run::diverges(why.describe(span, &question.sources)),
        Err(Halt::Stopped(stop)) => Run::stopped(stop),
    };
    Run { derivation: evaluator.recording.map(|(recorder, _)| recorder.finish()), ..run }
}

fn by_machine(
    scope: &Sci,
    machine: &Machine,
    store: Vec<Nat>,
    question: &Question,
) -> Result<Run, Stop> {
    let code = Bytecode::new(machine);
    let (mut cpu, mut meter) = (Cpu::new(&code), question.meter());
    (0..).map(Register).zip(store).for_each(|(register, value)| cpu.set(register, value));
    let (mut next, mut value) = (Label::ENTRY, "skip".to_owned());
    loop {
        match cpu.run(next, &mut meter)? {
            Pause::Halt => {
                return Ok(finished(value, scope, (0..).map(|index| cpu.get(Register(index)))));
            }
            Pause::Diverges(why, at) => {
                return Ok(Run::diverges(
                    why.describe(machine.spans[at.index()], &question.sources),
                ));
            }
            Pause::Exchange(at) => {
                let Instr::Exchange { moves, .. } = &machine[at] else {
                    unreachable!("a pause is at an exchange")
                };
                if moves[0].signal == Signal::Answer {
                    value = cpu.sent().to_string();
                }
                next = moves[0].next;
            }
        }
    }
}

impl Divergence {
    /// A clause such as "it divides by zero at f.sci:3:9".
    pub(crate) fn describe(self, span: Span, sources: &Sources) -> String {
        let what = match self {
            Divergence::Diverge => "it reaches `diverge`",
            Divergence::DivisionByZero => "it divides by zero",
            Divergence::OutOfRange => "it uses an index out of range",
            Divergence::RepeatedState => "it comes back to the same state in the loop",
            Divergence::NoWayOut => "it has no way left to finish",
        };
        format!("{what} at {}", sources.locate(span))
    }
}
