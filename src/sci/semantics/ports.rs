//! How a machine talks to its environment: a port for each ground type in the type of `λΓ. M`.
//!
//! A use of a port is a request, then the uses of its arguments, then an answer if it has a value.
//!
//! - The environment's schedule is fixed. A function that it supplies makes all its calls to its
//!   first argument, says [`Signal::Done`], goes on to the second, and so on. Arguments cannot
//!   interfere, so no trace is lost, and each trace has exactly one run.
//! - Ports whose letters are ordered by that protocol alone share a tape. An observation is then
//!   the same thing as a word on each tape, and the order between tapes means nothing.
//! - What has been written on a tape decides who writes next on it. Two machines that agree on a
//!   tape so far therefore offer the environment the same moves there, or each makes a move of its own.

use std::fmt;
use std::ops::Index;

use crate::support::{Nat, deep};
use std::sync::Arc;

use super::observation::{Action, Observation};
use crate::sci::language::Sci;
use crate::sci::language::term::{Kind, Subject};
use crate::sci::language::types::{Ground, Type};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct PortId(pub u32);

impl PortId {
    /// The term itself. Its arguments are the `given`s, then its own parameters.
    pub(crate) const ROOT: PortId = PortId(0);

    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Tape(pub u32);

impl Tape {
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Player {
    Program,
    Environment,
}

#[derive(Clone, Debug)]
pub(crate) struct Port {
    /// The name of an argument of the root; empty for the others.
    name: String,
    pub ground: Ground,
    /// Who answers its requests.
    pub provider: Player,
    /// The port that it is an argument of, and which argument.
    pub parent: Option<(PortId, usize)>,
    pub arguments: Vec<PortId>,
    pub tape: Tape,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Signal {
    /// The environment has no more calls for this argument.
    Done,
    /// The program has no more uses for this port in the call that passed it. Only sent on a port
    /// with a tape of its own, where nothing else would mark the end of the call.
    End,
    Run,
    /// On a port of the environment without arguments, this and `Read` carry their answer.
    Eval,
    Read,
    /// Carries the number.
    Write,
    Answer,
}

impl Signal {
    /// Whether it begins a use, and so counts towards the length of a trace.
    pub(crate) fn is_request(self) -> bool {
        matches!(self, Signal::Run | Signal::Eval | Signal::Read | Signal::Write)
    }
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Letter {
    pub port: PortId,
    pub signal: Signal,
    pub number: Option<Nat>,
}

#[derive(Clone, Debug)]
pub(crate) struct Ports {
    ports: Vec<Port>,
    tapes: u32,
}

impl Index<PortId> for Ports {
    type Output = Port;

    fn index(&self, id: PortId) -> &Port {
        &self.ports[id.index()]
    }
}

impl Ports {
    /// The ports of a closed term of type `ty`, whose parameters are called `names`.
    pub(crate) fn new(ty: &Type, names: Vec<String>) -> Ports {
        let mut ports = Ports { ports: Vec::new(), tapes: 0 };
        ports.add(ty, Player::Program, None);
        for (port, name) in ports[PortId::ROOT].arguments.clone().into_iter().zip(names) {
            ports.ports[port.index()].name = name;
        }
        ports
    }

    fn add(&mut self, ty: &Type, provider: Player, parent: Option<(PortId, usize)>) -> PortId {
        let tape = match (parent, provider) {
            (Some((parent, _)), Player::Program) => self[parent].tape,
            (Some((parent, 0)), Player::Environment) if parent != PortId::ROOT => self[parent].tape,
            _ => {
                self.tapes += 1;
                Tape(self.tapes - 1)
            }
        };
        let (id, (parameters, ground)) = (PortId(self.ports.len() as u32), ty.uncurried());
        self.ports.push(Port {
            name: String::new(),
            ground,
            provider,
            parent,
            arguments: Vec::new(),
            tape,
        });
        let other = if provider == Player::Program { Player::Environment } else { Player::Program };
        for (position, parameter) in parameters.into_iter().enumerate() {
            let argument = deep(|| self.add(parameter, other, Some((id, position))));
            self.ports[id.index()].arguments.push(argument);
        }
        id
    }

    /// A port of the environment with a tape of its own, which is no part of any observation.
    pub(crate) fn add_hidden(&mut self, name: String) -> PortId {
        let port = self.add(&Type::VAR, Player::Environment, Some((PortId::ROOT, 0)));
        self.ports[port.index()].name = name;
        port
    }

    pub(crate) fn len(&self) -> usize {
        self.ports.len()
    }

    pub(crate) fn tapes(&self) -> usize {
        self.tapes as usize
    }

    /// `f` for a `given`, `f.2` for its second argument, and `result` for the root.
    pub(crate) fn name(&self, port: PortId) -> String {
        match self[port].parent {
            None => "result".to_owned(),
            Some((PortId::ROOT, _)) => self[port].name.clone(),
            Some((parent, position)) => format!("{}.{}", deep(|| self.name(parent)), position + 1),
        }
    }

    /// Whether a request on the port carries its own answer.
    pub(crate) fn answers_at_once(&self, port: PortId) -> bool {
        self[port].provider == Player::Environment && self[port].arguments.is_empty()
    }

