//! The items of a file, and the prelude that lies behind them.

use std::collections::{BTreeMap, VecDeque};
use std::sync::{Arc, LazyLock};

use super::errors::Mistake;
use super::parse::LilyGrammar;
use super::syntax::{Phrase, TypeItem, TypePhrase};
use super::term::{Definition, Term, TermForm};
use super::types::{Alias, Origin, Type, TypeForm};
use super::typing::{Checker, Checking};
use super::unify::equal;
use crate::answer::{Checked, Declaration, Joint};
use crate::source::linear::{GivenId, GivenUses};
use crate::source::{Assertion, Claim, Def, Given, Item, Name, parse_file};

/// The names of one Lily file.
#[derive(Default)]
pub(crate) struct Lily {
    globals: BTreeMap<Name, Global>,
    /// `None` for a `type` with an error.
    aliases: BTreeMap<Name, Option<Arc<Alias>>>,
    givens: Vec<(Name, Type)>,
    /// When two files are joined: the `given`s of the first that the second has yet to declare.
    shared: BTreeMap<Name, VecDeque<GivenId>>,
    prelude: Option<&'static Lily>,
}

pub(super) enum Global {
    Given(GivenId, Type),
    /// One that uses a `given` can be used only once, and is written out in place.
    Defined(Typed),
    Broken,
}

/// A checked term, whose `given`s are symbols.
#[derive(Clone)]
pub(crate) struct Typed {
    pub(super) term: Term,
    pub(super) ty: Type,
    pub(super) uses: GivenUses,
}

pub(super) static PRELUDE: LazyLock<Lily> = LazyLock::new(|| {
    let mut problems = Vec::new();
    let items = parse_file::<LilyGrammar>(include_str!("prelude.lily"), &mut problems);
    let checked = Lily::default().with_items(items);
    debug_assert!(
        problems.is_empty() && checked.problems.is_empty(),
        "{problems:?} {:?}",
        checked.problems
    );
    checked.scope
});

impl Lily {
    pub(super) fn empty_file() -> Lily {
        Lily { prelude: Some(&PRELUDE), ..Lily::default() }
    }

    fn layers(&self) -> impl Iterator<Item = &Lily> {
        std::iter::once(self).chain(self.prelude)
    }

    fn origin(&self) -> Origin {
        if self.prelude.is_some() { Origin::File } else { Origin::Prelude }
    }

    pub(super) fn global(&self, name: &str) -> Option<&Global> {
        self.layers().find_map(|layer| layer.globals.get(name))
    }

    pub(super) fn alias(&self, name: &str) -> Option<&Option<Arc<Alias>>> {
        self.layers().find_map(|layer| layer.aliases.get(name))
    }

    pub(super) fn term_names(&self) -> impl Iterator<Item = &str> {
        self.layers().flat_map(|layer| layer.globals.keys().map(|name| &**name))
    }

    pub(super) fn type_names(&self) -> impl Iterator<Item = &str> {
        self.layers().flat_map(|layer| layer.aliases.keys().map(|name| &**name))
    }

    /// The type of numerals, whatever the file calls `Nat`. The prelude defines it first of all.
    pub(super) fn nat(&self) -> Option<Type> {
        let alias = self.prelude.unwrap_or(self).aliases.get("Nat")?.clone()?;
        Some(TypeForm::Named(alias, Vec::new()).into())
    }

    pub(super) fn with_items(self, items: Vec<Item<LilyGrammar>>) -> Checked<Lily> {
        let (problems, givens, definitions, claims) = Default::default();
        let mut checked = Checked { scope: self, problems, givens, definitions, claims };
        for item in items {
            let scope = &mut checked.scope;
            let outcome = match item {
                Item::Given(given) => scope.given(&given).map(|it| checked.givens.extend(it)),
                Item::Def(def) => scope.def(&def).map(|it| checked.definitions.push(it)),
                Item::Assert(claim) => scope.claim(claim).map(|it| checked.claims.push(it)),
                Item::Own(item) => scope.type_item(&item),
                Item::Broken(names) => {
                    for name in names {
                        scope.aliases.insert(name.name.clone(), None);
                        scope.globals.insert(name.name, Global::Broken);
                    }
                    Ok(())
                }
            };
            checked.problems.extend(outcome.err().flatten());
        }
        checked
    }

    pub(super) fn joined(Joint { files, mains, claim }: Joint<LilyGrammar>) -> Checked<Lily> {
        let (mut scope, mut problems, mut meanings) = (Lily::empty_file(), Vec::new(), Vec::new());
        for items in files {
            for (id, (name, _)) in (0..).map(GivenId).zip(&scope.givens) {
                scope.shared.entry(name.clone()).or_default().push_back(id);
            }
            let checked = scope.with_items(items);
            problems.extend(checked.problems);
            scope = checked.scope;
            meanings.extend(scope.globals.remove("main"));
            (scope.globals, scope.aliases) = Default::default();
        }
        for (id, (name, ty)) in (0..).map(GivenId).zip(&scope.givens) {
            scope.globals.insert(name.clone(), Global::Given(id, ty.clone()));
        }
        let givens = scope.givens.iter().map(|(name, ty)| Declaration::new(name, ty)).collect();
        let mut definitions = Vec::new();
        for (name, meaning) in mains.into_iter().zip(meanings) {
            if let Global::Given(_, ty) | Global::Defined(Typed { ty, .. }) = &meaning {
                definitions.push(Declaration::new(&name, ty));
            }
            scope.globals.insert(name, meaning);
        }
        let checked = scope.with_items(vec![claim]);
        problems.extend(checked.problems);
        Checked { problems, givens, definitions, ..checked }
    }

