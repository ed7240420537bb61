//! An environment machine for all three strategies.
//!
//! It counts one step for each rule of the derivation that [`super::eval`] would build, so the two
//! can be compared exactly, but it never copies a term. Types are kept only to print a value.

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

type Env = Option<Rc<Binding>>;

#[derive(Clone)]
struct Closure {
    term: Term,
    env: Env,
}

struct Binding {
    entry: Entry,
    next: Env,
}

enum Entry {
    Type(Type, Env),
    Linear(Closure),
    /// An opened thunk or a `fix`, closed by the rest of the environment.
    Cell(Term, RefCell<Cache>),
    /// A `let !` variable, which stands for a cell.
    Shared(Rc<Binding>),
    Unused,
}

#[derive(Clone)]
enum Cache {
    Empty,
    Evaluating,
    Value(Closure),
}

impl Drop for Binding {
    fn drop(&mut self) {
        deep(|| drop((std::mem::replace(&mut self.entry, Entry::Unused), self.next.take())));
    }
}

fn bind(entry: Entry, next: Env) -> Rc<Binding> {
    Rc::new(Binding { entry, next })
}

fn lookup(env: &Env, index: u32) -> &Rc<Binding> {
    let found = std::iter::successors(env.as_ref(), |it| it.next.as_ref()).nth(index as usize);
    let binding = found.expect("checked terms are closed");
    match &binding.entry {
        Entry::Shared(cell) => cell,
        _ => binding,
    }
}

enum Frame {
    Argument(Closure),
    /// By value: the body of the function that waits for its argument.
    Call(Closure),
    Specialise(Type, Env),
    Let(Closure),
    Update(Rc<Binding>),
    Ticks(u64),
}

struct Machine<'m, 'b> {
    call_by: CallBy,
    stack: Vec<Frame>,
    /// The cells that may hold themselves, which counting references alone would never free.
    recursive: Vec<Weak<Binding>>,
    meter: &'m mut Meter<'b>,
}

impl Drop for Machine<'_, '_> {
    fn drop(&mut self) {
        for cell in self.recursive.iter().filter_map(Weak::upgrade) {
            if let Entry::Cell(_, cache) = &cell.entry {
                cache.replace(Cache::Empty);
            }
        }
    }
}

/// A value, still in its environment.
pub(super) struct Value(Closure);

pub(super) fn evaluate(term: &Term, call_by: CallBy, meter: &mut Meter) -> Result<Value, Halt> {
    let mut machine = Machine { call_by, stack: Vec::new(), recursive: Vec::new(), meter };
    let mut control = Closure { term: term.clone(), env: None };
    loop {
        let mut value = machine.descend(control)?;
        control = loop {
            match machine.stack.pop() {
                None => return Ok(Value(value)),
                Some(Frame::Update(cell)) => update(&cell, &value),
                Some(Frame::Ticks(ticks)) => value.term = tally(&value.term, ticks),
                Some(frame) => break machine.resume(frame, value),
            }
        };
    }
}

fn update(cell: &Binding, value: &Closure) {
    if let (Entry::Cell(_, cache), false) = (&cell.entry, fault::injected(Fault::NoUpdate)) {
        cache.replace(Cache::Value(value.clone()));
    }
}

fn tally(term: &Term, ticks: u64) -> Term {
    let TermForm::Tally(count) = term.form() else { unreachable!("a tick takes a tally") };
    TermForm::Tally(count + ticks).into()
}

/// A linear variable stands for its closure, so that loops build no chain of them.
fn close(term: &Term, env: &Env) -> Closure {
    if let TermForm::Variable(index) = term.form()
        && let Entry::Linear(closure) = &lookup(env, *index).entry
    {
        return closure.clone();
    }
    Closure { term: term.clone(), env: env.clone().filter(|_| term.summary().loose > 0) }
}

impl Machine<'_, '_> {
    /// Pushes frames until a value is in hand.
    fn descend(&mut self, Closure { mut term, mut env }: Closure) -> Result<Closure, Halt> {
        use TermForm::*;
        loop {
            let (frame, next) = match term.form() {
                Defined(_) | Numeral(..) | Power(..) => {
                    term = term.unfolded();
                    continue;
                }
                Variable(index) => {
                    Closure { term, env } = self.enter(lookup(&env, *index))?;
                    continue;
                }
                Fix(..) => {
                    self.meter.charge(2)?;
                    let cell = self.cell(Closure { term, env });
                    Closure { term, env } = body_of(&cell);
                    continue;
                }
                Apply(function, argument) => (Frame::Argument(close(argument, &env)), function),
                Specialise(inner, ty) => {
                    let env = env.clone().filter(|_| ty.summary().loose > 0);
                    (Frame::Specialise(ty.clone(), env), inner)
                }
                Let(_, thunk, body) => {
                    (Frame::Let(Closure { term: body.clone(), env: env.clone() }), thunk)
                }
                _ => {
                    self.meter.tick()?;
                    return Ok(Closure { term, env });
                }
            };
            self.meter.tick()?;
            self.stack.push(frame);
            term = next.clone();
        }
    }

