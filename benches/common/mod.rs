//! Timing, for benchmarks that print a table for the book.
#![allow(dead_code, reason = "each benchmark uses its own part")]

use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use scitrace::{Options, Program, Source};

/// The median time of `work`: of 15 runs, or of as many as start within three seconds.
pub fn median<T>(mut work: impl FnMut() -> T) -> Duration {
    let started = Instant::now();
    let mut times = Vec::new();
    while times.is_empty() || times.len() < 15 && started.elapsed() < Duration::from_secs(3) {
        let start = Instant::now();
        std::hint::black_box(work());
        times.push(start.elapsed());
    }
    times.sort();
    times[times.len() / 2]
}

/// The median time of a whole process, and what it prints; `None` if it is not installed.
pub fn process(program: &str, args: &[&str]) -> Option<(Duration, String)> {
    let run = || Command::new(program).args(args).stderr(Stdio::null()).output();
    let printed = String::from_utf8(run().ok()?.stdout).ok()?;
    Some((median(run), printed.trim().to_owned()))
}

/// The interpreter itself. `python3` may be a script that picks a version, and takes time to.
pub fn python() -> String {
    let asked = Command::new("python3").args(["-c", "import sys; print(sys.executable)"]).output();
    asked.map_or("python3".to_owned(), |it| String::from_utf8_lossy(&it.stdout).trim().to_owned())
}

/// A program without errors. The extension of `name` picks the language.
pub fn program(name: &str, text: &str) -> Program {
    let program = Program::check(Source::new(name, text));
    assert!(!program.has_errors(), "{}", program.diagnostics()[0]);
    program
}

/// Options under which nothing that is measured runs out of time.
pub fn patient() -> Options {
    let mut options = Options::default();
    options.timeout = Duration::from_secs(600);
    options
}

pub fn row(what: &str, time: Duration) {
    println!("| {what} | {:.2} ms |", time.as_secs_f64() * 1e3);
}

/// The line and the median time of each claim in a file, without a solver. All must pass.
pub fn claims(path: &str) -> Vec<(usize, Duration)> {
    let program = Program::check(Source::read(path).expect("the file is there"));
    let mut options = patient();
    options.solver = scitrace::Solver::None;
    let mut times: Vec<(usize, Vec<Duration>)> = Vec::new();
    for _ in 0..3 {
        let mut start = Instant::now();
        for (index, result) in program.test(&options).expect("it has no errors").enumerate() {
            let (time, result) = (start.elapsed(), result.expect("the claim can be asked"));
            assert_eq!(result.status, scitrace::Status::Pass, "{path}:{}", result.line);
            times.resize(times.len().max(index + 1), (result.line, Vec::new()));
            times[index].1.push(time);
            start = Instant::now();
        }
    }
    times.iter_mut().for_each(|(_, runs)| runs.sort());
    times.into_iter().map(|(line, runs)| (line, runs[runs.len() / 2])).collect()
}

/// ", N MB at most" for a process, if GNU time is installed to say so.
pub fn peak_memory(program: &str, args: &[&str]) -> String {
    let measured = Command::new("time").args(["-f", "%M", program]).args(args).output().ok();
    let kilobytes = measured
        .and_then(|it| String::from_utf8(it.stderr).ok()?.lines().last()?.parse::<u64>().ok());
    kilobytes.map(|size| format!(", {} MB at most", size.div_ceil(1024))).unwrap_or_default()
}
