//! Two terms against one context: what the context may do in a state, and what the terms then do.
//!
//! While the terms make the same moves, both are alive. Where they part, or one diverges, each goes
//! on alone: they only differ if it can complete its play.

use super::code::{CodeId, Codes, Op, Open};
use super::faults::Fault;
use super::heap::{Frame, Heap, Ref, Tag};
use super::state::{Key, Shape, State};
use crate::answer::Side;
use crate::logic::{Fact, Int, Logic, Sum, Variable};
use crate::sci::language::Sci;
use crate::sci::language::term::Subject;
use crate::sci::semantics::plays::{
    Access, Arena, Choice, Denotation, MOST_TUPLES, Need, PortId, QuestionId, tuples,
};
use crate::source::Name;
use crate::support::{Budget, Nat, Stop, fault};

/// Which plays would refute the claim.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Goal {
    /// Those of just one side.
    Equivalence,
    /// Those of the left side, with none of the right above them.
    Approximation,
    /// Every play of the left side. The right does not play.
    Listing,
}

/// What stays the same throughout a question.
pub(crate) struct Board<'a> {
    pub scope: &'a Sci,
    pub subjects: [&'a Subject; 2],
    pub modulus: Option<&'a Nat>,
    pub goal: Goal,
    pub arena: Arena,
    pub(super) codes: Codes,
    pub(super) terms: [Open; 2],
    /// For each `given`, the origin of its slots.
    origins: Vec<CodeId>,
    /// For each of [`Arena::stored`] that is an array, its size.
    sizes: Vec<Option<Open>>,
    /// The origin of a number on its way between the players.
    pub(super) nameless: CodeId,
}

/// The numbers that the context picks.
#[derive(Clone, Copy)]
pub(crate) enum Inputs {
    /// Each one below this, in a state of its own.
    Each(u64),
    /// An unknown, below this if it is given.
    Unknown(Option<u64>),
}

/// How long a side may go without a move before it is stuck.
#[derive(Clone, Copy)]
pub(crate) struct Patience {
    pub rounds: u64,
    /// The rounds in which something is assumed of an unknown.
    pub forks: usize,
}

pub(crate) struct Game<'a> {
    pub(super) board: &'a Board<'a>,
    pub(super) heap: Heap,
    pub logic: Logic<'a>,
    pub(super) inputs: Inputs,
    pub(super) patience: Patience,
    /// Whether the context has had a number to pick.
    pub has_picked: bool,
}

/// A move of the context, and the state after it.
pub(crate) type Step = (Choice<Sum>, State);

/// A move of the terms, and the state after it.
pub(crate) struct Reply {
    /// `None` for an answer.
    pub question: Option<QuestionId>,
    /// Its numbers, and then the cells.
    pub shown: Vec<Sum>,
    pub state: State,
}

impl<'a> Board<'a> {
    pub(crate) fn new(
        scope: &'a Sci,
        subjects: [&'a Subject; 2],
        goal: Goal,
        modulus: Option<&'a Nat>,
        budget: &Budget,
    ) -> Result<Board<'a>, Stop> {
        let (arena, mut codes) = (Arena::of(scope, &subjects)?, Codes::new(modulus));
        let meter = &mut budget.meter(u64::MAX);
        let terms =
            [codes.compile(&subjects[0].term, meter)?, codes.compile(&subjects[1].term, meter)?];
        let size = |it| scope.size_of(it).map(|size| codes.size(size, meter)).transpose();
        let sizes = arena.stored.iter().map(size).collect::<Result<_, _>>()?;
        let origins = scope.givens.iter().map(|it| codes.origin(&it.name)).collect();
        let nameless = codes.origin(&"value".into());
        Ok(Board { scope, subjects, modulus, goal, arena, codes, terms, origins, sizes, nameless })
    }

    pub(crate) fn denotation(&self, side: Side) -> Denotation<'_> {
        let Board { scope, modulus, ref arena, .. } = *self;
        Denotation { scope, subject: self.subjects[side.index()], arena, modulus }
    }

    pub(super) fn label(&self, frame: Frame) -> Option<&Name> {
        match frame {
            Frame::Field(code) if let Op::Select(label) = &self.codes[code].op => Some(label),
            Frame::Asked(question, at)
                if let Need::Field(label) = &self.arena[question].needs[at as usize] =>
            {
                Some(label)
            }
            _ => None,
        }
    }
}

