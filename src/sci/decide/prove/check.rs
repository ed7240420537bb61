//! The final check. Inference and the solver only propose; a verdict rests on this file, on the
//! walk, and on the decision procedure.
//!
//! Suppose that one side finishes with some trace. Follow the product along that trace. The
//! invariants hold at every cut, so no path on the way is lost or shows a difference. The product
//! cannot go on for ever either: from some moment the side that finishes would stand idle, and the
//! ranking functions rule that out. So the other side finishes too, with the same trace. An
//! inclusion needs this for the left side only.

use hashbrown::HashMap;
use petgraph::algo::kosaraju_scc;
use petgraph::graphmap::DiGraphMap;

use super::Fault;
use super::product::{Cut, End, Exit, Lemma, Obstacle, Point, Product, Schedule, Start, Walk};
use crate::answer::Side;
use crate::logic::{Answer, Fact, Logic, Path, Sum};
use crate::sci::semantics::observation::Observation;
use crate::support::{Stop, fault};

/// What is proposed.
#[derive(Clone)]
pub(super) struct Proposal {
    pub schedule: Schedule,
    pub invariants: Vec<(Point, Fact)>,
    /// Ranking functions to choose from.
    pub ranks: Vec<Sum>,
}

/// A cut point, as its place in [`Proposal::invariants`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Node(pub usize);

/// The walk from the entry, or from a cut point.
pub(super) struct Stretch {
    pub from: Option<Node>,
    pub start: Start,
    pub edges: Vec<Edge>,
    /// What the decision procedure showed, other than that edges keep the invariants.
    pub lemmas: Vec<Lemma>,
}

pub(super) struct Edge {
    pub path: Path,
    pub cut: Cut,
    pub to: Node,
}

/// A function that falls on some edges of a cycle where a side is idle, and rises on none.
pub(super) struct Descent {
    pub idle: Side,
    pub rank: Sum,
    pub nodes: Vec<Node>,
    pub steps: Vec<Step>,
}

/// What a ranking function does on one edge.
pub(super) struct Step {
    pub from: Node,
    pub path: Path,
    pub before: Sum,
    pub after: Sum,
    pub is_strict: bool,
}

/// A proposal that has passed. Only [`check`] makes one.
pub(super) struct Proof {
    pub invariants: Vec<(Point, Fact)>,
    pub stretches: Vec<Stretch>,
    pub descents: Vec<Descent>,
}

pub(super) enum Flaw {
    /// A path that may show a difference, with its trace if it starts at the entry.
    Differ(Option<Observation>),
    Lost(Obstacle),
    NotInductive,
    /// One side may go round a loop for ever while the other waits.
    MayNotEnd,
}

/// `keeps_lemmas` asks for all that a certificate needs.
pub(super) fn check(
    product: &Product,
    proposal: &Proposal,
    keeps_lemmas: bool,
    logic: &mut Logic,
) -> Result<Result<Proof, Flaw>, Stop> {
    let Proposal { schedule, invariants, ranks } = proposal;
    let nodes: HashMap<_, _> = invariants.iter().map(|it| &it.0).zip((0..).map(Node)).collect();
    let mut stretches = Vec::new();
    for from in [None].into_iter().chain((0..invariants.len()).map(|it| Some(Node(it)))) {
        let start = match from.map(|node| &invariants[node.0]) {
            None => Start::entry(product),
            Some((_, invariant)) if *invariant == Fact::FALSE => continue,
            Some((point, invariant)) => Start::assuming(point, invariant, logic)?,
        };
        let (mut walk, mut edges) = (Walk::new(product, schedule, &start, logic)?, Vec::new());
        walk.lemmas = keeps_lemmas.then(Vec::new);
        while let Some(Exit { path, end }) = walk.next(logic)? {
            if let End::Cut(cut) = &end
                && let Some(&to) = nodes.get(&cut.point)
            {
                let goal =
                    invariants[to.0].1.substitute(&mut logic.atoms, &mut cut.substitution())?;
                if !follows(&path, &goal, logic)? {
                    return Ok(Err(Flaw::NotInductive));
                }
                edges.push(Edge { path, cut: cut.clone(), to });
                continue;
            }
            return Ok(Err(match (logic.example(&path)?, end) {
                (Answer::Impossible, _) => {
                    walk.lemmas
                        .iter_mut()
                        .for_each(|it| it.push(Lemma { path: path.clone(), fact: Fact::FALSE }));
                    continue;
                }
                (Answer::Example(mut example), End::Differ(side, history)) if from.is_none() => {
                    Flaw::Differ(walk.observation(side, history, &mut example, &logic.atoms))
                }
                (_, End::Differ(..)) => Flaw::Differ(None),
                (_, End::Lost(obstacle)) => Flaw::Lost(obstacle),
                (_, End::Cut(_)) => Flaw::NotInductive,
            }));
        }
        let lemmas = walk.lemmas.unwrap_or_default();
        stretches.push(Stretch { from, start, edges, lemmas });
    }
    let mut descents = Vec::new();
    for &idle in product.finishers().iter().filter(|_| !fault::injected(Fault::EveryLoopEnds)) {
        match descend(&stretches, idle, ranks, logic)? {
            Some(found) => descents.extend(found),
            None => return Ok(Err(Flaw::MayNotEnd)),
        }
    }
    Ok(Ok(Proof { invariants: invariants.clone(), stretches, descents }))
}

