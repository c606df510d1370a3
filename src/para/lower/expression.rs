//! Evaluates expressions on a stack of operands and a stack of operators.
//!
//! The parser sends each node after its operands, and has dealt with precedence. For `1 + x * 2`:
//!
//! | After the event for | Operands | Operators |
//! | --- | --- | --- |
//! | `1 + x *` | 1, the value of `x` | `+`, `*` |
//! | the node `x * 2` | 1, the product | `+` |
//! | the node `1 + x * 2` | the sum | |
//!
//! A literal is held back until the next event, because its type may depend on whether it is the
//! whole value. `x :: float is 100000000000000000000` is valid, but as an operand that integer is
//! too large.

use alloc::borrow::ToOwned;
use core::ops::Range;

use super::{Evaluator, Statement};
use crate::error::Result;
use crate::para::arithmetic::{self, Operand, Operator, TypedScalar};
use crate::para::lex;
use crate::para::types::{Base, Type};
use crate::scan::{Text, Token};
use crate::syntax::Tag;
use crate::tree::Id;

/// A reference such as `a -> b -> c`, of which one or more names have been followed.
#[derive(Clone, Copy)]
pub(super) struct PartialReference {
    /// The node that the names so far lead to.
    reached: Id,
    /// One of those names is excused, so a faulty statement may have left the node incomplete.
    is_excused: bool,
}

impl<'de> Statement<'de> {
    /// Keeps the literal at `span` until its role is known. `unescaped` is the parser's buffer with
    /// the text of a string that has escapes.
    #[inline(always)]
    pub(super) fn hold_literal(
        &mut self,
        literal: Token<'de>,
        span: Range<usize>,
        unescaped: &str,
    ) {
        if matches!(literal, Token::Str(Text::Copied)) {
            unescaped.clone_into(&mut self.unescaped);
        }
        self.pending_literal = Some(literal);
        self.value_span = span;
    }
}

impl<'de> Evaluator<'de> {
    /// Makes an operand of the literal that is held back, if there is one. `declared` is the type of
    /// the variable whose whole value it is.
    #[inline]
    pub(super) fn push_pending_literal(&mut self, declared: Option<Type>) -> Result<()> {
        let statement = &mut self.statement;
        let Some(literal) = statement.pending_literal.take() else { return Ok(()) };

        let as_float = declared.is_some_and(|ty| ty.base == Base::Float);
        let (token, base) = lex::type_literal(literal, as_float)
            .map_err(|error| error.at(statement.value_span.clone()))?;
        let kind = self.store.tree.scalar(token, &statement.unescaped);
        statement.operands.push(Operand::Scalar(TypedScalar { kind, ty: base.map(Type::from) }));
        Ok(())
    }

    /// Pushes the operator that is written at `position`, after the literal before it.
    pub(super) fn push_operator(&mut self, position: usize) -> Result<()> {
        self.push_pending_literal(None)?;
        // The `?` of an inspection has the same tag, but calculates nothing.
        if let Some(operator) = Operator::from_byte(self.cursor.byte(position)) {
            self.statement.operators.push(operator);
        }
        Ok(())
    }

    /// Follows the next name of a reference. The first is looked up in the innermost scope and then
    /// outward, and each later one in the group before it.
    pub(super) fn follow_name(&mut self, name: &'de str) -> Result<()> {
        let so_far = self.statement.reference;
        let found = match so_far {
            Some(reference) => self.store.get(reference.reached, name),
            None => self.scopes.iter().rev().find_map(|scope| self.store.get(scope.group, name)),
        };

        let is_excused =
            self.excused.contains(name) || so_far.is_some_and(|reference| reference.is_excused);
        match found {
            Some(reached) => {
                self.record_use(self.span_of(name), reached);
                self.statement.reference = Some(PartialReference { reached, is_excused });
            }
            None if is_excused || self.lacks_closer => self.statement.has_failed = true,
            None => {
                let group = so_far.map(|reference| reference.reached);
                return Err(self.undefined_name_error(name, group));
            }
        }
        Ok(())
    }

    /// Leaves the value of the expression that has just ended on top of the stack, in place of its
    /// operands. `tag` and `span` are those of its node.
    pub(super) fn finish_expression(&mut self, tag: Tag, span: Range<usize>) -> Result<()> {
        self.push_pending_literal(None)?;
        match tag {
            Tag::Reference => self.push_reference(),
            // The value in parentheses is on top already.
            Tag::Parens => {}
            _ => self.apply_operator(tag, &span).map_err(|error| error.at(span.clone()))?,
        }
        self.statement.value_span = span;
        Ok(())
    }

    /// Makes an operand of the node that a complete reference leads to.
    fn push_reference(&mut self) {
        let Some(PartialReference { reached, .. }) = self.statement.reference.take() else {
            return;
        };
        let operand = if self.store.is_group(reached) {
            Operand::Group(reached)
        } else {
            let ty = self.store.variable(reached).ty;
            Operand::Scalar(TypedScalar { kind: self.store.tree[reached].kind, ty: Some(ty) })
        };
        self.statement.operands.push(operand);
    }

    /// Applies the last operator to the last two operands, or for a [`Tag::Prefix`], negates the
    /// last one. `span` is that of the whole operation.
    fn apply_operator(&mut self, tag: Tag, span: &Range<usize>) -> Result<()> {
        let statement = &mut self.statement;
        let Some(operator) = statement.operators.pop() else { return Ok(()) };
        let Some(right) = statement.operands.pop() else { return Ok(()) };

        let left = if tag == Tag::Prefix { None } else { statement.operands.pop() };
        if left.is_some_and(|left| arithmetic::drops_remainder(operator, left, right)) {
            statement.truncation.get_or_insert_with(|| span.clone());
        }

        let value = match left {
            Some(left) => arithmetic::apply(&self.store.tree, operator, left, right)?,
            None => arithmetic::negate(&self.store.tree, right)?,
        };
        statement.operands.push(value);
        Ok(())
    }
}
