//! What the forms of the two languages do.

use crate::calculi::applicative::{Level, Notation};
use crate::source::{Symbol, TokenKind};
use crate::support::{Nat, Stop};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Unary {
    Succ,
    Pred,
    Not,
    Fst,
    Snd,
}

/// Each evaluates both operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Binary {
    Equal,
    Plus,
    Minus,
    Times,
    And,
    Or,
    Pair,
}

/// A form takes its operands first, and what else it needs from the arguments it is applied to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Primitive {
    Omega,
    Unary(Unary),
    Binary(Binary),
    If,
    Mu,
    Fix,
    Which,
    Strict,
    LetLor,
    Gor,
}

impl Unary {
    /// The meaning, for the reference semantics. `None` where it is undefined.
    pub(crate) fn apply(self, n: &Nat) -> Result<Option<Nat>, Stop> {
        Ok(match self {
            Unary::Succ => Some(n.plus(&Nat::ONE)?),
            Unary::Pred => (!n.is_zero()).then(|| n.minus(&Nat::ONE)),
            Unary::Not => Some(Nat::truth(!n.is_zero())),
            Unary::Fst => Some(unpair(n)?.0),
            Unary::Snd => Some(unpair(n)?.1),
        })
    }
}

impl Binary {
    /// How it is written between its operands, which `pair` never is.
    pub(crate) const fn infix(self) -> Notation {
        match self {
            Binary::Or => Notation::Infix(TokenKind::Keyword("or"), Level::Or),
            Binary::And => Notation::Infix(TokenKind::Keyword("and"), Level::And),
            Binary::Equal => Notation::Infix(TokenKind::Symbol(Symbol::Equal), Level::Comparison),
            Binary::Plus => Notation::Infix(TokenKind::Symbol(Symbol::Plus), Level::Sum),
            Binary::Minus => Notation::Infix(TokenKind::Symbol(Symbol::Minus), Level::Sum),
            Binary::Times => Notation::Infix(TokenKind::Symbol(Symbol::Star), Level::Product),
            Binary::Pair => panic!("pair is a constant"),
        }
    }

    /// The meaning, for the reference semantics.
    pub(crate) fn apply(self, a: &Nat, b: &Nat) -> Result<Nat, Stop> {
        match self {
            Binary::Equal => Ok(Nat::truth(a == b)),
            Binary::Plus => a.plus(b),
            Binary::Minus => Ok(a.minus(b)),
            Binary::Times => a.times(b),
            Binary::And => Ok(Nat::truth(a.is_zero() && b.is_zero())),
            Binary::Or => Ok(if a.is_zero() { Nat::ZERO } else { b.clone() }),
            Binary::Pair => pair(a, b),
        }
    }
}

/// Cantor's pairing.
pub(super) fn pair(n: &Nat, m: &Nat) -> Result<Nat, Stop> {
    let sum = n.to_big() + m.to_big();
    Nat::from_big((&sum + 1u8) * sum / 2u8 + m.to_big())
}

pub(crate) fn unpair(code: &Nat) -> Result<(Nat, Nat), Stop> {
    let code = code.to_big();
    let sum = ((&code * 8u8 + 1u8).sqrt() - 1u8) / 2u8;
    let m = code - (&sum + 1u8) * &sum / 2u8;
    Ok((Nat::from_big(sum - &m)?, Nat::from_big(m)?))
}

/// What arithmetic on these numbers costs, in steps. Nothing for machine words.
pub(super) fn cost(a: &Nat, b: &Nat) -> u64 {
    a.words().max(b.words()) - 1 + a.words() * b.words() / 64
}
