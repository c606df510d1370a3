//! Para's types, and which values fit them.

use alloc::{format, string::String};
use core::fmt;

use crate::error::{Error, ErrorKind, Result};
use crate::scan::date::DateParts;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) enum Base {
    #[default]
    Int,
    /// An integer beyond 32 bits. It has no keyword, so only a literal can declare it.
    Wide,
    Float,
    String,
    Bool,
    Time,
}

impl Base {
    pub fn named(name: &str) -> Option<Self> {
        [Self::Int, Self::Float, Self::String, Self::Bool, Self::Time]
            .into_iter()
            .find(|base| base.name() == name)
    }

    pub fn of_integer(value: i64) -> Self {
        if i32::try_from(value).is_ok() { Self::Int } else { Self::Wide }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Int => "int",
            Self::Wide => "64-bit integer",
            Self::Float => "float",
            Self::String => "string",
            Self::Bool => "bool",
            Self::Time => "time",
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Type {
    pub base: Base,
    pub nullable: bool,
    pub constant: bool,
}

impl From<Base> for Type {
    #[inline]
    fn from(base: Base) -> Self {
        Self { base, nullable: false, constant: false }
    }
}

impl Type {
    /// Checks that a value of type `found`, or else null, can be stored in this type.
    pub fn check(self, found: Option<Base>) -> Result<()> {
        use Base::{Float, Int, String, Time, Wide};
        let (what, hint) = match (found, self.base) {
            (None, _) if self.nullable => return Ok(()),
            (Some(found), base) if found == base => return Ok(()),
            (Some(Int), Wide) | (Some(Int | Wide), Float | Time) | (Some(String), Time) => {
                return Ok(());
            }
            (None, Wide) => ("null", "declare it as `time?`".into()),
            (None, base) => ("null", format!("declare it as `{}?`", base.name())),
            (Some(Wide), Int) => {
                ("an integer beyond 32 bits", "declare it without a type, or as `time`".into())
            }
            (Some(Wide), _) => {
                ("an integer", "change the value, or declare it without a type".into())
            }
            (Some(found), _) => {
                let what = match found {
                    Int => "an int",
                    Float => "a float",
                    String => "a string",
                    Time => "a time",
                    _ => "a bool",
                };
                (what, format!("change the value, or declare it as `{}`", found.name()))
            }
        };
        Err(Error::new(ErrorKind::InvalidType, format!("the type `{self}` cannot hold {what}"))
            .with_hint(hint))
    }
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let constant = if self.constant { "const " } else { "" };
        write!(f, "{constant}{}{}", self.base.name(), if self.nullable { "?" } else { "" })
    }
}

/// The milliseconds of an ISO 8601 string, whose colons may be doubled.
pub(super) fn parse_time(text: &str) -> Result<i64> {
    let single: Option<String> = text.contains("::").then(|| text.replace("::", ":"));
    DateParts::parse(single.as_deref().unwrap_or(text))?.millis()
}

/// The only member of an empty sequence.
pub(super) const LEN: &str = "_len";

/// The index that a name such as `_12` stands for in a sequence.
#[inline]
pub(super) fn index_of(name: &str) -> Option<usize> {
    match name.as_bytes() {
        b"_0" => Some(0),
        [b'_', b'1'..=b'9', ..] => name[1..].parse().ok(),
        _ => None,
    }
}

/// Whether distinct names are `_0`, `_1`, … in any order.
pub(super) fn are_indices<'a>(mut names: impl Iterator<Item = &'a str>) -> bool {
    let seen =
        names.try_fold((0, 0), |(count, max), name| Some((count + 1, index_of(name)?.max(max))));
    seen.is_some_and(|(count, max)| count > 0 && count - 1 == max)
}
