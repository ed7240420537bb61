//! What can be wrong with the types of a phrase, and the words for it.

use crate::source::{Name, Problem, Sources, Span};

pub(super) enum TypeError {
    Mismatch(Mismatch),
    NotAFunction {
        found: String,
        argument: Span,
    },
    /// With the type at which the construct is used.
    NotAtThisType(Construct, String),
    EqualsForAssign {
        target: Span,
        is_command: bool,
    },
    WholeArray,
    NotAnArray,
    /// A claim about a value uses this `given`.
    NotClosed(Name),
    GivenTwice {
        first: Span,
    },
    TooManyUses(usize),
    /// A warning.
    Redefined,
    /// A warning: a test is a numeral other than zero.
    NumberIsFalse,
}

pub(super) struct Mismatch {
    pub wanted: String,
    pub found: String,
    pub slip: Slip,
}

/// The likely cause of a mismatch.
pub(super) enum Slip {
    None,
    MissingRead,
    /// With the place of the variable.
    NeedlessRead(Span),
    AssignForEquals,
    MissingArgument,
    MissingElse,
    Circular,
}

/// The constructs that work at some types only.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Construct {
    Sequence,
    Parallel,
    If,
    New,
}

const QUOTED: usize = 40;

impl TypeError {
    pub(super) fn problem(self, span: Span, sources: &Sources) -> Problem {
        let quote = |span| sources.excerpt(span, QUOTED);
        let text = quote(span);
        let error = |message: String| Problem::typing(span, message);
        match self {
            TypeError::Mismatch(Mismatch { wanted, found, slip }) => {
                let problem =
                    error(format!("expected `{wanted}`, but `{text}` has type `{found}`"))
                        .label(span, format!("this has type `{found}`"));
                let is_word = !text.contains(' ') || text.ends_with(']');
                let help = match slip {
                    Slip::None => return problem,
                    Slip::MissingRead if is_word => {
                        format!("a variable is not its value; write `!{text}` to read it")
                    }
                    Slip::MissingRead => {
                        format!("a variable is not its value; write `!({text})` to read it")
                    }
                    Slip::NeedlessRead(variable) => {
                        format!("write `{}`, without `!`, for the variable itself", quote(variable))
                    }
                    Slip::AssignForEquals => {
                        "`:=` assigns; compare with `=`, as in `!x = 0`".to_owned()
                    }
                    Slip::MissingArgument => "a function needs all its arguments here".to_owned(),
                    Slip::MissingElse => {
                        "an `if` without `else` is a command; add an `else`".to_owned()
                    }
                    Slip::Circular => "the type would have to contain itself".to_owned(),
                };
                problem.help(help)
            }
            TypeError::NotAFunction { found, argument } => {
                error(format!("`{text}` has type `{found}`, and takes no argument"))
                    .label(span, "this is not a function")
                    .label(argument, "but this is read as its argument")
                    .help("is a `;` or an operator missing between them?")
            }
            TypeError::NotAtThisType(construct, found) => {
                let (name, types) = match construct {
                    Construct::Sequence => (";", "`comm`, `exp` and `var`"),
                    Construct::Parallel => ("||", "`comm`, `exp` and `var`"),
                    Construct::If => ("if", "`comm`, `exp` and `var`"),
                    Construct::New => ("new", "`comm` and `exp`"),
                };
                error(format!("`{name}` works at {types} only, not at `{found}`"))
                    .label(span, format!("this has type `{found}`"))
                    .help(match &*found {
                        "var" => {
                            "a cell must not outlive its `new`; read it with `!` inside".to_owned()
                        }
                        _ => format!("take the arguments first, with a lambda around the `{name}`"),
                    })
            }
            TypeError::EqualsForAssign { target, is_command } => {
                let target = quote(target);
                let compare = if is_command {
                    String::new()
                } else {
                    format!(", or `!{target} = ...` to compare")
                };
                error(format!("`=` compares numbers, and `{target}` is a variable"))
                    .label(span, "this is not an assignment")
                    .help(format!("write `{target} := ...` to assign{compare}"))
            }
            TypeError::WholeArray => error(format!("the array `{text}` is used without an index"))
                .help(format!("use one cell, `{text}[i]`, or pass the function `\\i. {text}[i]`")),
            TypeError::NotAnArray => error(format!("`{text}` is not an array"))
                .help(format!("an array is declared as in `new {text}[8] in ...`")),
            TypeError::NotClosed(given) => {
                error(format!("`=>` needs a closed term, and this uses the given `{given}`"))
                    .help("declare it with `new`, or compare two terms with `~~`")
            }
            TypeError::GivenTwice { first } => error(format!("`{text}` is given twice"))
                .label(first, "first here")
                .label(span, "and again here"),
            TypeError::TooManyUses(limit) => Problem::limit(
                span,
                format!("the definitions use more than {limit} `given`s in all"),
            ),
            TypeError::Redefined => error(format!("`{text}` is declared again"))
                .label(span, "from here on, this hides the earlier one")
                .warning(),
            TypeError::NumberIsFalse => {
                error(format!("this test never holds: zero is true, so `{text}` is false"))
                    .label(span, "always false")
                    .help("write `true` or `false`")
                    .warning()
            }
        }
    }
}
