//! A file that is open in the editor, and the conversion between its byte offsets and the client's
//! lines and columns.

use std::cell::Cell;
use std::collections::HashMap;
use std::ops::Range;
use std::path::{Path, PathBuf};

use gen_lsp_types::{self as lsp, Position, TextDocumentContentChangeEvent as Change};
use nesl::{Error, Format};

use crate::lsp::encoding::Encoding;

/// A file as the editor has it, which may differ from what is on disk.
pub struct OpenFile {
    pub uri: lsp::Uri,
    /// The path on this machine. It is empty if the URI names none, as for a file not saved yet.
    pub path: PathBuf,
    pub text: String,
    /// The client's number for this state of the text.
    pub version: i32,
    /// The format of the text as it is. A change to the text can change it.
    pub format: Format,
    /// The errors and warnings that were last published. Quick fixes come from them.
    pub errors: Vec<Error>,
    /// The format that the client's `languageId` names, if it is one of ours.
    language: Option<Format>,
    encoding: Encoding,
    /// The offset at which each line starts. The first is 0.
    line_starts: Vec<usize>,
    /// The offset that was last converted, and its position. Offsets mostly come in order, so going
    /// on from here counts a very long line once, and not once for each token.
    last_converted: Cell<(usize, Position)>,
}

impl OpenFile {
    /// Takes a file that the client has opened.
    pub fn new(uri: lsp::Uri, text: String, language: Option<Format>, encoding: Encoding) -> Self {
        let path = nesl::tools::local_path(uri.as_ref()).unwrap_or_default();
        Self {
            format: detect_format(language, &path, &text),
            line_starts: line_starts(&text),
            uri,
            path,
            text,
            version: 0,
            errors: Vec::new(),
            language,
            encoding,
            last_converted: Cell::default(),
        }
    }

    /// Applies the client's changes. The range of each refers to the text that the one before it
    /// left.
    pub fn apply_changes(&mut self, changes: Vec<Change>) {
        for change in changes {
            match change {
                Change::TextDocumentContentChangePartial(part) => {
                    self.text.replace_range(self.span(part.range), &part.text);
                }
                Change::TextDocumentContentChangeWholeDocument(whole) => self.text = whole.text,
            }
            self.line_starts = line_starts(&self.text);
        }
        self.format = detect_format(self.language, &self.path, &self.text);
        self.last_converted = Cell::default();
    }

    /// The byte offset of a position. A position past the end of its line, or of the text, is at
    /// that end, and one inside a character is at its start.
    pub fn offset(&self, position: Position) -> usize {
        let Some(&line_start) = self.line_starts.get(position.line as usize) else {
            return self.text.len();
        };
        let mut column_after = 0;
        for (index, c) in self.text[line_start..].char_indices() {
            column_after += self.encoding.width(c);
            if column_after > position.character as usize || matches!(c, '\n' | '\r') {
                return line_start + index;
            }
        }
        self.text.len()
    }

    /// The bytes of a range. A range that runs backwards is empty.
    fn span(&self, range: lsp::Range) -> Range<usize> {
        let start = self.offset(range.start);
        start..self.offset(range.end).max(start)
    }

    /// The line and column of a byte offset.
    pub fn position(&self, offset: usize) -> Position {
        let line = self.line_starts.partition_point(|&start| start <= offset) - 1;

        let mut counted_to = self.line_starts[line];
        let mut character = 0;
        let (last_offset, last) = self.last_converted.get();
        if last.line as usize == line && last_offset <= offset {
            counted_to = last_offset;
            character = last.character;
        }
        for c in self.text[counted_to..offset].chars() {
            character += self.encoding.width(c) as u32;
        }

        let position = Position { line: line as u32, character };
        self.last_converted.set((offset, position));
        position
    }

    pub fn range(&self, span: Range<usize>) -> lsp::Range {
        lsp::Range { start: self.position(span.start), end: self.position(span.end) }
    }

    pub fn location(&self, span: Range<usize>) -> lsp::Location {
        lsp::Location { uri: self.uri.clone(), range: self.range(span) }
    }

    /// An edit that puts `new_text` in the place of `span`.
    pub fn text_edit(&self, span: Range<usize>, new_text: &str) -> lsp::TextEdit {
        lsp::TextEdit { range: self.range(span), new_text: new_text.into() }
    }

    /// A change to the workspace that touches only this file.
    pub fn workspace_edit(&self, edits: Vec<lsp::TextEdit>) -> lsp::WorkspaceEdit {
        let changes = HashMap::from([(self.uri.clone(), edits)]);
        lsp::WorkspaceEdit { changes: Some(changes), ..Default::default() }
    }
}

/// The format of a text, by the client's `language` or else by the path and the content.
fn detect_format(language: Option<Format>, path: &Path, text: &str) -> Format {
    let path = match language {
        // An editor also calls both forms of blocks NESL. They are told apart as in a `.nesl` file.
        Some(Format::Nesl) => Path::new("file.nesl"),
        Some(format) => return format,
        None => path,
    };
    Format::from_file(path, text).unwrap_or(Format::Nesl)
}

/// Where each line starts. For the protocol, LF, CRLF and a CR alone all end a line.
fn line_starts(text: &str) -> Vec<usize> {
    let bytes = text.as_bytes();
    let mut starts = vec![0];
    for at in memchr::memchr2_iter(b'\n', b'\r', bytes) {
        if !bytes[at..].starts_with(b"\r\n") {
            starts.push(at + 1);
        }
    }
    starts
}

#[cfg(test)]
mod tests {
    use super::*;

    fn open(text: &str, encoding: Encoding) -> OpenFile {
        let uri = serde_json::from_value("untitled:a".into()).unwrap();
        OpenFile::new(uri, text.into(), None, encoding)
    }

    #[test]
    fn each_kind_of_line_end_starts_one_line() {
        assert_eq!(line_starts("a\nb\r\nc\rd"), [0, 2, 5, 7]);
    }

    #[test]
    fn columns_are_counted_in_the_agreed_unit() {
        for (encoding, character) in
            [(Encoding::Utf8, 4), (Encoding::Utf16, 2), (Encoding::Utf32, 1)]
        {
            let file = open("a\n𝄞b", encoding);
            assert_eq!(file.position(6), Position { line: 1, character });
            assert_eq!(file.offset(Position { line: 1, character }), 6);
        }
    }

    #[test]
    fn a_position_past_an_end_is_at_that_end() {
        let file = open("ab\r\nc", Encoding::Utf16);
        assert_eq!(file.offset(Position { line: 0, character: 9 }), 2);
        assert_eq!(file.offset(Position { line: 9, character: 0 }), 5);
    }
}
