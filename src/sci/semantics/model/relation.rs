//! The category MonRel, and the maps that interpret the constants.
//!
//! An object is a tensor of free monoids, so an element is a word for each factor. A map into a
//! free monoid is fixed by what it relates to single letters: [`Solver::relate`] says that, a case
//! for each definition in the paper. [`Solver::extend`] is the homomorphism that it generates.

use std::rc::Rc;

use hashbrown::HashMap;

use super::monoid::{Letter, Link, Number, Place, Unknowns, Word};
use crate::sci::language::syntax::Operator;
use crate::sci::language::types::Type;
use crate::sci::semantics::eval::operate;
use crate::sci::semantics::faults::Fault;
use crate::support::{Meter, Nat, Stop, fault};

const FST: u64 = 0;
const SND: u64 = 1;
const THD: u64 = 2;

/// A relation in a [`Category`].
#[derive(Clone, Copy)]
pub(super) struct Map(usize);

pub(super) enum Relation {
    Identity,
    /// `f ; g`
    Compose(Map, Map),
    /// `f ⊗ g`, where `f` takes the first so many factors.
    Tensor(Map, usize, Map),
    /// `⟨f, g, ...⟩`
    Pairing(Vec<Map>),
    /// `Λ f`, which abstracts the last factor.
    Curry(Map),
    /// `ev`
    Evaluate,
    /// `proj ; f`, where the projection keeps these factors, in this order.
    Project(Vec<usize>, Map),
    /// The denotation of `diverge`.
    Empty,
    Skip,
    Numeral(Nat),
    Operator(Operator),
    Seq,
    Read,
    Write,
    IfZero,
    While,
    /// From an array of this many cells, and an index.
    Element(u32),
    New,
}

#[derive(Default)]
pub(super) struct Category(Vec<Relation>);

impl Category {
    pub(super) fn add(&mut self, relation: Relation) -> Map {
        self.0.push(relation);
        Map(self.0.len() - 1)
    }
}

/// Something that has yet to be made true.
pub(super) enum Goal<'a> {
    /// The map relates these words to this letter.
    Letter(Map, Vec<Word>, Letter),
    /// A condition on the rest of a word, of which so many letters have been seen.
    Word(Condition<'a>, Place, u64),
    /// A condition that depends on a number.
    Number(Number, Case),
}

pub(super) enum Condition<'a> {
    /// The map relates these words to it.
    Related(Map, Vec<Word>),
    /// It goes on a cell-trace that has left these numbers: one for each tag that has occurred.
    CellTrace(HashMap<u64, Nat>),
    /// It is observed: its letters have this type, and are answered by the environment.
    Visible(&'a Type),
}

pub(super) enum Case {
    /// The rest of the word of `ifz`, with its result.
    IfZero(Word, Letter),
    While(Word),
    Element(Word, Letter, u32),
    /// With the other operand and the result.
    Operator(Operator, Number, Number),
    /// The number is written to this cell, and the cell-trace goes on from this place.
    Written(u64, HashMap<u64, Nat>, Place, u64),
}

/// Why the goals have no solution, or none was found.
pub(super) enum Failure {
    Contradiction,
    Stopped(Stop),
}

impl From<Stop> for Failure {
    fn from(stop: Stop) -> Failure {
        Failure::Stopped(stop)
    }
}

pub(super) struct Solver<'a> {
    pub category: &'a Category,
    pub modulus: Option<&'a Nat>,
    pub unknowns: Unknowns<Goal<'a>>,
    /// The most letters in a word that is not visible, and whether one had more.
    pub hidden: u64,
    pub is_cut: bool,
    /// The visible letters that the environment has yet to answer.
    pub asked: Vec<(&'a Type, Letter)>,
}

impl<'a> Solver<'a> {
    /// Of a word of which nothing is known yet.
    pub(super) fn require(&mut self, condition: Condition<'a>, word: Word) {
        self.unknowns.await_place(word.start, Goal::Word(condition, word.start, 0));
    }

    fn require_letter(&mut self, map: Map, sources: Vec<Word>, letter: Letter) {
        self.unknowns.ready.push(Goal::Letter(map, sources, letter));
    }

    fn consider(&mut self, number: Number, case: Case) {
        self.unknowns.ready.push(Goal::Number(number, case));
    }

