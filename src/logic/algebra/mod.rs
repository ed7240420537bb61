//! The search for laws that refute polynomial constraints. Nothing here is trusted.
//!
//! `ideal` rewrites by the equations. `cone` multiplies the inequalities with each other and with
//! squares, and `simplex` looks for a sum of those products that is plainly negative.

mod cone;
mod ideal;
mod polynomial;
mod simplex;

pub(super) use cone::Algebra;
