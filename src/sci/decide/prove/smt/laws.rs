//! Steps that need laws of multiplication, in a form that any solver can check.
//!
//! Solvers are not to be relied on to find those laws. So the step is written with each product as a
//! variable and with the laws as assumptions, which makes it linear. The laws are checked apart.

use std::fmt::Write;

use hashbrown::HashMap;

use crate::logic::law::Rule;
use crate::logic::smtlib::{Printer, call, chain, symbol};
use crate::logic::{Fact, Grounds, Logic, Meaning, Path, Wording};
use crate::sci::decide::prove::check::Proof;
use crate::sci::decide::prove::explain::Narrator;
use crate::support::Stop;

pub(super) const PROOF_OF_THE_LAWS: &str = "\
; The laws that are assumed below, of polynomials that are multiplied out
(set-logic ALL)
(declare-const a Int) (declare-const b Int)
(assert (not (and (=> (= b 0) (= (* a b) 0)) (=> (and (>= a 0) (>= b 0)) (>= (* a b) 0)) \
(>= (* a a) 0) (>= (* a (- a 1)) 0))))
(check-sat)
(reset)
";

/// The grounds of each question that is not linear.
pub(crate) type Reasons = HashMap<Vec<Fact>, Grounds>;

pub(super) fn question(path: &Path, goal: &Fact) -> Vec<Fact> {
    path.facts().chain([goal]).cloned().collect()
}

pub(crate) fn grounds(proof: &Proof, logic: &mut Logic) -> Result<Reasons, Stop> {
    let lemmas =
        proof.stretches.iter().flat_map(|it| &it.lemmas).map(|it| (&it.path, it.fact.clone()));
    let edges =
        proof.stretches.iter().flat_map(|it| &it.edges).map(|it| (&it.path, it.goal.clone()));
    let steps = proof.descents.iter().flat_map(|it| &it.1.steps).map(|it| (&it.path, it.goal()));
    let mut reasons = Reasons::new();
    for (path, goal) in lemmas.chain(edges).chain(steps) {
        reasons.extend(logic.grounds(path, &goal)?.map(|it| (question(path, &goal), it)));
    }
    Ok(reasons)
}

pub(super) fn scripts(
    what: &str,
    path: &Path,
    goal: &Fact,
    grounds: &Grounds,
    narrator: &Narrator,
) -> String {
    let (mut text, mut printer) = (String::new(), Printer::new(narrator.atoms));
    let mut write = |what: &str, printer: &mut Printer, formula: String| {
        let (formula, variables) = printer.close(&formula);
        let _ = write!(text, "; {what}\n(set-logic ALL)\n{}", printer.declarations());
        for atom in variables {
            let (name, meaning) = (symbol(atom), narrator.atom(atom, 0));
            let _ = writeln!(text, "(declare-const {name} Int) (assert (>= {name} 0)) ; {meaning}");
        }
        let _ = writeln!(text, "(assert {formula})\n(check-sat)\n(reset)");
    };
    let mut identities = Vec::new();
    printer.hides = |it| !matches!(it, Meaning::Product(_));
    for (law, polynomial) in &grounds.laws {
        let products =
            law.products().into_iter().map(|pair| call("*", pair.map(|it| printer.sum(&it))));
        let stated = chain("+", "0", products.collect());
        identities.push(call("=", [stated, printer.sum(polynomial)]));
    }
    if !identities.is_empty() {
        write(
            "The polynomials of the next step are multiplied out rightly",
            &mut printer,
            call("not", [chain("and", "true", identities)]),
        );
    }
    printer.hides =
        |it| !matches!(it, Meaning::Product(_) | Meaning::Quotient(..) | Meaning::Remainder(..));
    for division in &grounds.divisions {
        if division.sums().len() > 2 {
            let denial = call("not", [printer.fact(division)]);
            write("What the next step assumes of a division", &mut printer, denial);
        }
    }
    printer.hides = |meaning| match meaning {
        Meaning::Quotient(_, by) | Meaning::Remainder(_, by) => by.as_constant().is_none(),
        other => matches!(other, Meaning::Product(_)),
    };
    let laws = grounds.laws.iter().map(|(law, polynomial)| law.rule(polynomial.clone()).fact());
    let assumed =
        laws.chain(grounds.rules.iter().map(Rule::fact)).chain(grounds.divisions.iter().cloned());
    let facts = path.facts().cloned().chain(assumed).chain([goal.negated()]);
    let formula = chain("and", "true", facts.map(|it| printer.fact(&it)).collect());
    let rules = if grounds.rules.is_empty() {
        ""
    } else {
        ", and by rules of powers, products and gcd that are assumed"
    };
    write(&format!("{what}, with each product as a variable{rules}"), &mut printer, formula);
    text
}
