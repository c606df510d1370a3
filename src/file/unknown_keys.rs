//! Loads a text, and finds the keys that the type ignores.
//!
//! [`Spy`] stands between the deserializer and a format's reader, and passes every call on. A key is
//! unknown if its object was asked for as a struct without such a field, and its value is then asked
//! for as [`Want::Ignored`]. The deserializer knows nothing of this, so other loading pays nothing.

use alloc::{format, string::String, vec::Vec};
use core::ops::Range;

use hashbrown::HashSet;
use serde::de::DeserializeOwned;

use crate::api::Format;
use crate::de::field_order::Fields;
use crate::de::{Ambiguity, Code, Frame, PositionalField, Reader, Resolver, State, Want, load};
use crate::error::{Error, ErrorKind, LineIndex, Result, Segment, words};
use crate::scan::Token;
use crate::settings::DEFAULTS;
use crate::sort;
use crate::syntax::{Analysis, Node, SyntaxTree, Tag};

/// Returns the value of a text, and a warning for each key that `T` has ignored.
pub(super) fn load<T: DeserializeOwned>(format: Format, text: &str) -> Result<(T, Vec<Error>)> {
    let source = format.source();
    let parse = || (source.parse)(text, &DEFAULTS);

    let mut reader = parse().map_err(|error| error.locate(text))?;
    let mut spy = Spy::new(&mut *reader);
    let value = load::from_recovered(source, &mut spy, &|| parse().ok(), text, &DEFAULTS)?;
    Ok((value, spy.into_warnings(format, text)?))
}

/// Returns the `keys` that a reference or spread outside their own value leads to, as one does to
/// `defaults` in `web = $defaults`. Each key is given by where it starts.
fn referenced_keys(format: Format, text: &str, keys: &HashSet<usize>) -> Result<HashSet<usize>> {
    let (syntax, findings) = SyntaxTree::parse(format.language(), text, &DEFAULTS, Analysis::Full)?;
    let mut referenced = HashSet::new();
    for found in findings.uses {
        if !keys.contains(&found.key.start) {
            continue;
        }
        // A statement that assigns to a key uses its name too, but does not read it.
        let name = syntax.token_at(found.name.start);
        let is_read =
            name.ancestors().any(|node| node.tag() == Tag::Reference || node.is_referring_spread());
        if is_read && !name.path().starts_with(&path_of_key(syntax.token_at(found.key.start))) {
            referenced.insert(found.key.start);
        }
    }
    Ok(referenced)
}

/// The path that ends with `key`, which need not be the last key of its entry.
fn path_of_key(key: Node<'_>) -> Vec<Segment> {
    let later_keys = key.later_siblings().filter(|node| node.tag() == Tag::Key).count();
    let mut path = key.path();
    path.truncate(path.len() - later_keys);
    path
}

/// A reader that notes the ignored keys of another.
///
/// It declines the `try_*` shortcuts, so that every request arrives at [`Reader::next`].
struct Spy<'r, 'de> {
    reader: &'r mut dyn Reader<'de>,
    /// The containers around the value ahead, from the root inwards.
    levels: Vec<Level>,
    /// The fields of the struct that was last asked for, until its container is opened.
    wanted_fields: Option<Fields>,
    warnings: Vec<Error>,
    /// Where the keys start that have a warning. References and trial readings may lead to one key
    /// many times.
    reported: HashSet<usize>,
}

/// An open container.
struct Level {
    /// The fields of the struct that is read from it, if one is.
    fields: Option<Fields>,
    /// How many members have been found, and the mark of the last. They identify its [`Frame`].
    progress: (usize, usize),
    /// The key or index of the last member.
    segment: Segment,
    key_span: Option<Range<usize>>,
}

impl<'r, 'de> Spy<'r, 'de> {
    fn new(reader: &'r mut dyn Reader<'de>) -> Self {
        Self {
            reader,
            levels: Vec::new(),
            wanted_fields: None,
            warnings: Vec::new(),
            reported: HashSet::new(),
        }
    }

    /// The warnings in the order of the text, with their lines and columns.
    fn into_warnings(mut self, format: Format, text: &str) -> Result<Vec<Error>> {
        if self.warnings.is_empty() {
            return Ok(Vec::new());
        }
        let referenced = referenced_keys(format, text, &self.reported)?;
        sort::by_key(&mut self.warnings, Error::span_start);

        let mut lines = LineIndex::new(text);
        let mut warnings = Vec::new();
        for warning in self.warnings {
            // A key that a reference reads has a use, but it may still be a misspelt field.
            let resembles_field = warning.hint().is_some();
            if resembles_field || !referenced.contains(&warning.span_start()) {
                warnings.push(warning.locate_in(&mut lines));
            }
        }
        Ok(warnings)
    }

