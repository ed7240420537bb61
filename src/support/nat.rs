//! Natural numbers: a machine word until it overflows.

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use num_bigint::BigUint;
use num_traits::ToPrimitive;
use serde::{Serialize, Serializer};

use super::stop::{MAX_BITS, Stop};

/// The number of decimal digits of 2^`MAX_BITS`; longer numerals are refused unread.
const MAX_DIGITS: usize = 301_030;

/// A natural number of up to a million bits.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Nat(Repr);

/// `Big` only holds numbers past `u64::MAX`, which makes the derived order and equality right.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Repr {
    Word(u64),
    Big(Arc<BigUint>),
}

impl Nat {
    pub(crate) const ZERO: Nat = Nat(Repr::Word(0));
    pub(crate) const ONE: Nat = Nat(Repr::Word(1));

    /// The number as a machine word, if it fits in one.
    #[inline]
    pub fn to_u64(&self) -> Option<u64> {
        match self.0 {
            Repr::Word(word) => Some(word),
            Repr::Big(_) => None,
        }
    }

    /// Zero is true.
    pub(crate) fn truth(holds: bool) -> Nat {
        Nat::from(u64::from(!holds))
    }

    #[inline]
    pub(crate) fn is_zero(&self) -> bool {
        self.to_u64() == Some(0)
    }

    /// The size in machine words, by which arithmetic is charged to a budget.
    #[inline]
    pub(crate) fn words(&self) -> u64 {
        match &self.0 {
            Repr::Word(_) => 1,
            Repr::Big(big) => big.bits().div_ceil(64),
        }
    }

    pub(crate) fn to_big(&self) -> BigUint {
        match &self.0 {
            Repr::Word(word) => BigUint::from(*word),
            Repr::Big(big) => BigUint::clone(big),
        }
    }

    pub(crate) fn from_big(big: BigUint) -> Result<Nat, Stop> {
        if big.bits() > MAX_BITS {
            return Err(Stop::NumberSize);
        }
        Ok(Nat::normalised(big))
    }

    fn normalised(big: BigUint) -> Nat {
        Nat(big.to_u64().map_or_else(|| Repr::Big(Arc::new(big)), Repr::Word))
    }

    #[inline]
    fn both_words(&self, other: &Nat) -> Option<(u64, u64)> {
        self.to_u64().zip(other.to_u64())
    }

    #[inline]
    pub(crate) fn plus(&self, other: &Nat) -> Result<Nat, Stop> {
        match self.both_words(other).and_then(|(a, b)| a.checked_add(b)) {
            Some(sum) => Ok(sum.into()),
            None => Nat::from_big(self.to_big() + other.to_big()),
        }
    }

    #[inline]
    pub(crate) fn times(&self, other: &Nat) -> Result<Nat, Stop> {
        match self.both_words(other).and_then(|(a, b)| a.checked_mul(b)) {
            Some(product) => Ok(product.into()),
            None => Nat::from_big(self.to_big() * other.to_big()),
        }
    }

    /// Subtraction that stops at zero.
    #[inline]
    pub(crate) fn minus(&self, other: &Nat) -> Nat {
        match self.both_words(other) {
            Some((a, b)) => a.saturating_sub(b).into(),
            None if self <= other => Nat::ZERO,
            None => Nat::normalised(self.to_big() - other.to_big()),
        }
    }

    /// `None` for a division by zero.
    pub(crate) fn quotient(&self, divisor: &Nat) -> Option<Nat> {
        (!divisor.is_zero()).then(|| match self.both_words(divisor) {
            Some((a, b)) => (a / b).into(),
            None => Nat::normalised(self.to_big() / divisor.to_big()),
        })
    }

    /// `None` for a division by zero.
    pub(crate) fn remainder(&self, divisor: &Nat) -> Option<Nat> {
        (!divisor.is_zero()).then(|| match self.both_words(divisor) {
            Some((a, b)) => (a % b).into(),
            None => Nat::normalised(self.to_big() % divisor.to_big()),
        })
    }
}

impl Default for Nat {
    fn default() -> Nat {
        Nat::ZERO
    }
}

impl From<u64> for Nat {
    #[inline]
    fn from(word: u64) -> Nat {
        Nat(Repr::Word(word))
    }
}

/// Why a text is not a [`Nat`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ParseNatError {
    /// The text is empty, or holds something other than the digits 0 to 9.
    #[error("expected a natural number in decimal digits")]
    NotDigits,
    /// The number is past the limit on size.
    #[error("numbers are limited to {MAX_BITS} bits")]
    TooLarge,
}

impl FromStr for Nat {
    type Err = ParseNatError;

    fn from_str(text: &str) -> Result<Nat, ParseNatError> {
        if text.is_empty() || !text.bytes().all(|byte| byte.is_ascii_digit()) {
            return Err(ParseNatError::NotDigits);
        }
        if let Ok(word) = text.parse::<u64>() {
            return Ok(word.into());
        }
        let digits = text.trim_start_matches('0');
        if digits.len() > MAX_DIGITS {
            return Err(ParseNatError::TooLarge);
        }
        let big = digits.parse().map_err(|_| ParseNatError::NotDigits)?;
        Nat::from_big(big).map_err(|_| ParseNatError::TooLarge)
    }
}

impl fmt::Display for Nat {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Repr::Word(word) => word.fmt(f),
            Repr::Big(big) => big.fmt(f),
        }
    }
}

impl fmt::Debug for Nat {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// A string, because readers of JSON round large numbers.
impl Serialize for Nat {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn arithmetic_crosses_the_word_boundary_both_ways() {
        let max = Nat::from(u64::MAX);
        let past = max.plus(&Nat::ONE).unwrap();
        assert_eq!(past.to_string(), "18446744073709551616");
        assert!(max < past);
        assert_eq!(past.minus(&Nat::ONE), max);
        assert_eq!(max.minus(&past), Nat::ZERO);
        assert_eq!(past.quotient(&past), Some(Nat::ONE));
        assert_eq!(past.remainder(&max), Some(Nat::ONE));
        assert_eq!(past.quotient(&Nat::ZERO), None);
    }

    #[test]
    fn a_million_bits_is_the_limit() {
        let largest = Nat::from_big((BigUint::from(1u8) << MAX_BITS) - 1u8).unwrap();
        assert_eq!(largest.plus(&Nat::ONE), Err(Stop::NumberSize));
        assert_eq!("9".repeat(MAX_DIGITS + 1).parse::<Nat>(), Err(ParseNatError::TooLarge));
        assert_eq!(format!("{}7", "0".repeat(MAX_DIGITS + 1)).parse(), Ok(Nat::from(7)));
    }
}
