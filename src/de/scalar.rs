//! Scalars that a shortcut did not take. Nothing here is generic over the visitor, which keeps the
//! code for each field of a derived struct small.

use alloc::format;

use serde::de::{Error as _, Expected, Unexpected};

use super::members::Members;
use super::{De, Want};
use crate::error::{Error, Result};
use crate::scan::date;
use crate::scan::number::{self, Num, Packed};
use crate::scan::{Text, Token};

/// A number, and its digits if it has not been rounded yet.
enum Numeric<'a> {
    Exact(Num),
    Digits(&'a str),
}

impl<'de> De<'_, 'de> {
    fn parses_strings(&self) -> bool {
        self.in_key || self.reader.textual()
    }

    #[inline]
    fn numeric<T>(
        &mut self,
        expected: &dyn Expected,
        convert: impl FnOnce(Numeric<'_>) -> Result<T>,
    ) -> Result<T> {
        match self.next(Want::Scalar)? {
            Token::Number(number) => convert(Numeric::Exact(number)),
            Token::Decimal(digits) => convert(Numeric::Digits(digits)),
            Token::Time(millis) => convert(Numeric::Exact(millis.into())),
            Token::Str(text) if self.parses_strings() && number::is_decimal(self.str(text)) => {
                convert(Numeric::Digits(self.str(text)))
            }
            other => Err(self.mismatch(other, expected)),
        }
    }

    /// A float is passed on too, for the visitor to refuse or take.
    #[inline(never)]
    pub(super) fn integer(&mut self, expected: &dyn Expected) -> Result<Num> {
        let number = self.numeric(expected, |numeric| match numeric {
            Numeric::Exact(number) => Ok(number),
            Numeric::Digits(digits) => Num::parse(digits),
        })?;
        let negative_zero = matches!(number, Num::F64(x) if x == 0.0 && x.is_sign_negative());
        Ok(if negative_zero { Num::U64(0) } else { number })
    }

    #[inline(never)]
    pub(super) fn f64(&mut self, expected: &dyn Expected) -> Result<f64> {
        self.numeric(expected, |numeric| match numeric {
            Numeric::Exact(number) => Ok(number.to_f64()),
            Numeric::Digits(digits) => number::float(digits),
        })
    }

    #[inline(never)]
    pub(super) fn f32(&mut self, expected: &dyn Expected) -> Result<f32> {
        self.numeric(expected, |numeric| match numeric {
            Numeric::Exact(number) => number.to_f32(),
            Numeric::Digits(digits) => number::float(digits),
        })
    }

    #[inline(never)]
    pub(super) fn bool(&mut self, expected: &dyn Expected) -> Result<bool> {
        let token = self.next(Want::Scalar)?;
        let value = match token {
            Token::Bool(value) => Some(value),
            Token::Str(text) if self.parses_strings() => self.str(text).parse().ok(),
            _ => None,
        };
        value.ok_or_else(|| self.mismatch(token, expected))
    }

    #[inline(never)]
    pub(super) fn string(&mut self, expected: &dyn Expected) -> Result<Text<'de>> {
        self.made.clear();
        match self.next(Want::Scalar)? {
            Token::Str(text) | Token::Date(text) => Ok(text),
            Token::Time(millis) => {
                self.made = date::time_text(millis)?;
                Ok(Text::Copied)
            }
            other => Err(self.mismatch(other, expected)),
        }
    }

    /// The text of a [`string`](Self::string) that cannot be borrowed.
    pub(super) fn copied(&self) -> &str {
        if self.made.is_empty() { self.reader.copied() } else { &self.made }
    }

    /// Null, or with `or_empty` also `{}` or `[]`.
    #[inline(never)]
    pub(super) fn unit(&mut self, or_empty: bool, expected: &dyn Expected) -> Result<()> {
        match self.next(Want::Scalar)? {
            Token::Null => Ok(()),
            token @ (Token::Map | Token::Seq) if or_empty => {
                let mut members = Members::new(self);
                members.enter(token)?;
                members.close()
            }
            other => Err(self.mismatch(other, expected)),
        }
    }

    #[cold]
    pub(super) fn invalid_type(&self, token: Token<'de>, expected: &dyn Expected) -> Error {
        let described;
        let found = match token {
            Token::Null => Unexpected::Unit,
            Token::Bool(value) => Unexpected::Bool(value),
            Token::Number(Num::U64(value)) => Unexpected::Unsigned(value),
            Token::Number(Num::I64(value)) | Token::Time(value) => Unexpected::Signed(value),
            Token::Number(Num::F64(value)) => Unexpected::Float(value),
            Token::Number(wide) => {
                described = match wide {
                    Num::U128(Packed(value)) => format!("the integer {value}"),
                    _ => format!("the integer {}", wide.to_i128().unwrap_or_default()),
                };
                Unexpected::Other(&described)
            }
            Token::Decimal(digits) => {
                return Num::parse(digits)
                    .map_or_else(|error| error, |n| self.invalid_type(Token::Number(n), expected));
            }
            Token::Str(text) | Token::Date(text) => Unexpected::Str(self.str(text)),
            Token::Probe(bytes) => Unexpected::Bytes(bytes),
            Token::Seq => Unexpected::Seq,
            Token::Map => Unexpected::Map,
        };
        Error::invalid_type(found, expected)
    }
}
