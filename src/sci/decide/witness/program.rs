//! A term as a closed program, in the user's own text.
//!
//! The `given`s become parameters: of the term, and of each definition that uses them, which keeps
//! a tower of definitions as small as it was. Names change only where they would clash.

use std::collections::BTreeMap;
use std::fmt::Write;

use hashbrown::{HashMap, HashSet};

use crate::answer::Side;
use crate::sci::language::Sci;
use crate::sci::language::term::{Definition, GivenId, Kind, Subject, Term};
use crate::source::{Sources, Span};
use crate::support::Nat;

/// The definitions that a term needs, and then `λΓ. M` as a definition.
pub(super) struct Closed {
    text: String,
    term: String,
    tester: String,
}

impl Closed {
    pub(super) fn new(scope: &Sci, subject: &Subject, sources: &Sources) -> Closed {
        let (definitions, locals) = survey(&subject.term);
        let mut taken: HashSet<String> =
            locals.into_iter().chain(["main"]).map(str::to_owned).collect();
        let mut fresh = |hint: &str| {
            let mut name = hint.to_owned();
            while !taken.insert(name.clone()) {
                name.push('\'');
            }
            name
        };
        let writer = Writer {
            scope,
            sources,
            givens: scope.givens.iter().map(|given| fresh(&given.name)).collect(),
            definitions: definitions.values().map(|def| (def.index, fresh(&def.name))).collect(),
        };
        let mut text = String::new();
        for def in definitions.values() {
            let (name, parameters) =
                (&writer.definitions[&def.index], writer.parameters(def.givens.iter().copied()));
            let lambda = def
                .params_span
                .map(|span| format!("\\{}. ", sources.text(span)))
                .unwrap_or_default();
            let body = writer.rewritten(&def.body, def.body_span);
            let _ =
                writeln!(text, "def {name}{parameters} : {} =\n  {lambda}{body}\n", def.ty.get());
        }
        let (term, parameters) =
            (fresh("term"), writer.parameters((0..scope.givens.len() as u32).map(GivenId)));
        let body = writer.rewritten(&subject.term, subject.term.span());
        let _ = writeln!(text, "def {term}{parameters} : {} =\n  {body}", subject.ty.get());
        Closed { text, term, tester: fresh("tester") }
    }

    /// The whole program for `side`, where the tester terminates for `passing`.
    pub(super) fn under(
        &self,
        tester: &str,
        side: Side,
        passing: Side,
        modulus: Option<&Nat>,
    ) -> String {
        let fate = if side == passing { "terminates" } else { "diverges" };
        let option = modulus
            .map(|modulus| format!(" Run it with `--modulus {modulus}`."))
            .unwrap_or_default();
        format!(
            "-- The {side} term in a context that tells it from the {}. This program {fate}.{option}\n\n{}\ndef {} =\n  {}\n\ndef main = {} {}\n",
            side.other(),
            self.text,
            self.tester,
            tester.replace('\n', "\n  "),
            self.tester,
            self.term
        )
    }
}

/// The definitions that a term reaches, in order, and the names that are bound inside them all.
fn survey(term: &Term) -> (BTreeMap<usize, &Definition>, Vec<&str>) {
    let (mut definitions, mut locals, mut pending) = (BTreeMap::new(), Vec::new(), vec![term]);
    while let Some(body) = pending.pop() {
        for inner in body.subterms() {
            match inner.kind() {
                Kind::Def(def) if definitions.insert(def.index, &**def).is_none() => {
                    pending.push(&def.body)
                }
                Kind::Lambda(var, _) | Kind::New(var, _) => locals.push(&*var.name),
                _ => {}
            }
        }
    }
    (definitions, locals)
}

struct Writer<'a> {
    scope: &'a Sci,
    sources: &'a Sources,
    givens: Vec<String>,
    definitions: HashMap<usize, String>,
}

impl Writer<'_> {
    fn parameters(&self, givens: impl Iterator<Item = GivenId>) -> String {
        givens
            .map(|it| {
                format!(
                    " ({} : {})",
                    self.givens[it.index()],
                    self.scope.givens[it.index()].ty.get()
                )
            })
            .collect()
    }

    /// The text at `span`, with the new names, and with definitions applied to their `given`s.
    fn rewritten(&self, term: &Term, span: Span) -> String {
        let replacement = |inner: &Term| match inner.kind() {
            Kind::Var(var) => Some(self.givens[var.given()?.index()].clone()),
            Kind::Def(def) if def.givens.is_empty() => Some(self.definitions[&def.index].clone()),
            Kind::Def(def) => {
                let arguments: Vec<_> =
                    def.givens.iter().map(|it| self.givens[it.index()].as_str()).collect();
                Some(format!("({} {})", self.definitions[&def.index], arguments.join(" ")))
            }
            _ => None,
        };
        let mut edits: Vec<_> =
            term.subterms().filter_map(|inner| Some((inner.span(), replacement(inner)?))).collect();
        edits.sort_unstable();
        let (mut text, mut rest) = (String::new(), span);
        for (place, replacement) in edits {
            text.extend([self.sources.text(Span { end: place.start, ..rest }), &replacement]);
            rest.start = place.end;
        }
        text + self.sources.text(rest)
    }
}