impl<'a> Game<'a> {
    pub(crate) fn new(
        board: &'a Board<'a>,
        inputs: Inputs,
        patience: Patience,
        logic: Logic<'a>,
    ) -> Game<'a> {
        Game { board, heap: Heap::new(), logic, inputs, patience, has_picked: false }
    }

    /// The bound on the context's numbers, unless it leaves none out.
    pub(crate) fn bound(&self) -> Option<u64> {
        let (Inputs::Each(bound) | Inputs::Unknown(Some(bound))) = self.inputs else { return None };
        self.board.modulus.is_none_or(|it| *it > bound.into()).then_some(bound)
    }

    /// The first moves, each with its aliases.
    pub(crate) fn openings(&mut self) -> Result<Vec<(Vec<usize>, Step)>, Stop> {
        let (arena, mut openings) = (&self.board.arena, Vec::new());
        let start = State::new([true, self.board.goal != Goal::Listing]);
        for &question in &arena[PortId::ROOT].questions {
            for (numbers, state) in self.pick(&start, &vec![None; arena[question].numbers()])? {
                let choice = Choice { call: Some((0, question)), numbers, cells: Vec::new() };
                for (sizes, state) in self.measure(state, question, &choice.numbers)? {
                    if state.shape.threads[0] == Ref::STUCK {
                        openings.push((Vec::new(), (choice.clone(), state)));
                        continue;
                    }
                    let mut aliasings = arena.aliasings(&sizes, &mut self.logic.meter)?;
                    aliasings.truncate(if fault::injected(Fault::NoAliases) {
                        1
                    } else {
                        usize::MAX
                    });
                    for aliases in aliasings {
                        let state =
                            self.open(state.clone(), question, &choice.numbers, &sizes, &aliases);
                        for (cells, mut state) in
                            self.pick(&state, &vec![None; self.cells(&state).len()])?
                        {
                            self.write(&mut state, &cells);
                            let cells = cells.into_iter().map(Some).collect();
                            openings.push((
                                aliases.clone(),
                                (Choice { cells, ..choice.clone() }, state),
                            ));
                        }
                    }
                }
            }
        }
        Ok(openings)
    }

    /// The sizes of [`Arena::stored`], given the numbers of the opening.
    fn measure(
        &mut self,
        start: State,
        question: QuestionId,
        numbers: &[Sum],
    ) -> Result<Vec<(Vec<u64>, State)>, Stop> {
        let (mut cases, mut stuck) = (vec![(Vec::new(), start)], Vec::new());
        for size in &self.board.sizes {
            for (sizes, state) in std::mem::take(&mut cases) {
                let Some(size) = size else {
                    cases.push(([sizes, vec![1]].concat(), state));
                    continue;
                };
                let mut alone = state.clone().without(Side::Right);
                let givens =
                    self.supply(&mut alone, Side::Left, question, numbers, &[], Ref::NIL).0;
                let phrase = self.close(size, &givens);
                alone.shape.threads[0] = self.heap.node(Tag::Running, &[phrase, Ref::NIL]);
                for ended in self.settle(alone, Side::Left)? {
                    let with_path = State { path: ended.path.clone(), ..state.clone() };
                    let counts = match self.heap[ended.shape.threads[0]] {
                        [number] => self.sizes(with_path, &ended[self.heap.slot(number)])?,
                        _ => vec![(with_path, None)],
                    };
                    for (mut state, count) in counts {
                        let Some(count) = count else {
                            state.shape.threads =
                                state.shape.alive.map(|it| if it { Ref::STUCK } else { Ref::NIL });
                            stuck.push((Vec::new(), state));
                            continue;
                        };
                        cases.push(([&sizes[..], &[count as u64]].concat(), state));
                    }
                }
            }
        }
        cases.extend(stuck);
        Ok(cases)
    }

    fn open(
        &mut self,
        mut state: State,
        question: QuestionId,
        numbers: &[Sum],
        sizes: &[u64],
        aliases: &[usize],
    ) -> State {
        let (board, mut shared) = (self.board, [Ref::NIL; 2]);
        for side in state.shape.sides() {
            let (mut memory, mut all) = (Vec::new(), Vec::new());
            for ((given, size), alias) in board.arena.stored.iter().zip(sizes).zip(aliases) {
                memory.push(memory.get(*alias).copied().unwrap_or_else(|| {
                    let (origin, first) =
                        (board.origins[given.given().map_or(0, |it| it.index())], all.len());
                    all.extend(
                        (0..*size).map(|_| state.allocate(side, origin, Sum::ZERO, &mut self.heap)),
                    );
                    if given.is_array() {
                        self.heap.node(Tag::Array, &all[first..])
                    } else {
                        all[first]
                    }
                }));
            }
            shared[side.index()] = self.heap.list(&all);
            let (givens, stack) =
                self.supply(&mut state, side, question, numbers, &memory, Ref::NIL);
            let term = self.close(&board.terms[side.index()], &givens);
            state.shape.threads[side.index()] = self.heap.node(Tag::Running, &[term, stack]);
        }
        state.shape.cells = self.heap.list(&shared);
        state
    }

    fn close(&mut self, (code, free): &Open, givens: &[Ref]) -> Ref {
        let place = |x| self.board.arena.givens.binary_search_by_key(x, |it| it.id).unwrap_or(0);
        self.heap
            .node(Tag::Phrase(*code), &free.iter().map(|x| givens[place(x)]).collect::<Vec<_>>())
    }

    /// What a question of the context passes: the `given`s if it is the opening, and a stack.
    fn supply(
        &mut self,
        state: &mut State,
        side: Side,
        question: QuestionId,
        numbers: &[Sum],
        memory: &[Ref],
        sight: Ref,
    ) -> (Vec<Ref>, Ref) {
        let (board, heap, mut numbers) = (self.board, &mut self.heap, numbers.iter().cloned());
        let (asked, name) = (&board.arena[question], heap.node(Tag::Name(state.names), &[]));
        let origins = if asked.port == PortId::ROOT { &board.origins[..] } else { &[] };
        let mut number = |at: usize, heap: &mut Heap| {
            let origin = origins.get(at).copied().unwrap_or(board.nameless);
            state.allocate(side, origin, numbers.next().unwrap_or(Sum::ZERO), heap)
        };
        let mut frames = Vec::new();
        for (at, need) in asked.needs.iter().enumerate() {
            frames.push(match need {
                Need::Argument(port) => {
                    (Frame::Argument, Some(heap.node(Tag::Stranger(*port), &[name, sight])))
                }
                Need::Number => (Frame::Argument, Some(number(at, heap))),
                Need::Field(_) => (Frame::Asked(question, at as u32), None),
                Need::Memory(stored) => (Frame::Argument, memory.get(*stored).copied()),
                Need::Idle => (Frame::Argument, None),
            });
        }
        match asked.access {
            Access::Read => frames.push((Frame::Read, None)),
            Access::Write => frames.push((Frame::Write, Some(number(usize::MAX, heap)))),
            Access::Run | Access::Eval => {}
        }
        let givens = frames.drain(..origins.len()).map(|it| it.1.unwrap_or(Ref::NIL)).collect();
        let push = |rest, (frame, held): (Frame, Option<Ref>)| {
            heap.node(Tag::Frame(frame), &held.into_iter().chain([rest]).collect::<Vec<_>>())
        };
        (givens, frames.into_iter().rfold(Ref::NIL, push))
    }

    /// The questions that the context may ask.
    pub(crate) fn calls(&mut self, state: &State) -> Result<Vec<Step>, Stop> {
        let (sight, mut steps) = (state.shape.sight, Vec::new());
        for (at, offer) in Vec::from(&self.heap[sight]).into_iter().enumerate() {
            steps.extend(self.calls_to(state, (at, offer), sight)?);
        }
        Ok(steps)
    }

    /// Those that one offer enables. What they pass can see `sight`.
    pub(super) fn calls_to(
        &mut self,
        state: &State,
        (at, offer): (usize, Ref),
        sight: Ref,
    ) -> Result<Vec<Step>, Stop> {
        let Tag::Offer(offered) = self.heap.tag(offer) else {
            unreachable!("a sight lists offers")
        };
        let (arena, mut steps) = (&self.board.arena, Vec::new());
        let sight = if fault::injected(Fault::NoReentry) { Ref::NIL } else { sight };
        for (argument, port) in arena[offered].arguments().enumerate() {
            for &question in &arena[port].questions {
                for (choice, mut state) in
                    self.choose(state, Some((at, question)), arena[question].numbers())?
                {
                    state.names += 1;
                    for side in state.shape.sides() {
                        let stack =
                            self.supply(&mut state, side, question, &choice.numbers, &[], sight).1;
                        let callee = self.heap[self.heap[offer][side.index()]][argument];
                        state.shape.threads[side.index()] =
                            self.heap.node(Tag::Running, &[callee, stack]);
                    }
                    steps.push((choice, state));
                }
            }
        }
        Ok(steps)
    }

    /// The answers that the context may give.
    pub(crate) fn answers(&mut self, state: &State) -> Result<Vec<Step>, Stop> {
        let Tag::Pending(question) = self.heap.tag(state.shape.below) else {
            return Ok(Vec::new());
        };
        let [below, sight, left, right, written] = self.heap.parts(state.shape.below);
        let (count, mut steps) =
            (self.board.arena[question].access.gives_number().into(), Vec::new());
        for (choice, mut state) in self.choose(state, None, count)? {
            (state.shape.below, state.shape.sight) = (below, sight);
            for side in state.shape.sides() {
                let number =
                    choice.numbers.first().filter(|_| side == Side::Left || written == Ref::NIL);
                let value = number.map(|it| {
                    state.allocate(side, self.board.nameless, it.clone(), &mut self.heap)
                });
                let running = [value.unwrap_or(Ref::NIL), [left, right][side.index()]];
                state.shape.threads[side.index()] = self.heap.node(Tag::Running, &running);
            }
            if written != Ref::NIL
                && state.shape.alive[1]
                && !fault::injected(Fault::EveryWriteMatches)
            {
                let is_same = Fact::equal(&state[self.heap.slot(written)], &choice.numbers[0]);
                let (holds, other) = self.assume(&mut state, &is_same)?;
                steps.extend(other.map(|it| (choice.clone(), it.without(Side::Right))));
                state = if holds { state } else { state.without(Side::Right) };
            }
            steps.push((choice, state));
        }
        Ok(steps)
    }

    /// Each way to pick the numbers of a move, and what it leaves in the cells.
    fn choose(
        &mut self,
        state: &State,
        call: Option<(usize, QuestionId)>,
        count: usize,
    ) -> Result<Vec<Step>, Stop> {
        let kept = self.cells(state).into_iter().map(|it| Some(it).filter(|it| *it != Sum::ZERO));
        let kept: Vec<_> = std::iter::repeat_n(None, count).chain(kept).collect();
        let picked = self.pick(state, &kept)?;
        let step = |(mut numbers, mut state): (Vec<Sum>, State)| {
            let cells = numbers.split_off(count);
            self.write(&mut state, &cells);
            (Choice { call, numbers, cells: cells.into_iter().map(Some).collect() }, state)
        };
        Ok(picked.into_iter().map(step).collect())
    }

    /// A number within the bound for each place, or else the one that is there.
    fn pick(
        &mut self,
        state: &State,
        kept: &[Option<Sum>],
    ) -> Result<Vec<(Vec<Sum>, State)>, Stop> {
        self.has_picked |= !kept.is_empty();
        let size =
            1 + (state.numbers[0].len() + state.numbers[1].len() + state.path.len()) as u64 / 4;
        self.logic.meter.charge(size)?;
        if let Inputs::Each(bound) = self.inputs {
            self.logic
                .meter
                .charge(bound.saturating_pow(kept.len() as u32).saturating_mul(size))?;
            let each = |kept: &Option<Sum>| {
                let below =
                    (0..bound.min(MOST_TUPLES as u64)).map(|it| Int::from(it as i64).into());
                below.chain(kept.clone()).collect()
            };
            let all =
                tuples(&kept.iter().map(each).collect::<Vec<Vec<_>>>(), &mut self.logic.meter)?;
            return Ok(all.into_iter().map(|it| (it, state.clone())).collect());
        }
        let bound =
            self.bound().map(|it| Int::from(&Nat::from(it))).or(self.board.codes.modulus.clone());
        let (mut state, mut numbers) = (state.clone(), Vec::new());
        for kept in kept {
            let unknown = self.unknown(&mut state);
            if let Some(bound) = &bound {
                let is_kept = kept.iter().map(|it| Fact::equal(&unknown, it));
                let fact = Fact::any(is_kept.chain([Fact::less(&unknown, &bound.clone().into())]));
                state.path.assume(&fact, &self.logic.atoms);
            }
            numbers.push(unknown);
        }
        Ok(vec![(numbers, state)])
    }

    pub(super) fn unknown(&mut self, state: &mut State) -> Sum {
        state.unknowns += 1;
        self.logic.atoms.variable(Variable([u32::MAX, state.unknowns, 0])).into()
    }

    fn cells_of(&self, state: &State, side: Side) -> &[Ref] {
        &self.heap[self.heap[state.shape.cells][side.index()]]
    }

    fn cells(&self, state: &State) -> Vec<Sum> {
        let cells = state.shape.sides().take(1).flat_map(|side| self.cells_of(state, side));
        cells.map(|it| state[self.heap.slot(*it)].clone()).collect()
    }

    fn write(&self, state: &mut State, numbers: &[Sum]) {
        for side in state.shape.sides() {
            for (cell, number) in self.cells_of(state, side).iter().zip(numbers) {
                state[self.heap.slot(*cell)] = number.clone();
            }
        }
    }

    /// The state without one side, if what the other does can still matter.
    pub(super) fn losing(&self, state: State, side: Side) -> Option<State> {
        let matters = state.shape.alive[side.other().index()]
            && (side == Side::Right || self.board.goal == Goal::Equivalence);
        matters.then(|| state.without(side))
    }

    pub(super) fn is_at(&self, shape: &Shape, side: Side, tag: Tag) -> bool {
        self.heap.tag(shape.threads[side.index()]) == tag
    }

    /// The moves of the terms after one of the context, and whether a side got stuck.
    pub(crate) fn replies(&mut self, state: State) -> Result<(Vec<Reply>, bool), Stop> {
        let (mut states, mut is_stuck, mut replies) = (vec![state], false, Vec::new());
        for side in Side::BOTH {
            for state in std::mem::take(&mut states) {
                for mut state in self.settle(state, side)? {
                    if self.is_at(&state.shape, side, Tag::Stuck) {
                        (is_stuck, state.shape.is_doubtful) = (true, true);
                        states.extend(self.losing(state, side));
                    } else {
                        states.push(state);
                    }
                }
            }
        }
        for state in states {
            replies.extend(self.meet(state)?);
        }
        Ok((replies, is_stuck))
    }

    /// Runs one side through its loops, until it moves, comes back to a state, or is stuck.
    fn settle(&mut self, state: State, side: Side) -> Result<Vec<State>, Stop> {
        #[derive(Clone, Default)]
        struct Watch {
            rounds: u64,
            forks: usize,
            /// Tidying a large state is put off for some rounds.
            next_look: u64,
            looks: u64,
            earlier: Option<std::rc::Rc<Key>>,
        }
        let (mut pending, mut settled) = (vec![(state, Watch::default())], Vec::new());
        while let Some((mut state, mut watch)) = pending.pop() {
            let is_looping = self.is_at(&state.shape, side, Tag::Looping);
            if !is_looping && !self.is_at(&state.shape, side, Tag::Running) {
                settled.push(state);
                continue;
            }
            watch.rounds += 1;
            if watch.rounds > self.patience.rounds || watch.forks > self.patience.forks {
                state.shape.threads[side.index()] = Ref::STUCK;
                settled.push(state);
                continue;
            }
            if watch.rounds > watch.next_look + 2 {
                let visits = self.tidy(&mut state)?;
                (watch.next_look, watch.looks) = (watch.rounds + visits / 8, watch.looks + 1);
                if watch
                    .earlier
                    .as_ref()
                    .is_some_and(|it| it.0 == state.shape && it.1 == state.numbers)
                {
                    settled.extend(self.losing(state, side));
                    continue;
                }
                if watch.looks.is_power_of_two() {
                    watch.earlier = Some(state.key().into());
                }
            }
            let known = state.path.len();
            for next in self.run(state, side)? {
                let forks = watch.forks + usize::from(is_looping && next.path.len() > known);
                pending.push((next, Watch { forks, ..watch.clone() }));
            }
        }
        Ok(settled)
    }

    /// Gives the work that it took.
    pub(crate) fn tidy(&mut self, state: &mut State) -> Result<u64, Stop> {
        state.tidy(&mut self.heap);
        let visits = std::mem::take(&mut self.heap.visits);
        self.logic.meter.charge(1 + visits / 2).map(|()| visits)
    }

    /// Compares the moves that the sides are about to make, and makes them.
    pub(super) fn meet(&mut self, mut state: State) -> Result<Vec<Reply>, Stop> {
        if state.shape.survivor().is_some() {
            return Ok(vec![self.make(state)]);
        }
        let agreement = self.agreement(&state);
        let (holds, other) = self.assume(&mut state, &agreement)?;
        let (together, apart) = if holds { (Some(state), other) } else { (None, Some(state)) };
        let alone = |side| self.losing(apart.clone()?, side);
        let states: Vec<_> =
            [alone(Side::Right), alone(Side::Left), together].into_iter().flatten().collect();
        Ok(states.into_iter().map(|it| self.make(it)).collect())
    }

    fn agreement(&self, state: &State) -> Fact {
        let [left, right] = state.shape.threads;
        let is_raised = |ours: QuestionId, theirs: QuestionId| {
            let (ours, theirs) = (&self.board.arena[ours], &self.board.arena[theirs]);
            self.board.goal == Goal::Approximation
                && ours.access == Access::Read
                && ours.has_method_of(theirs)
        };
        let is_same = match (self.heap.tag(left), self.heap.tag(right)) {
            (Tag::Asking(ours), Tag::Asking(theirs)) => {
                (ours == theirs || is_raised(ours, theirs))
                    && self.heap[left][0] == self.heap[right][0]
            }
            (ours, theirs) => ours == theirs,
        };
        let cells = Side::BOTH.map(|side| self.cells_of(state, side));
        let cells = cells[0].iter().zip(cells[1]).filter(|_| !fault::injected(Fault::CellsUnseen));
        let number = |slot: &Ref| &state[self.heap.slot(*slot)];
        let pairs = self.carried(left).iter().zip(self.carried(right)).chain(cells);
        if is_same {
            Fact::all(pairs.map(|(a, b)| Fact::equal(number(a), number(b))))
        } else {
            Fact::FALSE
        }
    }

    /// The numbers of the move that a thread is about to make.
    fn carried(&self, thread: Ref) -> &[Ref] {
        match self.heap.tag(thread) {
            Tag::Asking(_) => &self.heap[self.heap[thread][2]],
            _ => &self.heap[thread],
        }
    }

    fn make(&mut self, mut state: State) -> Reply {
        let threads = std::mem::replace(&mut state.shape.threads, [Ref::NIL; 2]);
        let (first, cells) = (threads[usize::from(!state.shape.alive[0])], self.cells(&state));
        let carried = self.carried(first).iter().map(|it| state[self.heap.slot(*it)].clone());
        let shown = carried.chain(cells.iter().cloned()).collect();
        // What the context could write to a cell anyway is not worth remembering.
        let is_writable = |number: &Sum| {
            let is_below = |bound| {
                number.as_constant().and_then(Int::word).is_some_and(|it| (it as u64) < bound)
            };
            self.bound().is_none_or(is_below)
        };
        let kept: Vec<_> =
            cells.into_iter().map(|it| if is_writable(&it) { Sum::ZERO } else { it }).collect();
        self.write(&mut state, &kept);
        let Tag::Asking(question) = self.heap.tag(first) else {
            return Reply { question: None, shown, state };
        };
        let part = |at: usize| threads.map(|it| self.heap[it].get(at).copied().unwrap_or(Ref::NIL));
        let (arguments, stacks) = (part(1), part(3));
        let written = self.carried(threads[1]).get(self.carried(first).len()).copied();
        let pending = [
            state.shape.below,
            state.shape.sight,
            stacks[0],
            stacks[1],
            written.unwrap_or(Ref::NIL),
        ];
        state.shape.below = self.heap.node(Tag::Pending(question), &pending);
        state.shape.sight = self.heap[self.heap[first][0]][1];
        if arguments != [Ref::NIL; 2] {
            let offer = self.heap.node(Tag::Offer(question), &arguments);
            state.shape.sight = self.heap.list(&[&self.heap[state.shape.sight], &[offer]].concat());
        }
        Reply { question: Some(question), shown, state }
    }
}
