//! What a proof calls the procedures and their parameters.

use super::flow::Region;
use super::signature::{Code, Slot};
use crate::sci::machine::{Expr, Holds, Instr, Label, Register};
use crate::source::Sources;

const EXCERPT_WIDTH: usize = 32;
/// A parameter's own register is set within so many instructions of the start.
const PROLOGUE: usize = 64;

impl Code<'_> {
    /// A recursive definition keeps its name, and a loop goes by its line.
    pub(super) fn region_name(&self, region: Region, sources: &Sources) -> String {
        let span = self.machine.spans[region.start.index()];
        let excerpt = sources.excerpt(span, EXCERPT_WIDTH);
        let is_name = excerpt.chars().all(|it| it.is_alphanumeric() || "_'".contains(it));
        match is_name && excerpt.starts_with(char::is_alphabetic) {
            true => excerpt,
            false => format!("loop@{}", sources.locate(span).line),
        }
    }

    /// Those that have no name of their own are numbered after `unnamed`.
    pub(super) fn slot_names(&self, slots: &[Slot], start: Label, unnamed: &str) -> Vec<String> {
        let mut names = Vec::<String>::new();
        for slot in slots {
            let name = self
                .slot_name(*slot, start)
                .filter(|it| !it.is_empty())
                .unwrap_or(unnamed.to_owned());
            let numbered = (2..).map(|number| format!("{name}#{number}"));
            let fresh = [name.clone()].into_iter().chain(numbered).find(|it| !names.contains(it));
            names.extend(fresh);
        }
        names
    }

    fn slot_name(&self, slot: Slot, start: Label) -> Option<String> {
        match slot {
            Slot::Channel(channel) => Some(self.tapes.channels[channel.0 as usize].name.clone()),
            Slot::Cell(register, index) => match &self.machine.registers[register.index()] {
                Holds::Array(name, _) => Some(format!("{name}[{index}]")),
                holds => holds
                    .name()
                    .map(|it| it.to_string())
                    .or_else(|| self.copy_name(register, start)),
            },
            Slot::Discarded => None,
        }
    }

    /// The name of the register that it is copied to at the start.
    fn copy_name(&self, from: Register, mut at: Label) -> Option<String> {
        for _ in 0..PROLOGUE {
            let Instr::Set { register, value, next } = &self.machine[at] else { break };
            if *value == Expr::Register(from) {
                return self.machine.registers[register.index()].name().map(|it| it.to_string());
            }
            at = *next;
        }
        None
    }
}
