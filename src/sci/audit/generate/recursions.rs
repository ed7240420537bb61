//! One random recurrence, written in two of the ways that a programmer might write it. Random terms
//! seldom recur in a way that needs a summary, and these nearly always do.

use fastrand::Rng;

const GIVENS: &str = "given n, m : nat\ngiven c : comm\ngiven e : exp\ngiven r : cell
given send : nat -o comm\n";

/// In each part, `K` is the argument.
struct Recurrence {
    is_over: &'static str,
    next: &'static str,
    base: &'static str,
    operator: &'static str,
    weight: &'static str,
    effect: &'static str,
}

/// A file that defines two terms. They are usually equal, though they need not terminate.
pub(in crate::sci::audit) fn recursive_pair(rng: &mut Rng) -> String {
    let has_array = rng.u8(..5) == 0;
    let mut pick = |all: &[&'static str]| all[rng.usize(..all.len())];
    let mut it = Recurrence {
        is_over: pick(&["K = 0", "K = 0", "K < 2", "K = 1", "K <= m", "K % 3 = 0"]),
        next: pick(&["K - 1", "K - 1", "K - 1", "K - 2", "K / 2"]),
        base: pick(&["0", "1", "K", "m"]),
        operator: pick(&["+", "+", "+", "*"]),
        weight: pick(&["0", "1", "2", "K", "K % 2", "m", "e"]),
        effect: pick(&["skip", "skip", "skip", "c", "r := !r + 1", "send(K)"]),
    };
    let mut array = "";
    if has_array {
        array = pick(&["given a : cell[n]\n", "given a : cell[n + m]\n", "given a : cell[17]\n"]);
        it.weight = pick(&["!a[K - 1]", "!a[K - 1]", "!a[K / 2]", "!a[!a[K - 1]]"]);
        it.effect = pick(&["skip", "skip", "c", "a[K - 1] := m", "a[0] := K"]);
    }
    let (left, right) = (it.written(rng.u8(..4)), it.written(rng.u8(..9)));
    format!("{GIVENS}{array}def left = {left}\ndef right = {right}\n")
}

impl Recurrence {
    fn written(&self, way: u8) -> String {
        let Recurrence { is_over, next, base, operator, weight, effect } = self;
        let unit = u8::from(*operator == "*");
        let body = |callee: &str| {
            format!(
                "if {is_over} then {base} else ({effect}; ({weight}) {operator} {callee}({next}))"
            )
        };
        let text = match way {
            0 | 1 => format!("let f(k : nat) : exp = {} in f n", body("f")),
            2 => format!(
                "let f(k : nat) : exp = if {is_over} then {base} else
                   (new v := f({next}) in {effect}; !v {operator} ({weight})) in f n"
            ),
            3 => format!(
                "let p : {{get : nat -o exp, put : nat -o exp}} = {{get k = {}, put k = {}}} in p.get n",
                body("p.put"),
                body("p.get")
            ),
            4 => format!(
                "let f(k : nat, t : nat) : exp = if {is_over} then t {operator} {base} else
                   ({effect}; f({next}, t {operator} ({weight}))) in f(n, {unit})"
            ),
            5 => format!(
                "new i := n, t := {unit} in
                   (while not ({is_over}) do ({effect}; t := !t {operator} ({weight}); i := {next}));
                   !t {operator} {base}"
            )
            .replace('K', "!i"),
            6 => format!(
                "let f(k : nat) : exp = {} in f n",
                body(&format!("(\\(k : nat). {})", body("f")))
            ),
            // Right if the recursion goes down by ones to zero.
            7 => format!(
                "new t := {} in
                   (for k in 1 .. n + 1 do ({effect}; t := !t {operator} ({weight}))); !t",
                base.replace('K', "0")
            ),
            // Right if the recursion ends, and does nothing on the way.
            _ => base.replace('K', "0"),
        };
        text.replace('K', "k")
    }
}
