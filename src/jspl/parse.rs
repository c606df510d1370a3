//! The grammar of JSPL, and the source of its syntax errors.
//!
//! ```text
//! document   = value | block
//! block      = entries, separated by line ends, ";" or ","
//! entry      = pair | an expression that gives an object, whose members join the block
//! pair       = (identifier | string) ":" value
//! value      = pair | expression
//! expression = operand (identifier operand)*
//! operand    = scalar | identifier | "$" name | identifier "(" values ")"
//!            | "[" values "]" | "{" block "}"
//! ```
//!
//! The parser descends recursively, and climbs precedences for operators. It builds nothing itself,
//! and sends events to a [`Receiver`], each node after its children. `a: 1 + 2` sends `Key`,
//! `Assign`, `Number`, `Operator`, `Number`, `Operation` and `Entry`.
//!
//! Nesting is limited twice. The parser's `depth` limits its own recursion. [`Parsed::height`]
//! limits the resulting value, which can be deeper: a loop reads `a - b + c - d`, but each change
//! of operator wraps all that came before.

use alloc::vec::Vec;
use core::ops::Range;

use super::lex::{self, Atom, Place};
use super::mistakes;
use crate::error::{Error, Limit, Result};
use crate::scan::{Cursor, Set, Text, Token};
use crate::settings::Options;
use crate::syntax::{self, Body, Progress, Receiver, Step, Tag};

/// The levels that `{"name": [ … ]}` adds around the values inside it: an object and an array.
const CALL_HEIGHT: usize = 2;

/// What the shared parser keeps for JSPL.
pub(super) struct State {
    /// The text is a program, in which a bare word is a variable and any value may be a statement.
    is_program: bool,
}

type Parser<'a, 'de, R> = syntax::Parser<'a, 'de, R, State>;

/// Parses a whole text, sends its events to `receiver`, and returns up to `max_errors` errors.
pub(super) fn document<'de, R: Receiver<'de>>(
    cursor: Cursor<'de>,
    options: &Options,
    max_errors: usize,
    receiver: &mut R,
) -> Vec<Error> {
    let state = State { is_program: options.jspl_program };
    let mut parser = Parser::new(cursor, receiver, state, options.max_depth, max_errors);
    if let Err(error) = parser.members(None, Tag::Entries) {
        parser.report(error);
    }
    parser.into_errors(cursor)
}

/// What the parser remembers of a value whose events it has sent.
#[derive(Clone, Copy)]
struct Parsed {
    /// The offset of the value's first byte.
    start: usize,
    /// How many containers deep the value is as data: 0 for `1`, 1 for `[1]` and 2 for `f(1)`.
    height: usize,
    tag: Tag,
}

/// The first part of an entry or value. Only what follows a word shows whether it is a key.
enum Head<'de> {
    /// A key, as a step of the path and as a span. The cursor is after its colon.
    Key(Step<'de>, Range<usize>),
    /// A whole operand, which operators may follow.
    Operand(Parsed),
}

/// What the parser found where a container's next member could start.
enum Next {
    /// A member, with the height of its value.
    Member { height: usize },
    /// A value that is the whole document, so that there is no root block around it.
    RootValue,
    /// The end of the container.
    End,
}

/// Containers and their members.
impl<'de, R: Receiver<'de>> Parser<'_, 'de, R> {
    /// Reads a block, an array or the arguments of a call. The cursor is at the opening bracket.
    fn container(&mut self) -> Result<Parsed> {
        let open = self.cursor.pos;
        debug_assert!(matches!(self.cursor.peek(), b'{' | b'[' | b'('));
        let tag = match self.cursor.peek() {
            b'{' => Tag::Object,
            b'[' => Tag::Array,
            _ => Tag::Arguments,
        };

        self.descend()?;
        self.bump(Tag::Open, 1);
        let parsed = self.members(Some(open), tag)?;
        self.depth -= 1;
        Ok(parsed)
    }

    /// Reads the members and the closer of the container whose bracket is at `open`. The root has
    /// no bracket, and ends with the text.
    fn members(&mut self, open: Option<usize>, tag: Tag) -> Result<Parsed> {
        let start = open.unwrap_or(self.cursor.pos);
        let mut body = self.begin_body(open);
        let mut tallest = 0;
        let mut needs_separator = false;

        for index in 0.. {
            let next = self.member(&mut body, tag, index, needs_separator);
            // Recovery skips the rest of a faulty line, and any separator with it.
            needs_separator = next.is_ok();
            match next {
                Ok(Next::Member { height }) => tallest = tallest.max(height),
                Ok(Next::RootValue) => return Ok(Parsed { start, height: tallest, tag }),
                Ok(Next::End) => break,
                Err(error) => {
                    let progress =
                        self.recover(&mut body, error, |parser| parser.container().map(drop))?;
                    if progress == Progress::Ended {
                        break;
                    }
                }
            }
        }
        self.finish_value(tag, start, tallest + 1)
    }

