//! Calculations.

use alloc::format;

use super::types::{Base, Type};
use crate::error::{Error, ErrorKind, Result};
use crate::scan::number::{self, Packed};
use crate::tree::{Id, Kind, Tree};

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

fn number(tree: &Tree<'_>, operand: Operand) -> Result<Number> {
    match operand {
        Operand::Scalar(Kind::Integer(Packed(value)) | Kind::Time(Packed(value)), Some(ty)) => {
            Ok(Number::Integer(value, ty.base))
        }
        Operand::Scalar(Kind::Float(Packed(value)), _) => Ok(Number::Float(value)),
        Operand::Scalar(Kind::Decimal(digits), _) => {
            number::float(tree.text(digits)).map(Number::Float)
        }
        _ => Err(Error::new(ErrorKind::InvalidType, "arithmetic works on numbers only")),
    }
}

pub(super) fn apply(
    tree: &Tree<'_>,
    operator: u8,
    left: Operand,
    right: Operand,
) -> Result<Operand> {
    let (kind, base) = calculate(operator, number(tree, left)?, number(tree, right)?)?;
    Ok(Operand::Scalar(kind, Some(base.into())))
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
            Err(overflow(base).with_hint("make one operand a float"))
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
