//! Proofs for arrays of every size through the command line: verdicts, reasons and certificates.

mod common;

use std::process::Command;

use common::{check_programs, sci};

const LOOPS: &str = "programs/arrays/loops.sci";

#[test]
fn each_claim_is_proved_and_its_near_miss_refuted() {
    check_programs("programs/arrays", "sci");
}

#[test]
fn a_proof_says_which_round_wrote_each_cell() {
    let answer = sci(&["equiv", "--json", "--timeout=120", LOOPS, "adding", "unrolled 4"]).json();
    let lines = answer["proof"].as_array().unwrap();
    let has = |text: &str| lines.iter().any(|it| it.as_str().unwrap().contains(text));
    assert!(has("In loop 1: a@1(t)[k] = a@1'(k)[k] if k < t.") && has("Loop 3 ends"), "{answer}");
}

#[test]
fn an_inclusion_is_proved_where_only_one_side_checks_its_indices() {
    let careful = "for i in 0 .. n do if !c[i] < n then a[i] := !b[!c[i]]";
    let verdict = |pair: [&str; 2]| {
        sci(&[&["approx", "--json", "--timeout=120", LOOPS], &pair[..]].concat()).json()["verdict"]
            .clone()
    };
    assert_eq!([verdict(["gather", careful]), verdict([careful, "gather"])], ["holds", "refuted"]);
}

#[test]
fn both_solvers_accept_certificates_and_reject_a_forged_one() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("proof.smt2");
    let answers = |solver: &str| {
        let limit = if solver == "z3" { "-T:45" } else { "--tlimit=45000" };
        String::from_utf8(Command::new(solver).arg(limit).arg(&path).output().unwrap().stdout)
            .unwrap()
    };
    let solvers: Vec<_> = ["z3", "cvc5"].into_iter().filter(|it| common::has(it)).collect();
    for pair in [
        [LOOPS, "through", "for i in 0 .. n do new t := !b[i] + !c[i] in a[i] := !t * !t"],
        ["programs/arrays/sums.sci", "total(a, 0, n)", "paired 1"],
        ["programs/arrays/sorts.sci", "exchange 0", "selection 0"],
    ] {
        let args = ["equiv", "--timeout=120", "--certificate", path.to_str().unwrap()];
        assert_eq!(sci(&[&args[..], &pair].concat()).status, 0, "{pair:?}");
        let count = std::fs::read_to_string(&path).unwrap().matches("(check-sat)").count();
        assert!(count > 3);
        for solver in &solvers {
            assert_eq!(answers(solver), "unsat\n".repeat(count), "{solver} on {pair:?}");
        }
    }
    let forged = std::fs::read_to_string(&path).unwrap().replace("\n  (not ", "\n  (and true ");
    std::fs::write(&path, forged).unwrap();
    for solver in solvers {
        assert!(answers(solver).lines().any(|it| it == "sat"), "{solver}");
    }
}
