//! Laws of equivalence, as rewriting of one phrase.
//!
//! Each law is sound whenever its result is well typed, so the side conditions about types and
//! independence are left to the checker. Only the capture of names has to be ruled out here.

use fastrand::Rng;

use super::Draft;
use super::walk::{binders, evident_type, mentions, replace, within};
use crate::sci::language::syntax::{Cell, Compare, Contents, Form, Operator, Phrase};
use crate::sci::language::types::{Ground, Type};
use crate::source::{Ident, Name, Param};
use crate::support::Arithmetic;

pub(super) fn rewrite(phrase: &Phrase, _: &Draft, rng: &mut Rng) -> Option<Phrase> {
    let is_new = |name: &Name| mentions(phrase).all(|it| it != name);
    let fresh = (0..).map(|index| Name::from(format!("z{index}").as_str())).find(is_new)?;
    match rng.u8(..8) {
        0 => pad(phrase, &fresh, rng),
        1 => abstract_part(phrase, &fresh, rng),
        _ => by_form(phrase, &fresh, rng),
    }
}

fn lambda(name: &str, ty: Option<Type>, body: Phrase) -> Phrase {
    Form::Lambda(vec![Param { name: Ident::unplaced(name), ty }], body).into()
}

fn local(name: &str, contents: Contents, body: Phrase) -> Phrase {
    Form::New(vec![Cell { name: Ident::unplaced(name), contents }], body).into()
}

fn both(first: Phrase, second: Phrase) -> Phrase {
    Form::Sequence(vec![first, second]).into()
}

/// Whether no binder in `around` could capture a name in `inner`.
fn is_clear(around: &Phrase, inner: &Phrase) -> bool {
    binders(around).all(|bound| mentions(inner).all(|name| name != bound))
}

/// Dead code and private state around a phrase.
fn pad(phrase: &Phrase, fresh: &str, rng: &mut Rng) -> Option<Phrase> {
    let (same, number) = (phrase.clone(), |n: u64| Phrase::number(n));
    Some(match (rng.u8(..6), evident_type(phrase)) {
        (0, _) => both(Form::Skip.into(), same),
        (1, _) => Form::If(Form::Truth(true).into(), same, Some(Form::Diverge.into())).into(),
        (2, _) => {
            let guarded = Form::If(Phrase::read(fresh), same, Some(Form::Diverge.into()));
            local(fresh, Contents::Zero, guarded.into())
        }
        (3, _) => both(Form::While(Form::Truth(false).into(), Form::Diverge.into()).into(), same),
        (4, Some(Ground::Exp)) => local(fresh, Contents::Initial(same), Phrase::read(fresh)),
        (_, Some(Ground::Exp)) => same.binary(Arithmetic::Add, number(0)),
        (_, Some(Ground::Comm)) => {
            let once =
                Form::While(Phrase::read(fresh), both(same, Phrase::assign(fresh, number(1))));
            local(fresh, Contents::Zero, once.into())
        }
        _ => return None,
    })
}

/// β, backwards: `C[N]` is `(\z. C[z]) N`.
fn abstract_part(phrase: &Phrase, fresh: &Name, rng: &mut Rng) -> Option<Phrase> {
    let part = rng.choice(within(phrase).collect::<Vec<_>>())?;
    if !is_clear(phrase, part) || binders(phrase).any(|it| it == fresh) {
        return None;
    }
    let mut body = phrase.clone();
    replace(&mut body, part, &Phrase::name(fresh));
    let (name, value) = (Ident::unplaced(fresh), part.clone());
    Some(match rng.bool() {
        true => lambda(fresh, None, body).apply(value),
        false => Form::Let { name, params: Vec::new(), value, body }.into(),
    })
}

/// β: `body[value/name]`.
fn substitute(body: &Phrase, name: &str, value: &Phrase) -> Option<Phrase> {
    let (mut result, name) = (body.clone(), Phrase::name(name));
    replace(&mut result, &name, value);
    (is_clear(body, value) && is_clear(body, &name)).then_some(result)
}

