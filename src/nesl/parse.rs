//! The grammar of NESL, as a recursive-descent parser over the tokens of `lex.rs`.
//!
//! ```text
//! document  = members of an object, one a line | value
//! object    = "{" (entry | spread)* "}"
//! array     = "[" (value | spread)* "]"
//! entry     = key "=" value
//! value     = scalar | reference | object | array
//! reference = "$" key ("." key)*
//! spread    = "..." reference
//! ```
//!
//! The parser builds nothing. It sends events to a [`Receiver`], each node after its children:
//! `a = [1]` gives `Key`, `Assign`, `Open`, `Number`, `Close`, `Array`, `Entry` and `Entries`.
//! `lower.rs` makes values of those, and `syntax::Builder` makes a syntax tree.

use alloc::vec::Vec;
use core::ops::Range;

use super::lex;
use super::mistakes::{self, WrittenKeys};
use crate::error::{Error, Result};
use crate::scan::duplicates::{self, Keys, Scope};
use crate::scan::{self, Cursor, Layout, Text, Token};
use crate::settings::{Extensions, Options};
use crate::syntax::{self, Body, Progress, Receiver, Step, Tag};

/// What the NESL parser keeps besides the state that all parsers have.
pub(super) struct State<'de> {
    extensions: Extensions,
    /// The keys of all open objects, to find one that is written twice.
    keys: Keys<&'de str>,
    /// The keys of the whole document, which a bare word may be meant to refer to.
    written_keys: WrittenKeys<'de>,
}

type Parser<'a, 'de, R> = syntax::Parser<'a, 'de, R, State<'de>>;

/// The kind of container whose members are being read, and how far they have been read.
#[derive(Clone, Copy)]
struct Place {
    /// `]` for an array, and `}` for an object, even for a root that has no braces.
    closer: u8,
    layout: Layout,
    /// How many members have been passed, counting those with errors.
    index: usize,
    /// No line has to be finished before the next member. That is so at the start of the text, and
    /// after a faulty line has been skipped.
    between_lines: bool,
}

/// Sends the document at the cursor to `receiver`, and returns its first `max_errors` syntax errors.
pub(super) fn document<'de, R: Receiver<'de>>(
    cursor: Cursor<'de>,
    options: &Options,
    max_errors: usize,
    receiver: &mut R,
) -> Vec<Error> {
    let state = State {
        extensions: lex::extensions(cursor),
        keys: Keys::new(),
        written_keys: WrittenKeys::default(),
    };
    let mut parser = Parser::new(cursor, receiver, state, options.max_depth, max_errors);
    if let Err(error) = parser.root() {
        // No container could recover from this error, so the whole text is the faulty member.
        parser.report(error);
        parser.receiver.node(Tag::Error, cursor.pos..cursor.text.len());
    }
    parser.into_errors(cursor)
}

impl<'de, R: Receiver<'de>> Parser<'_, 'de, R> {
    /// Reads the whole document, which is either entries without braces or one value.
    fn root(&mut self) -> Result<()> {
        // A text that starts with a mistake is read as entries, which can go on after an error.
        let mut first_token = self.cursor;
        let is_entries = lex::skip_empty_lines(&mut first_token).is_err()
            || lex::at_entries(first_token, self.state.extensions)
            || mistakes::at_section_header(&first_token)
            || mistakes::at_numeric_key(&first_token);
        if is_entries {
            let start = self.cursor.pos;
            self.descend()?;
            self.members(None, b'}', Layout::Bare)?;
            self.finish_node(Tag::Entries, start);
            return Ok(());
        }

        self.cursor = first_token;
        self.value(Layout::Lines)?;
        lex::skip_gap(&mut self.cursor, Layout::Bare, false, 0)?;

        // After an error, text that is left over may well belong inside the value.
        if !self.cursor.at_end() && self.errors.is_empty() {
            return Err(mistakes::after_root(&self.cursor));
        }
        Ok(())
    }

