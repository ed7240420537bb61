//! A proof's obligations, for any solver to check: that each step follows from the instances of
//! earlier laws that it names, and that the translation's shortcuts are truths of arithmetic.

use std::collections::BTreeSet;
use std::fmt::Write;

use super::explain::Narrator;
use super::search::Proof;
use crate::logic::smtlib::{Printer, chain, symbol};
use crate::logic::{Fact, Wording};

const PREAMBLE: &str = "\
; Proof obligations from scitrace. The proof stands if every check-sat answers unsat.
; Each denies one step of an induction on the rounds of the loops, and asserts instances of what the
; code defines and of what was shown for earlier moments. An array is an unknown function.
; Each stands alone, so the solver need not be incremental.
";

pub(super) fn obligations(proofs: &[Proof], narrator: &Narrator) -> String {
    let mut text = PREAMBLE.to_owned();
    text.extend(narrator.legend().iter().map(|it| comment(it)));
    let shortcuts = Fact::all(BTreeSet::from_iter(narrator.history.shortcuts.iter().cloned()));
    text += &obligation(
        "the tests on the way settle some indices and subtractions",
        &shortcuts,
        &[],
        narrator,
    );
    for Proof { theory, steps } in proofs {
        for step in steps {
            let what = format!(
                "if the {} finishes, then {}",
                theory.claim.assumed,
                narrator.law(step.id, theory)
            );
            let premises = step.premises.iter().map(|(id, fact)| (narrator.law(*id, theory), fact));
            text += &obligation(&what, &step.fact, &Vec::from_iter(premises), narrator);
        }
    }
    text
}

/// The user's text may be in it, and must not end it.
fn comment(text: &str) -> String {
    format!("; {}\n", text.replace(char::is_control, " "))
}

fn obligation(
    what: &str,
    goal: &Fact,
    premises: &[(String, &Fact)],
    narrator: &Narrator,
) -> String {
    let mut printer = Printer::new(narrator.atoms);
    let mut known: Vec<_> = premises
        .iter()
        .map(|(why, fact)| format!("\n  {}  {}", comment(why), printer.fact(fact)))
        .collect();
    known.push(format!("\n  (not {})", printer.fact(goal)));
    let (formula, variables) = printer.close_assertion(&chain("and", "true", known));
    let mut text =
        format!("{}(set-logic ALL)\n{}", comment(&format!("That {what}")), printer.declarations());
    for atom in variables {
        let (name, meaning) = (symbol(atom), comment(&narrator.atom(atom, 0)));
        let _ = write!(text, "(declare-const {name} Int) (assert (>= {name} 0)) {meaning}");
    }
    format!("{text}(assert {formula})\n(check-sat)\n(reset)\n")
}
