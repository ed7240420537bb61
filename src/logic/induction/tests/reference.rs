//! Evaluating, damaging and inventing the trees of `notation`, with nothing from the prover.

use fastrand::Rng;

use super::notation::{Tree, read};
use crate::support::deep;

const FUEL: u32 = 3_000;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Halt {
    /// It reached `_`, or used all its fuel.
    Endless,
    Overflow,
}

struct Evaluator<'t> {
    definitions: &'t [Tree],
    fuel: u32,
}

impl Evaluator<'_> {
    fn call(&mut self, name: &str, arguments: &[u128]) -> Result<u128, Halt> {
        let mut all = self.definitions.chunks(2);
        let [head, body] = all.find(|it| it[0].list()[0].word() == name).unwrap() else { panic!() };
        self.fuel = self.fuel.checked_sub(1).ok_or(Halt::Endless)?;
        let names = head.list()[1..].iter().map(Tree::word);
        deep(|| self.value(body, &Vec::from_iter(names.zip(arguments.iter().copied()))))
    }

    fn value(&mut self, tree: &Tree, scope: &[(&str, u128)]) -> Result<u128, Halt> {
        let list = match tree {
            Tree::Word(word) if word == "_" => return Err(Halt::Endless),
            Tree::Word(word) => {
                return Ok(scope
                    .iter()
                    .find(|it| it.0 == word)
                    .map_or_else(|| word.parse().unwrap(), |it| it.1));
            }
            Tree::List(list) if list[0].word() == "if" => {
                let holds = self.value(&list[1], scope)? == 0;
                return self.value(&list[if holds { 2 } else { 3 }], scope);
            }
            Tree::List(list) => list,
        };
        let values =
            list[1..].iter().map(|it| self.value(it, scope)).collect::<Result<Vec<_>, _>>()?;
        match (list[0].word(), &values[..]) {
            ("=", [a, b]) => Ok(u128::from(a != b)),
            ("<", [a, b]) => Ok(u128::from(a >= b)),
            ("+", [a, b]) => a.checked_add(*b).ok_or(Halt::Overflow),
            ("*", [a, b]) => a.checked_mul(*b).ok_or(Halt::Overflow),
            ("-", [a, b]) => Ok(a.saturating_sub(*b)),
            ("/", [a, b]) => Ok(a.checked_div(*b).unwrap_or(0)),
            ("%", [a, b]) => Ok(a.checked_rem(*b).unwrap_or(0)),
            (name, [a]) if name.starts_with('?') => Ok([0, 0, 3, 0, 1, 6, 2][(a % 7) as usize]),
            (name, _) => self.call(name, &values),
        }
    }
}

/// Small inputs on which `left` and `right` differ. They are so small that a run which uses all its
/// fuel is taken never to end.
pub(super) fn difference(definitions: &[Tree]) -> Option<[u128; 3]> {
    let mut endless = 0;
    let inputs = (0..32).map(|it| [it % 4, it / 4 % 4, it / 16 * 2]);
    for inputs in inputs {
        let run = |name| Evaluator { definitions, fuel: FUEL }.call(name, &inputs);
        match [run("left"), run("right")] {
            [Err(Halt::Overflow), _] | [_, Err(Halt::Overflow)] => {}
            [left, right] if left != right => return Some(inputs),
            [Err(_), _] if endless == 3 => break,
            [Err(_), _] => endless += 1,
            _ => {}
        }
    }
    None
}

/// Changes one number, operator or operand in one of the bodies.
pub(super) fn damage(definitions: &mut [Tree], rng: &mut Rng) {
    let at = 2 * rng.usize(..definitions.len() / 2);
    let (parameters, mut tree) = (definitions[at].list()[1..].to_vec(), &mut definitions[at + 1]);
    let word = |text: &str| Tree::Word(text.to_owned());
    while let Tree::List(list) = tree {
        let other = match list[0].word() {
            "=" => "<",
            "<" => "=",
            "+" => "-",
            "-" | "*" | "/" => "+",
            _ => "",
        };
        if !other.is_empty() && rng.u8(..5) == 0 {
            return list[0] = word(other);
        }
        let next = rng.usize(1..list.len());
        tree = &mut list[next];
    }
    *tree = match tree.word().parse::<u64>() {
        Ok(number) if rng.u8(..4) > 0 => {
            word(&(number + 1).saturating_sub(2 * rng.u64(..2)).to_string())
        }
        _ if rng.u8(..6) == 0 => word("_"),
        _ if rng.bool() => Tree::List(vec![word("+"), tree.clone(), word("1")]),
        _ => rng.choice(parameters).unwrap(),
    };
}

fn expression(rng: &mut Rng, depth: u32, calls: &mut u32) -> String {
    let mut inner = |rng: &mut Rng| expression(rng, depth - 1, calls);
    match if depth == 0 { 0 } else { rng.u8(..8) } {
        0 => rng.choice(["a", "a", "b", "b", "0", "1", "2"]).unwrap().to_owned(),
        1 | 2 => format!(
            "({} {} {})",
            rng.choice(["+", "+", "-", "*", "%"]).unwrap(),
            inner(rng),
            inner(rng)
        ),
        3 => format!(
            "(if ({} {} {}) {} {})",
            rng.choice(["=", "<"]).unwrap(),
            inner(rng),
            inner(rng),
            inner(rng),
            inner(rng)
        ),
        4 => format!("(?g {})", inner(rng)),
        _ if *calls == 0 => "b".to_owned(),
        _ => {
            *calls -= 1;
            let first =
                rng.choice(["(- a 1)", "(- a 1)", "(- a 2)", "(/ a 2)", "(+ a 1)", "b"]).unwrap();
            format!("(SELF {first} {})", expression(rng, depth - 1, calls))
        }
    }
}

/// A procedure, against one that goes round in two stages and tests the other way.
pub(super) fn invent(rng: &mut Rng) -> Vec<Tree> {
    let (base, step) = (expression(rng, 1, &mut 0), expression(rng, 3, &mut 2));
    let [f, g, h] = ["f", "h", "g"].map(|callee| step.replace("SELF", callee));
    read(&format!(
        "(f a b) (if (= a 0) {base} {f})  (g a b) (if (< 0 a) {g} {base})  (h a b) (if (< a 1) {base} {h})
         (left n m k) (f n m)  (right n m k) (g n m)"
    ))
}
