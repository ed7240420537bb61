//! The evaluators of Lily, L_rec and PCF at two sizes ten times apart, and their audits.

mod common;

use common::{median, patient, peak_memory, program, row};
use scitrace::{Language, Sample, Strategy};

const ADD: &str = "fix (\\f : nat -> nat -> nat. \\m n. cond m n (succ (f (pred m) n)))";

/// Times a program whose value is its size, and states the number of steps.
fn scale(file: &str, strategy: Option<Strategy>, text: impl Fn(u64) -> String) {
    let mut options = patient();
    options.strategy = strategy;
    for size in [100_000, 1_000_000] {
        let program = program(file, &text(size));
        let run = || program.run("main", &options).unwrap();
        let first = run();
        assert_eq!(first.value, Some(size.to_string()));
        let evaluator = strategy.map_or("default", Strategy::name);
        let what =
            format!("{}, {evaluator}: {} steps", program.source().language(), first.steps.unwrap());
        row(&what, median(run));
    }
}

fn main() {
    scale("count.lily", None, |size| format!("times {} 10", size / 10));
    let args = ["run", "--lang", "lily", "--timeout", "600", "-e", "times 100000 10"];
    println!("| Lily, the same as a process{} | |", peak_memory(env!("CARGO_BIN_EXE_sci"), &args));
    for strategy in [None, Some(Strategy::Closed), Some(Strategy::Name), Some(Strategy::Machine)] {
        scale("count.lrec", strategy, |size| format!("rec <{size}, 0> 0 (\\x. S x) (\\p. p)"));
    }
    scale("count.pcf", None, |size| format!("{ADD} {size} 0"));
    for language in [Language::Lily, Language::Lrec, Language::Pcf] {
        let audit = || scitrace::audit(language, Sample::new(1000, 0), &patient()).unwrap();
        assert!(audit().disagreements.is_empty());
        row(&format!("{language}: audit of 1,000 terms"), median(audit));
    }
}
