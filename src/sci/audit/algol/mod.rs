//! Full abstraction for Idealized Algol by experiment, and its link with SCI.

mod examiner;
mod generator;
mod link;
mod properties;

pub(in crate::sci) use examiner::{audit, audit_file};
