//! The commands about terms that only some languages have.

use crate::answer::{Calculus, Comparison, Error, Question, Verdict};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Command {
    Traces,
    Equiv,
    Approx,
    Explain,
    Graph,
    Compile,
}

impl Command {
    /// What the language has for this command, or its refusal.
    pub(super) fn of<C: Calculus, T>(self, implementation: Option<T>) -> Result<T, Error> {
        let name = match self {
            Command::Traces => "traces",
            Command::Equiv => "equiv",
            Command::Approx => "approx",
            Command::Explain => "explain",
            Command::Graph => "graph",
            Command::Compile => "compile",
        };
        implementation.ok_or_else(|| Error::inapplicable(name, C::LANGUAGE))
    }
}

pub(super) fn require<C: Calculus>(command: Command) -> Result<(), Error> {
    command.of::<C, _>(match command {
        Command::Traces => C::TRACES.map(drop),
        Command::Equiv => C::EQUIV.map(drop),
        Command::Approx => C::APPROX.map(drop),
        Command::Explain => C::EXPLAIN.map(drop),
        Command::Graph => C::GRAPH.map(drop),
        Command::Compile => C::COMPILE.map(drop),
    })
}

/// Which of the two relations a comparison is about.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Preorder {
    Equivalence,
    Approximation,
}

pub(super) fn compare<C: Calculus>(
    scope: &C,
    terms: [&C::Term; 2],
    preorder: Preorder,
    question: &Question,
) -> Result<Comparison, Error> {
    if preorder == Preorder::Equivalence {
        return Command::Equiv.of::<C, _>(C::EQUIV)?(scope, terms, question);
    }
    let comparison = Command::Approx.of::<C, _>(C::APPROX)?(scope, terms, question)?;
    let verdict = match comparison.verdict {
        Verdict::Equivalent => Verdict::Holds,
        Verdict::Inequivalent => Verdict::Refuted,
        other => other,
    };
    Ok(Comparison { verdict, ..comparison })
}
