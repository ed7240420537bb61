//! SℓPCF⋆, of Gaboardi, Paolini and Piccolo: a PCF whose terms denote linear functions between
//! coherence spaces, with `which?` and `let … inlor` so that every finite clique has a term.

mod define;
mod eval;
mod syntax;
mod typing;

use self::syntax::Form;
use super::applicative::{Scope, Term, Type};
use super::coherence::{Coherent, Miss, Primitive, Search, Space, Token, Writer};
use crate::answer::Strategy;
use crate::source::{Language, Problem};
use crate::support::{Nat, Stop};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Slpcf;

impl Coherent for Slpcf {
    const LANGUAGE: Language = Language::Slpcf;
    const SPACE: Space = Space::Linear;
    const STRATEGIES: &'static [Strategy; 2] = &[Strategy::Machine, Strategy::Search];
    const DERIVES_BY: Strategy = Strategy::Machine;

    fn primitive(form: Form) -> Primitive {
        match form {
            Form::Omega => Primitive::Omega,
            Form::Unary(operator) => Primitive::Unary(operator),
            Form::Binary(operator) => Primitive::Binary(operator),
            Form::Lif => Primitive::If,
            Form::Mu => Primitive::Mu,
            Form::Which => Primitive::Which,
            Form::LetLor => Primitive::LetLor,
        }
    }

    fn validate(scope: &Scope<Slpcf>, groups: &[Vec<&Term<Slpcf>>]) -> Vec<Problem> {
        typing::validate(scope, groups)
    }

    fn evaluate(search: &mut Search<Slpcf>, term: &Term<Slpcf>) -> Result<Nat, Miss> {
        eval::evaluate(search, term)
    }

    fn define(writer: &mut Writer, ty: &Type<Slpcf>, clique: &[Token]) -> Result<(), Stop> {
        define::clique(writer, ty, clique)
    }
}