    fn enter(&mut self, binding: &Rc<Binding>) -> Result<Closure, Halt> {
        let (suspended, cache) = match &binding.entry {
            Entry::Linear(closure) => return Ok(closure.clone()),
            Entry::Cell(suspended, cache) => (suspended, cache),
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
            Cache::Evaluating => {
                let shown = Value(Closure { term: suspended.clone(), env: binding.next.clone() });
                Err(Halt::circular(shown.term().map_or_else(|| "…".to_owned(), brief)))
            }
            Cache::Empty => {
                cache.replace(Cache::Evaluating);
                self.stack.push(Frame::Update(binding.clone()));
                Ok(body_of(binding))
            }
        }
    }

    fn cell(&mut self, Closure { term, env }: Closure) -> Rc<Binding> {
        let may_hold_itself = self.call_by == CallBy::Need && suspension(&term).0;
        let cell = bind(Entry::Cell(term, RefCell::new(Cache::Empty)), env);
        self.recursive.extend(may_hold_itself.then(|| Rc::downgrade(&cell)));
        cell
    }

    fn resume(&mut self, frame: Frame, value: Closure) -> Closure {
        let inside =
            |body: &Term, entry, env| Closure { term: body.clone(), env: Some(bind(entry, env)) };
        match (frame, value.term.form()) {
            (Frame::Argument(argument), TermForm::Lambda(_, _, body)) => match self.call_by {
                CallBy::Value => {
                    self.stack.push(Frame::Call(Closure { term: body.clone(), env: value.env }));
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
            (Frame::Call(body), _) => inside(&body.term, Entry::Linear(value), body.env),
            (Frame::Specialise(ty, env), TermForm::Generalise(_, body)) => {
                inside(body, Entry::Type(ty, env), value.env)
            }
            (Frame::Let(body), TermForm::Thunk(..)) => {
                inside(&body.term, Entry::Shared(self.cell(value)), body.env)
            }
            _ => unreachable!("checked terms do not go wrong"),
        }
    }
}

/// Whether a thunk or a `fix` refers to itself, and its body.
fn suspension(term: &Term) -> (bool, &Term) {
    match term.form() {
        TermForm::Thunk(own, body) | TermForm::Fix(own, body) => (own.is_used, body),
        _ => unreachable!("a cell holds a thunk or a `fix`"),
    }
}

fn body_of(cell: &Rc<Binding>) -> Closure {
    let Entry::Cell(suspended, _) = &cell.entry else { unreachable!("only cells have bodies") };
    let (is_recursive, body) = suspension(suspended);
    let own = if is_recursive { cell.clone() } else { bind(Entry::Unused, cell.next.clone()) };
    Closure { term: body.clone(), env: Some(own) }
}

impl Value {
    /// The number, if the term was [`Term::counted`].
    pub(super) fn tally(&self) -> Option<u64> {
        if let TermForm::Tally(count) = self.0.term.form() { Some(*count) } else { None }
    }

    /// The value as a closed term, unless it is too large. A cell reads as it did before it was
    /// evaluated, so that a value by need is the very term that evaluation by name gives.
    pub(super) fn term(&self) -> Option<Term> {
        let reader = Reader::default();
        let term = reader.term(&self.0.term, 0, &self.0.env);
        (reader.copied.get() <= LARGEST_VALUE).then_some(term)
    }
}

#[derive(Default)]
struct Reader {
    read: RefCell<HashMap<*const Binding, Argument>>,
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
        if let Some(known) = self.read.borrow().get(&Rc::as_ptr(binding)) {
            return known.clone();
        }
        let argument = deep(|| match &binding.entry {
            Entry::Type(ty, env) => Argument::Type(self.ty(ty, env)),
            Entry::Linear(closure) => Argument::Term(self.term(&closure.term, 0, &closure.env)),
            Entry::Cell(suspended, _) => Argument::Term(match suspended.form() {
                TermForm::Thunk(own, body) | TermForm::Fix(own, body) if own.is_used => {
                    self.term(&TermForm::Fix(own.clone(), body.clone()).into(), 0, &binding.next)
                }
                _ => self.term(suspension(suspended).1, 1, &binding.next),
            }),
            Entry::Shared(_) | Entry::Unused => unreachable!("no variable is looked up as this"),
        });
        self.read.borrow_mut().insert(Rc::as_ptr(binding), argument.clone());
        argument
    }
}
