//! Proofs of ground contextual equivalence and approximation, by running terms on symbols.
//!
//! Each step is licensed by the paper. Evaluation preserves meaning (Corollary 3.4). Functions,
//! generalisations and thunks are compared by what they do (Corollary 3.5). Every linear position is
//! strict (Theorem 2.3), so a `let !` that is stuck on a symbol may move outwards past all of them,
//! and a divergent term in one makes the whole divergent. A pair that comes up again below a thunk
//! or an argument holds by induction on the unfoldings of `fix`.
//!
//! Parametricity is not used, so the free theorems are not proved.

use std::cell::RefCell;

use hashbrown::{HashMap, HashSet};

use super::Fault;
use super::term::{Term, TermForm};
use super::types::{Type, TypeForm};
use super::unify::equal;
use crate::calculi::rewriting::{Conclusion, Deriver, Halt, Rules, brief};
use crate::support::{Meter, Stop, deep, fault};

/// The symbol for a term that diverges.
const BOTTOM: u32 = 0;
/// The steps that are tried to show that one `fix` never gets anywhere.
const FIX_FUEL: u64 = 2_000;
/// Larger terms are compared without looking for them among the hypotheses.
const LARGEST_HYPOTHESIS: u32 = 20_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Goal {
    Equivalence,
    Approximation,
}

/// `let !x1 = N1 in … let !xk = Nk in result`, where each `N` is a symbol with its arguments, and
/// the result is another such or a value.
struct Head {
    opened: Vec<(u32, Term)>,
    result: Term,
}

#[derive(Default)]
pub(super) struct Prover {
    symbols: u32,
    /// The `let !`s that the evaluation in progress has moved outwards.
    opened: Vec<(u32, Term)>,
    /// Symbols that were opened from equal terms.
    merged: HashMap<u32, u32>,
    hypotheses: Vec<(Goal, Term)>,
    /// Whether each `fix` is known to diverge. The term keeps its address in use.
    fixes: HashMap<usize, (Term, bool)>,
}

fn symbol(number: u32) -> Term {
    TermForm::Symbol(number, "_".into()).into()
}

fn rigid(number: u32) -> Type {
    TypeForm::Rigid(number, "_".into()).into()
}

impl Rules for Prover {
    type Term = Term;

    fn apply(
        &mut self,
        goal: &Term,
        deriver: &mut Deriver<Self>,
    ) -> Result<Conclusion<Term>, Halt> {
        use Conclusion::{As, Value};
        use TermForm::*;
        let goal = goal.unfolded();
        Ok(match goal.form() {
            Symbol(BOTTOM, _) => return Err(Halt::Diverges(String::new())),
            Apply(function, argument) => {
                let function = deriver.evaluate(self, function)?;
                match function.form() {
                    Lambda(_, _, body) => As(body.with(argument)),
                    _ => Value(function.apply(deriver.evaluate(self, argument)?)),
                }
            }
            Specialise(inner, ty) => {
                let inner = deriver.evaluate(self, inner)?;
                match inner.form() {
                    Generalise(_, body) => As(body.with_type(ty)),
                    _ => Value(inner.specialise(ty.clone())),
                }
            }
            Let(_, thunk, body) => {
                let thunk = deriver.evaluate(self, thunk)?;
                As(body.with(&match thunk.form() {
                    Thunk(own, inner) => own.content(inner),
                    _ => {
                        let number = self.fresh();
                        self.opened.push((number, thunk));
                        symbol(number)
                    }
                }))
            }
            Fix(_, body) if self.is_barren(&goal, body, deriver.meter)? => As(symbol(BOTTOM)),
            Fix(_, body) => As(body.with(&goal)),
            _ => Value(goal),
        })
    }

    fn same(a: &Term, b: &Term) -> bool {
        a.same(b)
    }

    fn show(&self, term: &Term) -> String {
        brief(term)
    }
}

impl Prover {
    fn fresh(&mut self) -> u32 {
        self.symbols += 1;
        self.symbols
    }

