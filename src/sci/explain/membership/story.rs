//! One run of an open term, against the environment that an observation describes.
//!
//! A phrase is asked for one action, with its arguments on a stack. An identifier of the
//! environment is a script: the uses of it that the observation lists, to be taken in turn.

use std::cell::Cell;
use std::rc::Rc;

use super::record::{Allocation, Record};
use crate::sci::language::Sci;
use crate::sci::language::term::{Kind, Role, Subject, Term, Var};
use crate::sci::semantics::environment::Environment;
use crate::sci::semantics::eval::{Divergence, operate, size};
use crate::sci::semantics::observation::{Action, Observation};
use crate::sci::semantics::ports::{PortId, Ports};
use crate::source::{Sources, Span};
use crate::support::{Meter, Nat, Stop, deep};

/// Where a run leaves the observation.
#[derive(Debug)]
pub(crate) enum Parting {
    /// The term uses an identifier in one way, and the observation in another or not again.
    Use {
        name: String,
        made: Request,
        wanted: Option<Action>,
        span: Span,
    },
    /// The term ends, or an argument does, with another number.
    Answer {
        name: String,
        made: Action,
        wanted: Action,
        span: Span,
    },
    /// The observation has more uses than the term makes.
    Unused {
        name: String,
        made: usize,
        wanted: usize,
        span: Span,
    },
    Diverges(Divergence, Span),
    Stopped(Stop),
}

impl From<Stop> for Parting {
    fn from(stop: Stop) -> Parting {
        Parting::Stopped(stop)
    }
}

impl Parting {
    pub(super) fn span(&self) -> Option<Span> {
        match self {
            Parting::Use { span, .. }
            | Parting::Answer { span, .. }
            | Parting::Unused { span, .. }
            | Parting::Diverges(_, span) => Some(*span),
            Parting::Stopped(_) => None,
        }
    }

    pub(super) fn describe(&self, sources: &Sources) -> String {
        let times = |count: usize| match count {
            0 => "not at all".to_owned(),
            1 => "once".to_owned(),
            _ => format!("{count} times"),
        };
        match self {
            Parting::Use { name, made, wanted, span } => {
                let made = match made {
                    Request::Run => format!("uses `{name}`"),
                    Request::Read => format!("reads `{name}`"),
                    Request::Write(n) => format!("writes {n} to `{name}`"),
                };
                let wanted = wanted
                    .as_ref()
                    .map_or("no further use of it".to_owned(), |it| format!("`{it}`"));
                format!(
                    "at {} the term {made}, where the observation has {wanted}",
                    sources.locate(*span)
                )
            }
            Parting::Answer { name, made, wanted, span } => format!(
                "at {} the term gives `{made}` as `{name}`, where the observation has `{wanted}`",
                sources.locate(*span)
            ),
            Parting::Unused { name, made, wanted, span } => format!(
                "the phrase at {} ends having used `{name}` {}, and the observation uses it {}",
                sources.locate(*span),
                times(*made),
                times(*wanted)
            ),
            Parting::Diverges(why, span) => {
                format!("the term diverges: {}", why.describe(*span, sources))
            }
            Parting::Stopped(stop) => stop.to_string(),
        }
    }
}

/// What is asked of a ground phrase.
#[derive(Clone, Debug)]
pub(crate) enum Request {
    /// Of a command or an expression.
    Run,
    Read,
    Write(Nat),
}

impl Request {
    fn of(action: &Action) -> Request {
        match action {
            Action::Star | Action::Value(_) => Request::Run,
            Action::Read(_) => Request::Read,
            Action::Write(n) => Request::Write(n.clone()),
        }
    }

    fn fits(&self, action: &Action) -> bool {
        match (self, action) {
            (Request::Write(m), Action::Write(n)) => m == n,
            (Request::Read, Action::Read(_)) | (Request::Run, _) => true,
            _ => false,
        }
    }
}

struct Script<'a> {
    port: PortId,
    uses: &'a [Observation],
    taken: Cell<usize>,
}

#[derive(Clone)]
enum Meaning<'a> {
    Cells(Allocation),
    Phrase(&'a Term, Env<'a>),
    Script(Rc<Script<'a>>),
}

type Env<'a> = Environment<Meaning<'a>>;

struct Teller<'a, 'm, 'b> {
    ports: &'a Ports,
    givens: Vec<Meaning<'a>>,
    modulus: Option<&'a Nat>,
    meter: &'m mut Meter<'b>,
    record: Record,
    /// How many uses have been taken from all the scripts.
    progress: u64,
}

