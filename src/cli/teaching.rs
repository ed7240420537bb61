//! `examples` and `serve`.

use std::fmt::Write;
use std::io::ErrorKind;

use serde::Serialize;

use super::{Context, Exit, args, counted, files};
use crate::Error;
use crate::playground::Playground;
use crate::support::embedded::EXAMPLES;

#[derive(Default, Serialize)]
struct Report {
    written: Vec<String>,
    /// There already, with the example's text.
    unchanged: Vec<String>,
    /// There already, with other text.
    kept: Vec<String>,
}

pub(super) fn examples(args: &args::Examples, context: &mut Context) -> Result<Exit, Error> {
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
    files::write_whole(&wanted)?;
    context.console.answer(&report, |_| {
        let folder = args.folder.display();
        let mut text = match report.written.len() {
            0 => format!("{folder} has every example already\n"),
            count => format!("wrote {} to {folder}\n", counted(count, "example")),
        };
        for name in &report.kept {
            let _ = writeln!(text, "kept {name}, which differs; --force replaces it");
        }
        text
    });
    Ok(Exit::Yes)
}

pub(super) fn serve(args: &args::Serve, context: &mut Context) -> Result<Exit, Error> {
    let playground = Playground::bind(args.port, context.options.clone())?;
    let url = playground.url();
    context.console.answer(&serde_json::json!({ "url": url }), |_| format!("{url}\n"));
    context.console.eprint("Open that address in a browser. Ctrl-C stops the playground.\n");
    playground.serve()
}
