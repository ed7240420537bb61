//! Reading the files, and adding up the outcomes.

use serde::Serialize;
use serde_json::Value;

use super::judge::Outcome;
use super::pool::Pool;
use crate::cli::context::Context;
use crate::cli::reply::{Exit, Format, Reply};
use crate::cli::{args, files};

#[derive(Default, Serialize)]
struct Report {
    results: Vec<Value>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    diagnostics: Vec<Value>,
    #[serde(skip_serializing_if = "Option::is_none")]
    error: Option<String>,
}

pub(in crate::cli) fn test(args: &args::Test, context: &Context) -> Reply {
    let mut inputs = Vec::new();
    for path in &args.paths {
        match files::programs_under(path, files::is_untested) {
            Ok(programs) => inputs.extend(programs.iter().map(|path| {
                context.supervisor.begin(&context.options);
                context.input(path)
            })),
            Err(error) => inputs.push(Err(error)),
        }
    }
    context.supervisor.stand_down();

    let workers = args.jobs.or_else(|| std::thread::available_parallelism().ok());
    let (mut report, mut claims, mut errors) = (Report::default(), Vec::new(), Vec::new());
    let pool = Pool::new(&inputs, context.style, &context.options.monitor);
    pool.run(workers.map_or(1, usize::from), |outcome| match outcome {
        Outcome::Checked { warnings, .. } => context.console.eprint(&warnings),
        Outcome::Judged { meaning, json, text } => {
            claims.push(meaning);
            match context.style.format {
                Format::Text => context.console.print(&text),
                Format::Json => report.results.push(json),
            }
        }
        // An error in one file or claim does not hide the results of the others.
        Outcome::Failed { meaning, error, diagnostics, complaint } => {
            errors.push(meaning);
            context.console.eprint(&complaint);
            report.diagnostics.extend(diagnostics);
            report.error.get_or_insert(error);
        }
    });

    let exit = [Exit::NotAsked, Exit::No, Exit::Undecided]
        .into_iter()
        .find(|it| claims.contains(it) || errors.contains(it));
    let [passed, failed, undecided] = [Exit::Yes, Exit::No, Exit::Undecided]
        .map(|meaning| claims.iter().filter(|it| **it == meaning).count());
    context.style.reply(&report, exit.unwrap_or(Exit::Yes), |_| match (&*claims, &*errors) {
        ([], []) => "there is no `assert` to check\n".to_owned(),
        ([], _) => String::new(),
        _ => format!("{passed} passed, {failed} failed, {undecided} undecided\n"),
    })
}