/// Runs `λΓ. M` against an observation of its type.
pub(crate) fn tell(
    scope: &Sci,
    subject: &Subject,
    observation: &Observation,
    modulus: Option<&Nat>,
    meter: &mut Meter,
) -> (Result<(), Parting>, Record) {
    let ports = &scope.ports(subject);
    let scripts = scripts(ports, PortId::ROOT, observation);
    let (givens, own) = scripts.split_at(scope.givens.len());
    let givens = givens.iter().cloned().map(Meaning::Script).collect();
    let mut teller =
        Teller { ports, givens, modulus, meter, record: Record::default(), progress: 0 };
    let mut term = &subject.term;
    while let Kind::Def(def) = term.kind() {
        term = &def.body;
    }
    let (term, span) = (Meaning::Phrase(term, Env::EMPTY), term.span());
    let ending = teller.serve(PortId::ROOT, &term, own, &observation.action, span);
    (ending.and_then(|()| teller.all_used(&scripts, span)), teller.record)
}

fn scripts<'a>(ports: &Ports, port: PortId, observation: &'a Observation) -> Vec<Rc<Script<'a>>> {
    let each = ports[port].arguments.iter().zip(&observation.arguments);
    each.map(|(port, uses)| Rc::new(Script { port: *port, uses, taken: Cell::new(0) })).collect()
}

