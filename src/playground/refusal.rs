//! The answer to a request, and why it may get none.

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::Error;

pub(super) const LONGEST_HEAD: usize = 64 << 10;
pub(super) const LONGEST_BODY: usize = 1 << 20;
pub(super) const OK: &str = "200 OK";

/// One JSON object, with the `format` that `--json` gives it.
#[derive(Serialize, Deserialize)]
pub(super) struct Answer {
    /// As in `200 OK`.
    pub status: String,
    pub body: String,
}

impl Answer {
    fn new(status: &str, mut object: Value) -> Answer {
        object["format"] = 1.into();
        Answer { status: status.to_owned(), body: object.to_string() }
    }

    pub(super) fn ok(object: Value) -> Answer {
        Answer::new(OK, object)
    }
}

#[derive(Debug, thiserror::Error)]
pub(super) enum Refusal {
    #[error("this is not an HTTP request: {0}")]
    NotHttp(String),
    #[error("the request has more than one `{0}`")]
    RepeatedHeader(&'static str),
    #[error("the request did not arrive whole")]
    Unfinished,
    #[error("the head of a request may have {} KiB at most", LONGEST_HEAD >> 10)]
    LongHead,
    #[error("a request may have {} MiB at most; use the command line", LONGEST_BODY >> 20)]
    LongBody,
    #[error("a question needs a `Content-Length`, and no `Transfer-Encoding`")]
    NoLength,
    #[error("the playground answers at 127.0.0.1 and localhost only")]
    ForeignHost,
    #[error("the playground answers its own page only")]
    ForeignOrigin,
    #[error("there is no such route")]
    NoRoute,
    #[error("this route takes {0}")]
    Method(&'static str),
    #[error("the question is malformed: {0}")]
    Malformed(#[from] serde_json::Error),
    #[error("`{field}` must be {wanted}")]
    Field { field: &'static str, wanted: String },
    #[error("too many questions are under way; cancel one, or wait")]
    Busy,
    #[error("the analyzer failed on this question, which is a bug")]
    Failed,
    #[error(transparent)]
    NotAsked(#[from] Error),
}

impl Refusal {
    pub(super) fn answer(&self) -> Answer {
        use Refusal::*;
        let status = match self {
            NotHttp(_) | RepeatedHeader(_) | Malformed(_) | Field { .. } => "400 Bad Request",
            ForeignHost | ForeignOrigin => "403 Forbidden",
            NoRoute => "404 Not Found",
            Method(_) => "405 Method Not Allowed",
            Unfinished => "408 Request Timeout",
            NoLength => "411 Length Required",
            LongBody => "413 Content Too Large",
            NotAsked(_) => "422 Unprocessable Content",
            LongHead => "431 Request Header Fields Too Large",
            Failed => "500 Internal Server Error",
            Busy => "503 Service Unavailable",
        };
        let diagnostics = match self {
            NotAsked(Error::Rejected(diagnostics)) => &diagnostics[..],
            _ => &[],
        };
        Answer::new(status, json!({ "error": self.to_string(), "diagnostics": diagnostics }))
    }
}
