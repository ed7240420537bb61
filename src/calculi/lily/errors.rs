//! What can be wrong with a Lily item, and how each fault is worded.

use super::types::{MAX_TYPE_SIZE, Type};
use crate::calculi::rewriting::brief;
use crate::source::{Name, Problem, Span, closest};

pub(super) enum Mistake<'a> {
    Mismatch {
        expected: Type,
        found: Type,
    },
    NotAFunction(Type),
    NotPolymorphic(Type),
    NotAThunk(Type),
    NotANumber(Type),
    /// A parameter, or the phrase that is specialised, whose type is not inferred.
    Undetermined(&'a str),
    UnknownType {
        name: &'a str,
        known: Vec<&'a str>,
    },
    Arity {
        name: &'a Name,
        expected: usize,
        found: usize,
    },
    /// An operator of this many parameters is wanted, or with 0 a type.
    Operator(usize),
    Redeclared(&'a str),
    Unsolvable,
    TooLarge,
}

pub(super) const LINEARITY_HELP: &str = "a `\\`-bound variable is used exactly once; to copy or drop \
    it, give it a type `!T` and open it with `let !x = ... in`";

impl Mistake<'_> {
    pub(super) fn at(self, span: Span) -> Problem {
        let having = |message: &str, ty: &Type| {
            Problem::typing(span, message).label(span, format!("this has type `{}`", brief(ty)))
        };
        match self {
            Mistake::Mismatch { expected, found } => {
                let (wanted, got) = (brief(&expected), brief(&found));
                let problem = having(&format!("expected `{wanted}`, found `{got}`"), &found);
                match () {
                    _ if found.clone().bang().same(&expected) => {
                        problem.help("suspend it, as in `!M`")
                    }
                    _ if expected.clone().bang().same(&found) => {
                        problem.help("open the thunk with `let !x = M in ...`")
                    }
                    _ => problem,
                }
            }
            Mistake::NotAFunction(ty) => having("this is applied, but is not a function", &ty)
                .help("a polymorphic term takes its type first, as in `f [Nat] x`"),
            Mistake::NotPolymorphic(ty) => having("this is given a type, but takes none", &ty),
            Mistake::NotAThunk(ty) => having("`let !` needs a term of type `!T`", &ty),
            Mistake::NotANumber(ty) => having("`=>` needs a term of type `Nat`", &ty),
            Mistake::Undetermined(name) => {
                Problem::typing(span, format!("nothing fixes the type of `{name}`"))
                    .label(span, "needs a type annotation")
                    .help("annotate the parameter, as in `\\x : Nat. ...`")
            }
            Mistake::UnknownType { name, known } => {
                Problem::typing(span, format!("unknown type `{name}`"))
                    .label(span, "not in scope")
                    .help(match closest(name, known) {
                        Some(meant) => format!("did you mean `{meant}`?"),
                        None => {
                            "bind it with `forall` or `/\\`, or define it with `type`".to_owned()
                        }
                    })
            }
            Mistake::Arity { name, expected, found } => {
                let plural = if expected == 1 { "" } else { "s" };
                Problem::typing(span, format!("`{name}` takes {expected} type argument{plural}"))
                    .label(span, format!("given {found}"))
            }
            Mistake::Operator(0) => Problem::typing(span, "a type is wanted here, and not an operator")
                .label(span, "this is a parameter too many")
                .help("an operator can only be given to a `type` that applies its parameter, such as `Mu`"),
            Mistake::Operator(wanted) => {
                let plural = if wanted == 1 { "" } else { "s" };
                Problem::typing(span, format!("this needs an operator of {wanted} parameter{plural}"))
                    .label(span, "here")
                    .help("write one as `(\\a. T)`, or as a named type without its last argument")
            }
            Mistake::Redeclared(name) => {
                Problem::typing(span, format!("`{name}` is declared twice"))
                    .label(span, "again here")
            }
            Mistake::Unsolvable => Problem::typing(span, "no type fits a bare parameter here")
                .label(span, "it would have to mention itself, or a type variable bound after it"),
            Mistake::TooLarge => Problem::limit(
                span,
                format!("a type here is too large: the limit is {MAX_TYPE_SIZE} parts"),
            ),
        }
    }
}
