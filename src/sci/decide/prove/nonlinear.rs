//! The search for a proof whose invariants are not linear.

use super::check::Proposal;
use super::infer::{self, Detail, Refusal};
use super::product::{Role, Schedule};
use super::strategy::{Finding, Outcome, Plan, Prover, settle};
use crate::logic::Reach;

const MOST_PLANS: usize = 3;
const KEPT_INPUTS: usize = 4;
const LESSONS: usize = 3;

impl Prover<'_, '_> {
    /// Leaves the logic at its full reach if it finds a proof, which must be checked in that way.
    pub(super) fn search_curved(&mut self, alignments: &[Schedule], fuel: u64) -> Outcome {
        let (clues, tactics) = (self.clues.clone(), std::mem::take(&mut self.logic.tactics));
        self.logic.tactics.question_fuel = fuel / 8;
        let found = self.search_with_laws(alignments, fuel);
        if !matches!(found, Ok(Some(Finding::Proof(..)))) {
            self.is_cut_short |= self.logic.tactics.ran_dry;
            (self.clues, self.logic.tactics) = (clues, tactics);
        }
        found
    }

    fn search_with_laws(&mut self, alignments: &[Schedule], fuel: u64) -> Outcome {
        if alignments[0].never_cuts() {
            self.logic.tactics.reach = Reach::Splits;
            self.logic.tactics.question_fuel = fuel / 2;
            let (invariants, ranks) = Default::default();
            return self
                .submit(Proposal { schedule: alignments[0].clone(), invariants, ranks }, fuel);
        }
        let mut plans = Vec::new();
        // Loops that runs do not show to keep step are better taken one after the other.
        let mut alignments: Vec<_> = alignments.iter().take(MOST_PLANS + 1).collect();
        alignments.sort_by_key(|it| {
            it.partners.is_empty() && it.places.iter().flatten().all(|it| it.1.role != Role::Alone)
        });
        for alignment in alignments {
            let schedule = Schedule {
                kept_inputs: KEPT_INPUTS,
                pinned: Default::default(),
                ..alignment.clone()
            };
            self.logic.tactics.reach = Reach::Linear;
            let samples = match infer::sample_widely(self.product, &schedule, &mut self.logic)? {
                Ok(samples) => samples,
                Err(Refusal::Differ) => return Ok(Some(Finding::Hopeless)),
                Err(Refusal::Lost(_)) => continue,
            };
            let (product, clues) = (self.product, &self.clues);
            let fitted = self
                .logic
                .within(fuel, |it| infer::conjectures(product, &schedule, &samples, clues, it))?;
            let plan = Plan { schedule, samples, conjectures: fitted.unwrap_or_default() };
            self.prepare(&plan);
            settle!(self.attempt(&plan, Detail::Affine, fuel));
            plans.push(plan);
        }
        for plan in plans.iter().take(MOST_PLANS) {
            self.prepare(plan);
            settle!(self.learn(plan, LESSONS, fuel));
        }
        Ok(None)
    }

    fn prepare(&mut self, plan: &Plan) {
        self.logic.tactics.reach = Reach::Splits;
        self.logic.tactics.samples = plan.samples.few();
    }
}
