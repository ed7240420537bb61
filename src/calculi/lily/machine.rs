//! An environment machine for all three strategies.
//!
//! It counts one step for each rule of the derivation that [`super::eval`] would build, so the two
//! can be compared exactly, but it only borrows terms. Types are kept only to print a value.

use std::cell::{Cell, RefCell};
use std::rc::{Rc, Weak};

use hashbrown::HashMap;

use super::Fault;
use super::eval::CallBy;
use super::term::{Argument, Term, TermForm};
use super::types::Type;
use crate::calculi::rewriting::{Halt, brief};
use crate::support::{Meter, deep, fault};

/// The most nodes that are copied to turn a closure back into a term.
const LARGEST_VALUE: u64 = 4_000_000;

type Env<'t> = Option<Rc<Binding<'t>>>;

#[derive(Clone)]
struct Closure<'t> {
    term: &'t Term,
    /// The applications that a power has had, or the ticks that a tally has.
    count: u64,
    env: Env<'t>,
}

struct Binding<'t> {
    entry: Entry<'t>,
    next: Env<'t>,
}

enum Entry<'t> {
    Type(&'t Type, Env<'t>),
    Linear(Closure<'t>),
    /// An opened thunk or a `fix`, closed by the rest of the environment.
    Cell(&'t Term, RefCell<Cache<'t>>),
    /// A `let !` variable, which stands for a cell.
    Shared(Rc<Binding<'t>>),
    Unused,
}

#[derive(Clone)]
enum Cache<'t> {
    Empty,
    Evaluating,
    Value(Closure<'t>),
}

impl Drop for Binding<'_> {
    fn drop(&mut self) {
        deep(|| drop((std::mem::replace(&mut self.entry, Entry::Unused), self.next.take())));
    }
}

fn bind<'t>(entry: Entry<'t>, next: Env<'t>) -> Rc<Binding<'t>> {
    Rc::new(Binding { entry, next })
}

fn lookup<'e, 't>(env: &'e Env<'t>, index: u32) -> &'e Rc<Binding<'t>> {
    let found = (0..index).fold(env, |env, _| env.as_ref().map_or(env, |it| &it.next));
    let binding = found.as_ref().expect("checked terms are closed");
    match &binding.entry {
        Entry::Shared(cell) => cell,
        _ => binding,
    }
}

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

/// A value, still in its environment.
pub(super) struct Value<'t>(Closure<'t>);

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
    if let (Entry::Cell(_, cache), false) = (&cell.entry, fault::injected(Fault::NoUpdate)) {
        cache.replace(Cache::Value(value.clone()));
    }
}

/// The environment, if there is anything to look up in it.
fn needed<'t>(env: &Env<'t>, loose: u32) -> Env<'t> {
    if loose > 0 { env.clone() } else { None }
}

impl<'t> Closure<'t> {
    fn of(term: &'t Term, env: Env<'t>) -> Self {
        Closure { term, count: 0, env }
    }

    /// A linear variable stands for its closure, so that loops build no chain of them.
    fn argument(term: &'t Term, env: &Env<'t>) -> Self {
        if let TermForm::Variable(index) = term.form()
            && let Entry::Linear(closure) = &lookup(env, *index).entry
        {
            return closure.clone();
        }
        Closure::of(term, needed(env, term.summary().loose))
    }

