//! References and arithmetic.

use alloc::format;
use core::ops::Range;

use super::eval::Evaluator;
use super::types::{Base, Type};
use super::{lex, mistakes};
use crate::error::{Error, ErrorKind, Limit, Result, words};
use crate::scan::number::{self, Packed};
use crate::tree::outline::Read;
use crate::tree::{Id, Kind};

#[derive(Clone, Copy)]
pub(super) enum Operand {
    /// A value and its type. The literal `null` has none.
    Scalar(Kind, Option<Type>),
    Group(Id),
}

#[derive(Clone, Copy)]
enum Number {
    Integer(i64, Base),
    Float(f64),
}

impl Evaluator<'_> {
    pub fn literal(&mut self, as_float: bool) -> Result<Option<Operand>> {
        let literal = lex::literal(&mut self.cursor, as_float, &mut self.scratch)?;
        Ok(literal.map(|(token, base)| {
            Operand::Scalar(self.store.tree.scalar(token, &self.scratch), base.map(Type::from))
        }))
    }

    pub fn expression(&mut self) -> Result<Operand> {
        self.chain(b"+-", 0)
    }

    /// Reads operands joined by `operators`. Each operator of a chain counts as a level of depth.
    fn chain(&mut self, operators: &[u8], mut depth: usize) -> Result<Operand> {
        let operand = |this: &mut Self, depth| match operators {
            b"+-" => this.chain(b"*/%", depth),
            _ => this.unary(depth),
        };
        let start = self.cursor.pos;
        let mut left = operand(self, depth)?;
        loop {
            let mut ahead = self.cursor;
            lex::skip_space(&mut ahead)?;
            let operator = ahead.peek();
            if !operators.contains(&operator) || ahead.sees("->") {
                return Ok(left);
            }
            self.cursor.pos = ahead.pos + 1;
            lex::skip_space(&mut self.cursor)?;
            depth += 1;
            let right = operand(self, depth)?;
            left = self.apply(operator, left, right, start..self.cursor.pos)?;
        }
    }

    fn unary(&mut self, depth: usize) -> Result<Operand> {
        let start = self.cursor.pos;
        if depth > self.max_depth {
            return Err(Limit::Depth(self.max_depth).at(start..start + 1));
        }
        if let Some(literal) = self.literal(false)? {
            Ok(literal)
        } else if lex::eat(&mut self.cursor, "-")? {
            let operand = self.unary(depth + 1)?;
            let minus_one = Operand::Scalar(Kind::Integer(Packed(-1)), Some(Base::Int.into()));
            self.apply(b'*', minus_one, operand, start..self.cursor.pos)
        } else if lex::eat(&mut self.cursor, "(")? {
            let inner = self.chain(b"+-", depth + 1)?;
            lex::skip_space(&mut self.cursor)?;
            match self.cursor.eat(")") {
                true => Ok(inner),
                false if self.cursor.at_line_end() => Err(self.cursor.unclosed(start, "(", ")")),
                false => Err(self.cursor.unclosed_bracket(start)),
            }
        } else if lex::starts_name(self.cursor.peek()) {
            self.reference()
        } else {
            Err(mistakes::value(&self.cursor))
        }
    }

    fn reference(&mut self) -> Result<Operand> {
        let name = lex::name(&mut self.cursor)?;
        let found = self.scopes.iter().rev().find_map(|&scope| self.store.get(scope, name));
        let mut id = found.ok_or_else(|| self.undefined(name, None))?;
        loop {
            let more = lex::eat(&mut self.cursor, "->")?;
            if self.store.tree.outline.is_some() {
                self.reads.push(Read { key: self.store.tree[id].key.start(), whole: !more });
            }
            if !more {
                break;
            }
            let name = lex::name(&mut self.cursor)?;
            id = self.store.get(id, name).ok_or_else(|| self.undefined(name, Some(id)))?;
        }
        if self.store.is_group(id) {
            return Ok(Operand::Group(id));
        }
        Ok(Operand::Scalar(self.store.tree[id].kind, Some(self.store.variable(id).ty)))
    }

    #[cold]
    fn undefined(&self, name: &str, group: Option<Id>) -> Error {
        let (store, code) = (&self.store, words::code(name));
        let error = match group.map(|id| words::code(store.tree.key(id))) {
            Some(group) => {
                Error::new(ErrorKind::Reference, format!("{group} has no member {code}"))
                    .help("declare it earlier")
            }
            None => Error::new(ErrorKind::Reference, format!("{code} is not defined"))
                .help("declare it earlier, or put text in double quotes"),
        };
        let (groups, literals) = match &group {
            Some(id) => (core::slice::from_ref(id), &[][..]),
            None => (&self.scopes[..], &["true", "false", "null"][..]),
        };
        let names =
            groups.iter().rev().flat_map(|&id| store.members(id)).map(|&id| store.tree.key(id));
        error.suggest(name, names.chain(literals.iter().copied())).at(self.written(name))
    }

    fn number(&self, operand: Operand) -> Result<Number> {
        match operand {
            Operand::Scalar(Kind::Integer(Packed(value)) | Kind::Time(Packed(value)), Some(ty)) => {
                Ok(Number::Integer(value, ty.base))
            }
            Operand::Scalar(Kind::Float(Packed(value)), _) => Ok(Number::Float(value)),
            Operand::Scalar(Kind::Decimal(digits), _) => {
                number::float(self.store.tree.text(digits)).map(Number::Float)
            }
            _ => Err(Error::new(ErrorKind::InvalidType, "arithmetic works on numbers only")),
        }
    }

    fn apply(
        &self,
        operator: u8,
        left: Operand,
        right: Operand,
        span: Range<usize>,
    ) -> Result<Operand> {
        let result =
            self.number(left).and_then(|left| calculate(operator, left, self.number(right)?));
        let (kind, base) = result.map_err(|error| error.at(span))?;
        Ok(Operand::Scalar(kind, Some(base.into())))
    }
}