    /// Reads any value. `layout` is that of the container around it, which hints depend on.
    #[inline(always)]
    fn value(&mut self, layout: Layout) -> Result<()> {
        let start = self.cursor.pos;
        let first_byte = self.cursor.peek();
        let token = match first_byte {
            b'{' | b'[' => return self.container(),
            b'$' => return self.reference(Tag::Reference, start),
            _ => match lex::try_scalar(&mut self.cursor) {
                Some(token) => token,
                None => lex::scalar(&mut self.cursor, self.state.extensions, &mut self.scratch)
                    .map_err(|error| self.bad_value(start, layout, error))?,
            },
        };

        let tag = match first_byte {
            b':' | b'|' => Tag::String,
            b'(' => Tag::MultilineString,
            b'd' => Tag::Date,
            b't' | b'f' | b'n' => Tag::Keyword,
            _ => Tag::Number,
        };
        self.emit_value(tag, start, token);
        Ok(())
    }

    /// Explains why the lexer has refused the value at `start` with `error`.
    #[cold]
    fn bad_value(&self, start: usize, layout: Layout, error: Error) -> Error {
        mistakes::bad_value(&self.cursor.at(start), layout, &self.state.written_keys, error)
    }

    /// Reads the object or array whose opener is at the cursor.
    fn container(&mut self) -> Result<()> {
        debug_assert!(matches!(self.cursor.peek(), b'{' | b'['));
        let open = self.cursor.pos;
        let is_object = self.cursor.peek() == b'{';
        let closer = if is_object { b'}' } else { b']' };

        self.descend()?;
        self.receiver.token(Tag::Open, open..open + 1);
        let layout = lex::skip_opener(&mut self.cursor);
        self.members(Some(open), closer, layout)?;
        self.depth -= 1;

        self.finish_node(if is_object { Tag::Object } else { Tag::Array }, open);
        Ok(())
    }

    /// Reads the members and the closer of the container that opens at `open`, or with `None`, the
    /// members of the root.
    fn members(&mut self, open: Option<usize>, closer: u8, layout: Layout) -> Result<()> {
        let mut body = self.begin_body(open);
        let mut scope = self.state.keys.open();
        let mut place = Place { closer, layout, index: 0, between_lines: open.is_none() };

        let result = loop {
            match self.next_member(&mut body, &mut scope, place) {
                Ok(Progress::Continues) => place.between_lines = false,
                Ok(Progress::Ended) => break Ok(()),
                // Recovery skips whole lines, so it is up to a container further out.
                Err(error) if layout == Layout::Inline => break Err(error),
                Err(error) => match self.recover(&mut body, error, Self::container) {
                    // The faulty line has been taken for the closer of this container.
                    Ok(Progress::Ended) => break Ok(()),
                    Ok(Progress::Continues) => place.between_lines = true,
                    Err(error) => break Err(error),
                },
            }
            place.index += 1;
        };

        // The keys have to go after an error too, since the object around this one goes on.
        self.state.keys.close(&scope);
        result
    }

    /// Reads the next member of a container, or its end.
    #[inline(always)]
    fn next_member(
        &mut self,
        body: &mut Body,
        scope: &mut Scope,
        place: Place,
    ) -> Result<Progress> {
        self.gap(body, place)?;
        body.end_member();

        let start = self.cursor.pos;
        match (self.cursor.peek(), body.open) {
            (byte, Some(_)) if byte == place.closer => {
                self.bump(Tag::Close, 1);
                return Ok(Progress::Ended);
            }
            (b']' | b'}', Some(open)) => {
                self.recover_unclosed(body, open)?;
                return Ok(Progress::Ended);
            }
            (b']' | b'}', None) => {
                self.skip_stray_closer(mistakes::stray_closer(&self.cursor));
                return Ok(Progress::Continues);
            }
            // `peek` gives 0 at the end of the text, but also for a NUL in it.
            (0, open) if self.cursor.at_end() => {
                if let Some(open) = open {
                    self.recover_unclosed(body, open)?;
                }
                return Ok(Progress::Ended);
            }
            _ => body.start_member(start),
        }

        if self.eat(Tag::Sigil, "...") {
            self.reference(Tag::Spread, start)?;
        } else if place.closer == b'}' {
            self.entry(scope, place.layout)?;
        } else {
            self.path.push(Step::Index(place.index));
            self.value(place.layout)?;
            self.path.pop();
        }
        Ok(Progress::Continues)
    }

