//! The grammar of Para.

use alloc::vec::Vec;

use super::{lex, mistakes};
use crate::error::{Error, ErrorKind, Limit, Result};
use crate::scan::{self, Cursor, Text, Token};
use crate::settings::Options;
use crate::syntax::{self, Body, Receiver, Step, Tag};

pub(super) struct State;

type Parser<'a, 'de, R> = syntax::Parser<'a, 'de, R, State>;

pub(super) fn document<'de, R: Receiver<'de>>(
    cursor: Cursor<'de>,
    options: &Options,
    max_errors: usize,
    out: &mut R,
) -> Vec<Error> {
    let mut parser = Parser::new(cursor, out, State, options.max_depth, max_errors);
    parser.depth = 1;
    if let Err(error) = parser.statements(None) {
        parser.report(error);
    }
    parser.finish_node(Tag::Entries, cursor.pos);
    parser.errors
}

impl<'de, R: Receiver<'de>> Parser<'_, 'de, R> {
    /// Reads statements up to the `}` of the brace at `open`, or to the end.
    fn statements(&mut self, open: Option<usize>) -> Result<()> {
        let mut body = self.begin_body(open);
        loop {
            match self.next_statement(&mut body) {
                Ok(true) => {}
                Ok(false) => return Ok(()),
                Err(error) => {
                    if self.recover(&mut body, error, Self::orphan)? {
                        return Ok(());
                    }
                }
            }
        }
    }

    fn orphan(&mut self) -> Result<()> {
        if self.cursor.peek() == b'{' {
            self.descend()?;
            self.scope()?;
            self.depth -= 1;
        }
        Ok(())
    }

    /// Reads a statement or the closer, and says whether the scope goes on.
    fn next_statement(&mut self, body: &mut Body) -> Result<bool> {
        lex::skip_lines(&mut self.cursor)?;
        body.ends_member();
        match (self.cursor.peek(), body.open) {
            (b'}', Some(_)) => {
                self.bump(Tag::Close, 1);
                return Ok(false);
            }
            (b'}', None) => {
                self.stray_closer(
                    self.cursor.error("this `}` closes nothing").with_hint("remove it"),
                );
                return Ok(true);
            }
            (_, open) if self.cursor.at_end() => {
                return open.map_or(Ok(()), |open| self.unclosed(body, open)).map(|()| false);
            }
            _ => body.starts_member(self.cursor.pos),
        }
        let (start, steps) = (self.cursor, self.path.len());
        self.statement().map_err(|error| {
            let is_here =
                error.kind() == ErrorKind::Syntax && error.start() <= start.line_end(start.pos);
            mistakes::later_syntax(&start)
                .filter(|_| is_here)
                .inspect(|_| self.path.truncate(steps))
                .unwrap_or(error)
        })?;
        if !lex::statement_ends(&mut self.cursor)? {
            return Err(mistakes::after_statement(&self.cursor));
        }
        Ok(true)
    }

    fn statement(&mut self) -> Result<()> {
        let (start, steps, depth) = (self.cursor.pos, self.path.len(), self.depth);
        if self.is_inspection() {
            self.expression()?;
            self.skip_to(Tag::Operator, "?")?;
            self.finish_node(Tag::Inspection, start);
            return Ok(());
        }
        let (is_scope, name) = self.head().inspect_err(|_| self.path.truncate(steps))?;
        if is_scope {
            if self.cursor.peek() != b'{' {
                return Err(self
                    .cursor
                    .expected("`{`")
                    .with_hint("a typed scope is `name -> :: type {`"));
            }
            self.descend()?;
            self.scope()?;
        } else if self.skip_to(Tag::Assign, "is")? {
            self.expression()?;
        } else {
            self.path.truncate(steps);
            lex::skip_space(&mut self.cursor)?;
            return Err(mistakes::after_name(&self.cursor, name));
        }
        self.finish_node(Tag::Entry, start);
        self.path.truncate(steps);
        self.depth = depth;
        Ok(())
    }

    /// Whether the statement is `expression ?`, or would be but for a mistake in the expression.
    #[inline]
    fn is_inspection(&self) -> bool {
        let after = self.cursor.at(self.cursor.find(lex::NOT_NAME, self.cursor.pos));
        if after.starts_with(" :: ") || after.starts_with(" is ") || after.starts_with(" -> {") {
            return false;
        }
        let (mut nothing, start) = ((), self.cursor);
        let mut ahead = Parser::new(start, &mut nothing, State, self.max_depth, 1);
        if ahead.expression().is_ok() {
            return matches!(lex::eat(&mut ahead.cursor, "?"), Ok(true));
        }
        // A scope's `{` ends the search, or a line of many scopes would be searched for each.
        let line = &start.text[start.pos..start.find(scan::Set::of(b"\n\r{", &[]), start.pos)];
        scan::trim(line.split("//").next().unwrap_or(line)).ends_with('?') && !line.contains("::")
    }

