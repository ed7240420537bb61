//! The worker's side: each job brings the whole document, and gets the JSON of the protocol.

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::positions::{Position, Positions, Unit};
use super::{diagnostics, hover};
use crate::editing::{self, Names, Sort};
use crate::supervisor::{self, Supervisor, cut_short};
use crate::{Error, Language, Options, Program, Source};

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct Document {
    pub uri: String,
    pub text: String,
    /// As an extension.
    pub language: String,
    pub unit: Unit,
}

#[derive(Serialize, Deserialize)]
pub(super) enum Task {
    /// Gives `diagnostics`, and the number of `claims` if there is no error.
    Check,
    /// Gives a diagnostic.
    Judge(usize),
    Format,
    At(Position, Ask),
}

#[derive(Serialize, Deserialize)]
pub(super) enum Ask {
    Hover,
    Definition,
    References,
    Completion,
    Rename(String),
}

/// The document is left out if it is that of the last job.
pub(super) type Job<D> = (Option<D>, Task);
pub(super) type Answer = Result<Value, String>;
type Check<'a> = &'a dyn Fn(Source) -> Result<Program, Error>;

pub(crate) fn work(options: &Options, check: Check) -> ! {
    let mut held: Option<(Document, Program)> = None;
    supervisor::work(options, |(document, task): Job<Document>, supervisor: &Supervisor<Answer>| {
        supervisor.if_stopped(|stop| Err(stop.to_string()));
        if let Some(document) = document.filter(|new| held.as_ref().is_none_or(|it| it.0 != *new)) {
            let language = Language::from_extension(&document.language).unwrap_or_default();
            let name = document.uri.rsplit('/').next().unwrap_or_default();
            held = None;
            let program = check(Source::new(name, &document.text).with_language(language));
            held = Some((document, program.map_err(|it| it.to_string())?));
        }
        let (document, program) = held.as_ref().ok_or("no document")?;
        answer(task, document, program, options, supervisor).map_err(|it| it.to_string())
    })
}

fn answer(
    task: Task,
    document: &Document,
    program: &Program,
    options: &Options,
    supervisor: &Supervisor<Answer>,
) -> Result<Value, Error> {
    let (uri, source) = (&document.uri, program.source());
    let positions = Positions::new(&document.text, source, document.unit);
    Ok(match task {
        Task::Check => {
            let shown =
                program.diagnostics().iter().map(|it| diagnostics::of_problem(it, uri, &positions));
            let claims = program.claims().map_or(0, |it| it.len());
            json!({ "diagnostics": shown.collect::<Vec<_>>(), "claims": claims })
        }
        Task::Judge(index) => {
            let claim = program.claims()?.swap_remove(index);
            let range = positions.range(claim.span.range());
            let stopped = (options.monitor.clone(), source.clone(), claim.clone(), range.clone());
            supervisor.if_stopped(move |stop| {
                let (monitor, source, claim, range) = stopped;
                Ok(diagnostics::of_claim(&cut_short::claim(stop, &monitor, &source, &claim), range))
            });
            match program.judge(index, &claim, options) {
                Ok(result) => diagnostics::of_claim(&result, range),
                Err(error) => diagnostics::of_failure(&error.to_string(), range),
            }
        }
        Task::Format => match editing::tidy(source) {
            Ok(text) if text == source.text() => json!([]),
            Ok(text) => {
                let line_end = if document.text.contains("\r\n") { "\r\n" } else { "\n" };
                json!([{ "range": positions.everything(), "newText": text.replace('\n', line_end) }])
            }
            // Its errors are on the screen already.
            Err(Error::Rejected(_)) => Value::Null,
            Err(error) => return Err(error),
        },
        Task::At(position, ask) => {
            about_name(ask, positions.offset(position), uri, program, &positions)?
        }
    })
}

fn about_name(
    ask: Ask,
    offset: usize,
    uri: &str,
    program: &Program,
    positions: &Positions,
) -> Result<Value, Error> {
    let names = Names::of(program.source());
    let (name, binder) = (names.at(offset), names.at(offset).and_then(|it| names.binder(it)));
    let place = |name| json!({ "uri": uri, "range": positions.range(names.range(name)) });
    Ok(match ask {
        Ask::Hover => json!(name.and_then(|name| {
            let contents =
                json!({ "kind": "markdown", "value": hover::describe(name, &names, program)? });
            Some(json!({ "contents": contents, "range": positions.range(names.range(name)) }))
        })),
        Ask::Definition => json!(binder.map(place)),
        Ask::References => binder.iter().flat_map(|it| names.occurrences(*it)).map(place).collect(),
        Ask::Completion => {
            // The protocol's numbers for these.
            let (function, variable, class, keyword) = (3, 6, 7, 14);
            let bound = names.visible(offset).map(|it| match names.sort(it) {
                Some(Sort::Def | Sort::Let) => (names.text(it), function),
                Some(Sort::Type) => (names.text(it), class),
                _ => (names.text(it), variable),
            });
            let keywords = crate::driver::keywords(program.source().language());
            let words: std::collections::BTreeMap<_, _> =
                bound.chain(keywords.into_iter().map(|it| (it, keyword))).collect();
            words.iter().map(|(label, kind)| json!({ "label": label, "kind": kind })).collect()
        }
        Ask::Rename(new) => {
            let places = editing::rename(program.source(), offset, &new)?.into_iter();
            let edits = places.map(|it| json!({ "range": positions.range(it), "newText": new }));
            json!({ "changes": { uri: edits.collect::<Vec<_>>() } })
        }
    })
}
