//! The grammar of LES, and the source of its syntax errors.
//!
//! ```text
//! list            = statements, all separated by ";" or all by ","
//! statement       = ["@[" list "]"] (nothing | entry | superexpression | expression)
//! entry           = (identifier | string) ("=" | ":") expression      only in a file or braces
//! superexpression = identifier expression particle*
//! particle        = atom | "{" list "}" | " (" list ")"
//! expression      = operand (operator expression | postfix)*
//! operand         = atom | operator expression | "(" list ")" | "[" list "]" | "{" list "}"
//! postfix         = "(" list ")" | "[" list "]" | "!" generic arguments | suffix operator
//! ```
//!
//! A file is a list, and so is the inside of any brackets. A superexpression is a call without
//! parentheses: `if a { b; } else { c; }` is `if(a, { b; }, else, { c; })`. An entry is only a
//! common case of `=` and `:`, which gets a tag of its own so that editing can find its key.
//!
//! This file has the lists and statements, and `expression.rs` the rest. The parser builds nothing
//! itself, and sends events to a [`Receiver`], each node after its children. `a = -b` sends `Key`,
//! `Assign`, `Operator`, `Name`, `Prefix` and `Entry`.
//!
//! Between two steps, the cursor stays at the end of the last token, so that no node's span
//! includes the trivia after it. To see the next token, the parser takes a
//! [`lookahead`](Parser::lookahead).

use alloc::vec::Vec;
use core::cell::OnceCell;

use super::expression::{Operator, Parsed};
use super::operator::{Level, Precedence};
use super::{lex, mistakes, number};
use crate::error::{Error, Result};
use crate::scan::{Cursor, Text, Token, is_blank};
use crate::syntax::{self, Body, Progress, Receiver, Step, Tag};

/// What the shared parser keeps for LES.
#[derive(Default)]
pub(super) struct State {
    /// The last token was a string, after which `:-` is two tokens.
    pub after_string: bool,
    /// The parser is among the arguments of a superexpression, where a `(` after a space starts the
    /// next argument. Anywhere else that is an error.
    pub in_superexpression: bool,
}

pub(super) type Parser<'a, 'de, R> = syntax::Parser<'a, 'de, R, State>;

/// Parses the statements from the cursor to the end of its text, sends their events to `receiver`,
/// and returns up to `max_errors` errors.
pub(super) fn document<'de, R: Receiver<'de>>(
    cursor: Cursor<'de>,
    max_depth: usize,
    max_errors: usize,
    receiver: &mut R,
) -> Vec<Error> {
    let mut parser = Parser::new(cursor, receiver, State::default(), max_depth, max_errors);
    match parser.list(None) {
        // A file such as `[1, 2]` is that one value, with no root object around it.
        Ok(file) if file.present == 1 && !file.has_entry => {}
        Ok(_) => parser.finish_node(Tag::Entries, cursor.pos),
        Err(error) => parser.report(error),
    }
    parser.into_errors(cursor)
}

/// What the parser remembers of the statements of a list.
#[derive(Default)]
pub(super) struct List {
    /// The number of statements, including those that are left out, as in `[1, , 2]`.
    pub count: usize,
    /// The number of statements that are not left out.
    present: usize,
    /// A statement is [an entry](Parsed::is_entry), or has an error and so may be meant as one.
    pub has_entry: bool,
    /// The greatest [height](Parsed::height) of a statement.
    pub height: usize,
    /// The offset of the first separator. All later ones must be the same character.
    pub first_separator: Option<usize>,
    /// The separator that comes later in the list, which is looked for once if the first is missing.
    later_separator: OnceCell<Option<u8>>,
}

impl List {
    /// The error for the token at the cursor, which follows the statement that ends at `end`
    /// without a separator.
    #[cold]
    fn missing_separator(&self, cursor: &Cursor<'_>, end: usize, closer: Option<u8>) -> Error {
        let separator = match self.first_separator {
            Some(at) => Some(cursor.byte(at)),
            // The top level takes only `;`, whatever stands there later.
            None if closer.is_none() => None,
            None => *self.later_separator.get_or_init(|| mistakes::next_separator(*cursor)),
        };
        mistakes::missing_separator(cursor, end, closer, separator)
    }
}

