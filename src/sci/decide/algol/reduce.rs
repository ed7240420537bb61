//! Simpler questions whose answers, if all are yes, prove the one that was asked.

use std::fmt::Write;

use hashbrown::HashMap;

use super::game::Board;
use crate::sci::language::readback::{Names, Readback};
use crate::sci::language::syntax::Phrase;
use crate::sci::language::term::{Inferred, Kind, Subject, Term};
use crate::sci::language::types::{Need, Type};
use crate::source::Name;
use crate::support::{Meter, deep};

/// With more cells than this, the ways to alias them are too many.
const MOST_CELLS: usize = 5;

pub(super) enum Part {
    /// Two terms of Algol in the same scope.
    Arguments([Subject; 2]),
    /// A file of SCI whose last two definitions are to be equivalent, and which aliases it is about.
    Sci(String, String),
}

/// Two calls of one `given` agree if their arguments do. That lowers the order by two.
pub(super) fn arguments(board: &Board) -> Option<Vec<Part>> {
    let mut parts = Vec::new();
    call(board.subjects.map(|it| &it.term), &mut parts)?;
    Some(parts)
}

/// The type of the two calls.
fn call<'t>(terms: [&'t Term; 2], parts: &mut Vec<Part>) -> Option<&'t Type> {
    deep(|| match terms.map(Term::kind) {
        [Kind::Def(def), _] => call([&def.body, terms[1]], parts),
        [_, Kind::Def(def)] => call([terms[0], &def.body], parts),
        [Kind::Var(x), Kind::Var(y)] if x.id == y.id => x.ty.known(),
        [Kind::Select(a, label), Kind::Select(b, other)] if label == other => {
            call([a, b], parts)?.field(label)
        }
        [Kind::Apply(f, a), Kind::Apply(g, b)] | [Kind::Pass(f, a), Kind::Pass(g, b)] => {
            let (Type::Function(types), ty) = (call([f, g], parts)?, Inferred::default()) else {
                return None;
            };
            ty.fill(if types.0 == Type::Nat { Type::EXP } else { types.0.clone() });
            parts.push(Part::Arguments(
                [a, b].map(|it| Subject { term: it.clone(), ty: ty.clone() }),
            ));
            Some(&types.1)
        }
        _ => None,
    })
}

/// If the terms pass the context nothing to call, their plays are traces of SCI: those of one object
/// that has all the `given`s for fields, and so sees the order of their uses. A call shows it the
/// cells and takes new contents from it. Each way to alias the cells is a question of its own.
pub(super) fn in_sci(board: &Board, meter: &mut Meter) -> Option<Vec<Part>> {
    let (scope, arena, ty) = (board.scope, &board.arena, board.subjects[0].ty.get());
    let terms = board.subjects.map(|it| &it.term);
    let used = [terms[0].givens(), terms[1].givens()].concat();
    let called = scope.givens.iter().filter(|it| !it.is_memory() && !it.is_number());
    let called: Vec<_> =
        called.filter(|it| it.given().is_some_and(|it| used.contains(&it))).collect();
    let fits = |ty: &Type| match arena.stored.is_empty() {
        true => {
            ty.methods().iter().flat_map(|it| &it.needs).all(|it| !matches!(it, Need::Argument(_)))
        }
        false => {
            [Type::COMM, Type::EXP].contains(ty) && arena.stored.iter().all(|it| !it.is_array())
        }
    };
    if !matches!(ty, Type::Ground(_))
        || arena.stored.len() > MOST_CELLS
        || !called.iter().all(|it| fits(it.ty.get()))
    {
        return None;
    }
    let mut definitions: Vec<_> = terms.iter().flat_map(|it| it.definitions()).collect();
    definitions.sort_by_key(|it| it.index);
    definitions.dedup_by_key(|it| it.index);
    let file = |aliases: Vec<usize>| {
        let (mut names, mut text, mut same) = (Names::default(), String::new(), Vec::new());
        let mut givens: HashMap<_, _> =
            scope.givens.iter().map(|it| (it.id, names.fresh(&it.name))).collect();
        let defined: HashMap<_, _> =
            definitions.iter().map(|it| (it.index, names.fresh(&it.name))).collect();
        let [world, show, take, result, left, right] =
            ["context", "show", "take", "result", "left", "right"].map(|it| names.fresh(it));
        for (given, first) in
            arena.stored.iter().zip(&aliases).filter(|it| it.0.id != arena.stored[*it.1].id)
        {
            givens.insert(given.id, givens[&arena.stored[*first].id].clone());
            same.push((&arena.stored[*first], given));
        }
        let mut write = |term: &Term, defined: &HashMap<usize, Name>| {
            let known = |name: &Term| match name.kind() {
                Kind::Var(x) => givens.get(&x.id).map(|it| Phrase::name(it)),
                Kind::Def(def) => defined.get(&def.index).map(|it| Phrase::name(it)),
                _ => None,
            };
            Readback::new(&mut names, usize::MAX / 2).expanding(term, &known).to_string()
        };
        let mut size = |given| scope.size_of(given).map(|it| write(it, &HashMap::new()));
        for given in scope.givens.iter().filter(|it| it.is_number()) {
            let _ = writeln!(text, "given {} : nat", givens[&given.id]);
        }
        let (mut shows, mut takes) = (String::new(), String::new());
        for given in arena.stored.iter().filter(|it| same.iter().all(|pair| pair.1.id != it.id)) {
            let name = &givens[&given.id];
            let _ = writeln!(
                text,
                "given {name} : cell{}",
                size(given).map(|it| format!("[{it}]")).unwrap_or_default()
            );
            let _ = (
                write!(shows, "{world}.{show} (!{name}); "),
                write!(takes, "{name} := {world}.{take}; "),
            );
        }
        let sizes = same.iter().filter_map(|(a, b)| size(a).zip(size(b))).filter(|(a, b)| a != b);
        let guard: String =
            sizes.map(|(a, b)| format!("(if ({a}) != ({b}) then diverge); ")).collect();
        if !called.is_empty() {
            let fields: String =
                called.iter().map(|it| format!(", {} : {}", givens[&it.id], it.ty.get())).collect();
            let _ =
                writeln!(text, "given {world} : {{{show} : nat -o comm, {take} : exp{fields}}}");
        }
        for (name, ty) in called.iter().map(|it| (&givens[&it.id], it.ty.get())) {
            let _ = match ty {
                _ if shows.is_empty() => writeln!(text, "def {name} = {world}.{name}"),
                _ if *ty == Type::COMM => {
                    writeln!(text, "def {name} = {shows}{world}.{name}; {takes}skip")
                }
                _ => writeln!(
                    text,
                    "def {name} = {shows}new {result} := {world}.{name} in {takes}!{result}"
                ),
            };
        }
        for def in &definitions {
            let _ = writeln!(
                text,
                "def {} : {} = {}",
                defined[&def.index],
                def.ty.get(),
                write(&def.body, &defined)
            );
        }
        for (name, term) in [left, right].iter().zip(terms) {
            let _ = writeln!(text, "def {name} : {ty} = {guard}({})", write(term, &defined));
        }
        let same: Vec<_> =
            same.iter().map(|(a, b)| format!("`{}` is `{}`", b.name, a.name)).collect();
        Part::Sci(text, if same.is_empty() { "no aliases".to_owned() } else { same.join(", ") })
    };
    Some(arena.aliasings(&vec![0; arena.stored.len()], meter).ok()?.into_iter().map(file).collect())
}
