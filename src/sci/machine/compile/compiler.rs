//! The state of a compilation, and what identifiers stand for in it.

use super::procedures::Procedures;
use super::routines::Routines;
use crate::sci::language::Sci;
use crate::sci::language::term::{GivenId, Kind, Term, Var};
use crate::sci::language::types::Type;
use crate::sci::machine::builder::{Builder, Held};
use crate::sci::machine::{Expr, Holds, Label, Register};
use crate::sci::semantics::environment::Environment;
use crate::sci::semantics::ports::{PortId, Ports, Signal};
use crate::source::Name;
use crate::support::{Meter, Nat};

/// What is asked of a phrase.
#[derive(Clone)]
pub(super) enum Request {
    Run,
    Eval,
    Read,
    Write(Held),
}

impl Request {
    pub(super) fn signal(&self) -> Signal {
        match self {
            Request::Run => Signal::Run,
            Request::Eval => Signal::Eval,
            Request::Read => Signal::Read,
            Request::Write(_) => Signal::Write,
        }
    }

    pub(super) fn has_answer(&self) -> bool {
        matches!(self, Request::Eval | Request::Read)
    }
}

/// The answer to a request that has none.
pub(super) const NOTHING: Expr = Expr::Constant(Nat::ZERO);

/// What an identifier or an entry of the stack stands for. Its expressions keep their values for
/// as long as it is in use.
#[derive(Clone)]
pub(super) enum Meaning<'a> {
    Known(Known),
    Phrase(Identity, &'a Term, Env<'a>),
}

/// A meaning that has no term in it.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Known {
    Cell(Register),
    Array(Register),
    Number(Expr),
    /// On the stack, the label that is selected.
    Field(Name),
    Port(PortId),
    /// A cell in the stack's memory, by its address.
    BoxedCell(Expr),
    /// Its address and its size.
    BoxedArray(Expr, Expr),
    /// The address of a phrase that is only known when the machine runs.
    Closure(Expr, Type),
}

pub(super) type Env<'a> = Environment<Meaning<'a>>;

/// Equal identities have equal meanings.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Identity {
    Known(Known),
    Definition(usize),
    Thunk(u64),
    /// A thunk that a procedure makes, and so one of each call's own.
    Local(u64),
}

impl From<Known> for Meaning<'_> {
    fn from(known: Known) -> Self {
        Meaning::Known(known)
    }
}

impl Meaning<'_> {
    pub(super) fn identity(&self) -> Identity {
        match self {
            Meaning::Known(known) => Identity::Known(known.clone()),
            Meaning::Phrase(identity, ..) => identity.clone(),
        }
    }
}

pub(super) struct Compiler<'a> {
    pub code: Builder,
    pub scope: &'a Sci,
    pub ports: &'a Ports,
    pub givens: Vec<Meaning<'a>>,
    /// The `given`s that the term uses, in order.
    pub used: Vec<GivenId>,
    /// `None` while everything is expanded.
    pub routines: Option<Routines>,
    pub procedures: Procedures<'a>,
    /// Where each loop around this point ends.
    pub exits: Vec<Label>,
    pub thunks: u64,
    pub meter: Meter<'a>,
}

impl<'a> Compiler<'a> {
    pub(super) fn lookup(&self, var: &Var, env: &Env<'a>) -> Meaning<'a> {
        var.given().map_or_else(|| env.get(var.id), |given| &self.givens[given.index()]).clone()
    }

    /// The request of a signal. A write is of the number in `written`.
    pub(super) fn request(&mut self, signal: Signal, written: Option<Register>) -> Request {
        match (signal, written) {
            (_, Some(written)) => Request::Write(self.code.hold(Expr::Register(written))),
            (Signal::Eval, _) => Request::Eval,
            (Signal::Read, _) => Request::Read,
            _ => Request::Run,
        }
    }

    /// Calls a register after the first identifier that stands for it, for proofs to use.
    pub(super) fn name(&mut self, meaning: &Meaning, name: &Name) {
        let Meaning::Known(Known::Number(Expr::Register(register)) | Known::Cell(register)) =
            meaning
        else {
            return;
        };
        match &mut self.code.registers[register.index()] {
            unnamed @ Holds::Temporary => *unnamed = Holds::Number(name.clone()),
            Holds::Cell(unnamed) if unnamed.is_empty() => *unnamed = name.clone(),
            _ => {}
        }
    }

    pub(super) fn thunk(&mut self, term: &'a Term, env: &Env<'a>) -> Meaning<'a> {
        self.thunks += 1;
        let identity = if self.procedures.is_inside() { Identity::Local } else { Identity::Thunk };
        match term.kind() {
            Kind::Var(var) => self.lookup(var, env),
            Kind::Def(def) => {
                Meaning::Phrase(Identity::Definition(def.index), &def.body, Env::EMPTY)
            }
            _ => Meaning::Phrase(identity(self.thunks), term, env.clone()),
        }
    }
}
