//! StPCF, of Paolini: call-by-name PCF with `gor` and `strict?`, whose terms denote stable functions
//! between coherence spaces, and in which every finite clique has a term.

mod define;
mod eval;
mod syntax;

use self::syntax::Form;
use super::applicative::{Term, Type};
use super::coherence::{Coherent, Miss, Primitive, Search, Space, Token, Writer};
use crate::answer::Strategy;
use crate::source::Language;
use crate::support::{Nat, Stop};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Stpcf;

impl Coherent for Stpcf {
    const LANGUAGE: Language = Language::Stpcf;
    const SPACE: Space = Space::Stable;
    const STRATEGIES: &'static [Strategy; 2] = &[Strategy::Machine, Strategy::Reference];
    const DERIVES_BY: Strategy = Strategy::Reference;

    fn primitive(form: Form) -> Primitive {
        match form {
            Form::Omega => Primitive::Omega,
            Form::Unary(operator) => Primitive::Unary(operator),
            Form::Binary(operator) => Primitive::Binary(operator),
            Form::If => Primitive::If,
            Form::Fix => Primitive::Fix,
            Form::Gor => Primitive::Gor,
            Form::Strict => Primitive::Strict,
        }
    }

    fn evaluate(search: &mut Search<Stpcf>, term: &Term<Stpcf>) -> Result<Nat, Miss> {
        eval::evaluate(search, term)
    }

    fn define(writer: &mut Writer, ty: &Type<Stpcf>, clique: &[Token]) -> Result<(), Stop> {
        define::clique(writer, ty, clique, None)
    }
}
