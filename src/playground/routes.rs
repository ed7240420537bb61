//! Who may ask, what is where, and how long a question may take.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use super::http::{Connection, Head, Response};
use super::questions::{self, Answerer, Question};
use super::refusal::Refusal;
use super::{Playground, catalogue};
use crate::support::embedded::PAGE;

/// The most time that a request may ask for, unless the server's own `--timeout` is more.
const LONGEST_TIME: Duration = Duration::from_secs(60);
/// How often a caller who waits is checked for having hung up.
const GLANCE: Duration = Duration::from_millis(50);

pub(super) fn respond(
    playground: &Playground,
    connection: &mut Connection,
) -> Result<Response, Refusal> {
    let head = connection.head()?;
    admit(&head, playground.port)?;
    if let Some(answerer) = head.path.strip_prefix("/api/").and_then(questions::answerer) {
        if head.method != "POST" {
            return Err(Refusal::Method("POST"));
        }
        let question = serde_json::from_slice(&connection.body(&head)?)?;
        return ask(playground, answerer, &question, connection);
    }
    let response = match head.path.as_str() {
        "/api/catalogue" => Response::json(Response::OK, catalogue::list(&playground.defaults)),
        "/" => part_of_page("/index.html")?,
        path => part_of_page(path)?,
    };
    match head.method.as_str() {
        "GET" | "HEAD" => Ok(response),
        _ => Err(Refusal::Method("GET")),
    }
}

/// Any site that the user visits can send requests to loopback. It shows in `Origin`, or, if it
/// has pointed a name of its own at loopback, in `Host`.
fn admit(head: &Head, port: u16) -> Result<(), Refusal> {
    let is_ours = |authority: &str| {
        let (name, stated) = authority.split_once(':').unwrap_or((authority, "80"));
        stated == port.to_string()
            && (name == "127.0.0.1" || name.eq_ignore_ascii_case("localhost"))
    };
    if !head.header("Host")?.is_some_and(is_ours) {
        return Err(Refusal::ForeignHost);
    }
    match head.header("Origin")? {
        Some(it) if !it.strip_prefix("http://").is_some_and(is_ours) => Err(Refusal::ForeignOrigin),
        _ => Ok(()),
    }
}

fn part_of_page(path: &str) -> Result<Response, Refusal> {
    let file = PAGE.iter().find(|file| path.strip_prefix('/') == Some(file.path));
    let body = file.ok_or(Refusal::NoRoute)?.text.to_owned();
    let media_type = match path.rsplit('.').next() {
        Some("html") => "text/html",
        Some("css") => "text/css",
        Some("js") => "text/javascript",
        _ => "text/plain",
    };
    Ok(Response { status: Response::OK, media_type, body })
}

/// Answers on another thread, while this one watches the caller and the clock.
fn ask(
    playground: &Playground,
    answerer: Answerer,
    question: &Question,
    connection: &mut Connection,
) -> Result<Response, Refusal> {
    let longest = LONGEST_TIME.max(playground.defaults.timeout);
    let options = &question.options(&playground.defaults, longest)?;
    let _seat = playground.questions.take().ok_or(Refusal::Busy)?;
    let (started, (alive, ended)) = (Instant::now(), mpsc::channel::<()>());
    std::thread::scope(|scope| {
        let work = move || {
            let _alive = alive;
            answerer(question, options)
        };
        let worker = std::thread::Builder::new().spawn_scoped(scope, work);
        let worker = worker.map_err(|_| Refusal::Busy)?;
        while ended.recv_timeout(GLANCE) == Err(RecvTimeoutError::Timeout) {
            // Each claim of a file has the timeout to itself, so the request needs a limit too.
            let is_overdue = started.elapsed() > longest.saturating_mul(2);
            if is_overdue || connection.is_abandoned() {
                options.monitor.cancel();
            }
        }
        let answer = worker.join().map_err(|_| Refusal::Failed)??;
        Ok(Response::json(Response::OK, answer))
    })
}
