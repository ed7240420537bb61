//! Two jobs on two cores.

use super::{fault, stack};

/// Runs both jobs at once, or in turn if the system refuses a thread.
pub(crate) fn both<A, B: Send>(
    first: impl FnOnce() -> A,
    mut second: impl FnMut() -> B + Send,
) -> (A, B) {
    let inherited = fault::current();
    let (a, b) = std::thread::scope(|scope| {
        let job = || inherited.during(|| stack::roomy(&mut second));
        let thread = std::thread::Builder::new().spawn_scoped(scope, job);
        let a = first();
        let joined = thread.ok().map(std::thread::ScopedJoinHandle::join);
        (a, joined.map(|result| result.unwrap_or_else(|panic| std::panic::resume_unwind(panic))))
    });
    (a, b.unwrap_or_else(second))
}
