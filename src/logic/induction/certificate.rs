//! A proof's obligations in SMT-LIB: every question that it took the decision procedure's word on.

use std::collections::BTreeSet;

use super::check::Proof;
use super::report::Narrator;
use super::theory::{Obligation, Part};
use crate::logic::smtlib::{Printer, chain, symbol};
use crate::logic::{Fact, Wording};

const PREAMBLE: &str = "\
; Proof obligations from scitrace. The proof stands if every check-sat answers unsat.
; Each asserts what is known on one branch of an induction, and denies what must follow.
; The function f1_P is positive where procedure P returns, and f2_P_R is its result R.
";

pub(super) fn certificate(
    proof: &Proof,
    obligations: &[Obligation],
    narrator: &Narrator,
) -> String {
    let (mut text, mut seen) = (PREAMBLE.to_owned(), BTreeSet::new());
    for obligation in obligations {
        match obligation {
            Obligation::Heading(Part::Cases) => text += &comment("The cases of the procedures"),
            Obligation::Heading(Part::Claim) => text += &comment("The claim"),
            Obligation::Heading(Part::Group(at)) => {
                let lines = narrator.group(&proof.proposal().groups[*at], &[]);
                text.extend(lines.iter().map(|it| comment(it)));
            }
            Obligation::Follows(known, goal) => {
                text.extend(seen.insert((known, goal)).then(|| script(known, goal, narrator)));
            }
        }
    }
    // A proof by normal forms alone still gives the solver something to say.
    text.extend(seen.is_empty().then(|| script(&[], &Fact::TRUE, narrator)));
    text
}

/// Each stands alone, so the solver need not be incremental.
fn script(known: &[Fact], goal: &Fact, narrator: &Narrator) -> String {
    let mut printer = Printer::new(narrator.atoms);
    let mut parts: Vec<_> = known.iter().map(|it| printer.fact(it)).collect();
    parts.push(format!("(not {})", printer.fact(goal)));
    let (formula, variables) = printer.close_assertion(&chain("and", "true", parts));
    let declare = |atom| {
        let name = comment(&narrator.atom(atom, 0));
        format!("(declare-const {0} Int) (assert (>= {0} 0)) {name}", symbol(atom))
    };
    let (functions, constants) =
        (printer.declarations(), String::from_iter(variables.into_iter().map(declare)));
    format!("(set-logic ALL)\n{functions}{constants}(assert {formula})\n(check-sat)\n(reset)\n")
}

/// Names come from the user, and stay inside the comment.
fn comment(text: &str) -> String {
    format!("; {}\n", text.replace(char::is_control, " "))
}
