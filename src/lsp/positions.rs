//! Between an editor's lines and columns, and the bytes of a [`Source`].
//!
//! A source has one character for each of the editor's, but for a byte order mark and CR LF.

use std::ops::Range;

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::{Location, Source};

/// What a column counts.
#[derive(Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(super) enum Unit {
    #[serde(rename = "utf-8")]
    Bytes,
    #[default]
    #[serde(rename = "utf-16")]
    Words,
    #[serde(rename = "utf-32")]
    Characters,
}

impl Unit {
    fn width(self, character: char) -> usize {
        match self {
            Unit::Bytes => character.len_utf8(),
            Unit::Words => character.len_utf16(),
            Unit::Characters => 1,
        }
    }
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub(super) struct Position {
    line: usize,
    character: usize,
}

pub(super) struct Positions<'a> {
    text: &'a str,
    unit: Unit,
    /// The editor's lines, without their ends, and where each starts in `text`.
    lines: Vec<(&'a str, usize)>,
    /// The columns that a byte order mark takes.
    mark: usize,
}

impl<'a> Positions<'a> {
    pub(super) fn new(written: &'a str, source: &'a Source, unit: Unit) -> Positions<'a> {
        let (text, unmarked) = (source.text(), written.strip_prefix('\u{feff}'));
        let mut starts = text.char_indices().map(|it| it.0).chain(std::iter::repeat(text.len()));
        let lines = unmarked.unwrap_or(written).split("\r\n").flat_map(|it| it.split(['\r', '\n']));
        let place = |line: &'a str| {
            let start = starts.next().unwrap_or_default();
            starts.by_ref().take(line.chars().count()).for_each(drop);
            (line, start)
        };
        let mark = unmarked.map_or(0, |_| unit.width('\u{feff}'));
        Positions { text, unit, lines: lines.map(place).collect(), mark }
    }

    pub(super) fn offset(&self, Position { line, character }: Position) -> usize {
        let Some((written, start)) = self.lines.get(line) else { return self.text.len() };
        let mut column = if line == 0 { self.mark } else { 0 };
        let before = written.chars().take_while(|it| {
            column += self.unit.width(*it);
            column <= character
        });
        start + self.text[*start..].chars().take(before.count()).map(char::len_utf8).sum::<usize>()
    }

    fn position(&self, offset: usize) -> Position {
        let line = self.lines.partition_point(|it| it.1 <= offset) - 1;
        let (written, start) = self.lines[line];
        let before = written.chars().take(self.text[start..offset].chars().count());
        let character: usize = before.map(|it| self.unit.width(it)).sum();
        Position { line, character: character + if line == 0 { self.mark } else { 0 } }
    }

    pub(super) fn range(&self, bytes: Range<usize>) -> Value {
        json!({ "start": self.position(bytes.start), "end": self.position(bytes.end) })
    }

    pub(super) fn everything(&self) -> Value {
        json!({ "start": Position { line: 0, character: 0 }, "end": self.position(self.text.len()) })
    }

    pub(super) fn locate(&self, place: &Location) -> Value {
        let offset = |line: usize, column: usize| {
            let before = self.text.split_inclusive('\n').take(line - 1);
            let start: usize = before.map(str::len).sum();
            start + self.text[start..].chars().take(column - 1).map(char::len_utf8).sum::<usize>()
        };
        self.range(offset(place.line, place.column)..offset(place.end_line, place.end_column))
    }
}
