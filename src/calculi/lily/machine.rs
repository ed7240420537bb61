//! An environment machine for all three strategies.
//!
//! It counts one step for each rule of the derivation that [`super::eval`] would build, so the two
//! can be compared exactly, but it only borrows terms. Types are kept only to print a value.

use std::cell::RefCell;
use std::rc::{Rc, Weak};

use super::Fault;
use super::environment::{
    Binding, Cache, Closure, Entry, Env, bind, lookup, relay, suspension, type_argument,
};
use super::eval::CallBy;
use super::term::{Term, TermForm};
use super::types::Type;
use super::value::Value;
use crate::calculi::rewriting::{Halt, brief};
use crate::support::{Meter, fault};

enum Frame<'t> {
    Argument(Closure<'t>),
    /// By value: the body of the function that waits for its argument.
    Call(&'t Term, Env<'t>),
    Specialise(&'t Type, Env<'t>),
    Let(&'t Term, Env<'t>),
    Update(Rc<Binding<'t>>),
    Ticks(u64),
}

struct Machine<'t, 'm, 'b> {
    call_by: CallBy,
    stack: Vec<Frame<'t>>,
    /// The cells that may hold themselves, which counting references alone would never free.
    recursive: Vec<Weak<Binding<'t>>>,
    meter: &'m mut Meter<'b>,
}

impl Drop for Machine<'_, '_, '_> {
    fn drop(&mut self) {
        for cell in self.recursive.iter().filter_map(Weak::upgrade) {
            if let Entry::Cell(_, cache) = &cell.entry {
                cache.replace(Cache::Empty);
            }
        }
    }
}

pub(super) fn evaluate<'t>(
    term: &'t Term,
    call_by: CallBy,
    meter: &mut Meter,
) -> Result<Value<'t>, Halt> {
    let mut machine = Machine { call_by, stack: Vec::new(), recursive: Vec::new(), meter };
    let mut control = Closure::of(term, None);
    loop {
        let mut value = machine.descend(control)?;
        control = loop {
            match machine.stack.pop() {
                None => return Ok(Value(value)),
                Some(Frame::Update(cell)) => update(&cell, &value),
                Some(Frame::Ticks(ticks)) => value.count += ticks,
                Some(frame) => break machine.resume(frame, value),
            }
        };
    }
}

fn update<'t>(cell: &Binding<'t>, value: &Closure<'t>) {
    match &cell.entry {
        _ if fault::injected(Fault::NoUpdate) => {}
        Entry::Cell(_, cache) => *cache.borrow_mut() = Cache::Value(value.kept()),
        Entry::Relay(_, known) => *known.borrow_mut() = Some(value.kept()),
        _ => unreachable!("only cells are updated"),
    }
}

