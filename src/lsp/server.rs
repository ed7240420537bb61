//! The documents that are open, and the messages about them.

use std::collections::BTreeMap;
use std::io;
use std::path::Path;
use std::sync::Arc;
use std::sync::mpsc::{self, Sender};

use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use serde_json::{Value, json};

use super::diagnostics;
use super::positions::Unit;
use super::requests::{Answer, Ask, Document, Job, Task};
use super::verdicts::Judging;
use crate::supervisor::Worker;
use crate::{Error, Language};

enum Event {
    Message(Message),
    /// For the text that had this number.
    Verdict {
        edit: u64,
        diagnostic: Value,
    },
    End(io::Result<()>),
}

#[derive(PartialEq)]
enum Phase {
    Starting,
    Serving,
    ShutDown,
}

struct Open {
    document: Arc<Document>,
    version: Value,
    edit: u64,
    /// `None` until this text is checked.
    diagnostics: Option<Vec<Value>>,
    is_published: bool,
    judging: Option<Judging>,
}

struct Server {
    phase: Phase,
    unit: Unit,
    language: Option<Language>,
    open: BTreeMap<String, Open>,
    edits: u64,
    worker: Worker,
    events: Sender<Event>,
}

/// Serves on standard input and output. Says whether the client ended it in good order.
pub(crate) fn serve(language: Option<Language>) -> Result<bool, Error> {
    let (events, inbox) = mpsc::channel();
    let messages = events.clone();
    std::thread::spawn(move || {
        let mut input = io::stdin().lock();
        let end = loop {
            match Message::read(&mut input) {
                Ok(Some(message)) => drop(messages.send(Event::Message(message))),
                end => break end.map(drop),
            }
        };
        let _ = messages.send(Event::End(end));
    });
    let (phase, unit, open, worker) =
        (Phase::Starting, Unit::default(), BTreeMap::new(), Worker::default());
    let mut server = Server { phase, unit, language, open, edits: 0, worker, events };
    loop {
        // Of several edits that are waiting, only the last is checked.
        let event = inbox.try_recv().or_else(|_| {
            server.publish();
            inbox.recv()
        });
        match event.expect("the server holds a sender") {
            Event::Message(Message::Request(request)) => send(server.respond(request)),
            Event::Message(Message::Notification(it)) if it.method == "exit" => {
                return Ok(server.phase == Phase::ShutDown);
            }
            Event::Message(Message::Notification(it)) => _ = server.note(it),
            Event::Message(Message::Response(_)) => {}
            Event::Verdict { edit, diagnostic } => {
                if let Some(open) = server.open.values_mut().find(|it| it.edit == edit) {
                    open.diagnostics.get_or_insert_default().push(diagnostic);
                    open.is_published = false;
                }
            }
            Event::End(end) => {
                server.publish();
                return end.map(|()| true).map_err(|cause| Error::io(Path::new("<stdin>"), cause));
            }
        }
    }
}

fn send(message: impl Into<Message>) {
    // If the client has gone, its input ends too.
    let _ = message.into().write(&mut io::stdout().lock());
}

impl Server {
    fn respond(&mut self, Request { id, method, params }: Request) -> Response {
        let refuse =
            |code: ErrorCode, why: &str| Response::new_err(id.clone(), code as i32, why.to_owned());
        let ask = match (&self.phase, method.as_str()) {
            (Phase::Starting, "initialize") => {
                return Response::new_ok(id, self.initialize(&params));
            }
            (Phase::Starting, _) => {
                return refuse(ErrorCode::ServerNotInitialized, "`initialize` comes first");
            }
            (Phase::ShutDown, _) => {
                return refuse(ErrorCode::InvalidRequest, "the server is shut down");
            }
            (_, "shutdown") => {
                self.publish();
                self.open.clear();
                self.phase = Phase::ShutDown;
                return Response::new_ok(id, ());
            }
            (_, "textDocument/formatting") => None,
            (_, "textDocument/hover") => Some(Ask::Hover),
            (_, "textDocument/definition") => Some(Ask::Definition),
            (_, "textDocument/references") => Some(Ask::References),
            (_, "textDocument/completion") => Some(Ask::Completion),
            (_, "textDocument/rename") => {
                Some(Ask::Rename(params["newName"].as_str().unwrap_or_default().to_owned()))
            }
            _ => {
                return refuse(
                    ErrorCode::MethodNotFound,
                    &format!("there is no method `{method}`"),
                );
            }
        };
        let Some(open) = params["textDocument"]["uri"].as_str().and_then(|it| self.open.get(it))
        else {
            return refuse(ErrorCode::InvalidParams, "the document is not open");
        };
        let task = match (ask, serde_json::from_value(params["position"].clone())) {
            (None, _) => Task::Format,
            (Some(ask), Ok(position)) => Task::At(position, ask),
            (_, Err(error)) => {
                return refuse(ErrorCode::InvalidParams, &format!("the position: {error}"));
            }
        };
        match ask_of(&mut self.worker, &open.document, task) {
            Ok(result) => Response::new_ok(id, result),
            Err(why) => refuse(ErrorCode::RequestFailed, &why),
        }
    }

