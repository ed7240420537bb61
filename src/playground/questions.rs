//! The questions, each put to [`Program`] as its command puts it.

use std::ops::ControlFlow;
use std::time::Duration;

use serde::Deserialize;
use serde_json::{Value, json};

use super::refusal::Refusal;
use crate::{Bounds, Discipline, Language, Monitor, Nat, Options, Program, Source, Strategy};

/// A longer table is of no use on a page.
const MOST_TRACES: usize = 500;

/// The body of a request. The fields are named after the arguments of the commands.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Question {
    source: String,
    lang: Option<String>,
    term: Option<String>,
    left: Option<String>,
    right: Option<String>,
    observation: Option<String>,
    values: Option<u64>,
    length: Option<u64>,
    modulus: Option<String>,
    fuel: Option<u64>,
    timeout: Option<f64>,
    store: Option<String>,
    strategy: Option<String>,
    #[serde(default)]
    derivation: bool,
    #[serde(default)]
    algol: bool,
}

pub(super) type Answerer = fn(&Question, &Options) -> Result<Value, Refusal>;

pub(super) fn answerer(name: &str) -> Option<Answerer> {
    Some(match name {
        "check" => check,
        "run" => run,
        "traces" => traces,
        "graph" => |it, options| Ok(json!(it.program()?.graph(it.term(), options)?)),
        "explain" => |it, options| {
            let observation = required("observation", &it.observation)?;
            Ok(json!(it.program()?.explain(it.term(), observation, options)?))
        },
        "equiv" => |it, options| {
            let (left, right) = it.sides()?;
            Ok(json!(it.program()?.equiv(left, right, options)?))
        },
        "approx" => |it, options| {
            let (left, right) = it.sides()?;
            Ok(json!(it.program()?.approx(left, right, options)?))
        },
        "test" => test,
        _ => return None,
    })
}

impl Question {
    pub(super) fn options(
        &self,
        defaults: &Options,
        longest: Duration,
    ) -> Result<Options, Refusal> {
        let timeout = read("timeout", self.timeout, "a number of seconds", |seconds| {
            Duration::try_from_secs_f64(seconds.min(u32::MAX.into())).ok()
        })?;
        let modulus = read("modulus", self.modulus.as_ref(), "a number", |it| it.parse().ok())?;
        let store = read("store", self.store.as_deref(), "a list such as x=3, y=1", bindings)?;
        let strategy = self.strategy.as_deref();
        Ok(Options {
            bounds: Bounds { values: self.values, length: self.length, modulus },
            timeout: timeout.unwrap_or(defaults.timeout).min(longest),
            fuel: self.fuel,
            strategy: one_of("strategy", strategy, Strategy::ALL, Strategy::name)?,
            derivation: self.derivation,
            store: store.unwrap_or_default(),
            monitor: Monitor::default(),
            ..defaults.clone()
        })
    }

    fn source(&self) -> Result<Source, Refusal> {
        let language = one_of("lang", self.lang.as_deref(), Language::ALL, Language::extension)?;
        Ok(Source::new("program", &self.source).with_language(language.unwrap_or_default()))
    }

    fn program(&self) -> Result<Program, Refusal> {
        let discipline = if self.algol { Discipline::Algol } else { Discipline::Affine };
        Ok(Program::check_under(self.source()?, discipline))
    }

    fn term(&self) -> &str {
        self.term.as_deref().unwrap_or("main")
    }

    fn sides(&self) -> Result<(&str, &str), Refusal> {
        Ok((required("left", &self.left)?, required("right", &self.right)?))
    }
}

fn required<'a>(field: &'static str, text: &'a Option<String>) -> Result<&'a str, Refusal> {
    text.as_deref().ok_or_else(|| Refusal::Field { field, wanted: "given".to_owned() })
}

/// Reads a field that may be left out.
fn read<Raw, T>(
    field: &'static str,
    raw: Option<Raw>,
    wanted: &str,
    parse: impl FnOnce(Raw) -> Option<T>,
) -> Result<Option<T>, Refusal> {
    let refusal = || Refusal::Field { field, wanted: wanted.to_owned() };
    raw.map(|raw| parse(raw).ok_or_else(refusal)).transpose()
}

fn one_of<T: Copy>(
    field: &'static str,
    chosen: Option<&str>,
    all: &[T],
    name: fn(T) -> &'static str,
) -> Result<Option<T>, Refusal> {
    let names: Vec<_> = all.iter().copied().map(name).collect();
    read(field, chosen, &format!("one of {}", names.join(", ")), |chosen| {
        all.iter().copied().find(|it| name(*it) == chosen)
    })
}

fn bindings(text: &str) -> Option<Vec<(String, Nat)>> {
    let listed = text.split(',').filter(|it| !it.trim().is_empty());
    listed.map(|it| crate::answer::binding(it).ok()).collect()
}

fn check(question: &Question, _: &Options) -> Result<Value, Refusal> {
    let program = question.program()?;
    // Only Basic SCI has effects, and only once its types are right.
    let mut effects = program.effects().unwrap_or_default().into_iter();
    let definitions = program.definitions().iter().map(|declaration| {
        let mut listed = json!(declaration);
        if let Some(effects) = effects.next() {
            listed["effects"] = json!(effects);
        }
        listed
    });
    Ok(json!({
        "diagnostics": program.diagnostics(),
        "givens": program.givens(),
        "definitions": definitions.collect::<Vec<_>>(),
    }))
}

fn run(question: &Question, options: &Options) -> Result<Value, Refusal> {
    Ok(json!(question.program()?.run(question.term(), options)?))
}

fn traces(question: &Question, options: &Options) -> Result<Value, Refusal> {
    let (mut traces, mut timelines, mut is_cut) = (Vec::new(), Vec::new(), false);
    let enumeration = question.program()?.traces(question.term(), options, |trace| {
        is_cut = traces.len() == MOST_TRACES;
        if is_cut {
            return ControlFlow::Break(());
        }
        traces.push(trace.text);
        timelines.push(trace.timelines);
        ControlFlow::Continue(())
    })?;
    let mut answer = json!(enumeration);
    if is_cut {
        answer["complete"] = false.into();
        answer["reason"] = format!("only the first {MOST_TRACES} are listed").into();
    }
    answer["traces"] = json!(traces);
    answer["timelines"] = json!(timelines);
    Ok(answer)
}

fn test(question: &Question, options: &Options) -> Result<Value, Refusal> {
    let (mut results, mut errors) = (Vec::new(), Vec::new());
    for result in question.program()?.test(options)? {
        match result {
            Ok(result) => results.push(result),
            Err(error) => errors.push(error.to_string()),
        }
    }
    Ok(json!({ "results": results, "errors": errors }))
}
