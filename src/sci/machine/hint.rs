//! What the user says holds in a loop. No run looks at it.

use super::{Expr, Register};
use crate::sci::language::syntax::Compare;
use crate::sci::semantics::ports::PortId;
use crate::source::Span;
use crate::support::Arithmetic;

#[derive(Clone, Debug)]
pub(crate) struct Hint {
    pub span: Span,
    /// Of the whole loop.
    pub around: Span,
    /// `None` if it is more than arithmetic on cells and numbers.
    pub condition: Option<Condition>,
}

#[derive(Clone, Debug)]
pub(crate) enum Condition {
    Compare(Compare, [Amount; 2]),
    Not(Box<Condition>),
    All(Vec<Condition>),
    Any(Vec<Condition>),
}

#[derive(Clone, Debug)]
pub(crate) enum Amount {
    Held(Expr),
    /// The first number that an `exp` gives.
    First(PortId),
    Binary(Arithmetic, Box<[Amount; 2]>),
}

impl Hint {
    pub(crate) fn covers(&self, span: Span) -> bool {
        span.source == self.around.source
            && self.around.start <= span.start
            && span.end <= self.around.end
    }

    pub(super) fn registers(&self) -> Vec<Register> {
        let (mut conditions, mut amounts) = (Vec::from_iter(&self.condition), Vec::new());
        while let Some(condition) = conditions.pop() {
            match condition {
                Condition::Compare(_, sides) => amounts.extend(sides),
                Condition::Not(inner) => conditions.push(inner),
                Condition::All(parts) | Condition::Any(parts) => conditions.extend(parts),
            }
        }
        let mut registers = Vec::new();
        while let Some(amount) = amounts.pop() {
            match amount {
                Amount::Held(expr) => expr.leaves(&mut |leaf| {
                    registers.extend(if let Expr::Register(it) = leaf { Some(*it) } else { None })
                }),
                Amount::First(_) => {}
                Amount::Binary(_, operands) => amounts.extend(&**operands),
            }
        }
        registers
    }
}
