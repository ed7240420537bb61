//! Showing that some facts about calls are impossible. There are three moves: apply a law to a call,
//! split on a fact, and unfold a call into its cases. Each is sound wherever it is made; the rest
//! of this file only chooses among them.

use std::rc::Rc;

use super::branch::{Branch, Law, Mention, Rule};
use super::fault::Fault;
use super::rewrite::{is_curved, rewritten};
use super::symbols::Call;
use super::theory::{Case, Obligation, Theory};
use super::walk::Walk;
use crate::logic::{Answer, Atoms, Fact, Logic, Path, Substitution, Sum, Valuation};
use crate::support::{Stop, deep, fault};

/// Laws are applied to calls no further than this from the goal, or from an unfolding.
const FURTHEST: u32 = 2;
/// What an unfolding costs if it splits the branch. One that does not costs 1.
const SPLIT_COST: u32 = 3;
const CURVED_FUEL: u64 = 12_000;
/// A call whose tests see only constants is followed through so many calls at once.
const FOLLOWED_CALLS: u32 = 128;
const FOLLOWING_FUEL: u64 = 12_000;

#[derive(Clone, Copy)]
pub(super) struct Tableau<'t> {
    pub theory: &'t Theory,
    /// True of every call.
    pub laws: &'t [Law],
    /// True of the calls that the subject of the induction makes.
    pub hypotheses: &'t [Law],
    /// What the unfoldings on one branch may cost.
    pub depth: u32,
}

/// A branch that stays open, with values that fit what is known on it.
pub(super) struct Gap(pub Option<Valuation>);

pub(super) type Closed = Result<(), Gap>;

