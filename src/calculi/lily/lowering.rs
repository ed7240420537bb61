//! Lily in the core of the proofs about recursion.
//!
//! Types are erased, and a thunk `!M` is `\k. k M`. By parametricity a term of type `Nat` or `Bool`
//! diverges or is a numeral or a truth value, so both are the core's numbers. No instance of another
//! type is one of these two, so they are converted just where they are made and used.

use std::sync::LazyLock;

use hashbrown::HashMap;

use super::Fault;
use super::prelude::{is_bool, is_nat, prelude_term};
use super::symbols::{Symbols, rigid, symbol};
use super::term::{Recursion, Term, TermForm};
use super::types::{Type, TypeForm};
use crate::calculi::recursion::{Core, Operator, Sort};
use crate::support::{Meter, deep, fault};

/// The prelude's functions on numbers, by the address of their bodies.
static ARITHMETIC: LazyLock<HashMap<usize, (&str, &Type)>> = LazyLock::new(|| {
    let names = ["succ", "pred", "iszero", "promote", "nat_case", "plus", "minus", "times", "mod"];
    let entry = |name| prelude_term(name).map(|it| (it.term.unfolded().address(), (name, &it.ty)));
    names.into_iter().filter_map(entry).collect()
});

pub(super) fn v(index: u32) -> Core {
    Core::variable(index)
}

pub(super) fn lambdas(count: usize, body: Core) -> Core {
    Core::lambdas(count, Sort::Other, body)
}

pub(super) fn is_flat(ty: &Type) -> bool {
    is_nat(ty) || is_bool(ty)
}

/// How a linear argument is passed. A linear function is strict, so a number may go by value.
pub(super) fn linear(ty: &Type) -> Sort {
    if is_flat(ty) { Sort::Value } else { Sort::Other }
}

/// How the content of a thunk is passed.
pub(super) fn shared(ty: &Type) -> Sort {
    if is_flat(ty) { Sort::Number } else { Sort::Other }
}

pub(super) fn thunk(sort: Sort, content: Core) -> Core {
    lambdas(2, v(0).apply(sort, v(1))).apply(sort, content)
}

/// `let !x = thunk in body`
pub(super) fn opening(thunk: Core, body: Core) -> Core {
    thunk.on([lambdas(1, body)])
}

/// One of the two numbers of a tensor, once both are evaluated.
pub(super) fn component(tensor: Core, at: u32) -> Core {
    tensor.on([lambdas(2, v(at).then(v(2 - at)))])
}

pub(super) fn is_flat_pair(ty: &Type, name: &str) -> bool {
    ty.arguments_of(name).is_some_and(|it| it.iter().all(is_flat))
}

fn arithmetic(name: &str) -> Core {
    let [zero, one] = [0, 1].map(|it: u64| Core::number(it));
    let binary = |operator| lambdas(2, v(1).binary(operator, v(0)));
    match name {
        "succ" => lambdas(1, v(0).binary(Operator::Plus, one)),
        "pred" => lambdas(1, v(0).binary(Operator::Minus, one)),
        "iszero" => lambdas(1, v(0).branch(zero, one)),
        "promote" => lambdas(1, v(0).then(thunk(Sort::Number, v(0)))),
        "nat_case" => {
            let before = v(0).apply(Sort::Value, v(2).binary(Operator::Minus, one));
            lambdas(3, v(2).then(opening(v(2), opening(v(2), v(2).branch(v(1), before)))))
        }
        "plus" => binary(Operator::Plus),
        "minus" => binary(Operator::Minus),
        "times" => binary(Operator::Times),
        _ => {
            let whole = v(1).binary(Operator::Divide, v(0)).binary(Operator::Times, v(0));
            let by_zero = if fault::injected(Fault::RemainderByZero) { v(1) } else { zero };
            lambdas(
                2,
                v(1).then(v(1).then(v(0).branch(by_zero, v(1).binary(Operator::Minus, whole)))),
            )
        }
    }
}

