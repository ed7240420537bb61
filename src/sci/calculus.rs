//! Which folder answers each question.

use super::audit;
use super::decide::{approx, traces, verdict};
use super::explain::{graph, interference, membership};
use super::language::syntax::Phrase;
use super::language::term::Subject;
use super::language::{Sci, parse, typing};
use super::machine::run;
use super::semantics::{define, model, order};
use crate::answer::{
    self, Calculus, Checked, Command, Comparison, Discipline, Enumeration, Error, Graph, Options,
    Question, Run, Sample, Semantics, Strategy, TraceSink,
};
use crate::source::{Claim, Item, Language, Problem, SourceId, Sources};

impl Calculus for Sci {
    const LANGUAGE: Language = Language::Sci;
    const STRATEGIES: &'static [Strategy] = &[Strategy::Machine, Strategy::Reference];
    const COMMANDS: &'static [Command] =
        &[Command::Traces, Command::Equiv, Command::Approx, Command::Explain, Command::Graph];
    type Grammar = parse::Syntax;
    type Term = Subject;

    fn check(
        items: Vec<Item<parse::Syntax>>,
        sources: &Sources,
        discipline: Discipline,
    ) -> Checked<Sci> {
        typing::check_file(items, sources, discipline, interference::describe)
    }

    fn terms<const N: usize>(
        &self,
        terms: [Phrase; N],
        sources: &Sources,
    ) -> Result<[Subject; N], Vec<Problem>> {
        typing::check_terms(self, &terms, sources, interference::describe)
    }

    fn run(&self, term: &Subject, question: &Question) -> Result<Run, Error> {
        run::run(self, term, question)
    }

    fn traces(
        &self,
        term: &Subject,
        question: &Question,
        sink: TraceSink,
    ) -> Result<Enumeration, Error> {
        Ok(match question.options.semantics {
            Semantics::Operational => traces::traces(self, term, question, sink),
            Semantics::Model => model::traces(self, term, question, sink),
        })
    }

    fn equiv(&self, terms: [&Subject; 2], question: &Question) -> Result<Comparison, Error> {
        Ok(verdict::equiv(self, terms, question))
    }

    fn graph(&self, term: &Subject, question: &Question) -> Result<Graph, Error> {
        graph::graph(self, term, question)
    }

    fn approx(&self, terms: [&Subject; 2], question: &Question) -> Result<Comparison, Error> {
        Ok(approx::approx(self, terms, question))
    }

    fn explain(
        &self,
        term: &Subject,
        observation: SourceId,
        question: &Question,
    ) -> Result<answer::Explanation, Error> {
        membership::explain(self, term, observation, question)
    }

    fn effects(&self) -> Result<Vec<answer::Effects>, Error> {
        interference::effects(self)
    }

    fn audit_file(
        &self,
        claims: &[Claim<Subject>],
        sample: Sample,
        question: &Question,
    ) -> Result<answer::Audit, Error> {
        Ok(audit::audit_file(self, claims, sample, question))
    }

    fn audit(sample: Sample, options: &Options) -> Result<answer::Audit, Error> {
        Ok(audit::audit(sample, options))
    }

    fn order(
        ty: SourceId,
        pair: [SourceId; 2],
        question: &Question,
    ) -> Result<answer::Order, Error> {
        order::order(ty, pair, question)
    }

    fn define(
        ty: SourceId,
        element: SourceId,
        question: &Question,
    ) -> Result<answer::Definition, Error> {
        define::define(ty, element, question)
    }
}
