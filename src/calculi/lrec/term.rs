//! The paper's terms: untyped, with pairs only, and with no form that it encodes.

use std::fmt::{self, Display, Formatter};
use std::sync::Arc;

use hashbrown::HashSet;

use super::reduce;
use crate::calculi::rewriting::{
    Binders, Form, LONGEST_VALUE, Place, Summary, Tree, clip, hash_of, parenthesised,
};
use crate::source::Name;
use crate::support::{Nat, deep};

/// It is marked if it holds a redex of closed reduction.
pub(super) type Term = Tree<TermForm>;

pub(super) enum TermForm {
    Variable(u32),
    /// A closed term with a name. It is not itself one.
    Defined(Name, Arc<Term>),
    Zero,
    /// `S`, one or more times.
    Succ(Nat, Term),
    Lambda(Name, Term),
    Apply(Term, Term),
    Pair(Term, Term),
    Let([Name; 2], Term, Term),
    Rec([Term; 4]),
    Iter([Term; 3]),
    Min([Term; 3]),
}

impl TermForm {
    fn successors(count: &Nat, of: Term) -> TermForm {
        match of.form() {
            TermForm::Succ(more, inner) if let Ok(total) = count.plus(more) => {
                TermForm::Succ(total, inner.clone())
            }
            _ => TermForm::Succ(count.clone(), of),
        }
    }
}

impl Form for TermForm {
    fn variable(index: u32) -> TermForm {
        TermForm::Variable(index)
    }

    fn own(&self) -> Summary {
        match self {
            TermForm::Variable(index) => Summary::variable(*index),
            TermForm::Defined(_, body) => Summary { size: 0, ..body.summary() },
            TermForm::Succ(count, _) => {
                Summary::holding(count.to_u64().unwrap_or_else(|| hash_of(count)))
            }
            _ => Summary { marked: reduce::rule_for(self).is_some(), ..Summary::default() },
        }
    }

    fn agrees(&self, other: &TermForm) -> bool {
        match (self, other) {
            (TermForm::Variable(a), TermForm::Variable(b)) => a == b,
            (TermForm::Defined(_, a), TermForm::Defined(_, b)) => a.address() == b.address(),
            (TermForm::Succ(a, _), TermForm::Succ(b, _)) => a == b,
            _ => true,
        }
    }

    fn each<'a>(&'a self, mut visit: impl FnMut(&'a Term, u32)) {
        use TermForm::*;
        match self {
            Variable(_) | Defined(..) | Zero => {}
            Succ(_, inner) => visit(inner, 0),
            Lambda(_, body) => visit(body, 1),
            Apply(a, b) | Pair(a, b) => [a, b].into_iter().for_each(|it| visit(it, 0)),
            Let(_, pair, body) => {
                visit(pair, 0);
                visit(body, 2);
            }
            Rec(operands) => operands.iter().for_each(|it| visit(it, 0)),
            Iter(operands) | Min(operands) => operands.iter().for_each(|it| visit(it, 0)),
        }
    }

    fn map(&self, mut change: impl FnMut(&Term, u32) -> Term) -> TermForm {
        use TermForm::*;
        match self {
            Variable(index) => Variable(*index),
            Defined(name, body) => Defined(name.clone(), body.clone()),
            Zero => Zero,
            Succ(count, inner) => TermForm::successors(count, change(inner, 0)),
            Lambda(name, body) => Lambda(name.clone(), change(body, 1)),
            Apply(function, argument) => Apply(change(function, 0), change(argument, 0)),
            Pair(first, second) => Pair(change(first, 0), change(second, 0)),
            Let(names, pair, body) => Let(names.clone(), change(pair, 0), change(body, 2)),
            Rec(operands) => Rec(operands.each_ref().map(|it| change(it, 0))),
            Iter(operands) => Iter(operands.each_ref().map(|it| change(it, 0))),
            Min(operands) => Min(operands.each_ref().map(|it| change(it, 0))),
        }
    }
}

impl Term {
    pub(super) fn numeral(number: impl Into<Nat>) -> Term {
        Term::from(TermForm::Zero).plus(&number.into())
    }

    pub(super) fn plus(self, count: &Nat) -> Term {
        if count.is_zero() { self } else { TermForm::successors(count, self).into() }
    }

    pub(super) fn succ(self) -> Term {
        self.plus(&Nat::ONE)
    }

    pub(super) fn lambda(name: &str, body: Term) -> Term {
        TermForm::Lambda(name.into(), body).into()
    }

    pub(super) fn apply(self, argument: Term) -> Term {
        TermForm::Apply(self, argument).into()
    }

    pub(super) fn pair(first: Term, second: Term) -> Term {
        TermForm::Pair(first, second).into()
    }

