//! The playground: one page, and the library's questions over HTTP on loopback.
//!
//! A connection carries one request and has a thread to itself, and its question a process. So a
//! slow question blocks no other, and hanging up cancels it. The server keeps nothing between
//! requests: the program is in each one.

mod catalogue;
mod http;
mod questions;
mod refusal;
mod request;
mod routes;

use std::net::{Ipv4Addr, TcpListener};
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use std::time::Duration;

use crate::{Error, Options};
use http::Connection;
pub(crate) use routes::work;

/// A fixed port keeps links working from one day, or one machine, to the next.
const USUAL_PORT: u16 = 8517;
const MOST_CONNECTIONS: usize = 256;
const MOST_QUESTIONS: usize = 32;

pub(crate) struct Playground {
    listener: TcpListener,
    port: u16,
    /// The time and memory of a question.
    defaults: Options,
    connections: Seats,
    questions: Seats,
}

impl Playground {
    /// Without a port, takes the usual one, or else any that is free.
    pub(crate) fn bind(port: Option<u16>, defaults: Options) -> Result<Playground, Error> {
        let listen = |port| TcpListener::bind((Ipv4Addr::LOCALHOST, port));
        let refused = |cause| {
            let port = port.unwrap_or(USUAL_PORT);
            Error::Usage(format!(
                "cannot listen on port {port}: {cause}; --port 0 picks a free one"
            ))
        };
        let listener = port.map_or_else(|| listen(USUAL_PORT).or_else(|_| listen(0)), listen);
        let listener = listener.map_err(refused)?;
        Ok(Playground {
            port: listener.local_addr().map_err(refused)?.port(),
            listener,
            defaults,
            connections: Seats(AtomicUsize::new(MOST_CONNECTIONS)),
            questions: Seats(AtomicUsize::new(MOST_QUESTIONS)),
        })
    }

    pub(crate) fn url(&self) -> String {
        format!("http://127.0.0.1:{}/", self.port)
    }

    pub(crate) fn serve(&self) -> ! {
        std::thread::scope(|scope| {
            loop {
                // With no seat or no descriptor to spare, callers wait in the listener's queue.
                let seat = self.connections.take();
                let Some((seat, Ok((stream, _)))) = seat.map(|it| (it, self.listener.accept()))
                else {
                    std::thread::sleep(Duration::from_millis(20));
                    continue;
                };
                let _ = std::thread::Builder::new().spawn_scoped(scope, move || {
                    let mut connection = Connection::new(stream);
                    let response = routes::respond(self, &mut connection);
                    connection.finish(&response.unwrap_or_else(|refusal| refusal.answer().into()));
                    drop(seat);
                });
            }
        })
    }
}

/// How many more of something may be under way.
struct Seats(AtomicUsize);

struct Seat<'a>(&'a Seats);

impl Seats {
    fn take(&self) -> Option<Seat<'_>> {
        self.0.fetch_update(SeqCst, SeqCst, |free| free.checked_sub(1)).ok().map(|_| Seat(self))
    }
}

impl Drop for Seat<'_> {
    fn drop(&mut self) {
        self.0.0.fetch_add(1, SeqCst);
    }
}