fn calculate(operator: u8, left: Number, right: Number) -> Result<(Kind, Base)> {
    let float = |number| match number {
        Number::Integer(value, _) => value as f64,
        Number::Float(value) => value,
    };
    if matches!(operator, b'/' | b'%') && float(right) == 0.0 {
        return Err(Error::new(ErrorKind::InvalidValue, "division by zero"));
    }
    let overflow = |base: Base| {
        Error::new(ErrorKind::InvalidValue, format!("the result overflows `{}`", base.name()))
    };
    let (Number::Integer(a, left_base), Number::Integer(b, right_base)) = (left, right) else {
        let value = operate(operator, float(left), float(right));
        return if value.is_finite() {
            Ok((Kind::Float(Packed(value)), Base::Float))
        } else {
            Err(overflow(Base::Float))
        };
    };
    let base = match (left_base, right_base, operator) {
        (Base::Int, Base::Int, _) => Base::Int,
        (Base::Time, Base::Time, _) => Base::Wide,
        (Base::Time, _, b'+' | b'-') | (_, Base::Time, b'+') => Base::Time,
        _ => Base::Wide,
    };
    // No operation on two 64-bit integers overflows 128 bits.
    let value = i64::try_from(operate(operator, i128::from(a), i128::from(b)))
        .map_err(|_| overflow(base))?;
    match base {
        Base::Int if Base::of_integer(value) != Base::Int => {
            Err(overflow(base).help("make one operand a float"))
        }
        Base::Time => Ok((Kind::Time(Packed(value)), base)),
        _ => Ok((Kind::Integer(Packed(value)), base)),
    }
}

fn operate<N>(operator: u8, a: N, b: N) -> N
where
    N: core::ops::Add<Output = N>
        + core::ops::Sub<Output = N>
        + core::ops::Mul<Output = N>
        + core::ops::Div<Output = N>
        + core::ops::Rem<Output = N>,
{
    match operator {
        b'+' => a + b,
        b'-' => a - b,
        b'*' => a * b,
        b'/' => a / b,
        _ => a % b,
    }
}
