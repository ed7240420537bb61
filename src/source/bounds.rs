//! What a claim's `with`, or the command line, limits a question to.

use crate::support::Nat;

/// The bounds of a question. `None` leaves a bound to the tool.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Bounds {
    /// Every number that the environment picks is below this.
    pub values: Option<u64>,
    /// A trace holds at most this many atomic observations.
    pub length: Option<u64>,
    /// Makes Basic SCI finitary: every number is below this, and arithmetic wraps. At least 2.
    pub modulus: Option<Nat>,
    /// Whether a claim is about Idealized Algol, in whatever file it stands.
    pub(crate) algol: bool,
}

impl Bounds {
    /// These bounds, with `defaults` for those left out.
    pub(crate) fn or(&self, defaults: &Bounds) -> Bounds {
        Bounds {
            values: self.values.or(defaults.values),
            length: self.length.or(defaults.length),
            modulus: self.modulus.clone().or_else(|| defaults.modulus.clone()),
            algol: self.algol,
        }
    }
}
