//! Para's five operators, and the types of their results.
//!
//! | Operands | Result |
//! | --- | --- |
//! | A float and any number | `float` |
//! | Two `int`s | `int`, so `7 / 2` is 3 |
//! | A `time` plus or minus an integer | `time` |
//! | Any other integers or times | A 64-bit integer |
//!
//! A result that does not fit its type is an error, and so is division by zero.

use core::ops::{Add, Div, Mul, Rem, Sub};

use super::types::{Base, Type};
use crate::error::{Error, ErrorKind, Result, format};
use crate::scan::number::{self, Packed};
use crate::tree::{Id, Kind, Tree};

/// The value of an expression.
#[derive(Clone, Copy)]
pub(super) enum Operand {
    Scalar(TypedScalar),
    /// A group, by its node in the store.
    Group(Id),
}

/// A value that is no group, with its type.
#[derive(Clone, Copy)]
pub(super) struct TypedScalar {
    pub kind: Kind,
    /// Only the literal `null` has no type. A null that comes from a variable has that variable's.
    pub ty: Option<Type>,
}

#[derive(Clone, Copy)]
pub(super) enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
}

impl Operator {
    /// The operator that is written as `byte`, if any.
    pub fn from_byte(byte: u8) -> Option<Self> {
        match byte {
            b'+' => Some(Self::Add),
            b'-' => Some(Self::Subtract),
            b'*' => Some(Self::Multiply),
            b'/' => Some(Self::Divide),
            b'%' => Some(Self::Remainder),
            _ => None,
        }
    }

    /// Applies the operator as Rust does. The caller rules out overflow and division by zero.
    fn apply_to<N>(self, left: N, right: N) -> N
    where
        N: Add<Output = N> + Sub<Output = N> + Mul<Output = N> + Div<Output = N> + Rem<Output = N>,
    {
        match self {
            Self::Add => left + right,
            Self::Subtract => left - right,
            Self::Multiply => left * right,
            Self::Divide => left / right,
            Self::Remainder => left % right,
        }
    }
}

/// Calculates `left operator right`. `tree` holds the digits of floats that are still text. An
/// error has no span yet.
pub(super) fn apply(
    tree: &Tree<'_>,
    operator: Operator,
    left: Operand,
    right: Operand,
) -> Result<Operand> {
    let left = Number::from_operand(tree, left)?;
    let right = Number::from_operand(tree, right)?;
    calculate(operator, left, right).map(Number::into_operand)
}

/// Whether `left operator right` divides two integers, and so loses a remainder that is not 0.
pub(super) fn drops_remainder(operator: Operator, left: Operand, right: Operand) -> bool {
    let integer = |operand| match operand {
        Operand::Scalar(TypedScalar { kind: Kind::Integer(Packed(value)), .. }) => Some(value),
        _ => None,
    };
    match (operator, integer(left), integer(right)) {
        (Operator::Divide, Some(left), Some(right)) => {
            left.checked_rem(right).is_some_and(|remainder| remainder != 0)
        }
        _ => false,
    }
}

/// Calculates `-operand`, by the rules for `-1 * operand`.
pub(super) fn negate(tree: &Tree<'_>, operand: Operand) -> Result<Operand> {
    let minus_one = Number::Integer(-1, Base::Int).into_operand();
    apply(tree, Operator::Multiply, minus_one, operand)
}

/// An operand that can be calculated with.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Number {
    /// A value of the type `Int`, `Wide` or `Time`.
    Integer(i64, Base),
    Float(f64),
}

impl Number {
    /// Fails for a group, a string, a bool and null.
    fn from_operand(tree: &Tree<'_>, operand: Operand) -> Result<Self> {
        let not_a_number =
            || Error::new(ErrorKind::InvalidType, "arithmetic works on numbers only");
        let Operand::Scalar(scalar) = operand else { return Err(not_a_number()) };
        match (scalar.kind, scalar.ty) {
            (Kind::Integer(Packed(value)) | Kind::Time(Packed(value)), Some(ty)) => {
                Ok(Self::Integer(value, ty.base))
            }
            (Kind::Float(Packed(value)), _) => Ok(Self::Float(value)),
            (Kind::Decimal(digits), _) => number::float(tree.text(digits)).map(Self::Float),
            _ => Err(not_a_number()),
        }
    }