/// `n [T]`, as a function of `n`. A tensor or a thunk of numbers is taken apart between the steps, so
/// that each part is a recursion of first order.
fn iteration(name: &str, ty: &Type) -> Core {
    let parts = match ty.content() {
        Some(inner) if is_flat(&inner) => {
            opening(v(0), Core::number(0)).then(thunk(Sort::Number, opening(v(1), v(0))))
        }
        _ if is_flat_pair(ty, "Tensor") => {
            let [first, second] = [0, 1].map(|at| component(v(1), at));
            lambdas(1, v(0).apply(Sort::Value, first).apply(Sort::Value, second))
        }
        _ => v(0),
    };
    let step = lambdas(1, v(1).apply(linear(ty), parts));
    let iterated = Core::iterator(name, linear(ty)).on([v(4), v(1), step]);
    lambdas(3, opening(v(1), opening(v(1), iterated)))
}

/// The two directions between a function of this type and one that takes each `!Nat` as a number by
/// name. `None` if it has no such parameter.
fn unboxing(ty: &Type) -> Option<[Core; 2]> {
    let exposed = ty.unfolded();
    let (domain, codomain) = exposed.as_function()?;
    let (is_boxed, rest) =
        (domain.content().is_some_and(|it| is_flat(&it)), deep(|| unboxing(codomain)));
    let [boxed, unboxed] = rest.or_else(|| is_boxed.then(|| [(); 2].map(|()| lambdas(1, v(0)))))?;
    let passed = v(1).apply(linear(domain), v(0));
    let bodies = match is_boxed {
        true => [
            opening(v(0), boxed.on([v(2).apply(Sort::Number, v(0))])),
            unboxed.on([v(1).on([thunk(Sort::Number, v(0))])]),
        ],
        false => [boxed.on([passed.clone()]), unboxed.on([passed])],
    };
    Some(bodies.map(|it| lambdas(2, it)))
}

struct Lowering<'m, 'b> {
    symbols: Symbols,
    /// The symbols of the open binders, innermost last.
    bound: Vec<u32>,
    definitions: HashMap<usize, (Core, Type)>,
    meter: &'m mut Meter<'b>,
}

/// A closed term. `None` if the fuel runs out.
pub(super) fn lowered(term: &Term, meter: &mut Meter) -> Option<Core> {
    let (symbols, bound, definitions) = Default::default();
    Some(Lowering { symbols, bound, definitions, meter }.term(term, "rec")?.0)
}

impl Lowering<'_, '_> {
    fn under(&mut self, ty: &Type, body: &Term, name: &str) -> Option<(Core, Type)> {
        self.meter.charge((body.summary().size / 8).into()).ok()?;
        let number = self.symbols.fresh_of(ty.clone());
        self.bound.push(number);
        let lowered = self.term(&body.with(&symbol(number)), name);
        self.bound.pop();
        lowered
    }

    /// A polymorphic definition at these type arguments, so that its numbers are known as such.
    fn instance(term: &Term) -> Option<Term> {
        let TermForm::Specialise(inner, ty) = term.form() else { return None };
        let inner = match inner.form() {
            TermForm::Defined(it) if !ARITHMETIC.contains_key(&it.body.address()) => {
                it.body.clone()
            }
            _ => deep(|| Self::instance(inner))?,
        };
        let TermForm::Generalise(_, body) = inner.form() else { return None };
        Some(body.with_type(ty))
    }

