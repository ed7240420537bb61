//! Running the machine on all numbers at once.
//!
//! The environment's numbers are unknowns, and a test that depends on them splits the run. The cases
//! of a split cover every valuation. Some cases may be impossible without that being noticed, which
//! can lose a proof but never make one.

use std::collections::{BTreeMap, BTreeSet};

use super::polynomial::{Polynomial, Unknown};
use super::primitive::{pair, unpair};
use super::world::{Choices, World};
use super::{Fault, Token};
use crate::support::{Nat, Stop, fault};

const MOST_SPLITS: usize = 100;
const MOST_CALLS: usize = 4;
const MOST_UNKNOWNS: usize = 400;
const UNBOUNDED: Stop = Stop::Limit("the cases do not end");

/// The arguments of the tokens of one case. An instance need not satisfy the assumptions that were
/// left unsolved, so only a run on it gives a token.
pub(super) struct Pattern(Token<Polynomial>);

impl Pattern {
    fn unknowns(&self) -> BTreeSet<Unknown> {
        self.0.argument_numbers().flat_map(|it| it.0.unknowns()).collect()
    }

    /// Whether each unknown is at most some number that the environment picks.
    pub(super) fn is_bounded(&self) -> bool {
        let picked = self.0.argument_numbers().filter(|it| it.1);
        self.unknowns() == picked.flat_map(|it| it.0.summands()).collect()
    }

    pub(super) fn instance(&self, mut value: impl FnMut(Unknown) -> u64) -> Token {
        let valued = |it| (it, Polynomial::constant(&value(it).into()));
        let values: BTreeMap<_, _> = self.unknowns().into_iter().map(valued).collect();
        self.0.map(&|number| {
            let instance = number.substituted(|it| values.get(&it).cloned());
            instance.ok().and_then(|it| it.as_number()).unwrap_or_default()
        })
    }
}

#[derive(Default)]
pub(super) struct Symbolic {
    choices: Choices,
    splits: usize,
    /// Whether the assumptions of this run contradict each other.
    pub is_impossible: bool,
    /// For each unknown that is solved, its value in terms of those that are not.
    solutions: Vec<Option<Polynomial>>,
    /// Primitive polynomials, and whether each is assumed to be zero.
    assumptions: Vec<(Polynomial, bool)>,
    /// A difference, with the subtraction that it stands for.
    differences: Vec<[Polynomial; 2]>,
    /// Two components, and the unknown that stands for their code.
    pairs: Vec<[Polynomial; 3]>,
}

impl Symbolic {
    /// The world of the next case, if there is one.
    pub(super) fn next_case(mut self) -> Option<Symbolic> {
        self.choices.advance().then(|| Symbolic { choices: self.choices, ..Symbolic::default() })
    }

    /// The token with all that this case has solved.
    pub(super) fn pattern(&self, token: &Token<Polynomial>) -> Option<Pattern> {
        let is_representable = token.argument_numbers().all(|it| self.current(it.0).is_ok());
        is_representable.then(|| Pattern(token.map(&|it| self.current(it).unwrap_or_default())))
    }

    fn current(&self, polynomial: &Polynomial) -> Result<Polynomial, Stop> {
        if self.solutions.len() > MOST_UNKNOWNS {
            return Err(UNBOUNDED);
        }
        polynomial.substituted(|it| self.solutions[it.0 as usize].clone())
    }

    fn impossible(&mut self) -> Stop {
        self.is_impossible = true;
        Stop::Limit("this case is impossible")
    }

    fn solve(&mut self, unknown: Unknown, value: Polynomial) -> Result<(), Stop> {
        let replace = |it| (it == unknown).then(|| value.clone());
        let solutions = self.solutions.iter_mut().flatten();
        let tables = self.differences.iter_mut().flatten().chain(self.pairs.iter_mut().flatten());
        for polynomial in solutions.chain(tables) {
            *polynomial = polynomial.substituted(replace)?;
        }
        self.solutions[unknown.0 as usize] = Some(value);
        let earlier = std::mem::take(&mut self.assumptions);
        earlier.into_iter().try_for_each(|(polynomial, is_zero)| self.assume(&polynomial, is_zero))
    }

    fn assume(&mut self, polynomial: &Polynomial, is_zero: bool) -> Result<(), Stop> {
        let polynomial = self.current(polynomial)?.primitive();
        match (self.known(&polynomial), polynomial.solved()) {
            (Some(known), _) if known != is_zero => return Err(self.impossible()),
            (Some(_), _) => {}
            (None, Some((unknown, value))) if is_zero => self.solve(unknown, value)?,
            (None, _) => self.assumptions.push((polynomial, is_zero)),
        }
        Ok(())
    }

    /// Whether a primitive polynomial is zero, if that is settled.
    fn known(&self, polynomial: &Polynomial) -> Option<bool> {
        if polynomial.is_zero() || polynomial.has_no_root() {
            return Some(polynomial.is_zero());
        }
        self.assumptions.iter().find(|it| it.0 == *polynomial).map(|it| it.1)
    }