    /// Forgets the levels inside the one that `is_current` accepts. A reader is not told when a
    /// container is abandoned, as after an error that the type swallows.
    fn return_to(&mut self, is_current: impl Fn(&Level) -> bool) {
        let kept = self.levels.iter().rposition(is_current).map_or(0, |index| index + 1);
        self.levels.truncate(kept);
    }

    /// Notes the member that the reader has just found in `frame`.
    fn note_member(&mut self, frame: &Frame, segment: Segment, key_span: Option<Range<usize>>) {
        if let Some(level) = self.levels.last_mut() {
            level.progress = (frame.count + 1, frame.value);
            level.segment = segment;
            level.key_span = key_span;
        }
    }

    /// Warns about the value ahead, which the type ignores, unless a field has its key.
    fn note_ignored(&mut self) {
        let Some((object, outer)) = self.levels.split_last() else { return };
        let Level {
            fields: Some(fields), segment: Segment::Key(key), key_span: Some(span), ..
        } = object
        else {
            return;
        };
        // A field of the type `IgnoredAny` is ignored on purpose.
        if fields.contains(&key.as_str()) || !self.reported.insert(span.start) {
            return;
        }

        let message = format!("unknown key {}", words::in_backticks(key));
        let warning = Error::new(ErrorKind::UnknownKey, message)
            .suggest_nearest(key, fields.iter().copied())
            .value_free()
            .at(span.clone())
            .with_path_prefix(outer.iter().map(|level| level.segment.clone()));
        self.warnings.push(warning);
    }
}

impl<'de> Reader<'de> for Spy<'_, 'de> {
    fn next(&mut self, want: Want) -> Result<Token<'de>> {
        let mark = self.reader.mark();
        // A value may be read again, after a first reading has failed somewhere inside it. Its
        // container is the one that has found a member, and whose last member is the value ahead.
        self.return_to(|level| matches!(level.progress, (1.., last) if last == mark));

        self.wanted_fields = match want {
            Want::Struct(fields) => Some(fields),
            // The struct variants of an adjacently tagged enum do not name their fields. With an
            // empty list, every key whose value is ignored counts as unknown, even that of an
            // `IgnoredAny` field, for which serde makes the very same calls.
            Want::Any => Some(&[]),
            _ => None,
        };
        if want == Want::Ignored {
            self.note_ignored();
        }
        self.reader.next(want)
    }

    fn open(&mut self, frame: &mut Frame) {
        self.reader.open(frame);
        self.levels.push(Level {
            fields: self.wanted_fields.take(),
            progress: (frame.count, frame.value),
            segment: Segment::Index(0),
            key_span: None,
        });
    }

    fn next_key(&mut self, frame: &mut Frame) -> Option<&'de str> {
        self.return_to(|level| level.progress == (frame.count, frame.value));
        let borrowed_key = self.reader.next_key(frame);
        if frame.state == State::Closed {
            self.levels.pop();
            return None;
        }

        // `Reader::key` expects the entry to be counted, which our caller has yet to do.
        frame.count += 1;
        let (key, span) = self.reader.key(frame);
        frame.count -= 1;

        self.note_member(frame, Segment::Key(key), span);
        borrowed_key
    }

    fn next_item(&mut self, frame: &mut Frame) -> Option<()> {
        self.return_to(|level| level.progress == (frame.count, frame.value));
        if self.reader.next_item(frame).is_none() {
            self.levels.pop();
            return None;
        }
        self.note_member(frame, Segment::Index(frame.count), None);
        Some(())
    }

    fn take_null(&mut self) -> bool {
        self.reader.take_null()
    }

    fn copied(&self) -> &str {
        self.reader.copied()
    }

    fn mark(&self) -> usize {
        self.reader.mark()
    }

    fn span(&self, mark: usize) -> Option<Range<usize>> {
        self.reader.span(mark)
    }

    fn key(&self, frame: &Frame) -> (String, Option<Range<usize>>) {
        self.reader.key(frame)
    }

    fn positional_field(&self) -> PositionalField {
        self.reader.positional_field()
    }

    fn expression_ahead(&mut self) -> Result<Option<Code<'de>>> {
        self.reader.expression_ahead()
    }

    fn ambiguity(&self) -> Option<Ambiguity> {
        self.reader.ambiguity()
    }

    fn resolver(&mut self) -> Option<&mut dyn Resolver<'de>> {
        self.reader.resolver()
    }
}
