//! Candidates for ranking functions: what keeps a loop going is usually what runs out.

use hashbrown::HashSet;

use super::Graph;
use crate::logic::{Atom, Atoms, Fact, Meaning, Sum};

const MOST_SINGLE: usize = 48;
/// So many of the first are also tried added in pairs.
const MOST_PAIRED: usize = 8;

impl Graph {
    pub(crate) fn ranks(&self, atoms: &mut Atoms) -> Vec<Sum> {
        let (mut tests, mut variables, mut bounds) = (Vec::new(), Vec::new(), Vec::new());
        for (fan, path, _) in
            self.cuts().filter(|it| it.0.from.is_some() && it.2.idle != [false; 2])
        {
            let mut here = fan.start.substitution();
            for (index, fact) in path.facts().enumerate() {
                let found = if index < fan.start.path.len() { &mut bounds } else { &mut tests };
                if let Fact::Natural(sum) | Fact::NonZero(sum) = fact
                    && atoms.translate(sum, &mut here).is_some()
                {
                    // One more reads better: `k` for the test `k > 0`.
                    found.push(sum.clone().offset(i64::from(sum.constant.is_negative())));
                    found.extend(matches!(fact, Fact::NonZero(_)).then(|| sum.clone().negated()));
                }
            }
            variables.extend(fan.start.point.variables.iter().copied().map(Sum::from));
        }
        let mut seen = HashSet::new();
        let gaps: Vec<_> = (tests.iter().flat_map(Sum::atoms))
            .filter_map(|it| gap_to_multiple(it, atoms))
            .collect();
        let all = tests.into_iter().chain(variables).chain(gaps).chain(bounds);
        let mut ranks: Vec<_> =
            all.filter(|it| seen.insert(it.clone())).take(MOST_SINGLE).collect();
        for second in 0..ranks.len().min(MOST_PAIRED) {
            (0..second).for_each(|first| ranks.push(ranks[first].plus(&ranks[second])));
        }
        ranks
    }
}

/// For `k % 5`: how far it is from `k` up to a multiple of 5.
fn gap_to_multiple(remainder: Atom, atoms: &mut Atoms) -> Option<Sum> {
    let Meaning::Remainder(number, divisor) = atoms[remainder].clone() else { return None };
    Some(atoms.remainder_by(&number.negated(), divisor.as_constant()?))
}
