//! A machine over finite data as a deterministic multitape automaton, and ways to compare two.
//!
//! Each state reads one tape. An automaton accepts a word on each tape, and two that read their
//! tapes in different orders may accept the same tuples. From cheap to complete: [`minimise`] and
//! compare, [`walk`] with buffers, close under [`residual`]s, or test by [`algebra`].

pub(crate) mod algebra;
mod explore;
mod guarded;
mod inputs;
mod interner;
mod minimise;
pub(crate) mod residual;
mod stand_ins;
#[cfg(test)]
mod tests;
pub(crate) mod walk;

use std::collections::VecDeque;

pub(crate) use explore::{Explorer, Reach};
pub(crate) use inputs::{Inputs, constants};
pub(crate) use minimise::minimise;
pub(crate) use stand_ins::{Outputs, StandIns, stand_ins};

use crate::sci::semantics::ports::{Letter, Ports, Tape};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct StateId(pub u32);

impl StateId {
    pub(crate) const START: StateId = StateId(0);

    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct LetterId(pub u32);

/// The letters of some automata, numbered in order.
#[derive(Clone, Debug)]
pub(crate) struct Alphabet {
    letters: Vec<(Letter, Tape)>,
    pub tapes: usize,
}

impl Alphabet {
    pub(crate) fn new<'a>(ports: &Ports, letters: impl Iterator<Item = &'a Letter>) -> Alphabet {
        let mut letters: Vec<_> =
            letters.map(|letter| (letter.clone(), ports[letter.port].tape)).collect();
        letters.sort_unstable();
        letters.dedup();
        Alphabet { letters, tapes: ports.tapes() }
    }

    pub(crate) fn id(&self, letter: &Letter) -> LetterId {
        LetterId(self.letters.partition_point(|(other, _)| other < letter) as u32)
    }

    pub(crate) fn letter(&self, id: LetterId) -> &Letter {
        &self.letters[id.0 as usize].0
    }

    pub(crate) fn tape(&self, id: LetterId) -> Tape {
        self.letters[id.0 as usize].1
    }

