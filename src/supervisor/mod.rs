//! Limits that hold whatever an engine does. It knows the answers, and nothing of how they are found.
//!
//! An engine polls its budget, and so ends in good order. One that does not cannot be stopped from
//! outside, except with its process. So a [`Supervisor`] gives the answer in its place and ends the
//! process, and whatever must outlive a question asks it of a [`Worker`].

pub(crate) mod cut_short;
mod watch;
mod worker;

pub(crate) use watch::Supervisor;
pub(crate) use worker::{WORKER_FLAG, Worker, work};