    /// Reads a separator, and then the member at `index` or the end of the container.
    #[inline(always)]
    fn member(
        &mut self,
        body: &mut Body,
        container: Tag,
        index: usize,
        needs_separator: bool,
    ) -> Result<Next> {
        let closer = match container {
            Tag::Array => b']',
            Tag::Arguments => b')',
            _ => b'}',
        };
        let in_block = closer == b'}';

        let is_separated = self.separator(in_block, index);
        if self.cursor.at_end() || matches!(self.cursor.peek(), b']' | b'}' | b')') {
            body.end_member();
            return self.end_container(body, closer);
        }
        if needs_separator && !is_separated {
            return Err(mistakes::missing_separator(&self.cursor, in_block));
        }
        body.end_member();
        body.start_member(self.cursor.pos);

        if in_block {
            let starts_document = index == 0 && body.open.is_none();
            return self.entry(starts_document);
        }
        let item = self.item(index)?;
        Ok(Next::Member { height: item.height })
    }

    /// Skips what stands before the member at `index`. Returns `true` if that includes a separator,
    /// which is a `,`, or in a block also a `;` or a line end.
    #[inline(always)]
    fn separator(&mut self, in_block: bool, index: usize) -> bool {
        let line_ended = lex::skip_trivia(&mut self.cursor);
        if index > 0
            && (self.eat(Tag::Separator, ",") || (in_block && self.eat(Tag::Separator, ";")))
        {
            lex::skip_trivia(&mut self.cursor);
            return true;
        }
        line_ended && in_block
    }

    /// Ends a container at the end of the text or at a closing bracket, which may be the wrong one.
    #[inline]
    fn end_container(&mut self, body: &Body, closer: u8) -> Result<Next> {
        match body.open {
            Some(_) if self.cursor.peek() == closer => self.bump(Tag::Close, 1),
            Some(open) => self.recover_unclosed(body, open)?,
            None if self.cursor.at_end() => {}
            None => {
                self.skip_stray_closer(mistakes::stray_closer(&self.cursor));
                // The root goes on after the stray bracket.
                return Ok(Next::Member { height: 0 });
            }
        }
        Ok(Next::End)
    }

    /// Reads the item of an array, or the argument of a call, at `index`.
    #[inline(always)]
    fn item(&mut self, index: usize) -> Result<Parsed> {
        self.path.push(Step::Index(index));
        let item = self.any_value()?;
        self.path.pop();
        Ok(item)
    }

    /// Reads a member of a block: `key: value`, or an expression without a key.
    #[inline(always)]
    fn entry(&mut self, starts_document: bool) -> Result<Next> {
        match self.head(Place::Key)? {
            Head::Key(step, key) => {
                let value = self.value_of_key(step, key.clone())?;
                self.finish_node(Tag::Entry, key.start);
                Ok(Next::Member { height: value.height })
            }
            Head::Operand(left) => {
                let expression = self.operators(left, lex::LOOSEST)?;
                self.keyless_entry(expression, starts_document)
            }
        }
    }

    /// Decides what an expression means that stands in a block without a key. It is the whole
    /// document, as `[1, 2]` may be, or it adds entries to the block, as `log(1)` does.
    fn keyless_entry(&mut self, expression: Parsed, starts_document: bool) -> Result<Next> {
        let is_sugar = matches!(expression.tag, Tag::Call | Tag::Operation | Tag::Variable);
        let is_object = is_sugar || expression.tag == Tag::Object;

        // A program is always a block, so only braces can be its root value.
        let may_be_root = !is_sugar && (is_object || !self.state.is_program);
        if starts_document && may_be_root && self.only_trivia_is_left() {
            return Ok(Next::RootValue);
        }

        let height_as_object = if is_object {
            expression.height
        } else if self.state.is_program {
            // The statement `5` stands for `{"value": [5]}`.
            expression.height + CALL_HEIGHT
        } else {
            let span = expression.start..self.cursor.pos;
            return Err(mistakes::not_an_entry(self.cursor.text, span));
        };
        self.finish_value(Tag::Spread, expression.start, height_as_object)?;
        // Only the object's members join the block, and they are one level lower.
        Ok(Next::Member { height: height_as_object - 1 })
    }

