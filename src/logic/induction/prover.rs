//! How one question's fuel is shared between refuting and proving.

use super::certificate::certificate;
use super::check::{Proof, check};
use super::outcome::Outcome;
use super::report::Narrator;
use super::search::{Samples, find_proof, trim, unroll};
use super::system::{Claim, System};
use super::theory::Theory;
use crate::logic::Logic;
use crate::support::{Meter, Stop};

/// The least and the most for one run on numbers.
const RUN_FUEL: [u64; 2] = [2_400, 20_000];
const GLANCING_FUEL: u64 = 6_000;
/// Shortening a proof may cost this much, and as much again as finding it did.
const TRIMMING_FUEL: u64 = 100_000;

/// Spends at most what is left on the meter; running out of that leaves the claim open.
pub(crate) fn decide(
    system: &System,
    claim: Claim,
    wants_certificate: bool,
    meter: &mut Meter,
) -> Result<Outcome, Stop> {
    let logic = &mut Logic::new(meter.budget(), meter.remaining());
    let outcome = attempt(system, claim, wants_certificate, logic);
    meter.charge(logic.meter.spent().min(meter.remaining()))?;
    match outcome {
        Err(Stop::Fuel | Stop::NumberSize | Stop::Limit(_)) => Ok(Outcome::Open(Vec::new())),
        other => other,
    }
}

fn attempt(
    system: &System,
    claim: Claim,
    wants_certificate: bool,
    logic: &mut Logic,
) -> Result<Outcome, Stop> {
    let mut theory = Theory::new(system, claim, logic)?;
    theory.obligations.replace(wants_certificate.then(Vec::new));
    let is_surveyed = logic.within(logic.meter.remaining() / 8, |it| theory.survey(it))?.is_some();
    let of_cases = theory.obligations.take();
    let run_fuel = (logic.meter.remaining() / 1_000).clamp(RUN_FUEL[0], RUN_FUEL[1]);
    let mut samples = Samples::new(&theory, run_fuel);
    let mut proof = match search(&mut samples, is_surveyed, logic) {
        Ok(Some(proof)) => proof,
        Ok(None) | Err(Stop::Fuel) => return Ok(Outcome::Open(samples.suspects())),
        Err(stop) => return Err(stop),
    };
    // The proof stands as it is if there is no fuel or time to shorten it.
    let _ =
        logic.within(TRIMMING_FUEL + logic.meter.spent(), |logic| trim(&theory, &mut proof, logic));
    let mut obligations = None;
    if wants_certificate {
        theory.obligations.replace(of_cases);
        let unlimited = logic.meter.budget().meter(u64::MAX);
        let limited = std::mem::replace(&mut logic.meter, unlimited);
        let again = check(&theory, proof.proposal().clone(), logic);
        logic.meter = limited;
        if again?.is_none() {
            return Ok(Outcome::Open(Vec::new()));
        }
        obligations = theory.obligations.take();
    }
    let narrator = Narrator { theory: &theory, atoms: &logic.atoms };
    let certificate = obligations.map(|all| certificate(&proof, &all, &narrator));
    Ok(Outcome::Proved { lines: narrator.lines(&proof), certificate })
}

fn search(
    samples: &mut Samples,
    is_surveyed: bool,
    logic: &mut Logic,
) -> Result<Option<Proof>, Stop> {
    type Method = fn(&mut Samples, &mut Logic) -> Result<Option<Proof>, Stop>;
    let fuel = logic.meter.remaining();
    let methods: [(Method, u64); 6] = [
        (|samples, logic| samples.begin(logic).map(|()| None), fuel / 3),
        (unroll, GLANCING_FUEL.max(fuel / 200)),
        (find_proof, if is_surveyed { fuel / 3 * 2 } else { 0 }),
        (|samples, logic| samples.widen(logic).map(|()| None), fuel / 16),
        (|samples, logic| samples.recheck(logic).map(|()| None), fuel / 16),
        (unroll, fuel),
    ];
    for (method, share) in methods {
        if share > 0
            && !samples.is_refuted()
            && let Some(Some(proof)) = logic.within(share, |logic| method(samples, logic))?
        {
            return Ok(Some(proof));
        }
    }
    Ok(None)
}
