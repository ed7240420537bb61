//! Random phrases, built by the typing rules so that all of them are well typed.
//!
//! Uniformly random programs are dull: they ignore their identifiers, or never end. So identifiers
//! are preferred to constants, most loops count or ask the environment, and `diverge` is guarded.

use fastrand::Rng;

use crate::sci::language::parse::OPERATORS;
use crate::sci::language::syntax::{Cell, Compare, Contents, Form, Phrase};
use crate::sci::language::types::{Ground, Type};
use crate::source::{Ident, Name, Param};
use crate::support::{Arithmetic, Nat};

const DEEPEST_CALL: u32 = 4;

/// A name in scope.
#[derive(Clone)]
pub(super) struct Entry {
    pub name: Name,
    pub ty: Type,
    pub cells: Option<u32>,
    /// The identifiers that a use of it counts as a use of.
    pub counts_as: Vec<Name>,
}

pub(super) struct Generator<'r> {
    pub rng: &'r mut Rng,
    /// Ends every name, to keep a context's names apart from those of its term.
    suffix: &'static str,
    names: u32,
    /// The number of calls around this point.
    calls: u32,
    pub scope: Vec<Entry>,
    /// The identifiers used so far, in order.
    pub used: Vec<Name>,
    /// Those that the other half of an enclosing application has taken.
    taken: Vec<Name>,
}

