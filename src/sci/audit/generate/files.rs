//! Whole files: a context with definitions and a term, or a closed program around given terms.

use super::phrases::{Entry, Generator};
use super::{Draft, Shape};
use crate::sci::language::syntax::Phrase;
use crate::sci::language::types::{Ground, Type};
use crate::support::Arithmetic;

impl Generator<'_> {
    pub(super) fn file(mut self, shape: &Shape) -> Draft {
        let (mut givens, mut definitions) = (Vec::new(), Vec::new());
        for index in 0..if shape.order == 0 { 0 } else { self.rng.u32(1..4) } {
            let order = if index == 0 { shape.order - 1 } else { self.rng.u32(..shape.order) / 2 };
            let ty = self.ty(order);
            givens.push((self.bind(&ty, None), ty));
        }
        while self.chance(4) && definitions.len() < 3 {
            let order = self.rng.u32(..3);
            let (ty, start) = (self.ty(order), self.used.len());
            let body = self.phrase(&ty, shape.size / 3);
            let mut counts_as = self.used.split_off(start);
            counts_as.retain(|name| givens.iter().any(|(given, _)| given == name));
            let name = self.fresh("d");
            definitions.push((name.clone(), ty.clone(), body));
            self.scope.push(Entry { name, ty, cells: None, counts_as });
        }
        let order = if self.chance(4) { self.rng.u32(..=shape.order) } else { 0 };
        let ty = if order == 0 && self.chance(2) { Type::COMM } else { self.ty(order) };
        let needs_cell = |ty: &Type| ty.to_string().contains("var") && *ty != Type::VAR;
        if ty.uncurried().1 == Ground::Var || givens.iter().any(|(_, ty)| needs_cell(ty)) {
            let spare = (shape.order > 0).then(|| (self.bind(&Type::VAR, None), Type::VAR));
            givens.extend(spare);
        }
        // The first `given` has the highest order, and should not go unused.
        let mut terms = Vec::new();
        for _ in 0..6 {
            self.used.clear();
            terms = vec![self.phrase(&ty, shape.size)];
            if givens.first().is_none_or(|(name, _)| self.used.contains(name)) {
                break;
            }
        }
        Draft { givens, definitions, ty, terms, modulus: shape.modulus.clone() }
    }

    /// Defines each `given` that is not a `var`, over variables of its own, and passes each term to
    /// one client that uses it once or twice.
    pub(super) fn context(mut self, open: &Draft) -> Draft {
        let (mut givens, mut definitions) = (Vec::new(), Vec::new());
        for (name, ty) in &open.givens {
            if *ty == Type::VAR && self.chance(2) {
                givens.push((name.clone(), Type::VAR));
                continue;
            }
            self.scope.clear();
            let state = self.bind(&Type::VAR, None);
            let body = self.abstraction(ty, |this, ground| {
                let count = Phrase::read(&state).binary(Arithmetic::Add, Phrase::number(1u64));
                let size = this.rng.u32(1..7);
                let rest = match ground {
                    Ground::Exp if this.chance(2) => {
                        let answer =
                            Phrase::read(&state).binary(Arithmetic::Divide, this.divisor());
                        Phrase::sequence([this.ground(Ground::Comm, size), answer])
                    }
                    _ => this.ground(ground, size),
                };
                Phrase::sequence([Phrase::assign(&state, count), rest])
            });
            givens.push((state, Type::VAR));
            definitions.push((name.clone(), ty.clone(), body));
        }
        definitions.extend(open.definitions.iter().cloned());
        self.scope.clear();
        givens.extend([(); 2].map(|()| (self.bind(&Type::VAR, None), Type::VAR)));
        let client = self.abstraction(&Type::function(open.ty.clone(), Type::EXP), |this, _| {
            let hole = this.scope[2].clone();
            let uses: Vec<_> = (0..this.rng.u8(1..3)).map(|_| this.exercise(&hole, 6)).collect();
            this.scope.truncate(2);
            Phrase::sequence(uses.into_iter().chain([this.ground(Ground::Exp, 2)]))
        });
        let terms = open.terms.iter().map(|term| client.clone().apply(term.clone())).collect();
        Draft { givens, definitions, ty: Type::EXP, terms, modulus: open.modulus.clone() }
    }

    pub(super) fn ty(&mut self, order: u32) -> Type {
        let grounds = [Type::COMM, Type::COMM, Type::EXP, Type::EXP, Type::VAR];
        let ground = grounds[self.rng.usize(..grounds.len())].clone();
        if order == 0 {
            return if self.chance(6) { Type::VAR } else { ground };
        }
        let mut parameters = vec![self.ty(order - 1)];
        if self.chance(4) {
            let lower = self.rng.u32(..order.min(2));
            let (other, place) = (self.ty(lower), self.rng.usize(..2));
            parameters.insert(place, other);
        }
        Type::curried(parameters.into_iter(), if self.chance(3) { Type::COMM } else { ground })
    }
}
