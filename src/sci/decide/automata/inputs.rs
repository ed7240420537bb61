//! The numbers that the environment is allowed to pick.

use std::collections::BTreeSet;

use crate::sci::machine::{Expr, Instr, Machine};
use crate::support::Nat;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Inputs {
    Below(u64),
    /// In order.
    Among(Vec<Nat>),
}

impl Inputs {
    pub(crate) fn len(&self) -> u64 {
        match self {
            Inputs::Below(bound) => *bound,
            Inputs::Among(numbers) => numbers.len() as u64,
        }
    }

    pub(crate) fn contains(&self, number: &Nat) -> bool {
        match self {
            Inputs::Below(bound) => *number < (*bound).into(),
            Inputs::Among(numbers) => numbers.binary_search(number).is_ok(),
        }
    }

    pub(crate) fn get(&self, index: u64) -> Nat {
        match self {
            Inputs::Below(_) => index.into(),
            Inputs::Among(numbers) => numbers[index as usize].clone(),
        }
    }
}

/// The constants in the machines, and their neighbours: where a difference is likely to hide.
pub(crate) fn constants(machines: &[&Machine]) -> BTreeSet<Nat> {
    let mut found = BTreeSet::new();
    for expr in machines.iter().flat_map(|machine| &machine.code).flat_map(Instr::expressions) {
        expr.leaves(&mut |leaf| {
            if let Expr::Constant(value) = leaf {
                found.extend([value.minus(&Nat::ONE), value.clone()]);
                found.extend(value.plus(&Nat::ONE));
            }
        });
    }
    found
}
