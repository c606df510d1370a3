//! Para's types, which values fit them, and the names that make a group a sequence.
//!
//! The evaluator, the direct reader and the writer all take these rules from here.

use core::fmt;

use crate::error::{Error, ErrorKind, Result, format};
use crate::scan;
use crate::scan::date::DateParts;

/// A type without its `const` or `?`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) enum Base {
    /// An integer of 32 bits with a sign.
    #[default]
    Int,
    /// An integer of 64 bits with a sign. It has no keyword, so a variable gets this type only from
    /// a value that is too large for an `int`.
    Wide,
    Float,
    String,
    Bool,
    /// Unix milliseconds.
    Time,
}

impl Base {
    /// The types that an annotation can name.
    pub const WITH_KEYWORD: [Self; 5] =
        [Self::Int, Self::Float, Self::String, Self::Bool, Self::Time];

    /// The type that `keyword` names, if any.
    pub fn named(keyword: &str) -> Option<Self> {
        Self::WITH_KEYWORD.into_iter().find(|base| base.name() == keyword)
    }

    /// The narrowest type that holds an integer.
    pub fn of_integer(value: i64) -> Self {
        if i32::try_from(value).is_ok() { Self::Int } else { Self::Wide }
    }

    /// The type's keyword, or for [`Self::Wide`], what messages call it.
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

    /// What a message calls a value of this type.
    fn value_phrase(self) -> &'static str {
        match self {
            Self::Int => "an int",
            Self::Wide => "an integer",
            Self::Float => "a float",
            Self::String => "a string",
            Self::Bool => "a bool",
            Self::Time => "a time",
        }
    }
}

/// The type of a variable. It is displayed as it is written, such as `const int` or `string?`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Type {
    pub base: Base,
    /// The type has a `?`, so the variable can hold null.
    pub nullable: bool,
    /// The type has `const`, so the variable cannot be assigned.
    pub constant: bool,
}

impl From<Base> for Type {
    #[inline]
    fn from(base: Base) -> Self {
        Self { base, nullable: false, constant: false }
    }
}

impl Type {
    /// Checks that this type can hold a value of the type `found`, where `None` stands for null.
    pub fn check(self, found: Option<Base>) -> Result<()> {
        if self.can_hold(found) { Ok(()) } else { Err(self.mismatch(found)) }
    }

    fn can_hold(self, found: Option<Base>) -> bool {
        let Some(found) = found else { return self.nullable };
        match (found, self.base) {
            (Base::Int, Base::Wide) | (Base::Int | Base::Wide, Base::Float | Base::Time) => true,
            // Whether the string is a valid time shows when it is converted.
            (Base::String, Base::Time) => true,
            _ => found == self.base,
        }
    }

    /// The error for a value of the type `found`, which this type cannot hold.
    #[cold]
    fn mismatch(self, found: Option<Base>) -> Error {
        // `Wide` has no keyword, so the hints about it have to name another way out.
        let (value, hint) = match (found, self.base) {
            (None, Base::Wide) => ("null", "declare it as `time?`".into()),
            (None, base) => ("null", format!("declare it as `{}?`", base.name())),
            (Some(Base::Wide), Base::Int) => {
                ("an integer beyond 32 bits", "declare it without a type, or as `time`".into())
            }
            (Some(found @ Base::Wide), _) => {
                (found.value_phrase(), "change the value, or declare it without a type".into())
            }
            (Some(found), _) => (
                found.value_phrase(),
                format!("change the value, or declare it as `{}`", found.name()),
            ),
        };
        Error::new(ErrorKind::InvalidType, format!("the type `{self}` cannot hold {value}"))
            .with_hint(hint)
    }
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let constant = if self.constant { "const " } else { "" };
        let nullable = if self.nullable { "?" } else { "" };
        write!(f, "{constant}{}{nullable}", self.base.name())
    }
}

/// The Unix milliseconds of an ISO 8601 string. Para lets its colons be doubled, as in `06::30`.
pub(super) fn parse_time(text: &str) -> Result<i64> {
    if scan::contains(text, "::") {
        DateParts::parse(&scan::replace(text, "::", ":"))?.unix_millis()
    } else {
        DateParts::parse(text)?.unix_millis()
    }
}

// Para has no arrays. A group is a sequence if its members are exactly `_0`, `_1`, and so on.

/// The only member of an empty sequence, whose value is 0. A group without members is an object.
pub(super) const LEN: &str = "_len";

/// The index that a name such as `_12` stands for in a sequence. `_012` stands for none, so no two
/// names have the same index.
#[inline]
pub(super) fn index_of(name: &str) -> Option<usize> {
    match name.as_bytes() {
        b"_0" => Some(0),
        [b'_', b'1'..=b'9', ..] => name[1..].parse().ok(),
        _ => None,
    }
}

/// Whether `names`, which must be distinct, are `_0`, `_1`, … in any order. There has to be at
/// least one.
pub(super) fn are_indices(names: impl Iterator<Item: AsRef<str>>) -> bool {
    let mut count = 0;
    let mut highest = 0;
    for name in names {
        let Some(index) = index_of(name.as_ref()) else { return false };
        count += 1;
        highest = highest.max(index);
    }
    // Distinct indices have no gap if the highest is one less than their count.
    count > 0 && highest == count - 1
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn integers_widen_but_nothing_narrows() {
        let holds = |base, found| Type::from(base).can_hold(Some(found));
        assert!(holds(Base::Wide, Base::Int));
        assert!(holds(Base::Float, Base::Wide));
        assert!(holds(Base::Time, Base::String));
        assert!(!holds(Base::Int, Base::Wide));
        assert!(!holds(Base::Int, Base::Float));
        assert!(!holds(Base::Wide, Base::Time));
    }

    #[test]
    fn only_a_nullable_type_holds_null() {
        let int = Type::from(Base::Int);
        assert!(!int.can_hold(None));
        assert!(Type { nullable: true, ..int }.can_hold(None));
    }

    #[test]
    fn a_time_may_have_doubled_colons() {
        assert_eq!(parse_time("1970-01-01T00::01::02Z").unwrap(), 62_000);
    }

    #[test]
    fn a_sequence_has_each_index_from_zero_on() {
        assert!(are_indices(["_1", "_0", "_2"].into_iter()));
        assert!(!are_indices(["_0", "_2"].into_iter()));
        assert!(!are_indices(["_0", "_01"].into_iter()));
        assert!(!are_indices(core::iter::empty::<&str>()));
    }
}