    fn only_trivia_is_left(&self) -> bool {
        let mut ahead = self.cursor;
        lex::skip_trivia(&mut ahead);
        ahead.at_end()
    }
}

/// Keys and values.
impl<'de, R: Receiver<'de>> Parser<'_, 'de, R> {
    /// Reads the value after the colon of the key at `key`. It may start on a later line.
    #[inline(never)]
    fn value_of_key(&mut self, step: Step<'de>, key: Range<usize>) -> Result<Parsed> {
        self.path.push(step);
        let line_ended = lex::skip_trivia(&mut self.cursor);

        // With `a:` on one line and `b: 1` on the next, the second entry must not silently become
        // the value of the first.
        if (line_ended && self.at_key()) || self.cursor.at_end() || self.cursor.peek() == b'}' {
            let error = mistakes::key_without_value(&self.cursor, key.clone());
            // Recovery skips the cursor's line, which has to be the line of the faulty key.
            self.cursor.pos = self.cursor.find(Set::of(b":", &[]), key.end) + 1;
            return Err(error);
        }

        let value = self.any_value()?;
        self.path.pop();
        Ok(value)
    }

    /// Whether a key and its colon are at the cursor, where a value could start too.
    fn at_key(&mut self) -> bool {
        let mut ahead = self.cursor;
        // A bare word is read as a value would be, so that `https://host` is no key.
        let place = if ahead.peek() == b'"' { Place::Key } else { Place::Value };
        let Ok(atom) = lex::atom(&mut ahead, place, &mut self.scratch) else { return false };
        lex::eat_colon(&mut ahead, place, &atom).is_some()
    }

    /// Reads a value, which is a pair or an expression.
    #[inline(always)]
    fn any_value(&mut self) -> Result<Parsed> {
        match self.head(Place::Value)? {
            // Most values end here, which spares them the search for an operator.
            Head::Operand(value) if matches!(self.cursor.peek(), b'\n' | b',') => Ok(value),
            Head::Operand(left) => self.operators(left, lex::LOOSEST),
            Head::Key(step, key) => self.pair(step, key),
        }
    }

    /// Reads the rest of a `key: value` that stands where a value is expected.
    fn pair(&mut self, step: Step<'de>, key: Range<usize>) -> Result<Parsed> {
        self.descend()?;
        let value = self.value_of_key(step, key.clone())?;
        self.depth -= 1;
        self.finish_value(Tag::Pair, key.start, value.height + 1)
    }

    /// Reads a key with its colon, or else an operand.
    fn head(&mut self, place: Place) -> Result<Head<'de>> {
        let start = self.cursor.pos;
        if matches!(self.cursor.peek(), b'[' | b'{') {
            return self.container().map(Head::Operand);
        }

        let atom = lex::atom(&mut self.cursor, place, &mut self.scratch)?;
        let span = start..self.cursor.pos;
        if let Some(colon) = lex::eat_colon(&mut self.cursor, place, &atom) {
            return self.key(&atom, span, colon);
        }

