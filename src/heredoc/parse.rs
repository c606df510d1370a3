//! The grammar of one heredoc block. A faulty line is skipped, with the body that it opens.

use alloc::{format, string::String, vec::Vec};
use core::ops::Range;

use memchr::memmem::Finder;

use super::{HeredocForm, lex};
use crate::error::{Error, ErrorKind, Limit, Result, words};
use crate::scan::duplicates::{self, Keys, Scope};
use crate::scan::quoted::{self, Escapes};
use crate::scan::{self, Cursor, Text, Token};
use crate::settings::Options;
use crate::syntax::{self, Receiver, Step, Tag};

pub(super) struct State<'a, 'de> {
    options: &'a Options,
    id: &'de str,
    delimiter: &'a Finder<'a>,
    keys: Keys<&'de str>,
    scope: Scope,
}

type Parser<'a, 'de, R> = syntax::Parser<'a, 'de, R, State<'a, 'de>>;

/// Says whether the block was read to its end, and gives its faults in the order of the text.
pub(super) fn block<'de, R: Receiver<'de>>(
    cursor: Cursor<'de>,
    options: &Options,
    max_errors: usize,
    out: &mut R,
) -> (bool, Vec<Error>) {
    let id = lex::id_of(cursor.rest());
    let delimiter = format!("{}{id}", lex::EOT);
    let delimiter = Finder::new(&delimiter);
    let state =
        State { options, id, delimiter: &delimiter, keys: Keys::new(), scope: Scope::default() };
    let mut parser = Parser::new(cursor, out, state, options.max_depth, max_errors);
    let header = parser.line();
    parser.receiver.token(Tag::Marker, parser.span(header.trim_end()));
    let start = parser.cursor.pos + parser.cursor.newline_len(parser.cursor.pos);
    if let Err(error) = parser.descend() {
        parser.report(error);
    }
    let (end, marker) = parser.entries(parser.span(header));
    parser.receiver.node(Tag::Entries, start..end.max(start));
    marker.into_iter().for_each(|marker| parser.receiver.token(Tag::Marker, marker));
    (!parser.is_full() && options.max_depth > 0, parser.errors)
}

impl<'de, R: Receiver<'de>> Parser<'_, 'de, R> {
    fn span(&self, text: &str) -> Range<usize> {
        scan::range_in(self.cursor.text, text)
    }

