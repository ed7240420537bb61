//! Two files side by side, to compare their `main`s.

use std::ops::Range;

use super::loaded::Loaded;
use crate::answer::{Calculus, Declaration, Discipline, Joint};
use crate::source::{Item, Source, Sources, parse_file};

/// The texts end to end, then a claim about the `main`s. It is there for spans to point into, and
/// is never read as one file, in which the names of one part would capture those of the other.
pub(super) struct Joined {
    pub source: Source,
    pub mains: [String; 2],
    parts: [Range<usize>; 3],
}

impl Joined {
    pub(super) fn new(sources: [&Source; 2], givens: [&[Declaration]; 2]) -> Joined {
        let mains = ["main_left", "main_right"].map(|name| {
            let mut name = name.to_owned();
            while givens.iter().copied().flatten().any(|it| it.name == name) {
                name.push('\'');
            }
            name
        });
        let claim = format!("assert {} ~~ {}", mains[0], mains[1]);
        let mut text = String::new();
        let parts = [sources[0].text(), sources[1].text(), &claim].map(|part| {
            let start = text.len();
            text.extend([part, "\n"]);
            start..text.len()
        });
        let name = sources.map(Source::name).join(" + ");
        let source = Source::new(&name, &text).with_language(sources[0].language());
        Joined { source, mains, parts }
    }

    /// Whether the text is still within the limit on a source.
    pub(super) fn is_whole(&self) -> bool {
        self.source.text().len() == self.parts[2].end
    }

    pub(super) fn load<C: Calculus>(&self, discipline: Discipline) -> Loaded {
        let [left, right, mut claim] = self.parts.clone().map(|part| -> Vec<Item<C::Grammar>> {
            let alone = " ".repeat(part.start) + &self.source.text()[part];
            parse_file(&alone, &mut Vec::new())
        });
        let mains = self.mains.each_ref().map(|it| it.as_str().into());
        let joint = Joint { files: [left, right], mains, claim: claim.remove(0) };
        C::join(joint, &Sources::new(self.source.clone()), discipline).into()
    }
}
