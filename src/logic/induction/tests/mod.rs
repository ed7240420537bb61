//! The prover against evaluation: on laws, on damaged laws and on invented systems.

mod notation;
mod reference;

use std::io::Write;
use std::process::{Command, Stdio};

use fastrand::Rng;

use super::check::{Proof, check};
use super::search::{Progress, Samples, find_proof};
use super::theory::Theory;
use super::*;
use crate::logic::Logic;
use crate::support::{Budget, fault};
use notation::{Tree, compile, read};
use reference::{damage, difference, invent};

/// Procedures, an empty line, and then a pair of equal terms on each line.
const LAWS: &str = include_str!("laws.txt");
const FUEL: u64 = 3_000_000;

fn laws() -> impl Iterator<Item = &'static str> {
    LAWS.split_once("\n\n").unwrap().1.lines()
}

/// Two terms in `n`, `m` and `k`, with the procedures that they use.
fn question(sides: &str) -> Vec<Tree> {
    let heads = read("(left n m k) (right n m k)");
    let mut trees: Vec<_> = heads.into_iter().zip(read(sides)).flat_map(<[_; 2]>::from).collect();
    let mut unused: Vec<_> = LAWS.lines().take_while(|it| !it.is_empty()).map(read).collect();
    while let Some(at) =
        unused.iter().position(|it| trees.iter().any(|tree| tree.has(&it[0].list()[0])))
    {
        trees.extend(unused.remove(at));
    }
    trees
}

fn ask(trees: &[Tree], claim: fn([ProcedureId; 2]) -> Claim, fuel: u64) -> Outcome {
    let (system, sides) = compile(trees);
    decide(&system, claim(sides), true, &mut Budget::untimed().meter(fuel)).unwrap()
}

fn theory(trees: &[Tree], logic: &mut Logic) -> Theory {
    let (system, sides) = compile(trees);
    let mut theory = Theory::new(&system, Claim::Equal(sides), logic).unwrap();
    theory.survey(logic).unwrap();
    theory
}

/// With no fuel for runs, no difference is ever seen, and only the check stops a false claim.
fn search(theory: &Theory, run_fuel: u64, fuel: u64, logic: &mut Logic) -> Option<Proof> {
    let mut samples = Samples::new(theory, run_fuel);
    samples.begin(logic).unwrap();
    logic
        .within(fuel, |logic| find_proof(&mut samples, &mut Progress::default(), logic))
        .unwrap()
        .flatten()
}

fn is_proved_blindly(trees: &[Tree]) -> bool {
    let budget = Budget::untimed();
    let logic = &mut Logic::new(&budget, u64::MAX);
    search(&theory(trees, logic), 0, 25_000, logic).is_some()
}

/// What a solver answers, if it is installed.
fn answers(solver: &str, script: &str) -> Option<String> {
    let mut file = tempfile::Builder::new().suffix(".smt2").tempfile().unwrap();
    file.write_all(script.as_bytes()).unwrap();

    let output = Command::new(solver).arg(file.path()).stdin(Stdio::null()).output().ok()?;
    Some(String::from_utf8_lossy(&output.stdout).into_owned())
}

#[test]
fn laws_are_proved_and_solvers_agree() {
    for (index, law) in laws().enumerate() {
        let outcome = ask(&question(law), Claim::Equal, FUEL);
        let Outcome::Proved { certificate: Some(script), .. } = outcome else {
            panic!("{law}: {outcome:?}")
        };
        let wanted = "unsat\n".repeat(script.matches("(check-sat)").count());
        // A solver starts afresh for each obligation, which is too slow to do for every law.
        for solver in ["z3", "cvc5"].into_iter().filter(|_| index % 5 == 4) {
            assert!(answers(solver, &script).is_none_or(|it| it == wanted), "{solver} on {law}");
        }
    }
}

#[test]
fn a_proof_reads_as_a_person_would_state_it() {
    let outcome = ask(&question("(sum n) (sumFrom n 0)"), Claim::Equal, FUEL);
    let Outcome::Proved { lines, .. } = outcome else { panic!("{outcome:?}") };
    assert_eq!(
        lines,
        [
            "By the ranking function k: sum(k) always returns.",
            "By the ranking function k: sumFrom(k, t) always returns.",
            "By induction on sumFrom: for all k, t, sumFrom(k, t) = t + sum(k).",
        ]
    );
}

