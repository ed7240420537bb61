//! Checking a file: type inference first, then the affine discipline on the terms that result.
//!
//! Inference is monomorphic and sees the whole file, so a later use may fix a parameter's type.

mod affine;
mod elaborate;
mod errors;
mod infer;

use std::sync::Arc;

use super::Sci;
use super::parse::Syntax;
use super::scope::Global;
use super::syntax::Phrase;
use super::term::{Definition, GivenId, Role, Subject};
use super::types::Type;
use crate::answer::{Checked, Declaration, Discipline};
use crate::source::{Assertion, Claim, Def, Expected, Given, Ident, Item, Name, Problem, Sources};
use affine::Describe;
pub(crate) use affine::{Conflict, Root, Typing};
use errors::TypeError;
use infer::Inference;

/// The most pairs of a definition and a `given` that it uses, which can grow quadratically.
const MAX_GIVEN_USES: usize = 50_000_000;

struct FileChecker<'a> {
    inference: Inference<'a>,
    scope: Sci,
    claims: Vec<Claim<Subject>>,
    given_uses: usize,
}

pub(crate) fn check_file(
    items: Vec<Item<Syntax>>,
    sources: &Sources,
    discipline: Discipline,
    describe: Describe,
) -> Checked<Sci> {
    let scope = Sci { discipline, ..Sci::default() };
    let mut checker = FileChecker {
        inference: Inference::new(sources, 0),
        scope,
        claims: Vec::new(),
        given_uses: 0,
    };
    for item in items {
        match item {
            Item::Given(given) => checker.given(&given),
            Item::Def(def) => checker.def(&def),
            Item::Assert(claim) => checker.claim(claim),
            Item::Broken(names) => checker.broken(names),
        }
    }
    let FileChecker { inference, mut scope, claims, .. } = checker;
    (scope.next_var, scope.size) = (inference.next_var, inference.size);
    let (is_partial, mut problems) = (inference.is_partial, inference.finish());
    let bodies = scope.definitions.iter().map(|def| Root { term: &def.body, ty: &def.ty });
    let sides = claims.iter().flat_map(sides).map(root);
    let typing = if is_partial { Typing::Broken } else { typing(&problems) };
    problems.extend(affine::check(bodies.chain(sides), &scope, typing, describe));
    let declare = |name: &Name, ty: Option<&Type>| Some(Declaration::new(name, ty?));
    Checked {
        givens: scope.givens.iter().filter_map(|it| declare(&it.name, it.ty.known())).collect(),
        definitions: scope
            .definitions
            .iter()
            .filter_map(|it| declare(&it.name, it.ty.known()))
            .collect(),
        scope,
        problems,
        claims,
    }
}

fn root(subject: &Subject) -> Root<'_> {
    Root { term: &subject.term, ty: &subject.ty }
}

fn typing(problems: &[Problem]) -> Typing {
    if problems.iter().any(Problem::is_error) { Typing::Broken } else { Typing::Sound }
}

fn sides(claim: &Claim<Subject>) -> impl Iterator<Item = &Subject> {
    let right = match &claim.assertion {
        Assertion::Relates(_, right) => Some(right),
        Assertion::Evaluates(_) => None,
    };
    std::iter::once(&claim.left).chain(right)
}

/// Checks terms that share one type, in the scope of a checked file.
pub(crate) fn check_terms<const N: usize>(
    scope: &Sci,
    phrases: &[Phrase; N],
    sources: &Sources,
    describe: Describe,
) -> Result<[Subject; N], Vec<Problem>> {
    let mut inference = Inference::new(sources, scope.next_var);
    let subjects = inference.subjects(phrases.each_ref(), None, &scope.globals);
    let mut problems = inference.finish();
    problems.extend(affine::check(subjects.iter().map(root), scope, typing(&problems), describe));
    if problems.iter().any(Problem::is_error) { Err(problems) } else { Ok(subjects) }
}

impl FileChecker<'_> {
    fn declare(&mut self, name: &Ident, global: Global) {
        let is_given = matches!(global, Global::Given(_));
        match self.scope.globals.insert(name.name.clone(), global) {
            Some(Global::Given(first)) if is_given => {
                self.inference.report(name.span, TypeError::GivenTwice { first: first.span });
            }
            Some(Global::Given(_) | Global::Def(_)) => {
                self.inference.report(name.span, TypeError::Redefined)
            }
            Some(Global::Broken) | None => {}
        }
    }

    fn given(&mut self, given: &Given<Type>) {
        for name in &given.names {
            let role = Role::Given(GivenId(self.scope.givens.len() as u32));
            let var = self.inference.binder(name, role);
            var.ty.fill(given.ty.clone());
            self.scope.givens.push(var.clone());
            self.declare(name, Global::Given(var));
        }
    }

    fn def(&mut self, def: &Def<Type, Phrase>) {
        let index = self.scope.definitions.len();
        let (body, ty) = self.inference.definition(def, &self.scope.globals);
        let givens = if self.given_uses > MAX_GIVEN_USES { Vec::new() } else { body.givens() };
        self.given_uses += givens.len();
        if self.given_uses > MAX_GIVEN_USES && !givens.is_empty() {
            self.inference.report(def.name.span, TypeError::TooManyUses(MAX_GIVEN_USES));
        }
        let params_span = (!def.params.is_empty()).then_some(def.params_span);
        let (name, body_span) = (def.name.name.clone(), def.body_span);
        let definition =
            Arc::new(Definition { index, name, body, ty, givens, params_span, body_span });
        self.scope.definitions.push(definition.clone());
        self.declare(&def.name, Global::Def(definition));
    }

    fn claim(&mut self, Claim { left, assertion, bounds, span }: Claim<Phrase>) {
        let globals = &self.scope.globals;
        let (left, assertion) = match assertion {
            Assertion::Relates(relation, right) => {
                let [left, right] = self.inference.subjects([&left, &right], None, globals);
                (left, Assertion::Relates(relation, right))
            }
            Assertion::Evaluates(expected) => {
                let ty = if expected == Expected::Skip { Type::COMM } else { Type::EXP };
                let [subject] = self.inference.subjects([&left], Some(&ty), globals);
                if let Some(given) = subject.term.givens().first() {
                    self.inference.report(
                        left.span,
                        TypeError::NotClosed(self.scope.givens[given.index()].name.clone()),
                    );
                }
                (subject, Assertion::Evaluates(expected))
            }
        };
        self.claims.push(Claim { left, assertion, bounds, span });
    }

    fn broken(&mut self, names: Vec<Ident>) {
        self.inference.is_partial = true;
        self.scope.globals.extend(names.into_iter().map(|name| (name.name, Global::Broken)));
    }
}
