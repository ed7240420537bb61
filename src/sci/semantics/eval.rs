//! The reference evaluator: the big-step rules of the paper's section 2, a case for each.
//!
//! It is written to be read, and is never tuned. The one liberty is that substitution is delayed:
//! a phrase travels with an environment that says what would have been put for its identifiers.

use super::environment::Environment;
use super::faults::Fault;
use crate::answer::Recorder;
use crate::sci::language::syntax::{Compare, Operator};
use crate::sci::language::term::{Kind, Role, Term, Var};
use crate::source::{Sources, Span};
use crate::support::{Arithmetic, Meter, Nat, Stop, deep, fault};

/// An index into the store.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Location(pub usize);

#[derive(Clone)]
pub(crate) enum Value<'a> {
    Skip,
    Number(Nat),
    Variable(Location),
    Lambda(&'a Var, &'a Term, Env<'a>),
}

#[derive(Clone)]
pub(crate) enum Meaning<'a> {
    /// A cell, or the first cell of an array.
    Cell(Location),
    /// An argument, passed by name.
    Phrase(&'a Term, Env<'a>),
}

type Env<'a> = Environment<Meaning<'a>>;

/// Why there is no value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Halt {
    Diverges(Divergence, Span),
    Stopped(Stop),
}

/// A proof that no rule will ever give a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Divergence {
    Diverge,
    DivisionByZero,
    OutOfRange,
    RepeatedState,
    /// No path in the control graph leads from here to the end.
    NoWayOut,
}

impl From<Stop> for Halt {
    fn from(stop: Stop) -> Halt {
        Halt::Stopped(stop)
    }
}

pub(crate) struct Evaluator<'a> {
    /// σ. It starts with a cell for each `given`, whatever its type.
    pub store: Vec<Nat>,
    /// The identifiers in the store, each with its first cell.
    owners: Vec<(&'a Var, Location)>,
    modulus: Option<&'a Nat>,
    pub meter: Meter<'a>,
    pub recording: Option<(Recorder, &'a Sources)>,
}

impl<'a> Evaluator<'a> {
    /// `store` has a number for each of `givens`. Terms may use only those of type `var`.
    pub(crate) fn new(
        givens: &'a [Var],
        store: Vec<Nat>,
        modulus: Option<&'a Nat>,
        meter: Meter<'a>,
    ) -> Evaluator<'a> {
        let owners = givens.iter().zip((0..).map(Location)).collect();
        Evaluator { store, owners, modulus, meter, recording: None }
    }

    pub(crate) fn evaluate(&mut self, term: &'a Term) -> Result<Value<'a>, Halt> {
        self.eval(term, &Env::EMPTY)
    }

    /// Puts local variables in the store, for terms that are evaluated apart from their `new`s.
    pub(crate) fn declare(&mut self, cells: &'a [Var]) -> Result<Env<'a>, Stop> {
        cells
            .iter()
            .try_fold(Env::EMPTY, |env, x| Ok(env.with(x.id, Meaning::Cell(self.allocate(x)?))))
    }

    /// σ, M ⇓ σ', V
    pub(crate) fn eval(&mut self, term: &'a Term, env: &Env<'a>) -> Result<Value<'a>, Halt> {
        self.meter.tick()?;
        self.record_subject(term);
        let value = deep(|| self.rule(term, env))?;
        self.record_result(&value);
        Ok(value)
    }

    fn rule(&mut self, term: &'a Term, env: &Env<'a>) -> Result<Value<'a>, Halt> {
        let diverges = |why| Halt::Diverges(why, term.span());
        match term.kind() {
            Kind::Skip => Ok(Value::Skip),
            Kind::Number(n) => Ok(Value::Number(self.wrap(n.clone()))),
            Kind::Lambda(x, body) => Ok(Value::Lambda(x, body, env.clone())),
            Kind::Diverge => Err(diverges(Divergence::Diverge)),
            Kind::Def(def) => self.eval(&def.body, &Env::EMPTY),
            Kind::Var(x) => match meaning(x, env) {
                Meaning::Cell(location) => Ok(Value::Variable(location)),
                Meaning::Phrase(argument, env) => self.eval(argument, &env),
            },
            Kind::Apply(function, argument, _) => {
                let Value::Lambda(x, body, inner) = self.eval(function, env)? else { ill_typed() };
                self.eval(body, &inner.with(x.id, Meaning::Phrase(argument, env.clone())))
            }
            Kind::Sequence(commands, last) => {
                for command in commands {
                    self.eval(command, env)?;
                }
                self.eval(last, env)
            }
            Kind::Parallel(first, second) => {
                self.eval(first, env)?;
                self.eval(second, env)
            }
            Kind::Assign(target, value) if fault::injected(Fault::TargetFirst) => {
                let x = self.variable(target, env)?;
                self.store[x.0] = self.number(value, env)?;
                Ok(Value::Skip)
            }
            Kind::Assign(target, value) => {
                let n = self.number(value, env)?;
                let x = self.variable(target, env)?;
                self.store[x.0] = n;
                Ok(Value::Skip)
            }
            Kind::Read(variable) => {
                let x = self.variable(variable, env)?;
                Ok(Value::Number(self.store[x.0].clone()))
            }
            Kind::IfZero(test, zero, other) => match self.number(test, env)?.is_zero() {
                true => self.eval(zero, env),
                false => self.eval(other, env),
            },
            Kind::While(test, body) => {
                let mut earlier = EarlierStore::default();
                while self.number(test, env)?.is_zero() {
                    self.eval(body, env)?;
                    if earlier.is_repeated_by(&self.store, &mut self.meter)? {
                        return Err(diverges(Divergence::RepeatedState));
                    }
                }
                Ok(Value::Skip)
            }
            Kind::New(x, body) => {
                let first = self.allocate(x)?;
                let value = self.eval(body, &env.with(x.id, Meaning::Cell(first)))?;
                self.owners.pop();
                self.store.truncate(first.0);
                Ok(value)
            }
            Kind::Element(array, index) => {
                let Meaning::Cell(first) = meaning(array, env) else { ill_typed() };
                match self.number(index, env)?.to_u64() {
                    Some(i) if i < size(array) as u64 => {
                        Ok(Value::Variable(Location(first.0 + i as usize)))
                    }
                    _ => Err(diverges(Divergence::OutOfRange)),
                }
            }
            Kind::Binary(operator, left, right) => {
                let m = self.number(left, env)?;
                let n = self.number(right, env)?;
                self.meter.charge(m.words() + n.words() - 2)?;
                let result =
                    operate(*operator, &m, &n)?.ok_or(diverges(Divergence::DivisionByZero))?;
                Ok(Value::Number(self.wrap(result)))
            }
        }
    }

    /// Extends the store with the cells of `x`, at 0.
    fn allocate(&mut self, x: &'a Var) -> Result<Location, Stop> {
        let first = Location(self.store.len());
        self.meter.charge(size(x) as u64 / 16)?;
        self.store.resize(first.0 + size(x), Nat::ZERO);
        self.owners.push((x, first));
        Ok(first)
    }

    fn number(&mut self, term: &'a Term, env: &Env<'a>) -> Result<Nat, Halt> {
        let Value::Number(n) = self.eval(term, env)? else { ill_typed() };
        Ok(n)
    }

    fn variable(&mut self, term: &'a Term, env: &Env<'a>) -> Result<Location, Halt> {
        let Value::Variable(x) = self.eval(term, env)? else { ill_typed() };
        Ok(x)
    }

    fn wrap(&self, n: Nat) -> Nat {
        self.modulus.and_then(|modulus| n.remainder(modulus)).unwrap_or(n)
    }

    /// The identifiers in the store, each with its cells.
    pub(crate) fn cells(&self) -> impl DoubleEndedIterator<Item = (&'a Var, Location, &[Nat])> {
        self.owners.iter().map(|(x, first)| (*x, *first, &self.store[first.0..][..size(x)]))
    }
}

