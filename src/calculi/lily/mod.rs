//! Lily: the polymorphic linear lambda calculus with recursion of Bierman, Pitts and Russo.
//!
//! The language has no ground type. Numbers, pairs and the rest are the encodings in
//! `prelude.lily`, and a number is read by applying it to a counter.

mod audit;
mod calculus;
mod cases;
mod data;
mod diverge;
mod environment;
mod equiv;
mod errors;
mod eval;
mod faults;
mod generate;
mod items;
mod lowering;
mod machine;
mod normal;
mod numbers;
mod order;
mod parse;
mod prelude;
mod print;
mod prove;
mod run;
mod scope;
mod specimens;
mod stacks;
mod symbols;
mod syntax;
mod term;
mod types;
mod typing;
mod unify;
mod value;

pub(crate) use scope::Lily;

use faults::Fault;
