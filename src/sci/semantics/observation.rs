//! Observations: the elements of the paper's monoids, one use of a phrase each.

use std::fmt;

use nom::Parser;
use nom::multi::separated_list0;

use crate::sci::language::types::{Ground, Type};
use crate::source::Symbol;
use crate::source::parse::*;
use crate::support::{Nat, deep};

/// An observation at a ground type.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Action {
    /// `*`: a command ends.
    Star,
    Value(Nat),
    Read(Nat),
    Write(Nat),
}

/// `(s1, (s2, ... action))`, uncurried: the uses of each argument, then the result.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Observation {
    pub arguments: Vec<Vec<Observation>>,
    pub action: Action,
}

impl Action {
    pub(crate) fn number(&self) -> Option<&Nat> {
        match self {
            Action::Star => None,
            Action::Value(n) | Action::Read(n) | Action::Write(n) => Some(n),
        }
    }
}

impl Observation {
    /// The number of atomic observations in it.
    pub(crate) fn length(&self) -> u64 {
        1 + self.arguments.iter().flatten().map(|inner| deep(|| inner.length())).sum::<u64>()
    }

    /// Every number in it.
    pub(crate) fn numbers(&self) -> impl Iterator<Item = &Nat> {
        let mut pending = vec![self];
        let all = std::iter::from_fn(move || {
            let next = pending.pop()?;
            pending.extend(next.arguments.iter().flatten());
            Some(next)
        });
        all.filter_map(|it| it.action.number())
    }

    /// Reads an observation of type `ty`, so that an error can say what that type calls for.
    pub(crate) fn parse<'a>(ty: &Type, input: Input<'a>) -> Parsed<'a, Observation> {
        let (parameters, ground) = ty.uncurried();
        let (mut rest, mut arguments, mut opened) = (input, Vec::new(), Vec::new());
        for parameter in parameters {
            if !rest.at(Symbol::OpenParen) || !rest.advance().at(Symbol::OpenBracket) {
                let at = if rest.at(Symbol::OpenParen) { rest.advance() } else { rest };
                return expected(
                    &format!("`([...], ...)` with the uses of an argument of type `{parameter}`"),
                    at,
                );
            }
            opened.push(rest.span());
            let (after, uses) = nested(rest.advance(), |input| sequence(parameter, input))?;
            arguments.push(uses);
            rest = expect_symbol(Symbol::Comma)(after)?.0;
        }
        let (mut rest, action) = action(ground, rest)?;
        for open in opened.into_iter().rev() {
            rest = close(Symbol::CloseParen, open)(rest)?.0;
        }
        Ok((rest, Observation { arguments, action }))
    }
}

/// An element of the monoid: a list of observations, or one alone.
pub(crate) fn element<'a>(ty: &Type, input: Input<'a>) -> Parsed<'a, Vec<Observation>> {
    match input.at(Symbol::OpenBracket) {
        true => sequence(ty, input),
        false => Observation::parse(ty, input).map(|(rest, only)| (rest, vec![only])),
    }
}

/// `[a, b, ...]`
pub(crate) fn sequence<'a>(ty: &Type, input: Input<'a>) -> Parsed<'a, Vec<Observation>> {
    let (rest, open) = expect_symbol(Symbol::OpenBracket)(input)?;
    if rest.at(Symbol::CloseBracket) {
        return Ok((rest.advance(), Vec::new()));
    }
    let uses = separated_list0(symbol(Symbol::Comma), |input| Observation::parse(ty, input));
    (uses, close(Symbol::CloseBracket, open)).map(|(uses, _)| uses).parse(rest)
}

fn action(ground: Ground, input: Input<'_>) -> Parsed<'_, Action> {
    let bracketed = |verb| {
        (
            word(verb),
            expect_symbol(Symbol::OpenParen),
            expect("a number", number),
            expect_symbol(Symbol::CloseParen),
        )
            .map(|(_, _, n, _)| n)
    };
    match ground {
        Ground::Comm => expect(
            "`*`, the observation of a `comm`",
            symbol(Symbol::Star).map(|_| Action::Star),
        )(input),
        Ground::Exp => {
            expect("a number, the observation of an `exp`", number.map(Action::Value))(input)
        }
        Ground::Var => {
            let either =
                bracketed("read").map(Action::Read).or(bracketed("write").map(Action::Write));
            expect("`read(n)` or `write(n)`, the observations of a `var`", either)(input)
        }
    }
}

impl fmt::Display for Action {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Action::Star => f.write_str("*"),
            Action::Value(n) => n.fmt(f),
            Action::Read(n) => write!(f, "read({n})"),
            Action::Write(n) => write!(f, "write({n})"),
        }
    }
}

impl fmt::Display for Observation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for uses in &self.arguments {
            f.write_str("([")?;
            for (index, inner) in uses.iter().enumerate() {
                f.write_str(if index == 0 { "" } else { ", " })?;
                deep(|| inner.fmt(f))?;
            }
            f.write_str("], ")?;
        }
        self.action.fmt(f)?;
        self.arguments.iter().try_for_each(|_| f.write_str(")"))
    }
}
