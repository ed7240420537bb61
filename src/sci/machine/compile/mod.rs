//! From a term to its machine, by evaluating the λ-calculus away.
//!
//! A phrase is compiled for a request, with its arguments on a stack. Arguments and definitions are
//! expanded where they are used, which gives the best code. Where that would be too large, as in a
//! tower of definitions, each gets one copy for each list of arguments, and one return slot.

mod protocol;
mod routines;

use std::sync::Arc;

use routines::Routines;

use super::builder::{Builder, Held};
use super::*;
use crate::sci::language::Sci;
use crate::sci::language::syntax::{Compare, Operator};
use crate::sci::language::term::{Kind, Role, Subject, Term, Var};
use crate::sci::semantics::environment::Environment;
use crate::sci::semantics::eval::Divergence;
use crate::support::{Budget, Meter, Stop, deep};

/// How many phrases, beyond those written, are expanded before sharing is tried, and in all.
const EXPANDED: u64 = 50_000;
const SHARED: u64 = 2_000_000;
const MOST_CELLS: usize = 40_000_000;

/// The machine of `λΓ. M`, without what cannot affect a trace.
pub(crate) fn compile_open(
    scope: &Sci,
    subject: &Subject,
    ports: &Arc<Ports>,
    modulus: Option<&Nat>,
    budget: &Budget,
) -> Result<Machine, Stop> {
    let mut machine = compile(scope, subject, ports, modulus, budget, |compiler| {
        let mut arguments: Vec<_> =
            ports[PortId::ROOT].arguments.iter().map(|port| Meaning::Port(*port)).collect();
        let own = arguments.split_off(scope.givens.len());
        compiler.givens = arguments;
        own
    })?;
    liveness::slice(&mut machine, budget)?;
    Ok(machine)
}

/// The machine of a ground term whose `given`s are cells: the register of each has its index.
pub(crate) fn compile_closed(
    scope: &Sci,
    subject: &Subject,
    modulus: Option<&Nat>,
    budget: &Budget,
) -> Result<Machine, Stop> {
    let ports = Arc::new(Ports::new(subject.ty.get(), Vec::new()));
    compile(scope, subject, &ports, modulus, budget, |compiler| {
        let cell =
            |given: &Var| Meaning::Cell(compiler.code.register(Holds::Cell(given.name.clone())));
        compiler.givens = scope.givens.iter().map(cell).collect();
        Vec::new()
    })
}

/// `start` gives the `given`s their meanings, and returns the arguments of the term.
fn compile<'a>(
    scope: &Sci,
    subject: &'a Subject,
    ports: &'a Arc<Ports>,
    modulus: Option<&Nat>,
    budget: &'a Budget,
    start: impl Fn(&mut Compiler<'a>) -> Vec<Meaning<'a>>,
) -> Result<Machine, Stop> {
    let written = scope.size + subject.term.subterms().count() as u64;
    let attempt = |routines, fuel: u64| {
        let meter = budget.meter(fuel + 4 * written);
        let mut compiler = Compiler {
            code: Builder::new(modulus),
            ports,
            givens: Vec::new(),
            routines,
            thunks: 0,
            meter,
        };
        let arguments = start(&mut compiler);
        compiler.code.span = subject.term.span();
        let (root, end) = (compiler.thunk(&subject.term, &Env::EMPTY), compiler.code.label());
        compiler.serve(PortId::ROOT, &root, &arguments, end, None)?;
        Ok(compiler.finish())
    };
    let Builder { code, spans, registers, .. } = match attempt(None, EXPANDED) {
        Err(Stop::Fuel) => match attempt(Some(Routines::default()), SHARED) {
            Err(Stop::Fuel) => Err(Stop::Limit(
                "the term's machine is too large: its calls expand to millions of instructions",
            )),
            shared => shared,
        },
        expanded => expanded,
    }?;
    let mut machine = Machine {
        code,
        spans,
        registers,
        ports: ports.clone(),
        modulus: modulus.cloned(),
        live: Vec::new(),
    };
    if (0..machine.registers.len() as u32).map(|it| machine.width(Register(it))).sum::<usize>()
        > MOST_CELLS
    {
        return Err(Stop::Limit("the term's arrays have more than 40 million cells in all"));
    }
    tidy::tidy(&mut machine);
    Ok(machine)
}

/// What is asked of a phrase.
#[derive(Clone)]
enum Request {
    Run,
    Eval,
    Read,
    Write(Held),
}

impl Request {
    fn signal(&self) -> Signal {
        match self {
            Request::Run => Signal::Run,
            Request::Eval => Signal::Eval,
            Request::Read => Signal::Read,
            Request::Write(_) => Signal::Write,
        }
    }

    fn has_answer(&self) -> bool {
        matches!(self, Request::Eval | Request::Read)
    }
}

/// The answer to a request that has none.
const NOTHING: Expr = Expr::Constant(Nat::ZERO);