impl<'t> Machine<'t, '_, '_> {
    /// Pushes frames until a value is in hand.
    #[inline]
    fn descend(&mut self, start: Closure<'t>) -> Result<Closure<'t>, Halt> {
        use TermForm::*;
        let Closure { mut term, mut count, mut env } = start;
        loop {
            let (frame, next) = match term.form() {
                Apply(function, argument) => {
                    (Some(Frame::Argument(Closure::argument(argument, &env))), function)
                }
                Specialise(inner, ty) => {
                    let (ty, env) = type_argument(ty, &env);
                    (Some(Frame::Specialise(ty, env)), inner)
                }
                Let(_, thunk, body) => (Some(Frame::Let(body, env.clone())), thunk),
                Variable(index) => {
                    Closure { term, count, env } = self.enter(lookup(&env, *index))?;
                    continue;
                }
                Defined(definition) => (None, &definition.body),
                Numeral(_, meaning) => (None, meaning),
                Power(all, _, base) if all.to_u64() == Some(count) => (None, base),
                Power(_, step, _) => {
                    let rest = Closure { term, count: count + 1, env: env.clone() };
                    (Some(Frame::Argument(rest)), step)
                }
                Fix(..) => {
                    self.meter.charge(2)?;
                    let cell = self.cell(term, env);
                    Closure { term, count, env } = body_of(&cell);
                    continue;
                }
                _ => {
                    self.meter.tick()?;
                    return Ok(Closure { term, count, env });
                }
            };
            if let Some(frame) = frame {
                self.meter.tick()?;
                self.stack.push(frame);
            }
            (term, count) = (next, 0);
        }
    }

    #[inline]
    fn enter(&mut self, mut binding: &Rc<Binding<'t>>) -> Result<Closure<'t>, Halt> {
        while let Entry::Relay(source, known) = &binding.entry {
            self.meter.charge(self.steps_to_open())?;
            if let Some(value) = &*known.borrow() {
                return Ok(value.clone());
            }
            if self.call_by == CallBy::Need {
                self.stack.push(Frame::Update(binding.clone()));
            }
            binding = source;
        }
        let Entry::Cell(suspended, cache) = &binding.entry else {
            return Ok(binding.consume().expect("a linear variable is used once"));
        };
        self.meter.charge(self.steps_to_open())?;
        if self.call_by != CallBy::Need {
            return Ok(body_of(binding));
        }
        let known = cache.borrow().clone();
        match known {
            Cache::Value(value) => Ok(value),
            Cache::Evaluating => Err(circular(Closure::of(suspended, binding.next.clone()))),
            Cache::Empty => {
                cache.replace(Cache::Evaluating);
                self.stack.push(Frame::Update(binding.clone()));
                Ok(body_of(binding))
            }
        }
    }

    /// Figure 3 puts a `fix` for a `let !` variable: one rule for its `let`, and one for its thunk.
    fn steps_to_open(&self) -> u64 {
        if self.call_by == CallBy::Need { 1 } else { 2 }
    }

    fn cell(&mut self, term: &'t Term, env: Env<'t>) -> Rc<Binding<'t>> {
        let cell = bind(Entry::Cell(term, RefCell::new(Cache::Empty)), env);
        if self.call_by == CallBy::Need && suspension(term).0 {
            self.recursive.push(Rc::downgrade(&cell));
        }
        cell
    }

    #[inline]
    fn resume(&mut self, frame: Frame<'t>, value: Closure<'t>) -> Closure<'t> {
        let inside = |body, entry, env| Closure::of(body, Some(bind(entry, env)));
        let linear = |closure| Entry::Linear(RefCell::new(Some(closure)));
        match (frame, value.term.form()) {
            (Frame::Argument(argument), TermForm::Lambda(_, _, body)) => match self.call_by {
                CallBy::Value => {
                    self.stack.push(Frame::Call(body, value.env));
                    argument
                }
                CallBy::Name | CallBy::Need => inside(body, linear(argument), value.env),
            },
            (Frame::Argument(argument), TermForm::Tick) => {
                match self.stack.last_mut() {
                    Some(Frame::Ticks(ticks)) => *ticks += 1,
                    _ => self.stack.push(Frame::Ticks(1)),
                }
                argument
            }
            (Frame::Call(body, env), _) => inside(body, linear(value), env),
            (Frame::Specialise(ty, env), TermForm::Generalise(_, body)) => {
                inside(body, Entry::Type(ty, env), value.env)
            }
            (Frame::Let(body, env), TermForm::Thunk(_, content)) => {
                let cell = match content.form() {
                    TermForm::Variable(index @ 1..) => relay(lookup(&value.env, index - 1)),
                    _ if value.term.summary().loose == 0 => self.cell(value.term, None),
                    _ => self.cell(value.term, value.env),
                };
                inside(body, Entry::Shared(cell), env)
            }
            _ => unreachable!("checked terms do not go wrong"),
        }
    }
}

#[cold]
fn circular(cell: Closure) -> Halt {
    Halt::circular(Value(cell).term().map_or_else(|| "…".to_owned(), brief))
}

fn body_of<'t>(cell: &Rc<Binding<'t>>) -> Closure<'t> {
    let Entry::Cell(suspended, _) = cell.entry else { unreachable!("only cells have bodies") };
    let (is_recursive, body) = suspension(suspended);
    // A value that held its own cell would never be freed, and a variable is looked up at once.
    let env = match body.form() {
        _ if body.summary().loose == 0 => None,
        TermForm::Variable(_) => Some(cell.clone()),
        _ if is_recursive => Some(cell.clone()),
        _ => Some(bind(Entry::Unused, cell.next.clone())),
    };
    Closure::of(body, env)
}