/// Lists.
impl<'de, R: Receiver<'de>> Parser<'_, 'de, R> {
    /// Returns a cursor at the next token, and leaves the parser's own where it is.
    #[inline]
    pub(super) fn lookahead(&self) -> Result<Cursor<'de>> {
        let mut ahead = self.cursor;
        lex::skip_trivia(&mut ahead)?;
        Ok(ahead)
    }

    /// Reads the list in the brackets at the cursor. The caller sends the node that holds it.
    pub(super) fn bracketed_list(&mut self) -> Result<List> {
        let open = self.cursor.pos;
        debug_assert!(matches!(self.cursor.peek(), b'(' | b'[' | b'{'));
        self.descend()?;
        self.bump(Tag::Open, 1);
        let list = self.list(Some(open))?;
        self.depth -= 1;
        Ok(list)
    }

    /// Reads statements up to and with the closer of the bracket at `open`. The file has no
    /// bracket, and ends with the text.
    fn list(&mut self, open: Option<usize>) -> Result<List> {
        // A superexpression around the brackets has no say inside them.
        let in_superexpression = core::mem::take(&mut self.state.in_superexpression);
        let mut body = self.begin_body(open);
        let mut list = List::default();

        loop {
            let progress = match self.member(&mut body, &mut list) {
                Ok(progress) => progress,
                Err(mut error) => {
                    if let Some(start) = body.member_start() {
                        error = mistakes::in_statement(&self.cursor.at(start), error);
                    }
                    self.state = State::default();
                    list.has_entry = true;
                    self.recover(&mut body, error, |parser| parser.operand().map(drop))?
                }
            };
            if progress == Progress::Ended {
                break;
            }
        }

        self.state = State { in_superexpression, after_string: false };
        Ok(list)
    }

    /// Reads a statement of a list if there is one, and then the separator or the closer.
    fn member(&mut self, body: &mut Body, list: &mut List) -> Result<Progress> {
        let closer = body.open.map(|open| closer_of(self.cursor.byte(open)));
        self.cursor = self.lookahead()?;
        body.end_member();

        // A `;` may end the last statement, but a `,` only separates: `f(a,)` has two arguments.
        let after_comma = list.first_separator.is_some_and(|at| self.cursor.byte(at) == b',');
        if after_comma || !self.at_closer() {
            body.start_member(self.cursor.pos);
            let path_len = self.path.len();
            if closer == Some(b']') {
                self.path.push(Step::Index(list.count));
            }
            list.count += 1;

            let in_block = matches!(closer, None | Some(b'}'));
            let statement = self.statement(in_block)?;
            self.path.truncate(path_len);
            list.present += usize::from(self.cursor.pos > statement.start);
            list.has_entry |= statement.is_entry;
            list.height = list.height.max(statement.height);
        }
        self.separator_or_closer(body, list, closer)
    }

    /// Reads what follows a statement. `closer` is the bracket that ends the list, if it has one.
    #[inline]
    fn separator_or_closer(
        &mut self,
        body: &Body,
        list: &mut List,
        closer: Option<u8>,
    ) -> Result<Progress> {
        let statement_end = self.cursor.pos;
        self.cursor = self.lookahead()?;
        let next = self.cursor.peek();

        if next == b',' && body.open.is_none() {
            return Err(mistakes::top_level_comma(&self.cursor));
        }
        if matches!(next, b',' | b';') {
            let first = *list.first_separator.get_or_insert(self.cursor.pos);
            if self.cursor.byte(first) != next {
                return Err(mistakes::mixed_separators(&self.cursor, first));
            }
            self.bump(Tag::Separator, 1);
            return Ok(Progress::Continues);
        }
        if !self.at_closer() {
            return Err(list.missing_separator(&self.cursor, statement_end, closer));
        }

        match body.open {
            Some(_) if Some(next) == closer => self.bump(Tag::Close, 1),
            Some(open) => self.recover_unclosed(body, open)?,
            None if self.cursor.at_end() => {}
            None => {
                self.skip_stray_closer(mistakes::stray_closer(&self.cursor));
                // The file goes on after the stray bracket.
                return Ok(Progress::Continues);
            }
        }
        Ok(Progress::Ended)
    }

    /// Whether the cursor is at any closing bracket, or at the end of the text.
    fn at_closer(&self) -> bool {
        self.cursor.at_end() || matches!(self.cursor.peek(), b')' | b']' | b'}')
    }
}

/// Statements.
impl<'de, R: Receiver<'de>> Parser<'_, 'de, R> {
    /// Reads a statement with its attributes. Only one that is `in_block` can be an entry.
    #[inline]
    fn statement(&mut self, in_block: bool) -> Result<Parsed> {
        let start = self.cursor.pos;
        if !self.cursor.starts_with("@[") {
            return self.statement_body(in_block);
        }

        self.bump(Tag::Sigil, 1);
        let list = self.bracketed_list()?;
        let attributes = self.finish_call(Tag::Attributes, start, list.height)?;

        self.cursor = self.lookahead()?;
        let body = self.statement_body(in_block)?;
        self.finish_node(Tag::Attributed, start);
        Ok(Parsed { start, height: body.height.max(attributes.height), ..body })
    }

