//! Two ways to compute one number, whose proof needs more than linear arithmetic. The second may have
//! a slip, near or far, and a hint that is true or false.

use fastrand::Rng;

/// Where a loop's hint goes, and where its body may slip. The loop counts in `k` and adds up in `s`.
const HINT: &str = "HINT";
const SLIP: &str = "SLIP";

const HINTS: [&str; 6] = [
    "",
    "",
    "invariant !k <= n",
    "invariant !s = 0",
    "invariant !s * !k <= n * m or !k = 37",
    "invariant false",
];
const SLIPS: [&str; 6] = [
    "skip",
    "skip",
    "skip",
    "(if !k = 37 then s := !s + 1)",
    "(if !k * !k = 1369 then s := !s * 2 + 1)",
    "(if !k = 2 then diverge)",
];

fn pick<'a>(rng: &mut Rng, options: &[&'a str]) -> &'a str {
    options[rng.usize(..options.len())]
}

/// `k` goes from `n` down to 0 in the steps that `round` takes.
fn downwards(cells: &str, round: &str) -> String {
    format!("new k := n, {cells} in (while !k > 0 {HINT} do ({SLIP}; {round})); !s")
}

fn upwards(cells: &str, round: &str) -> String {
    format!("new {cells} in (for i in 0 .. n do ({round})); !s")
}

fn two_ways(rng: &mut Rng) -> [String; 2] {
    let (base, term) =
        (pick(rng, &["2", "3", "m"]), pick(rng, &["i + 1", "i + m", "2 * i + 1", "i * i + m"]));
    let halving = |step: &str, twice: &str| {
        format!("(if !k % 2 = 1 then s := !s {step} !p); p := !p {step} {twice}; k := !k / 2")
    };
    match rng.u8(..7) {
        way @ 0..2 => {
            let (operator, start) = [("+", "s"), ("*", "s := 1")][usize::from(way)];
            let round = format!("s := !s {operator} ({term})");
            [
                upwards(start, &round),
                downwards(start, &format!("k := !k - 1; {}", round.replace('i', "!k"))),
            ]
        }
        2 => [
            upwards("s, p := 1", &format!("s := !s + !p; p := !p * {base}")),
            downwards("s", &format!("s := !s * {base} + 1; k := !k - 1")),
        ],
        3 => [format!("n * {base}"), downwards(&format!("s, p := {base}"), &halving("+", "!p"))],
        4 => [
            upwards("s := 1", &format!("s := !s * {base}")),
            downwards(&format!("s := 1, p := {base}"), &halving("*", "!p")),
        ],
        5 => [
            "new a := m, b := n in (while !b > 0 do new t := !a % !b in a := !b; b := !t); !a"
                .to_owned(),
            downwards(
                "s := m",
                "if !s > !k then s := !s - !k else if !s = 0 then (s := !k; k := 0) else k := !k - !s",
            ),
        ],
        _ => {
            let [a, b, c] = [(); 3].map(|()| rng.u8(1..6));
            [
                "true".to_owned(),
                format!("{a} * n * m <= {b} * n * n + {c} * m * m + {}", pick(rng, &["0", "900"])),
            ]
        }
    }
}

/// A file that defines the two terms.
pub(in crate::sci::audit) fn arithmetic_pair(rng: &mut Rng) -> String {
    let [left, right] = two_ways(rng);
    let right = right.replace(HINT, pick(rng, &HINTS)).replace(SLIP, pick(rng, &SLIPS));
    format!("given n, m : nat\ndef left = {left}\ndef right = {right}\n")
}