    /// The least fixed point of a strict function diverges.
    fn is_barren(&mut self, fix: &Term, body: &Term, meter: &mut Meter) -> Result<bool, Stop> {
        if let Some((_, known)) = self.fixes.get(&fix.address()) {
            return Ok(*known);
        }
        let mut brief_meter = meter.budget().meter(meter.remaining().min(FIX_FUEL));
        let barren = self.diverges(&body.with(&symbol(BOTTOM)), &mut brief_meter) == Ok(true);
        meter.charge(brief_meter.spent())?;
        self.fixes.insert(fix.address(), (fix.clone(), barren));
        Ok(barren)
    }

    /// `None` if the term diverges whatever its symbols stand for.
    fn head(&mut self, term: &Term, meter: &mut Meter) -> Result<Option<Head>, Stop> {
        let outer = std::mem::take(&mut self.opened);
        let result = Deriver::new(meter).evaluate(self, term);
        let opened = std::mem::replace(&mut self.opened, outer);
        match result {
            Ok(result) => Ok(Some(Head { opened, result })),
            Err(Halt::Diverges(_)) => Ok(None),
            Err(Halt::Stopped(stop)) => Err(stop),
        }
    }

    /// How to apply a term of the same type as `value` to an arbitrary argument.
    fn probe(&mut self, value: &Term) -> Option<impl Fn(&Term, &Head) -> Term + use<>> {
        let number = self.fresh();
        let argument = match value.form() {
            TermForm::Generalise(..) => None,
            // Only values need be tried, and those of type `!T` are thunks.
            TermForm::Lambda(_, ty, _) => Some(match ty.unfolded().form() {
                TypeForm::Bang(inner) => symbol(number).suspended(inner.clone()),
                _ => symbol(number),
            }),
            _ => return None,
        };
        Some(move |term: &Term, head: &Head| {
            let subject = if head.opened.is_empty() { &head.result } else { term }.clone();
            match &argument {
                Some(argument) => subject.apply(argument.clone()),
                None => subject.specialise(rigid(number)),
            }
        })
    }

    /// Whether the term is proved equivalent to one that diverges.
    pub(super) fn diverges(&mut self, term: &Term, meter: &mut Meter) -> Result<bool, Stop> {
        let Some(head) = self.head(term, meter)? else { return Ok(true) };
        if let Some(applied) = self.probe(&head.result) {
            return deep(|| self.diverges(&applied(term, &head), meter));
        }
        for mut stuck in head.opened.iter().map(|(_, stuck)| stuck).chain([&head.result]) {
            while let TermForm::Apply(inner, _) | TermForm::Specialise(inner, _) = stuck.form() {
                if let TermForm::Apply(_, argument) = stuck.form()
                    && deep(|| self.diverges(argument, meter))?
                {
                    return Ok(true);
                }
                stuck = inner;
            }
        }
        Ok(false)
    }

    /// Whether the goal is proved of two terms of one type.
    pub(super) fn relates(
        &mut self,
        goal: Goal,
        terms: [&Term; 2],
        meter: &mut Meter,
    ) -> Result<bool, Stop> {
        let pair = self.canonical(terms, meter)?;
        if let Some(pair) = &pair {
            meter.charge(self.hypotheses.len() as u64 / 64)?;
            let assumed = self.hypotheses.iter().any(|it| it.0 == goal && it.1.same(pair));
            if assumed || matches!(pair.form(), TermForm::Apply(left, right) if left.same(right)) {
                return Ok(true);
            }
        }
        let outer = self.hypotheses.len();
        self.hypotheses.extend(pair.map(|pair| (goal, pair)));
        let alike = deep(|| self.alike(goal, terms, meter));
        self.hypotheses.truncate(outer);
        Ok(alike?
            || self.diverges(terms[0], meter)?
                && (goal == Goal::Approximation || self.diverges(terms[1], meter)?))
    }