    fn line(&mut self) -> &'de str {
        self.cursor.take_to(self.cursor.line_end(self.cursor.pos))
    }

    /// Reads lines up to the end marker. Returns where the entries end, and the marker's span.
    fn entries(&mut self, header: Range<usize>) -> (usize, Option<Range<usize>>) {
        let (id, mut is_told) = (self.state.id, false);
        let unclosed = |why: &str, at: usize| {
            Error::new(ErrorKind::UnclosedBlock, format!("{why} before the end marker"))
                .with_related(header.clone(), "started")
                .with_hint(format!("add `#!end_{id}`"))
                .at(at..at)
        };
        while let (before, true) = (self.cursor.pos, self.cursor.eat_newline()) {
            let line = self.line();
            let span = self.span(line.trim_end_matches([' ', '\t']));
            if lex::is_header(line.as_bytes()) {
                self.report(unclosed("the next block starts", before));
                return (span.start, None);
            }
            if let Some(other) = lex::end_marker(line.as_bytes()) {
                if other != id.as_bytes() {
                    let error = Error::new(
                        ErrorKind::MismatchedEnd,
                        format!("this is not the end marker of the block `{id}`"),
                    );
                    self.report(error.with_hint(format!("write `#!end_{id}`")).at(span.clone()));
                }
                return (span.start, Some(span));
            }
            if !span.is_empty()
                && let Err(error) = self.entry(line)
            {
                is_told = error.kind() == ErrorKind::UnclosedHeredoc;
                self.report(error.at(span.clone()));
                is_told |= !is_told && !self.skip_body(line);
                self.finish_node(Tag::Error, span.start);
            }
            self.path.clear();
        }
        if !is_told {
            self.report(unclosed("the text ends", self.cursor.text.len()));
        }
        (self.cursor.text.len(), None)
    }

    /// Passes the body that a faulty line opens, unless it has been read. Says whether that ends.
    fn skip_body(&mut self, opener: &'de str) -> bool {
        let Some(named) =
            lex::opener(opener.as_bytes()).filter(|_| self.cursor.pos == self.span(opener).end)
        else {
            return true;
        };
        while let (before, true) = (self.cursor.pos, self.cursor.eat_newline()) {
            if let Some(is_own) =
                HeredocForm::ends_body(self.line().as_bytes(), named, self.state.delimiter.needle())
            {
                self.cursor.pos = if is_own { self.cursor.pos } else { before };
                return true;
            }
        }
        false
    }

    fn entry(&mut self, line: &'de str) -> Result<()> {
        let (key, value) = self.sides(line)?;
        let (start, value_start) = (self.span(line).start, self.span(value).start);
        let fault = self.key_fault(key);
        if fault.is_none() {
            self.path.push(Step::Key(key));
        }
        let (text, end) = if value.starts_with('"') {
            self.quoted(value)?
        } else {
            self.heredoc(line, value, fault.is_some())?
        };
        let trailing = scan::trim(&self.cursor.text[end.min(self.cursor.pos)..self.cursor.pos]);
        if !trailing.is_empty() {
            let error = Error::new(ErrorKind::TrailingContent, "text follows this string")
                .at(self.span(trailing));
            let error = error
                .with_hint("end the line after the string, and write a `\"` inside it as `\\\"`");
            if fault.is_some() {
                return Err(error);
            }
            self.report(error);
        }
        fault.map_or(Ok(()), Err)?;
        let limit = self.state.options.max_block_string_size;
        if text.resolve(&self.scratch).len() > limit {
            return Err(Limit::BlockString(limit).at(self.span(value)));
        }
        if let Some(first) = self.state.keys.insert(&mut self.state.scope, key, |key| key)
            && trailing.is_empty()
        {
            self.path.clear();
            self.report(
                duplicates::duplicate_key_error(key)
                    .at(self.span(key))
                    .with_related(self.span(first), "first written"),
            );
        }
        let equals = start + line.find('=').unwrap_or(0);
        self.receiver.value(Tag::Key, self.span(key), Token::Str(Text::Borrowed(key)), "");
        self.receiver.token(Tag::Assign, equals..equals + 1);
        self.receiver.value(Tag::String, value_start..end, Token::Str(text), &self.scratch);
        self.receiver.node(Tag::Entry, start..end);
        Ok(())
    }

    /// What stands before and after the `=`. The key keeps its indentation, which is a fault.
    fn sides(&self, line: &'de str) -> Result<(&'de str, &'de str)> {
        let Some((key, value)) =
            line.split_once('=').filter(|_| !scan::trim(line).starts_with(lex::END))
        else {
            let hint = match scan::trim(line).starts_with(lex::END) {
                true => format!("write `#!end_{}`, with nothing before or after it", self.state.id),
                false => "write `key = \"value\"`; a block has no comments".into(),
            };
            return Err(Error::new(
                ErrorKind::MalformedAssignment,
                "this line is neither an entry nor the end marker",
            )
            .with_hint(hint));
        };
        let equals = self.span(key).end;
        if key.ends_with(':') {
            return Err(Error::new(ErrorKind::InvalidAssignmentOperator, "`:=` is no operator")
                .with_hint("write `=`")
                .with_fix(equals - 1..equals, "")
                .at(equals - 1..equals + 1));
        }
        if scan::trim(key).is_empty() {
            return Err(Error::new(ErrorKind::EmptyKey, "no key stands before this `=`")
                .with_hint("add the key")
                .at(equals..equals + 1));
        }
        Ok((key.trim_end_matches([' ', '\t']), scan::trim(value)))
    }

    fn key_fault(&self, key: &str) -> Option<Error> {
        let (limit, indentation) =
            (self.state.options.max_block_key_len, key.len() - scan::trim(key).len());
        let error = |why: String| {
            Error::new(
                ErrorKind::InvalidKey,
                format!("the key {} {why}", words::in_backticks(scan::trim(key))),
            )
            .at(self.span(key))
        };
        if !lex::is_key(scan::trim(key)) {
            Some(
                error("has a character that a key cannot have".into())
                    .with_hint("use letters, numbers and `_`, and no number first"),
            )
        } else if indentation > 0 {
            Some(
                error("is indented".into())
                    .with_hint("start the line with it")
                    .with_fix(self.span(&key[..indentation]), ""),
            )
        } else {
            (key.chars().count() > limit).then(|| {
                error(format!("is longer than the limit of {limit} characters"))
                    .with_hint("`Options::max_block_key_len` raises it")
            })
        }
    }

    /// Reads a string in quotes, and returns it with its end.
    fn quoted(&mut self, value: &'de str) -> Result<(Text<'de>, usize)> {
        let mut cursor = self.cursor.at(self.span(value).start);
        let text =
            quoted::read(&mut cursor, Escapes::Json, &mut self.scratch).map_err(|error| {
                let mut is_escaped = false;
                let is_closed = value.chars().skip(1).any(|c| {
                    let closes = c == '"' && !is_escaped;
                    is_escaped = c == '\\' && !is_escaped;
                    closes
                });
                if is_closed {
                    return error.with_kind(ErrorKind::InvalidValue);
                }
                Error::new(ErrorKind::UnclosedQuote, "this string is not closed on its line")
                    .with_hint(format!(
                        "add the missing `\"`, and write several lines after `<<'EOT_{}'`",
                        self.state.id
                    ))
                    .at(self.span(value))
            })?;
        Ok((text, cursor.pos))
    }

    /// Reads a heredoc, and returns it with the end of its terminator.
    fn heredoc(
        &mut self,
        line: &'de str,
        value: &'de str,
        has_bad_key: bool,
    ) -> Result<(Text<'de>, usize)> {
        let id = self.state.id;
        let Some(named) = value
            .strip_prefix("<<'")
            .and_then(|rest| rest.strip_suffix('\''))
            .filter(|name| !name.is_empty() && !name.contains('\''))
        else {
            return Err(Error::new(
                ErrorKind::InvalidValue,
                "a value is a string in double quotes or a heredoc",
            )
            .with_hint(format!("write `key = \"value\"`, or `key = <<'EOT_{id}'`"))
            .at(self.span(if value.is_empty() { line } else { value })));
        };
        if has_bad_key {
            return Ok((Text::Borrowed(""), self.cursor.pos));
        }
        if named.as_bytes() != self.state.delimiter.needle() {
            return Err(Error::new(
                ErrorKind::InvalidHeredocDelimiter,
                format!("{} is not this block's delimiter", words::in_backticks(named)),
            )
            .with_hint(format!("write `EOT_{id}` here and after the text"))
            .at(self.span(named)));
        }
        self.cursor.eat_newline();
        let Some(body) = lex::body(&mut self.cursor, self.state.delimiter) else {
            self.cursor.pos = self.cursor.text.len();
            return Err(Error::new(ErrorKind::UnclosedHeredoc, "the text ends inside a heredoc")
                .with_related(self.span(value), "opened")
                .with_hint(format!("add `EOT_{id}` alone on a line, and then `#!end_{id}`"))
                .at(self.cursor.pos..self.cursor.pos));
        };
        Ok((lex::content(&self.cursor, body, &mut self.scratch), self.cursor.pos))
    }
}
