//! Guesses at lemmas and ranks, from the shape of the loops and from samples.

mod alignments;
mod bounds;
mod equations;
mod frames;
mod guesser;
mod layouts;
mod ranges;
mod ranks;
mod sorts;

pub(super) use guesser::{Guess, Guesser, Tier};
