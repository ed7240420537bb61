//! `equiv` and `approx`: first a proof, then a search for a frame stack that separates the terms.
//!
//! Frame stacks into an exponential type are all the contexts that there need be (the paper's ciu
//! theorem). One that ends at `Nat` stands for all its continuations, since the naturals are flat.

use fastrand::Rng;

use super::eval::CallBy;
use super::order::Order;
use super::parse::LilyGrammar;
use super::prelude::PRELUDE;
use super::print::Printer;
use super::prove::{Goal, Prover};
use super::run::observe;
use super::scope::{Global, Lily, Typed};
use super::stacks::{Gaps, HOLE, Observed, Reach, Stacks};
use super::term::Term;
use super::types::Type;
use crate::answer::{
    Comparison, Covered, Discipline, Method, Programs, Side, Witness, check_source,
};
use crate::calculi::rewriting::{LONGEST_VALUE, clip, decided};
use crate::source::{Bounds, Grammar, Source, SourceId, Sources, parse};
use crate::support::{Budget, Stop};

const PROOF_FUEL: u64 = 300_000;
/// The steps for one term in one stack, at first.
const TRIAL_FUEL: u64 = 100_000;
/// With no bounds from the user, the search ends after this many steps, so that its answer does not
/// depend on the clock.
const MOST_WORK: u64 = 12_000_000;
/// What writing and checking a stack costs, in steps.
const STACK_WORK: u64 = 400;
/// Taking a list apart needs a longer stack than can be reached by trying them all. So each round
/// also tries this many longer ones for each unit of its own length.
const SAMPLED: u64 = 150;
const SAMPLED_LENGTH: u64 = 40;

const UNDECIDED: &str = "a term neither gave a value nor was proved to diverge in some frame stack";

/// Two closed terms of one type.
pub(super) struct Pair<'a> {
    pub terms: [&'a Term; 2],
    pub ty: &'a Type,
    pub goal: Goal,
    pub budget: &'a Budget,
}

/// What one term does in one stack: `None` if it diverges, and 0 for mere termination.
type Behaviour = Option<u64>;

enum Round {
    Separated(Box<Witness>),
    /// With whether every trial was decided.
    Finished(Gaps, bool),
}

