//! The playground in a browser's worker, which the page ends if a question overruns.

use super::refusal::Answer;
use super::{catalogue, questions};
use crate::supervisor::Supervisor;
use crate::{Options, Solver};

/// Half of what a browser is sure to give a module.
const MEMORY: u64 = 1 << 30;

/// The body that `sci serve` would answer with. A refusal has `error`.
pub fn answer_in_browser(route: &str, body: &str) -> String {
    let defaults = Options { solver: Solver::None, memory: MEMORY, ..Options::default() };
    match route {
        "catalogue" => Answer::ok(catalogue::list(&defaults)).body,
        _ => questions::answer(route, body, &defaults, &Supervisor::absent()).body,
    }
}
