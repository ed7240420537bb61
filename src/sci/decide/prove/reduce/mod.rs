//! Questions about other machines whose answer `equivalent` carries over. These are trusted.

mod memory;
mod parts;
mod reorder;
mod tally;

use crate::sci::machine::Machine;
use crate::support::{Meter, Stop};

pub(crate) struct Goal {
    /// What was done to the terms, as a sentence for the user.
    pub title: String,
    pub machines: [Machine; 2],
}

/// If it gives any goals, and all are proved, then the machines are equivalent.
pub(crate) type Reduction = fn([&Machine; 2], &mut Meter) -> Result<Vec<Goal>, Stop>;

/// These apply to few questions, and make those easier.
pub(crate) const BEFORE_THE_TERMS: &[Reduction] = &[memory::hide, parts::split, reorder::sort];
/// This hides the actions that line loops up, which makes most questions harder.
pub(crate) const AFTER_THE_TERMS: &[Reduction] = &[tally::count];
