//! Polynomials with integer coefficients, over unknowns that range over the naturals.

use std::collections::BTreeMap;
use std::fmt;
use std::rc::Rc;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, Zero};

use crate::support::{Nat, Stop};

const MOST_TERMS: usize = 64;
const HIGHEST_DEGREE: usize = 16;
const MOST_BITS: u64 = 4096;
const TOO_LARGE: Stop = Stop::Limit("a symbolic number grew too large");

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Unknown(pub u32);

/// A sorted product of unknowns.
type Monomial = Vec<Unknown>;

/// No coefficient is zero, so equal polynomials are the same value.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Polynomial(Rc<BTreeMap<Monomial, BigInt>>);

impl FromIterator<(Monomial, BigInt)> for Polynomial {
    fn from_iter<I: IntoIterator<Item = (Monomial, BigInt)>>(terms: I) -> Polynomial {
        let mut sum = BTreeMap::<Monomial, BigInt>::new();
        for (monomial, coefficient) in terms {
            *sum.entry(monomial).or_default() += coefficient;
        }
        sum.retain(|_, coefficient| !coefficient.is_zero());
        Polynomial(Rc::new(sum))
    }
}

impl Polynomial {
    pub(super) fn constant(value: &Nat) -> Polynomial {
        Polynomial::from_iter([(Vec::new(), value.to_big().into())])
    }

    pub(super) fn unknown(unknown: Unknown) -> Polynomial {
        Polynomial::from_iter([(vec![unknown], BigInt::one())])
    }

    fn terms(&self) -> impl Iterator<Item = (Monomial, BigInt)> {
        self.0.iter().map(|(monomial, coefficient)| (monomial.clone(), coefficient.clone()))
    }

    pub(super) fn size(&self) -> u64 {
        self.0.len() as u64
    }

    pub(super) fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    fn constant_term(&self) -> BigInt {
        self.0.get(&Vec::new()).cloned().unwrap_or_default()
    }

    pub(super) fn unknowns(&self) -> impl Iterator<Item = Unknown> {
        self.0.keys().flatten().copied()
    }

    /// The unknowns that are a term by themselves, up to a coefficient.
    pub(super) fn summands(&self) -> impl Iterator<Item = Unknown> {
        self.0.keys().filter(|it| it.len() == 1).map(|it| it[0])
    }

    pub(super) fn as_number(&self) -> Option<Nat> {
        let value = self.unknowns().next().is_none().then(|| self.constant_term())?;
        Nat::from_big(value.to_biguint()?).ok()
    }

    pub(super) fn plus(&self, other: &Polynomial) -> Polynomial {
        self.terms().chain(other.terms()).collect()
    }

    pub(super) fn negated(&self) -> Polynomial {
        self.terms().map(|(monomial, coefficient)| (monomial, -coefficient)).collect()
    }

    pub(super) fn times(&self, other: &Polynomial) -> Result<Polynomial, Stop> {
        let products = self.0.iter().flat_map(|(a, m)| {
            other.0.iter().map(move |(b, n)| {
                let mut monomial = [&a[..], b].concat();
                monomial.sort_unstable();
                (monomial, m * n)
            })
        });
        products.collect::<Polynomial>().within_limits()
    }

    pub(super) fn within_limits(self) -> Result<Polynomial, Stop> {
        let is_small = |(monomial, coefficient): (&Monomial, &BigInt)| {
            monomial.len() <= HIGHEST_DEGREE && coefficient.bits() <= MOST_BITS
        };
        (self.0.len() <= MOST_TERMS && self.0.iter().all(is_small)).then_some(self).ok_or(TOO_LARGE)
    }

    pub(super) fn substituted(
        &self,
        value_of: impl Fn(Unknown) -> Option<Polynomial>,
    ) -> Result<Polynomial, Stop> {
        if self.unknowns().all(|it| value_of(it).is_none()) {
            return Ok(self.clone());
        }
        let mut sum = Polynomial::default();
        for (monomial, coefficient) in self.terms() {
            let mut product = Polynomial::from_iter([(Vec::new(), coefficient)]);
            for factor in monomial {
                product = product
                    .times(&value_of(factor).unwrap_or_else(|| Polynomial::unknown(factor)))?;
            }
            sum = sum.plus(&product);
        }
        sum.within_limits()
    }

    /// Whether no coefficient is negative, so that no value is.
    pub(super) fn is_natural(&self) -> bool {
        self.0.values().all(Signed::is_positive)
    }

    /// A polynomial with the same roots: no common factor, and a positive last coefficient.
    pub(super) fn primitive(&self) -> Polynomial {
        let divisor = self.0.values().fold(BigInt::zero(), |all, it| all.gcd(it));
        let divisor = divisor * self.0.values().last().map_or(BigInt::one(), Signed::signum);
        self.terms().map(|(monomial, coefficient)| (monomial, coefficient / &divisor)).collect()
    }

    /// Whether signs or divisibility show that it is never zero.
    pub(super) fn has_no_root(&self) -> bool {
        let constant = self.constant_term();
        let varying = self.0.iter().filter(|it| !it.0.is_empty());
        let divisor = varying.fold(BigInt::zero(), |all, it| all.gcd(it.1));
        let is_one_signed = self.is_natural() || self.negated().is_natural();
        !constant.is_zero() && (is_one_signed || !constant.is_multiple_of(&divisor))
    }

    /// An unknown and a natural polynomial without it, such that this is zero just when they agree.
    pub(super) fn solved(&self) -> Option<(Unknown, Polynomial)> {
        self.0.iter().rev().find_map(|(monomial, coefficient)| {
            let &[unknown] = &monomial[..] else { return None };
            let others = self.terms().filter(|it| it.0 != *monomial);
            let value: Polynomial =
                others.map(|(it, factor)| (it, -factor * coefficient)).collect();
            let is_absent = !value.unknowns().any(|it| it == unknown);
            (coefficient.abs().is_one() && is_absent && value.is_natural())
                .then_some((unknown, value))
        })
    }
}

impl fmt::Display for Polynomial {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.constant_term())?;
        for (monomial, coefficient) in self.0.iter().filter(|it| !it.0.is_empty()) {
            write!(f, " + {coefficient}")?;
            monomial.iter().try_for_each(|it| write!(f, " * n{}", it.0))?;
        }
        Ok(())
    }
}
