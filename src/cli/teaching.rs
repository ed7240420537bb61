//! `examples` and `serve`.

use std::fmt::Write;
use std::io::ErrorKind;

use serde::Serialize;

use super::args;
use super::context::Context;
use super::reply::{Exit, Reply, counted};
use crate::Error;
use crate::playground::server::Playground;
use crate::support::embedded::EXAMPLES;

#[derive(Default, Serialize)]
struct Report {
    written: Vec<String>,
    /// There already, with the example's text.
    unchanged: Vec<String>,
    /// There already, with other text.
    kept: Vec<String>,
}

pub(super) fn examples(args: &args::Examples, context: &Context) -> Result<Reply, Error> {
    let (mut report, mut wanted) = (Report::default(), Vec::new());
    for example in EXAMPLES {
        let path = args.folder.join(example.path);
        let name = path.display().to_string();
        match std::fs::read(&path) {
            Ok(bytes) if bytes == example.text.as_bytes() => report.unchanged.push(name),
            Ok(_) if !args.force => report.kept.push(name),
            Err(cause) if cause.kind() != ErrorKind::NotFound => {
                return Err(Error::io(&path, cause));
            }
            _ => {
                report.written.push(name);
                wanted.push((path, example.text));
            }
        }
    }
    context.write(&wanted)?;
    Ok(context.style.reply(&report, Exit::Yes, |_| {
        let folder = args.folder.display();
        let mut text = match report.written.len() {
            0 => format!("{folder} has every example already\n"),
            count => format!("wrote {} to {folder}\n", counted(count, "example")),
        };
        for name in &report.kept {
            let _ = writeln!(text, "kept {name}, which differs; --force replaces it");
        }
        text
    }))
}

pub(super) fn serve(args: &args::Serve, context: &Context) -> Result<Reply, Error> {
    let playground = Playground::bind(args.port, context.options.clone())?;
    let url = playground.url();
    let answer = serde_json::json!({ "url": url });
    let reply = context.style.reply(&answer, Exit::Yes, |_| format!("{url}\n"));
    context
        .console
        .finish(&reply.note("Open that address in a browser. Ctrl-C stops the playground.\n"));
    playground.serve()
}
