//! A proof's obligations, for any solver to check: every question that it took the decision
//! procedure's word on.

use std::collections::BTreeSet;
use std::fmt::Write;

use crate::logic::ranking::Step;
use crate::logic::smtlib::{Printer, binders, call, chain, symbol};
use crate::logic::{Atom, Fact, Path, Wording};
use crate::sci::decide::prove::check::{Node, Proof};
use crate::sci::decide::prove::explain::Narrator;
use crate::sci::decide::prove::product::Lemma;

pub(crate) const PREAMBLE: &str = "\
; Proof obligations from scitrace. The proof stands if every check-sat answers unsat.
; Each asserts what is known on one path between cut points, and denies what must follow.
(set-logic ALL)
";

struct Writer<'a> {
    proof: &'a Proof,
    printer: Printer<'a>,
    /// How many facts each node's paths begin with. They follow from its invariant.
    inherited: Vec<usize>,
    variables: BTreeSet<Atom>,
    text: String,
}

fn name(node: Node) -> String {
    format!("invariant{}", node.0)
}

/// The lemmas of the proof must have been kept.
pub(crate) fn obligations(proof: &Proof, narrator: &Narrator) -> String {
    let (printer, inherited) = (Printer::new(narrator.atoms), vec![0; proof.invariants.len()]);
    let mut writer =
        Writer { proof, printer, inherited, variables: BTreeSet::new(), text: String::new() };
    for (index, (point, invariant)) in proof.invariants.iter().enumerate() {
        let body = writer.printer.fact(invariant);
        let (body, parameters) = (writer.printer.close(&body).0, binders(&point.variables));
        let (place, name) = (narrator.point(point), name(Node(index)));
        let _ =
            writeln!(writer.text, "; With {place}\n(define-fun {name} ({parameters}) Bool {body})");
        writer.variables.extend(&point.variables);
    }
    for stretch in &proof.stretches {
        if let Some(node) = stretch.from {
            let variables = &stretch.start.point.variables;
            let solved = stretch.start.values.iter().filter(|it| variables.contains(&it.0));
            let solved = solved.map(|(atom, value)| Fact::equal(&(*atom).into(), value));
            let goal =
                writer.printer.fact(&Fact::all(solved.chain(stretch.start.path.facts().cloned())));
            writer.oblige(
                "The invariant, with its equations solved",
                Some(node),
                &Path::default(),
                &goal,
            );
            writer.inherited[node.0] = stretch.start.path.len();
        }
        for Lemma { path, fact } in
            stretch.lemmas.iter().filter(|it| !it.path.facts().any(|known| *known == it.fact))
        {
            let goal = writer.printer.fact(fact);
            writer.oblige(
                "A test, a subtraction or a letter has one outcome",
                stretch.from,
                path,
                &goal,
            );
        }
        for edge in &stretch.edges {
            let goal =
                writer.printer.apply(&name(edge.to), &edge.cut.point.variables, &edge.cut.values);
            writer.oblige("The next invariant holds", stretch.from, &edge.path, &goal);
        }
    }
    for (_, descent) in &proof.descents {
        let rank = narrator.sum(&descent.rank, 0);
        for Step { from, path, before, after, is_strict } in &descent.steps {
            let (before, after) = (writer.printer.sum(before), writer.printer.sum(after));
            let (verb, goal) = match is_strict {
                true => ("falls", format!("(and (< {after} {before}) (>= {before} 0))")),
                false => ("does not rise", format!("(<= {after} {before})")),
            };
            writer.oblige(&format!("The ranking function {rank} {verb}"), Some(*from), path, &goal);
        }
    }
    if writer.text.is_empty() {
        writer.oblige("Normal forms alone settle every path", None, &Path::default(), "true");
    }
    let declare = |atom: &Atom| {
        format!(
            "(declare-const {0} Int) (assert (>= {0} 0)) ; {1}\n",
            symbol(*atom),
            narrator.atom(*atom, 0)
        )
    };
    format!(
        "(push 1)\n{}{}{}(pop 1)\n",
        writer.printer.declarations(),
        writer.variables.iter().map(declare).collect::<String>(),
        writer.text
    )
}

impl Writer<'_> {
    fn oblige(&mut self, what: &str, from: Option<Node>, path: &Path, goal: &str) {
        let invariant = |node: Node| {
            call(&name(node), self.proof.invariants[node.0].0.variables.iter().copied().map(symbol))
        };
        let mut known = Vec::from_iter(from.map(invariant));
        let learned = path.facts().skip(from.map_or(0, |node| self.inherited[node.0]));
        known.extend(learned.map(|fact| self.printer.fact(fact)));
        known.push(format!("(not {goal})"));
        let (formula, variables) = self.printer.close(&chain("and", "true", known));
        self.variables.extend(variables);
        let _ = writeln!(self.text, "; {what}\n(push 1) (assert {formula}) (check-sat) (pop 1)");
    }
}