fn meaning<'a>(x: &Var, env: &Env<'a>) -> Meaning<'a> {
    match x.role {
        Role::Given(given) => Meaning::Cell(Location(given.index())),
        _ => env.get(x.id).clone(),
    }
}

pub(crate) fn size(x: &Var) -> usize {
    if let Role::Array(length) = x.role { length as usize } else { 1 }
}

fn ill_typed() -> ! {
    unreachable!("a well-typed term has a value of its type")
}

/// `None` for a division by zero.
pub(crate) fn operate(operator: Operator, m: &Nat, n: &Nat) -> Result<Option<Nat>, Stop> {
    Ok(match operator {
        Operator::Arithmetic(Arithmetic::Add) => Some(m.plus(n)?),
        Operator::Arithmetic(Arithmetic::Subtract) => Some(m.minus(n)),
        Operator::Arithmetic(Arithmetic::Multiply) => Some(m.times(n)?),
        Operator::Arithmetic(Arithmetic::Divide) => m.quotient(n),
        Operator::Arithmetic(Arithmetic::Remainder) => m.remainder(n),
        Operator::Compare(Compare::Equal) => Some(Nat::truth(m == n)),
        Operator::Compare(Compare::NotEqual) => Some(Nat::truth(m != n)),
        Operator::Compare(Compare::Less) => Some(Nat::truth(m < n)),
        Operator::Compare(Compare::LessEqual) => Some(Nat::truth(m <= n)),
        Operator::Compare(Compare::Greater) => Some(Nat::truth(m > n)),
        Operator::Compare(Compare::GreaterEqual) => Some(Nat::truth(m >= n)),
    })
}

/// Brent's cycle detection: the store after the last round whose number was a power of two.
#[derive(Default)]
struct EarlierStore {
    rounds: u64,
    store: Option<Vec<Nat>>,
}

impl EarlierStore {
    fn is_repeated_by(&mut self, store: &[Nat], meter: &mut Meter) -> Result<bool, Stop> {
        meter.charge(store.len() as u64 / 256)?;
        let is_repeated = self.store.as_deref() == Some(store);
        self.rounds += 1;
        if self.rounds.is_power_of_two() {
            self.store = Some(store.to_vec());
        }
        Ok(is_repeated)
    }
}