impl Tableau<'_> {
    pub(super) fn prove(
        &self,
        mut branch: Branch,
        goal: &Fact,
        logic: &mut Logic,
    ) -> Result<Closed, Stop> {
        if branch.states(goal) {
            return Ok(Ok(()));
        }
        branch.mention_all(goal, 0, self.theory, &mut logic.atoms);
        // One disjunction is cheaper than a proof for each part, if the parts are linear.
        let is_curved = is_curved(goal, &logic.atoms);
        for part in if is_curved { goal.conjuncts() } else { std::slice::from_ref(goal) } {
            let mut denied = branch.clone();
            denied.assume(&part.negated(), 0, self.theory, &mut logic.atoms);
            if let Err(gap) = self.close(denied, logic)? {
                return Ok(Err(gap));
            }
        }
        Ok(Ok(()))
    }

    /// The step of an induction: the law holds of a call that returns, given the hypotheses.
    pub(super) fn induct(&self, law: &Law, logic: &mut Logic) -> Result<Closed, Stop> {
        let (theory, subject) = (self.theory, self.theory.subject(law.procedure));
        let mut start = Branch::default();
        start.mention(&subject, 0, theory, &mut logic.atoms);
        start.mention_all(&law.conclusion, 0, theory, &mut logic.atoms);
        start.assume(&theory.returns(&subject, &mut logic.atoms), 0, theory, &mut logic.atoms);
        start.assume(&law.premise, 0, theory, &mut logic.atoms);
        for case in &theory.cases[law.procedure.index()] {
            let branch = self.enter(&start, 0, case, true, &mut logic.atoms);
            if let Err(gap) = self.prove(branch, &law.conclusion, logic)? {
                return Ok(Err(gap));
            }
        }
        Ok(Ok(()))
    }

    fn close(&self, mut branch: Branch, logic: &mut Logic) -> Result<Closed, Stop> {
        let mut example = match self.saturate(&mut branch, logic)? {
            Answer::Impossible => return Ok(Ok(())),
            Answer::Example(example) => Some(example),
            Answer::Unknown => None,
        };
        if !branch.curved.is_empty() {
            match self.solve_curved(branch.facts(), logic)? {
                Answer::Impossible => return Ok(Ok(())),
                Answer::Example(better) => example = Some(better),
                Answer::Unknown => {}
            }
        }
        let Some(branches) = self.divide(branch, example.as_mut(), logic)? else {
            return Ok(Err(Gap(example)));
        };
        for branch in branches {
            if let Err(gap) = deep(|| self.close(branch, logic))? {
                return Ok(Err(gap));
            }
        }
        Ok(Ok(()))
    }

    /// Draws every conclusion whose premise follows, and then solves the linear facts.
    pub(super) fn saturate(&self, branch: &mut Branch, logic: &mut Logic) -> Result<Answer, Stop> {
        loop {
            self.apply_laws(branch, logic)?;
            if self.fire(branch, logic, |branch, premise, _| Ok(branch.states(premise)))? {
                continue;
            }
            let mut answer = self.theory.example(&branch.path, logic)?;
            let follows = |branch: &Branch, premise: &Fact, logic: &mut Logic| {
                if let Answer::Example(example) = &mut answer {
                    let mut linear = premise.conjuncts().iter();
                    if linear.any(|it| !is_curved(it, &logic.atoms) && !holds(it, example, logic)) {
                        return Ok(false);
                    }
                }
                Ok(!matches!(answer, Answer::Impossible)
                    && self.first_open(branch, premise, logic)?.is_none())
            };
            if !self.fire(branch, logic, follows)? {
                return Ok(answer);
            }
        }
    }

    fn fire(
        &self,
        branch: &mut Branch,
        logic: &mut Logic,
        mut follows: impl FnMut(&Branch, &Fact, &mut Logic) -> Result<bool, Stop>,
    ) -> Result<bool, Stop> {
        let mut has_fired = false;
        for rule in std::mem::take(&mut branch.rules) {
            logic.meter.charge(2 + branch.path.len() as u64 / 4)?;
            if follows(branch, &rule.premise, logic)? {
                logic.meter.charge(10)?;
                branch.assume(&rule.conclusion, rule.distance, self.theory, &mut logic.atoms);
                has_fired = true;
            } else {
                branch.rules.push(rule);
            }
        }
        Ok(has_fired)
    }

    fn apply_laws(&self, branch: &mut Branch, logic: &mut Logic) -> Result<(), Stop> {
        let mut next = 0;
        while let Some(mention) = branch.mentions.get_mut(next) {
            next += 1;
            let is_smaller = branch.smaller.contains(&mention.course)
                || fault::injected(Fault::HypothesisForEveryCall);
            if mention.distance > FURTHEST + branch.depth.min(FURTHEST) {
                continue;
            }
            let laws = if mention.has_laws { &[] } else { self.laws };
            let hypotheses =
                if is_smaller && !mention.has_hypotheses { self.hypotheses } else { &[] };
            mention.has_laws = true;
            mention.has_hypotheses |= is_smaller;
            let (call, distance) = (mention.call.clone(), mention.distance + 1);
            let mut with = None::<Substitution>;
            for law in hypotheses.iter().chain(laws).filter(|it| it.procedure == call.procedure) {
                logic.meter.charge(12 + 4 * law.premise.conjuncts().len() as u64)?;
                let with = with.get_or_insert_with(|| self.theory.substitution(&call));
                let premise = law.premise.substitute(&mut logic.atoms, with)?;
                let premise = Fact::all([call.is_natural(), premise]);
                let conclusion = law.conclusion.substitute(&mut logic.atoms, with)?;
                branch.add_rule(
                    Rule { premise, conclusion, distance },
                    self.theory,
                    &mut logic.atoms,
                );
            }
        }
        Ok(())
    }

    /// The first part of the fact that is not shown to follow.
    fn first_open<'f>(
        &self,
        branch: &Branch,
        fact: &'f Fact,
        logic: &mut Logic,
    ) -> Result<Option<&'f Fact>, Stop> {
        for part in fact.conjuncts().iter().filter(|it| !branch.states(it)) {
            let follows = if is_curved(part, &logic.atoms) {
                let denied = [branch.facts(), vec![part.negated()]].concat();
                matches!(self.solve_curved(denied, logic)?, Answer::Impossible)
            } else {
                self.theory.implies(&branch.path, part, logic)?
            };
            if !follows {
                return Ok(Some(part));
            }
        }
        Ok(None)
    }

    fn solve_curved(&self, facts: Vec<Fact>, logic: &mut Logic) -> Result<Answer, Stop> {
        let answer = logic.within(CURVED_FUEL, |logic| {
            let path = rewritten(facts.clone(), logic)?;
            if path.states(&Fact::FALSE) { Ok(Answer::Impossible) } else { logic.example(&path) }
        })?;
        if let Some(Answer::Impossible) = answer {
            self.theory.note(|| Obligation::Follows(facts, Fact::FALSE));
        }
        Ok(answer.unwrap_or(Answer::Unknown))
    }

    /// Branches that cover this one, if there is a move left.
    fn divide(
        &self,
        mut branch: Branch,
        example: Option<&mut Valuation>,
        logic: &mut Logic,
    ) -> Result<Option<Vec<Branch>>, Stop> {
        let mut folded = Vec::new();
        for (index, mention) in branch.mentions.iter().enumerate() {
            if !mention.is_unfolded && branch.depth < self.depth {
                folded.push((
                    !self.is_promising(&branch, mention, logic)?,
                    mention.distance,
                    index,
                ));
            }
        }
        folded.sort_unstable();
        let (promising, others) = folded.split_at(folded.partition_point(|it| !it.0));
        for &(.., index) in promising {
            if let Some(branches) = self.unfold(&branch, index, logic)? {
                return Ok(Some(branches));
            }
        }
        if let Some(rule) = example.and_then(|it| broken_rule(&branch, it, logic)) {
            let Some(open) = self.first_open(&branch, &rule.premise, logic)? else {
                branch.rules.retain(|it| !Rc::ptr_eq(it, &rule));
                branch.assume(&rule.conclusion, rule.distance, self.theory, &mut logic.atoms);
                return Ok(Some(vec![branch]));
            };
            let mut denied = branch.clone();
            denied.rules.retain(|it| !it.premise.conjuncts().contains(open));
            denied.assume(&open.negated(), rule.distance, self.theory, &mut logic.atoms);
            branch.assume(open, rule.distance, self.theory, &mut logic.atoms);
            return Ok(Some(vec![branch, denied]));
        }
        for &(.., index) in others {
            if let Some(branches) = self.unfold(&branch, index, logic)? {
                return Ok(Some(branches));
            }
        }
        Ok(None)
    }

    /// Whether its tests see only constants, or it makes a call that is already mentioned.
    fn is_promising(&self, branch: &Branch, it: &Mention, logic: &mut Logic) -> Result<bool, Stop> {
        if self.pinned(branch, &it.call, &mut logic.atoms).is_some() {
            return Ok(true);
        }
        let mut with = self.theory.substitution(&it.call);
        for inner in self.theory.cases[it.call.procedure.index()].iter().flat_map(|it| &it.calls) {
            logic.meter.charge(6)?;
            let course = self.theory.course(inner, &mut logic.atoms).into();
            let course = logic.atoms.substitute(&course, &mut with)?;
            if branch.mentions.iter().any(|other| course.atoms().eq([other.course])) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// An equal call in which all the arguments that tests rely on are constants.
    fn pinned(&self, branch: &Branch, call: &Call, atoms: &mut Atoms) -> Option<Call> {
        let constant = |fact: &Fact| match fact {
            Fact::Zero(sum) => match sum.terms() {
                [(atom, by)] if by.is_unit() => Some((*atom, sum.solved_for(*atom, by))),
                _ => None,
            },
            _ => None,
        };
        let (mut with, mut call) =
            (branch.path.facts().filter_map(constant).collect(), call.clone());
        for at in &self.theory.reliances[call.procedure.index()].control {
            let value = atoms.translate(&call.arguments[*at], &mut with)?;
            value.as_constant()?;
            call.arguments[*at] = value;
        }
        Some(call)
    }

    /// `None` unless the arguments are shown to be natural.
    fn unfold(
        &self,
        from: &Branch,
        index: usize,
        logic: &mut Logic,
    ) -> Result<Option<Vec<Branch>>, Stop> {
        let Mention { call, course, .. } = &from.mentions[index];
        if !self.theory.implies(&from.path, &call.is_natural(), logic)? {
            return Ok(None);
        }
        let mut branches = Vec::new();
        for case in self.cases(from, call, logic)? {
            logic.meter.charge(10 + from.path.len() as u64)?;
            let mut linear = case.path.facts().filter(|it| !is_curved(it, &logic.atoms));
            let test = Fact::all(linear.by_ref().cloned());
            if test != Fact::FALSE && !self.theory.implies(&from.path, &test.negated(), logic)? {
                let is_smaller = from.smaller.contains(course);
                branches.push(self.enter(from, index, &case, is_smaller, &mut logic.atoms));
            }
        }
        let cost = if branches.len() > 1 { SPLIT_COST } else { 1 };
        branches.iter_mut().for_each(|it| it.depth += cost);
        Ok(Some(branches))
    }

    fn cases(&self, branch: &Branch, call: &Call, logic: &mut Logic) -> Result<Vec<Case>, Stop> {
        if let Some(pinned) = self.pinned(branch, call, &mut logic.atoms) {
            let walk = Walk::new(self.theory, pinned, branch.path.clone(), FOLLOWED_CALLS);
            if let Some(Some(cases)) = logic.within(FOLLOWING_FUEL, |logic| walk.all(2, logic))?
                && cases.iter().all(|it| it.calls.len() <= 1)
            {
                return Ok(cases);
            }
        }
        let (mut with, atoms) = (self.theory.substitution(call), &mut logic.atoms);
        let cases = self.theory.cases[call.procedure.index()].iter();
        cases.map(|case| instance(case, &mut with, atoms)).collect()
    }

    /// The branch on which a mentioned call takes this case.
    fn enter(
        &self,
        from: &Branch,
        index: usize,
        case: &Case,
        is_smaller: bool,
        atoms: &mut Atoms,
    ) -> Branch {
        let (theory, mut branch) = (self.theory, from.clone());
        let Mention { call, distance, .. } = &from.mentions[index];
        let (returns, distance) = (theory.returns(call, atoms), distance + 1);
        branch.mentions[index].is_unfolded = true;
        for inner in &case.calls {
            branch.mention(inner, distance, theory, atoms);
            branch.smaller.extend(is_smaller.then(|| theory.course(inner, atoms)));
        }
        case.path.facts().for_each(|it| branch.assume(it, distance, theory, atoms));
        let Some(values) = &case.results else {
            branch.assume(&returns.negated(), distance, theory, atoms);
            return branch;
        };
        let all_return = theory.all_return(&case.calls, atoms);
        let results = theory.results(call, atoms).into_iter().zip(values);
        let equations = results.map(|(result, value)| Fact::equal(&result.into(), value));
        let conclusion = Fact::all(equations.chain([all_return.clone()]));
        branch.add_rule(Rule { premise: returns.clone(), conclusion, distance }, theory, atoms);
        let premise =
            if fault::injected(Fault::CallsAlwaysReturn) { Fact::TRUE } else { all_return };
        branch.add_rule(Rule { premise, conclusion: returns, distance }, theory, atoms);
        branch
    }
}

fn instance(case: &Case, with: &mut Substitution, atoms: &mut Atoms) -> Result<Case, Stop> {
    let mut path = Path::default();
    for fact in case.path.facts() {
        path.assume(&fact.substitute(atoms, with)?, atoms);
    }
    let mut all = |sums: &Vec<Sum>| -> Result<Vec<_>, _> {
        sums.iter().map(|it| atoms.substitute(it, with)).collect()
    };
    let results = case.results.as_ref().map(&mut all).transpose()?;
    let call = |it: &Call| Ok(Call { procedure: it.procedure, arguments: all(&it.arguments)? });
    Ok(Case { path, results, calls: case.calls.iter().map(call).collect::<Result<_, Stop>>()? })
}

fn holds(fact: &Fact, example: &mut Valuation, logic: &Logic) -> bool {
    fact.holds(&mut |sum| logic.atoms.value(sum, example)) == Ok(true)
}

fn broken_rule(branch: &Branch, example: &mut Valuation, logic: &Logic) -> Option<Rc<Rule>> {
    let mut is_broken =
        |it: &Rule| holds(&it.premise, example, logic) && !holds(&it.conclusion, example, logic);
    branch.rules.iter().filter(|it| is_broken(it)).min_by_key(|it| it.distance).cloned()
}
