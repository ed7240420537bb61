//! The grammar of Basic SCI, a function for each line of it.
//!
//! Chains (`;`, `||`, operators, arguments, `else if`) are read by loops, so they are not nesting.

use std::convert::Infallible;

use nom::Parser;
use nom::combinator::opt;
use nom::sequence::preceded;

use super::syntax::{Cell, Compare, Contents, Form, Operator, Phrase};
use super::types::Type;
use crate::source::parse::*;
use crate::source::{
    Grammar, Lexicon, Problem, Span, Symbol, TokenKind, closest, lambda_head, params,
};
use crate::support::Arithmetic;

/// The most cells in one array.
pub(crate) const MAX_ARRAY: u32 = 20_000_000;
/// The most links in one chain of operators, arguments or `else if`s. Sequences have no limit.
const MAX_CHAIN: usize = 1_000_000;

pub(crate) struct Syntax;

impl Grammar for Syntax {
    const LEXICON: &'static Lexicon = &Lexicon {
        keywords: &[
            "if", "then", "else", "while", "do", "new", "in", "let", "skip", "diverge", "and",
            "or", "not", "true", "false", "succ", "pred", "ifzero", "begin", "end",
        ],
        aliases: &[("Ω", "diverge"), ("\u{2126}", "diverge")],
        ..Lexicon::PLAIN
    };
    type Type = Type;
    type Term = Phrase;
    type Item = Infallible;

    fn ty(input: Input<'_>) -> Parsed<'_, Type> {
        let (rest, first) = simple_type(input)?;
        match opt(arrow).parse(rest)? {
            (rest, None) => Ok((rest, first)),
            (rest, Some(_)) => {
                let (rest, result) = nested(rest, expect("a type", Syntax::ty))?;
                Ok((rest, Type::function(first, result)))
            }
        }
    }

    fn term(input: Input<'_>) -> Parsed<'_, Phrase> {
        term(input)
    }
}

fn simple_type(input: Input<'_>) -> Parsed<'_, Type> {
    if input.at(Symbol::OpenParen) {
        let (rest, inner) = nested(input.advance(), expect("a type", Syntax::ty))?;
        return Ok((close(Symbol::CloseParen, input.span())(rest)?.0, inner));
    }
    let (rest, name) = name(input)?;
    match &*name.name {
        "comm" => Ok((rest, Type::COMM)),
        "exp" => Ok((rest, Type::EXP)),
        "var" => Ok((rest, Type::VAR)),
        other => fail(Problem::syntax(name.span, format!("unknown type `{other}`")).help(
            match closest(other, ["comm", "exp", "var"]) {
                Some(meant) => format!("did you mean `{meant}`?"),
                None => "the types are `comm`, `exp`, `var` and `A -o B`".to_owned(),
            },
        )),
    }
}

fn finish<'a>(start: Input<'a>, rest: Input<'a>, form: Form) -> Parsed<'a, Phrase> {
    Ok((rest, Phrase::new(form, start.until(rest))))
}

fn term(input: Input<'_>) -> Parsed<'_, Phrase> {
    let (mut rest, first) = parallel(input)?;
    if !rest.at(Symbol::Semicolon) {
        return Ok((rest, first));
    }
    let (mut phrases, mut end) = (vec![first], rest);
    while rest.at(Symbol::Semicolon) {
        let (after, next) = opt(parallel).parse(rest.advance())?;
        rest = after;
        let Some(next) = next else { break };
        phrases.push(next);
        end = rest;
    }
    Ok((
        rest,
        if phrases.len() == 1 {
            phrases.remove(0)
        } else {
            Phrase::new(Form::Sequence(phrases), input.until(end))
        },
    ))
}

fn inner_term(input: Input<'_>) -> Parsed<'_, Phrase> {
    nested(input, expect("a term", term))
}

fn inner_statement(input: Input<'_>) -> Parsed<'_, Phrase> {
    nested(input, expect("a term", statement))
}

fn too_long<'a, T>(span: Span) -> Parsed<'a, T> {
    fail(Problem::limit(span, format!("this chain has more than {MAX_CHAIN} links")))
}

/// `operand (operator operand)*`, grouped to the left.
fn chain<'a, O>(
    input: Input<'a>,
    operand: fn(Input<'a>) -> Parsed<'a, Phrase>,
    operator: impl Fn(TokenKind) -> Option<O>,
    join: impl Fn(O, Phrase, Phrase) -> Form,
) -> Parsed<'a, Phrase> {
    let (mut rest, mut left) = operand(input)?;
    for _ in 0..=MAX_CHAIN {
        let Some(found) = operator(rest.peek()) else { return Ok((rest, left)) };
        let (after, right) = expect("a term", operand)(rest.advance())?;
        (rest, left) = finish(input, after, join(found, left, right))?;
    }
    too_long(rest.span())
}

fn is(wanted: TokenKind) -> impl Fn(TokenKind) -> Option<()> {
    move |found| (found == wanted).then_some(())
}

fn parallel(input: Input<'_>) -> Parsed<'_, Phrase> {
    chain(input, statement, is(TokenKind::Symbol(Symbol::Parallel)), |(), a, b| {
        Form::Parallel(a, b)
    })
}

fn statement(input: Input<'_>) -> Parsed<'_, Phrase> {
    let (rest, form) = match input.peek() {
        TokenKind::Symbol(Symbol::Lambda) => (lambda_head::<Syntax>, inner_term)
            .map(|(params, body)| Form::Lambda(params, body))
            .parse(input)?,
        TokenKind::Keyword("new") => (commas("a name", cell), expect_keyword("in"), inner_term)
            .map(|(cells, _, body)| Form::New(cells, body))
            .parse(input.advance())?,
        TokenKind::Keyword("let") => {
            let head = (expect("a name", name), params::<Syntax>, expect_symbol(Symbol::Equal));
            (head, inner_term, expect_keyword("in"), inner_term)
                .map(|((name, params, _), value, _, body)| Form::Let { name, params, value, body })
                .parse(input.advance())?
        }
        TokenKind::Keyword("while") => (inner_term, expect_keyword("do"), inner_statement)
            .map(|(test, _, body)| Form::While(test, body))
            .parse(input.advance())?,
        TokenKind::Keyword("if") => return conditional(input),
        _ => match disjunction(input)? {
            (rest, target) if rest.at(Symbol::Assign) => {
                let (rest, value) = inner_statement(rest.advance())?;
                (rest, Form::Assign(target, value))
            }
            plain => return Ok(plain),
        },
    };
    finish(input, rest, form)
}

fn cell(input: Input<'_>) -> Parsed<'_, Cell> {
    let (rest, name) = name(input)?;
    let (rest, contents) = match rest.peek() {
        TokenKind::Symbol(Symbol::Assign) => {
            let (rest, value) = nested(rest.advance(), expect("an expression", disjunction))?;
            (rest, Contents::Initial(value))
        }
        TokenKind::Symbol(Symbol::OpenBracket) => {
            let size_span = rest.advance().span();
            let brackets = (expect("a number", number), close(Symbol::CloseBracket, rest.span()));
            let (rest, size) = brackets.map(|(size, _)| size.to_u64()).parse(rest.advance())?;
            match size.and_then(|size| u32::try_from(size).ok()) {
                Some(size @ ..=MAX_ARRAY) => (rest, Contents::Array(size)),
                _ => {
                    return fail(Problem::limit(
                        size_span,
                        format!("an array has at most {MAX_ARRAY} cells"),
                    ));
                }
            }
        }
        TokenKind::Symbol(Symbol::Equal) => {
            let problem = Problem::syntax(rest.span(), "a cell is initialised with `:=`, not `=`");
            return fail(problem.help(format!("write `new {} := ...`", name.name)));
        }
        _ => (rest, Contents::Zero),
    };
    Ok((rest, Cell { name, contents }))
}

fn conditional(input: Input<'_>) -> Parsed<'_, Phrase> {
    let (mut arms, mut start) = (Vec::new(), input);
    let (rest, mut otherwise) = loop {
        let (rest, (test, _, then)) =
            (inner_term, expect_keyword("then"), inner_statement).parse(start.advance())?;
        arms.push((start, test, then));
        start = rest.advance();
        if (rest.peek(), start.peek()) != (TokenKind::Keyword("else"), TokenKind::Keyword("if")) {
            break opt(preceded(keyword("else"), inner_statement)).parse(rest)?;
        }
        if arms.len() > MAX_CHAIN {
            return too_long(start.span());
        }
    };
    for (start, test, then) in arms.into_iter().rev() {
        otherwise = Some(Phrase::new(Form::If(test, then, otherwise), start.until(rest)));
    }
    otherwise.map_or_else(mismatch, |whole| Ok((rest, whole)))
}

fn disjunction(input: Input<'_>) -> Parsed<'_, Phrase> {
    chain(input, conjunction, is(TokenKind::Keyword("or")), |(), a, b| Form::Or(a, b))
}

fn conjunction(input: Input<'_>) -> Parsed<'_, Phrase> {
    chain(input, negation, is(TokenKind::Keyword("and")), |(), a, b| Form::And(a, b))
}

fn negation(input: Input<'_>) -> Parsed<'_, Phrase> {
    if input.peek() != TokenKind::Keyword("not") {
        return comparison(input);
    }
    let (rest, operand) = nested(input.advance(), expect("a term", negation))?;
    finish(input, rest, Form::Not(operand))
}

pub(crate) const OPERATORS: [(Symbol, Operator); 11] = [
    (Symbol::Plus, Operator::Arithmetic(Arithmetic::Add)),
    (Symbol::Minus, Operator::Arithmetic(Arithmetic::Subtract)),
    (Symbol::Star, Operator::Arithmetic(Arithmetic::Multiply)),
    (Symbol::Slash, Operator::Arithmetic(Arithmetic::Divide)),
    (Symbol::Percent, Operator::Arithmetic(Arithmetic::Remainder)),
    (Symbol::Equal, Operator::Compare(Compare::Equal)),
    (Symbol::NotEqual, Operator::Compare(Compare::NotEqual)),
    (Symbol::Less, Operator::Compare(Compare::Less)),
    (Symbol::LessEqual, Operator::Compare(Compare::LessEqual)),
    (Symbol::Greater, Operator::Compare(Compare::Greater)),
    (Symbol::GreaterEqual, Operator::Compare(Compare::GreaterEqual)),
];

/// How tightly a form binds, loosest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Level {
    Term,
    Parallel,
    Statement,
    Or,
    And,
    Not,
    Comparison,
    Sum,
    Product,
    Application,
    Atom,
}

impl Level {
    pub(crate) fn of(operator: Operator) -> Level {
        match operator {
            Operator::Compare(_) => Level::Comparison,
            Operator::Arithmetic(Arithmetic::Add | Arithmetic::Subtract) => Level::Sum,
            Operator::Arithmetic(_) => Level::Product,
        }
    }

    fn operator(self, token: TokenKind) -> Option<Operator> {
        let found = OPERATORS.iter().find(|(symbol, _)| token == TokenKind::Symbol(*symbol))?;
        Some(found.1).filter(|operator| Level::of(*operator) == self)
    }
}

fn comparison(input: Input<'_>) -> Parsed<'_, Phrase> {
    let (rest, left) = sum(input)?;
    let Some(operator) = Level::Comparison.operator(rest.peek()) else { return Ok((rest, left)) };
    let (rest, right) = expect("a term", sum)(rest.advance())?;
    if Level::Comparison.operator(rest.peek()).is_some() {
        let problem = Problem::syntax(rest.span(), "comparisons do not chain");
        return fail(problem.help("join two comparisons with `and`"));
    }
    finish(input, rest, Form::Binary(operator, left, right))
}

fn sum(input: Input<'_>) -> Parsed<'_, Phrase> {
    chain(input, product, |token| Level::Sum.operator(token), Form::Binary)
}

fn product(input: Input<'_>) -> Parsed<'_, Phrase> {
    chain(input, application, |token| Level::Product.operator(token), Form::Binary)
}

fn application(input: Input<'_>) -> Parsed<'_, Phrase> {
    let operand = || expect("an operand", atom);
    let (rest, form) = match input.peek() {
        TokenKind::Keyword("succ") => operand().map(Form::Succ).parse(input.advance())?,
        TokenKind::Keyword("pred") => operand().map(Form::Pred).parse(input.advance())?,
        TokenKind::Keyword("ifzero") => (operand(), operand(), operand())
            .map(|(a, b, c)| Form::IfZero(a, b, c))
            .parse(input.advance())?,
        _ => return call(input),
    };
    finish(input, rest, form)
}

fn call(input: Input<'_>) -> Parsed<'_, Phrase> {
    let (mut rest, mut function) = atom(input)?;
    for _ in 0..=MAX_CHAIN {
        let (after, Some(argument)) = opt(atom).parse(rest)? else { return Ok((rest, function)) };
        (rest, function) = finish(input, after, Form::Apply(function, argument))?;
    }
    too_long(rest.span())
}

fn atom(input: Input<'_>) -> Parsed<'_, Phrase> {
    let next = input.advance();
    let (rest, form) = match input.peek() {
        TokenKind::Name if next.at(Symbol::OpenBracket) => (
            name,
            symbol(Symbol::OpenBracket),
            inner_term,
            close(Symbol::CloseBracket, next.span()),
        )
            .map(|(array, _, index, _)| Form::Element(array, index))
            .parse(input)?,
        TokenKind::Name => (next, Form::Name(input.text().into())),
        TokenKind::Number => number.map(Form::Number).parse(input)?,
        TokenKind::Keyword(truth @ ("true" | "false")) => (next, Form::Truth(truth == "true")),
        TokenKind::Keyword("skip") => (next, Form::Skip),
        TokenKind::Keyword("diverge") => (next, Form::Diverge),
        TokenKind::Symbol(Symbol::Bang) => {
            let (rest, variable) = nested(next, expect("a variable", atom))?;
            (rest, Form::Read(variable))
        }
        TokenKind::Symbol(Symbol::OpenParen) => {
            return (grouped, close(Symbol::CloseParen, input.span())).map(|it| it.0).parse(next);
        }
        TokenKind::Keyword("begin") => {
            return (grouped, expect_keyword("end")).map(|it| it.0).parse(next);
        }
        _ => return mismatch(),
    };
    finish(input, rest, form)
}

/// Brackets around a form that nests are one level with it.
fn grouped(input: Input<'_>) -> Parsed<'_, Phrase> {
    match input.peek() {
        TokenKind::Symbol(Symbol::Lambda) | TokenKind::Keyword("new" | "let" | "while" | "if") => {
            term(input)
        }
        _ => inner_term(input),
    }
}
