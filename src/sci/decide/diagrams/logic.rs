//! Operations on diagrams, and numbers that depend on the inputs.

use std::collections::BTreeMap;
use std::rc::Rc;

use biodivine_lib_bdd::{Bdd, op_function};

use super::{INAPPLICABLE, LARGEST_DIAGRAM, MOST_NUMBERS, OVERHEAD};
use crate::support::{Meter, Nat, Stop};

/// Boolean operations that are charged for.
pub(super) struct Logic<'a>(pub Meter<'a>);

impl Logic<'_> {
    pub(super) fn apply(
        &mut self,
        a: &Bdd,
        b: &Bdd,
        operation: impl Fn(Option<bool>, Option<bool>) -> Option<bool>,
    ) -> Result<Bdd, Stop> {
        let result =
            Bdd::binary_op_with_limit(LARGEST_DIAGRAM, a, b, operation).ok_or(INAPPLICABLE)?;
        self.0.charge(OVERHEAD + (a.size() + b.size() + result.size()) as u64 / 2)?;
        Ok(result)
    }

    pub(super) fn and(&mut self, a: &Bdd, b: &Bdd) -> Result<Bdd, Stop> {
        match (a.is_true() || b.is_false(), b.is_true() || a.is_false()) {
            (true, _) => Ok(b.clone()),
            (_, true) => Ok(a.clone()),
            _ => self.apply(a, b, op_function::and),
        }
    }

    /// Adds `more` to the condition for `key`.
    pub(super) fn include<K: Ord>(
        &mut self,
        conditions: &mut BTreeMap<K, Bdd>,
        key: K,
        more: Bdd,
    ) -> Result<(), Stop> {
        if !more.is_false() {
            let joined = conditions
                .remove(&key)
                .map(|known| self.apply(&known, &more, op_function::or))
                .transpose()?;
            conditions.insert(key, joined.unwrap_or(more));
        }
        Ok(())
    }

    /// The value that is each of `cases` under its condition. The conditions exclude each other.
    pub(super) fn select(&mut self, cases: &[(&Bdd, &Value)]) -> Result<Value, Stop> {
        if cases.iter().all(|case| case.1 == cases[0].1) && !cases.is_empty() {
            return Ok(cases[0].1.clone());
        }
        let mut numbers = BTreeMap::new();
        for (condition, value) in cases {
            for (number, when) in value.iter() {
                let both = self.and(condition, when)?;
                self.include(&mut numbers, number.clone(), both)?;
            }
        }
        if numbers.len() > MOST_NUMBERS { Err(INAPPLICABLE) } else { Ok(Rc::new(numbers)) }
    }
}

/// The inputs for which each number is the value. It means nothing outside its run's guard.
pub(super) type Value = Rc<BTreeMap<Nat, Bdd>>;
