//! Minimisation by partition refinement, in Valmari's form for automata with missing transitions:
//! states and transitions are refined in turn, in O(m log n).
//!
//! The result is minimal among automata that read their tapes in the same order, and is numbered
//! canonically, so two of those are equivalent exactly when they are equal.

use super::Automaton;
use crate::support::{Meter, Stop};

/// The automaton must be trimmed. States that are not explored become one.
pub(crate) fn minimise(automaton: &Automaton, meter: &mut Meter) -> Result<Automaton, Stop> {
    let (starts, incoming) = automaton.incoming();
    let sources = automaton.sources();
    let mut blocks = Partition::by_key(automaton.len(), |state| automaton.states[state]);
    let mut cords = Partition::by_key(automaton.transitions(), |edge| automaton.edges[edge].letter);
    let (mut block, mut cord) = (1, 0);
    while cord < cords.sets.len() {
        meter.charge(cords.members(cord).len() as u64)?;
        cords.members(cord).iter().for_each(|edge| blocks.mark(sources[*edge as usize].0));
        blocks.split();
        cord += 1;
        while block < blocks.sets.len() {
            for &state in blocks.members(block) {
                let edges = starts[state as usize] as usize..starts[state as usize + 1] as usize;
                incoming[edges].iter().for_each(|edge| cords.mark(*edge));
            }
            cords.split();
            block += 1;
        }
    }
    Ok(automaton.quotient(|state| Some(blocks.set_of[state.index()])))
}

/// A stretch of [`Partition::elements`], with its marked elements first.
#[derive(Clone, Copy)]
struct Set {
    start: u32,
    marked_end: u32,
    end: u32,
}

struct Partition {
    elements: Vec<u32>,
    position: Vec<u32>,
    set_of: Vec<u32>,
    sets: Vec<Set>,
    touched: Vec<u32>,
}

impl Partition {
    fn by_key<K: Ord>(size: usize, key: impl Fn(usize) -> K) -> Partition {
        let mut elements: Vec<u32> = (0..size as u32).collect();
        elements.sort_unstable_by_key(|element| key(*element as usize));
        let (mut position, mut set_of, mut sets) = (vec![0; size], vec![0; size], Vec::new());
        let mut end = 0;
        for members in elements.chunk_by(|a, b| key(*a as usize) == key(*b as usize)) {
            let start = end;
            for &element in members {
                (position[element as usize], set_of[element as usize]) = (end, sets.len() as u32);
                end += 1;
            }
            sets.push(Set { start, marked_end: start, end });
        }
        Partition { elements, position, set_of, sets, touched: Vec::new() }
    }

    fn members(&self, set: usize) -> &[u32] {
        &self.elements[self.sets[set].start as usize..self.sets[set].end as usize]
    }

    /// Determinism ensures that no element is marked twice between splits.
    fn mark(&mut self, element: u32) {
        let (index, from) = (self.set_of[element as usize], self.position[element as usize]);
        let set = &mut self.sets[index as usize];
        if set.marked_end == set.start {
            self.touched.push(index);
        }
        self.elements.swap(from as usize, set.marked_end as usize);
        self.position[self.elements[from as usize] as usize] = from;
        self.position[element as usize] = set.marked_end;
        set.marked_end += 1;
    }

    /// Parts the marked elements of each set from the rest. The smaller part is the new set.
    fn split(&mut self) {
        while let Some(index) = self.touched.pop() {
            let Set { start, marked_end, end } = self.sets[index as usize];
            let unmarked = |start, end| Set { start, marked_end: start, end };
            let (front, back) = (unmarked(start, marked_end), unmarked(marked_end, end));
            let (small, large) =
                if marked_end - start < end - marked_end { (front, back) } else { (back, front) };
            self.sets[index as usize] = large;
            if small.start < small.end {
                for &element in &self.elements[small.start as usize..small.end as usize] {
                    self.set_of[element as usize] = self.sets.len() as u32;
                }
                self.sets.push(small);
            }
        }
    }
}