    /// Reads `a -> b :: type`. Returns whether one more `->` opens a scope, and the last name.
    fn head(&mut self) -> Result<(bool, &'de str)> {
        let head = loop {
            if self.depth > self.max_depth {
                return Err(Limit::Depth(self.max_depth).at(self.cursor.pos..self.cursor.pos + 1));
            }
            let name = self.name(Tag::Key)?;
            self.path.push(Step::Key(name));
            if !self.skip_to(Tag::Arrow, "->")? {
                break (false, name);
            }
            if self.cursor.starts_with("{") || self.cursor.starts_with("::") {
                break (true, name);
            }
            self.depth += 1;
        };
        self.annotation().map(|()| head)
    }

    fn annotation(&mut self) -> Result<()> {
        if let Some(name) = lex::try_annotation(&self.cursor) {
            let start = self.cursor.pos + 1;
            self.cursor.pos = start;
            self.bump(Tag::Arrow, "::".len());
            self.cursor.pos += 1;
            self.bump(Tag::Type, name.len());
            self.finish_node(Tag::Annotation, start);
            return Ok(());
        }
        let mut end = self.cursor;
        if lex::annotation(&mut end)?.is_none() {
            return Ok(());
        }
        lex::skip_space(&mut self.cursor)?;
        let start = self.cursor.pos;
        self.bump(Tag::Arrow, "::".len());
        let mut last = self.cursor.pos;
        while lex::skip_space(&mut self.cursor).is_ok() && self.cursor.pos < end.pos {
            self.bump(Tag::Type, lex::word(&self.cursor).len().max(1));
            last = self.cursor.pos;
        }
        self.receiver.node(Tag::Annotation, start..last);
        Ok(())
    }

    fn scope(&mut self) -> Result<()> {
        let open = self.cursor.pos;
        self.bump(Tag::Open, 1);
        self.statements(Some(open))?;
        self.finish_node(Tag::Object, open);
        Ok(())
    }

    /// Passes `token` and the space around it, or nothing if it is not next.
    #[inline(always)]
    fn skip_to(&mut self, tag: Tag, token: &str) -> Result<bool> {
        let mut ahead = self.cursor;
        lex::skip_space(&mut ahead)?;
        if !ahead.starts_with(token)
            || (tag == Tag::Assign && !lex::NOT_NAME.contains(ahead.byte(ahead.pos + token.len())))
        {
            return Ok(false);
        }
        self.cursor = ahead;
        self.bump(tag, token.len());
        if token != "?" {
            lex::skip_space(&mut self.cursor)?;
        }
        Ok(true)
    }

    #[inline(always)]
    fn name(&mut self, tag: Tag) -> Result<&'de str> {
        let start = self.cursor.pos;
        let name = lex::name(&mut self.cursor)?;
        self.emit_value(tag, start, Token::Str(Text::Borrowed(name)));
        Ok(name)
    }

    fn expression(&mut self) -> Result<()> {
        self.chain(b"+-", 0)
    }

    /// Reads operands joined by `operators`. Each operator of a chain counts as a level of depth.
    fn chain(&mut self, operators: &[u8], mut depth: usize) -> Result<()> {
        let operand = |this: &mut Self, depth| {
            if operators == b"+-" { this.chain(b"*/%", depth) } else { this.unary(depth) }
        };
        let start = self.cursor.pos;
        operand(self, depth)?;
        while self.cursor.peek() != b'\n' {
            let mut ahead = self.cursor;
            lex::skip_space(&mut ahead)?;
            if !operators.contains(&ahead.peek()) || ahead.starts_with("->") {
                break;
            }
            self.cursor = ahead;
            self.bump(Tag::Operator, 1);
            lex::skip_space(&mut self.cursor)?;
            depth += 1;
            operand(self, depth)?;
            self.finish_node(Tag::Operation, start);
        }
        Ok(())
    }

    fn unary(&mut self, depth: usize) -> Result<()> {
        let start = self.cursor.pos;
        if depth > self.max_depth {
            return Err(Limit::Depth(self.max_depth).at(start..start + 1));
        }
        if let Some(literal) = lex::literal(&mut self.cursor, &mut self.scratch)? {
            let tag = match literal {
                Token::Str(_) => Tag::String,
                Token::Null | Token::Bool(_) => Tag::Keyword,
                _ => Tag::Number,
            };
            self.emit_value(tag, start, literal);
        } else if self.skip_to(Tag::Operator, "-")? {
            self.unary(depth + 1)?;
            self.finish_node(Tag::Prefix, start);
        } else if self.skip_to(Tag::Open, "(")? {
            self.chain(b"+-", depth + 1)?;
            lex::skip_space(&mut self.cursor)?;
            if !self.eat(Tag::Close, ")") {
                let is_cut = self.cursor.at_line_end();
                return Err(if is_cut {
                    self.cursor.unclosed(start, "(", ")")
                } else {
                    self.cursor.unclosed_bracket(start)
                });
            }
            self.finish_node(Tag::Parens, start);
        } else if lex::starts_name(self.cursor.peek()) {
            self.name(Tag::Name)?;
            while self.skip_to(Tag::Arrow, "->")? {
                self.name(Tag::Name)?;
            }
            self.finish_node(Tag::Reference, start);
        } else {
            return Err(mistakes::value(&self.cursor));
        }
        Ok(())
    }
}