    /// Works on one goal, if any is ready.
    pub(super) fn advance(&mut self, meter: &mut Meter) -> Result<bool, Failure> {
        meter.tick()?;
        match self.unknowns.ready.pop() {
            None => return Ok(false),
            Some(Goal::Letter(map, sources, letter)) => {
                meter.charge(sources.len() as u64)?;
                self.relate(map, sources, letter)?;
            }
            Some(Goal::Word(condition, place, seen)) => self.follow(condition, place, seen),
            Some(Goal::Number(number, case)) => match self.unknowns.value(number).cloned() {
                Some(n) => self.decide(number, n, case, meter)?,
                None => self.unknowns.await_number(number, Goal::Number(number, case)),
            },
        }
        Ok(true)
    }

    /// States that `map` relates `sources` to the one letter `b`.
    fn relate(&mut self, map: Map, mut sources: Vec<Word>, b: Letter) -> Result<(), Failure> {
        let unknowns = &mut self.unknowns;
        match (&self.category.0[map.0], b) {
            // {([b], b)}
            (Relation::Identity, b) => unknowns.spell(sources[0], [b]),
            // {(s, b) | s f t and t g b, for some t}
            (Relation::Compose(f, g), b) => {
                let middle = self.extend(*f, sources);
                self.require_letter(*g, middle, b);
            }
            // {(s, fst(b)) | s f b} ∪ {(s, snd(b)) | s g b}
            (Relation::Pairing(maps), Letter::Tagged(tag, b)) => {
                self.require_letter(maps[tag as usize], sources, Rc::unwrap_or_clone(b));
            }
            // {(s, (t, b)) | (s, t) f b}
            (Relation::Curry(f), Letter::Call(t, b)) => {
                sources.push(t);
                self.require_letter(*f, sources, Rc::unwrap_or_clone(b));
            }
            // {(([(s, b)], s), b)}
            (Relation::Evaluate, b) => {
                unknowns.spell(sources[0], [Letter::Call(sources[1], Rc::new(b))]);
            }
            // The words that are not kept are the identity.
            (Relation::Project(kept, f), b) => {
                let mut sources: Vec<_> = sources.into_iter().map(Some).collect();
                let kept = kept.iter().filter_map(|at| sources[*at].take()).collect();
                sources.into_iter().flatten().for_each(|unused| unknowns.spell(unused, []));
                self.require_letter(*f, kept, b);
            }
            (Relation::Empty, _) => return Err(Failure::Contradiction),
            // {(e, *)}
            (Relation::Skip, _) => {}
            // {(e, n)}
            (Relation::Numeral(n), Letter::Value(result)) => self.conclude(result, n.clone()),
            // {([fst(m), snd(n)], m op n)}
            (Relation::Operator(operator), Letter::Value(result)) => {
                let (m, n) = (unknowns.number(), unknowns.number());
                unknowns.spell(
                    sources[0],
                    [Letter::Value(m).tagged(FST), Letter::Value(n).tagged(SND)],
                );
                self.consider(m, Case::Operator(*operator, n, result));
            }
            // {([fst(*), snd(a)], a)}
            (Relation::Seq, a) => {
                unknowns.spell(sources[0], [Letter::Star.tagged(FST), a.tagged(SND)])
            }
            // {([read(n)], n)}
            (Relation::Read, Letter::Value(n)) => unknowns.spell(sources[0], [Letter::Read(n)]),
            // {([snd(n), fst(write(n))], *)}
            (Relation::Write, _) => {
                let n = unknowns.number();
                unknowns.spell(
                    sources[0],
                    [Letter::Value(n).tagged(SND), Letter::Write(n).tagged(FST)],
                );
            }
            // {([fst(0), snd(a)], a)} ∪ {([fst(n), thd(a)], a) | n ≠ 0}
            (Relation::IfZero, a) => self.test(sources[0], FST, |rest| Case::IfZero(rest, a)),
            // {([fst(0), snd(*), ..., fst(0), snd(*), fst(n)], *) | n ≠ 0}
            (Relation::While, _) => self.test(sources[0], FST, Case::While),
            // {([snd(i), fst(cell i does a)], a) | i < length}
            (Relation::Element(length), a) => {
                self.test(sources[0], SND, |rest| Case::Element(rest, a, *length));
            }
            // {([(s, b)], b) | write(0) · s is a cell-trace}
            (Relation::New, b) => {
                let s = unknowns.word();
                self.require(Condition::CellTrace(HashMap::new()), s);
                self.unknowns.spell(sources[0], [Letter::Call(s, Rc::new(b))]);
            }
            _ => unreachable!("a letter belongs to the target of its map"),
        }
        Ok(())
    }