    /// The term, with what `count` says of it written in.
    fn counted(&self) -> Term {
        match self.term.form() {
            TermForm::Power(all, step, base) => {
                TermForm::Power(all.minus(&self.count.into()), step.clone(), base.clone()).into()
            }
            TermForm::Tally(first) => TermForm::Tally(first + self.count).into(),
            _ => self.term.clone(),
        }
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
                    (Some(Frame::Specialise(ty, needed(&env, ty.summary().loose))), inner)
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
    fn enter(&mut self, binding: &Rc<Binding<'t>>) -> Result<Closure<'t>, Halt> {
        let (suspended, cache) = match &binding.entry {
            Entry::Linear(closure) => return Ok(closure.clone()),
            Entry::Cell(suspended, cache) => (*suspended, cache),
            _ => unreachable!("a term variable is bound to a term"),
        };
        if self.call_by != CallBy::Need {
            // Figure 3 has put a `fix` here: one rule for its `let`, and one for its thunk.
            self.meter.charge(2)?;
            return Ok(body_of(binding));
        }
        self.meter.tick()?;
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
        match (frame, value.term.form()) {
            (Frame::Argument(argument), TermForm::Lambda(_, _, body)) => match self.call_by {
                CallBy::Value => {
                    self.stack.push(Frame::Call(body, value.env));
                    argument
                }
                CallBy::Name | CallBy::Need => inside(body, Entry::Linear(argument), value.env),
            },
            (Frame::Argument(argument), TermForm::Tick) => {
                match self.stack.last_mut() {
                    Some(Frame::Ticks(ticks)) => *ticks += 1,
                    _ => self.stack.push(Frame::Ticks(1)),
                }
                argument
            }
            (Frame::Call(body, env), _) => inside(body, Entry::Linear(value), env),
            (Frame::Specialise(ty, env), TermForm::Generalise(_, body)) => {
                inside(body, Entry::Type(ty, env), value.env)
            }
            (Frame::Let(body, env), TermForm::Thunk(..)) => {
                let own = value.env.filter(|_| value.term.summary().loose > 0);
                inside(body, Entry::Shared(self.cell(value.term, own)), env)
            }
            _ => unreachable!("checked terms do not go wrong"),
        }
    }
}

#[cold]
fn circular(cell: Closure) -> Halt {
    Halt::circular(Value(cell).term().map_or_else(|| "…".to_owned(), brief))
}

/// Whether a thunk or a `fix` refers to itself, and its body.
fn suspension(term: &Term) -> (bool, &Term) {
    match term.form() {
        TermForm::Thunk(own, body) | TermForm::Fix(own, body) => (own.is_used, body),
        _ => unreachable!("a cell holds a thunk or a `fix`"),
    }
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

impl Value<'_> {
    /// The number, if the term was [`Term::counted`].
    pub(super) fn tally(&self) -> Option<u64> {
        let TermForm::Tally(first) = self.0.term.form() else { return None };
        Some(first + self.0.count)
    }

    /// The value as a closed term, unless it is too large. A cell reads as it did before it was
    /// evaluated, so that a value by need is the very term that evaluation by name gives.
    pub(super) fn term(&self) -> Option<Term> {
        let reader = Reader::default();
        let term = reader.term(&self.0.counted(), 0, &self.0.env);
        (reader.copied.get() <= LARGEST_VALUE).then_some(term)
    }
}

#[derive(Default)]
struct Reader {
    read: RefCell<HashMap<*const (), Argument>>,
    copied: Cell<u64>,
}

impl Reader {
    fn has_room_for(&self, size: u32) -> bool {
        self.copied.update(|copied| copied + u64::from(size));
        self.copied.get() <= LARGEST_VALUE
    }

    fn term(&self, term: &Term, depth: u32, env: &Env) -> Term {
        if term.summary().loose <= depth || !self.has_room_for(term.summary().size) {
            return term.clone();
        }
        term.substitute(depth, &|index| self.binding(lookup(env, index)))
    }

    fn ty(&self, ty: &Type, env: &Env) -> Type {
        if !self.has_room_for(ty.summary().size) {
            return ty.clone();
        }
        ty.substitute(0, &mut |index| match self.binding(lookup(env, index)) {
            Argument::Type(ty) => ty,
            Argument::Term(_) => unreachable!("a type variable is bound to a type"),
        })
    }

    fn binding(&self, binding: &Rc<Binding>) -> Argument {
        if let Some(known) = self.read.borrow().get(&Rc::as_ptr(binding).cast()) {
            return known.clone();
        }
        let argument = deep(|| match &binding.entry {
            Entry::Type(ty, env) => Argument::Type(self.ty(ty, env)),
            Entry::Linear(closure) => {
                Argument::Term(self.term(&closure.counted(), 0, &closure.env))
            }
            Entry::Cell(suspended, _) => Argument::Term(match suspended.form() {
                TermForm::Thunk(own, body) | TermForm::Fix(own, body) if own.is_used => {
                    self.term(&TermForm::Fix(own.clone(), body.clone()).into(), 0, &binding.next)
                }
                _ => self.term(suspension(suspended).1, 1, &binding.next),
            }),
            Entry::Shared(_) | Entry::Unused => unreachable!("no variable is looked up as this"),
        });
        self.read.borrow_mut().insert(Rc::as_ptr(binding).cast(), argument.clone());
        argument
    }
}
