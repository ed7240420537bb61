//! Systems from S-expressions. `(f a b) BODY` defines a procedure with one result. In a body,
//! `(if (= a b) x y)` and `(if (< a b) x y)` branch, `_` diverges, and `(?g a)` is unknown.

use hashbrown::HashMap;

use crate::logic::induction::*;
use crate::support::Arithmetic;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Tree {
    Word(String),
    List(Vec<Tree>),
}

pub(super) fn read(text: &str) -> Vec<Tree> {
    let mut open = vec![Vec::new()];
    for token in text.replace('(', " ( ").replace(')', " ) ").split_whitespace() {
        let tree = match token {
            "(" => {
                open.push(Vec::new());
                continue;
            }
            ")" => Tree::List(open.pop().unwrap()),
            word => Tree::Word(word.to_owned()),
        };
        open.last_mut().unwrap().push(tree);
    }
    assert_eq!(open.len(), 1, "{text}");
    open.remove(0)
}

impl Tree {
    pub(super) fn has(&self, word: &Tree) -> bool {
        self == word || matches!(self, Tree::List(list) if list.iter().any(|it| it.has(word)))
    }
    pub(super) fn word(&self) -> &str {
        let Tree::Word(word) = self else { panic!("{self:?}") };
        word
    }

    pub(super) fn list(&self) -> &[Tree] {
        let Tree::List(list) = self else { panic!("{self:?}") };
        list
    }
}

#[derive(Default)]
struct Compiler {
    system: System,
    procedures: HashMap<String, ProcedureId>,
    unknowns: HashMap<String, UnknownId>,
    parameters: Vec<String>,
    locals: u32,
}

/// The system, and its procedures `left` and `right`.
pub(super) fn compile(trees: &[Tree]) -> (System, [ProcedureId; 2]) {
    let mut it = Compiler::default();
    let names = |head: &Tree| Vec::from_iter(head.list().iter().map(|it| it.word().to_owned()));
    for head in trees.iter().step_by(2).map(names) {
        let id = it.system.declare(head[0].clone(), head[1..].to_vec(), vec!["value".to_owned()]);
        it.procedures.insert(head[0].clone(), id);
    }
    for definition in trees.chunks(2) {
        let head = names(&definition[0]);
        (it.parameters, it.locals) = (head[1..].to_vec(), head.len() as u32);
        let result = Local(it.locals - 1);
        let end = it.system.add(Step::Return(vec![Expr::Local(result)]));
        let body = it.term(&definition[1], result, end);
        it.system.define(it.procedures[&head[0]], body);
    }
    (it.system, ["left", "right"].map(|name| it.procedures[name]))
}

impl Compiler {
    fn term(&mut self, tree: &Tree, local: Local, next: StepId) -> StepId {
        let (head, operands) = match tree {
            Tree::Word(word) => {
                let parameter = self.parameters.iter().position(|it| it == word);
                let value = match parameter {
                    _ if word == "_" => return self.system.add(Step::Diverge),
                    Some(at) => Expr::Local(Local(at as u32)),
                    None => Expr::Number(word.parse().expect(word)),
                };
                return self.system.add(Step::Let { local, value, next });
            }
            Tree::List(list) if list[0].word() == "if" => list[1].list().split_first().unwrap(),
            Tree::List(list) => list.split_first().unwrap(),
        };
        let slots: Vec<_> = (self.locals..).map(Local).take(operands.len()).collect();
        self.locals += slots.len() as u32;
        let arguments: Vec<_> = slots.iter().copied().map(Expr::Local).collect();
        let step = match head.word() {
            test @ ("=" | "<") => {
                let [yes, no] = [2, 3].map(|at| self.term(&tree.list()[at], local, next));
                let test = if test == "=" { Test::Equal } else { Test::Less };
                Step::If { test, left: arguments[0].clone(), right: arguments[1].clone(), yes, no }
            }
            name if name.starts_with('?') => {
                let declare = || self.system.unknown(name[1..].to_owned(), Spread::Small);
                let id = *self.unknowns.entry(name.to_owned()).or_insert_with(declare);
                Step::Let { local, value: Expr::Unknown(id, arguments), next }
            }
            name => match operator(name) {
                Some(operator) => {
                    let value = Expr::binary(operator, arguments[0].clone(), arguments[1].clone());
                    Step::Let { local, value, next }
                }
                None => Step::Call {
                    procedure: self.procedures[name],
                    arguments,
                    results: vec![local],
                    next,
                },
            },
        };
        let last = self.system.add(step);
        operands.iter().zip(slots).rfold(last, |next, (it, slot)| self.term(it, slot, next))
    }
}

fn operator(name: &str) -> Option<Arithmetic> {
    use Arithmetic::*;
    let at = ["+", "-", "*", "/", "%"].iter().position(|it| *it == name)?;
    Some([Add, Subtract, Multiply, Divide, Remainder][at])
}