    /// Whether the environment, not the program, picks the number in a letter.
    pub(crate) fn is_input(&self, port: PortId, signal: Signal) -> bool {
        (signal == Signal::Write) == (self[port].provider == Player::Program)
    }

    /// The observation that a complete run makes.
    pub(crate) fn observation<'a>(&self, run: impl IntoIterator<Item = &'a Letter>) -> Observation {
        // Each port's uses in order, with the index of the use of its parent that each is part of.
        let mut uses: Vec<Vec<(usize, Action)>> = vec![Vec::new(); self.len()];
        for letter in run {
            let number = letter.number.clone().unwrap_or_default();
            let action = match letter.signal {
                Signal::Done | Signal::End => continue,
                Signal::Answer => {
                    if let Some((_, Action::Value(n) | Action::Read(n))) =
                        uses[letter.port.index()].last_mut()
                    {
                        *n = number;
                    }
                    continue;
                }
                Signal::Run => Action::Star,
                Signal::Eval => Action::Value(number),
                Signal::Read => Action::Read(number),
                Signal::Write => Action::Write(number),
            };
            let within =
                self[letter.port].parent.map_or(0, |(parent, _)| uses[parent.index()].len() - 1);
            uses[letter.port.index()].push((within, action));
        }
        self.gather(PortId::ROOT, 0, &uses)
    }

    fn gather(&self, port: PortId, index: usize, uses: &[Vec<(usize, Action)>]) -> Observation {
        let of_argument = |argument: &PortId| {
            let all = &uses[argument.index()];
            let within =
                all.partition_point(|it| it.0 < index)..all.partition_point(|it| it.0 <= index);
            within.map(|inner| deep(|| self.gather(*argument, inner, uses))).collect()
        };
        let action = uses[port.index()][index].1.clone();
        Observation { arguments: self[port].arguments.iter().map(of_argument).collect(), action }
    }

    /// The word on each tape, for an observation of the root.
    pub(crate) fn words(&self, observation: &Observation) -> Vec<Vec<Letter>> {
        let mut words = vec![Vec::new(); self.tapes()];
        self.spell(PortId::ROOT, observation, &mut words);
        words
    }

    fn spell(&self, port: PortId, observation: &Observation, words: &mut [Vec<Letter>]) {
        let write = |words: &mut [Vec<Letter>], port, signal, number: Option<&Nat>| {
            words[self[port].tape.index()].push(Letter { port, signal, number: number.cloned() });
        };
        let (signal, number) = match &observation.action {
            Action::Star => (Signal::Run, None),
            Action::Value(n) => (Signal::Eval, Some(n)),
            Action::Read(n) => (Signal::Read, Some(n)),
            Action::Write(n) => (Signal::Write, Some(n)),
        };
        let answer = number.filter(|_| signal != Signal::Write && !self.answers_at_once(port));
        write(words, port, signal, number.filter(|_| answer.is_none()));
        for (&argument, uses) in self[port].arguments.iter().zip(&observation.arguments) {
            uses.iter().for_each(|inner| deep(|| self.spell(argument, inner, words)));
            if let Some(signal) = self.closing(argument) {
                write(words, argument, signal, None);
            }
        }
        if answer.is_some() {
            write(words, port, Signal::Answer, answer);
        }
    }

    /// The signal that ends the uses of an argument within one call.
    pub(crate) fn closing(&self, argument: PortId) -> Option<Signal> {
        match (self[argument].parent?, self[argument].provider) {
            (_, Player::Program) => Some(Signal::Done),
            ((PortId::ROOT, _) | (_, 0), Player::Environment) => None,
            (_, Player::Environment) => Some(Signal::End),
        }
    }
}

impl fmt::Display for Letter {
    /// Without the port: `*`, `3`, `read(3)`, `done`.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.signal, &self.number) {
            (Signal::Done, _) => f.write_str("done"),
            (Signal::End, _) => f.write_str("end"),
            (Signal::Run, _) => f.write_str("*"),
            (Signal::Eval | Signal::Answer, Some(n)) => n.fmt(f),
            (Signal::Eval | Signal::Answer, None) => f.write_str("?"),
            (Signal::Read, Some(n)) => write!(f, "read({n})"),
            (Signal::Read, None) => f.write_str("read(?)"),
            (Signal::Write, n) => write!(f, "write({})", n.clone().unwrap_or_default()),
        }
    }
}

impl Sci {
    /// The ports of `λΓ. M`. A parameter is called what the term calls it, if that name is free.
    pub(crate) fn ports(&self, subject: &Subject) -> Arc<Ports> {
        let mut names: Vec<_> = self.givens.iter().map(|given| given.name.to_string()).collect();
        let mut taken: hashbrown::HashSet<_> = names.iter().cloned().collect();
        let mut rest = &subject.term;
        for position in 1..=subject.ty.get().uncurried().0.len() {
            while let Kind::Def(def) = rest.kind() {
                rest = &def.body;
            }
            let mut name = format!("arg{position}");
            if let Kind::Lambda(var, body) = rest.kind() {
                (name, rest) = (var.name.to_string(), body);
            }
            while !taken.insert(name.clone()) {
                name.push('\'');
            }
            names.push(name);
        }
        Arc::new(Ports::new(&self.closed_type(subject), names))
    }
}
