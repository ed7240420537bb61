//! SℓPCF⋆, of Gaboardi, Paolini and Piccolo: a PCF whose terms denote linear functions between
//! coherence spaces, with `which?` and `let … inlor` so that every finite clique has a term.

mod calculus;
mod define;
mod eval;
mod fragment;
mod syntax;
mod typing;

pub(crate) use syntax::Slpcf;
