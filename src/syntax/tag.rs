//! The kinds of tokens and nodes that the syntax trees of all formats are made of.

/// What a token or node is. Each format uses the tags that it needs.
///
/// The order of the variants matters, because the methods below test for ranges of them.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(crate) enum Tag {
    // Trivia: tokens that do not affect the value.
    /// A run of blanks and line ends, or a byte-order mark.
    Whitespace,
    Comment,
    /// Text outside blocks.
    Prose,
    /// Text that the parser skipped after an error.
    Skipped,

    // Tokens that give structure.
    /// The key of an entry, with its quotes if it has any.
    Key,
    /// The name of a JSPL call.
    Callee,
    /// What introduces a value: `=`, `:` or `is` after a key, or the `-` of a block's item.
    Assign,
    /// Para's `->` and `::`.
    Arrow,
    /// A word of a Para type, or its `?`.
    Type,
    /// The operator of an [`Self::Operation`], [`Self::Prefix`] or [`Self::Suffix`].
    Operator,
    /// `$`, `...`, `.` or `@`, which a name or bracket follows directly.
    Sigil,
    /// A `,` or `;` between members.
    Separator,
    /// An opening bracket of any kind.
    Open,
    /// A closing bracket of any kind.
    Close,
    /// The first or last line of a block.
    Marker,

    // Tokens that are values.
    /// An identifier, or one step of a reference.
    Name,
    /// JSPL's `$name`.
    Variable,
    /// Any string other than a [`Self::MultilineString`]. It may span lines, as a heredoc does.
    String,
    /// A string in parentheses with one part on each line. The parts may be indented at will.
    MultilineString,
    Number,
    Date,
    /// A word such as `true` or `null`.
    Keyword,

    // Nodes that are values or entries.
    /// The root object without braces.
    Entries,
    Object,
    Array,
    /// LES's `(a; b)`.
    Tuple,
    /// A value with its keys, or with the dash of a block's item.
    Entry,
    /// JSPL's `key: value` where a value is expected.
    Pair,
    /// NESL's `$a.b` and Para's `a -> b`, which stand for another value.
    Reference,
    /// A value whose members join the container around it.
    Spread,
    /// What is called, and its arguments.
    Call,
    /// The list of a call's arguments.
    Arguments,
    /// LES's `a[b]` and `a!b`.
    Index,
    /// Operands with an infix operator between them.
    Operation,
    /// An operator and then its operand.
    Prefix,
    /// An operand and then its operator.
    Suffix,
    /// An expression in parentheses that only group.
    Parens,
    /// A LES expression together with its [`Self::Attributes`].
    Attributed,
    /// Para's `expression ?`.
    Inspection,
    /// A block of either form, from its first marker to its last.
    Block,
    /// A member with a syntax error. An empty one stands for a closer that is missing.
    Error,

    // Other nodes.
    /// An item of LES that is left out, as in `[1, , 2]`.
    Missing,
    /// LES's `@[a, b]`.
    Attributes,
    /// Para's `:: type`.
    Annotation,
    /// The root of every tree.
    Document,
}

impl Tag {
    /// The first of the tags for which [`Self::is_member`] holds.
    pub(super) const FIRST_MEMBER: Self = Self::Name;
    /// The last of the tags for which [`Self::is_member`] holds.
    pub(super) const LAST_MEMBER: Self = Self::Error;

    /// Whether this tag is `first`, `last`, or one that is declared between them.
    #[inline]
    pub(super) fn is_between(self, first: Self, last: Self) -> bool {
        first as u8 <= self as u8 && self as u8 <= last as u8
    }

    /// Whether this is the tag of a token, which has text but no children.
    #[inline]
    pub fn is_token(self) -> bool {
        self.is_between(Self::Whitespace, Self::Keyword)
    }

    /// Whether this is the tag of a value or an entry, as opposed to trivia and punctuation.
    #[inline]
    pub fn is_member(self) -> bool {
        self.is_between(Self::FIRST_MEMBER, Self::LAST_MEMBER)
    }

    /// Whether this is the tag of a list of members to which more can be added.
    #[inline]
    pub fn is_member_list(self) -> bool {
        matches!(self, Self::Entries | Self::Object | Self::Array | Self::Tuple | Self::Arguments)
    }
}
