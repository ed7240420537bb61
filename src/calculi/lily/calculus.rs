//! Which file answers each question.

use super::prove::Goal;
use super::scope::Typed;
use super::{Lily, audit, equiv, parse, run, syntax};
use crate::answer::{
    Audit, Calculus, Checked, Compare, Comparison, Discipline, Error, Joint, Options, Question,
    Run, Sample, Strategy,
};
use crate::source::{Item, Language, Problem, Sources};

impl Lily {
    fn compare(&self, terms: [&Typed; 2], goal: Goal, question: &Question) -> Comparison {
        let [(left, ty), (right, _)] = terms.map(|typed| self.closure(typed));
        let pair = equiv::Pair { terms: [&left, &right], ty: &ty, goal, budget: &question.budget };
        pair.compare(&question.options.bounds)
    }
}

impl Calculus for Lily {
    const LANGUAGE: Language = Language::Lily;
    const STRATEGIES: &'static [Strategy] = &[Strategy::Name, Strategy::Value, Strategy::Need];
    const EQUIV: Option<Compare<Lily>> =
        Some(|scope, terms, question| Ok(scope.compare(terms, Goal::Equivalence, question)));
    const APPROX: Option<Compare<Lily>> =
        Some(|scope, terms, question| Ok(scope.compare(terms, Goal::Approximation, question)));
    type Grammar = parse::LilyGrammar;
    type Term = Typed;

    fn check(items: Vec<Item<Self::Grammar>>, _: &Sources, _: Discipline) -> Checked<Lily> {
        Lily::empty_file().with_items(items)
    }

    fn join(joint: Joint<Self::Grammar>, _: &Sources, _: Discipline) -> Checked<Lily> {
        Lily::joined(joint)
    }

    fn terms<const N: usize>(
        &self,
        terms: [syntax::Phrase; N],
        _: &Sources,
    ) -> Result<[Typed; N], Vec<Problem>> {
        self.together(terms).map_err(Vec::from_iter)
    }

    fn run(&self, term: &Typed, question: &Question) -> Result<Run, Error> {
        match term.uses.iter().next() {
            Some((_, given)) => Err(Error::open_term(given)),
            None => Ok(run::run(self, term, question)),
        }
    }

    fn audit(sample: Sample, options: &Options) -> Result<Audit, Error> {
        Ok(audit::audit(sample, options))
    }
}