#[derive(Clone)]
enum Meaning<'a> {
    Cell(Register),
    Port(PortId),
    Phrase(Identity, &'a Term, Env<'a>),
}

type Env<'a> = Environment<Meaning<'a>>;

/// Equal identities have equal meanings.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Identity {
    Cell(Register),
    Port(PortId),
    Definition(usize),
    Thunk(u64),
}

impl Meaning<'_> {
    fn identity(&self) -> Identity {
        match self {
            Meaning::Cell(register) => Identity::Cell(*register),
            Meaning::Port(port) => Identity::Port(*port),
            Meaning::Phrase(identity, ..) => *identity,
        }
    }
}

struct Compiler<'a> {
    code: Builder,
    ports: &'a Ports,
    givens: Vec<Meaning<'a>>,
    /// `None` while everything is expanded.
    routines: Option<Routines>,
    thunks: u64,
    meter: Meter<'a>,
}

impl<'a> Compiler<'a> {
    fn lookup(&self, var: &Var, env: &Env<'a>) -> Meaning<'a> {
        match var.role {
            Role::Given(given) => self.givens[given.index()].clone(),
            _ => env.get(var.id).clone(),
        }
    }

    fn thunk(&mut self, term: &'a Term, env: &Env<'a>) -> Meaning<'a> {
        self.thunks += 1;
        match term.kind() {
            Kind::Var(var) => self.lookup(var, env),
            Kind::Def(def) => {
                Meaning::Phrase(Identity::Definition(def.index), &def.body, Env::EMPTY)
            }
            _ => Meaning::Phrase(Identity::Thunk(self.thunks), term, env.clone()),
        }
    }

    fn ground(&mut self, term: &'a Term, env: &Env<'a>, request: &Request) -> Result<Expr, Stop> {
        self.phrase(term, env, Vec::new(), request)
    }

    /// `stack` holds the arguments, the first on top.
    fn phrase(
        &mut self,
        term: &'a Term,
        env: &Env<'a>,
        stack: Vec<Meaning<'a>>,
        request: &Request,
    ) -> Result<Expr, Stop> {
        self.meter.tick()?;
        let outer = std::mem::replace(&mut self.code.span, term.span());
        let answer = deep(|| self.form(term, env, stack, request));
        self.code.span = outer;
        answer
    }

    fn form(
        &mut self,
        term: &'a Term,
        env: &Env<'a>,
        mut stack: Vec<Meaning<'a>>,
        request: &Request,
    ) -> Result<Expr, Stop> {
        match term.kind() {
            Kind::Var(_) | Kind::Def(_) => {
                let meaning = self.thunk(term, env);
                return self.invoke(&meaning, stack, request);
            }
            Kind::Apply(function, argument, _) => {
                stack.push(self.thunk(argument, env));
                return self.phrase(function, env, stack, request);
            }
            Kind::Lambda(var, body) => {
                let argument = stack.pop().expect("a function is compiled with all its arguments");
                return self.phrase(body, &env.with(var.id, argument), stack, request);
            }
            Kind::Number(value) => return Ok(self.code.numeral(value)),
            Kind::Read(variable) => return self.ground(variable, env, &Request::Read),
            Kind::Element(array, index) => return self.element(array, index, env, request),
            Kind::New(var, body) => {
                let cell = self.allocate(var);
                return self.ground(body, &env.with(var.id, Meaning::Cell(cell)), request);
            }
            Kind::Sequence(commands, last) => {
                commands
                    .iter()
                    .try_for_each(|command| self.ground(command, env, &Request::Run).map(drop))?;
                return self.ground(last, env, request);
            }
            Kind::Parallel(first, second) => {
                self.ground(first, env, &Request::Run)?;
                return self.ground(second, env, request);
            }
            Kind::Binary(Operator::Arithmetic(operator), left, right) => {
                let (left, right) = self.operands(left, right, env)?;
                return self.code.arithmetic(*operator, left, right);
            }
            Kind::Binary(Operator::Compare(_), ..) => {
                return self
                    .choose(term, env, request, |_, holds| Ok(Expr::Constant(Nat::truth(holds))));
            }
            Kind::IfZero(test, zero, other) => {
                return self.choose(test, env, request, |it, holds| {
                    it.ground(if holds { zero } else { other }, env, request)
                });
            }
            Kind::Skip => {}
            Kind::Diverge => self.code.emit(|_| Instr::Diverge(Divergence::Diverge)),
            Kind::Assign(target, value) => {
                let value = self.ground(value, env, &Request::Eval)?;
                let request = Request::Write(self.code.hold(value));
                self.ground(target, env, &request)?;
            }
            Kind::While(test, body) => {
                let (head, round, exit) = (self.code.here, self.code.label(), self.code.label());
                self.condition(test, env, round, exit)?;
                self.code.here = round;
                self.ground(body, env, &Request::Run)?;
                self.code.put(Instr::Goto(head), exit);
            }
        }
        Ok(NOTHING)
    }