fn by_form(phrase: &Phrase, fresh: &str, rng: &mut Rng) -> Option<Phrase> {
    let form = match (*phrase.form).clone() {
        Form::Sequence(phrases) => return in_sequence(phrases, rng),
        Form::Parallel(first, second) if rng.bool() => Form::Parallel(second, first),
        Form::Parallel(first, second) => Form::Sequence(vec![first, second]),
        Form::While(test, body) if rng.bool() => Form::If(test, both(body, phrase.clone()), None),
        Form::While(test, body) => {
            let stop = Phrase::assign(fresh, Phrase::number(1u64));
            let round = Form::If(test, body, Some(stop));
            let flagged = Form::While(Phrase::read(fresh), round.into());
            return Some(local(fresh, Contents::Zero, flagged.into()));
        }
        Form::If(test, then, otherwise) => {
            let otherwise = otherwise.unwrap_or_else(|| Form::Skip.into());
            Form::If(Form::Not(test).into(), otherwise, Some(then))
        }
        Form::IfZero(test, zero, other) => Form::If(test, zero, Some(other)),
        Form::Assign(target, value) => {
            let later = Form::Assign(target, Phrase::read(fresh));
            return Some(local(fresh, Contents::Initial(value), later.into()));
        }
        Form::Let { name, params, value, body } => {
            let value = if params.is_empty() { value } else { Form::Lambda(params, value).into() };
            return substitute(&body, &name.name, &value);
        }
        Form::Apply(function, argument) => match &*function.form {
            Form::Lambda(params, body) if params.len() == 1 => {
                return substitute(body, &params[0].name.name, &argument);
            }
            // η
            _ => Form::Apply(lambda(fresh, None, function.apply(Phrase::name(fresh))), argument),
        },
        Form::Lambda(..) => {
            return Some(lambda(fresh, None, phrase.clone().apply(Phrase::name(fresh))));
        }
        Form::New(cells, body) => return in_block(cells, body),
        Form::Succ(operand) => return Some(Phrase::number(1u64).binary(Arithmetic::Add, operand)),
        Form::And(left, right) => Form::If(left, right, Some(Form::Truth(false).into())),
        Form::Or(left, right) => Form::If(left, Form::Truth(true).into(), Some(right)),
        Form::Binary(operator, left, right) => return operands(operator, left, right, fresh, rng),
        _ => return None,
    };
    Some(form.into())
}

fn in_sequence(mut phrases: Vec<Phrase>, rng: &mut Rng) -> Option<Phrase> {
    let at = rng.usize(..phrases.len() - 1);
    let (first, second) = (phrases.remove(at), phrases.remove(at));
    let joined = match (*first.form).clone() {
        Form::If(test, then, otherwise) if rng.bool() => {
            let otherwise = Phrase::sequence(otherwise.into_iter().chain([second.clone()]));
            Form::If(test, both(then, second), Some(otherwise))
        }
        // The checker accepts this only if the two are independent commands.
        _ => Form::Parallel(second, first),
    };
    phrases.insert(at, joined.into());
    if phrases.len() == 1 { phrases.pop() } else { Some(Form::Sequence(phrases).into()) }
}

/// A cell starts at zero, and the order of plain cells does not matter.
fn in_block(mut cells: Vec<Cell>, body: Phrase) -> Option<Phrase> {
    match &mut cells[..] {
        [a, b] if a.name.name != b.name.name => {
            let is_plain = |it: &Cell| !matches!(it.contents, Contents::Initial(_));
            (is_plain(a) && is_plain(b)).then(|| std::mem::swap(a, b))?;
        }
        [only] if only.contents == Contents::Zero => {
            only.contents = Contents::Initial(Phrase::number(0u64));
        }
        _ => return None,
    }
    Some(Form::New(cells, body).into())
}

fn operands(
    operator: Operator,
    left: Phrase,
    right: Phrase,
    fresh: &str,
    rng: &mut Rng,
) -> Option<Phrase> {
    use Compare::*;
    let (mirrored, negated): (Operator, _) = match operator {
        Operator::Arithmetic(Arithmetic::Add | Arithmetic::Multiply) => (operator, None),
        Operator::Arithmetic(_) => return None,
        Operator::Compare(Equal) => (operator, Some(NotEqual)),
        Operator::Compare(NotEqual) => (operator, Some(Equal)),
        Operator::Compare(Less) => (Greater.into(), Some(GreaterEqual)),
        Operator::Compare(LessEqual) => (GreaterEqual.into(), Some(Greater)),
        Operator::Compare(Greater) => (Less.into(), Some(LessEqual)),
        Operator::Compare(GreaterEqual) => (LessEqual.into(), Some(Less)),
    };
    Some(match negated.filter(|_| rng.bool()) {
        Some(negated) => Form::Not(left.binary(negated, right)).into(),
        // The call is accepted only if the operands are independent.
        None => lambda(fresh, None, right.binary(mirrored, Phrase::name(fresh))).apply(left),
    })
}
