//! Random well-typed linear terms, as text, for the audit.

use fastrand::Rng;

use super::syntax::Type;
use crate::source::infer::{Connective, SimpleType};

type Context = Vec<(String, Type)>;

pub(super) struct Generator<'a> {
    pub rng: &'a mut Rng,
    names: u32,
}

pub(super) fn tensor(first: &Type, second: &Type) -> Type {
    Type::join(Connective::Tensor, first.clone(), second.clone())
}

pub(super) fn endo(ty: &Type) -> Type {
    Type::function(ty.clone(), ty.clone())
}

impl<'a> Generator<'a> {
    pub(super) fn new(rng: &'a mut Rng) -> Generator<'a> {
        Generator { rng, names: 0 }
    }

    pub(super) fn ty(&mut self, depth: u32) -> Type {
        match if depth == 0 { 0 } else { self.rng.u32(..4) } {
            0 | 1 => Type::NAT,
            2 => tensor(&self.ty(depth - 1), &self.ty(depth - 1)),
            _ => Type::function(self.ty(depth - 1), self.ty(depth - 1)),
        }
    }

    pub(super) fn closed(&mut self, goal: &Type, depth: u32) -> String {
        self.term(goal, Vec::new(), depth)
    }

    fn bind(&mut self, ty: &Type, context: &mut Context) -> String {
        self.names += 1;
        context.push((format!("x{}", self.names), ty.clone()));
        format!("x{}", self.names)
    }

    /// A term of each type, which between them use the context.
    fn several<const N: usize>(
        &mut self,
        goals: [&Type; N],
        context: Context,
        depth: u32,
    ) -> [String; N] {
        let mut shares = [const { Vec::new() }; N];
        context.into_iter().for_each(|variable| shares[self.rng.usize(..N)].push(variable));
        std::array::from_fn(|at| self.term(goals[at], std::mem::take(&mut shares[at]), depth))
    }

    /// An atom of type `goal` that uses each variable of the context once.
    fn term(&mut self, goal: &Type, mut context: Context, depth: u32) -> String {
        let (nat, below) = (&Type::NAT, depth.saturating_sub(1));
        match self.rng.u32(..if depth == 0 { 8 } else { 24 }) {
            0..6 if !context.is_empty() => {
                let (name, ty) = context.swap_remove(self.rng.usize(..context.len()));
                self.eliminate(&name, &ty, goal, context, below)
            }
            8..11 => {
                let ty = self.ty(1);
                let (ours, theirs) = context.into_iter().partition(|_| self.rng.bool());
                let used = self.term(&ty, theirs, below);
                self.eliminate(&used, &ty, goal, ours, below)
            }
            11..14 => {
                let ty = self.ty(1);
                let [f, a] =
                    self.several([&Type::function(ty.clone(), goal.clone()), &ty], context, below);
                format!("({f} {a})")
            }
            14..17 => format!(
                "(iter {})",
                self.several([nat, goal, &endo(goal)], context, below).join(" ")
            ),
            17..20 => {
                let pair = &tensor(nat, nat);
                format!(
                    "(rec {})",
                    self.several([pair, goal, &endo(goal), &endo(pair)], context, below).join(" ")
                )
            }
            20 if goal.is_nat() => {
                format!("(min {})", self.several([nat, nat, &endo(nat)], context, below).join(" "))
            }
            21 if self.rng.bool() => format!("(fix {})", self.term(&endo(goal), context, below)),
            _ => self.introduce(goal, context, below),
        }
    }

    fn introduce(&mut self, goal: &Type, mut context: Context, depth: u32) -> String {
        match goal.split() {
            Some((Connective::Function, a, b)) => {
                format!(
                    "(\\{} : {a}. {})",
                    self.bind(a, &mut context),
                    self.term(b, context, depth)
                )
            }
            Some((Connective::Tensor, a, b)) => {
                format!("<{}>", self.several([a, b], context, depth).join(", "))
            }
            None if depth > 0 => format!("(S {})", self.term(goal, context, depth)),
            None => match context.pop() {
                Some((name, ty)) => self.eliminate(&name, &ty, goal, context, depth),
                None => self.rng.u32(..4).to_string(),
            },
        }
    }

    fn eliminate(
        &mut self,
        head: &str,
        ty: &Type,
        goal: &Type,
        mut context: Context,
        depth: u32,
    ) -> String {
        match ty.split() {
            _ if ty == goal && context.is_empty() => head.to_owned(),
            _ if depth > 0 && self.rng.u32(..4) == 0 => {
                self.eliminate(&format!("(copy {head})"), &tensor(ty, ty), goal, context, depth - 1)
            }
            Some((Connective::Tensor, a, b)) if self.rng.u32(..6) > 0 => {
                let (x, y) = (self.bind(a, &mut context), self.bind(b, &mut context));
                format!("(let <{x}, {y}> = {head} in {})", self.term(goal, context, depth))
            }
            Some((Connective::Function, a, b)) if self.rng.u32(..6) > 0 => {
                let (ours, theirs) = context.into_iter().partition(|_| self.rng.bool());
                let applied = format!("({head} {})", self.term(a, theirs, depth));
                self.eliminate(&applied, b, goal, ours, depth)
            }
            None if goal.is_nat() && self.rng.bool() => {
                format!("(iter {head} {} (\\n : nat. S n))", self.term(goal, context, depth))
            }
            _ => format!("(erase {head} {})", self.term(goal, context, depth)),
        }
    }
}

/// Two ways to take `x` steps from `y`, which mostly have the same step, and near misses of them.
pub(super) fn specimens(rng: &mut Rng) -> [String; 2] {
    const STEPS: [&str; 4] = ["S k", "S (S k)", "k", "iter k 0 (\\j. S (S j))"];
    const WAYS: [&str; 8] = [
        "iter x y STEP",
        "iter y x STEP",
        "(\\n. iter n y STEP) x",
        "rec <x, 0> y STEP (\\p. p)",
        "rec <x, 0> y STEP (\\p. let <a, b> = p in <b, a>)",
        "iter x (\\z. z) (\\g z. g (STEP z)) y",
        "let <a, b> = iter x <y, 0> (\\p. let <a, b> = p in <STEP a, S b>) in erase b a",
        "let <a, b> = iter x <y, 0> (\\p. let <a, b> = p in <b, STEP a>) in erase b a",
    ];
    let first = rng.usize(..STEPS.len());
    [first, if rng.u8(..4) == 0 { rng.usize(..STEPS.len()) } else { first }].map(|step| {
        let body =
            WAYS[rng.usize(..WAYS.len())].replace("STEP", &format!("(\\k. {})", STEPS[step]));
        format!("\\x y : nat. {body}")
    })
}
