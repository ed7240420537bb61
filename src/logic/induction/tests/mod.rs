mod notation;

use super::*;
use crate::support::Budget;
use notation::{Tree, compile, read};

/// Procedures, an empty line, and then a pair of equal terms on each line.
const LAWS: &str = include_str!("laws.txt");

fn with_sides(definitions: &str, sides: &str) -> Vec<Tree> {
    let sides = read(sides);
    let heads = read("(left n m k) (right n m k)");
    let both = heads.into_iter().zip(sides).flat_map(<[_; 2]>::from);
    read(definitions).into_iter().chain(both).collect()
}

#[test]
fn survey() {
    let (definitions, laws) = LAWS.split_once("\n\n").unwrap();
    let only = std::env::var("ONLY").unwrap_or_default();
    for law in laws.lines().filter(|it| it.contains(&only)) {
        let (system, sides) = compile(&with_sides(definitions, law));
        let budget = Budget::untimed();
        let mut meter =
            budget.meter(std::env::var("FUEL").map_or(2_000_000, |it| it.parse().unwrap()));
        let t = std::time::Instant::now();
        let outcome = decide(&system, Claim::Equal(sides), false, &mut meter).unwrap();
        println!("## {law}   {} {:?}", meter.spent(), t.elapsed());
        match outcome {
            Outcome::Proved { lines, .. } => lines.iter().for_each(|it| println!("     {it}")),
            open => println!("   OPEN {open:?}"),
        }
    }
}