    pub(super) fn named(self, name: Name) -> Term {
        TermForm::Defined(name, Arc::new(self.unfolded().clone())).into()
    }

    pub(super) fn unfolded(&self) -> &Term {
        if let TermForm::Defined(_, body) = self.form() { body } else { self }
    }

    /// `t`, if this is `S t`.
    pub(super) fn predecessor(&self) -> Option<Term> {
        let TermForm::Succ(count, inner) = self.unfolded().form() else { return None };
        Some(inner.clone().plus(&count.minus(&Nat::ONE)))
    }

    pub(super) fn components(&self) -> Option<[&Term; 2]> {
        if let TermForm::Pair(a, b) = self.unfolded().form() { Some([a, b]) } else { None }
    }

    /// The body of a binder, with closed terms for its variables.
    pub(super) fn with(&self, arguments: &[&Term]) -> Term {
        let count = arguments.len() as u32;
        self.rewrite(0, &mut |term, depth| match term.form() {
            _ if term.summary().loose <= depth => Some(term.clone()),
            TermForm::Variable(index) if index - depth < count => {
                Some(arguments[(count - 1 - (index - depth)) as usize].clone())
            }
            TermForm::Variable(index) => Some(Term::variable(index - count)),
            _ => None,
        })
    }

    /// As the value of a run: no bound variable hides a definition.
    pub(super) fn written(&self) -> String {
        let (mut pending, mut seen, mut names) = (vec![self], HashSet::new(), HashSet::new());
        let mut binders = Binders::default();
        while let Some(term) = pending.pop() {
            match term.form() {
                TermForm::Defined(name, _) if names.insert(name) => drop(binders.reserve(name)),
                form if seen.insert(term.address()) => form.each(|child, _| pending.push(child)),
                _ => {}
            }
        }
        let text = fmt::from_fn(|f| write(self.unfolded(), Place::Open, &mut binders.clone(), f));
        clip(text, LONGEST_VALUE).unwrap_or_else(|beginning| beginning)
    }
}

impl Display for Term {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write(self, Place::Open, &mut Binders::default(), f)
    }
}

/// The number that a term is, looking through definitions.
fn as_numeral(mut term: &Term) -> Option<Nat> {
    let mut total = Nat::ZERO;
    loop {
        match term.unfolded().form() {
            TermForm::Zero => return Some(total),
            TermForm::Succ(count, inner) => (total, term) = (total.plus(count).ok()?, inner),
            _ => return None,
        }
    }
}

fn write(term: &Term, place: Place, names: &mut Binders, f: &mut Formatter<'_>) -> fmt::Result {
    use TermForm::*;
    if let Some(number) = as_numeral(term) {
        return write!(f, "{number}");
    }
    let loosest = match term.form() {
        Lambda(..) | Let(..) => Place::Open,
        Variable(_) | Defined(..) | Pair(..) => Place::Atom,
        _ => Place::Head,
    };
    let keyword = |word: &str, operands: &[Term], names: &mut Binders, f: &mut Formatter<'_>| {
        f.write_str(word)?;
        operands
            .iter()
            .try_for_each(|it| f.write_str(" ").and_then(|()| write(it, Place::Atom, names, f)))
    };
    parenthesised(f, place > loosest, |f| match term.form() {
        Variable(index) => f.write_str(names.name(*index)),
        Defined(name, _) => f.write_str(name),
        Zero | Succ(..) => keyword("S", term.predecessor().as_slice(), names, f),
        Lambda(name, body) => {
            write!(f, "\\{}. ", names.enter(name))?;
            write(body, Place::Open, names, f).map(|()| names.leave())
        }
        Apply(function, argument) => {
            write(function, Place::Head, names, f)?;
            keyword("", std::slice::from_ref(argument), names, f)
        }
        Pair(..) => {
            f.write_str("<")?;
            let mut rest = term;
            while let Some([first, second]) = rest.components() {
                deep(|| write(first, Place::Open, names, f))?;
                f.write_str(", ")?;
                rest = second;
            }
            write(rest, Place::Open, names, f).and_then(|()| f.write_str(">"))
        }
        Let(hints, pair, body) => {
            let bound = hints.each_ref().map(|hint| names.enter(hint));
            bound.iter().for_each(|_| names.leave());
            write!(f, "let <{}> = ", bound.join(", "))?;
            write(pair, Place::Open, names, f)?;
            f.write_str(" in ")?;
            bound.iter().for_each(|name| drop(names.enter(name)));
            write(body, Place::Open, names, f).map(|()| bound.iter().for_each(|_| names.leave()))
        }
        Rec(operands) => keyword("rec", operands, names, f),
        Iter(operands) => keyword("iter", operands, names, f),
        Min(operands) => keyword("min", operands, names, f),
    })
}
