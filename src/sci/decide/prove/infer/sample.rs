//! Runs of the product on small random numbers. They show how loops line up, and rule out most
//! false invariants before the decision procedure is asked.

use fastrand::Rng;
use hashbrown::HashMap;

use super::align::uncut;
use super::survey::Survey;
use crate::answer::Side;
use crate::logic::{Int, Logic, Path, Valuation};
use crate::sci::decide::prove::product::{
    End, Environment, Exit, Obstacle, Point, Product, Schedule, Start, Walk,
};
use crate::sci::machine::{Label, Move};
use crate::sci::semantics::ports::{Signal, Tape};
use crate::support::Stop;

const RUNS: u64 = 36;
const RUN_FUEL: u64 = 4_000;
const CUTS_IN_A_RUN: usize = 32;
const PROFILED_RUNS: u64 = 18;
const PROFILED_ROUNDS: u32 = 150;

#[derive(Clone, Copy, Default)]
pub(crate) struct Count {
    pub entries: u32,
    pub rounds: u32,
}

/// How often one run came to each label.
pub(crate) type Traffic = HashMap<(Side, Label), Count>;

/// The states that were seen at each point.
#[derive(Default)]
pub(crate) struct Samples(pub HashMap<Point, Vec<Valuation>>);

struct Dice {
    seed: u64,
    rng: Rng,
    /// Every number is below this.
    ceiling: i64,
    traffic: Option<Traffic>,
}

impl Dice {
    fn new(product: &Product, seed: u64) -> Dice {
        let modulus = product.machines[0].modulus.as_ref().and_then(|it| Int::from(it).word());
        let ceiling = [9, 4, 14][seed as usize % 3].min(modulus.unwrap_or(i64::MAX));
        Dice { seed, rng: Rng::with_seed(seed), ceiling, traffic: None }
    }
}

impl Environment for Dice {
    fn choose(&mut self, moves: &[Move]) -> usize {
        let goes_on = moves[0].signal == Signal::Done && self.rng.u8(..6) > 0;
        match moves[0].signal {
            Signal::Done if !goes_on => 0,
            _ => self.rng.usize(usize::from(goes_on)..moves.len()),
        }
    }

    /// In each run some tapes mostly say zero, so that a loop on their word goes round.
    fn number(&mut self, tape: Tape) -> Int {
        let is_keen = Rng::with_seed(self.seed << 32 | u64::from(tape.0)).u8(..4) == 0;
        let is_zero = is_keen && self.rng.u8(..5) > 0;
        if is_zero { Int::ZERO } else { self.rng.i64(0..self.ceiling).into() }
    }

    fn observe(&mut self, side: Side, from: Label, to: Label) {
        if let Some(traffic) = &mut self.traffic {
            let count = traffic.entry((side, to)).or_default();
            *if from < to { &mut count.entries } else { &mut count.rounds } += 1;
        }
    }
}

fn first_exit(
    product: &Product,
    schedule: &Schedule,
    start: &Start,
    dice: &mut Dice,
    logic: &mut Logic,
) -> Result<Option<Exit>, Stop> {
    let mut walk = Walk::new(product, schedule, start, logic)?;
    walk.environment = Some(dice);
    walk.next(logic)
}

/// The traffic of runs in which the sides agree. Empty unless both have silent loops to align.
pub(crate) fn profile(
    product: &Product,
    surveys: &[Survey; 2],
    logic: &mut Logic,
) -> Result<Vec<Traffic>, Stop> {
    let (schedule, mut runs) = (uncut(surveys, [PROFILED_ROUNDS; 2]), Vec::new());
    for seed in (0..PROFILED_RUNS).filter(|_| surveys.iter().all(|it| it.silent().count() > 0)) {
        let mut dice = Dice { traffic: Some(Traffic::new()), ..Dice::new(product, seed) };
        dice.ceiling *= if product.machines[0].modulus.is_none() { 3 } else { 1 };
        let start = Start::entry(product);
        if let Some(None) =
            logic.within(RUN_FUEL, |it| first_exit(product, &schedule, &start, &mut dice, it))?
        {
            runs.extend(dice.traffic);
        }
    }
    Ok(runs)
}

/// Why a schedule cannot lead to a proof.
pub(crate) enum Refusal {
    Differ,
    Lost(Obstacle),
}

pub(crate) fn sample(
    product: &Product,
    schedule: &Schedule,
    logic: &mut Logic,
) -> Result<Result<Samples, Refusal>, Stop> {
    let mut samples = Samples::default();
    for seed in 0..RUNS {
        let (mut dice, mut start) = (Dice::new(product, seed), Start::entry(product));
        let run = |logic: &mut Logic| {
            for _ in 0..CUTS_IN_A_RUN {
                let cut = match first_exit(product, schedule, &start, &mut dice, logic)?
                    .map(|it| it.end)
                {
                    None => break,
                    Some(End::Cut(cut)) => cut,
                    Some(End::Differ(..)) => return Ok(Some(Refusal::Differ)),
                    Some(End::Lost(obstacle)) => return Ok(Some(Refusal::Lost(obstacle))),
                };
                let values = cut.values.iter().map(|(atom, value)| (*atom, value.constant.clone()));
                samples.0.entry(cut.point.clone()).or_default().push(values.collect());
                start = Start { point: cut.point, values: cut.values, path: Path::default() };
            }
            Ok(None)
        };
        if let Some(Some(refusal)) = logic.within(RUN_FUEL, run)? {
            return Ok(Err(refusal));
        }
    }
    Ok(Ok(samples))
}
