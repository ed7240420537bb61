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
    self, Calculus, Checked, Compare, Discipline, Error, Explain, Graph, Joint, List, Options,
    Question, Run, Sample, Semantics, Strategy, Translate,
};
use crate::source::{Claim, Item, Language, Problem, SourceId, Sources};

impl Calculus for Sci {
    const LANGUAGE: Language = Language::Sci;
    const STRATEGIES: &'static [Strategy] = &[Strategy::Machine, Strategy::Reference];
    const TRACES: Option<List<Sci>> = Some(|scope, term, question, sink| {
        Ok(match question.options.semantics {
            Semantics::Operational => traces::traces(scope, term, question, sink),
            Semantics::Model => model::traces(scope, term, question, sink),
        })
    });
    const EQUIV: Option<Compare<Sci>> =
        Some(|scope, terms, question| Ok(verdict::equiv(scope, terms, question)));
    const APPROX: Option<Compare<Sci>> =
        Some(|scope, terms, question| Ok(approx::approx(scope, terms, question)));
    const EXPLAIN: Option<Explain<Sci>> = Some(membership::explain);
    const GRAPH: Option<Translate<Sci, Graph>> = Some(graph::graph);
    type Grammar = parse::Syntax;
    type Term = Subject;

    fn check(
        items: Vec<Item<parse::Syntax>>,
        sources: &Sources,
        discipline: Discipline,
    ) -> Checked<Sci> {
        typing::check_file(items, sources, discipline, interference::describe)
    }

    fn join(
        joint: Joint<parse::Syntax>,
        sources: &Sources,
        discipline: Discipline,
    ) -> Option<Checked<Sci>> {
        Some(typing::check_joint(joint, sources, discipline, interference::describe))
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
