//! Bytes to text: encodings, line ends, and files that are not text.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::{DiagnosticKind, Problem, Span};

pub(crate) const MAX_SOURCE_BYTES: usize = 16 << 20;

/// The text, and what was wrong with the bytes. Where that is an error, the text is not parsed.
pub(super) fn decode(bytes: &[u8]) -> (String, Option<Problem>) {
    if bytes.len() > MAX_SOURCE_BYTES {
        let message =
            format!("the source is larger than the limit of {} MB", MAX_SOURCE_BYTES >> 20);
        return (String::new(), Some(Problem::limit(Span::default(), message)));
    }
    let (decoded, fault) = match Encoding::for_bom(bytes).or_else(|| unmarked_utf16(bytes)) {
        Some((encoding, mark)) => match encoding.decode_without_bom_handling(&bytes[mark..]) {
            (text, true) => (text, Some(Fault::Malformed(encoding))),
            (text, false) => (text, None),
        },
        None => match std::str::from_utf8(bytes) {
            Ok(text) => (Cow::Borrowed(text), None),
            Err(_) => (WINDOWS_1252.decode_without_bom_handling(bytes).0, Some(Fault::Legacy)),
        },
    };
    if is_binary(&decoded) {
        let problem =
            Problem::new(DiagnosticKind::Encoding, Span::default(), "this is not a text file")
                .help("save the program as plain text, in UTF-8");
        return (String::new(), Some(problem));
    }
    let text = normalise(&decoded);
    let problem = fault.map(|fault| fault.problem(&text));
    (text, problem)
}

enum Fault {
    Malformed(&'static Encoding),
    Legacy,
}

impl Fault {
    fn problem(self, text: &str) -> Problem {
        let at_first = |wanted: fn(char) -> bool, message: String| {
            let (start, found) = text.char_indices().find(|(_, c)| wanted(*c)).unwrap_or((0, ' '));
            let end = (start + found.len_utf8()).min(text.len());
            let span = Span { start: start as u32, end: end as u32, ..Span::default() };
            Problem::new(DiagnosticKind::Encoding, span, message).help("save the file as UTF-8")
        };
        match self {
            Fault::Malformed(encoding) => at_first(
                |c| c == char::REPLACEMENT_CHARACTER,
                format!(
                    "the file starts as {}, but these bytes are not valid in it",
                    encoding.name()
                ),
            ),
            Fault::Legacy => {
                let message = "the file is not UTF-8, so it was read as Windows-1252";
                at_first(|c| !c.is_ascii(), message.to_owned()).warning()
            }
        }
    }
}

/// Programs are mostly ASCII, so UTF-16 shows as a zero in most odd or most even bytes.
fn unmarked_utf16(bytes: &[u8]) -> Option<(&'static Encoding, usize)> {
    let sample = &bytes[..bytes.len().min(4096)];
    let zeros = |parity| sample.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    let mostly = |parity| zeros(parity) * 6 > sample.len() && zeros(1 - parity) * 20 < sample.len();
    [(UTF_16BE, 0), (UTF_16LE, 1)].into_iter().find(|it| mostly(it.1)).map(|it| (it.0, 0))
}

fn is_binary(text: &str) -> bool {
    let controls = text.bytes().filter(|byte| matches!(byte, 1..=8 | 14..=25 | 27..=31)).count();
    text.contains('\0') || controls > 2 + text.len() / 100
}

/// One kind of line end, and no control characters for a terminal to obey in a quoted line.
fn normalise(text: &str) -> String {
    let text = text.strip_suffix('\u{1a}').unwrap_or(text);
    if text.bytes().all(|byte| matches!(byte, b' '..=b'~' | b'\n' | b'\t')) {
        return text.to_owned();
    }
    let plain = |c| match c {
        '\r' | '\u{85}' | '\u{2028}' | '\u{2029}' => '\n',
        '\u{b}' | '\u{c}' => ' ',
        '\n' | '\t' => c,
        _ if c.is_control() => char::REPLACEMENT_CHARACTER,
        _ => c,
    };
    text.replace("\r\n", "\n").chars().map(plain).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    const CLEAN: &str = "def größe = 1\ndef main = größe\n";

    #[test]
    fn every_encoding_and_line_end_gives_the_clean_text() {
        let utf16 =
            |text: &str, unit: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(unit).collect();
        let marked = format!("\u{feff}{CLEAN}");
        let variants: [Vec<u8>; 7] = [
            marked.clone().into_bytes(),
            CLEAN.replace('\n', "\r\n").into_bytes(),
            CLEAN.replace('\n', "\r").into_bytes(),
            utf16(&marked, u16::to_le_bytes),
            utf16(&marked, u16::to_be_bytes),
            utf16(CLEAN, u16::to_le_bytes),
            utf16(CLEAN, u16::to_be_bytes),
        ];
        for bytes in variants {
            let (text, problem) = decode(&bytes);
            assert_eq!(text, CLEAN);
            assert!(problem.is_none());
        }
    }

    #[test]
    fn windows_1252_is_read_with_a_warning() {
        let (text, problem) = decode(&WINDOWS_1252.encode(CLEAN).0);
        assert_eq!(text, CLEAN);
        assert!(!problem.unwrap().is_error());
    }

    #[test]
    fn binary_and_damaged_files_are_errors() {
        for bytes in [&b"\x7fELF\x02\x01\x01\0\0\0\0\0\0\0"[..], b"\xef\xbb\xbfdef \xff = 1"] {
            assert!(decode(bytes).1.unwrap().is_error());
        }
    }
}
