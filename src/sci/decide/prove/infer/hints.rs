//! The user's invariants, as guesses like any others.

use crate::answer::Side;
use crate::logic::{Atoms, Fact, Substitution, Sum};
use crate::sci::decide::prove::product::{Point, Product, Quantity, quote};
use crate::sci::language::syntax::Compare;
use crate::sci::machine::{Amount, Condition};
use crate::source::Span;
use crate::support::Stop;

#[derive(Clone)]
pub(crate) struct Hinted {
    pub span: Span,
    /// `None` if it cannot be stated.
    pub fact: Option<Fact>,
}

pub(super) fn hints(product: &Product, atoms: &mut Atoms) -> Vec<Hinted> {
    let all = product
        .sides()
        .iter()
        .flat_map(|side| product.machine(*side).hints.iter().map(|it| (*side, it)));
    all.map(|(side, hint)| Hinted {
        span: hint.span,
        fact: hint.condition.as_ref().and_then(|it| fact(it, side, atoms).ok()),
    })
    .collect()
}

impl Hinted {
    /// Its parts that are about the variables of a point. They are tried wherever they can be stated.
    pub(crate) fn at(&self, point: &Point, atoms: &mut Atoms) -> Vec<Fact> {
        let free = point.variables.iter().map(|atom| (*atom, Sum::from(*atom)));
        let pinned = point.pinned.iter().map(|(atom, value)| (*atom, value.clone().into()));
        let mut here: Substitution = free.chain(pinned).collect();
        let stated = |part: &Fact| {
            part.sums().iter().all(|it| atoms.translate(it, &mut here).is_some()).then_some(())?;
            part.substitute(atoms, &mut here).ok()
        };
        self.fact.iter().flat_map(Fact::conjuncts).filter_map(stated).collect()
    }
}

fn fact(condition: &Condition, side: Side, atoms: &mut Atoms) -> Result<Fact, Stop> {
    let mut each = |parts: &[Condition]| {
        parts.iter().map(|it| fact(it, side, atoms)).collect::<Result<Vec<_>, _>>()
    };
    Ok(match condition {
        Condition::All(parts) => Fact::all(each(parts)?),
        Condition::Any(parts) => Fact::any(each(parts)?),
        Condition::Not(inner) => fact(inner, side, atoms)?.negated(),
        Condition::Compare(compare, [a, b]) => {
            let (a, b) = (sum(a, side, atoms)?, sum(b, side, atoms)?);
            match compare {
                Compare::Equal => Fact::equal(&a, &b),
                Compare::NotEqual => Fact::equal(&a, &b).negated(),
                Compare::Less => Fact::less(&a, &b),
                Compare::LessEqual => Fact::at_most(&a, &b),
                Compare::Greater => Fact::less(&b, &a),
                Compare::GreaterEqual => Fact::at_most(&b, &a),
            }
        }
    })
}

fn sum(amount: &Amount, side: Side, atoms: &mut Atoms) -> Result<Sum, Stop> {
    match amount {
        Amount::Held(expr) => quote(atoms, side, expr),
        Amount::First(port) => Ok(atoms.variable(Quantity::First(*port, 0)).into()),
        Amount::Binary(operator, operands) => {
            let (a, b) = (sum(&operands[0], side, atoms)?, sum(&operands[1], side, atoms)?);
            atoms.calculate(*operator, a, b)
        }
    }
}