    fn initialize(&mut self, params: &Value) -> Value {
        let offered = params["capabilities"]["general"]["positionEncodings"].as_array();
        let mut known =
            offered.into_iter().flatten().filter_map(|it| serde_json::from_value(it.clone()).ok());
        (self.phase, self.unit) = (Phase::Serving, known.next().unwrap_or_default());
        let whole_text = 1;
        json!({
            "serverInfo": { "name": "sci", "version": env!("CARGO_PKG_VERSION") },
            "capabilities": {
                "positionEncoding": self.unit,
                "textDocumentSync": { "openClose": true, "change": whole_text },
                "hoverProvider": true,
                "definitionProvider": true,
                "referencesProvider": true,
                "renameProvider": true,
                "documentFormattingProvider": true,
                "completionProvider": {},
            },
        })
    }

    /// A notification has no reply, so one that is malformed is passed over.
    fn note(&mut self, Notification { method, params }: Notification) -> Option<()> {
        let item = &params["textDocument"];
        let uri = item["uri"].as_str().filter(|_| self.phase == Phase::Serving)?.to_owned();
        let (text, language) = match method.as_str() {
            "textDocument/didOpen" => {
                let named = || Language::from_extension(item["languageId"].as_str()?);
                let language = self.language.or(Language::of_path(Path::new(&uri))).or_else(named);
                (&item["text"], language.unwrap_or_default().extension().to_owned())
            }
            "textDocument/didChange" => {
                let last = params["contentChanges"].as_array()?.last()?;
                (&last["text"], self.open.get(&uri)?.document.language.clone())
            }
            "textDocument/didClose" => {
                self.open.remove(&uri)?;
                show(json!({ "uri": uri, "diagnostics": [] }));
                return Some(());
            }
            _ => return None,
        };
        let document = Document {
            uri: uri.clone(),
            text: text.as_str()?.to_owned(),
            language,
            unit: self.unit,
        };
        self.edits += 1;
        let (document, version, edit) = (Arc::new(document), item["version"].clone(), self.edits);
        let open =
            Open { document, version, edit, diagnostics: None, is_published: false, judging: None };
        self.open.insert(uri, open);
        Some(())
    }

    fn publish(&mut self) {
        for (uri, open) in self.open.iter_mut().filter(|it| !it.1.is_published) {
            let diagnostics = open.diagnostics.get_or_insert_with(|| {
                let mut checked = ask_of(&mut self.worker, &open.document, Task::Check)
                    .unwrap_or_else(|why| {
                        let start = json!({ "line": 0, "character": 0 });
                        let range = json!({ "start": start, "end": start });
                        json!({ "diagnostics": [diagnostics::of_failure(&why, range)] })
                    });
                if let Some(claims @ 1..) = checked["claims"].as_u64() {
                    let (events, edit) = (self.events.clone(), open.edit);
                    let report =
                        move |diagnostic| drop(events.send(Event::Verdict { edit, diagnostic }));
                    open.judging =
                        Some(Judging::start(Arc::clone(&open.document), claims as usize, report));
                }
                serde_json::from_value(checked["diagnostics"].take()).unwrap_or_default()
            });
            show(json!({ "uri": uri, "version": open.version, "diagnostics": diagnostics }));
            open.is_published = true;
        }
    }
}

fn show(params: Value) {
    send(Notification::new("textDocument/publishDiagnostics".to_owned(), params));
}

fn ask_of(worker: &mut Worker, document: &Document, task: Task) -> Answer {
    let job: Job<_> = (Some(document), task);
    worker.ask(&job, || false).unwrap_or_else(|error| Err(error.to_string()))
}
