//! Programs as text to be edited: their layout, and which name means which.
//!
//! All of it works on tokens, so it serves every language, loses no comment, and makes sense of a
//! file that is half written. It must not know a language's syntax tree, or an editor's protocol.

mod layout;
mod spacing;
mod structure;
mod tidy;
mod wrap;

pub(crate) use tidy::tidy;