fn follows(path: &Path, goal: &Fact, logic: &mut Logic) -> Result<bool, Stop> {
    for fact in goal.conjuncts() {
        if !matches!(logic.counterexample(path, fact)?, Answer::Impossible) {
            return Ok(false);
        }
    }
    Ok(true)
}

/// An edge from a cut point.
#[derive(Clone, Copy)]
struct Link<'s> {
    from: Node,
    start: &'s Start,
    edge: &'s Edge,
}

/// Shows that no endless path leaves `idle` idle. In each strongly connected part, some function
/// must never rise, and fall from zero or more on some edges. Those are taken only finitely often,
/// so they are removed, and what is left is treated in the same way.
fn descend(
    stretches: &[Stretch],
    idle: Side,
    ranks: &[Sum],
    logic: &mut Logic,
) -> Result<Option<Vec<Descent>>, Stop> {
    let mut links = Vec::new();
    for Stretch { from, start, edges, .. } in stretches {
        let idling = edges.iter().filter(|edge| edge.cut.idle[idle.index()]);
        links.extend(idling.filter_map(|edge| Some(Link { from: (*from)?, start, edge })));
    }
    let (mut descents, mut pending) = (Vec::new(), cycles(&links));
    'parts: while let Some((nodes, links)) = pending.pop() {
        for rank in ranks {
            if let Some((steps, level)) = falls(rank, &links, logic)? {
                descents.push(Descent { idle, rank: rank.clone(), nodes, steps });
                pending.extend(cycles(&level));
                continue 'parts;
            }
        }
        return Ok(None);
    }
    Ok(Some(descents))
}

/// The strongly connected parts that have an edge.
fn cycles<'s>(links: &[Link<'s>]) -> Vec<(Vec<Node>, Vec<Link<'s>>)> {
    let graph = DiGraphMap::<Node, ()>::from_edges(links.iter().map(|it| (it.from, it.edge.to)));
    let mut parts: Vec<_> = kosaraju_scc(&graph).into_iter().map(|it| (it, Vec::new())).collect();
    let numbered = parts.iter().enumerate();
    let part_of: HashMap<_, _> =
        numbered.flat_map(|(index, it)| it.0.iter().map(move |node| (*node, index))).collect();
    for link in links.iter().filter(|it| part_of[&it.from] == part_of[&it.edge.to]) {
        parts[part_of[&link.from]].1.push(*link);
    }
    parts.retain(|it| !it.1.is_empty());
    parts
}

/// What shows that a function never rises, and the links on which it may stay level.
type Fall<'s> = (Vec<Step>, Vec<Link<'s>>);

fn falls<'s>(rank: &Sum, links: &[Link<'s>], logic: &mut Logic) -> Result<Option<Fall<'s>>, Stop> {
    let (mut steps, mut level) = (Vec::new(), Vec::new());
    for link in links {
        logic.meter.charge(4 + 2 * link.start.values.len() as u64)?;
        let before = logic.atoms.substitute(rank, &mut link.start.substitution())?;
        let after = logic.atoms.substitute(rank, &mut link.edge.cut.substitution())?;
        let path = link.edge.path.clone();
        let strictly = Fact::all([Fact::less(&after, &before), Fact::natural(before.clone())]);
        let is_strict = follows(&path, &strictly, logic)?;
        if !is_strict && !follows(&path, &Fact::at_most(&after, &before), logic)? {
            return Ok(None);
        }
        level.extend((!is_strict).then_some(*link));
        steps.push(Step { from: link.from, path, before, after, is_strict });
    }
    Ok((level.len() < links.len()).then_some((steps, level)))
}
