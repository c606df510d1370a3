//! What the spelling of an operator says about how it binds.
//!
//! LES has no fixed set of operators. Any run of operator characters is one, and an operator that
//! is not listed ranks like a listed one that it resembles: `+=` like `=`, and `.*` like `*`. The
//! parser and the printer share these rules, which is why printed trees read back the same.
//!
//! The names of the calls that brackets stand for are here too.

use crate::scan;

/// The name that `{ a; b }` calls. The root of a file is such a call too.
pub(super) const BRACES: &str = "{}";
/// The name that `[a, b]` calls.
pub(super) const LIST: &str = "[]";
/// The name that `a[b]` calls, with the arguments `a` and `b`.
pub(super) const INDEX: &str = "_[]";
/// The name that `(a; b)` calls.
pub(super) const TUPLE: &str = "#tuple";
/// The name that the generic `List!T` calls, with the arguments `List` and `T`.
pub(super) const OF: &str = "#of";
/// The attribute that records the parentheses of `(a)`.
pub(super) const IN_PARENS: &str = "#trivia_inParens";
/// What the name of a suffix operator starts with: `a++` calls `suf++`, and `++a` calls `++`.
pub(super) const SUFFIX: &str = "suf";

/// The levels of precedence, loosest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Level {
    /// No operator: the context of a whole expression.
    Top,
    /// Prefix `|`.
    PrefixOr,
    /// `=`, `+=`
    Assign,
    /// `?`, `:`
    IfElse,
    /// `||`, `^^`
    Or,
    /// `&&`
    And,
    /// `==`, `!=`, `<`, `<=`, `>`, `>=`
    Compare,
    /// `..`
    Range,
    /// Prefix `..`.
    PrefixDots,
    /// `??`
    OrIfNull,
    /// Backquoted operators, binary `~`, and all that no rule places.
    Reserved,
    /// `|`, `^`
    OrBits,
    /// `&`
    AndBits,
    /// `->`, `<-`
    Arrow,
    /// `+`, `-`
    Add,
    /// `*`, `/`, `%`, `<<`, `>>`
    Multiply,
    /// The left side of `=>`. Its right side takes everything.
    Lambda,
    /// `**`
    Power,
    /// Most prefix operators, such as `-` and `!`.
    Prefix,
    /// `!!`
    DoubleBang,
    /// `?.`, `::`
    NullDot,
    /// `.`, `=:`, `!`, calls, indexing and suffix operators.
    Primary,
    /// Prefix `$`, `.` and `:`.
    Substitute,
    /// No operator: an identifier, a literal or something in brackets.
    Atom,
}

/// How tightly an operator binds, and which others it may be mixed with.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Precedence {
    pub level: Level,
    /// The operator mixes with fewer others than the rest of its level does. That holds for shifts,
    /// backquoted operators and binary `~`.
    is_restricted: bool,
}

impl From<Level> for Precedence {
    fn from(level: Level) -> Self {
        Self::of(level)
    }
}

impl Precedence {
    /// The precedence of ``a `name` b``.
    pub const BACKQUOTED: Self = Self { level: Level::Reserved, is_restricted: true };
    const SHIFT: Self = Self { level: Level::Multiply, is_restricted: true };

    /// The precedence of an ordinary operator of `level`.
    pub const fn of(level: Level) -> Self {
        Self { level, is_restricted: false }
    }

    /// The precedence of an operator between two operands.
    pub fn binary(operator: &str) -> Self {
        if let Some(listed) = Self::listed(operator.as_bytes()) {
            return listed;
        }
        match *operator.as_bytes() {
            // `===` and `!~=` compare, and `+=` assigns.
            [b'!' | b'=', .., b'='] => Level::Compare.into(),
            [.., b'='] => Level::Assign.into(),
            // `-->` ranks as `->`, and `.*` as `*`.
            [first, .., last] => Self::listed(&[first, last])
                .or_else(|| Self::listed(&[last]))
                .unwrap_or(Level::Reserved.into()),
            _ => Level::Reserved.into(),
        }
    }

    /// The precedence of a binary operator that the language lists by name.
    fn listed(operator: &[u8]) -> Option<Self> {
        let level = match operator {
            b"<<" | b">>" => return Some(Self::SHIFT),
            b"~" => return Some(Self::BACKQUOTED),
            b"." | b"=:" | b"!" => Level::Primary,
            b"?." | b"::" => Level::NullDot,
            b"!!" => Level::DoubleBang,
            b"**" => Level::Power,
            b"=>" => Level::Lambda,
            b"*" | b"/" | b"%" => Level::Multiply,
            b"+" | b"-" => Level::Add,
            b"->" | b"<-" => Level::Arrow,
            b"&" => Level::AndBits,
            b"|" | b"^" => Level::OrBits,
            b"??" => Level::OrIfNull,
            b".." => Level::Range,
            b"!=" | b"==" | b">=" | b">" | b"<" | b"<=" => Level::Compare,
            b"&&" => Level::And,
            b"||" | b"^^" => Level::Or,
            b"?" | b":" => Level::IfElse,
            b"=" => Level::Assign,
            _ => return None,
        };
        Some(level.into())
    }