    /// States that `map` relates `sources` to some element of its target, and gives that element.
    pub(super) fn extend(&mut self, map: Map, mut sources: Vec<Word>) -> Vec<Word> {
        // {((s, s'), (t, t')) | s f t and s' g t'}
        if let Relation::Tensor(f, factors, g) = self.category.0[map.0] {
            let second = sources.split_off(factors);
            return [self.extend(f, sources), self.extend(g, second)].concat();
        }
        let target = self.unknowns.word();
        self.require(Condition::Related(map, sources), target);
        vec![target]
    }

    /// States that the word starts with a number under this tag, which decides the rest.
    fn test(&mut self, word: Word, tag: u64, case: impl FnOnce(Word) -> Case) {
        let n = self.unknowns.number();
        let rest = self.unknowns.after(word, Letter::Value(n).tagged(tag));
        self.consider(n, case(rest));
    }

    fn conclude(&mut self, result: Number, n: Nat) {
        self.unknowns.fix(result, self.modulus.and_then(|it| n.remainder(it)).unwrap_or(n));
    }

    /// Goes on with a case, now that its number is known to be `n`.
    fn decide(
        &mut self,
        number: Number,
        n: Nat,
        case: Case,
        meter: &mut Meter,
    ) -> Result<(), Failure> {
        let unknowns = &mut self.unknowns;
        match case {
            Case::IfZero(rest, a) => {
                unknowns.spell(rest, [a.tagged(if n.is_zero() { SND } else { THD })])
            }
            Case::While(rest) if n.is_zero() != fault::injected(Fault::WhileNotZero) => {
                let rest = unknowns.after(rest, Letter::Star.tagged(SND));
                self.test(rest, FST, Case::While);
            }
            Case::While(rest) => unknowns.spell(rest, []),
            Case::Element(rest, a, length) => {
                let cell =
                    n.to_u64().filter(|i| *i < length.into()).ok_or(Failure::Contradiction)?;
                unknowns.spell(rest, [a.tagged(cell).tagged(FST)]);
            }
            Case::Operator(operator, other, result) => match unknowns.value(other) {
                Some(second) => {
                    meter.charge(n.words() + second.words())?;
                    let value = operate(operator, &n, second)?.ok_or(Failure::Contradiction)?;
                    self.conclude(result, value);
                }
                None => unknowns.await_number(other, Goal::Number(number, case)),
            },
            Case::Written(cell, mut contents, place, seen) => {
                contents.insert(cell, n);
                unknowns.ready.push(Goal::Word(Condition::CellTrace(contents), place, seen));
            }
        }
        Ok(())
    }

    /// Takes a condition one letter further along its word.
    fn follow(&mut self, condition: Condition<'a>, place: Place, seen: u64) {
        let unknowns = &mut self.unknowns;
        let (letter, next, condition) = match (unknowns.link(place), condition) {
            (None, condition) => {
                unknowns.await_place(place, Goal::Word(condition, place, seen));
                return;
            }
            (Some(Link::Same(next)), condition) => {
                unknowns.ready.push(Goal::Word(condition, next, seen));
                return;
            }
            // Identity reflection: only e is related to e.
            (Some(Link::End), Condition::Related(_, sources)) => {
                sources.into_iter().for_each(|source| unknowns.spell(source, []));
                return;
            }
            (Some(Link::End), _) => return,
            (Some(Link::Letter(letter, next)), condition) => (letter, next, condition),
        };
        let rest = match condition {
            Condition::Visible(ty) => {
                self.asked.push((ty, letter));
                condition
            }
            _ if seen >= self.hidden => {
                self.is_cut = true;
                return;
            }
            // Decomposition: s is related to b · t when s = s1 · s2, with s1 to b and s2 to t.
            Condition::Related(map, sources) => {
                let (first, rest) = sources.into_iter().map(|it| unknowns.factors(it)).unzip();
                unknowns.ready.push(Goal::Word(Condition::Related(map, rest), next, seen + 1));
                return self.require_letter(map, first, letter);
            }
            // Each read gives the number that was last written.
            Condition::CellTrace(contents) => {
                let (cell, letter) = match &letter {
                    Letter::Tagged(cell, inner) => (*cell, &**inner),
                    plain => (0, plain),
                };
                match *letter {
                    Letter::Write(n) => {
                        self.consider(n, Case::Written(cell, contents, next, seen + 1));
                        return;
                    }
                    Letter::Read(n) => {
                        let initial = u64::from(fault::injected(Fault::CellStartsAtOne)).into();
                        unknowns.fix(n, contents.get(&cell).cloned().unwrap_or(initial));
                    }
                    _ => unreachable!("a variable is read or written"),
                }
                Condition::CellTrace(contents)
            }
        };
        self.unknowns.ready.push(Goal::Word(rest, next, seen + 1));
    }
}
