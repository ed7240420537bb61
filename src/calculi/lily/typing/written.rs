//! From a type as it is written to the type that it denotes.

use super::{Checker, Checking, Key, Local};
use crate::calculi::lily::errors::Mistake;
use crate::calculi::lily::syntax::TypePhrase;
use crate::calculi::lily::types::{Type, TypeForm};
use crate::source::Ident;
use crate::support::deep;

impl Checker<'_> {
    /// The type that a phrase denotes, with `params` bound around it as by `forall`.
    pub(in crate::calculi::lily) fn ty(
        &mut self,
        params: &[Ident],
        phrase: &TypePhrase,
    ) -> Checking<Type> {
        self.bound_type(params, phrase, self.locals.depth())
    }

    /// Type variables from the depth `base` on belong to the type, and become indices.
    fn bound_type(&mut self, params: &[Ident], phrase: &TypePhrase, base: u32) -> Checking<Type> {
        params.iter().for_each(|it| self.locals.push(Key::Type(it.name.clone()), Local::Type));
        let ty = deep(|| -> Checking<Type> {
            let mut part = |phrase| self.bound_type(&[], phrase, base);
            Ok(match phrase {
                TypePhrase::Function(domain, codomain) => {
                    Type::function(part(domain)?, part(codomain)?)
                }
                TypePhrase::Bang(inner) => part(inner)?.bang(),
                TypePhrase::Forall(names, body) => {
                    let bind =
                        |body, name: &Ident| TypeForm::Forall(name.name.clone(), body).into();
                    names.iter().rfold(self.bound_type(names, body, base)?, bind)
                }
                TypePhrase::Name(name, arguments) => {
                    let arguments = arguments.iter().map(part).collect::<Checking<_>>()?;
                    self.named_type(name, arguments, base)?
                }
            })
        })?;
        params.iter().for_each(|_| drop(self.locals.pop()));
        Ok(ty)
    }

    fn named_type(
        &mut self,
        Ident { name, span }: &Ident,
        arguments: Vec<Type>,
        base: u32,
    ) -> Checking<Type> {
        let (depth, found) = (self.locals.depth(), arguments.len());
        let (expected, form) = match self.locals.find(&Key::Type(name.clone())) {
            Some((level, _)) if level >= base => (0, TypeForm::Bound(depth - 1 - level)),
            Some((level, _)) => (0, TypeForm::Rigid(level, name.clone())),
            None => {
                let unknown =
                    || Mistake::UnknownType { name, known: self.scope.type_names().collect() };
                let alias = self.scope.alias(name).ok_or_else(|| unknown().at(*span))?;
                let alias = alias.clone().ok_or(None)?;
                (alias.arity, TypeForm::Named(alias, arguments))
            }
        };
        if expected != found {
            return Err(Some(Mistake::Arity { name, expected, found }.at(*span)));
        }
        Ok(form.into())
    }
}