    /// What the letter adds to the length of a trace.
    pub(crate) fn cost(&self, id: LetterId) -> u32 {
        u32::from(self.letter(id).signal.is_request())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum State {
    Reads(Tape),
    Accepts,
    /// Not explored yet.
    Frontier,
    /// The machine was still computing when its fuel ran out.
    Cut,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Edge {
    pub letter: LetterId,
    pub to: StateId,
}

/// The distance of a state from which nothing is accepted.
pub(crate) const NEVER: u32 = u32::MAX;

/// The answer of a method that is only tried on complete automata.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Decision {
    Same,
    /// Letters whose order on each tape gives a tuple that just one automaton accepts.
    Differ(Vec<LetterId>),
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Automaton {
    states: Vec<State>,
    /// Where each state's edges end. They are sorted by letter.
    ends: Vec<u32>,
    edges: Vec<Edge>,
}

impl Automaton {
    pub(crate) fn push(&mut self, state: State, edges: impl IntoIterator<Item = Edge>) {
        let start = self.edges.len();
        self.edges.extend(edges);
        self.edges[start..].sort_unstable_by_key(|edge| edge.letter);
        self.states.push(state);
        self.ends.push(self.edges.len() as u32);
    }

    pub(crate) fn len(&self) -> usize {
        self.states.len()
    }

    pub(crate) fn transitions(&self) -> usize {
        self.edges.len()
    }

    pub(crate) fn ids(&self) -> impl Iterator<Item = StateId> + use<> {
        (0..self.len() as u32).map(StateId)
    }

    pub(crate) fn state(&self, id: StateId) -> State {
        self.states[id.index()]
    }

    pub(crate) fn edges(&self, id: StateId) -> &[Edge] {
        let start = id.index().checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.edges[start as usize..self.ends[id.index()] as usize]
    }

    pub(crate) fn step(&self, from: StateId, letter: LetterId) -> Option<StateId> {
        let edges = self.edges(from);
        edges.binary_search_by_key(&letter, |edge| edge.letter).ok().map(|at| edges[at].to)
    }

    /// Whether every state is known.
    pub(crate) fn is_complete(&self) -> bool {
        self.states.iter().all(|state| matches!(state, State::Reads(_) | State::Accepts))
    }

    /// For each state, the least length that a trace still needs from it, or [`NEVER`]. A state
    /// that is not known might accept at once.
    pub(crate) fn distances(&self, alphabet: &Alphabet) -> Vec<u32> {
        self.distances_to(|state| !matches!(state, State::Reads(_)), alphabet)
    }

    /// The length of the shortest trace that it is known to accept.
    pub(crate) fn shortest(&self, alphabet: &Alphabet) -> Option<u64> {
        let distances = self.distances_to(|state| state == State::Accepts, alphabet);
        distances.first().filter(|it| **it != NEVER).map(|it| u64::from(*it))
    }

    fn distances_to(&self, is_end: fn(State) -> bool, alphabet: &Alphabet) -> Vec<u32> {
        let (starts, incoming) = self.incoming();
        let sources = self.sources();
        let mut distances = vec![NEVER; self.len()];
        let mut queue: VecDeque<_> = self.ids().filter(|id| is_end(self.state(*id))).collect();
        queue.iter().for_each(|id| distances[id.index()] = 0);
        while let Some(state) = queue.pop_front() {
            for &edge in
                &incoming[starts[state.index()] as usize..starts[state.index() + 1] as usize]
            {
                let (source, cost) =
                    (sources[edge as usize], alphabet.cost(self.edges[edge as usize].letter));
                if distances[state.index()] + cost < distances[source.index()] {
                    distances[source.index()] = distances[state.index()] + cost;
                    if cost == 0 { queue.push_front(source) } else { queue.push_back(source) }
                }
            }
        }
        distances
    }

    /// The state that each edge leaves.
    fn sources(&self) -> Vec<StateId> {
        self.ids().flat_map(|id| std::iter::repeat_n(id, self.edges(id).len())).collect()
    }

    /// The edges sorted by target, and where each state's begin.
    fn incoming(&self) -> (Vec<u32>, Vec<u32>) {
        let mut starts = vec![0; self.len() + 1];
        self.edges.iter().for_each(|edge| starts[edge.to.index()] += 1);
        (1..starts.len()).for_each(|state| starts[state] += starts[state - 1]);
        let mut incoming = vec![0; self.edges.len()];
        for (index, edge) in (0..).zip(&self.edges) {
            starts[edge.to.index()] -= 1;
            incoming[starts[edge.to.index()] as usize] = index;
        }
        (starts, incoming)
    }

    /// Without the states from which nothing is accepted.
    pub(crate) fn trimmed(&self, alphabet: &Alphabet) -> Automaton {
        let distances = self.distances(alphabet);
        self.quotient(|state| (distances[state.index()] != NEVER).then_some(state.0))
    }

    /// One state for each class that can be reached, in breadth-first order. `None` removes a state.
    fn quotient(&self, class: impl Fn(StateId) -> Option<u32>) -> Automaton {
        let mut quotient = Automaton::default();
        let Some(start) = class(StateId::START) else {
            quotient.push(State::Reads(Tape(0)), []);
            return quotient;
        };
        let (mut renamed, mut members) = (vec![None; self.len()], vec![StateId::START]);
        renamed[start as usize] = Some(StateId::START);
        while let Some(&member) = members.get(quotient.len()) {
            let edges = self.edges(member).iter().filter_map(|edge| {
                let to = *renamed[class(edge.to)? as usize].get_or_insert_with(|| {
                    members.push(edge.to);
                    StateId(members.len() as u32 - 1)
                });
                Some(Edge { to, ..*edge })
            });
            quotient.push(self.state(member), edges);
        }
        quotient
    }

    /// The accepting run on the tuple that `letters` spell, whatever their order between tapes.
    pub(crate) fn run(&self, letters: &[LetterId], alphabet: &Alphabet) -> Option<Vec<LetterId>> {
        let mut tapes = vec![Vec::new(); alphabet.tapes];
        letters.iter().rev().for_each(|letter| tapes[alphabet.tape(*letter).index()].push(*letter));
        let (mut state, mut run) = (StateId::START, Vec::new());
        while let State::Reads(tape) = self.state(state) {
            let letter = tapes[tape.index()].pop()?;
            state = self.step(state, letter)?;
            run.push(letter);
        }
        (self.state(state) == State::Accepts && run.len() == letters.len()).then_some(run)
    }
}