    fn given(&mut self, given: &Given<TypePhrase>) -> Checking<Vec<Declaration>> {
        let ty = Checker::new(self).ty(&[], &given.ty);
        let mut problem = None;
        for name in &given.names {
            let global = ty.as_ref().map_or(Global::Broken, |ty| {
                let shared = self.shared.get_mut(&name.name).and_then(VecDeque::pop_front);
                let id = shared.unwrap_or_else(|| {
                    self.givens.push((name.name.clone(), ty.clone()));
                    GivenId(self.givens.len() as u32 - 1)
                });
                let first = &self.givens[id.0 as usize].1;
                if !equal(first, ty) {
                    // Names of types mean nothing outside their file.
                    let [first, ty] = [first, ty].map(Type::without_own_names);
                    problem = Some(Joint::<LilyGrammar>::given_differs(name, first, ty));
                }
                Global::Given(id, ty.clone())
            });
            if let Some(Global::Given(..)) = self.globals.insert(name.name.clone(), global) {
                problem = Some(Mistake::Redeclared(&name.name).at(name.span));
            }
        }
        let ty = problem.map_or(ty, |problem| Err(Some(problem)))?.to_string();
        Ok(given.names.iter().map(|name| Declaration::new(&name.name, &ty)).collect())
    }

    fn def(&mut self, def: &Def<TypePhrase, Phrase>) -> Checking<Declaration> {
        let (name, mut checker) = (&def.name.name, Checker::new(self));
        let stated = def.ty.as_ref().map(|ty| checker.ty(&[], ty)).transpose();
        let draft = stated.and_then(|ty| checker.draft(&def.params, &def.body, ty.as_ref()));
        let typed = draft.and_then(|draft| checker.finish(draft));
        let global = typed.clone().map_or(Global::Broken, |typed| {
            let body = match typed.term.form() {
                _ if !typed.term.is_closed() => return Global::Defined(typed),
                TermForm::Defined(other) => other.body.clone(),
                _ => typed.term.clone(),
            };
            let definition = Definition { name: name.clone(), body, origin: self.origin() };
            Global::Defined(Typed { term: TermForm::Defined(Arc::new(definition)).into(), ..typed })
        });
        self.globals.insert(name.clone(), global);
        Ok(Declaration::new(name, typed?.ty))
    }

    fn type_item(&mut self, TypeItem { name, params, body }: &TypeItem) -> Checking<()> {
        let (name, arity, origin) = (name.name.clone(), params.len(), self.origin());
        let body = Checker::new(self).ty(params, body);
        let alias = body.map(|body| Arc::new(Alias { name: name.clone(), arity, body, origin }));
        self.aliases.insert(name, alias.as_ref().ok().cloned());
        alias.map(drop)
    }

    fn claim(
        &self,
        Claim { left, assertion, bounds, span }: Claim<Phrase>,
    ) -> Checking<Claim<Typed>> {
        let (left, assertion) = match assertion {
            Assertion::Relates(relation, right) => {
                let [left, right] = self.together([left, right])?;
                (left, Assertion::Relates(relation, right))
            }
            Assertion::Evaluates(expected) => {
                let place = left.span;
                let [left] = self.together([left])?;
                if !is_nat(&left.ty) {
                    return Err(Some(Mistake::NotANumber(left.ty).at(place)));
                }
                (left, Assertion::Evaluates(expected))
            }
        };
        Ok(Claim { left, assertion, bounds, span })
    }

    /// Checks terms that share their type and their context.
    pub(super) fn together<const N: usize>(&self, phrases: [Phrase; N]) -> Checking<[Typed; N]> {
        let mut checker = Checker::new(self);
        let mut drafts = vec![checker.draft(&[], &phrases[0], None)?];
        for phrase in &phrases[1..] {
            let draft = checker.draft(&[], phrase, Some(&drafts[0].ty))?;
            GivenUses::agree([(&drafts[0].uses, phrases[0].span), (&draft.uses, phrase.span)])?;
            drafts.push(draft);
        }
        let typed = drafts.into_iter().map(|draft| checker.finish(draft));
        typed.collect::<Checking<Vec<_>>>()?.try_into().map_err(|_| None)
    }

    /// `λΓ. M` and its type, where Γ is what the term uses.
    pub(super) fn closure(&self, typed: &Typed) -> (Term, Type) {
        let context: Vec<_> = typed.uses.iter().collect();
        let abstracted = |term: &Term, depth| match term.form() {
            _ if !term.summary().symbolic => Some(term.clone()),
            TermForm::Symbol(number, _) => {
                let later =
                    context.len() - context.partition_point(|(given, _)| given.0 <= *number);
                Some(Term::variable(depth + later as u32))
            }
            _ => None,
        };
        let body = typed.term.rewrite(0, &mut { abstracted });
        context.iter().rfold((body, typed.ty.clone()), |(body, codomain), (given, name)| {
            let domain = &self.givens[given.0 as usize].1;
            let lambda = TermForm::Lambda((*name).clone(), domain.clone(), body);
            (lambda.into(), Type::function(domain.clone(), codomain))
        })
    }
}

pub(super) fn is_nat(ty: &Type) -> bool {
    PRELUDE.nat().is_some_and(|nat| equal(&nat, ty))
}
