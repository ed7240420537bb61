//! The default evaluator for numbers: call by name, with each argument evaluated at most once.

use super::syntax::{Constant, Term};
use crate::calculi::applicative::Kind;
use crate::calculi::rewriting::{self, Forced, Halt};
use crate::support::{Meter, Nat};

type Thunk = rewriting::Thunk<Code, Value>;
type Env = rewriting::Env<Code, Value>;

#[derive(Clone)]
enum Code {
    Term(Term),
    /// `fix f`, where `f` is the innermost variable.
    Fix,
}

#[derive(Clone)]
enum Value {
    Number(Nat),
    Function(Term, Env),
    /// A constant, and the arguments that it has so far.
    Constant(Constant, Vec<Thunk>),
}

enum Frame {
    Argument(Thunk),
    /// A constant that has all its arguments, and waits for the value of the first.
    Operand(Constant, Vec<Thunk>),
    Update(Thunk),
}

/// A value to return, or something to evaluate.
type Control = Forced<Code, Value>;

pub(super) fn evaluate(term: &Term, meter: &mut Meter) -> Result<Nat, Halt> {
    let evaluating = |term: &Term, env| Control::Evaluate(Code::Term(term.clone()), env, None);
    let (mut control, mut stack) = (evaluating(term, Env::EMPTY), Vec::new());
    loop {
        meter.tick()?;
        control = match control {
            Control::Evaluate(code, env, shared) => {
                stack.extend(shared.map(Frame::Update));
                let Code::Term(term) = code else {
                    stack.push(Frame::Argument(Thunk::delayed(Code::Fix, env.clone())));
                    control = env.get(0).force();
                    continue;
                };
                match term.kind() {
                    Kind::Number(number) => Control::Done(Value::Number(number.clone())),
                    Kind::Local(index) => {
                        let thunk = env.get(index.0);
                        drop(env);
                        thunk.force()
                    }
                    Kind::Defined(definition) => evaluating(&definition.body, Env::EMPTY),
                    Kind::Lambda(_, body) => Control::Done(Value::Function(body.clone(), env)),
                    Kind::Form(compound) => {
                        Control::Done(Value::Constant(compound.form, Vec::new()))
                    }
                    Kind::Apply(function, argument) => {
                        stack.push(Frame::Argument(match argument.kind() {
                            Kind::Local(index) => env.get(index.0),
                            _ => Thunk::delayed(Code::Term(argument.clone()), env.clone()),
                        }));
                        evaluating(function, env)
                    }
                    Kind::Given(_) => unreachable!("only closed terms are run"),
                }
            }
            Control::Done(value) => match (stack.pop(), value) {
                (None, Value::Number(number)) => return Ok(number),
                (Some(Frame::Update(thunk)), value) => {
                    thunk.update(&value);
                    Control::Done(value)
                }
                (Some(Frame::Argument(argument)), Value::Function(body, env)) => {
                    evaluating(&body, env.with([argument]))
                }
                (Some(Frame::Argument(argument)), Value::Constant(constant, arguments)) => {
                    apply(constant, arguments, argument, &mut stack)
                }
                (Some(Frame::Operand(constant, rest)), Value::Number(number)) => {
                    meter.charge(number.words() - 1)?;
                    compute(constant, &number, rest)?
                }
                _ => unreachable!("checked terms do not go wrong"),
            },
        };
    }
}

fn apply(
    constant: Constant,
    mut arguments: Vec<Thunk>,
    last: Thunk,
    stack: &mut Vec<Frame>,
) -> Control {
    arguments.push(last);
    match constant {
        Constant::Fix => Control::Evaluate(Code::Fix, Env::EMPTY.with(arguments), None),
        Constant::Cond if arguments.len() < 3 => {
            Control::Done(Value::Constant(constant, arguments))
        }
        _ => {
            let operand = arguments.remove(0);
            stack.push(Frame::Operand(constant, arguments));
            operand.force()
        }
    }
}

fn compute(constant: Constant, number: &Nat, mut branches: Vec<Thunk>) -> Result<Control, Halt> {
    Ok(Control::Done(Value::Number(match constant {
        Constant::Succ => number.plus(&Nat::ONE)?,
        Constant::Pred => number.minus(&Nat::ONE),
        Constant::IsZero => Nat::truth(number.is_zero()),
        Constant::Cond | Constant::Fix => {
            return Ok(branches.swap_remove(usize::from(!number.is_zero())).force());
        }
    })))
}
