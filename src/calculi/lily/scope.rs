//! The names of a file, and of the prelude that lies behind it.

use std::collections::{BTreeMap, VecDeque};
use std::sync::Arc;

use super::term::{Definition, Term, TermForm};
use super::types::{Alias, Origin, Type, TypeForm};
use crate::source::Name;
use crate::source::linear::{GivenId, GivenUses};

/// The names of one Lily file.
#[derive(Default)]
pub(crate) struct Lily {
    pub(super) globals: BTreeMap<Name, Global>,
    /// `None` for a `type` with an error.
    pub(super) aliases: BTreeMap<Name, Option<Arc<Alias>>>,
    pub(super) givens: Vec<(Name, Type)>,
    /// When two files are joined: the `given`s of the first that the second has yet to declare.
    pub(super) shared: BTreeMap<Name, VecDeque<GivenId>>,
    pub(super) prelude: Option<&'static Lily>,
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

impl Lily {
    fn layers(&self) -> impl Iterator<Item = &Lily> {
        std::iter::once(self).chain(self.prelude)
    }

    pub(super) fn origin(&self) -> Origin {
        if self.prelude.is_some() { Origin::File } else { Origin::Prelude }
    }

    pub(super) fn global(&self, name: &str) -> Option<&Global> {
        self.layers().find_map(|layer| layer.globals.get(name))
    }

    pub(super) fn alias(&self, name: &str) -> Option<&Option<Arc<Alias>>> {
        self.layers().find_map(|layer| layer.aliases.get(name))
    }

    /// Whether the name of the definition means something else here.
    pub(super) fn hides(&self, definition: &Arc<Definition>) -> bool {
        let Some(Global::Defined(typed)) = self.global(&definition.name) else { return true };
        !matches!(typed.term.form(), TermForm::Defined(it) if Arc::ptr_eq(it, definition))
    }

    pub(super) fn hides_type(&self, alias: &Arc<Alias>) -> bool {
        !matches!(self.alias(&alias.name), Some(Some(it)) if Arc::ptr_eq(it, alias))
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
