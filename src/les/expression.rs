//! The part of the parser that reads operands and operators. `parse.rs` has the whole grammar.
//!
//! It climbs precedences. An expression is read in a *context*, which is the level of the operator
//! to its left, and takes only operators that bind more tightly. In `a + b * c - d`, the right
//! operand of `+` is read in the context `Add`, so it takes `* c` and leaves `- d` to its caller.

use core::ops::Range;

use super::lex::{self, Atom};
use super::operator::{self, Level, Precedence};
use super::parse::{Parser, follows_blank};
use super::{mistakes, strings};
use crate::error::{Limit, Result};
use crate::scan::{Text, Token};
use crate::syntax::{Receiver, Tag};

/// What the parser remembers of an expression whose events it has sent.
#[derive(Clone, Copy)]
pub(super) struct Parsed {
    /// The offset of the expression's first byte.
    pub start: usize,
    /// How many calls deep the expression's tree is. The parser's `depth` cannot limit that,
    /// because a loop reads `a + b + c + …` without recursion.
    pub height: usize,
    /// As data, the expression is an entry of the block around it. That holds for `a = 1`, and also
    /// for calls and operations, which are entries under their names.
    pub is_entry: bool,
    /// The outermost operator, unless parentheses shield it.
    pub operator: Option<Operator>,
}

impl Parsed {
    /// An atom, or a statement that is left out.
    pub fn leaf(start: usize) -> Self {
        Self { start, height: 0, is_entry: false, operator: None }
    }
}

/// An operator in the text, kept to report a clash with another one.
#[derive(Clone, Copy)]
pub(super) struct Operator {
    pub precedence: Precedence,
    pub start: usize,
    pub end: usize,
}

impl Operator {
    fn span(self) -> Range<usize> {
        self.start..self.end
    }
}

/// Operands.
impl<'de, R: Receiver<'de>> Parser<'_, 'de, R> {
    /// Reads the operand at the cursor, with all operators that bind more tightly than `context`.
    #[inline]
    pub(super) fn expression(&mut self, context: Level) -> Result<Parsed> {
        let operand = self.operand()?;
        self.operators(operand, context)
    }

    /// Reads the expression after an operator, which is one level of recursion deeper.
    fn right_operand(&mut self, context: Level) -> Result<Parsed> {
        self.cursor = self.lookahead()?;
        self.descend()?;
        let operand = self.expression(context)?;
        self.depth -= 1;
        Ok(operand)
    }

    /// Reads an atom, something in brackets, or a prefix operator with its operand.
    pub(super) fn operand(&mut self) -> Result<Parsed> {
        let start = self.cursor.pos;
        match self.cursor.peek() {
            b'(' => self.parenthesized(),
            bracket @ (b'{' | b'[') => {
                let tag = if bracket == b'{' { Tag::Object } else { Tag::Array };
                let list = self.bracketed_list()?;
                self.finish_container(tag, start, list.height)
            }
            _ => {
                let Some((tag, text)) = self.scan_atom()? else { return self.prefix_operation() };
                self.emit_value(tag, start, Token::Str(text));
                Ok(Parsed::leaf(start))
            }
        }
    }

    /// Reads an identifier or literal without sending it, because it may turn out to be a key.
    ///
    /// The tags are coarser than the atoms, and `lower.rs` tells the exact kind from the token's
    /// text. This is never inlined, to keep the large [`Atom`] out of the recursive frames.
    #[inline(never)]
    pub(super) fn scan_atom(&mut self) -> Result<Option<(Tag, Text<'de>)>> {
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

    /// Reads an operation such as `-a`, which is the last thing that an operand can be.
    fn prefix_operation(&mut self) -> Result<Parsed> {
        let name = lex::operator(&self.cursor, false);
        if name.is_empty() && self.cursor.peek() != b'`' {
            return Err(mistakes::expected_operand(&self.cursor));
        }

        let operator = self.operator_token(name, Precedence::prefix(name))?;
        let operand = self.right_operand(operator.precedence.level)?;
        self.finish_operation(Tag::Prefix, operator.start, operator, &[operand])
    }

    /// Reads the grouping parentheses `(a)`, or a tuple such as `(a; b)`, `(a;)` or `()`.
    fn parenthesized(&mut self) -> Result<Parsed> {
        let start = self.cursor.pos;
        let list = self.bracketed_list()?;
        match list.first_separator {
            Some(at) if self.cursor.byte(at) == b',' => {
                Err(mistakes::comma_in_tuple(&self.cursor, start, at))
            }
            None if list.count == 1 => {
                self.finish_node(Tag::Parens, start);
                Ok(Parsed { start, height: list.height, is_entry: list.has_entry, operator: None })
            }
            _ => self.finish_container(Tag::Tuple, start, list.height),
        }
    }
}

/// What follows an operand.
impl<'de, R: Receiver<'de>> Parser<'_, 'de, R> {
    /// Extends `left` by all postfixes and binary operators that bind more tightly than `context`.
    #[inline]
    pub(super) fn operators(&mut self, left: Parsed, context: Level) -> Result<Parsed> {
        // Most values end at a separator, which spares them the search for an operator.
        if matches!(self.cursor.peek(), b';' | b',') {
            return Ok(left);
        }
        self.operators_slow(left, context)
    }

