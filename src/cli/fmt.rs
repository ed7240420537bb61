//! `fmt`.

use std::path::Path;

use serde::Serialize;

use super::context::Context;
use super::reply::{self, Exit, Reply};
use super::{args, files};
use crate::{Diagnostic, Error};

#[derive(Default, Serialize)]
struct Report {
    /// With `--check`, those that would be.
    changed: Vec<String>,
    /// What standard input became.
    #[serde(skip_serializing_if = "Option::is_none")]
    text: Option<String>,
    diagnostics: Vec<Diagnostic>,
    #[serde(skip_serializing_if = "Option::is_none")]
    error: Option<String>,
}

pub(super) fn fmt(args: &args::Fmt, context: &Context) -> Reply {
    let mut report = Report::default();
    for path in &args.paths {
        let found = files::programs_under(path, |_| false);
        let found = found.map_or_else(|it| vec![Err(it)], |it| it.into_iter().map(Ok).collect());
        for path in found {
            if let Err(error) = path.and_then(|it| fmt_file(&it, args, &mut report, context)) {
                context.console.eprint(&context.style.complaint(&error));
                report.diagnostics.extend_from_slice(reply::diagnostics(&error));
                report.error.get_or_insert(error.to_string());
            }
        }
    }
    let exit = match report.error {
        Some(_) => Exit::NotAsked,
        None if args.check && !report.changed.is_empty() => Exit::No,
        None => Exit::Yes,
    };
    context.style.reply(&report, exit, |_| report.text.clone().unwrap_or_default())
}

fn fmt_file(
    path: &Path,
    args: &args::Fmt,
    report: &mut Report,
    context: &Context,
) -> Result<(), Error> {
    context.supervisor.begin(&context.options);
    let name = files::name(path);
    context.if_stopped(move |stop, _, style| {
        style.refusal(&Error::OverBudget(format!("formatting stopped at {name}: {stop}")))
    });
    let input = context.input(path)?;
    let mut text = crate::editing::tidy(&input.source(context.language))?;
    // Line ends are a matter for the system, not of layout.
    let first_line = input.bytes.split_inclusive(|it| *it == b'\n').next();
    if first_line.is_some_and(|it| it.ends_with(b"\r\n")) {
        text = text.replace('\n', "\r\n");
    }
    context.supervisor.stand_down();
    let (is_printed, is_changed) = (!files::is_file(path), text.as_bytes() != input.bytes);
    if is_printed && !args.check {
        report.text = Some(text);
    } else if is_changed {
        if !args.check {
            context.write(&[(path.to_owned(), &text)])?;
        }
        if context.style.format == reply::Format::Text {
            let verb = if args.check { "would reformat" } else { "reformatted" };
            context.console.print(&format!("{verb} {}\n", input.name));
        }
    }
    report.changed.extend(is_changed.then_some(input.name));
    Ok(())
}