    /// The precedence of an operator before its one operand.
    pub fn prefix(operator: &str) -> Self {
        Self::of(match operator.as_bytes() {
            [b'.', .., b'.'] => Level::PrefixDots,
            [.., b'$' | b'.' | b':'] => Level::Substitute,
            [.., b'|'] => Level::PrefixOr,
            _ => Level::Prefix,
        })
    }

    /// Whether a run of such operators groups from the right, as `a = (b = c)` does.
    pub fn is_right_associative(self) -> bool {
        matches!(
            self.level,
            Level::DoubleBang
                | Level::Lambda
                | Level::Arrow
                | Level::Range
                | Level::IfElse
                | Level::Assign
        )
    }

    /// Whether this operator becomes part of the right operand of an operator of level `context`.
    ///
    /// After `a + b`, a `*` continues the operand `b`, and a `-` does not.
    pub fn continues(self, context: Level) -> bool {
        self.level > context || (self.level == context && self.is_right_associative())
    }

    /// The context in which this operator's right operand is read.
    pub fn right_context(self) -> Level {
        if self.level == Level::Lambda { Level::Top } else { self.level }
    }

    /// Whether either operator needs parentheses to be an operand of the other.
    ///
    /// LES rejects the mixtures that readers often get wrong, such as `a << b + c` and
    /// `a & b == c`.
    pub fn clashes(self, other: Self) -> bool {
        self.rejects(other.level) || other.rejects(self.level)
    }

    /// Whether this operator's own rule forbids mixing it with the operators of `other`.
    fn rejects(self, other: Level) -> bool {
        match self.level {
            Level::Multiply if self.is_restricted => other == Level::Add,
            Level::Reserved if self.is_restricted => {
                other != Level::Reserved && (Level::Range..=Level::Multiply).contains(&other)
            }
            Level::AndBits | Level::OrBits => other == Level::Compare,
            _ => false,
        }
    }
}

/// Whether a byte is one of the characters that operators are made of.
#[inline]
pub(super) fn is_operator_byte(byte: u8) -> bool {
    matches!(
        byte,
        b'~' | b'!'
            | b'%'
            | b'^'
            | b'&'
            | b'*'
            | b'-'
            | b'+'
            | b'='
            | b'|'
            | b'<'
            | b'>'
            | b'/'
            | b'?'
            | b':'
            | b'.'
            | b'$'
    )
}

/// Whether a name can be written as one operator token. `+//` cannot, since it starts a comment.
pub(super) fn is_operator(name: &str) -> bool {
    !name.is_empty()
        && name.bytes().all(is_operator_byte)
        && !scan::contains(name, "//")
        && !scan::contains(name, "/*")
}

/// Whether an operator after an operand is a suffix, as `++` and `-<>-` are.
pub(super) fn is_suffix(operator: &str) -> bool {
    matches!(operator.as_bytes(), [b'+', .., b'+'] | [b'-', .., b'-'])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_unlisted_operator_ranks_like_one_that_it_resembles() {
        for (unlisted, listed) in [("===", "=="), ("+=", "="), ("-->", "->"), (".*", "*")] {
            assert_eq!(Precedence::binary(unlisted), Precedence::binary(listed), "{unlisted}");
        }
        assert_eq!(Precedence::binary("$").level, Level::Reserved);
    }

    #[test]
    fn only_a_right_associative_operator_continues_its_own_level() {
        assert!(Precedence::binary("*").continues(Level::Add));
        assert!(!Precedence::binary("-").continues(Level::Add));
        assert!(Precedence::binary("=").continues(Level::Assign));
    }

    #[test]
    fn operators_clash_in_either_order() {
        let clash = |left, right| Precedence::binary(left).clashes(Precedence::binary(right));
        for (left, right) in [("<<", "+"), ("&", "=="), ("~", "*")] {
            assert!(clash(left, right) && clash(right, left), "{left} {right}");
        }
        for (left, right) in [("*", "+"), ("<<", "*"), ("&&", "=="), ("~", "==")] {
            assert!(!clash(left, right) && !clash(right, left), "{left} {right}");
        }
    }
}