    /// Reads a statement after its attributes.
    fn statement_body(&mut self, in_block: bool) -> Result<Parsed> {
        let start = self.cursor.pos;
        if self.at_closer() || matches!(self.cursor.peek(), b',' | b';') {
            self.finish_node(Tag::Missing, start);
            return Ok(Parsed::leaf(start));
        }
        let Some((tag, text)) = self.scan_atom()? else {
            return self.expression(Level::Top);
        };

        // The token after the first atom decides what kind of statement this is.
        let ahead = self.lookahead()?;
        let operator = lex::operator(&ahead, self.state.after_string);
        let may_be_key = tag == Tag::Name || self.state.after_string;
        if in_block && may_be_key && matches!(operator, "=" | ":") {
            let entry = self.entry(start, text, ahead.pos, Precedence::binary(operator))?;
            // A looser operator takes the whole entry as its operand: `a: b = c` is `(a: b) = c`.
            return self.operators(entry, Level::Top);
        }

        self.emit_value(tag, start, Token::Str(text));
        if tag == Tag::Name && starts_first_argument(&ahead) {
            self.cursor = ahead;
            return self.superexpression(start);
        }
        self.operators(Parsed::leaf(start), Level::Top)
    }

    /// Reads the rest of an entry whose key stands between `start` and the cursor, and whose `=` or
    /// `:` is at `operator_at`.
    ///
    /// An entry adds nothing to the depth or height, since it adds nothing in the direct reader.
    fn entry(
        &mut self,
        start: usize,
        key: Text<'de>,
        operator_at: usize,
        precedence: Precedence,
    ) -> Result<Parsed> {
        self.emit_value(Tag::Key, start, Token::Str(key));
        self.path.push(Step::key(key, &self.scratch));

        self.cursor.pos = operator_at;
        self.state.after_string = false;
        self.bump(Tag::Assign, 1);

        self.cursor = self.lookahead()?;
        let value = self.expression(precedence.right_context())?;
        self.path.pop();
        self.finish_node(Tag::Entry, start);

        let operator = Operator { precedence, start: operator_at, end: operator_at + 1 };
        Ok(Parsed { start, height: value.height, is_entry: true, operator: Some(operator) })
    }

    /// Reads the arguments of a superexpression whose word is at `start`. The cursor is at the
    /// first argument, which is the only one that may have operators.
    fn superexpression(&mut self, start: usize) -> Result<Parsed> {
        self.state.in_superexpression = true;
        let mut tallest = self.expression(Level::Top)?.height;
        loop {
            let ahead = self.lookahead()?;
            if !starts_particle(&ahead) {
                break;
            }
            self.cursor = ahead;
            let particle = self.operand()?;
            tallest = tallest.max(particle.height);
        }
        self.state.in_superexpression = false;
        self.finish_call(Tag::Call, start, tallest)
    }
}

fn closer_of(opener: u8) -> u8 {
    match opener {
        b'(' => b')',
        b'[' => b']',
        _ => b'}',
    }
}

/// Whether a space or tab stands directly before the cursor, which is after the first token.
pub(super) fn follows_blank(cursor: &Cursor<'_>) -> bool {
    is_blank(cursor.byte(cursor.pos - 1))
}

/// Whether an atom, braces, or a `(` after a blank is at the cursor. None of these can continue an
/// expression, so they can be the next argument of a superexpression.
fn starts_particle(cursor: &Cursor<'_>) -> bool {
    lex::starts_atom(cursor)
        || cursor.peek() == b'{'
        || (cursor.peek() == b'(' && follows_blank(cursor))
}

/// Whether the token at the cursor makes a superexpression of the word before it.
///
/// Besides particles, that holds for `return -1` and `print $x`, which could also be read as binary
/// operators. `a - 1`, `a-1` and `a $ x` stay operations.
fn starts_first_argument(cursor: &Cursor<'_>) -> bool {
    let follows_whitespace = follows_blank(cursor) || cursor.newline_len(cursor.pos - 1) > 0;
    let is_substitution = cursor.peek() == b'$'
        && (cursor.byte(cursor.pos + 1).is_ascii_alphabetic() || cursor.starts_with("$("));
    starts_particle(cursor) || (follows_whitespace && (number::starts(cursor) || is_substitution))
}
