//! What all the threads of one run share.

use std::collections::VecDeque;

use hashbrown::HashMap;

use super::Failure;
use super::thread::{Thread, ThreadId};
use super::value::{Uses, Value};
use crate::calculi::coherence::Space;
use crate::calculi::coherence::code::Code;
use crate::calculi::coherence::world::World;
use crate::support::Meter;

/// What a thread runs next; `None` once it has split into branches.
pub(super) type Next<N> = Result<Option<Value<N>>, Failure>;

pub(super) struct Machine<'a, W: World> {
    pub code: &'a Code,
    pub space: Space,
    pub world: &'a mut W,
    pub meter: Meter<'a>,
    /// Γ and the arguments. Their slots come first.
    pub inputs: Vec<Value<W::Number>>,
    pub exploration: Option<Exploration<W::Number>>,
    pub is_narrating: bool,
    pub slots: u64,
    pub threads: HashMap<ThreadId, Box<Thread<W::Number>>>,
    pub queue: VecDeque<ThreadId>,
    pub spawned: u64,
    pub turns: u64,
}

/// When the world makes up the inputs, it also picks the rule of each race. Every thread is then
/// part of the derivation, so all share one record, and an inconsistent choice is seen at once.
pub(super) struct Exploration<N> {
    pub uses: Uses<N>,
    pub length: u64,
    pub longest: u64,
}
