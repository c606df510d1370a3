//! The grammar of LES.

use alloc::vec::Vec;
use core::ops::Range;

use super::lex::{self, Atom};
use super::operator::{self, Level, Precedence};
use super::{mistakes, number};
use crate::error::{Error, Limit, Result};
use crate::scan::{Cursor, Text, Token, is_blank};
use crate::syntax::{self, Body, Receiver, Step, Tag};

#[derive(Default)]
pub(super) struct State {
    /// The last token was a string.
    after_string: bool,
    /// The expression being read follows the first word of a superexpression.
    in_super: bool,
}

type Parser<'a, 'de, R> = syntax::Parser<'a, 'de, R, State>;

/// Parses the statements from the cursor to the end of its text.
pub(super) fn document<'de, R: Receiver<'de>>(
    cursor: Cursor<'de>,
    max_depth: usize,
    max_errors: usize,
    out: &mut R,
) -> Vec<Error> {
    let mut parser = Parser::new(cursor, out, State::default(), max_depth, max_errors);
    match parser.list(None) {
        Ok(listed) if listed.present == 1 && !listed.has_entry => {}
        Ok(_) => parser.finish_node(Tag::Entries, cursor.pos),
        Err(error) => parser.report(error),
    }
    parser.errors
}

#[derive(Clone, Copy)]
struct Parsed {
    start: usize,
    /// How deep it nests. `a + b + …` adds to that without any recursion.
    height: usize,
    /// As data, it is an entry or a call, and no plain value.
    is_entry: bool,
    /// Its operator and where that starts and ends, unless it is in parentheses.
    operator: Option<(Precedence, usize, usize)>,
}

impl Parsed {
    fn leaf(start: usize) -> Self {
        Self { start, height: 0, is_entry: false, operator: None }
    }
}

/// What a list of expressions had between its brackets.
#[derive(Default)]
struct Listed {
    count: usize,
    /// How many of them are not left out.
    present: usize,
    has_entry: bool,
    height: usize,
    separator: Option<usize>,
}

