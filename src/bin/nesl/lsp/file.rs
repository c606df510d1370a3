//! An open file, and positions in it as the client counts them.

use std::ops::Range;
use std::path::PathBuf;

use gen_lsp_types::{self as lsp, Position, TextDocumentContentChangeEvent as Change};
use nesl::{Error, Format};

/// What the characters of a line are counted in.
#[derive(Clone, Copy)]
pub enum Encoding {
    Utf8,
    Utf16,
    Utf32,
}

impl Encoding {
    /// The first that the client offers, and else the protocol's default.
    pub fn agreed(offers: &serde_json::Value) -> Self {
        let known = |offer: &serde_json::Value| {
            [Self::Utf8, Self::Utf16, Self::Utf32]
                .into_iter()
                .find(|encoding| offer == encoding.name())
        };
        offers.as_array().into_iter().flatten().find_map(known).unwrap_or(Self::Utf16)
    }

    pub fn name(self) -> &'static str {
        ["utf-8", "utf-16", "utf-32"][self as usize]
    }

    fn width(self, c: char) -> usize {
        [c.len_utf8(), c.len_utf16(), 1][self as usize]
    }
}

pub struct File {
    pub path: PathBuf,
    pub text: String,
    pub version: i32,
    pub format: Format,
    /// As they were last published.
    pub errors: Vec<Error>,
    /// The format that the client has named.
    language: Option<Format>,
    encoding: Encoding,
    line_starts: Vec<usize>,
    /// The last position that was asked for. They come in order, so a long line is counted once.
    last: std::cell::Cell<(usize, Position)>,
}

impl File {
    pub fn new(
        uri: &lsp::Uri,
        language: Option<Format>,
        text: String,
        version: i32,
        encoding: Encoding,
    ) -> Self {
        let path = nesl::tools::local_path(uri.as_ref()).unwrap_or_default();
        let mut file = Self {
            path,
            text: String::new(),
            version,
            format: Format::Nesl,
            errors: Vec::new(),
            language,
            encoding,
            line_starts: Vec::new(),
            last: Default::default(),
        };
        file.change(
            vec![Change::TextDocumentContentChangeWholeDocument(
                lsp::TextDocumentContentChangeWholeDocument { text },
            )],
            version,
        );
        file
    }

    pub fn change(&mut self, changes: Vec<Change>, version: i32) {
        for change in changes {
            match change {
                Change::TextDocumentContentChangePartial(part) => {
                    self.text.replace_range(self.span(part.range), &part.text)
                }
                Change::TextDocumentContentChangeWholeDocument(whole) => self.text = whole.text,
            }
            let bytes = self.text.as_bytes();
            let ends = memchr::memchr2_iter(b'\n', b'\r', bytes)
                .filter(|&at| !bytes[at..].starts_with(b"\r\n"));
            self.line_starts = [0].into_iter().chain(ends.map(|at| at + 1)).collect();
        }
        // Both forms of blocks go by the name of NESL in an editor.
        self.format = match self.language {
            None | Some(Format::Nesl) => {
                let path = if self.language.is_some() {
                    "file.nesl".as_ref()
                } else {
                    self.path.as_path()
                };
                Format::from_file(path, &self.text).unwrap_or(Format::Nesl)
            }
            Some(format) => format,
        };
        self.version = version;
        self.last.take();
    }

    /// A position past the end of its line, or of the text, is at that end.
    pub fn offset(&self, position: Position) -> usize {
        let Some(&start) = self.line_starts.get(position.line as usize) else {
            return self.text.len();
        };
        let (rest, mut width) = (&self.text[start..], 0);
        let is_there = |c: char| {
            width += self.encoding.width(c);
            width > position.character as usize || matches!(c, '\n' | '\r')
        };
        start + rest.find(is_there).unwrap_or(rest.len())
    }

    pub fn span(&self, range: lsp::Range) -> Range<usize> {
        let start = self.offset(range.start);
        start..self.offset(range.end).max(start)
    }

    pub fn position(&self, at: usize) -> Position {
        let (line, (last_at, last)) =
            (self.line_starts.partition_point(|&start| start <= at) - 1, self.last.get());
        let (from, before) = if last.line as usize == line && last_at <= at {
            (last_at, last.character)
        } else {
            (self.line_starts[line], 0)
        };
        let character = before
            + self.text[from..at].chars().map(|c| self.encoding.width(c) as u32).sum::<u32>();
        self.last.set((at, Position { line: line as u32, character }));
        self.last.get().1
    }

    pub fn range(&self, span: Range<usize>) -> lsp::Range {
        lsp::Range { start: self.position(span.start), end: self.position(span.end) }
    }
}
