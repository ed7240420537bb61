//! Who may ask, what is where, and how long a question may take.

use std::time::Instant;

use super::http::{Connection, Head, Response};
use super::listener::Playground;
use crate::Options;
use crate::playground::refusal::{Answer, OK, Refusal};
use crate::playground::{catalogue, questions, request};
use crate::supervisor::{self, Worker};
use crate::support::embedded::PAGE;

pub(super) fn respond(
    playground: &Playground,
    connection: &mut Connection,
) -> Result<Response, Refusal> {
    let head = connection.head()?;
    admit(&head, playground.port)?;
    let is_question = |route: &&str| questions::answerer(route).is_some();
    if let Some(route) = head.path.strip_prefix("/api/").filter(is_question) {
        if head.method != "POST" {
            return Err(Refusal::Method("POST"));
        }
        let body = connection.body(&head)?;
        serde_json::from_slice::<request::Question>(&body)?;
        return ask(playground, route, &String::from_utf8_lossy(&body), connection);
    }
    let response = match head.path.as_str() {
        "/api/catalogue" => Answer::ok(catalogue::list(&playground.defaults)).into(),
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
    Ok(Response { status: OK.to_owned(), media_type, body })
}

/// A worker answers, while this thread watches the caller and the clock.
fn ask(
    playground: &Playground,
    route: &str,
    body: &str,
    connection: &mut Connection,
) -> Result<Response, Refusal> {
    let _seat = playground.questions.take().ok_or(Refusal::Busy)?;
    // Each claim of a file has the timeout to itself, so the request needs a limit too.
    let longest = request::longest_time(&playground.defaults).saturating_mul(2);
    let started = Instant::now();
    let cancels = || started.elapsed() > longest || connection.is_abandoned();
    let answer: Answer = Worker::default().ask(&(route, body), cancels).or(Err(Refusal::Failed))?;
    Ok(answer.into())
}

/// The worker's side.
pub(crate) fn work(defaults: &Options) -> ! {
    supervisor::work(defaults, |(route, body): (String, String), supervisor| {
        questions::answer(&route, &body, defaults, supervisor)
    })
}