    fn into_operand(self) -> Operand {
        let (kind, base) = match self {
            Self::Integer(millis, Base::Time) => (Kind::Time(Packed(millis)), Base::Time),
            Self::Integer(value, base) => (Kind::Integer(Packed(value)), base),
            Self::Float(value) => (Kind::Float(Packed(value)), Base::Float),
        };
        Operand::Scalar(TypedScalar { kind, ty: Some(base.into()) })
    }

    fn to_f64(self) -> f64 {
        match self {
            Self::Integer(value, _) => value as f64,
            Self::Float(value) => value,
        }
    }
}

fn calculate(operator: Operator, left: Number, right: Number) -> Result<Number> {
    if matches!(operator, Operator::Divide | Operator::Remainder) && right.to_f64() == 0.0 {
        return Err(Error::new(ErrorKind::InvalidValue, "division by zero"));
    }

    if let (Number::Integer(left, left_base), Number::Integer(right, right_base)) = (left, right) {
        // No operation on two 64-bit integers overflows 128 bits.
        let exact = operator.apply_to(i128::from(left), i128::from(right));
        return narrow(exact, integer_result_type(operator, left_base, right_base));
    }

    let value = operator.apply_to(left.to_f64(), right.to_f64());
    if value.is_finite() { Ok(Number::Float(value)) } else { Err(overflow(Base::Float)) }
}

/// The type of the result when both operands are integers or times.
fn integer_result_type(operator: Operator, left: Base, right: Base) -> Base {
    match (left, operator, right) {
        (Base::Int, _, Base::Int) => Base::Int,
        // The difference of two times is a number of milliseconds.
        (Base::Time, _, Base::Time) => Base::Wide,
        (Base::Time, Operator::Add | Operator::Subtract, _) | (_, Operator::Add, Base::Time) => {
            Base::Time
        }
        _ => Base::Wide,
    }
}

/// Gives an exact result the type `base`, or fails if it is too large for that.
fn narrow(exact: i128, base: Base) -> Result<Number> {
    let value = i64::try_from(exact).map_err(|_| overflow(base))?;
    if base == Base::Int && Base::of_integer(value) != Base::Int {
        return Err(overflow(base).with_hint("make one operand a float"));
    }
    Ok(Number::Integer(value, base))
}

fn overflow(base: Base) -> Error {
    Error::new(ErrorKind::InvalidValue, format!("the result overflows `{}`", base.name()))
}

#[cfg(test)]
mod tests {
    use super::Number::{Float, Integer};
    use super::*;

    fn int(value: i32) -> Number {
        Integer(value.into(), Base::Int)
    }

    #[test]
    fn division_truncates_unless_an_operand_is_a_float() {
        assert_eq!(calculate(Operator::Divide, int(-7), int(2)).unwrap(), int(-3));
        assert_eq!(calculate(Operator::Divide, int(-7), Float(2.0)).unwrap(), Float(-3.5));
    }

    #[test]
    fn a_time_stays_one_only_when_it_is_shifted() {
        let time = |millis| Integer(millis, Base::Time);
        assert_eq!(calculate(Operator::Add, int(1), time(5)).unwrap(), time(6));
        assert_eq!(
            calculate(Operator::Subtract, time(5), time(2)).unwrap(),
            Integer(3, Base::Wide)
        );
        assert_eq!(
            calculate(Operator::Multiply, time(5), int(2)).unwrap(),
            Integer(10, Base::Wide)
        );
    }

    #[test]
    fn overflow_and_division_by_zero_are_errors() {
        assert!(calculate(Operator::Add, int(i32::MAX), int(1)).is_err());
        assert!(calculate(Operator::Divide, Integer(i64::MIN, Base::Wide), int(-1)).is_err());
        assert!(calculate(Operator::Multiply, Float(f64::MAX), int(2)).is_err());
        assert!(calculate(Operator::Remainder, int(1), int(0)).is_err());
    }
}
