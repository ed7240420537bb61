//! The judgements of the reference evaluator, written out for `--derivation`.

use super::eval::{Evaluator, Value};
use crate::sci::language::term::{Kind, Role, Term, Written};
use crate::sci::language::types::Type;
use crate::support::Nat;

const PHRASE_WIDTH: usize = 44;
/// The innermost cells are the ones shown.
const MOST_CELLS: usize = 8;

impl<'a> Evaluator<'a> {
    pub(crate) fn record_subject(&mut self, term: &Term) {
        let Some((mut recorder, sources)) = self.recording.take() else { return };
        recorder.open(rule_name(term), || {
            let phrase = match term.kind() {
                Kind::Skip => "skip".to_owned(),
                Kind::Number(n) => brief(n),
                Kind::Lambda(..) => {
                    let (mut names, mut body) = (Vec::new(), term);
                    while let Kind::Lambda(x, inner) = body.kind() {
                        names.push(x.name.to_string());
                        body = inner;
                    }
                    format!(
                        "\\{}. {}",
                        elided(names.into_iter()).join(" "),
                        sources.excerpt(body.span(), PHRASE_WIDTH)
                    )
                }
                _ => sources.excerpt(term.span(), PHRASE_WIDTH),
            };
            format!("{}{phrase}", self.show_store())
        });
        self.recording = Some((recorder, sources));
    }

    pub(crate) fn record_result(&mut self, value: &Value<'a>) {
        let Some((mut recorder, sources)) = self.recording.take() else { return };
        recorder.close(|| match value {
            Value::Number(n) => format!("  ⇓  {}{}", self.show_store(), brief(n)),
            _ => format!("  ⇓  {}{}", self.show_store(), self.show(value)),
        });
        self.recording = Some((recorder, sources));
    }

    /// A value as it would be written.
    pub(crate) fn show(&self, value: &Value<'a>) -> String {
        match value {
            Value::Skip => "skip".to_owned(),
            Value::Number(n) => n.to_string(),
            Value::Lambda(x, ..) => format!("\\{}. …", x.name),
            Value::Variable(location) => {
                match self.cells().rfind(|(_, first, _)| first.0 <= location.0) {
                    Some((x, first, _)) if matches!(x.role, Role::Array(_)) => {
                        format!("{}[{}]", x.name, location.0 - first.0)
                    }
                    owner => owner.map(|(x, ..)| x.name.to_string()).unwrap_or_default(),
                }
            }
        }
    }

    fn show_store(&self) -> String {
        let variables = self.cells().rev().filter(|(x, ..)| *x.ty.get() == Type::VAR);
        let mut shown = elided(variables.map(|(x, _, cells)| match x.role {
            Role::Array(_) => format!("{}=[{}]", x.name, elided(cells.iter().map(brief)).join(" ")),
            _ => format!("{}={}", x.name, brief(&cells[0])),
        }));
        shown.reverse();
        if shown.is_empty() { String::new() } else { format!("{{{}}} ", shown.join(", ")) }
    }
}

fn elided(mut items: impl Iterator<Item = String>) -> Vec<String> {
    let mut shown: Vec<_> = items.by_ref().take(MOST_CELLS).collect();
    shown.extend(items.next().map(|_| "…".to_owned()));
    shown
}

fn brief(n: &Nat) -> String {
    if n.words() <= 2 { n.to_string() } else { format!("<{} bits>", n.to_big().bits()) }
}

fn rule_name(term: &Term) -> &'static str {
    match term.kind() {
        Kind::Var(x) if x.role == Role::Parameter => "argument",
        Kind::Var(_) => "variable",
        Kind::Def(_) => "def",
        Kind::Element(..) => "element",
        Kind::Number(_) => "numeral",
        Kind::Skip => "skip",
        Kind::Diverge => "diverge",
        Kind::Lambda(..) => "lambda",
        Kind::Apply(_, _, Written::Call) => "apply",
        Kind::Apply(_, _, Written::Let) => "let",
        Kind::New(..) => "new",
        Kind::Sequence(..) | Kind::Parallel(..) => "seq",
        Kind::While(..) => "while",
        Kind::IfZero(..) => "ifzero",
        Kind::Assign(..) => "assign",
        Kind::Read(_) => "read",
        Kind::Binary(..) => "operator",
    }
}
