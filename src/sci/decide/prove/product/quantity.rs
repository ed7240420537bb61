//! What the unknowns of the logic stand for in a product.

use crate::answer::Side;
use crate::logic::{Atom, Atoms, Meaning, Variable};
use crate::sci::machine::Register;
use crate::sci::semantics::ports::PortId;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Quantity {
    /// A register, with the index of the cell if it is an array.
    Cell(Side, Register, u32),
    /// The number in a letter that only this side has written so far, and its place among those.
    Ahead(Side, PortId, u32),
    /// The environment's numbers since the last cut point, counted from 0.
    Input(u32),
    /// One of the first numbers that a port gave, which is remembered for invariants to mention.
    First(PortId, u32),
}

impl From<Quantity> for Variable {
    fn from(quantity: Quantity) -> Variable {
        Variable(match quantity {
            Quantity::Cell(side, register, index) => [side as u32, register.0, index],
            Quantity::Ahead(side, port, place) => [2 + side as u32, port.0, place],
            Quantity::Input(index) => [4, index, 0],
            Quantity::First(port, place) => [6, port.0, place],
        })
    }
}

impl From<Variable> for Quantity {
    fn from(Variable([tag, first, second]): Variable) -> Quantity {
        let side = Side::BOTH[tag as usize % 2];
        match tag / 2 {
            0 => Quantity::Cell(side, Register(first), second),
            1 => Quantity::Ahead(side, PortId(first), second),
            2 => Quantity::Input(first),
            _ => Quantity::First(PortId(first), second),
        }
    }
}

impl Quantity {
    /// `None` unless the atom is a variable.
    pub(crate) fn of(atom: Atom, atoms: &Atoms) -> Option<Quantity> {
        match atoms[atom] {
            Meaning::Variable(variable) => Some(variable.into()),
            _ => None,
        }
    }
}
