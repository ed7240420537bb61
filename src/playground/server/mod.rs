//! The playground over HTTP on loopback.
//!
//! A connection carries one request and has a thread to itself, and its question a process. So a
//! slow question blocks no other, and hanging up cancels it. The server keeps nothing between
//! requests: the program is in each one.

mod http;
mod listener;
mod routes;

pub(crate) use listener::Playground;
pub(crate) use routes::work;