impl Pair<'_> {
    pub(super) fn compare(&self, bounds: &Bounds) -> Comparison {
        if self.is_proved(PROOF_FUEL) {
            let proof = "Applied to arbitrary arguments, the terms evaluate alike.".to_owned();
            return Comparison::proved(Method::Symbolic, vec![proof]);
        }
        self.search(bounds)
    }

    pub(super) fn is_proved(&self, fuel: u64) -> bool {
        Prover::default().relates(self.goal, self.terms, &mut self.budget.meter(fuel)) == Ok(true)
    }

    /// Widens whichever bounds the user left out, round by round.
    pub(super) fn search(&self, bounds: &Bounds) -> Comparison {
        let (mut values, mut length) = (bounds.values.map_or(2, |it| it.min(2)), 0);
        let (mut fuel, mut work, mut covered) = (TRIAL_FUEL, 0, None);
        let reason = loop {
            self.budget.report(format!("frame stacks of length {length}, values below {values}"));
            let is_asked = bounds.length.is_some_and(|it| length < it) && work < 20 * MOST_WORK
                || bounds.length.is_some() && bounds.values.is_some();
            let most = if is_asked { u64::MAX } else { MOST_WORK };
            let (gaps, is_decided) =
                match self.round(Reach { values, length }, Order::EVERY, fuel, &mut work, most) {
                    Ok(Round::Separated(witness)) => {
                        return Comparison::separated(Method::Search, *witness);
                    }
                    Ok(Round::Finished(gaps, is_decided)) => (gaps, is_decided && !gaps.unwritten),
                    Err(Stop::Fuel) if fuel > TRIAL_FUEL => break UNDECIDED.to_owned(),
                    Err(Stop::Fuel) => {
                        break "give --values and --length to search further".to_owned();
                    }
                    Err(stop) => break stop.to_string(),
                };
            if is_decided {
                covered = Some(gaps.coverage(Reach { values, length }, bounds));
            }
            if covered == Some(Covered::EVERYTHING) {
                let proof = "The type has only a few frame stacks, with no numeral in them, and all were run.";
                return Comparison::proved(Method::Evaluation, vec![proof.to_owned()]);
            }
            if gaps.longer && gaps.higher && bounds.length.is_none() {
                let reach = Reach {
                    values: bounds.values.map_or(4, |it| it.min(4)),
                    length: SAMPLED_LENGTH,
                };
                let sample = Order::Sample(Rng::with_seed(length), SAMPLED * length);
                if let Ok(Round::Separated(witness)) =
                    self.round(reach, sample, TRIAL_FUEL, &mut work, most)
                {
                    return Comparison::separated(Method::Search, *witness);
                }
            }
            let longer = gaps.longer && bounds.length.is_none_or(|most| length < most);
            let larger = gaps.numerals && bounds.values.is_none_or(|most| values < most);
            length += u64::from(longer);
            if larger && (!longer || length % 3 == 0) {
                let next = if longer { values + 1 } else { values.saturating_mul(2) };
                values = next.min(bounds.values.unwrap_or(u64::MAX));
            }
            match (longer || larger, is_decided) {
                (true, _) => {}
                (false, true) => break "no proof was found for all contexts".to_owned(),
                (false, false) if gaps.unwritten => break "the type is too large".to_owned(),
                (false, false) if fuel > 10 * MOST_WORK => break UNDECIDED.to_owned(),
                (false, false) => fuel *= 8,
            }
        };
        // Finding no stack at all within the bounds is no evidence, unless those were asked for.
        match covered.filter(|it| it.length != Some(0) || it.includes(bounds)) {
            Some(covered) => Comparison::bounded(Method::Search, covered, Some(reason)),
            None => Comparison::unknown(Method::Search, reason),
        }
    }

    fn round(
        &self,
        reach: Reach,
        order: Order,
        fuel: u64,
        work: &mut u64,
        most: u64,
    ) -> Result<Round, Stop> {
        let printer = printer();
        let Ok(ty) = clip(printer.ty(self.ty), LONGEST_VALUE / 64) else {
            return Ok(Round::Finished(Gaps { unwritten: true, ..Gaps::default() }, false));
        };
        let tester = |stack: &str| format!("\\m : {ty}. {}", stack.replace(HOLE, "m"));
        let (mut stacks, mut is_decided) = (Stacks::new(self.ty, &printer, reach, order), true);
        for candidate in &mut stacks {
            self.budget.check()?;
            *work += STACK_WORK / 8;
            if *work > most {
                return Err(Stop::Fuel);
            }
            let Some((stack, observed)) = candidate else { continue };
            *work += STACK_WORK + ty.len() as u64;
            let behaviours = read(&tester(&stack)).and_then(|tester| {
                let mut behaviour = |term: &Term| {
                    self.behaviour(&tester.term.clone().apply(term.clone()), observed, fuel, work)
                };
                behaviour(self.terms[0]).zip(behaviour(self.terms[1]))
            });
            match behaviours {
                Some((left, right)) if left == right => {}
                Some((None, _)) if self.goal == Goal::Approximation => {}
                Some((left, right)) => match self.witness(&stack, observed, [left, right], &tester)
                {
                    Some(witness) => return Ok(Round::Separated(Box::new(witness))),
                    None => is_decided = false,
                },
                None => is_decided = false,
            }
        }
        Ok(Round::Finished(stacks.gaps, is_decided))
    }

    fn behaviour(
        &self,
        term: &Term,
        observed: Observed,
        fuel: u64,
        work: &mut u64,
    ) -> Option<Behaviour> {
        let (result, steps) = observe(term, Some(observed), CallBy::Need, self.budget, fuel);
        *work += steps;
        decided(result.map(|value| value.tally().unwrap_or(0)))
    }

    /// Writes both programs, and believes nothing until they have been checked and run.
    fn witness(
        &self,
        stack: &str,
        observed: Observed,
        behaviours: [Behaviour; 2],
        tester: &dyn Fn(&str) -> String,
    ) -> Option<Witness> {
        let side = if behaviours[0].is_some() { Side::Left } else { Side::Right };
        let (ours, theirs) = (behaviours[side.index()]?, behaviours[side.other().index()]);
        let (complete, outcome) = match (observed, theirs) {
            (Observed::Termination, _) => (stack.to_owned(), "a thunk".to_owned()),
            (_, None) => (format!("{stack} [!Nat] !(!0) !(\\u : !Nat. u)"), ours.to_string()),
            (_, Some(theirs)) => (telling_apart(stack, ours, theirs), ours.to_string()),
        };
        let tester = tester(&complete);
        let [left, right] = self.terms.map(|term| program(&tester, term));
        let programs = Programs { left: left?, right: right? };
        for (text, terminates) in
            [(&programs.left, side == Side::Left), (&programs.right, side == Side::Right)]
        {
            let checked =
                check_source::<Lily>(&Source::new("witness.lily", text), Discipline::Affine);
            let Some(Global::Defined(main)) = checked.scope.global("main") else { return None };
            let seen = self.behaviour(&main.term, Observed::Termination, u64::MAX, &mut 0)?;
            if !checked.problems.is_empty() || seen.is_some() != terminates {
                return None;
            }
        }
        let other = theirs.map_or("diverges".to_owned(), |number| format!("gives {number}"));
        Some(Witness {
            trace: format!("{stack} ⇓ {outcome}"),
            side,
            tester,
            stable: Vec::new(),
            timelines: Vec::new(),
            play: None,
            story: format!(
                "In place of {HOLE}, the {side} term gives {outcome}, and the {} term {other}.",
                side.other()
            ),
            programs,
        })
    }
}

