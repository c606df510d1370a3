/// What a token or node is. A format uses those that it needs.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(crate) enum Tag {
    // Tokens that mean nothing.
    /// Blanks and line ends, and a byte-order mark.
    Whitespace,
    Comment,
    /// Text outside blocks.
    Prose,
    /// Text that was passed over after an error.
    Skipped,

    // Tokens that give structure.
    Key,
    /// The name of a JSPL call.
    Callee,
    /// What joins a key or dash to its value: `=`, `:`, `is` or `-`.
    Assign,
    /// Para's `->` and `::`.
    Arrow,
    /// A word of a Para type, or its `?`.
    Type,
    Operator,
    /// `$`, `...`, `.` or `@`, which a name or bracket follows directly.
    Sigil,
    Separator,
    Open,
    Close,
    /// The first or last line of a block.
    Marker,

    // Tokens that are values.
    Name,
    /// JSPL's `$name`.
    Variable,
    String,
    /// A string in brackets with one part a line, each of which may be indented at will.
    MultilineString,
    Number,
    Date,
    Keyword,

    // Nodes that are values or entries.
    /// The root object without braces.
    Entries,
    Object,
    Array,
    Tuple,
    /// Keys or a dash, and a value.
    Entry,
    /// JSPL's `key: value` where a value is expected.
    Pair,
    Reference,
    /// A value whose members join the container around it.
    Spread,
    Call,
    Arguments,
    /// LES's `a[b]` and `a!b`.
    Index,
    Operation,
    Prefix,
    Suffix,
    Parens,
    Attributed,
    /// Para's `expression ?`.
    Inspection,
    Block,
    /// A member with a syntax error. An empty one stands for a closer that is missing.
    Error,

    // Other nodes.
    /// An item of LES that is left out, as in `[1, , 2]`.
    Missing,
    Attributes,
    Annotation,
    Document,
}

impl Tag {
    #[inline]
    pub fn is_token(self) -> bool {
        self <= Self::Keyword
    }

    #[inline]
    pub fn is_member(self) -> bool {
        (Self::Name..=Self::Error).contains(&self)
    }

    /// Whether it is a list of members to which more can be added.
    #[inline]
    pub fn is_member_list(self) -> bool {
        (Self::Entries..=Self::Tuple).contains(&self) || self == Self::Arguments
    }
}