    /// The term, and its type. A recursion is named after the definition `name` that it is in.
    fn term(&mut self, term: &Term, name: &str) -> Option<(Core, Type)> {
        use TermForm::*;
        self.meter.charge(8).ok()?;
        deep(|| {
            Some(match term.form() {
                Numeral(number, _) => {
                    (Core::number(number.clone()), prelude_term("zero")?.ty.clone())
                }
                Symbol(number, _) => {
                    let index = self.bound.iter().rev().position(|it| it == number)?;
                    (v(index as u32), self.symbols.type_of(term)?)
                }
                Defined(it) => {
                    let address = it.body.address();
                    if let Some((name, ty)) = ARITHMETIC.get(&address) {
                        return Some((arithmetic(name), (*ty).clone()));
                    }
                    if !self.definitions.contains_key(&address) {
                        let lowered = self.term(&it.body, &it.name)?;
                        self.definitions.insert(address, lowered);
                    }
                    self.definitions[&address].clone()
                }
                Lambda(parameter, ty, body) => {
                    let (body, codomain) = self.under(ty, body, name)?;
                    (
                        Core::lambda(parameter, linear(ty), body),
                        Type::function(ty.clone(), codomain),
                    )
                }
                Apply(function, argument) => {
                    let (function, ty) = self.term(function, name)?;
                    let (argument, domain) = self.term(argument, name)?;
                    (
                        function.apply(linear(&domain), argument),
                        ty.unfolded().as_function()?.1.clone(),
                    )
                }
                Generalise(variable, body) => self.generalisation(variable, body, name)?,
                _ if let Some(instance) = Self::instance(term) => self.term(&instance, name)?,
                Specialise(inner, argument) => self.specialisation(inner, argument, name)?,
                Thunk(own, body) => {
                    let content = self.term(&own.content(body), name)?.0;
                    (thunk(shared(&own.ty), content), own.ty.clone().bang())
                }
                Let(_, first, body) => {
                    let (first, ty) = self.term(first, name)?;
                    let (body, ty) = self.under(&ty.content()?, body, name)?;
                    (opening(first, body), ty)
                }
                Fix(own, body) => (self.recursion(own, body, name)?, own.ty.clone()),
                Variable(_) | Power(..) | Tally(_) | Tick => return None,
            })
        })
    }

    fn generalisation(&mut self, variable: &str, body: &Term, name: &str) -> Option<(Core, Type)> {
        self.meter.charge((body.summary().size / 8).into()).ok()?;
        let number = self.symbols.fresh();
        let (body, ty) = self.term(&body.with_type(&rigid(number)), name)?;
        let ty = ty.replace_rigid(&mut |it, depth| (it == number).then(|| Type::variable(depth)));
        let ty: Type = TypeForm::Forall(variable.into(), ty).into();
        let number = |it: u64| thunk(Sort::Number, Core::number(it));
        let core = match () {
            _ if is_nat(&ty) => body.on([number(0), thunk(Sort::Other, arithmetic("succ"))]),
            _ if is_bool(&ty) => body.on([number(0), number(1)]),
            _ => body,
        };
        Some((core, ty))
    }

    fn specialisation(
        &mut self,
        inner: &Term,
        argument: &Type,
        name: &str,
    ) -> Option<(Core, Type)> {
        let (inner, ty) = self.term(inner, name)?;
        let core = match () {
            _ if is_nat(&ty) => iteration(name, argument).apply(Sort::Value, inner),
            _ if is_bool(&ty) => lambdas(3, opening(v(1), opening(v(1), v(4).branch(v(1), v(0)))))
                .apply(Sort::Value, inner),
            _ => inner,
        };
        let exposed = ty.unfolded();
        let TypeForm::Forall(_, body) = exposed.form() else { return None };
        Some((core, body.at(argument)))
    }

    /// A thunk among the arguments would grow with each call, so it is taken out by the rolling rule.
    fn recursion(&mut self, own: &Recursion, body: &Term, name: &str) -> Option<Core> {
        let step = lambdas(1, self.under(&own.ty, body, name)?.0);
        let Some([boxed, unboxed]) = unboxing(&own.ty) else { return Some(Core::fix(name, step)) };
        let rolled = lambdas(1, unboxed.on([v(1).on([boxed.clone().on([v(0)])])]));
        Some(lambdas(1, boxed.on([Core::fix(name, rolled)])).on([step]))
    }
}
