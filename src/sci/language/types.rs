//! The types of Basic SCI.

use std::fmt;
use std::sync::Arc;

use crate::source::infer::{Connective, SimpleType};
use crate::support::deep;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Ground {
    Comm,
    Exp,
    Var,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Type {
    Ground(Ground),
    Function(Arc<(Type, Type)>),
}

impl Type {
    pub(crate) const COMM: Type = Type::Ground(Ground::Comm);
    pub(crate) const EXP: Type = Type::Ground(Ground::Exp);
    pub(crate) const VAR: Type = Type::Ground(Ground::Var);

    pub(crate) fn function(parameter: Type, result: Type) -> Type {
        Type::Function(Arc::new((parameter, result)))
    }

    pub(crate) fn curried(parameters: impl DoubleEndedIterator<Item = Type>, result: Type) -> Type {
        parameters.rfold(result, |result, parameter| Type::function(parameter, result))
    }

    /// Every type is `A1 -o ... -o An -o G` for a ground type `G`.
    pub(crate) fn uncurried(&self) -> (Vec<&Type>, Ground) {
        let (mut parameters, mut rest) = (Vec::new(), self);
        loop {
            match rest {
                Type::Ground(ground) => return (parameters, *ground),
                Type::Function(parts) => {
                    parameters.push(&parts.0);
                    rest = &parts.1;
                }
            }
        }
    }
}

impl SimpleType for Type {
    const ARROW: &'static str = "-o";

    fn split(&self) -> Option<(Connective, &Type, &Type)> {
        match self {
            Type::Ground(_) => None,
            Type::Function(parts) => Some((Connective::Function, &parts.0, &parts.1)),
        }
    }

    fn join(_: Connective, parameter: Type, result: Type) -> Type {
        Type::function(parameter, result)
    }
}

impl fmt::Display for Ground {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Ground::Comm => "comm",
            Ground::Exp => "exp",
            Ground::Var => "var",
        })
    }
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (parameters, result) = self.uncurried();
        for parameter in parameters {
            match parameter {
                Type::Ground(ground) => write!(f, "{ground} -o ")?,
                Type::Function(_) => deep(|| write!(f, "({parameter}) -o "))?,
            }
        }
        result.fmt(f)
    }
}
