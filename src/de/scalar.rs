//! Scalars that a reader's shortcut did not take, and the errors for values of the wrong type.
//!
//! Nothing here is generic over the visitor, which keeps the code for each field of a derived
//! struct small. `expected` is the visitor, and only describes itself for an error.

use alloc::format;

use serde::de::{Error as _, Expected, Unexpected};

use super::members::{Container, Members};
use super::{De, Want};
use crate::error::{Error, Result};
use crate::scan::number::{self, Num, Packed};
use crate::scan::{Text, Token, date};

/// A string, in one of the two ways in which serde hands strings to a visitor.
pub(super) enum StrValue<'a, 'de> {
    /// The string is a part of the input.
    Borrowed(&'de str),
    /// The string lasts only until the next value is read.
    Transient(&'a str),
}

/// A number whose target type is not known yet.
enum Numeric<'a> {
    Exact(Num),
    /// The number is still text, so that it is rounded only once.
    Digits(&'a str),
}

impl<'de> De<'_, 'de> {
    /// The string that the reader has last given as `text`.
    #[inline]
    pub(super) fn str<'a>(&'a self, text: Text<'de>) -> &'a str {
        match text {
            Text::Borrowed(text) => text,
            Text::Copied => self.reader.copied(),
        }
    }

    #[inline]
    fn numeric(&mut self, expected: &dyn Expected) -> Result<Numeric<'_>> {
        match self.next(Want::Scalar)? {
            Token::Number(number) => Ok(Numeric::Exact(number)),
            Token::Decimal(digits) => Ok(Numeric::Digits(digits)),
            Token::Time(millis) => Ok(Numeric::Exact(millis.into())),
            Token::Str(text)
                if self.context.parses_strings && number::is_decimal(self.str(text)) =>
            {
                Ok(Numeric::Digits(self.str(text)))
            }
            other => Err(self.mismatch(other, expected)),
        }
    }

    /// Reads a number for an integer target. A float is passed on, for the visitor to refuse.
    #[inline(never)]
    pub(super) fn integer(&mut self, expected: &dyn Expected) -> Result<Num> {
        let number = match self.numeric(expected)? {
            Numeric::Exact(number) => number,
            Numeric::Digits(digits) => Num::parse(digits)?,
        };
        match number {
            // `-0` is parsed as a float to keep its sign, but it is a good integer.
            Num::F64(float) if float == 0.0 && float.is_sign_negative() => Ok(Num::U64(0)),
            _ => Ok(number),
        }
    }

    #[inline(never)]
    pub(super) fn f64(&mut self, expected: &dyn Expected) -> Result<f64> {
        match self.numeric(expected)? {
            Numeric::Exact(number) => Ok(number.to_f64()),
            Numeric::Digits(digits) => number::float(digits),
        }
    }

    #[inline(never)]
    pub(super) fn f32(&mut self, expected: &dyn Expected) -> Result<f32> {
        match self.numeric(expected)? {
            Numeric::Exact(number) => number.to_f32(),
            Numeric::Digits(digits) => number::float(digits),
        }
    }

    #[inline(never)]
    pub(super) fn bool(&mut self, expected: &dyn Expected) -> Result<bool> {
        let token = self.next(Want::Scalar)?;
        let value = match token {
            Token::Bool(value) => Some(value),
            Token::Str(text) if self.context.parses_strings => self.str(text).parse().ok(),
            _ => None,
        };
        value.ok_or_else(|| self.mismatch(token, expected))
    }

    /// Reads a string. Dates and times are strings too, so that chrono and jiff can parse them.
    #[inline(never)]
    pub(super) fn string(&mut self, expected: &dyn Expected) -> Result<StrValue<'_, 'de>> {
        match self.next(Want::Scalar)? {
            Token::Str(text) | Token::Date(text) => Ok(match text {
                Text::Borrowed(text) => StrValue::Borrowed(text),
                Text::Copied => StrValue::Transient(self.reader.copied()),
            }),
            Token::Time(millis) => {
                self.time_text = date::time_text(millis)?;
                Ok(StrValue::Transient(&self.time_text))
            }
            other => Err(self.mismatch(other, expected)),
        }
    }

    /// Reads null.
    pub(super) fn unit(&mut self, expected: &dyn Expected) -> Result<()> {
        match self.next(Want::Scalar)? {
            Token::Null => Ok(()),
            other => Err(self.mismatch(other, expected)),
        }
    }

    /// Reads null or an empty container, which is what a format without null writes instead.
    pub(super) fn unit_struct(&mut self, expected: &dyn Expected) -> Result<()> {
        match self.next(Want::Scalar)? {
            Token::Null => Ok(()),
            token @ (Token::Map | Token::Seq) => {
                let mut container = Container::new();
                let mut members = Members::new(self, &mut container);
                members.open(token)?;
                members.close_after_value()
            }
            other => Err(self.mismatch(other, expected)),
        }
    }

    /// Reads and checks a value that the type has no use for, such as that of an unknown key.
    #[inline(never)]
    pub(super) fn ignore(&mut self) -> Result<()> {
        self.skip()
    }

    /// The error that says what `token` is, and what was expected in its place.
    #[cold]
    pub(super) fn invalid_type(&self, token: Token<'de>, expected: &dyn Expected) -> Error {
        let found = match token {
            Token::Null => Unexpected::Unit,
            Token::Bool(value) => Unexpected::Bool(value),
            Token::Number(number) => return unexpected_number(number, expected),
            Token::Decimal(digits) => {
                return match Num::parse(digits) {
                    Ok(number) => unexpected_number(number, expected),
                    Err(too_large) => too_large,
                };
            }
            Token::Time(millis) => Unexpected::Signed(millis),
            Token::Str(text) | Token::Date(text) => Unexpected::Str(self.str(text)),
            Token::Probe(bytes) => Unexpected::Bytes(bytes),
            Token::Seq => Unexpected::Seq,
            Token::Map => Unexpected::Map,
        };
        Error::invalid_type(found, expected)
    }
}

fn unexpected_number(number: Num, expected: &dyn Expected) -> Error {
    // serde's `Unexpected` has no variants for 128 bits, so those integers are put into words.
    let description = match number {
        Num::U64(value) => return Error::invalid_type(Unexpected::Unsigned(value), expected),
        Num::I64(value) => return Error::invalid_type(Unexpected::Signed(value), expected),
        Num::F64(value) => return Error::invalid_type(Unexpected::Float(value), expected),
        Num::U128(Packed(value)) => format!("the integer {value}"),
        Num::I128(Packed(value)) => format!("the integer {value}"),
    };
    Error::invalid_type(Unexpected::Other(&description), expected)
}