impl<'de, R: Receiver<'de>> Parser<'_, 'de, R> {
    /// The cursor at the next token. The parser's own stays at the end of the last one.
    #[inline(always)]
    fn ahead(&self) -> Result<Cursor<'de>> {
        let mut ahead = self.cursor;
        lex::skip_space(&mut ahead).map(|()| ahead)
    }

    /// Reads expressions up to the closer of the bracket at `open`, or to the end of the file.
    fn list(&mut self, open: Option<usize>) -> Result<Listed> {
        let outer = core::mem::take(&mut self.state.in_super);
        let (mut body, mut listed) = (self.begin_body(open), Listed::default());
        loop {
            match self.member(&mut body, &mut listed) {
                Ok(true) => {}
                Ok(false) => break,
                Err(error) => {
                    (self.state, listed.has_entry) = (State::default(), true);
                    if self.recover(&mut body, error, |parser| parser.operand().map(drop))? {
                        break;
                    }
                }
            }
        }
        self.state = State { in_super: outer, after_string: false };
        Ok(listed)
    }

    /// Reads a member and what follows it, and says whether the list goes on.
    fn member(&mut self, body: &mut Body, listed: &mut Listed) -> Result<bool> {
        let closer = body.open.map(|at| match self.cursor.byte(at) {
            b'(' => b')',
            bracket => bracket + 2,
        });
        self.cursor = self.ahead()?;
        body.ends_member();
        let after_comma = listed.separator.is_some_and(|at| self.cursor.byte(at) == b',');
        if after_comma || !self.at_closer() {
            body.starts_member(self.cursor.pos);
            let steps = self.path.len();
            self.path.extend((closer == Some(b']')).then_some(Step::Index(listed.count)));
            listed.count += 1;
            let item = self.statement(matches!(closer, None | Some(b'}')))?;
            self.path.truncate(steps);
            listed.present += usize::from(self.cursor.pos > item.start);
            listed.has_entry |= item.is_entry;
            listed.height = listed.height.max(item.height);
        }
        let end = self.cursor.pos;
        self.cursor = self.ahead()?;
        let (next, cursor) = (self.cursor.peek(), self.cursor);
        match (next, body.open) {
            (b',', None) => return Err(mistakes::top_level_comma(&cursor)),
            (b',' | b';', _) => match *listed.separator.get_or_insert(cursor.pos) {
                first if cursor.byte(first) == next => self.bump(Tag::Separator, 1),
                first => return Err(mistakes::mixed_separators(&cursor, first)),
            },
            (_, Some(_)) if Some(next) == closer => self.bump(Tag::Close, 1),
            (_, Some(open)) if self.at_closer() => self.unclosed(body, open)?,
            (_, None) if cursor.at_end() => {}
            (_, None) if self.at_closer() => {
                self.stray_closer(mistakes::separator(&cursor, end, closer));
                return Ok(true);
            }
            _ => return Err(mistakes::separator(&cursor, end, closer)),
        }
        Ok(matches!(next, b',' | b';'))
    }

    fn at_closer(&self) -> bool {
        self.cursor.at_end() || matches!(self.cursor.peek(), b')' | b']' | b'}')
    }

    /// Reads the list in the brackets at the cursor.
    fn bracketed(&mut self) -> Result<Listed> {
        let open = self.cursor.pos;
        self.descend()?;
        self.bump(Tag::Open, 1);
        let listed = self.list(Some(open))?;
        self.depth -= 1;
        Ok(listed)
    }

    /// Reads the arguments at the cursor, and returns their height.
    fn arguments(&mut self) -> Result<usize> {
        let open = self.cursor.pos;
        let listed = self.bracketed()?;
        self.finish_node(Tag::Arguments, open);
        Ok(listed.height)
    }

    /// A member of a list: attributes, then an expression or a superexpression.
    #[inline(always)]
    fn statement(&mut self, in_block: bool) -> Result<Parsed> {
        let start = self.cursor.pos;
        if !self.cursor.starts_with("@[") {
            return self.bare_statement(in_block);
        }
        self.bump(Tag::Sigil, 1);
        let height = self.bracketed()?.height;
        let attributes = self.close(Tag::Attributes, start, height)?;
        self.cursor = self.ahead()?;
        let inner = self.bare_statement(in_block)?;
        self.finish_node(Tag::Attributed, start);
        Ok(Parsed { start, height: inner.height.max(attributes.height), ..inner })
    }

    fn bare_statement(&mut self, in_block: bool) -> Result<Parsed> {
        let start = self.cursor.pos;
        if self.at_closer() || matches!(self.cursor.peek(), b',' | b';') {
            self.finish_node(Tag::Missing, start);
            return Ok(Parsed::leaf(start));
        }
        let Some((tag, text)) = self.scan_atom()? else {
            let first = self.operand()?;
            return self.operators(first, Level::Top);
        };
        let ahead = self.ahead()?;
        let joint = lex::operator(&ahead, self.state.after_string);
        if in_block && matches!(joint, "=" | ":") && (tag == Tag::Name || self.state.after_string) {
            let entry = self.entry(start, text, ahead, Precedence::binary(joint))?;
            return self.operators(entry, Level::Top);
        }
        self.emit_value(tag, start, Token::Str(text));
        if tag == Tag::Name && starts_argument(&ahead) {
            return self.superexpression(start, ahead);
        }
        self.operators(Parsed::leaf(start), Level::Top)
    }

    /// Reads an entry from the end of its key. As on the direct path, it is no level of nesting.
    fn entry(
        &mut self,
        start: usize,
        key: Text<'de>,
        joint: Cursor<'de>,
        precedence: Precedence,
    ) -> Result<Parsed> {
        self.emit_value(Tag::Key, start, Token::Str(key));
        self.path.push(Step::key(key, &self.scratch));
        (self.cursor, self.state.after_string) = (joint, false);
        self.bump(Tag::Assign, 1);
        let value = self.expression(precedence.right(), false)?;
        self.path.pop();
        self.finish_node(Tag::Entry, start);
        Ok(Parsed {
            start,
            height: value.height,
            is_entry: true,
            operator: Some((precedence, joint.pos, joint.pos + 1)),
        })
    }

    fn superexpression(&mut self, start: usize, first: Cursor<'de>) -> Result<Parsed> {
        (self.cursor, self.state.in_super) = (first, true);
        let operand = self.operand()?;
        let mut height = self.operators(operand, Level::Top)?.height;
        loop {
            let ahead = self.ahead()?;
            if !starts_particle(&ahead) {
                self.state.in_super = false;
                return self.close(Tag::Call, start, height);
            }
            self.cursor = ahead;
            height = height.max(self.operand()?.height);
        }
    }

    /// The operand of an operator, with all operators that bind more tightly than `context`.
    fn expression(&mut self, context: Level, nests: bool) -> Result<Parsed> {
        self.cursor = self.ahead()?;
        let depth = self.depth;
        if nests {
            self.descend()?;
        }
        let operand = self.operand()?;
        let expression = self.operators(operand, context)?;
        self.depth = depth;
        Ok(expression)
    }

    fn operand(&mut self) -> Result<Parsed> {
        let start = self.cursor.pos;
        let tag = match self.cursor.peek() {
            b'(' => return self.parenthesized(),
            b'{' => Tag::Object,
            b'[' => Tag::Array,
            _ => {
                let Some((tag, text)) = self.scan_atom()? else { return self.prefixed() };
                self.emit_value(tag, start, Token::Str(text));
                return Ok(Parsed::leaf(start));
            }
        };
        let height = self.bracketed()?.height;
        self.close(tag, start, height).map(|list| Parsed { is_entry: false, ..list })
    }

    /// Reads an identifier or literal without sending it. Lowering tells its exact kind by its text.
    #[inline(never)]
    fn scan_atom(&mut self) -> Result<Option<(Tag, Text<'de>)>> {
        let Some(atom) = lex::atom(&mut self.cursor, &mut self.scratch)? else { return Ok(None) };
        self.state.after_string = matches!(atom, Atom::Str(_));
        Ok(Some(match atom {
            Atom::Identifier(name) => (Tag::Name, name),
            Atom::Str(text) | Atom::Symbol(text) | Atom::Tokens(text) | Atom::Char(text) => {
                (Tag::String, text)
            }
            Atom::Bool(_) | Atom::Null | Atom::Void => (Tag::Keyword, Text::Borrowed("")),
            Atom::Number(number) => (Tag::Number, Text::Borrowed(number.text)),
        }))
    }

    fn prefixed(&mut self) -> Result<Parsed> {
        let (start, name) = (self.cursor.pos, lex::operator(&self.cursor, false));
        if name.is_empty() && self.cursor.peek() != b'`' {
            return Err(mistakes::operand(&self.cursor));
        }
        let (precedence, written) = (Precedence::prefix(name), self.operator_token(name)?);
        let operand = self.expression(precedence.level, true)?;
        self.operation(Tag::Prefix, start, (precedence, written), &[operand])
    }

    fn parenthesized(&mut self) -> Result<Parsed> {
        let start = self.cursor.pos;
        let listed = self.bracketed()?;
        match listed.separator {
            Some(at) if self.cursor.byte(at) == b',' => {
                Err(mistakes::comma_in_tuple(&self.cursor, start, at))
            }
            None if listed.count == 1 => {
                self.finish_node(Tag::Parens, start);
                Ok(Parsed {
                    start,
                    height: listed.height,
                    is_entry: listed.has_entry,
                    operator: None,
                })
            }
            _ => self
                .close(Tag::Tuple, start, listed.height)
                .map(|tuple| Parsed { is_entry: false, ..tuple }),
        }
    }

    /// Extends `left` by suffixes and by operators that bind more tightly than `context`.
    #[inline(always)]
    fn operators(&mut self, left: Parsed, context: Level) -> Result<Parsed> {
        if matches!(self.cursor.peek(), b';' | b',') {
            Ok(left)
        } else {
            self.any_operators(left, context)
        }
    }

    fn any_operators(&mut self, mut left: Parsed, context: Level) -> Result<Parsed> {
        loop {
            let ahead = self.ahead()?;
            let name = lex::operator(&ahead, self.state.after_string);
            let is_postfix =
                matches!(ahead.peek(), b'(' | b'[') || name == "!" || operator::is_suffix(name);
            let precedence = match ahead.peek() {
                b'(' if is_spaced(&ahead) && self.state.in_super => return Ok(left),
                b'(' if is_spaced(&ahead) => {
                    return Err(mistakes::spaced_call(&ahead, self.cursor.pos));
                }
                _ if is_postfix => Level::Primary.into(),
                b'`' => Precedence::BACKQUOTED,
                _ if name.is_empty() => return Ok(left),
                _ => Precedence::binary(name),
            };
            if !precedence.continues(context) {
                return Ok(left);
            }
            self.cursor = ahead;
            left = if is_postfix {
                self.postfix(left, name)?
            } else {
                let written = self.operator_token(name)?;
                let right = self.expression(precedence.right(), true)?;
                self.operation(Tag::Operation, left.start, (precedence, written), &[left, right])?
            };
        }
    }

    /// A call, an index, generic arguments or a suffix operator.
    fn postfix(&mut self, left: Parsed, name: &'de str) -> Result<Parsed> {
        if name.is_empty() {
            let tag = if self.cursor.peek() == b'(' { Tag::Call } else { Tag::Index };
            let height = self.arguments()?;
            return self.close(tag, left.start, left.height.max(height));
        }
        let written = self.operator_token(name)?;
        if operator::is_suffix(name) {
            return self.operation(
                Tag::Suffix,
                left.start,
                (Level::Primary.into(), written),
                &[left],
            );
        }
        self.cursor = self.ahead()?;
        let height = if self.cursor.peek() == b'(' {
            self.arguments()?
        } else {
            self.expression(Level::Primary, true)?.height
        };
        self.close(Tag::Index, left.start, left.height.max(height))
    }

    /// Reads the operator `name`, or a backquoted one if `name` is empty.
    fn operator_token(&mut self, name: &'de str) -> Result<Range<usize>> {
        let start = self.cursor.pos;
        self.cursor.pos += name.len();
        self.state.after_string = false;
        let text = if name.is_empty() {
            lex::enclosed(&mut self.cursor, &mut self.scratch)?
        } else {
            Text::Borrowed(name)
        };
        self.emit_value(Tag::Operator, start, Token::Str(text));
        Ok(start..self.cursor.pos)
    }

    #[inline(never)]
    fn operation(
        &mut self,
        tag: Tag,
        start: usize,
        (precedence, written): (Precedence, Range<usize>),
        operands: &[Parsed],
    ) -> Result<Parsed> {
        if let Some((_, from, to)) = operands
            .iter()
            .filter_map(|operand| operand.operator)
            .find(|(inner, ..)| inner.clashes(precedence))
        {
            return Err(mistakes::mixed_operators(self.cursor.text, written, from..to));
        }
        let call = self.close(
            tag,
            start,
            operands.iter().map(|operand| operand.height).max().unwrap_or(0),
        )?;
        Ok(Parsed { operator: Some((precedence, written.start, written.end)), ..call })
    }

    fn close(&mut self, tag: Tag, start: usize, inner_height: usize) -> Result<Parsed> {
        if inner_height >= self.max_depth.max(1) {
            return Err(Limit::Depth(self.max_depth).at(start..self.cursor.pos));
        }
        self.finish_node(tag, start);
        Ok(Parsed { start, height: inner_height + 1, is_entry: true, operator: None })
    }
}

fn is_spaced(cursor: &Cursor<'_>) -> bool {
    is_blank(cursor.byte(cursor.pos - 1))
}

/// Whether a word, a literal, braces or a spaced parenthesis is at the cursor.
fn starts_particle(cursor: &Cursor<'_>) -> bool {
    lex::starts_atom(cursor)
        || cursor.peek() == b'{'
        || (cursor.peek() == b'(' && is_spaced(cursor))
}

/// Whether what is `ahead` of a statement's first word can only be its argument.
fn starts_argument(ahead: &Cursor<'_>) -> bool {
    let spaced = is_spaced(ahead) || ahead.newline_len(ahead.pos - 1) > 0;
    let attached_dollar = ahead.peek() == b'$'
        && (ahead.byte(ahead.pos + 1).is_ascii_alphabetic() || ahead.starts_with("$("));
    starts_particle(ahead) || (spaced && (number::starts(ahead) || attached_dollar))
}