impl<'r> Generator<'r> {
    pub(super) fn new(rng: &'r mut Rng, suffix: &'static str) -> Generator<'r> {
        Generator {
            rng,
            suffix,
            names: 0,
            calls: 0,
            scope: Vec::new(),
            used: Vec::new(),
            taken: Vec::new(),
        }
    }

    /// True once in `n` times.
    pub(super) fn chance(&mut self, n: u32) -> bool {
        self.rng.u32(..n) == 0
    }

    pub(super) fn fresh(&mut self, stem: &str) -> Name {
        self.names += 1;
        format!("{stem}{}{}", self.names, self.suffix).as_str().into()
    }

    pub(super) fn bind(&mut self, ty: &Type, cells: Option<u32>) -> Name {
        let name = self.fresh(match ty {
            _ if cells.is_some() => "a",
            Type::Ground(Ground::Comm) => "c",
            Type::Ground(Ground::Exp) => "e",
            Type::Ground(Ground::Var) => "x",
            Type::Function(_) => "f",
        });
        let counts_as = vec![name.clone()];
        self.scope.push(Entry { name: name.clone(), ty: ty.clone(), cells, counts_as });
        name
    }

    fn scoped<T>(&mut self, inside: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.scope.len();
        let result = inside(self);
        self.scope.truncate(outer);
        result
    }

    /// Keeps `second` off the identifiers that have been used since `start`.
    fn apart<T>(&mut self, start: usize, second: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.taken.len();
        self.taken.extend_from_slice(&self.used[start..]);
        let result = second(self);
        self.taken.truncate(outer);
        result
    }

    /// An available name; the later it was bound, and the less it was used, the likelier.
    fn pick(&mut self, fits: impl Fn(&Entry) -> bool) -> Option<Entry> {
        let is_free = |it: &Entry| it.counts_as.iter().all(|name| !self.taken.contains(name));
        let free: Vec<_> = self.scope.iter().filter(|it| fits(it) && is_free(it)).collect();
        let [a, b] = [self.rng.choice(0..free.len())?, self.rng.choice(0..free.len())?];
        let (early, late) = (free[a.min(b)], free[a.max(b)]);
        let is_idle = |it: &Entry| !self.used.contains(&it.name);
        Some(if is_idle(early) && !is_idle(late) { early } else { late }.clone())
    }

    pub(super) fn phrase(&mut self, ty: &Type, size: u32) -> Phrase {
        if matches!(ty, Type::Function(_)) && self.chance(5) {
            if let Some(entry) = self.pick(|it| it.ty == *ty) {
                self.used.extend(entry.counts_as);
                return Form::Name(entry.name).into();
            } else if self.chance(12) {
                return Form::Diverge.into();
            }
        }
        self.abstraction(ty, |this, ground| this.ground(ground, size))
    }

    pub(super) fn abstraction(
        &mut self,
        ty: &Type,
        body: impl FnOnce(&mut Self, Ground) -> Phrase,
    ) -> Phrase {
        let (parameters, ground) = ty.uncurried();
        self.scoped(|this| {
            let param = |ty: &Type| Param {
                name: Ident::unplaced(&this.bind(ty, None)),
                ty: Some(ty.clone()),
            };
            let params: Vec<_> = parameters.into_iter().map(param).collect();
            let body = body(this, ground);
            if params.is_empty() { body } else { Form::Lambda(params, body).into() }
        })
    }

    /// A name with all its arguments.
    fn call(&mut self, entry: &Entry, size: u32) -> Phrase {
        let start = self.used.len();
        self.used.extend_from_slice(&entry.counts_as);
        if let Some(cells) = entry.cells {
            let index = match self.rng.u8(..8) {
                0 => self.ground(Ground::Exp, 0),
                1..4 => Phrase::number(self.rng.u64(..u64::from(cells))),
                _ => (self.ground(Ground::Exp, 0))
                    .binary(Arithmetic::Remainder, Phrase::number(u64::from(cells))),
            };
            return Form::Element(Ident::unplaced(&entry.name), index).into();
        }
        self.calls += 1;
        let call = self.arguments(Form::Name(entry.name.clone()).into(), &entry.ty, start, size);
        self.calls -= 1;
        call
    }

    fn arguments(&mut self, function: Phrase, ty: &Type, start: usize, size: u32) -> Phrase {
        let parameters = ty.uncurried().0;
        let share = if parameters.len() > 1 { size / 2 } else { size.saturating_sub(1) };
        parameters.into_iter().fold(function, |function, parameter| {
            // A function always gets the room to use its own parameters.
            let size = if matches!(parameter, Type::Function(_)) { share.max(2) } else { share };
            function.apply(self.apart(start, |this| this.phrase(parameter, size)))
        })
    }

    /// A command that uses a name, whatever its type.
    pub(super) fn exercise(&mut self, entry: &Entry, size: u32) -> Phrase {
        let call = self.call(entry, size);
        let value = match entry.ty.uncurried().1 {
            Ground::Comm => return call,
            Ground::Var if !self.chance(4) => {
                let value = match self.rng.u8(..4) {
                    0 => self.number(),
                    1 if matches!(*call.form, Form::Name(_)) => {
                        Form::Succ(Form::Read(call.clone()).into()).into()
                    }
                    _ => self.ground(Ground::Exp, (size / 2).min(3)),
                };
                return Form::Assign(call, value).into();
            }
            Ground::Var => Form::Read(call).into(),
            Ground::Exp => call,
        };
        match self.pick(|it| it.ty == Type::VAR) {
            Some(target) if !self.chance(3) => Form::Assign(self.call(&target, 1), value).into(),
            _ => Form::If(value, self.ground(Ground::Comm, size / 3), None).into(),
        }
    }

    pub(super) fn ground(&mut self, ground: Ground, size: u32) -> Phrase {
        let (half, third) = (size / 2, size / 3);
        let form = match self.rng.u8(..24) {
            _ if size <= 1 || self.calls >= DEEPEST_CALL => return self.leaf(ground, size.min(1)),
            0..5 if ground == Ground::Comm || size > 4 => {
                let first = self.ground(Ground::Comm, half);
                Form::Sequence(vec![first, self.ground(ground, half)])
            }
            5 | 6 if size > 2 => {
                let (test, then) = (self.test(third), self.ground(ground, third));
                match self.rng.u8(..10) {
                    0 => Form::If(test, then, Some(Form::Diverge.into())),
                    1 | 2 => Form::IfZero(test, then, self.ground(ground, third)),
                    3..6 if ground == Ground::Comm => Form::If(test, then, None),
                    _ => Form::If(test, then, Some(self.ground(ground, third))),
                }
            }
            7..10 if size > 4 && ground != Ground::Var => self.block(ground, size - 1),
            10 if size > 3 => {
                let start = self.used.len();
                let first = self.ground(Ground::Comm, half);
                Form::Parallel(first, self.apart(start, |this| this.ground(ground, half)))
            }
            11 if size > 3 => self.binding(ground, size),
            12..16 if ground == Ground::Comm && size > 2 => self.repetition(size - 1),
            12..19 if ground == Ground::Exp => return self.arithmetic(size),
            16 | 17 if ground == Ground::Comm => match self.variable(third) {
                Some(target) => Form::Assign(target, self.ground(Ground::Exp, half)),
                None => return self.leaf(ground, size),
            },
            _ => return self.leaf(ground, size),
        };
        form.into()
    }

    fn variable(&mut self, size: u32) -> Option<Phrase> {
        self.pick(|it| it.ty == Type::VAR)?;
        Some(self.ground(Ground::Var, size))
    }

    /// A use of a name if there is one, and otherwise a constant.
    fn leaf(&mut self, ground: Ground, size: u32) -> Phrase {
        // A closed definition could be nested in its own argument without end.
        let has_room = size > 0 && self.calls < DEEPEST_CALL;
        let fits = |it: &Entry| {
            let (parameters, result) = it.ty.uncurried();
            let fits = result == ground || ground == Ground::Comm || result == Ground::Var;
            fits && (has_room || parameters.is_empty())
        };
        let function = self.pick(|it| size > 2 && matches!(it.ty, Type::Function(_)) && fits(it));
        let entry = function.or_else(|| self.pick(fits));
        match (ground, entry) {
            (Ground::Comm, Some(entry)) if size > 0 || entry.ty == Type::COMM || self.chance(2) => {
                self.exercise(&entry, size)
            }
            (Ground::Comm, _) => Form::Skip.into(),
            (Ground::Exp, Some(entry)) if size > 1 || !self.chance(4) => {
                let call = self.call(&entry, size);
                if entry.ty.uncurried().1 == Ground::Var { Form::Read(call).into() } else { call }
            }
            (Ground::Exp, _) => self.number(),
            (Ground::Var, Some(entry)) => self.call(&entry, size),
            (Ground::Var, None) => Form::Diverge.into(),
        }
    }

    fn number(&mut self) -> Phrase {
        match self.rng.u8(..40) {
            0 => Phrase::number(u64::MAX - self.rng.u64(..2)),
            1 => Phrase::number(Nat::from(u64::MAX).plus(&2.into()).unwrap_or_default()),
            2..5 => Form::Truth(self.rng.bool()).into(),
            5..8 => Phrase::number(self.rng.u64(3..8)),
            _ => Phrase::number(self.rng.u64(..3)),
        }
    }

    pub(super) fn divisor(&mut self) -> Phrase {
        Phrase::number(self.rng.u64(1..4))
    }

    fn arithmetic(&mut self, size: u32) -> Phrase {
        let left = self.ground(Ground::Exp, size / 2);
        match self.rng.u8(..16) {
            0 => Form::Succ(left).into(),
            1 => Form::Pred(left).into(),
            2 => left.binary(Arithmetic::Divide, self.divisor()),
            3 | 4 => left.binary(Arithmetic::Remainder, self.divisor()),
            5..8 => left.binary(Arithmetic::Add, self.ground(Ground::Exp, size / 2)),
            8 | 9 => Form::And(left, self.test(size / 2)).into(),
            _ => {
                let operator = OPERATORS[self.rng.usize(..OPERATORS.len())].1;
                left.binary(operator, self.ground(Ground::Exp, size / 2))
            }
        }
    }

    fn test(&mut self, size: u32) -> Phrase {
        let comparison = OPERATORS[self.rng.usize(5..OPERATORS.len())].1;
        match self.rng.u8(..12) {
            0 => Form::Not(self.test(size)).into(),
            1 if size > 1 => Form::And(self.test(size / 2), self.test(size / 2)).into(),
            2 if size > 1 => Form::Or(self.test(size / 2), self.test(size / 2)).into(),
            3..8 => self.leaf(Ground::Exp, size).binary(comparison, self.number()),
            8 => self.leaf(Ground::Exp, size).binary(comparison, self.leaf(Ground::Exp, 0)),
            _ => self.ground(Ground::Exp, size),
        }
    }

    fn block(&mut self, ground: Ground, size: u32) -> Form {
        self.scoped(|this| {
            let cell = |_| {
                let (contents, cells) = match this.rng.u8(..6) {
                    0 => (Contents::Initial(this.ground(Ground::Exp, 1)), None),
                    1 => {
                        let length = this.rng.u32(1..4);
                        (Contents::Array(length), Some(length))
                    }
                    _ => (Contents::Zero, None),
                };
                Cell { name: Ident::unplaced(&this.bind(&Type::VAR, cells)), contents }
            };
            let cells = (0..1 + u32::from(size.is_multiple_of(3))).map(cell).collect();
            let first = this.ground(Ground::Comm, size * 2 / 3);
            Form::New(cells, Form::Sequence(vec![first, this.ground(ground, size / 3)]).into())
        })
    }

    /// A `let`, or the application of a lambda that it stands for.
    fn binding(&mut self, ground: Ground, size: u32) -> Form {
        let order = self.rng.u32(..5) / 2;
        let ty = Some(self.ty(order)).filter(|it| *it != Type::VAR).unwrap_or(Type::EXP);
        let start = self.used.len();
        let mut value = self.abstraction(&ty, |this, result| this.ground(result, size / 3));
        let (name, body) = self.apart(start, |this| {
            this.scoped(|this| {
                (Ident::unplaced(&this.bind(&ty, None)), this.ground(ground, size * 2 / 3))
            })
        });
        // Nothing but an annotation fixes the type of a phrase that ends in `diverge`.
        if self.chance(3) || super::walk::within(&value).any(|it| *it.form == Form::Diverge) {
            let function = Form::Lambda(vec![Param { name, ty: Some(ty) }], body);
            return Form::Apply(function.into(), value);
        }
        let mut params = Vec::new();
        if let Form::Lambda(own, inner) = &*value.form {
            (params, value) = (own.clone(), inner.clone());
        }
        Form::Let { name, params, value, body }
    }

    /// A loop. Most count, up to a bound or down to zero, in a cell that the body may use too.
    fn repetition(&mut self, size: u32) -> Form {
        let outside = self.pick(|it| it.ty == Type::EXP);
        if let Some(entry) = outside.filter(|_| self.chance(2)) {
            return Form::While(self.call(&entry, 1), self.ground(Ground::Comm, size));
        }
        if self.chance(8) {
            return Form::While(self.test(size / 2), self.ground(Ground::Comm, size / 2));
        }
        let limit = if self.chance(2) { self.divisor() } else { self.leaf(Ground::Exp, 1) };
        self.scoped(|this| {
            let counter = this.bind(&Type::VAR, None);
            if !this.chance(3) {
                this.scope.pop();
            }
            let count = || Phrase::read(&counter);
            let (contents, test, next) = if this.chance(2) {
                let next = count().binary(Arithmetic::Add, Phrase::number(1u64));
                (Contents::Zero, count().binary(Compare::Less, limit), next)
            } else {
                let test = count().binary(Compare::Greater, Phrase::number(0u64));
                (Contents::Initial(limit), test, Form::Pred(count()).into())
            };
            let body = vec![this.ground(Ground::Comm, size - 1), Phrase::assign(&counter, next)];
            let cell = Cell { name: Ident::unplaced(&counter), contents };
            Form::New(vec![cell], Form::While(test, Form::Sequence(body).into()).into())
        })
    }
}
