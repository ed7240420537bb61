//! The local cells of a run, and as much of their history as anyone would read.

use std::collections::BTreeMap;

use super::parting::Request;
use crate::answer::{CellTrace, Event, Explanation};
use crate::sci::language::term::Var;
use crate::sci::semantics::observation::Action;
use crate::source::{Sources, Span};
use crate::support::Nat;

/// Past this many actions and allocations, the run goes on unrecorded.
const MOST_ENTRIES: usize = 2_000;
/// The innermost cells are the ones shown beside an action.
const MOST_CELLS: usize = 16;
/// An action on a number of more machine words than this ends the record too.
const WIDEST_NUMBER: u64 = 64;

/// One entry into a `new`, counted from the outermost that is in force.
#[derive(Clone, Copy)]
pub(super) struct Allocation(usize);

struct Block {
    var: Var,
    /// The cells that have been touched, each with its place among the traces if it has one.
    cells: BTreeMap<u64, (Nat, Option<usize>)>,
}

impl Block {
    fn name(&self, index: u64) -> String {
        if self.var.is_array() {
            format!("{}[{index}]", self.var.name)
        } else {
            self.var.name.to_string()
        }
    }
}

#[derive(Default)]
pub(crate) struct Record {
    blocks: Vec<Block>,
    events: Vec<(Event, Span)>,
    traces: Vec<(String, Vec<Action>)>,
    is_cut: bool,
}

impl Record {
    fn has_room(&mut self) -> bool {
        self.is_cut |= self.events.len() + self.traces.len() >= MOST_ENTRIES;
        !self.is_cut
    }

    pub(super) fn allocate(&mut self, var: &Var) -> Allocation {
        self.blocks.push(Block { var: var.clone(), cells: BTreeMap::new() });
        let allocation = Allocation(self.blocks.len() - 1);
        if !var.is_array() {
            self.cell(allocation, 0);
        }
        allocation
    }

    /// What a cell holds, apart from any run.
    pub(super) fn held(&mut self, at: Allocation, index: u64) -> (String, &mut Nat) {
        (self.blocks[at.0].name(index), &mut self.cell(at, index).0)
    }

    pub(super) fn release(&mut self) {
        self.blocks.pop();
    }

    fn cell(&mut self, Allocation(at): Allocation, index: u64) -> &mut (Nat, Option<usize>) {
        let has_room = self.blocks[at].cells.contains_key(&index) || self.has_room();
        let block = &mut self.blocks[at];
        let trace = (has_room && !block.cells.contains_key(&index)).then(|| {
            self.traces.push((block.name(index), Vec::new()));
            self.traces.len() - 1
        });
        block.cells.entry(index).or_insert((Nat::ZERO, trace))
    }

    /// Reads or writes a cell, and gives the number that is then in it.
    pub(super) fn access(
        &mut self,
        at: Allocation,
        index: u64,
        request: &Request,
        span: Span,
    ) -> Nat {
        let (contents, trace) = self.cell(at, index);
        let action = match request {
            Request::Write(n) => {
                *contents = n.clone();
                Action::Write(n.clone())
            }
            Request::Read | Request::Run => Action::Read(contents.clone()),
        };
        let (n, trace) = (contents.clone(), *trace);
        self.is_cut |= n.words() > WIDEST_NUMBER;
        if let Some(trace) = trace.filter(|_| self.has_room()) {
            let name = self.traces[trace].0.clone();
            self.event(|| name, &action, span);
            self.traces[trace].1.push(action);
        }
        n
    }

    pub(super) fn event(&mut self, name: impl FnOnce() -> String, action: &Action, span: Span) {
        if !self.has_room() {
            return;
        }
        let cells = self.blocks.iter().rev().flat_map(|block| {
            block.cells.iter().rev().map(move |(index, (n, _))| (block.name(*index), n.clone()))
        });
        let mut store: Vec<(String, Nat)> = Vec::new();
        for (mut name, n) in cells.take(MOST_CELLS) {
            // A cell that is hidden by a later one of its name.
            while store.iter().any(|(other, _)| *other == name) {
                name.push('\'');
            }
            store.insert(0, (name, n));
        }
        self.events.push((
            Event { name: name(), action: action.to_string(), location: None, store },
            span,
        ));
    }

    /// Every cell that has been touched.
    pub(super) fn contents(&self) -> Vec<(usize, u64, Nat)> {
        let cells = self.blocks.iter().enumerate().flat_map(|(at, block)| {
            block.cells.iter().map(move |(index, (n, _))| (at, *index, n.clone()))
        });
        cells.collect()
    }

    /// The run and the cell-traces. The reason holds only a remark, if the record was cut short.
    pub(super) fn finish(self, sources: &Sources) -> Explanation {
        let cell = |(name, actions): (String, Vec<Action>)| {
            let shown =
                actions.iter().map(Action::to_string).chain(self.is_cut.then(|| "…".into()));
            CellTrace { name, trace: format!("[{}]", shown.collect::<Vec<_>>().join(", ")) }
        };
        let place = |(event, span)| Event { location: Some(sources.locate(span)), ..event };
        Explanation {
            reason: if self.is_cut { "; only the start of the run is shown" } else { "" }
                .to_owned(),
            cells: self.traces.into_iter().map(cell).collect(),
            events: self.events.into_iter().map(place).collect(),
            ..Explanation::default()
        }
    }
}
