//! A trace as a person reads it: by identifier, with repetition counted and long stretches cut.

use super::observation::{Action, Change, Observation, Step};
use super::ports::{PortId, Ports, Slot};
use crate::answer::Timeline;
use crate::source::Bounds;
use crate::support::Nat;

/// A longer list shows this many entries at each end.
const SHOWN_AT_EACH_END: usize = 8;

/// A line for each identifier that is used, each number and each `cell`, and one for the result.
pub(crate) fn timelines(ports: &Ports, observation: &Observation) -> Vec<Timeline> {
    let method = ports.method(PortId::ROOT, observation);
    let line = |(slot, step): (&Slot, &Step)| {
        let actions = match step {
            Step::Uses(uses) if !uses.is_empty() => listed(uses),
            Step::Number(n) => n.to_string(),
            Step::Cell(Change { before, after }) => format!("before {before}, after {after}"),
            Step::Array(all) => {
                format!(
                    "before [{}], after [{}]",
                    contents(all, |it| &it.before),
                    contents(all, |it| &it.after)
                )
            }
            Step::Uses(_) | Step::Field(_) => return None,
        };
        Some(Timeline { name: ports.name(slot.port()?), actions })
    };
    let result = Timeline { name: ports.name(method), actions: observation.action.to_string() };
    ports[method].slots.iter().zip(&observation.steps).filter_map(line).chain([result]).collect()
}

fn contents(cells: &[Change], when: fn(&Change) -> &Nat) -> String {
    listed(&Vec::from_iter(cells.iter().map(|it| Action::Value(when(it).clone()).into())))
}

fn listed(uses: &[Observation]) -> String {
    let runs: Vec<_> = uses.chunk_by(|a, b| a == b).collect();
    let show = |run: &&[Observation]| match run.len() {
        count @ 1..=3 => vec![single(&run[0]); count].join(", "),
        count => format!("{} ×{count}", single(&run[0])),
    };
    let join = |runs: &[&[Observation]]| runs.iter().map(show).collect::<Vec<_>>().join(", ");
    if runs.len() <= 3 * SHOWN_AT_EACH_END {
        return join(&runs);
    }
    let (first, rest) = runs.split_at(SHOWN_AT_EACH_END);
    let (hidden, last) = rest.split_at(rest.len() - SHOWN_AT_EACH_END);
    format!(
        "{}, … {} more …, {}",
        join(first),
        hidden.iter().map(|run| run.len()).sum::<usize>(),
        join(last)
    )
}

fn single(observation: &Observation) -> String {
    let mut text = String::new();
    let _ = observation.write(&mut text, |uses, f| f.write_str(&listed(uses)));
    text
}

const DEFAULT_VALUES: u64 = 2;
const DEFAULT_LENGTH: u64 = 8;

/// The user's bounds on values and length, or the defaults.
pub(crate) fn limits(bounds: &Bounds) -> (u64, u64) {
    let modulus = bounds.modulus.as_ref().map(|modulus| modulus.to_u64().unwrap_or(u64::MAX));
    let values =
        bounds.values.or(modulus).unwrap_or(DEFAULT_VALUES).min(modulus.unwrap_or(u64::MAX));
    (values, bounds.length.unwrap_or(DEFAULT_LENGTH))
}