    /// Both terms in one, with their symbols numbered in the order of their first occurrence.
    fn canonical(
        &self,
        [left, right]: [&Term; 2],
        meter: &mut Meter,
    ) -> Result<Option<Term>, Stop> {
        let pair = left.clone().apply(right.clone());
        if pair.summary().symbolic && pair.summary().size > LARGEST_HYPOTHESIS {
            return Ok(None);
        }
        let numbers = RefCell::new((HashMap::<u32, u32>::from([(BOTTOM, BOTTOM)]), 0));
        let renumber = |number: u32| {
            let numbers = &mut numbers.borrow_mut().0;
            let next = numbers.len() as u32;
            *numbers.entry(self.representative(number)).or_insert(next)
        };
        let change = |term: &Term, _| {
            numbers.borrow_mut().1 += 1;
            match term.form() {
                _ if !term.summary().symbolic => Some(term.clone()),
                TermForm::Symbol(number, _) => Some(symbol(renumber(*number))),
                _ => None,
            }
        };
        let retype =
            |ty: &Type, _| ty.replace_rigid(&mut |number, _| Some(rigid(renumber(number))));
        let pair = pair.transform(0, &change, &retype);
        meter.charge(numbers.into_inner().1 / 8)?;
        Ok(Some(pair))
    }

    fn representative(&self, number: u32) -> u32 {
        self.merged.get(&number).copied().unwrap_or(number)
    }

    fn alike(&mut self, goal: Goal, terms: [&Term; 2], meter: &mut Meter) -> Result<bool, Stop> {
        let (Some(left), Some(right)) = (self.head(terms[0], meter)?, self.head(terms[1], meter)?)
        else {
            return Ok(false);
        };
        if let Some(applied) = self.probe(&left.result).or_else(|| self.probe(&right.result)) {
            return self.relates(
                goal,
                [&applied(terms[0], &left), &applied(terms[1], &right)],
                meter,
            );
        }
        let mut heads = [left, right];
        let is_exponential = heads.iter().any(|it| matches!(it.result.form(), TermForm::Thunk(..)));
        for head in heads.iter_mut().filter(|_| is_exponential) {
            head.result = match head.result.form() {
                TermForm::Thunk(own, body) => own.content(body),
                // `N` is `let !x = N in !x`.
                _ => {
                    let number = self.fresh();
                    head.opened.push((number, head.result.clone()));
                    symbol(number)
                }
            };
        }
        let mut distinct = Vec::new();
        let left = self.merge(&heads[0], &mut distinct, meter)?;
        let right = self.merge(&heads[1], &mut distinct, meter)?;
        let terminate_alike = match goal {
            Goal::Equivalence => left == right || fault::injected(Fault::IgnoredLets),
            Goal::Approximation => right.is_subset(&left),
        };
        let results = [&heads[0].result, &heads[1].result];
        Ok(terminate_alike
            && match is_exponential {
                true => self.relates(goal, results, meter)?,
                false => self.stuck_alike(goal, results, meter)?,
            })
    }

    /// The terms that a head opens, up to equivalence. Evaluation is pure, so neither their order
    /// nor their number matters.
    fn merge<'a>(
        &mut self,
        head: &'a Head,
        distinct: &mut Vec<&'a (u32, Term)>,
        meter: &mut Meter,
    ) -> Result<HashSet<u32>, Stop> {
        'opened: for opened @ (number, stuck) in &head.opened {
            for (earlier, other) in distinct.iter().copied() {
                if self.stuck_alike(Goal::Equivalence, [other, stuck], meter)? {
                    self.merged.insert(*number, *earlier);
                    continue 'opened;
                }
            }
            distinct.push(opened);
        }
        Ok(head.opened.iter().map(|(number, _)| self.representative(*number)).collect())
    }

    fn stuck_alike(
        &mut self,
        goal: Goal,
        [left, right]: [&Term; 2],
        meter: &mut Meter,
    ) -> Result<bool, Stop> {
        use TermForm::*;
        meter.tick()?;
        deep(|| {
            Ok(match (left.form(), right.form()) {
                (Symbol(a, _), Symbol(b, _)) => self.representative(*a) == self.representative(*b),
                (Apply(f, a), Apply(g, b)) => {
                    self.stuck_alike(goal, [f, g], meter)? && self.relates(goal, [a, b], meter)?
                }
                (Specialise(f, a), Specialise(g, b)) => {
                    equal(a, b) && self.stuck_alike(goal, [f, g], meter)?
                }
                _ => false,
            })
        })
    }
}
