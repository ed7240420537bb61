//! Answers that a person reads: interference reports, the story of an observation, and graphs.

pub(crate) mod graph;
pub(crate) mod interference;
pub(crate) mod membership;
pub(crate) mod play;
