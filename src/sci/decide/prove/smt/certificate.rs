//! A proof's obligations, for any solver to check: every question that it took the decision
//! procedure's word on.

use std::collections::BTreeSet;
use std::fmt::Write;

use super::laws::{Reasons, question};
use crate::logic::ranking::Step;
use crate::logic::smtlib::{Printer, binders, call, chain, symbol};
use crate::logic::{Atom, Fact, Path, Wording};
use crate::sci::decide::prove::check::{Node, Proof};
use crate::sci::decide::prove::explain::Narrator;
use crate::sci::decide::prove::product::Lemma;

pub(crate) const PREAMBLE: &str = "\
; Proof obligations from scitrace. The proof stands if every check-sat answers unsat.
; Each asserts what is known on one path between cut points, and denies what must follow.
; Each stands alone, so the solver need not be incremental.
";

/// Neither z3 nor cvc5 sees this by itself, so it is proved once and then assumed where it may help.
const REMAINDER_LAW: &str = "\
(assert (forall ((a Int) (b Int) (c Int) (d Int)) (! (=> (and (= b d) (> b 0) (= a (+ c d))) \
(= (mod a b) (mod c d))) :pattern ((mod a b) (mod c d)))))
";
const PROOF_OF_THE_LAW: &str = "\
; The law assumed below, that a and a + b leave the same remainder by b: the remainders r and s
; differ by a multiple of b, so they are equal
(set-logic ALL)
(declare-const b Int) (declare-const k Int) (declare-const r Int) (declare-const s Int)
(assert (and (= (- r s) (* b k)) (<= 0 r) (< r b) (<= 0 s) (< s b) (not (= r s))))
(check-sat)
(reset)
";
/// How the printer writes a remainder by an unknown.
const REMAINDER_BY_UNKNOWN: &str = " 0) 0 (mod ";

struct Writer<'a> {
    proof: &'a Proof,
    grounds: &'a Reasons,
    narrator: &'a Narrator<'a>,
    printer: Printer<'a>,
    /// The `define-fun` of each node's invariant.
    definitions: Vec<String>,
    /// How many facts each node's paths begin with. They follow from its invariant.
    inherited: Vec<usize>,
    text: String,
}

fn name(node: Node) -> String {
    format!("invariant{}", node.0)
}

/// The lemmas of the proof must have been kept.
pub(crate) fn obligations(proof: &Proof, grounds: &Reasons, narrator: &Narrator) -> String {
    let (printer, inherited) = (Printer::new(narrator.atoms), vec![0; proof.invariants.len()]);
    let (definitions, text) = (Vec::new(), String::new());
    let mut writer = Writer { proof, grounds, narrator, printer, definitions, inherited, text };
    for (index, (point, invariant)) in proof.invariants.iter().enumerate() {
        let body = writer.printer.fact(invariant);
        let (body, parameters) = (writer.printer.close(&body).0, binders(&point.variables));
        let (place, name) = (narrator.point(point), name(Node(index)));
        let definition =
            format!("; With {place}\n(define-fun {name} ({parameters}) Bool {body})\n");
        writer.definitions.push(definition);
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
            let what = "A test, a subtraction or a letter has one outcome";
            if writer.by_laws(what, path, fact).is_none() {
                let goal = writer.printer.fact(fact);
                writer.oblige(what, stretch.from, path, &goal);
            }
        }
        for edge in &stretch.edges {
            let (what, mut path) = ("The next invariant holds", edge.path.clone());
            if let Some(shown) = writer.by_laws(what, &path, &edge.goal) {
                path.assume(&shown, narrator.atoms);
            }
            let goal =
                writer.printer.apply(&name(edge.to), &edge.cut.point.variables, &edge.cut.values);
            writer.oblige_reaching(what, stretch.from, &path, &goal, Some(edge.to));
        }
    }
    for (_, descent) in &proof.descents {
        let rank = narrator.sum(&descent.rank, 0);
        for step @ Step { from, path, before, after, is_strict } in &descent.steps {
            if writer
                .by_laws(
                    &format!("The ranking function {rank} does as it must"),
                    path,
                    &step.goal(),
                )
                .is_some()
            {
                continue;
            }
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
    let law = if writer.text.contains(REMAINDER_LAW) { PROOF_OF_THE_LAW } else { "" };
    let laws = if grounds.is_empty() { "" } else { super::laws::PROOF_OF_THE_LAWS };
    format!("{law}{laws}{}", writer.text)
}

impl Writer<'_> {
    /// Writes a step that needs laws as a linear obligation, and gives its goal.
    fn by_laws(&mut self, what: &str, path: &Path, goal: &Fact) -> Option<Fact> {
        let grounds = self.grounds.get(&question(path, goal))?;
        self.text += &super::laws::scripts(what, path, goal, grounds, self.narrator);
        Some(goal.clone())
    }

    fn oblige(&mut self, what: &str, from: Option<Node>, path: &Path, goal: &str) {
        self.oblige_reaching(what, from, path, goal, None);
    }

    /// `to` is the node whose invariant the goal applies.
    fn oblige_reaching(
        &mut self,
        what: &str,
        from: Option<Node>,
        path: &Path,
        goal: &str,
        to: Option<Node>,
    ) {
        let held = from.map_or(&[][..], |node| &self.proof.invariants[node.0].0.variables);
        let invariant = |node: Node| call(&name(node), held.iter().copied().map(symbol));
        let mut known = Vec::from_iter(from.map(invariant));
        let learned = path.facts().skip(from.map_or(0, |node| self.inherited[node.0]));
        known.extend(learned.map(|fact| self.printer.fact(fact)));
        known.push(format!("(not {goal})"));
        let (formula, variables) = self.printer.close(&chain("and", "true", known));

        let mut script = self.printer.declarations();
        for atom in variables.iter().chain(held).collect::<BTreeSet<&Atom>>() {
            let (name, meaning) = (symbol(*atom), self.narrator.atom(*atom, 0));
            let _ =
                writeln!(script, "(declare-const {name} Int) (assert (>= {name} 0)) ; {meaning}");
        }
        let applied = [from, to].into_iter().flatten().map(|node| node.0);
        script
            .extend(BTreeSet::from_iter(applied.clone()).iter().map(|it| &*self.definitions[*it]));
        let formulas = applied.map(|it| &self.definitions[it]).chain([&formula]);
        if formulas.flat_map(|it| it.matches(REMAINDER_BY_UNKNOWN)).count() > 1 {
            script += REMAINDER_LAW;
        }
        let _ = writeln!(
            self.text,
            "; {what}\n(set-logic ALL)\n{script}(assert {formula})\n(check-sat)\n(reset)"
        );
    }
}
