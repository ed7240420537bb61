//! What a search has covered so far, and what stood in its way.

use crate::answer::{Comparison, Covered, Method, Options};
use crate::source::Bounds;
use crate::support::Stop;

pub(crate) struct Ledger<'a> {
    options: &'a Options,
    /// The best `bounded` verdict.
    best: Option<Comparison>,
    /// Why some run was cut short.
    cut: Option<Stop>,
    /// The prover's advice.
    hint: Option<String>,
}

impl<'a> Ledger<'a> {
    pub(crate) fn new(options: &'a Options) -> Ledger<'a> {
        Ledger { options, best: None, cut: None, hint: None }
    }

    pub(crate) fn covered(&self) -> Option<Covered> {
        self.best.as_ref()?.covered
    }

    /// The agreement, if it answers the question. Otherwise it may be the best so far.
    pub(crate) fn keep(&mut self, agreement: Comparison) -> Option<Comparison> {
        if agreement.agrees_within(&self.options.bounds) {
            return Some(agreement);
        }
        if self.covered().map(breadth) < agreement.covered.map(breadth) {
            self.options.monitor.keep(agreement.clone());
            self.best = Some(agreement);
        }
        None
    }

    pub(crate) fn note_cut(&mut self, cut: Option<Stop>) {
        self.cut = self.cut.or(cut);
    }

    pub(crate) fn note_hint(&mut self, hint: Option<String>) {
        self.hint = hint.or(self.hint.take());
    }

    /// The verdict of a search that ends without an answer.
    pub(crate) fn give_up(self, stop: Option<Stop>) -> Comparison {
        let cut = self.cut.map(|cut| match (cut, self.options.fuel) {
            (Stop::Fuel, None) => "a run neither ended nor was proved to diverge".to_owned(),
            _ => cut.to_string(),
        });
        let mut causes: Vec<_> =
            stop.map(|it| it.to_string()).into_iter().chain(cut).chain(self.hint).collect();
        if causes.is_empty() {
            causes.push("no method could go further".to_owned());
        }
        let Some(best) = self.best else {
            return Comparison::unknown(Method::Search, causes.join("; "));
        };
        if self.options.bounds == Bounds::default() {
            causes.push("or ask a bounded question with --values and --length".to_owned());
        }
        Comparison { reason: Some(causes.join("; ")), ..best }
    }
}

/// Orders what was covered: both bounds should be large.
fn breadth(Covered { values, length }: Covered) -> (u64, u64) {
    let (values, length) = (values.unwrap_or(u64::MAX), length.unwrap_or(u64::MAX));
    (values.min(length), values.max(length))
}