    fn allocate(&mut self, var: &Var) -> Register {
        if let Role::Array(length) = var.role {
            let array = self.code.register(Holds::Array(var.name.clone(), length));
            self.code.emit(|next| Instr::Clear { array, next });
            return array;
        }
        let cell = self.code.register(Holds::Cell(var.name.clone()));
        self.code.set(cell, Expr::Constant(Nat::ZERO));
        cell
    }

    fn element(
        &mut self,
        var: &Var,
        index: &'a Term,
        env: &Env<'a>,
        request: &Request,
    ) -> Result<Expr, Stop> {
        let (Meaning::Cell(array), Role::Array(length)) = (self.lookup(var, env), var.role) else {
            unreachable!("only an array is indexed")
        };
        let index = self.ground(index, env, &Request::Eval)?;
        let index = self.code.atom(index);
        self.code.require_less(
            index.clone(),
            Expr::Constant(u64::from(length).into()),
            Divergence::OutOfRange,
        );
        if let Request::Write(held) = request {
            let value = self.code.release(held);
            self.code.emit(|next| Instr::Store { array, index, value, next });
            return Ok(NOTHING);
        }
        let register = self.code.temporary();
        self.code.emit(|next| Instr::Load { register, array, index, next });
        Ok(Expr::Register(register))
    }

    fn operands(
        &mut self,
        left: &'a Term,
        right: &'a Term,
        env: &Env<'a>,
    ) -> Result<(Expr, Expr), Stop> {
        let left = self.ground(left, env, &Request::Eval)?;
        let held = self.code.hold(left);
        let right = self.ground(right, env, &Request::Eval)?;
        Ok((self.code.release(&held), right))
    }

    /// Compiles `arm` for when the test holds and for when it does not, and joins their answers.
    fn choose(
        &mut self,
        test: &'a Term,
        env: &Env<'a>,
        request: &Request,
        mut arm: impl FnMut(&mut Self, bool) -> Result<Expr, Stop>,
    ) -> Result<Expr, Stop> {
        let (yes, no, join) = (self.code.label(), self.code.label(), self.code.label());
        let result = request.has_answer().then(|| self.code.temporary());
        self.condition(test, env, yes, no)?;
        for (start, holds) in [(yes, true), (no, false)] {
            self.code.here = start;
            let answer = arm(self, holds)?;
            if let Some(result) = result {
                self.code.set(result, answer);
            }
            self.code.put(Instr::Goto(join), join);
        }
        Ok(result.map_or(NOTHING, Expr::Register))
    }

    /// Goes to `yes` if the term is zero, and to `no` if not, without making a truth value.
    fn condition(
        &mut self,
        term: &'a Term,
        env: &Env<'a>,
        yes: Label,
        no: Label,
    ) -> Result<(), Stop> {
        self.meter.tick()?;
        let outer = std::mem::replace(&mut self.code.span, term.span());
        match term.kind() {
            Kind::Binary(Operator::Compare(compare), left, right) => {
                let (left, right) = self.operands(left, right, env)?;
                match compare {
                    Compare::Equal => self.code.branch(Test::Equal, left, right, yes, no),
                    Compare::NotEqual => self.code.branch(Test::Equal, left, right, no, yes),
                    Compare::Less => self.code.branch(Test::Less, left, right, yes, no),
                    Compare::GreaterEqual => self.code.branch(Test::Less, left, right, no, yes),
                    Compare::Greater => self.code.branch(Test::Less, right, left, yes, no),
                    Compare::LessEqual => self.code.branch(Test::Less, right, left, no, yes),
                }
            }
            Kind::IfZero(test, zero, other) => {
                let (if_zero, if_other) = (self.code.label(), self.code.label());
                deep(|| self.condition(test, env, if_zero, if_other))?;
                for (start, arm) in [(if_zero, zero), (if_other, other)] {
                    self.code.here = start;
                    deep(|| self.condition(arm, env, yes, no))?;
                }
            }
            _ => {
                let value = self.ground(term, env, &Request::Eval)?;
                self.code.branch(Test::Equal, value, Expr::Constant(Nat::ZERO), yes, no);
            }
        }
        self.code.span = outer;
        Ok(())
    }

    fn invoke(
        &mut self,
        meaning: &Meaning<'a>,
        stack: Vec<Meaning<'a>>,
        request: &Request,
    ) -> Result<Expr, Stop> {
        match (meaning, request) {
            (Meaning::Cell(cell), Request::Write(held)) => {
                let value = self.code.release(held);
                self.code.set(*cell, value);
                Ok(NOTHING)
            }
            (Meaning::Cell(cell), _) => Ok(Expr::Register(*cell)),
            (Meaning::Port(port), _) => self.ask(*port, &stack, request),
            (Meaning::Phrase(_, term, env), _) if self.routines.is_none() => {
                self.phrase(term, env, stack, request)
            }
            (Meaning::Phrase(identity, term, env), _) => {
                self.shared(*identity, term, env, stack, request)
            }
        }
    }
}
