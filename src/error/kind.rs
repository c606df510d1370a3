//! The kinds of errors and warnings, with the stable code and the severity of each.

use core::fmt;

/// Defines [`ErrorKind`] and [`ErrorKind::as_str`] from one list, so that a variant and its code
/// stand side by side.
macro_rules! kinds {
    ($($(#[$doc:meta])* $variant:ident = $code:literal,)*) => {
        /// The cause of an [`Error`](crate::Error), for programs to branch on.
        ///
        /// A variant that is marked "Blocks" or "Heredoc" comes from that format.
        ///
        /// ```
        /// let error = nesl::from_str::<nesl::Value>("port = 1\nport = 2").unwrap_err();
        /// assert_eq!(error.kind(), nesl::ErrorKind::DuplicateKey);
        /// assert_eq!(error.kind().as_str(), "duplicate_key");
        /// ```
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum ErrorKind {
            $($(#[$doc])* $variant,)*
        }

        impl ErrorKind {
            /// Returns the stable `snake_case` code of this kind, as `nesl check --json` prints it.
            pub fn as_str(self) -> &'static str {
                match self {
                    $(Self::$variant => $code,)*
                }
            }
        }
    };
}

// A program can cast a kind to its number, so new kinds go at the end.
kinds! {
    /// Reading or writing bytes failed.
    Io = "io",
    /// The input is not UTF-8.
    Encoding = "encoding",
    /// The text breaks its format's grammar.
    Syntax = "syntax",
    /// A key stands twice in one object, or a Para name clashes with an earlier one.
    DuplicateKey = "duplicate_key",
    /// A reference or spread names nothing that it can use.
    Reference = "reference",
    /// A value depends on itself through references.
    Cycle = "cycle",
    /// A value is of the wrong type.
    InvalidType = "invalid_type",
    /// A value is of the right type but out of range, or a sequence has the wrong length.
    InvalidValue = "invalid_value",
    /// An object lacks a field that the target needs.
    MissingField = "missing_field",
    /// An object has a field that the target denies.
    UnknownField = "unknown_field",
    /// A name is none of the target enum's variants.
    UnknownVariant = "unknown_variant",
    /// A `Serialize` or `Deserialize` implementation raised its own error.
    Custom = "custom",
    /// The input exceeds a limit of [`Options`](crate::Options).
    Limit = "limit",
    /// The format cannot hold the value, or the operation does not apply to it.
    Unsupported = "unsupported",
    /// Blocks: a key is empty or holds whitespace, `=` or a zero-width character.
    InvalidKey = "invalid_key",
    /// Blocks: a key is longer than its limit.
    KeyTooLong = "key_too_long",
    /// Blocks: a string is longer than its limit.
    ValueTooLong = "value_too_long",
    /// Blocks: a literal is not closed on its line.
    StringUnterminated = "string_unterminated",
    /// Blocks: text follows a literal.
    ContentAfterString = "content_after_string",
    /// Blocks: a line does not belong in the structure that is open.
    InvalidContext = "invalid_context",
    /// Blocks: a structure has content on the line of its opener.
    InlineStructureNotAllowed = "inline_structure_not_allowed",
    /// Blocks: a closer does not match its opener.
    DelimiterMismatch = "delimiter_mismatch",
    /// Blocks: the end marker comes while a structure is open.
    UnclosedStructure = "unclosed_structure",
    /// Blocks: the text ends inside a block.
    EofUnexpected = "eof_unexpected",
    /// Blocks: something stands between the root's closer and the end marker.
    ContentBetweenClosingAndBlockEnd = "content_between_closing_and_block_end",
    /// Blocks: the root is neither an object nor an array.
    InvalidRoot = "invalid_root",
    /// Blocks: a start marker stands inside a block.
    NestedBlockStart = "nested_block_start",
    /// Blocks: the text has no block.
    MissingBlockWrapper = "missing_block_wrapper",
    /// Blocks: an end marker stands outside any block.
    OrphanedClosingMarker = "orphaned_closing_marker",
    /// Blocks: the text has a second block where exactly one is needed.
    MultipleBlocks = "multiple_blocks",
    /// Blocks: a marker is damaged or does not start its line, so its block is not read.
    MisplacedMarker = "misplaced_marker",
    /// Heredoc: a line starts like a header but is not a valid one.
    MalformedHeader = "malformed_header",
    /// Heredoc: an ID is not 2 to 8 ASCII letters or digits.
    InvalidBlockId = "invalid_block_id",
    /// Heredoc: a line in a block is not of the form `key = value`.
    MalformedAssignment = "malformed_assignment",
    /// Heredoc: `:=` stands in place of `=`.
    InvalidAssignmentOperator = "invalid_assignment_operator",
    /// Heredoc: nothing stands before the `=`.
    EmptyKey = "empty_key",
    /// Heredoc: a string is not closed on its line.
    UnclosedQuote = "unclosed_quote",
    /// Heredoc: text follows a string.
    TrailingContent = "trailing_content",
    /// Heredoc: an opener does not name the block's own delimiter.
    InvalidHeredocDelimiter = "invalid_heredoc_delimiter",
    /// Heredoc: the text ends before a terminator.
    UnclosedHeredoc = "unclosed_heredoc",
    /// Heredoc: the text ends, or the next block starts, before the end marker.
    UnclosedBlock = "unclosed_block",
    /// Heredoc: the end marker has a different ID from the header.
    MismatchedEnd = "mismatched_end",
    /// A warning: what looks like a comment is part of a value.
    CommentInString = "comment_in_string",
    /// A warning: quotes are part of a string.
    QuotesInString = "quotes_in_string",
    /// A warning: what looks like two items or statements is one, because a separator is missing.
    MissingComma = "missing_comma",
    /// A warning: `//` ends a value and starts a comment.
    CutByComment = "cut_by_comment",
    /// A warning: the first colon of an IPv6 address is taken as NESL's prefix.
    LostColon = "lost_colon",
    /// A warning: what looks like text, a key or a date is an operation.
    UnmeantOperator = "unmeant_operator",
    /// A warning: what looks like a unit is the suffix of a number's type.
    UnitSuffix = "unit_suffix",
    /// A warning: a document enables an extension that does not exist.
    UnknownExtension = "unknown_extension",
    /// A warning: a heredoc holds the opener of another, so its terminator may be missing.
    MissingTerminator = "missing_terminator",
    /// A value breaks a JSON Schema, or the schema cannot be used.
    Schema = "schema",
    /// A warning: [lenient](crate::Options::lenient) reading has repaired a slip in a block.
    Repaired = "repaired",
    /// A warning: a keyword of another language, such as `None`, is a string.
    ForeignKeyword = "foreign_keyword",
    /// A warning: a float is calculated with a division of integers, which drops the fraction.
    IntegerDivision = "integer_division",
    /// A warning: an object has a key that its struct ignores.
    UnknownKey = "unknown_key",
    /// A file was not saved, because it has changed on disk since it was read.
    FileChanged = "file_changed",
}

impl fmt::Display for ErrorKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.as_str())
    }
}

/// Whether an [`Error`](crate::Error) keeps a text from loading, or is only a warning.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Severity {
    /// The text does not load.
    Error,
    /// The text loads, but its writer almost surely meant something else.
    Warning,
}

impl ErrorKind {
    /// Whether this kind is an error or a warning. No kind is both.
    pub(super) fn severity(self) -> Severity {
        match self {
            Self::CommentInString
            | Self::QuotesInString
            | Self::MissingComma
            | Self::CutByComment
            | Self::LostColon
            | Self::UnmeantOperator
            | Self::UnitSuffix
            | Self::UnknownExtension
            | Self::UnknownKey
            | Self::ForeignKeyword
            | Self::IntegerDivision
            | Self::MissingTerminator
            | Self::Repaired => Severity::Warning,
            _ => Severity::Error,
        }
    }
}

/// Writes `error` or `warning`.
impl fmt::Display for Severity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Error => "error",
            Self::Warning => "warning",
        })
    }
}
