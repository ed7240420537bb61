//! Elements of free monoids, with parts that are not known yet.
//!
//! A word is a stretch between two places, and a place is filled in once. So `s = s1 · s2` can be
//! stated before either factor is known, by naming the place where they meet. `G` is a goal that
//! waits for an unknown.

use std::rc::Rc;

use crate::sci::semantics::observation::{Action, Observation, Step};
use crate::source::Name;
use crate::support::{Nat, deep};

/// An unknown natural.
#[derive(Clone, Copy)]
pub(super) struct Number(usize);

#[derive(Clone, Copy)]
pub(super) struct Place(usize);

#[derive(Clone, Copy)]
pub(super) struct Word {
    pub start: Place,
    end: Place,
}

/// A generator of one of the monoids.
#[derive(Clone)]
pub(super) enum Letter {
    Star,
    Value(Number),
    Read(Number),
    Write(Number),
    /// `(s, b)`, in an exponential.
    Call(Word, Rc<Letter>),
    /// `(n, b)`, in the product of a copy for each number.
    Passed(Number, Rc<Letter>),
    /// `label.b`, in the product of an object's fields.
    Field(Name, Rc<Letter>),
    /// Reads that another phrase makes meanwhile, of a copy of the cell or the number.
    Lent(Word),
    /// `fst(a)`, `snd(a)` and so on, in a product.
    Tagged(u64, Rc<Letter>),
}

impl Letter {
    pub(super) fn tagged(self, tag: u64) -> Letter {
        Letter::Tagged(tag, Rc::new(self))
    }
}

/// What is at a place.
#[derive(Clone)]
pub(super) enum Link {
    Letter(Letter, Place),
    /// An empty word: the two places are one.
    Same(Place),
    End,
}

struct Unknown<T, G> {
    value: Option<T>,
    waiting: Vec<G>,
}

pub(super) struct Unknowns<G> {
    numbers: Vec<Unknown<Nat, G>>,
    places: Vec<Unknown<Link, G>>,
    /// The goals that can be worked on. The newest is taken first, so words grow from the left
    /// and one that is too long shows at once.
    pub ready: Vec<G>,
}

impl<G> Unknowns<G> {
    pub(super) fn new() -> Unknowns<G> {
        Unknowns { numbers: Vec::new(), places: Vec::new(), ready: Vec::new() }
    }

    pub(super) fn number(&mut self) -> Number {
        self.numbers.push(Unknown { value: None, waiting: Vec::new() });
        Number(self.numbers.len() - 1)
    }

    fn place(&mut self, value: Option<Link>) -> Place {
        self.places.push(Unknown { value, waiting: Vec::new() });
        Place(self.places.len() - 1)
    }

    pub(super) fn word(&mut self) -> Word {
        Word { start: self.place(None), end: self.place(Some(Link::End)) }
    }

    pub(super) fn known(&mut self, value: Nat) -> Number {
        let number = self.number();
        self.fix(number, value);
        number
    }

    pub(super) fn value(&self, number: Number) -> Option<&Nat> {
        self.numbers[number.0].value.as_ref()
    }

    pub(super) fn link(&self, place: Place) -> Option<Link> {
        self.places[place.0].value.clone()
    }

    pub(super) fn await_number(&mut self, number: Number, goal: G) {
        self.numbers[number.0].waiting.push(goal);
    }

    pub(super) fn await_place(&mut self, place: Place, goal: G) {
        self.places[place.0].waiting.push(goal);
    }

    /// States that the number is `value`.
    pub(super) fn fix(&mut self, number: Number, value: Nat) {
        self.numbers[number.0].value = Some(value);
        self.ready.extend(std::mem::take(&mut self.numbers[number.0].waiting));
    }

    fn fill(&mut self, place: Place, link: Link) {
        self.places[place.0].value = Some(link);
        self.ready.extend(std::mem::take(&mut self.places[place.0].waiting));
    }

    /// States that the word is a product, and gives the factors.
    pub(super) fn factors(&mut self, word: Word) -> (Word, Word) {
        let middle = self.place(None);
        (Word { end: middle, ..word }, Word { start: middle, ..word })
    }

    /// States that the word starts with `letter`, and gives the rest.
    pub(super) fn after(&mut self, word: Word, letter: Letter) -> Word {
        let rest = self.factors(word).1;
        self.fill(word.start, Link::Letter(letter, rest.start));
        rest
    }

    /// States that the word is just these letters.
    pub(super) fn spell<const N: usize>(&mut self, word: Word, letters: [Letter; N]) {
        let rest = letters.into_iter().fold(word, |word, letter| self.after(word, letter));
        self.fill(rest.start, Link::Same(rest.end));
    }

    /// The word that starts here, once all of it is known.
    pub(super) fn observations(&self, mut place: Place) -> Vec<Observation> {
        let mut word = Vec::new();
        loop {
            place = match self.link(place).expect("a solution leaves no word unknown") {
                Link::End => return word,
                Link::Same(next) => next,
                Link::Letter(letter, next) => {
                    word.push(deep(|| self.observation(&letter)));
                    next
                }
            }
        }
    }

    fn observation(&self, mut letter: &Letter) -> Observation {
        let known =
            |n: &Number| self.value(*n).expect("a solution leaves no number unknown").clone();
        let mut steps = Vec::new();
        let action = loop {
            let (step, rest) = match letter {
                Letter::Call(uses, rest) => (Step::Uses(self.observations(uses.start)), rest),
                Letter::Passed(n, rest) => (Step::Number(known(n)), rest),
                Letter::Field(label, rest) => (Step::Field(label.clone()), rest),
                Letter::Star => break Action::Star,
                Letter::Value(n) => break Action::Value(known(n)),
                Letter::Read(n) => break Action::Read(known(n)),
                Letter::Write(n) => break Action::Write(known(n)),
                Letter::Lent(_) | Letter::Tagged(..) => unreachable!("these are always hidden"),
            };
            steps.push(step);
            letter = rest;
        };
        Observation { steps, action }
    }
}
