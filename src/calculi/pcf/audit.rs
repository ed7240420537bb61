//! The compiler against the evaluator (Theorems 14 to 16), on generated programs.

use std::fmt;

use fastrand::Rng;

use super::eval::ByName;
use super::syntax::{Plain, Type};
use super::{compile, lazy};
use crate::answer::auditor::{self, Findings};
use crate::answer::{
    Audit, Calculus, Discipline, Error, Options, Outcome, Question, Sample, check_source,
};
use crate::calculi::applicative::{File, Printer};
use crate::calculi::lrec::Lrec;
use crate::calculi::rewriting::{Case, Deriver, decided};
use crate::source::{Source, Sources, parse_file};
use crate::support::Budget;

const FUEL: u64 = 2_000;
/// Compiled arithmetic is unary.
const COMPILED_FUEL: u64 = 20_000;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Property {
    Typing,
    Numbers,
    Divergence,
    Sharing,
}

impl Property {
    const ALL: [Property; 4] =
        [Property::Typing, Property::Numbers, Property::Divergence, Property::Sharing];
}

impl fmt::Display for Property {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Property::Typing => "a compiled PCF program is a linear term of type nat (Theorem 14)",
            Property::Numbers => "a compiled PCF program gives the same number (Theorem 15)",
            Property::Divergence => "a divergent PCF program compiles to no number (Theorem 16)",
            Property::Sharing => "the default PCF evaluator agrees with Table 9",
        })
    }
}

pub(super) fn audit(sample: Sample, options: &Options) -> Audit {
    auditor::audit(sample, options, &Property::ALL, |_, rng, budget, findings| {
        case(rng, budget, findings);
    })
}

/// L_rec's own audit, and that of the compiler into it.
pub(crate) fn with_target(sample: Sample, options: &Options) -> Result<Audit, Error> {
    let (mut both, compiler) = (Lrec::audit(sample, options)?, audit(sample, options));
    both.pairs += compiler.pairs;
    both.properties.extend(compiler.properties);
    both.disagreements.extend(compiler.disagreements);
    Ok(Audit { reason: both.reason.or(compiler.reason), ..both })
}

fn case(rng: &mut Rng, budget: &Budget, findings: &mut Findings<Property>) {
    findings.compared_pair();
    let text = Generator { rng, context: Vec::new() }.term(&Type::NAT, 4);
    let mut case = Case { budget, findings, program: format!("def main = {text}\n") };
    let checked = File::<Plain>::check(parse_file(&case.program, &mut Vec::new()));
    let Some(main) = checked.scope.definitions.last() else {
        return case.expect(Property::Typing, false, "the PCF program is rejected");
    };
    let by_name = Deriver::new(&mut budget.meter(FUEL)).evaluate(&mut ByName, &main.body);
    let by_name = decided(by_name.map(|value| Printer::default().print(&value)));
    let shared =
        decided(lazy::evaluate(&main.body, &mut budget.meter(FUEL)).map(|it| it.to_string()));
    case.agree(Property::Sharing, [("Table 9", &by_name), ("the default", &shared)]);

    let Ok(compiled) = compile::compile(&main.body, &mut budget.meter(u64::MAX)) else { return };
    let source = Source::new("audit.lrec", &compiled);
    let checked = check_source::<Lrec>(&source, Discipline::Affine);
    let holds =
        checked.problems.is_empty() && checked.definitions.last().is_some_and(|it| it.ty == "nat");
    case.expect(Property::Typing, holds, "`check` rejects the compiled program");
    let options = Options { fuel: Some(COMPILED_FUEL), ..Options::default() };
    let question =
        Question { options: &options, budget: budget.clone(), sources: Sources::new(source) };
    let Some(run) = checked.scope.run_last(&question).filter(|_| holds) else { return };
    let compiled = matches!(run.outcome, Outcome::Value | Outcome::Diverges).then_some(run.value);
    let property = if by_name == Some(None) { Property::Divergence } else { Property::Numbers };
    case.agree(property, [("PCF", &by_name), ("L_rec", &compiled)]);
}

struct Generator<'a> {
    rng: &'a mut Rng,
    /// The type of each variable, which is named after its place here.
    context: Vec<Type>,
}

impl Generator<'_> {
    fn ty(&mut self, depth: u32) -> Type {
        match depth > 0 && self.rng.u32(..3) == 0 {
            true => Type::function(self.ty(depth - 1), self.ty(depth - 1)),
            false => Type::NAT,
        }
    }

    fn binding(&mut self, ty: &Type, body: impl FnOnce(&mut Self, &str) -> String) -> String {
        let name = format!("x{}", self.context.len());
        self.context.push(ty.clone());
        let body = body(self, &name);
        self.context.pop();
        format!("(\\{name} : {ty}. {body})")
    }

    /// An atom of type `goal`.
    fn term(&mut self, goal: &Type, depth: u32) -> String {
        let (nat, below) = (&Type::NAT, depth.saturating_sub(1));
        match (self.rng.u32(..if depth == 0 { 8 } else { 24 }), goal.as_function()) {
            (0..6, _) if let Some(applied) = self.variable(goal, depth) => applied,
            (6, _) if self.rng.u32(..4) == 0 => format!("(fix (\\loop : {goal}. loop))"),
            (8..12, _) => {
                let ty = self.ty(2);
                format!(
                    "({} {})",
                    self.term(&Type::function(ty.clone(), goal.clone()), below),
                    self.term(&ty, below)
                )
            }
            (12..15, _) => {
                format!(
                    "(cond {} {} {})",
                    self.term(nat, below),
                    self.term(goal, below),
                    self.term(goal, below)
                )
            }
            (15, _) => format!("(fix {})", self.binding(goal, |it, _| it.term(goal, below))),
            // A recursion that counts down, and so ends unless its parts do not.
            (16..18, _) => {
                let step = self.binding(&Type::function(nat.clone(), goal.clone()), |it, f| {
                    it.binding(nat, |it, n| {
                        let (base, step) =
                            (it.term(goal, 0), it.binding(goal, |it, _| it.term(goal, below)));
                        format!("cond {n} {base} ({step} ({f} (pred {n})))")
                    })
                });
                format!("(fix {step} {})", self.term(nat, below))
            }
            (_, Some((domain, codomain))) => self.binding(domain, |it, _| it.term(codomain, depth)),
            (_, None) if depth == 0 => self.rng.u32(..4).to_string(),
            (choice, None) => {
                format!(
                    "({} {})",
                    ["succ", "succ", "pred", "iszero"][choice as usize % 4],
                    self.term(nat, below)
                )
            }
        }
    }

    /// A variable, applied until it has the type `goal`.
    fn variable(&mut self, goal: &Type, depth: u32) -> Option<String> {
        let place = self.rng.choice(0..self.context.len())?;
        let (mut text, mut ty) = (format!("x{place}"), self.context[place].clone());
        while ty != *goal {
            let (domain, codomain) = ty.as_function()?;
            text = format!("({text} {})", self.term(domain, depth.checked_sub(1)?));
            ty = codomain.clone();
        }
        Some(text)
    }
}

#[cfg(test)]
mod tests {
    use super::super::Fault;
    use super::*;

    #[test]
    fn the_compiler_is_right_and_a_lazy_successor_is_caught() {
        crate::calculi::rewriting::exercise_audit(
            audit,
            [(Fault::LazySuccessor, Property::Divergence)],
        );
    }
}