#[test]
fn below_and_never_returning_are_one_sided() {
    let is_proved =
        |sides, claim| matches!(ask(&question(sides), claim, 300_000), Outcome::Proved { .. });
    assert!(is_proved("(byTwos n) 0", Claim::Below));
    assert!(!is_proved("0 (byTwos n)", Claim::Below));
    assert!(!is_proved("(byTwos n) 0", Claim::Equal));
    assert!(is_proved("(upwards (+ n 1)) 0", |it| Claim::NeverReturns(it[0])));
    assert!(!is_proved("(upwards n) 0", |it| Claim::NeverReturns(it[0])));
}

#[test]
fn differences_come_with_their_inputs() {
    for (sides, least) in [
        ("(- (sum n) 1275) 0", 51),
        ("(sum n) (if (= n 1234) 0 (sumFrom n 0))", 1234),
        ("(upwards n) 0", 1),
        ("(before 2 n) (if (= (?f n) 77) 0 (after 2 n))", 0),
    ] {
        let Outcome::Open(suspects) = ask(&question(sides), Claim::Equal, FUEL) else {
            panic!("{sides}")
        };
        let Some(Suspect { inputs, endings: [left, right], points }) = suspects.first() else {
            panic!("{sides}")
        };
        assert!(inputs[0] >= least.into() && left != right, "{sides}: {suspects:?}");
        assert_eq!(points.iter().any(|it| it.2 == 77.into()), sides.contains("77"));
    }
}

#[test]
fn a_proof_does_not_pass_for_a_damaged_law() {
    let (budget, mut rng, mut false_claims) = (Budget::untimed(), Rng::with_seed(1), 0);
    for law in laws().filter(|it| !it.contains("tarai")) {
        let (logic, trees) = (&mut Logic::new(&budget, u64::MAX), question(law));
        let Some(proof) = search(&theory(&trees, logic), 2_400, FUEL, logic) else { continue };
        for _ in 0..8 {
            let mut damaged = trees.clone();
            damage(&mut damaged, &mut rng);
            let (theory, proposal) = (theory(&damaged, logic), proof.proposal().clone());
            let passed = logic.within(100_000, |logic| check(&theory, proposal, logic)).unwrap();
            match passed.flatten() {
                Some(_) => assert_eq!(difference(&damaged), None, "{damaged:?}"),
                None => false_claims += 1,
            }
        }
    }
    assert!(false_claims > 150, "{false_claims}");
}

/// How many invented systems were proved, and how many of those are false.
fn invented(count: u32, is_proved: impl Fn(&[Tree]) -> bool) -> [u32; 2] {
    let (mut rng, mut tally) = (Rng::with_seed(2), [0; 2]);
    for round in 0..count {
        let mut trees = invent(&mut rng);
        (0..round % 3).for_each(|_| damage(&mut trees, &mut rng));
        if is_proved(&trees) {
            tally = [tally[0] + 1, tally[1] + u32::from(difference(&trees).is_some())];
        }
    }
    tally
}

#[test]
fn what_is_proved_of_invented_systems_is_true() {
    let in_full =
        |trees: &[Tree]| matches!(ask(trees, Claim::Equal, 150_000), Outcome::Proved { .. });
    for [proved, wrong] in [invented(120, is_proved_blindly), invented(60, in_full)] {
        assert!(proved > 10 && wrong == 0, "{proved} {wrong}");
    }
}

#[test]
fn each_fault_proves_a_claim_that_is_refused_without_it() {
    let copies = "(left n m k) (f n) (right n m k) (g n) (f a) (+ (one a) 1) (g a) (+ (two a) 1) (one a) 1 (two a) 2";
    for (fault, trees) in [
        (Fault::HypothesisForEveryCall, question("(sum n) n")),
        (Fault::EveryRecursionEnds, question("(upwards n) 0")),
        (Fault::CallsAlwaysReturn, question("(upwards n) 0")),
        (Fault::TestsRelyOnNothing, question("(flipping n) (flipping m)")),
        (Fault::CopiesMayCallOthers, read(copies)),
    ] {
        assert!(difference(&trees).is_some() && !is_proved_blindly(&trees), "{fault:?}");
        assert!(fault::with(fault, || is_proved_blindly(&trees)), "{fault:?}");
    }
}
