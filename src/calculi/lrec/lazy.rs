//! The default evaluator for numbers and tuples of them: call by name, with sharing.
//!
//! A recursor copies its functions with whatever is suspended in them, so by name the paper's own
//! predecessor takes exponential time. Here each suspension is evaluated once.

use std::sync::LazyLock;

use super::term::{Term, TermForm};
use crate::calculi::rewriting::{self, Forced, Halt};
use crate::support::{Meter, Nat, deep};

type Thunk = rewriting::Thunk<Term, Value>;
type Env = rewriting::Env<Term, Value>;

#[derive(Clone)]
enum Value {
    Number(Nat),
    /// A positive number of successors of something suspended.
    Succ(Nat, Thunk),
    Pair(Thunk, Thunk),
    Function(Term, Env),
}

enum Frame {
    Argument(Thunk),
    Let(Term, Env),
    Rec([Thunk; 3]),
    Count([Thunk; 4]),
    Iter([Thunk; 2]),
    Min([Thunk; 2]),
    Update(Thunk),
}

enum Control {
    Evaluate(Term, Env),
    Force(Thunk),
    Return(Value),
}

/// The right sides of the three rules for `S t`, over the variables `t` and those of the frame.
static UNFOLDINGS: LazyLock<[Term; 3]> = LazyLock::new(|| {
    let [t, other, u, v, w] = [4, 3, 2, 1, 0].map(Term::variable);
    let next = w.clone().apply(Term::pair(t, other));
    let rec = v.clone().apply(TermForm::Rec([next, u, v, w]).into());
    let [t, u, v] = [2, 1, 0].map(Term::variable);
    let iter = v.clone().apply(TermForm::Iter([t, u.clone(), v.clone()]).into());
    [rec, iter, TermForm::Min([v.clone().apply(u.clone()), u, v]).into()]
});

/// The value in full, of a closed term whose type has no function in it.
pub(super) fn evaluate(term: &Term, meter: &mut Meter) -> Result<Term, Halt> {
    complete(Thunk::delayed(term.clone(), Env::EMPTY), &mut Vec::new(), meter)
}

fn complete(mut thunk: Thunk, stack: &mut Vec<Frame>, meter: &mut Meter) -> Result<Term, Halt> {
    let mut total = Nat::ZERO;
    loop {
        match force(thunk, stack, meter)? {
            Value::Number(rest) => return Ok(Term::numeral(total.plus(&rest)?)),
            Value::Succ(count, rest) => (total, thunk) = (total.plus(&count)?, rest),
            Value::Pair(first, second) => {
                return deep(|| {
                    Ok(Term::pair(complete(first, stack, meter)?, complete(second, stack, meter)?))
                });
            }
            Value::Function(..) => unreachable!("the type has no function in it"),
        }
    }
}

fn delay(term: &Term, env: &Env) -> Thunk {
    match term.form() {
        TermForm::Variable(index) => env.get(*index),
        _ => Thunk::delayed(term.clone(), if term.is_closed() { Env::EMPTY } else { env.clone() }),
    }
}

fn force(thunk: Thunk, stack: &mut Vec<Frame>, meter: &mut Meter) -> Result<Value, Halt> {
    let mut control = Control::Force(thunk);
    loop {
        meter.tick()?;
        control = match control {
            Control::Evaluate(term, env) => descend(&term, env, stack),
            Control::Force(thunk) => match thunk.force() {
                Forced::Done(value) => Control::Return(value),
                Forced::Evaluate(term, env, shared) => {
                    stack.extend(shared.map(Frame::Update));
                    Control::Evaluate(term, env)
                }
            },
            Control::Return(value) => match stack.pop() {
                Some(frame) => resume(frame, value, stack),
                None => return Ok(value),
            },
        };
    }
}

fn descend(term: &Term, env: Env, stack: &mut Vec<Frame>) -> Control {
    use TermForm::*;
    let later = |term: &Term| delay(term, &env);
    let (next, frame) = match term.form() {
        Variable(index) => return Control::Force(env.get(*index)),
        Defined(_, body) => return Control::Evaluate(Term::clone(body), Env::EMPTY),
        Zero => return Control::Return(Value::Number(Nat::ZERO)),
        Succ(count, inner) if matches!(inner.form(), Zero) => {
            return Control::Return(Value::Number(count.clone()));
        }
        Succ(count, inner) => return Control::Return(Value::Succ(count.clone(), later(inner))),
        Pair(first, second) => return Control::Return(Value::Pair(later(first), later(second))),
        Lambda(_, body) => return Control::Return(Value::Function(body.clone(), env)),
        Apply(function, argument) => (function, Frame::Argument(later(argument))),
        Let(_, pair, body) => (pair, Frame::Let(body.clone(), env.clone())),
        Rec([t, rest @ ..]) => (t, Frame::Rec(rest.each_ref().map(later))),
        Iter([t, rest @ ..]) => (t, Frame::Iter(rest.each_ref().map(later))),
        Min([t, rest @ ..]) => (t, Frame::Min(rest.each_ref().map(later))),
    };
    stack.push(frame);
    Control::Evaluate(next.clone(), env)
}

fn predecessor(number: Value) -> Option<Thunk> {
    match number {
        Value::Number(n) if !n.is_zero() => Some(Thunk::done(Value::Number(n.minus(&Nat::ONE)))),
        Value::Succ(count, rest) if count == Nat::ONE => Some(rest),
        Value::Succ(count, rest) => Some(Thunk::done(Value::Succ(count.minus(&Nat::ONE), rest))),
        _ => None,
    }
}

fn resume(frame: Frame, value: Value, stack: &mut Vec<Frame>) -> Control {
    let [rec, iter, min] = &*UNFOLDINGS;
    match (frame, value) {
        (Frame::Update(thunk), value) => {
            thunk.update(&value);
            Control::Return(value)
        }
        (Frame::Argument(argument), Value::Function(body, env)) => {
            Control::Evaluate(body, env.with([argument]))
        }
        (Frame::Let(body, env), Value::Pair(first, second)) => {
            Control::Evaluate(body, env.with([first, second]))
        }
        (Frame::Rec([u, v, w]), Value::Pair(first, second)) => {
            stack.push(Frame::Count([second, u, v, w]));
            Control::Force(first)
        }
        (frame, number) => match (frame, predecessor(number)) {
            (Frame::Count([_, u, ..]) | Frame::Iter([u, _]) | Frame::Min([u, _]), None) => {
                Control::Force(u)
            }
            (Frame::Count(rest), Some(t)) => {
                Control::Evaluate(rec.clone(), Env::EMPTY.with([t]).with(rest))
            }
            (Frame::Iter(rest), Some(t)) => {
                Control::Evaluate(iter.clone(), Env::EMPTY.with([t]).with(rest))
            }
            (Frame::Min([u, f]), Some(_)) => {
                let next = Thunk::done(Value::Succ(Nat::ONE, u));
                Control::Evaluate(min.clone(), Env::EMPTY.with([next, f]))
            }
            _ => unreachable!("checked terms do not go wrong"),
        },
    }
}
