//! StPCF, of Paolini: call-by-name PCF with `gor` and `strict?`, whose terms denote stable functions
//! between coherence spaces, and in which every finite clique has a term.

mod calculus;
mod define;
mod eval;
mod syntax;

pub(crate) use syntax::Stpcf;
