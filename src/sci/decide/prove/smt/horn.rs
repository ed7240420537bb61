//! What inference leaves open, as Horn clauses: an unknown predicate strengthens each invariant.

use std::fmt::Write;

use crate::logic::Atoms;
use crate::logic::smtlib::{Printer, binders, chain, symbol};
use crate::sci::decide::prove::check::Node;
use crate::sci::decide::prove::infer::Graph;
use crate::sci::decide::prove::product::End;

/// Without these, z3 removes predicates, and defines them afterwards with quantifiers.
const Z3_OPTIONS: &str = "\
(set-option :fp.xform.inline_linear false)
(set-option :fp.xform.inline_eager false)
(set-option :fp.xform.slice false)
";

pub(super) fn predicate(node: Node) -> String {
    format!("p{}", node.0)
}

/// The graph is at its fixed point.
pub(super) fn clauses(graph: &Graph, atoms: &Atoms) -> String {
    let (mut text, mut printer) = (format!("(set-logic HORN)\n{Z3_OPTIONS}"), Printer::new(atoms));
    for (node, fan) in graph.fans.iter().filter_map(|fan| Some((fan.from?, fan))) {
        let sorts = vec!["Int"; fan.start.point.variables.len()].join(" ");
        let _ = writeln!(text, "(declare-fun {} ({sorts}) Bool)", predicate(node));
    }
    for (fan, exit) in graph.fans.iter().flat_map(|fan| fan.exits.iter().map(move |it| (fan, it))) {
        let (variables, values) = (&fan.start.point.variables, &fan.start.values);
        let mut body =
            Vec::from_iter(fan.from.map(|it| printer.apply(&predicate(it), variables, values)));
        body.extend(exit.path.facts().map(|fact| printer.fact(fact)));
        let head = match &exit.end {
            End::Cut(cut) if let Some(node) = graph.nodes.get(&cut.point) => {
                printer.apply(&predicate(*node), &cut.point.variables, &cut.values)
            }
            _ => "false".to_owned(),
        };
        // The variables are only known once the clause is closed, so their signs go around it.
        let (clause, variables) =
            printer.close(&format!("(=> {} {head})", chain("and", "true", body)));
        let naturals = variables.iter().map(|it| format!("(>= {} 0)", symbol(*it))).collect();
        let _ = match variables.is_empty() {
            true => writeln!(text, "(assert {clause})"),
            false => {
                let (binders, naturals) = (binders(&variables), chain("and", "true", naturals));
                writeln!(text, "(assert (forall ({binders}) (=> {naturals} {clause})))")
            }
        };
    }
    text + "(check-sat)\n(get-model)\n"
}
