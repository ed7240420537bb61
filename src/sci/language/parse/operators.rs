//! The operators, and how tightly each form binds.

use crate::sci::language::syntax::{Compare, Operator};
use crate::source::{Symbol, TokenKind};
use crate::support::Arithmetic;

pub(crate) const OPERATORS: [(Symbol, Operator); 11] = [
    (Symbol::Plus, Operator::Arithmetic(Arithmetic::Add)),
    (Symbol::Minus, Operator::Arithmetic(Arithmetic::Subtract)),
    (Symbol::Star, Operator::Arithmetic(Arithmetic::Multiply)),
    (Symbol::Slash, Operator::Arithmetic(Arithmetic::Divide)),
    (Symbol::Percent, Operator::Arithmetic(Arithmetic::Remainder)),
    (Symbol::Equal, Operator::Compare(Compare::Equal)),
    (Symbol::NotEqual, Operator::Compare(Compare::NotEqual)),
    (Symbol::Less, Operator::Compare(Compare::Less)),
    (Symbol::LessEqual, Operator::Compare(Compare::LessEqual)),
    (Symbol::Greater, Operator::Compare(Compare::Greater)),
    (Symbol::GreaterEqual, Operator::Compare(Compare::GreaterEqual)),
];

/// How tightly a form binds, loosest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Level {
    Term,
    Parallel,
    Statement,
    Or,
    And,
    Not,
    Comparison,
    Sum,
    Product,
    Application,
    Atom,
    /// What `.` and `[ ]` may follow.
    Primary,
}

impl Level {
    pub(crate) fn of(operator: Operator) -> Level {
        match operator {
            Operator::Compare(_) => Level::Comparison,
            Operator::Arithmetic(Arithmetic::Add | Arithmetic::Subtract) => Level::Sum,
            Operator::Arithmetic(_) => Level::Product,
        }
    }

    pub(super) fn operator(self, token: TokenKind) -> Option<Operator> {
        let found = OPERATORS.iter().find(|(symbol, _)| token == TokenKind::Symbol(*symbol))?;
        Some(found.1).filter(|operator| Level::of(*operator) == self)
    }
}
