//! From typed terms to the paper's: tuples become pairs, and `copy`, `erase` and `fix` become the
//! recursors that the paper builds for their types (Definitions 1 and 2, and Section 5.1).

use hashbrown::HashMap;

use super::Fault;
use super::syntax::{Construct, Linear, Type, Typed};
use super::term::{Term, TermForm};
use crate::calculi::applicative::{Compound, Kind};
use crate::source::infer::{Connective, SimpleType};
use crate::support::{Meter, Stop, deep, fault};

pub(super) struct Encoder<'m, 'b> {
    definitions: HashMap<usize, Term>,
    /// For each variable in scope, the number of the paper's binders outside it.
    levels: Vec<u32>,
    depth: u32,
    /// Whether the file has taken the name `fix` for itself.
    pub is_fix_hidden: bool,
    meter: &'m mut Meter<'b>,
}

pub(super) fn identity() -> Term {
    Term::lambda("i", Term::variable(0))
}

fn split(first: &str, second: &str, pair: Term, body: Term) -> Term {
    TermForm::Let([first.into(), second.into()], pair, body).into()
}

/// `rec <count, 0> base step next`
fn repeated(count: Term, base: Term, step: Term, next: Term) -> Term {
    TermForm::Rec([Term::pair(count, Term::numeral(0)), base, step, next]).into()
}

impl<'m, 'b> Encoder<'m, 'b> {
    pub(super) fn new(meter: &'m mut Meter<'b>) -> Self {
        Encoder {
            definitions: HashMap::new(),
            levels: Vec::new(),
            depth: 0,
            is_fix_hidden: false,
            meter,
        }
    }

    /// E(t, A), which consumes `t` and reduces to the identity.
    pub(super) fn erasing(&mut self, term: Term, ty: &Type) -> Result<Term, Stop> {
        self.meter.tick()?;
        deep(|| match ty.split() {
            None => Ok(repeated(term, identity(), identity(), identity())),
            Some((Connective::Tensor, a, b)) => {
                let first = self.erasing(Term::variable(1), a)?;
                Ok(split("x", "y", term, first.apply(self.erasing(Term::variable(0), b)?)))
            }
            Some((Connective::Function, a, b)) => {
                let applied = term.apply(self.made(a)?);
                self.erasing(applied, b)
            }
        })
    }

    /// M(A), a closed term of the type.
    pub(super) fn made(&mut self, ty: &Type) -> Result<Term, Stop> {
        self.meter.tick()?;
        deep(|| match ty.split() {
            None => Ok(Term::numeral(0)),
            Some((Connective::Tensor, a, b)) => Ok(Term::pair(self.made(a)?, self.made(b)?)),
            Some((Connective::Function, a, b)) => {
                Ok(Term::lambda("x", self.erasing(Term::variable(0), a)?.apply(self.made(b)?)))
            }
        })
    }

    /// D^A, which shifts its argument twice into a pair of dummies.
    pub(super) fn duplicator(&mut self, ty: &Type) -> Result<Term, Stop> {
        let [w, z, _, x] = [0, 1, 2, 3].map(Term::variable);
        let shift =
            split("z", "w", Term::variable(0), self.erasing(z, ty)?.apply(Term::pair(w, x)));
        let (dummy, times) =
            (self.made(ty)?, if fault::injected(Fault::CopiesOnce) { 1 } else { 2 });
        let dummies = Term::pair(dummy.clone(), dummy);
        let body = repeated(Term::numeral(times), dummies, Term::lambda("y", shift), identity());
        Ok(Term::lambda("x", body).named("copy".into()))
    }

    /// Y_A, whose counter never reaches zero.
    fn fixpoint(&mut self, ty: &Type) -> Result<Term, Stop> {
        let restored = Term::pair(Term::variable(1).succ(), Term::variable(0));
        let restore = Term::lambda("x", split("y", "z", Term::variable(0), restored));
        let body = repeated(Term::numeral(1), self.made(ty)?, Term::variable(0), restore);
        let fix = Term::lambda("f", body);
        Ok(if self.is_fix_hidden { fix } else { fix.named("fix".into()) })
    }

    /// For a term that uses no `given`.
    pub(super) fn term(&mut self, term: &Typed) -> Result<Term, Stop> {
        self.meter.tick()?;
        deep(|| match term.kind() {
            Kind::Number(number) => Ok(Term::numeral(number.clone())),
            Kind::Local(index) => {
                let level = self.levels[self.levels.len() - 1 - index.0 as usize];
                Ok(Term::variable(self.depth - 1 - level))
            }
            Kind::Given(_) => unreachable!("only closed terms are run"),
            Kind::Defined(definition) => {
                if let Some(known) = self.definitions.get(&definition.position) {
                    return Ok(known.clone());
                }
                let body = self.term(&definition.body)?;
                let name = definition.name.name.clone();
                let named = if definition.is_hidden() { body } else { body.named(name) };
                self.definitions.insert(definition.position, named.clone());
                Ok(named)
            }
            Kind::Lambda(binder, body) => {
                Ok(Term::lambda(&binder.name.name, self.under(&[0], 1, body)?))
            }
            Kind::Apply(function, argument) => Ok(self.term(function)?.apply(self.term(argument)?)),
            Kind::Form(compound) => self.compound(compound, term.ty()),
        })
    }

    /// The body of `binders` new binders, of which those at `offsets` were written in the source.
    fn under(&mut self, offsets: &[u32], binders: u32, body: &Typed) -> Result<Term, Stop> {
        self.levels.extend(offsets.iter().map(|offset| self.depth + offset));
        self.depth += binders;
        let body = self.term(body)?;
        self.depth -= binders;
        self.levels.truncate(self.levels.len() - offsets.len());
        Ok(body)
    }

    fn compound(&mut self, compound: &Compound<Linear>, ty: &Type) -> Result<Term, Stop> {
        let operands =
            compound.outer.iter().map(|it| self.term(it)).collect::<Result<Vec<_>, _>>()?;
        let operand = |at: usize| operands[at].clone();
        Ok(match compound.form {
            Construct::Succ => operand(0).succ(),
            Construct::Pair => Term::pair(operand(0), operand(1)),
            Construct::Rec => TermForm::Rec(std::array::from_fn(operand)).into(),
            Construct::Iter => TermForm::Iter(std::array::from_fn(operand)).into(),
            Construct::Min => TermForm::Min(std::array::from_fn(operand)).into(),
            Construct::Copy => self.duplicator(compound.outer[0].ty())?.apply(operand(0)),
            Construct::Erase => self.erasing(operand(0), compound.outer[0].ty())?,
            Construct::Fix => self.fixpoint(ty.as_function().map_or(ty, |(_, result)| result))?,
            Construct::Let => {
                // `let <x, y, z> = t` is `let <x, rest> = t in let <y, z> = rest`.
                let names: Vec<_> = compound.binders.iter().map(|it| &*it.name.name).collect();
                let lets = names.len() - 1;
                let offsets = (0..lets).map(|at| 2 * at as u32).chain([2 * lets as u32 - 1]);
                let body =
                    self.under(&offsets.collect::<Vec<_>>(), 2 * lets as u32, &compound.inner[0])?;
                (0..lets).rfold(body, |body, at| {
                    let second = if at + 1 == lets { names[lets] } else { "rest" };
                    split(
                        names[at],
                        second,
                        if at == 0 { operand(0) } else { Term::variable(0) },
                        body,
                    )
                })
            }
        })
    }
}
