//! Recursion that cannot overflow the stack, whichever thread the caller is on.

#[cfg(not(target_family = "wasm"))]
use stacker::maybe_grow;

/// A browser keeps the calls on a stack of its own, which cannot grow. The page reports an overflow.
#[cfg(target_family = "wasm")]
fn maybe_grow<T>(_least: usize, _size: usize, work: impl FnOnce() -> T) -> T {
    work()
}

const RED_ZONE: usize = 256 * 1024;
const SEGMENT: usize = 16 * 1024 * 1024;
/// Only reserved: pages are touched as they are needed.
const ROOMY: usize = 256 * 1024 * 1024;

/// Wraps the body of a recursive function, and moves it to a new stack segment when room is short.
#[inline]
pub(crate) fn deep<T>(work: impl FnOnce() -> T) -> T {
    maybe_grow(RED_ZONE, SEGMENT, work)
}

/// Runs a whole job with room for derived `Drop`, `Clone` and `Eq` on the deepest terms allowed.
pub(crate) fn roomy<T>(work: impl FnOnce() -> T) -> T {
    maybe_grow(ROOMY / 2, ROOMY, work)
}
