//! Drawing a diagnostic on its source, with ariadne.

use std::fmt::{Debug, Display, Write};
use std::ops::Range;
use std::sync::Arc;

use ariadne::{Config, IndexType, Report, ReportKind};

use super::{Diagnostic, Severity, SourceId, Sources, Span};

/// Lines longer than this are not quoted: they would fill the screen.
const WIDEST_LINE: usize = 500;

/// Whether text for a terminal is coloured.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Color {
    /// Plain text.
    Never,
    /// With ANSI escapes.
    Always,
}

impl ariadne::Cache<SourceId> for &Sources {
    type Storage = Arc<str>;

    fn fetch(&mut self, id: &SourceId) -> Result<&ariadne::Source<Arc<str>>, impl Debug> {
        Ok::<_, ()>(self.get(*id).drawable())
    }

    fn display<'a>(&self, id: &'a SourceId) -> Option<impl Display + 'a> {
        Some(self.get(*id).name().to_owned())
    }
}

impl Diagnostic {
    /// The message, with the lines of source that it points into.
    pub fn render(&self, color: Color) -> String {
        self.drawn(color).unwrap_or_else(|| self.listed())
    }

    fn drawn(&self, color: Color) -> Option<String> {
        let mut marks: Vec<(Span, &str)> =
            self.labels.iter().map(|label| (label.span, label.message.as_str())).collect();
        if marks.is_empty() {
            marks.push((self.span, "here"));
        }
        if !marks.iter().all(|(span, _)| self.is_quotable(*span)) {
            return None;
        }
        let (kind, main) = match self.severity {
            Severity::Error => (ReportKind::Error, ariadne::Color::Red),
            Severity::Warning => (ReportKind::Warning, ariadne::Color::Yellow),
            Severity::Note => (ReportKind::Advice, ariadne::Color::Cyan),
        };
        let config =
            Config::new().with_index_type(IndexType::Byte).with_color(color == Color::Always);
        let mut report = Report::build(kind, self.place(self.span))
            .with_config(config)
            .with_code(self.kind)
            .with_message(&self.message);
        // Ariadne starts a new excerpt whenever a label is above the one before it.
        marks.sort_by_key(|(span, _)| (span.source != self.span.source, span.source, span.end));
        for (order, (span, message)) in (0..).zip(&marks) {
            let tint = if *span == self.span { main } else { ariadne::Color::Cyan };
            let label = ariadne::Label::new(self.place(*span)).with_message(message);
            report.add_label(label.with_color(tint).with_order(order));
        }
        report.with_notes(&self.notes);
        report.with_helps(&self.help);
        let mut drawn = Vec::new();
        report.finish().write(&self.sources, &mut drawn).ok()?;
        // Ariadne colours a heading of one's own even when it is told not to.
        let renamed = usize::from(self.severity == Severity::Note);
        Some(
            String::from_utf8_lossy(&drawn)
                .replacen("Advice:", "Note:", renamed)
                .lines()
                .flat_map(|line| [line.trim_end(), "\n"])
                .collect(),
        )
    }

    fn place(&self, span: Span) -> (SourceId, Range<usize>) {
        (span.source, span.range())
    }

    fn is_quotable(&self, span: Span) -> bool {
        let source = self.sources.get(span.source);
        let is_short = |offset| {
            let line = &source.text().as_bytes()[source.line_of(offset).1 as usize..];
            line.len() <= WIDEST_LINE || line[..WIDEST_LINE].contains(&b'\n')
        };
        !source.text().trim().is_empty() && is_short(span.start) && is_short(span.end)
    }

    fn listed(&self) -> String {
        let mut text = format!("{self}\n");
        for label in &self.labels {
            let _ = writeln!(text, "  {}: {}", label.location, label.message);
        }
        for note in &self.notes {
            let _ = writeln!(text, "  note: {note}");
        }
        if let Some(help) = &self.help {
            let _ = writeln!(text, "  help: {help}");
        }
        text
    }
}
