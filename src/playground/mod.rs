//! The playground: one page, and the library's questions as JSON. It holds no semantics.
//!
//! The page asks them of `sci serve`, or of this library compiled to WebAssembly.

mod catalogue;
mod questions;
mod refusal;
mod request;
#[cfg(not(target_family = "wasm"))]
pub(crate) mod server;
#[cfg(target_family = "wasm")]
pub(crate) mod web;
