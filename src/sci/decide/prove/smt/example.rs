//! Inputs for a path, from a solver's model. They are only believed once the terms have run on them.

use std::fmt::Write;

use super::model::{self, Tree};
use super::process;
use crate::logic::smtlib::{Printer, chain, symbol};
use crate::logic::{Int, Logic, Path, Valuation};

/// One question gets this part of the time that is left.
const SHARE: u32 = 3;

pub(super) fn solve(
    path: &Path,
    program: &std::path::Path,
    logic: &mut Logic,
) -> Option<Valuation> {
    let (mut printer, budget) = (Printer::new(&logic.atoms), logic.meter.budget());
    let facts = chain("and", "true", path.facts().map(|it| printer.fact(it)).collect());
    let (formula, variables) = printer.close(&facts);
    let mut script =
        format!("(set-option :produce-models true)\n(set-logic ALL)\n{}", printer.declarations());
    for name in variables.iter().copied().map(symbol) {
        let _ = writeln!(script, "(declare-const {name} Int) (assert (>= {name} 0))");
    }
    let _ = writeln!(script, "(assert {formula})\n(check-sat)\n(get-model)");
    let reply = process::ask(program, &script, &budget.slice(budget.remaining() / SHARE)).ok()?;
    let trees = model::parse(&reply)?;
    let value = |atom| match model::definition(&trees, &symbol(atom))? {
        (_, Tree::Word(digits)) => Some((
            atom,
            Int::from(num_bigint::BigInt::from(digits.parse::<num_bigint::BigUint>().ok()?)),
        )),
        _ => None,
    };
    trees
        .iter()
        .any(|it| matches!(it, Tree::Word("sat")))
        .then(|| variables.into_iter().filter_map(value).collect())
}
