//! Simple types over `nat`.

use std::fmt;
use std::marker::PhantomData;
use std::sync::Arc;

use super::Dialect;
use crate::source::infer::{Connective, SimpleType};
use crate::support::deep;

/// A type of the language `D`, which decides how it is spelt. Clones are cheap.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Type<D>(Option<Arc<Parts<D>>>, PhantomData<D>);

type Parts<D> = (Connective, Type<D>, Type<D>);

impl<D: Dialect> Type<D> {
    pub(crate) const NAT: Type<D> = Type(None, PhantomData);

    pub(crate) fn function(parameter: Type<D>, result: Type<D>) -> Type<D> {
        Type::join(Connective::Function, parameter, result)
    }

    /// The type of a function from `parameters`, one at a time, to `result`.
    pub(crate) fn curried(
        parameters: impl IntoIterator<Item = Type<D>, IntoIter: DoubleEndedIterator>,
        result: Type<D>,
    ) -> Type<D> {
        parameters.into_iter().rfold(result, |result, it| Type::function(it, result))
    }

    /// The type of a function from `arity` numbers to a number.
    pub(crate) fn first_order(arity: usize) -> Type<D> {
        Type::curried(vec![Type::NAT; arity], Type::NAT)
    }

    pub(crate) fn is_nat(&self) -> bool {
        self.0.is_none()
    }

    /// The parameter and the result of a function type.
    pub(crate) fn as_function(&self) -> Option<(&Type<D>, &Type<D>)> {
        let (connective, parameter, result) = self.split()?;
        (connective == Connective::Function).then_some((parameter, result))
    }

    /// Every parameter, up to a result that is not a function.
    pub(crate) fn parameters(&self) -> impl Iterator<Item = &Type<D>> {
        std::iter::successors(self.as_function(), |(_, result)| result.as_function()).map(|it| it.0)
    }
}

impl<D: Dialect> SimpleType for Type<D> {
    const ARROW: &'static str = D::ARROW;

    fn split(&self) -> Option<(Connective, &Self, &Self)> {
        self.0.as_deref().map(|(connective, left, right)| (*connective, left, right))
    }

    fn join(connective: Connective, left: Self, right: Self) -> Self {
        Type(Some(Arc::new((connective, left, right))), PhantomData)
    }
}

impl<D: Dialect> fmt::Display for Type<D> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some((connective, left, right)) = self.split() else { return f.write_str("nat") };
        let (sign, bracket_left, bracket_right) = match connective {
            Connective::Function => (D::ARROW, left.as_function().is_some(), false),
            Connective::Tensor => ("*", !left.is_nat(), right.as_function().is_some()),
        };
        deep(|| {
            if bracket_left { write!(f, "({left}) {sign} ") } else { write!(f, "{left} {sign} ") }?;
            if bracket_right { write!(f, "({right})") } else { write!(f, "{right}") }
        })
    }
}
