//! From a token that only one term has to two programs that show it.
//!
//! The tester defines the clique that maps just that token to 0. Applying the terms to the token's
//! arguments would not do: in StPCF the other term may give the same result from less.

use std::collections::BTreeMap;
use std::fmt::Write;

use super::closed::{load, run_on_machine};
use super::subject::Subject;
use super::writer::definition;
use super::{Coherent, Definable, Token};
use crate::answer::{Outcome, Programs, Question, Run, Side, Witness};
use crate::calculi::applicative::{Kind, Printer, Type};
use crate::support::{Meter, Nat, Stop};

const MOST_BYTES: usize = 16 << 20;

/// Why a difference could not be shown by running programs.
#[derive(Debug, thiserror::Error)]
pub(super) enum Unconfirmed {
    #[error("its context could not be written: {0}")]
    Unwritten(#[from] Stop),
    #[error("its context is past the limits on programs")]
    Rejected,
    #[error("running its context did not confirm that{}", .0.as_ref().map(|it| format!(": {it}")).unwrap_or_default())]
    Inconclusive(Option<String>),
}

fn run_text<D: Coherent>(text: &str, meter: Meter) -> Result<Run, Unconfirmed> {
    Ok(run_on_machine(&load::<D>(text).ok_or(Unconfirmed::Rejected)?, meter, false))
}

pub(super) fn separate<D: Definable>(
    subject: &Subject<D>,
    side: Side,
    token: &Token,
    question: &Question,
) -> Result<Witness, Unconfirmed> {
    let meter = || question.budget.meter(u64::MAX);
    let (mut stable, mut types, mut arguments) = (Vec::new(), Vec::new(), Vec::new());
    for (parameter, clique) in subject.parameters.iter().zip(&token.arguments) {
        match parameter.given.as_ref().filter(|_| parameter.is_stable_given()) {
            Some(given) => {
                stable.push((given.name.name.to_string(), definition(&given.ty, clique, meter())?));
            }
            None => {
                types.push(parameter.ty.clone());
                arguments.push(clique.clone());
            }
        }
    }
    let tested = Token { arguments, result: token.result.clone() };
    let accepts = Token { arguments: vec![vec![tested]], result: Nat::ZERO };
    let tester_type = Type::function(Type::curried(types, Type::NAT), Type::NAT);
    let tester = definition(&tester_type, &[accepts], meter())?;
    let [left, right] = Side::BOTH.map(|it| program(subject, it, &stable, &tester));
    let (left, right) = left.zip(right).ok_or(Unconfirmed::Rejected)?;
    let texts = [&left, &right];
    let ends = run_text::<D>(texts[side.index()], meter())?;
    let fails = run_text::<D>(texts[side.other().index()], meter())?;
    if ends.outcome != Outcome::Value || fails.outcome != Outcome::Diverges {
        return Err(Unconfirmed::Inconclusive(ends.reason.or(fails.reason)));
    }
    let story = format!(
        "The context accepts just this token. It gives 0 with the {side} term; with the {}, {}.",
        side.other(),
        fails.reason.unwrap_or_default()
    );
    let (trace, programs) = (token.show_over(&subject.parameters), Programs { left, right });
    Ok(Witness { trace, side, tester, stable, timelines: Vec::new(), play: None, story, programs })
}

/// A closed program. A definition that mentions `given`s takes them as parameters, which can make
/// the text too long.
fn program<D: Coherent>(
    subject: &Subject<D>,
    side: Side,
    stable: &[(String, String)],
    tester: &str,
) -> Option<String> {
    let term = subject.terms[side.index()];
    let mut text = format!("-- The separating context around the {side} term.\n");
    let mut printer = Printer::default();
    printer.taken.extend(["main", "tester", "subject"].map(String::from));
    let (mut binders, mut closed) = (BTreeMap::new(), stable.iter());
    for given in subject.parameters.iter().filter_map(|it| it.given.as_ref()) {
        let name = printer.fresh(&given.name.name);
        if let Some((_, body)) = given.is_stable.then(|| closed.next()).flatten() {
            let _ = writeln!(text, "def {name} : {} = {body}", given.ty);
        } else {
            binders.insert(given.position, (name.clone(), format!("\\{name} : {}. ", given.ty)));
        }
        printer.givens.insert(given.position, name);
    }
    let mut definitions = BTreeMap::new();
    term.for_each_phrase(|phrase| {
        if let Kind::Defined(definition) = phrase.kind() {
            definitions.insert(definition.position, definition);
        }
    });
    let mut needs = BTreeMap::<usize, Vec<usize>>::new();
    for (position, definition) in definitions {
        let (mut needed, mut pending) = (Vec::new(), vec![&definition.body]);
        while let Some(phrase) = pending.pop() {
            match phrase.kind() {
                Kind::Given(given) if !given.is_stable => needed.push(given.position),
                Kind::Defined(inner) => needed.extend(&needs[&inner.position]),
                kind => kind.for_each_child(|child, _| pending.push(child)),
            }
        }
        needed.sort_unstable();
        needed.dedup();
        let name = printer.fresh(&definition.name.name);
        let (mut lambdas, mut call) = (String::new(), name.clone());
        for (variable, lambda) in needed.iter().map(|it| &binders[it]) {
            lambdas += lambda;
            call.extend([" ", variable]);
        }
        let _ = writeln!(text, "def {name} = {lambdas}{}", printer.print(&definition.body));
        printer
            .definitions
            .insert(position, if needed.is_empty() { call } else { format!("({call})") });
        needs.insert(position, needed);
        if text.len() > MOST_BYTES {
            return None;
        }
    }
    let lambdas: String = binders.values().map(|it| it.1.as_str()).collect();
    let _ = writeln!(text, "def subject = {lambdas}{}", printer.print(term));
    Some(text + &format!("def tester = {tester}\ndef main = tester subject\n"))
}
