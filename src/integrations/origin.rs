//! Finds the place in a file that an error of figment or of the `config` crate is about.
//!
//! Those crates keep the name of a value's file and the keys that lead to it, but no position. So
//! the file is read again. Each crate's own code finds the [`Target`] in the file's value, and this
//! file finds where that is written.

use alloc::{string::String, vec, vec::Vec};
use core::ops::Range;
use std::fs::File;
use std::path::Path;

use crate::de::{Frame, Reader, State, Want};
use crate::error::{Error, ErrorKind, Result, Segment};
use crate::scan::Token;
use crate::settings::DEFAULTS;
use crate::{Format, Value};

/// The file that a layer came from, as it is now.
pub(super) struct Origin<'a> {
    pub path: &'a Path,
    pub format: Format,
    pub text: String,
}

/// A value inside a layer, and the way to it from the root.
#[derive(Clone)]
pub(super) struct Target<'v> {
    pub value: &'v Value,
    pub path: Vec<Segment>,
}

/// Where an entry or item is written.
pub(super) struct Spans {
    pub key: Option<Range<usize>>,
    value: Option<Range<usize>>,
}

impl<'v> Target<'v> {
    pub fn root(value: &'v Value) -> Self {
        Self { value, path: Vec::new() }
    }

    /// The entry or item of this value that `segment` names, if it has one.
    pub fn member(&self, segment: Segment) -> Option<Self> {
        let value = match &segment {
            Segment::Key(key) => self.value.get(key)?,
            Segment::Index(index) => self.value.get(index)?,
        };
        let mut path = self.path.clone();
        path.push(segment);
        Some(Self { value, path })
    }

    /// All entries or items of this value.
    pub fn members(&self) -> Vec<Self> {
        let segments: Vec<Segment> = match self.value {
            Value::Object(map) => map.keys().map(|key| key.as_str().into()).collect(),
            Value::Array(items) => (0..items.len()).map(Segment::Index).collect(),
            _ => Vec::new(),
        };
        segments.into_iter().filter_map(|segment| self.member(segment)).collect()
    }
}

impl Origin<'_> {
    /// Gives `error` this file, the `path` and the position to which that leads.
    pub fn place(&self, error: Error, mut path: Vec<Segment>) -> Option<Error> {
        let spans = spans_at(self.format, &self.text, &path)?.pop()?;

        // As in our own loading, an unknown field points at its key and has the path of its object.
        let mut error = if error.kind() == ErrorKind::UnknownField {
            path.pop();
            error.at(spans.key?)
        } else {
            error.at(spans.value?)
        };
        if error.hint().is_none() {
            error = (self.format.source().advise)(error, &self.text);
        }
        Some(error.with_path_prefix(path).locate(&self.text).with_file(self.path.display()))
    }
}

/// Reads the text of a file. Unlike `fs::read_to_string`, this decodes UTF-16 and limits the size.
pub(super) fn read_file(path: &Path) -> Result<String> {
    DEFAULTS.read_text(File::open(path)?)
}

/// Finds where the value at `path` is written. If the last key is repeated, each entry counts.
pub(super) fn spans_at(format: Format, text: &str, path: &[Segment]) -> Option<Vec<Spans>> {
    let reader = &mut *(format.source().parse)(text, &DEFAULTS).ok()?;
    let Some((last, outer)) = path.split_last() else {
        return Some(vec![Spans { key: None, value: reader.span(reader.mark()) }]);
    };

    for segment in outer {
        let mut frame = enter(reader)?;
        seek(reader, &mut frame, segment)?;
    }

    let mut frame = enter(reader)?;
    let mut found = Vec::new();
    while let Some(spans) = seek(reader, &mut frame, last) {
        found.push(spans);
    }
    Some(found)
}

/// Opens the container ahead.
fn enter(reader: &mut dyn Reader<'_>) -> Option<Frame> {
    let (Token::Seq | Token::Map) = reader.next(Want::Value).ok()? else { return None };
    let mut frame = Frame::default();
    reader.open(&mut frame);
    Some(frame)
}

/// Moves on to the next member that `segment` names.
fn seek(reader: &mut dyn Reader<'_>, frame: &mut Frame, segment: &Segment) -> Option<Spans> {
    loop {
        match segment {
            Segment::Key(_) => _ = reader.next_key(frame),
            Segment::Index(_) => _ = reader.next_item(frame),
        }
        if frame.state == State::Closed {
            return None;
        }
        frame.state = State::Open;
        frame.count += 1;

        let value = reader.span(frame.value);
        match segment {
            Segment::Key(wanted) => {
                let (key, span) = reader.key(frame);
                if key == *wanted {
                    return Some(Spans { key: span, value });
                }
            }
            Segment::Index(index) if frame.count == index + 1 => {
                return Some(Spans { key: None, value });
            }
            Segment::Index(_) => {}
        }
    }
}
