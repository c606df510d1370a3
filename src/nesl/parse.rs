//! The grammar of NESL.

use alloc::vec::Vec;

use super::{lex, mistakes};
use crate::error::{Error, Result};
use crate::scan::duplicates::{self, Keys, Scope};
use crate::scan::{self, Cursor, Layout, Text, Token};
use crate::settings::{Extensions, Options};
use crate::syntax::{self, Body, Receiver, Step, Tag};

pub(super) struct State<'de> {
    extensions: Extensions,
    keys: Keys<&'de str>,
}

type Parser<'a, 'de, R> = syntax::Parser<'a, 'de, R, State<'de>>;

pub(super) fn document<'de, R: Receiver<'de>>(
    cursor: Cursor<'de>,
    options: &Options,
    max_errors: usize,
    out: &mut R,
) -> Vec<Error> {
    let state = State { extensions: lex::extensions(cursor), keys: Keys::new() };
    let mut parser = Parser::new(cursor, out, state, options.max_depth, max_errors);
    if let Err(error) = parser.root() {
        parser.report(error);
        parser.receiver.node(Tag::Error, cursor.pos..cursor.text.len());
    }
    parser.errors
}

impl<'de, R: Receiver<'de>> Parser<'_, 'de, R> {
    fn root(&mut self) -> Result<()> {
        let (origin, mut first) = (self.cursor.pos, self.cursor);
        let is_clean = lex::skip_empty_lines(&mut first).is_ok();
        if !is_clean
            || lex::at_entries(first, self.state.extensions)
            || mistakes::starts_entries(&first)
        {
            self.descend()?;
            self.members(None, b'}', Layout::Bare)?;
            self.finish_node(Tag::Entries, origin);
            return Ok(());
        }
        self.cursor = first;
        self.any_value(Layout::Lines)?;
        lex::gap(&mut self.cursor, Layout::Bare, false, 0)?;
        if self.cursor.at_end() || !self.errors.is_empty() {
            return Ok(());
        }
        Err(mistakes::after_root(&self.cursor))
    }

    #[inline(always)]
    fn any_value(&mut self, layout: Layout) -> Result<()> {
        let start = self.cursor.pos;
        let first = self.cursor.peek();
        let token = match first {
            b'{' | b'[' => return self.container(),
            b'$' => return self.reference(Tag::Reference, start),
            _ => match lex::try_scalar(&mut self.cursor) {
                Some(token) => token,
                None => lex::scalar(&mut self.cursor, self.state.extensions, &mut self.scratch)
                    .map_err(|error| mistakes::value(&self.cursor.at(start), layout, error))?,
            },
        };
        let tag = match first {
            b':' | b'|' => Tag::String,
            b'(' => Tag::MultilineString,
            b'd' => Tag::Date,
            b't' | b'f' | b'n' => Tag::Keyword,
            _ => Tag::Number,
        };
        self.emit_value(tag, start, token);
        Ok(())
    }

    fn container(&mut self) -> Result<()> {
        let (open, closer) = (self.cursor.pos, self.cursor.peek() + 2);
        self.descend()?;
        self.receiver.token(Tag::Open, open..open + 1);
        let layout = lex::opener(&mut self.cursor);
        self.members(Some(open), closer, layout)?;
        self.depth -= 1;
        self.finish_node(if closer == b'}' { Tag::Object } else { Tag::Array }, open);
        Ok(())
    }

    fn members(&mut self, open: Option<usize>, closer: u8, layout: Layout) -> Result<()> {
        let (mut body, mut scope) = (self.begin_body(open), self.state.keys.open());
        let (mut index, mut is_parted) = (0, open.is_none());
        let result = loop {
            match self.member(&mut body, &mut scope, (closer, layout), index, is_parted) {
                Ok(true) => is_parted = false,
                Ok(false) => break Ok(()),
                Err(error) if layout == Layout::Inline => break Err(error),
                Err(error) => match self.recover(&mut body, error, Self::container) {
                    Ok(false) => is_parted = true,
                    closed => break closed.map(drop),
                },
            }
            index += 1;
        };
        self.state.keys.close(&scope);
        result
    }

    /// Reads the next member or the closer, and says whether the container goes on.
    #[inline(always)]
    fn member(
        &mut self,
        body: &mut Body,
        scope: &mut Scope,
        (closer, layout): (u8, Layout),
        index: usize,
        is_parted: bool,
    ) -> Result<bool> {
        let end = self.cursor.pos;
        if is_parted {
            lex::skip_empty_lines(&mut self.cursor)?;
        } else if !lex::try_gap(&mut self.cursor, layout, index == 0, closer) {
            let first = index == 0 && layout == Layout::Inline;
            lex::gap(&mut self.cursor, layout, first, body.open.unwrap_or(0))?;
        }
        body.ends_member();
        let start = self.cursor.pos;
        if layout == Layout::Inline
            && let Some(at) = self.cursor.bytes()[end..start].iter().position(|&byte| byte == b',')
        {
            self.receiver.token(Tag::Separator, end + at..end + at + 1);
        }
        match (self.cursor.peek(), body.open) {
            (byte, Some(_)) if byte == closer => {
                self.bump(Tag::Close, 1);
                return Ok(false);
            }
            (b']' | b'}', None) => {
                self.stray_closer(mistakes::stray_closer(&self.cursor));
                return Ok(true);
            }
            (b']' | b'}', Some(open)) => return self.unclosed(body, open).map(|()| false),
            (0, open) if self.cursor.at_end() => {
                return open.map_or(Ok(()), |open| self.unclosed(body, open)).map(|()| false);
            }
            _ => body.starts_member(start),
        }
        if self.eat(Tag::Sigil, "...") {
            self.reference(Tag::Spread, start)?;
        } else if closer == b'}' {
            self.entry(scope, layout)?;
        } else {
            self.path.push(Step::Index(index));
            self.any_value(layout)?;
            self.path.pop();
        }
        Ok(true)
    }

    #[inline(always)]
    fn entry(&mut self, scope: &mut Scope, layout: Layout) -> Result<()> {
        let start = self.cursor.pos;
        let key = lex::key(&mut self.cursor, self.state.extensions)
            .ok_or_else(|| mistakes::key(&self.cursor, self.state.extensions))?;
        let written = start..self.cursor.pos;
        self.emit_value(Tag::Key, start, Token::Str(Text::Borrowed(key)));
        self.cursor.skip_blanks();
        if !self.eat(Tag::Assign, "=") {
            return Err(mistakes::after_key(&self.cursor, key));
        }
        self.cursor.skip_blanks();
        if let Some(first) = self.state.keys.insert(scope, key, |key| key) {
            return Err(duplicates::duplicate_key_error(key)
                .at(written)
                .with_related(scan::range_in(self.cursor.text, first), "first written"));
        }
        self.path.push(Step::Key(key));
        self.any_value(layout)?;
        self.path.pop();
        self.finish_node(Tag::Entry, start);
        Ok(())
    }

    /// Reads `$name.name`.
    fn reference(&mut self, tag: Tag, start: usize) -> Result<()> {
        if !self.eat(Tag::Sigil, "$") {
            return Err(self
                .cursor
                .expected("`$` after `...`")
                .with_hint("a spread is `...$name`"));
        }
        loop {
            let at = self.cursor.pos;
            let name = lex::key(&mut self.cursor, self.state.extensions)
                .ok_or_else(|| mistakes::step(&self.cursor))?;
            self.emit_value(Tag::Name, at, Token::Str(Text::Borrowed(name)));
            if !self.eat(Tag::Sigil, ".") {
                self.finish_node(tag, start);
                return Ok(());
            }
        }
    }
}