/// Extends a stack of type `Nat`, so that it terminates for the number `ours` and not for `theirs`.
fn telling_apart(stack: &str, ours: u64, theirs: u64) -> String {
    /// Subtraction takes quadratic time, so larger numbers are told apart by a remainder.
    const SMALL: u64 = 100;
    if ours.max(theirs) > SMALL
        && let Some(modulus) = (2..SMALL).find(|it| ours % it != theirs % it)
    {
        return telling_apart(
            &format!("mod ({stack}) {modulus}"),
            ours % modulus,
            theirs % modulus,
        );
    }
    let operands =
        if ours < theirs { format!("({stack}) {ours}") } else { format!("{ours} ({stack})") };
    format!("minus {operands} [!Nat] !(!0) !(omega [!Nat -o !Nat])")
}

fn printer() -> Printer<'static> {
    Printer::self_contained(
        PRELUDE.term_names().chain(PRELUDE.type_names()).chain(["main", "tester"]),
    )
}

fn program(tester: &str, term: &Term) -> Option<String> {
    let printer = printer().prepared_for(term);
    let (definitions, term) = (printer.definitions(), printer.term(term));
    clip(
        format_args!("{definitions}def tester = {tester}\ndef main = tester ({term})\n"),
        LONGEST_VALUE,
    )
    .ok()
}

/// Checks a closed term that needs only the prelude.
pub(super) fn read(text: &str) -> Option<Typed> {
    let sources = Sources::new(Source::new("<term>", text));
    let phrase =
        parse::whole(&sources, SourceId::FILE, LilyGrammar::LEXICON, "a term", LilyGrammar::term);
    Lily::empty_file().together([phrase.ok()?]).ok().map(|[typed]| typed)
}
