//! What an operator's spelling says about how it binds.

/// Levels of precedence, loosest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Level {
    /// No operator: the context of a whole expression.
    Top,
    PrefixOr,
    Assign,
    IfElse,
    Or,
    And,
    Compare,
    Range,
    PrefixDots,
    OrIfNull,
    /// Backquoted operators, binary `~`, and all that no rule places.
    Reserved,
    OrBits,
    AndBits,
    Arrow,
    Add,
    Multiply,
    /// The left side of `=>`. Its right side takes everything.
    Lambda,
    Power,
    Prefix,
    DoubleBang,
    NullDot,
    Primary,
    Substitute,
    /// No operator: an identifier, a literal or something in brackets.
    Atom,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Precedence {
    pub level: Level,
    /// It is a shift or a backquoted operator, which mixes with fewer others than its level does.
    restricted: bool,
}

impl From<Level> for Precedence {
    fn from(level: Level) -> Self {
        Self::of(level)
    }
}

impl Precedence {
    pub const BACKQUOTED: Self = Self { level: Level::Reserved, restricted: true };

    pub const fn of(level: Level) -> Self {
        Self { level, restricted: false }
    }

    pub fn binary(operator: &str) -> Self {
        let listed = |bytes: &[u8]| {
            Some(match bytes {
                b"<<" | b">>" => Self { level: Level::Multiply, restricted: true },
                b"~" => Self::BACKQUOTED,
                b"." | b"=:" | b"!" => Level::Primary.into(),
                b"?." | b"::" => Level::NullDot.into(),
                b"!!" => Level::DoubleBang.into(),
                b"**" => Level::Power.into(),
                b"=>" => Level::Lambda.into(),
                b"*" | b"/" | b"%" => Level::Multiply.into(),
                b"+" | b"-" => Level::Add.into(),
                b"->" | b"<-" => Level::Arrow.into(),
                b"&" => Level::AndBits.into(),
                b"|" | b"^" => Level::OrBits.into(),
                b"??" => Level::OrIfNull.into(),
                b".." => Level::Range.into(),
                b"!=" | b"==" | b">=" | b">" | b"<" | b"<=" => Level::Compare.into(),
                b"&&" => Level::And.into(),
                b"||" | b"^^" => Level::Or.into(),
                b"?" | b":" => Level::IfElse.into(),
                b"=" => Level::Assign.into(),
                _ => return None,
            })
        };
        let derived = || match *operator.as_bytes() {
            [b'!' | b'=', .., b'='] => Some(Level::Compare.into()),
            [.., b'='] => Some(Level::Assign.into()),
            [first, .., last] => listed(&[first, last]).or_else(|| listed(&[last])),
            _ => None,
        };
        listed(operator.as_bytes()).or_else(derived).unwrap_or(Level::Reserved.into())
    }

    pub fn prefix(operator: &str) -> Self {
        match operator.as_bytes() {
            [b'.', .., b'.'] => Level::PrefixDots,
            [.., b'$' | b'.' | b':'] => Level::Substitute,
            [.., b'|'] => Level::PrefixOr,
            _ => Level::Prefix,
        }
        .into()
    }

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

    /// Whether this binary operator goes on with an expression that is the operand of `context`.
    pub fn continues(self, context: Level) -> bool {
        self.level > context || (self.level == context && self.is_right_associative())
    }

    /// The context of its right operand.
    pub fn right(self) -> Level {
        if self.level == Level::Lambda { Level::Top } else { self.level }
    }

    /// Whether one of the two needs parentheses to be an operand of the other.
    pub fn clashes(self, other: Self) -> bool {
        let one_way = |a: Self, b: Self| match (a.level, a.restricted) {
            (Level::Multiply, true) => b.level == Level::Add,
            (Level::Reserved, true) => {
                b.level != Level::Reserved && (Level::Range..=Level::Multiply).contains(&b.level)
            }
            (Level::AndBits | Level::OrBits, _) => b.level == Level::Compare,
            _ => false,
        };
        one_way(self, other) || one_way(other, self)
    }
}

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

/// Whether a name can be written as one operator token.
pub(super) fn is_operator(name: &str) -> bool {
    !name.is_empty()
        && name.bytes().all(is_operator_byte)
        && !name.contains("//")
        && !name.contains("/*")
}

/// Whether an operator after an operand is a suffix, as `++` and `-<>-` are.
pub(super) fn is_suffix(operator: &str) -> bool {
    matches!(operator.as_bytes(), [b'+', .., b'+'] | [b'-', .., b'-'])
}

// The names of the calls that brackets and other syntax stand for.
pub(super) const BRACES: &str = "{}";
pub(super) const LIST: &str = "[]";
pub(super) const INDEX: &str = "_[]";
pub(super) const TUPLE: &str = "#tuple";
pub(super) const OF: &str = "#of";
pub(super) const IN_PARENS: &str = "#trivia_inParens";
pub(super) const SUFFIX: &str = "suf";
