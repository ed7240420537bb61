//! The linear and stable calculi, and what they share. They know nothing of SCI.

mod applicative;
mod applied;
pub(crate) mod coherence;
pub(crate) mod lily;
pub(crate) mod lrec;
pub(crate) mod pcf;
mod recursion;
mod rewriting;
pub(crate) mod slpcf;
pub(crate) mod stpcf;