        match atom {
            Atom::Identifier(name) if self.cursor.peek() == b'(' => self.call(start, name),
            _ => self.leaf(start, &atom),
        }
        .map(Head::Operand)
    }

    /// Sends the atom at `span` as a key, and then its colon.
    #[inline]
    fn key(&mut self, atom: &Atom<'de>, span: Range<usize>, colon: usize) -> Result<Head<'de>> {
        let key = match *atom {
            Atom::Quoted(text) => text,
            Atom::Identifier(word) => Text::Borrowed(word),
            Atom::Literal(_) | Atom::Variable(_) => {
                return Err(mistakes::invalid_key(self.cursor.text, span));
            }
        };
        self.receiver.value(Tag::Key, span.clone(), Token::Str(key), &self.scratch);
        self.receiver.token(Tag::Assign, colon..colon + 1);
        Ok(Head::Key(Step::key(key, &self.scratch), span))
    }

    /// Sends the atom between `start` and the cursor as an operand.
    #[inline]
    fn leaf(&mut self, start: usize, atom: &Atom<'de>) -> Result<Parsed> {
        let word = |word| Token::Str(Text::Borrowed(word));
        let (tag, token) = match *atom {
            Atom::Identifier(name) if self.state.is_program => (Tag::Variable, word(name)),
            Atom::Identifier(name) => (Tag::Name, word(name)),
            Atom::Variable(name) => (Tag::Variable, word(name)),
            Atom::Quoted(text) => (Tag::String, Token::Str(text)),
            Atom::Literal(token @ (Token::Null | Token::Bool(_))) => (Tag::Keyword, token),
            Atom::Literal(token) => (Tag::Number, token),
        };
        self.emit_value(tag, start, token);

        // A variable stands for the object `{"$": name}`.
        let height = usize::from(tag == Tag::Variable);
        self.check_height(Parsed { start, height, tag })
    }

    /// Reads the arguments of a call of `name`, which stands between `start` and the cursor.
    fn call(&mut self, start: usize, name: &'de str) -> Result<Parsed> {
        self.emit_value(Tag::Callee, start, Token::Str(Text::Borrowed(name)));
        self.path.push(Step::Key(name));
        let arguments = self.container()?;
        self.path.pop();
        self.finish_value(Tag::Call, start, arguments.height + 1)
    }

    /// Sends the node between `start` and the cursor, and checks its height.
    #[inline]
    fn finish_value(&mut self, tag: Tag, start: usize, height: usize) -> Result<Parsed> {
        self.finish_node(tag, start);
        self.check_height(Parsed { start, height, tag })
    }

    /// Passes a value on, unless it nests deeper than the limit.
    #[inline(always)]
    fn check_height(&self, parsed: Parsed) -> Result<Parsed> {
        if parsed.height > self.max_depth {
            return Err(Limit::Depth(self.max_depth).at(parsed.start..self.cursor.pos));
        }
        Ok(parsed)
    }
}

/// Operators.
impl<'de, R: Receiver<'de>> Parser<'_, 'de, R> {
    /// Returns the operator that follows on the cursor's line, and the offset of its end.
    fn peek_operator(&self) -> Option<(&'de str, usize)> {
        let mut ahead = self.cursor;
        let line_ended = lex::skip_trivia(&mut ahead);
        if line_ended {
            return None;
        }

        let word = lex::word(&mut ahead, Place::Value);
        // In `1 b: 2` and `1 f(2)` a separator is missing, and the word is no operator.
        let is_operator = lex::is_identifier(word) && !matches!(ahead.peek(), b':' | b'(');
        is_operator.then_some((word, ahead.pos))
    }

    /// Extends `left` by all operators that have at least `min_precedence`.
    ///
    /// A run of one operator is one operation, so `1 + 2 + 3 - 4` is `-(+(1, 2, 3), 4)`.
    fn operators(&mut self, mut left: Parsed, min_precedence: u8) -> Result<Parsed> {
        while let Some((operator, _)) = self.peek_operator()
            && lex::precedence(operator) >= min_precedence
        {
            let takes_only_two = matches!(operator, "<<" | ">>" | "%");
            let mut tallest = left.height;
            while let Some((next, end)) = self.peek_operator()
                && next == operator
            {
                self.cursor.pos = end;
                let right = self.right_operand(next)?;
                tallest = tallest.max(right.height);
                if takes_only_two {
                    break;
                }
            }
            left = self.finish_value(Tag::Operation, left.start, tallest + CALL_HEIGHT)?;
        }
        Ok(left)
    }

    /// Sends `operator`, which ends at the cursor. Then reads its right operand, with all operators
    /// that bind more tightly.
    fn right_operand(&mut self, operator: &'de str) -> Result<Parsed> {
        let span = self.cursor.pos - operator.len()..self.cursor.pos;
        self.emit_value(Tag::Operator, span.start, Token::Str(Text::Borrowed(operator)));

        let mut ahead = self.cursor;
        let line_ended = lex::skip_trivia(&mut ahead);
        // The cursor gives 0 for the end of the text.
        if line_ended || matches!(ahead.peek(), 0 | b',' | b';' | b']' | b'}' | b')') {
            return Err(mistakes::missing_operand(&ahead, span));
        }
        self.cursor = ahead;

        self.descend()?;
        // A fix would make `size = 1_000` a valid call of `=`, where data needs an entry.
        let may_be_entry = operator == "=" && !self.state.is_program;
        let head = self
            .head(Place::Value)
            .map_err(|error| if may_be_entry { error.without_fix() } else { error })?;
        let Head::Operand(right) = head else {
            return Err(mistakes::missing_operand(&self.cursor, span));
        };
        let right = self.operators(right, lex::precedence(operator) + 1)?;
        self.depth -= 1;
        Ok(right)
    }
}