impl<'a> Teller<'a, '_, '_> {
    /// The environment uses a phrase of the term's, and expects `wanted`.
    fn serve(
        &mut self,
        port: PortId,
        phrase: &Meaning<'a>,
        scripts: &[Rc<Script<'a>>],
        wanted: &Action,
        mut span: Span,
    ) -> Result<(), Parting> {
        if let Meaning::Phrase(term, _) = phrase {
            span = term.span();
        }
        let arguments = scripts.iter().rev().cloned().map(Meaning::Script).collect();
        let n = self.meaning(phrase, arguments, &Request::of(wanted), span)?;
        let made = match wanted {
            Action::Value(_) => Action::Value(n),
            Action::Read(_) => Action::Read(n),
            Action::Star | Action::Write(_) => wanted.clone(),
        };
        if made != *wanted {
            let (name, wanted) = (self.ports.name(port), wanted.clone());
            return Err(Parting::Answer { name, made, wanted, span });
        }
        self.record.event(|| self.ports.name(port), &made, span);
        Ok(())
    }

    fn all_used(&self, scripts: &[Rc<Script<'a>>], span: Span) -> Result<(), Parting> {
        let Some(script) = scripts.iter().find(|it| it.taken.get() < it.uses.len()) else {
            return Ok(());
        };
        let (made, wanted) = (script.taken.get(), script.uses.len());
        Err(Parting::Unused { name: self.ports.name(script.port), made, wanted, span })
    }

    /// The term uses an identifier of the environment's.
    fn follow(
        &mut self,
        script: &Script<'a>,
        arguments: &[Meaning<'a>],
        request: &Request,
        span: Span,
    ) -> Result<Nat, Parting> {
        let next = script.uses.get(script.taken.get());
        let Some(next) = next.filter(|it| request.fits(&it.action)) else {
            let (name, wanted) = (self.ports.name(script.port), next.map(|it| it.action.clone()));
            return Err(Parting::Use { name, made: request.clone(), wanted, span });
        };
        script.taken.set(script.taken.get() + 1);
        self.progress += 1;
        let ports = self.ports[script.port].arguments.iter();
        for ((port, argument), uses) in ports.zip(arguments.iter().rev()).zip(&next.arguments) {
            for inner in uses {
                let scripts = scripts(self.ports, *port, inner);
                self.serve(*port, argument, &scripts, &inner.action, span)?;
                self.all_used(&scripts, span)?;
            }
        }
        self.record.event(|| self.ports.name(script.port), &next.action, span);
        Ok(next.action.number().cloned().unwrap_or_default())
    }

    fn meaning(
        &mut self,
        meaning: &Meaning<'a>,
        arguments: Vec<Meaning<'a>>,
        request: &Request,
        span: Span,
    ) -> Result<Nat, Parting> {
        deep(|| match meaning {
            Meaning::Phrase(term, env) => self.perform(term, env, arguments, request),
            Meaning::Script(script) => self.follow(script, &arguments, request, span),
            Meaning::Cells(cells) => Ok(self.record.access(*cells, 0, request, span)),
        })
    }

    fn lookup(&self, x: &Var, env: &Env<'a>) -> Meaning<'a> {
        match x.role {
            Role::Given(given) => self.givens[given.index()].clone(),
            _ => env.get(x.id).clone(),
        }
    }

    fn ground(&mut self, term: &'a Term, env: &Env<'a>, request: &Request) -> Result<Nat, Parting> {
        self.perform(term, env, Vec::new(), request)
    }

    /// The number that the phrase gives, or 0 if it gives none. The first argument is the last.
    fn perform(
        &mut self,
        term: &'a Term,
        env: &Env<'a>,
        mut arguments: Vec<Meaning<'a>>,
        request: &Request,
    ) -> Result<Nat, Parting> {
        self.meter.tick()?;
        let diverges = |why| Parting::Diverges(why, term.span());
        deep(|| match term.kind() {
            Kind::Skip => Ok(Nat::ZERO),
            Kind::Number(n) => Ok(self.wrapped(n.clone())),
            Kind::Diverge => Err(diverges(Divergence::Diverge)),
            Kind::Def(def) => self.perform(&def.body, &Env::EMPTY, arguments, request),
            Kind::Var(x) => self.meaning(&self.lookup(x, env), arguments, request, term.span()),
            Kind::Lambda(x, body) => {
                let argument = arguments.pop().expect("a function gets all its arguments");
                self.perform(body, &env.with(x.id, argument), arguments, request)
            }
            Kind::Apply(function, argument, _) => {
                arguments.push(Meaning::Phrase(argument, env.clone()));
                self.perform(function, env, arguments, request)
            }
            Kind::Sequence(_, last) | Kind::Parallel(_, last) => {
                for command in term.children().take_while(|it| !std::ptr::eq(*it, last)) {
                    self.ground(command, env, &Request::Run)?;
                }
                self.ground(last, env, request)
            }
            Kind::Assign(target, value) => {
                let n = self.ground(value, env, &Request::Run)?;
                self.ground(target, env, &Request::Write(n))
            }
            Kind::Read(variable) => self.ground(variable, env, &Request::Read),
            Kind::IfZero(test, zero, other) => {
                let is_zero = self.ground(test, env, &Request::Run)?.is_zero();
                self.ground(if is_zero { zero } else { other }, env, request)
            }
            Kind::While(test, body) => self.repeat(test, body, env, term.span()),
            Kind::New(x, body) => {
                let cells = Meaning::Cells(self.record.allocate(x));
                let n = self.ground(body, &env.with(x.id, cells), request)?;
                self.record.release();
                Ok(n)
            }
            Kind::Element(array, index) => {
                let Meaning::Cells(cells) = self.lookup(array, env) else {
                    unreachable!("an array")
                };
                let index = self.ground(index, env, &Request::Run)?.to_u64();
                let index = index.filter(|it| *it < size(array) as u64);
                let index = index.ok_or(diverges(Divergence::OutOfRange))?;
                Ok(self.record.access(cells, index, request, term.span()))
            }
            Kind::Binary(operator, left, right) => {
                let m = self.ground(left, env, &Request::Run)?;
                let n = self.ground(right, env, &Request::Run)?;
                self.meter.charge(m.words() * n.words() - 1)?;
                let result = operate(*operator, &m, &n)?;
                Ok(self.wrapped(result.ok_or(diverges(Divergence::DivisionByZero))?))
            }
        })
    }

    /// A loop diverges if a round leaves the cells as they were at an earlier one, and no script
    /// has moved on since.
    fn repeat(
        &mut self,
        test: &'a Term,
        body: &'a Term,
        env: &Env<'a>,
        span: Span,
    ) -> Result<Nat, Parting> {
        let (mut earlier, mut rounds) = (None, 0u64);
        while self.ground(test, env, &Request::Run)?.is_zero() {
            self.ground(body, env, &Request::Run)?;
            let state = Some((self.progress, self.record.contents()));
            self.meter.charge(state.iter().map(|it| it.1.len() as u64).sum())?;
            if state == earlier {
                return Err(Parting::Diverges(Divergence::RepeatedState, span));
            }
            rounds += 1;
            if rounds.is_power_of_two() {
                earlier = state;
            }
        }
        Ok(Nat::ZERO)
    }

    fn wrapped(&self, n: Nat) -> Nat {
        self.modulus.and_then(|modulus| n.remainder(modulus)).unwrap_or(n)
    }
}