    /// Skips to the next member or closer, and sends the comma on the way, if there is one.
    #[inline(always)]
    fn gap(&mut self, body: &Body, place: Place) -> Result<()> {
        let start = self.cursor.pos;
        let is_first = place.index == 0;
        if place.between_lines {
            lex::skip_empty_lines(&mut self.cursor)?;
        } else if !lex::try_skip_gap(&mut self.cursor, place.layout, is_first, place.closer) {
            lex::skip_gap(&mut self.cursor, place.layout, is_first, body.open.unwrap_or(0))?;
        }

        if place.layout == Layout::Inline
            && let Some(comma) = find_comma(&self.cursor, start)
        {
            self.receiver.token(Tag::Separator, comma..comma + 1);
        }
        Ok(())
    }

    /// Reads `key = value`, and adds the key to the `scope` of its object.
    #[inline(always)]
    fn entry(&mut self, scope: &mut Scope, layout: Layout) -> Result<()> {
        let start = self.cursor.pos;
        let Some(key) = lex::key(&mut self.cursor, self.state.extensions) else {
            let State { extensions, written_keys, .. } = &self.state;
            return Err(mistakes::bad_key(&self.cursor, *extensions, layout, written_keys));
        };
        let key_span = start..self.cursor.pos;
        self.emit_value(Tag::Key, start, Token::Str(Text::Borrowed(key)));

        self.cursor.skip_blanks();
        if !self.eat(Tag::Assign, "=") {
            return Err(mistakes::after_key(&self.cursor, key));
        }
        self.cursor.skip_blanks();

        if let Some(earlier) = self.state.keys.insert(scope, key, key_text) {
            return Err(duplicate_key(self.cursor.text, key, key_span, earlier));
        }

        self.path.push(Step::Key(key));
        self.value(layout)?;
        self.path.pop();
        self.finish_node(Tag::Entry, start);
        Ok(())
    }

    /// Reads `$name.name`, and ends a node with `tag` that starts at `start`. For a spread, that is
    /// where its `...` stands.
    fn reference(&mut self, tag: Tag, start: usize) -> Result<()> {
        if !self.eat(Tag::Sigil, "$") {
            let error = self.cursor.expected("`$` after `...`");
            return Err(error.with_hint("a spread is `...$name`"));
        }

        loop {
            let name_start = self.cursor.pos;
            let Some(name) = lex::key(&mut self.cursor, self.state.extensions) else {
                return Err(mistakes::in_reference(&self.cursor));
            };
            self.emit_value(Tag::Name, name_start, Token::Str(Text::Borrowed(name)));
            if !self.eat(Tag::Sigil, ".") {
                break;
            }
        }
        self.finish_node(tag, start);
        Ok(())
    }
}

/// The text of a stored key. A closure in its place would be a new type for each receiver, and the
/// search for repeated keys would be compiled for each.
fn key_text(key: &str) -> &str {
    key
}

/// The offset of the comma in the gap from `start` to the cursor, if it has one.
#[inline]
fn find_comma(cursor: &Cursor<'_>, start: usize) -> Option<usize> {
    let offset = cursor.bytes()[start..cursor.pos].iter().position(|&byte| byte == b',')?;
    Some(start + offset)
}

/// The error for the `key` at `span`, which its object already has as `earlier`, a slice of `text`.
#[cold]
fn duplicate_key(text: &str, key: &str, span: Range<usize>, earlier: &str) -> Error {
    duplicates::duplicate_key_error(key)
        .at(span)
        .with_related(scan::range_in(text, earlier), "first written")
}
