//! A proof in the user's own names.

use super::check::{Descent, Proof};
use super::product::{Point, Product, Quantity};
use crate::answer::Side;
use crate::logic::{Atom, Atoms, Fact, Int, Meaning, Sum};
use crate::sci::machine::{Holds, Instr, Label, Register};
use crate::source::Sources;

const MOST_POINTS: usize = 24;
const MOST_FACTS: usize = 32;
const EXCERPT_WIDTH: usize = 32;
/// Terms inside terms are spelled out this far.
const DEEPEST: u32 = 4;

pub(super) struct Narrator<'a> {
    pub product: &'a Product<'a>,
    pub atoms: &'a Atoms,
    pub sources: &'a Sources,
}

impl Narrator<'_> {
    pub(super) fn lines(&self, proof: &Proof) -> Vec<String> {
        if proof.invariants.is_empty() {
            return vec![
                "Every path was followed to its end, with unknowns for the inputs.".to_owned(),
            ];
        }
        let mut lines = Vec::new();
        for (point, invariant) in proof.invariants.iter().take(MOST_POINTS) {
            let pinned = point
                .pinned
                .iter()
                .map(|(atom, value)| format!("{} = {value}", self.atom(*atom, 0)));
            let stated = invariant.conjuncts().iter().map(|fact| self.fact(fact));
            let mut facts: Vec<_> = pinned.chain(stated).take(MOST_FACTS).collect();
            let more = point.pinned.len() + invariant.conjuncts().len() - facts.len();
            facts.extend((more > 0).then(|| format!("and {more} more")));
            let facts = if facts.is_empty() {
                "no invariant is needed".to_owned()
            } else {
                facts.join(", ")
            };
            lines.push(format!("With {}: {facts}.", self.point(point)));
        }
        if let Some(more @ 1..) = proof.invariants.len().checked_sub(MOST_POINTS) {
            lines.push(format!("There are {more} more cut points; --certificate writes them all."));
        }
        lines.extend(proof.descents.iter().take(MOST_POINTS).map(|it| self.descent(it, proof)));
        let mut seen = hashbrown::HashSet::new();
        lines.retain(|line| seen.insert(line.clone()));
        lines
    }

    fn descent(&self, descent: &Descent, proof: &Proof) -> String {
        let side = descent.idle.other();
        let heads = descent.nodes.iter().filter_map(|it| proof.invariants[it.0].0.at[side.index()]);
        let place =
            heads.min().map(|at| format!(" at {}", self.place(side, at))).unwrap_or_default();
        format!(
            "The {side} loop{place} ends, with the ranking function {}.",
            self.sum(&descent.rank, 0)
        )
    }

    pub(super) fn point(&self, point: &Point) -> String {
        let [left, right] = Side::BOTH.map(|side| match point.at[side.index()] {
            None => format!("the {side} unable to finish"),
            Some(Label::ENTRY) => format!("the {side} at its start"),
            Some(at) if self.product.machine(side)[at] == Instr::Halt => {
                format!("the {side} finished")
            }
            Some(at) => format!("the {side} at {}", self.place(side, at)),
        });
        format!("{left} and {right}")
    }

    fn place(&self, side: Side, at: Label) -> String {
        let span = self.product.machine(side).spans[at.index()];
        format!(
            "`{}` (line {})",
            self.sources.excerpt(span, EXCERPT_WIDTH),
            self.sources.locate(span).line
        )
    }

    fn fact(&self, fact: &Fact) -> String {
        let joined = |facts: &[Fact], word| {
            format!("({})", facts.iter().map(|it| self.fact(it)).collect::<Vec<_>>().join(word))
        };
        let (sum, relation) = match fact {
            Fact::Zero(sum) => (sum.clone().negated(), "="),
            Fact::NonZero(sum) => (sum.clone().negated(), "!="),
            Fact::Natural(sum) if sum.constant == Int::MINUS_ONE => (sum.clone().offset(1), "<"),
            Fact::Natural(sum) => (sum.clone(), "<="),
            Fact::All(facts) => return joined(facts, " and "),
            Fact::Any(facts) if facts.is_empty() => return "this is never reached".to_owned(),
            Fact::Any(facts) => return joined(facts, " or "),
        };
        let [above, below] = halves(&sum).map(|half| self.terms(&half, 0));
        format!("{below} {relation} {above}")
    }

    pub(super) fn sum(&self, sum: &Sum, depth: u32) -> String {
        let [added, taken] = halves(sum);
        let taken_text = self.terms(&taken, depth);
        match taken.terms().len() + usize::from(!taken.constant.is_zero()) {
            0 => self.terms(&added, depth),
            1 => format!("{} - {taken_text}", self.terms(&added, depth)),
            _ => format!("{} - ({taken_text})", self.terms(&added, depth)),
        }
    }

    /// Of a sum with no negative number.
    fn terms(&self, sum: &Sum, depth: u32) -> String {
        let term = |(atom, by): &(Atom, Int)| match (by, &self.atoms[*atom]) {
            (Int::Word(1), _) => self.atom(*atom, depth),
            (_, Meaning::Product(_)) => format!("{by} * {}", self.atom(*atom, depth)),
            _ => format!("{by} * {}", self.operand(&(*atom).into(), depth)),
        };
        let constant =
            (sum.terms().is_empty() || !sum.constant.is_zero()).then(|| sum.constant.to_string());
        sum.terms().iter().map(term).chain(constant).collect::<Vec<_>>().join(" + ")
    }

    fn operand(&self, sum: &Sum, depth: u32) -> String {
        let is_simple = match sum.terms() {
            [] => true,
            [(atom, Int::Word(1))] => self.atoms.is_variable(*atom) && sum.constant.is_zero(),
            _ => false,
        };
        if is_simple { self.sum(sum, depth) } else { format!("({})", self.sum(sum, depth)) }
    }

    pub(super) fn atom(&self, atom: Atom, depth: u32) -> String {
        let operand = |sum: &Sum| self.operand(sum, depth + 1);
        match &self.atoms[atom] {
            Meaning::Variable(variable) => match Quantity::from(*variable) {
                Quantity::Cell(side, register, index) => self.cell(side, register, index),
                Quantity::Ahead(_, port, place) => {
                    let name = self.product.machines[0].ports.name(port);
                    if place == 0 { name } else { format!("{name}#{}", place + 1) }
                }
                Quantity::Input(index) => format!("input {}", index + 1),
            },
            _ if depth > DEEPEST => "…".to_owned(),
            Meaning::Product(factors) => {
                factors.iter().map(|it| operand(&(*it).into())).collect::<Vec<_>>().join(" * ")
            }
            Meaning::Clamped(sum) => format!("max(0, {})", self.sum(sum, depth + 1)),
            Meaning::Quotient(a, b) => format!("{} / {}", operand(a), operand(b)),
            Meaning::Remainder(a, b) => format!("{} % {}", operand(a), operand(b)),
        }
    }

    /// An intermediate value goes by the phrase that it comes from.
    fn cell(&self, side: Side, register: Register, index: u32) -> String {
        let machine = self.product.machine(side);
        match &machine.registers[register.index()] {
            Holds::Cell(name) => format!("{side}.{name}"),
            Holds::Array(name, _) => format!("{side}.{name}[{index}]"),
            Holds::Temporary => {
                let gives = |at: &Label| {
                    machine[*at]
                        .target()
                        .into_iter()
                        .chain(machine[*at].received())
                        .any(|it| it == register)
                };
                let span = machine.labels().find(gives).map(|at| machine.spans[at.index()]);
                format!(
                    "{side}.`{}`",
                    self.sources.excerpt(span.unwrap_or_default(), EXCERPT_WIDTH)
                )
            }
        }
    }
}

/// Two sums without negative numbers, whose difference is `sum`.
fn halves(sum: &Sum) -> [Sum; 2] {
    [sum.clone(), sum.clone().negated()].map(|half| half.map(|it| it.clone().max(Int::ZERO)))
}
