//! A sentence on where the two terms part.

use crate::answer::Side;
use crate::sci::decide::pair::Pair;
use crate::sci::machine::{Ending, Label};
use crate::sci::semantics::observation::Observation;
use crate::sci::semantics::ports::{Letter, Player, PortId, Ports, Signal};

/// `failure` is how the other side's run on the observation ends.
pub(super) fn tell(pair: &Pair, side: Side, observation: &Observation, failure: &Ending) -> String {
    let (ports, sources, other) = (pair.ports(), &pair.question.sources, side.other());
    let span = |at: &Label| pair.machines[other.index()].spans[at.index()];
    let deviation = match failure {
        Ending::Parted { at, wanted, made: Some(made) } => {
            let place = sources.locate(span(at));
            match wanted {
                Some(wanted) => format!(
                    "{} at {place}, where the {side} term {}",
                    deed(ports, made),
                    deed(ports, wanted)
                ),
                None if is_used(ports, made.port, observation) => {
                    format!("{} once more, at {place}", deed(ports, made))
                }
                None => format!("also {}, at {place}", deed(ports, made)),
            }
        }
        Ending::Parted { wanted: Some(wanted), .. } => {
            format!("stops short: the {side} term goes on, and {}", deed(ports, wanted))
        }
        Ending::Diverges(why, at) => format!("diverges: {}", why.describe(span(at), sources)),
        _ => "runs for ever".to_owned(),
    };
    format!(
        "The {side} term does this and finishes. In the same environment, the {other} term {deviation}."
    )
}

fn is_used(ports: &Ports, port: PortId, observation: &Observation) -> bool {
    ports.words(observation)[ports[port].tape.index()].iter().any(|letter| letter.port == port)
}

/// What the program does in writing a letter, or in letting the environment write it.
fn deed(ports: &Ports, letter: &Letter) -> String {
    let name = ports.name(letter.port);
    let number = letter.number.clone().unwrap_or_default();
    match (letter.signal, ports[letter.port].provider) {
        (Signal::Answer, Player::Program) if letter.port == PortId::ROOT => {
            format!("gives {number}")
        }
        (Signal::Answer, Player::Program) => format!("gives {number} for `{name}`"),
        (Signal::Answer, Player::Environment) => format!("takes the answer of `{name}`"),
        (Signal::Pass, Player::Program) if let Some(cell) = ports.cell_of(letter.port) => {
            format!("leaves {number} in `{cell}`")
        }
        (Signal::Pass, Player::Program) => format!("passes {number} as `{name}`"),
        (Signal::End, _) => format!("is done with `{name}`"),
        (_, Player::Program) => format!("returns from `{name}`"),
        (Signal::Write, _) => format!("writes {number} to `{name}`"),
        (Signal::Read, _) => format!("reads `{name}`"),
        _ if !ports[letter.port].takes_nothing() => format!("calls `{name}`"),
        (Signal::Run, _) => format!("runs `{name}`"),
        _ => format!("evaluates `{name}`"),
    }
}
