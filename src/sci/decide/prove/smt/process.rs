//! Running the solver, and making sure that it is gone afterwards.
//!
//! It reads and writes temporary files, so no pipe can fill up or be held open.

use std::fs::File;
use std::io::{self, Read, Seek, Write};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use super::Trouble;
use crate::support::Budget;

const LONGEST_REPLY: u64 = 4 << 20;
const POLL: Duration = Duration::from_millis(2);

/// Ends the solver when dropped, with whatever it has started.
struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        #[cfg(unix)]
        {
            use rustix::process::{Pid, Signal, kill_process_group};
            let _ = kill_process_group(Pid::from_child(&self.0), Signal::KILL);
        }
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

/// What the program prints when it is given the script as a file.
pub(super) fn ask(program: &Path, script: &str, budget: &Budget) -> Result<String, Trouble> {
    let mut input = tempfile::Builder::new().prefix("sci-").suffix(".smt2").tempfile()?;
    input.write_all(script.as_bytes())?;
    let mut output = tempfile::tempfile()?;
    let mut command = Command::new(program);
    // Should this process be killed outright, z3 still ends by itself.
    if program.file_stem().is_some_and(|it| it == "z3") {
        command.arg(format!("-T:{}", budget.remaining().as_secs().min(1 << 20) + 2));
    }
    command
        .arg(input.path())
        .stdin(Stdio::null())
        .stdout(output.try_clone()?)
        .stderr(Stdio::null());
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(&mut command, 0);
    let mut solver = Running(command.spawn().map_err(|cause| match cause.kind() {
        io::ErrorKind::NotFound => Trouble::Missing,
        _ => cause.into(),
    })?);
    let status = loop {
        if output.metadata()?.len() > LONGEST_REPLY {
            return Err(Trouble::Unreadable);
        }
        if let Some(status) = solver.0.try_wait()? {
            break status;
        }
        budget.check().map_err(|_| Trouble::Slow)?;
        std::thread::sleep(POLL);
    };
    drop(solver);
    let reply = contents(&mut output)?;
    // z3 also fails when it is asked for a model that it does not have.
    let has_verdict = reply.lines().any(|line| ["sat", "unsat", "unknown"].contains(&line.trim()));
    if status.success() || has_verdict { Ok(reply) } else { Err(Trouble::Crashed(status)) }
}

fn contents(file: &mut File) -> io::Result<String> {
    let mut bytes = Vec::new();
    file.rewind()?;
    file.take(LONGEST_REPLY).read_to_end(&mut bytes)?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}
