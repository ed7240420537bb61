//! The command line: arguments in, text or JSON out. It holds no semantics.

mod args;
mod check;
mod compare;
mod console;
mod denotation;
mod files;
mod run;
mod teaching;
mod test;
mod theory;

use std::path::Path;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use crate::{Discipline, Error, Language, Options, Program, Source};
use args::{Cli, Command};
use console::{Console, Format};

/// The exit status.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Exit {
    Yes = 0,
    No = 1,
    NotAsked = 2,
    Undecided = 3,
}

/// What every command works with.
struct Context {
    console: Console,
    options: Options,
    language: Option<Language>,
}

impl Context {
    fn source(&self, path: &Path) -> Result<Source, Error> {
        let source = match path.as_os_str() == "-" {
            true => Source::from_reader("<stdin>", std::io::stdin().lock())?,
            false => Source::read(path)?,
        };
        let language = self.language.unwrap_or(source.language());
        Ok(source.with_language(language))
    }

    /// A program without errors, with its warnings shown.
    fn program_under(&mut self, path: &Path, discipline: Discipline) -> Result<Program, Error> {
        let program = Program::check_under(self.source(path)?, discipline);
        if program.has_errors() {
            return Err(Error::Rejected(program.diagnostics().to_vec()));
        }
        self.console.draw(program.diagnostics());
        Ok(program)
    }

    /// The same, for a command whose question Ctrl-C should end with a report of what was covered.
    fn program(&mut self, path: &Path) -> Result<Program, Error> {
        let program = self.program_under(path, Discipline::Affine)?;
        self.console.watch(&self.options.monitor);
        Ok(program)
    }
}

/// Runs `sci` on the arguments of the process.
pub fn command_line() -> ExitCode {
    let exit = match Cli::try_parse() {
        Ok(cli) => crate::support::roomy(|| execute(cli)),
        Err(error) => refuse_arguments(&error),
    };
    ExitCode::from(exit as u8)
}

fn refuse_arguments(error: &clap::Error) -> Exit {
    let _ = error.print();
    if !error.use_stderr() {
        return Exit::Yes;
    }
    if std::env::args_os().any(|argument| argument == "--json") {
        let mut console = Console::new(Format::Json, clap::ColorChoice::Never);
        let text = error.render().to_string();
        let message = text.split("\n\n").next().unwrap_or_default().trim_start_matches("error: ");
        console.json(&serde_json::json!({ "error": message, "diagnostics": [] }));
        console.finish();
    }
    Exit::NotAsked
}

fn execute(Cli { command, common }: Cli) -> Exit {
    let format = if common.json { Format::Json } else { Format::Text };
    let memory = common.memory.saturating_mul(1 << 20);
    let mut context = Context {
        console: Console::new(format, common.color),
        options: Options { timeout: common.timeout, memory, ..Options::default() },
        language: common.lang,
    };
    let exit =
        dispatch(command, &mut context).unwrap_or_else(|error| context.console.refuse(&error));
    context.console.finish().unwrap_or(exit)
}

fn dispatch(command: Command, context: &mut Context) -> Result<Exit, Error> {
    match command {
        Command::Check(args) => check::check(&args, context),
        Command::Run(args) => run::run(args, context),
        Command::Compile(args) => run::compile(&args, context),
        Command::Traces(args) => denotation::traces(args, context),
        Command::Explain(args) => denotation::explain(args, context),
        Command::Graph(args) => denotation::graph(args, context),
        Command::Equiv(args) => compare::compare(args, Program::equiv, context),
        Command::Approx(args) => compare::compare(args, Program::approx, context),
        Command::Test(args) => test::test(args, context),
        Command::Order(args) => theory::order(&args, context),
        Command::Define(args) => theory::define(args, context),
        Command::Audit(args) => theory::audit(&args, context),
        Command::Serve(args) => teaching::serve(&args, context),
        Command::Examples(args) => teaching::examples(&args, context),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "sci", &mut script);
            let script = String::from_utf8_lossy(&script);
            context
                .console
                .answer(&serde_json::json!({ "script": script }), |_| script.to_string());
            Ok(Exit::Yes)
        }
    }
}

/// "1 error", "2 errors".
fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

fn indented(text: &str) -> String {
    text.lines()
        .map(|line| if line.is_empty() { "\n".to_owned() } else { format!("  {line}\n") })
        .collect()
}