    /// The loop behind [`operators`](Self::operators).
    fn operators_slow(&mut self, mut left: Parsed, context: Level) -> Result<Parsed> {
        loop {
            let ahead = self.lookahead()?;
            if ahead.peek() == b'(' && follows_blank(&ahead) {
                // In `if a (b)`, the parentheses are the next argument of `if`.
                if self.state.in_superexpression {
                    return Ok(left);
                }
                return Err(mistakes::spaced_call(&ahead, self.cursor.pos));
            }

            let name = lex::operator(&ahead, self.state.after_string);
            let is_postfix =
                matches!(ahead.peek(), b'(' | b'[') || name == "!" || operator::is_suffix(name);
            let precedence = if is_postfix {
                Level::Primary.into()
            } else if ahead.peek() == b'`' {
                Precedence::BACKQUOTED
            } else if !name.is_empty() {
                Precedence::binary(name)
            } else {
                return Ok(left);
            };
            if !precedence.continues(context) {
                return Ok(left);
            }

            self.cursor = ahead;
            left = if is_postfix {
                self.postfix(left, name)?
            } else {
                let operator = self.operator_token(name, precedence)?;
                let right = self.right_operand(precedence.right_context())?;
                self.finish_operation(Tag::Operation, left.start, operator, &[left, right])?
            };
        }
    }

    /// Reads the rest of `left(a)`, `left[a]`, `left++`, `left!A` or `left!(A, B)`. `name` is the
    /// operator at the cursor, and is empty at a bracket.
    fn postfix(&mut self, left: Parsed, name: &'de str) -> Result<Parsed> {
        if name.is_empty() {
            let tag = if self.cursor.peek() == b'(' { Tag::Call } else { Tag::Index };
            let arguments = self.arguments()?;
            return self.finish_call(tag, left.start, left.height.max(arguments));
        }

        let operator = self.operator_token(name, Level::Primary.into())?;
        if operator::is_suffix(name) {
            return self.finish_operation(Tag::Suffix, left.start, operator, &[left]);
        }

        debug_assert_eq!(name, "!");
        self.cursor = self.lookahead()?;
        let arguments = if self.cursor.peek() == b'(' {
            self.arguments()?
        } else {
            self.right_operand(Level::Primary)?.height
        };
        self.finish_call(Tag::Index, left.start, left.height.max(arguments))
    }

    /// Reads the arguments in the brackets at the cursor, and returns the height of the tallest.
    fn arguments(&mut self) -> Result<usize> {
        let open = self.cursor.pos;
        let list = self.bracketed_list()?;
        self.finish_node(Tag::Arguments, open);
        Ok(list.height)
    }

    /// Reads and sends the operator `name` at the cursor, or a backquoted one if `name` is empty.
    fn operator_token(&mut self, name: &'de str, precedence: Precedence) -> Result<Operator> {
        let start = self.cursor.pos;
        self.state.after_string = false;
        let text = if name.is_empty() {
            strings::enclosed(&mut self.cursor, &mut self.scratch)?
        } else {
            self.cursor.pos += name.len();
            Text::Borrowed(name)
        };
        self.emit_value(Tag::Operator, start, Token::Str(text));
        Ok(Operator { precedence, start, end: self.cursor.pos })
    }
}

/// Ending the node between `start` and the cursor.
impl<'de, R: Receiver<'de>> Parser<'_, 'de, R> {
    /// Sends an operation, unless its operator cannot be mixed with that of an operand.
    #[inline(never)]
    fn finish_operation(
        &mut self,
        tag: Tag,
        start: usize,
        operator: Operator,
        operands: &[Parsed],
    ) -> Result<Parsed> {
        let mut tallest = 0;
        for operand in operands {
            if let Some(inner) = operand.operator
                && inner.precedence.clashes(operator.precedence)
            {
                let text = self.cursor.text;
                return Err(mistakes::mixed_operators(text, operator.span(), inner.span()));
            }
            tallest = tallest.max(operand.height);
        }

        let call = self.finish_call(tag, start, tallest)?;
        Ok(Parsed { operator: Some(operator), ..call })
    }

    /// Sends braces, a list or a tuple. These are calls in the tree, but no entries as data.
    fn finish_container(&mut self, tag: Tag, start: usize, inner_height: usize) -> Result<Parsed> {
        let call = self.finish_call(tag, start, inner_height)?;
        Ok(Parsed { is_entry: false, ..call })
    }

    /// Sends a call whose tallest part has `inner_height`, unless that makes the tree too deep.
    pub(super) fn finish_call(
        &mut self,
        tag: Tag,
        start: usize,
        inner_height: usize,
    ) -> Result<Parsed> {
        let height = inner_height + 1;
        if height > self.max_depth.max(1) {
            return Err(Limit::Depth(self.max_depth).at(start..self.cursor.pos));
        }
        self.finish_node(tag, start);
        Ok(Parsed { start, height, is_entry: true, operator: None })
    }
}