    /// Takes one of two cases. A recursion on an unknown would split for ever.
    fn split(&mut self) -> Result<bool, Stop> {
        self.splits += 1;
        if self.splits > MOST_SPLITS { Err(UNBOUNDED) } else { Ok(self.choose(2) == 0) }
    }

    fn successor(&mut self) -> Polynomial {
        self.pick().plus(&Polynomial::constant(&Nat::ONE))
    }
}

impl World for Symbolic {
    type Number = Polynomial;

    fn literal(&mut self, value: &Nat) -> Polynomial {
        Polynomial::constant(value)
    }

    fn equal(&mut self, a: &Polynomial, b: &Polynomial) -> Result<bool, Stop> {
        loop {
            let difference = self.current(&a.plus(&b.negated()))?.primitive();
            if fault::injected(Fault::NeverEqual) {
                return Ok(difference.is_zero());
            }
            // Writing an unknown as 0 or a successor settles more later than an assumption would.
            let is_open = difference.is_natural() && !difference.has_no_root();
            if let Some(unknown) = difference.unknowns().next().filter(|_| is_open) {
                let value = if self.split()? { Polynomial::default() } else { self.successor() };
                self.solve(unknown, value)?;
            } else if let Some(known) = self.known(&difference) {
                return Ok(known);
            } else {
                let is_zero = self.split()?;
                self.assume(&difference, is_zero)?;
                return Ok(is_zero);
            }
        }
    }

    fn plus(&mut self, a: &Polynomial, b: &Polynomial) -> Result<Polynomial, Stop> {
        a.plus(b).within_limits()
    }

    fn minus(&mut self, a: &Polynomial, b: &Polynomial) -> Result<Polynomial, Stop> {
        let difference = self.current(&a.plus(&b.negated()))?;
        if difference.is_natural() {
            return Ok(difference);
        }
        if difference.negated().is_natural() {
            return Ok(Polynomial::default());
        }
        if let Some([_, known]) = self.differences.iter().find(|it| it[0] == difference) {
            return Ok(known.clone());
        }
        let (surplus, deficit) = match self.split()? {
            true => (self.pick(), Polynomial::default()),
            false => (Polynomial::default(), self.successor()),
        };
        let balance = difference.plus(&deficit).plus(&surplus.negated());
        self.differences.extend([[difference.negated(), deficit], [difference, surplus.clone()]]);
        self.assume(&balance, true)?;
        Ok(surplus)
    }

    fn times(&mut self, a: &Polynomial, b: &Polynomial) -> Result<Polynomial, Stop> {
        a.times(b)
    }

    fn pair(&mut self, a: &Polynomial, b: &Polynomial) -> Result<Polynomial, Stop> {
        let (a, b) = (self.current(a)?, self.current(b)?);
        if let Some([.., code]) = self.pairs.iter().find(|it| it[0] == a && it[1] == b) {
            return Ok(code.clone());
        }
        if let (Some(a), Some(b)) = (a.as_number(), b.as_number()) {
            return Polynomial::constant(&pair(&a, &b)?).within_limits();
        }
        let code = self.pick();
        self.pairs.push([a, b, code.clone()]);
        Ok(code)
    }

    fn unpair(&mut self, code: &Polynomial) -> Result<(Polynomial, Polynomial), Stop> {
        let code = self.current(code)?;
        if let Some([a, b, _]) = self.pairs.iter().find(|it| it[2] == code) {
            return Ok((a.clone(), b.clone()));
        }
        if let Some(code) = code.as_number() {
            return unpair(&code)
                .map(|(a, b)| (Polynomial::constant(&a), Polynomial::constant(&b)));
        }
        let (a, b) = (self.pick(), self.pick());
        self.pairs.push([a.clone(), b.clone(), code]);
        Ok((a, b))
    }

    fn word(number: &Polynomial) -> Option<u64> {
        number.as_number()?.to_u64()
    }

    fn cost(a: &Polynomial, b: &Polynomial) -> u64 {
        4 + a.size() * b.size()
    }

    fn pick(&mut self) -> Polynomial {
        self.solutions.push(None);
        Polynomial::unknown(Unknown(self.solutions.len() as u32 - 1))
    }

    fn choose(&mut self, options: u64) -> u64 {
        self.choices.choose(options)
    }

    fn calls_again(&mut self, so_far: usize) -> Result<bool, Stop> {
        if so_far > MOST_CALLS { Err(UNBOUNDED) } else { Ok(self.choose(2) == 1) }
    }

    fn is_new(
        &mut self,
        token: &Token<Polynomial>,
        earlier: &[Token<Polynomial>],
    ) -> Result<bool, Stop> {
        for other in earlier {
            if token.same_by(other, &mut |a, b| self.equal(a, b))? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
