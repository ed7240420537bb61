//! Counters in generated terms. Under a modulus one cell may be too small, so a counter has digits.

use crate::sci::language::syntax::{Compare, Form, Phrase};
use crate::support::{Arithmetic, Nat};

pub(super) struct Counter {
    /// The cells, least significant first.
    pub digits: Vec<String>,
    base: u64,
}

impl Counter {
    /// A counter that can hold `largest`. `name` makes a name for each digit.
    pub(super) fn new(
        largest: usize,
        modulus: Option<&Nat>,
        name: impl FnMut() -> String,
    ) -> Counter {
        let base = modulus.and_then(Nat::to_u64).unwrap_or(u64::MAX);
        let width = (largest as u64).checked_ilog(base).unwrap_or(0) + 1;
        Counter { digits: std::iter::repeat_with(name).take(width as usize).collect(), base }
    }

    /// Its value as an expression, if it has one digit.
    pub(super) fn value(&self) -> Option<Phrase> {
        if let [only] = &self.digits[..] { Some(Phrase::read(only)) } else { None }
    }

    /// Each cell with its digit of `count`.
    pub(super) fn holding(&self, count: usize) -> Vec<(&str, u64)> {
        let mut rest = count as u64;
        let digit = |name| {
            let digit = rest % self.base;
            rest /= self.base;
            (name, digit)
        };
        self.digits.iter().map(String::as_str).map(digit).collect()
    }

    pub(super) fn increment(&self) -> Phrase {
        let step = |digit: &String| {
            Phrase::assign(digit, Phrase::read(digit).binary(Arithmetic::Add, Phrase::number(1)))
        };
        let carried = self.digits.iter().rfold(None, |carry, digit| {
            let has_wrapped = Phrase::read(digit).binary(Compare::Equal, Phrase::number(0));
            let carry = carry.map(|carry| Form::If(has_wrapped, carry, None).into());
            Some(Phrase::sequence([step(digit)].into_iter().chain(carry)))
        });
        Phrase::sequence(carried)
    }

    pub(super) fn reset(&self) -> Phrase {
        Phrase::sequence(self.digits.iter().map(|digit| Phrase::assign(digit, Phrase::number(0))))
    }

    /// Whether it is `count`. `compare` is `=`, or one of `<`, `<=` and `>`.
    pub(super) fn is(&self, compare: Compare, count: usize) -> Phrase {
        let test = self.holding(count).into_iter().fold(None, |lower, (cell, digit)| {
            let digit_is =
                |compare: Compare| Phrase::read(cell).binary(compare, Phrase::number(digit));
            Some(match (lower, compare) {
                (None, _) => digit_is(compare),
                (Some(lower), Compare::Equal) => Form::And(digit_is(compare), lower).into(),
                (Some(lower), Compare::Less | Compare::LessEqual) if digit == 0 => {
                    Form::And(digit_is(Compare::Equal), lower).into()
                }
                (Some(lower), _) => {
                    let strictly =
                        if compare == Compare::Greater { compare } else { Compare::Less };
                    Form::Or(digit_is(strictly), Form::And(digit_is(Compare::Equal), lower).into())
                        .into()
                }
            })
        });
        test.unwrap_or_else(|| Form::Truth(true).into())
    }
}
