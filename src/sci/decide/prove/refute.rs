//! Differences found by solving: each path from the entry that ends in one gives its own inputs.

use super::infer::{Survey, uncut};
use super::product::{End, Product, Start, Walk};
use crate::answer::Side;
use crate::logic::{Answer, Logic};
use crate::sci::machine::{Bytecode, Ending, Reads, replay};
use crate::sci::semantics::observation::Observation;
use crate::support::Stop;

/// The rounds of a loop that may pass without a branch, for each that may branch.
const QUIET_ROUNDS: u32 = 64;
const REPLAY_FUEL: u64 = 50_000;

#[derive(Default)]
pub(super) struct Suspects {
    /// The other side was run, and does not have it.
    pub certain: Option<Observation>,
    /// The other side was still running.
    pub doubtful: Option<Observation>,
}

/// Follows loops for ever more rounds, until it is certain, has seen every path or has spent `fuel`.
pub(super) fn refute(
    product: &Product,
    surveys: &[Survey; 2],
    fuel: u64,
    logic: &mut Logic,
) -> Result<Suspects, Stop> {
    let (codes, mut suspects) = (product.machines.map(Bytecode::new), Suspects::default());
    logic.within(fuel, |logic| {
        for rounds in [0].into_iter().chain((0..20).map(|power| 1 << power)) {
            let schedule = uncut(surveys, [rounds, QUIET_ROUNDS * (rounds + 1)]);
            let mut walk = Walk::new(product, &schedule, &Start::entry(product), logic)?;
            let mut is_complete = true;
            while let Some(exit) = walk.next(logic)? {
                let End::Differ(side, history) = exit.end else {
                    is_complete = false;
                    continue;
                };
                if let Answer::Example(mut example) = logic.example(&exit.path)?
                    && let Some(trace) = walk.observation(side, history, &mut example, &logic.atoms)
                    && suspects.examine(trace, side, &codes, logic)?
                {
                    return Ok(());
                }
            }
            if is_complete {
                break;
            }
        }
        Ok(())
    })?;
    Ok(suspects)
}

impl Suspects {
    /// Whether the trace is certain.
    fn examine(
        &mut self,
        trace: Observation,
        side: Side,
        codes: &[Bytecode; 2],
        logic: &mut Logic,
    ) -> Result<bool, Stop> {
        let mut meter = logic.meter.budget().meter(REPLAY_FUEL);
        let code = &codes[side.other().index()];
        match replay(code, &trace, Reads::Exact, &mut meter).ending {
            Ending::Accepted => {}
            Ending::Stopped(_) => drop(self.doubtful.get_or_insert(trace)),
            Ending::Parted { .. } | Ending::Diverges(..) => self.certain = Some(trace),
        }
        logic.meter.charge(20 + (meter.spent() + code.size() as u64) / 16)?;
        Ok(self.certain.is_some())
    }
}
