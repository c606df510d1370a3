//! The trait through which shared code parses a format, and what such a parse finds.

use alloc::vec::Vec;
use core::ops::Range;

use super::{Builder, Node, SyntaxTree, Tag};
use crate::error::{Error, Result, sort_by_position};
use crate::scan::Cursor;
use crate::settings::Options;

/// What shared code needs from a format to get a text's syntax tree, errors and warnings.
pub(crate) trait Grammar: Sync {
    /// Parses the text of `syntax` into it, and returns the errors that `analysis` asks for.
    fn parse<'de>(
        &self,
        options: &Options,
        syntax: &mut Builder<'de>,
        analysis: Analysis,
    ) -> Findings;

    /// Returns the tag and the end of the comment, or other trivia, that starts at the cursor.
    ///
    /// Parsers skip trivia without sending it, so [`Builder`] asks about the text between tokens.
    /// The cursor is never at whitespace.
    fn trivia(&self, _cursor: &Cursor<'_>) -> Option<(Tag, usize)> {
        None
    }

    /// Returns the warning about one token or node, if there is one.
    fn lint(&self, _node: Node<'_>, _options: &Options) -> Option<Error> {
        None
    }

    /// Returns the warnings that no single token or node shows, because they depend on values.
    fn lint_values(&self, _syntax: &SyntaxTree<'_>, _options: &Options) -> Vec<Error> {
        Vec::new()
    }

    /// Collects the warnings of a whole tree, up to the limit on errors.
    ///
    /// Formats do not override this method. It is part of the trait so that it is compiled with
    /// each format's `lint` inlined, which saves a dynamic call for every element.
    fn warnings(&self, syntax: &SyntaxTree<'_>, options: &Options) -> Vec<Error> {
        let mut warnings = Vec::new();
        for node in syntax.elements() {
            if let Some(warning) = self.lint(node, options) {
                if warnings.len() == options.max_errors {
                    break;
                }
                warnings.push(warning);
            }
        }

        merge_warnings(warnings, self.lint_values(syntax, options), options.max_errors)
    }
}

/// Returns the first `limit` warnings of both lists in the order of the text, one for each place.
/// It is outside [`Grammar::warnings`] so that it is not compiled for each format.
#[inline(never)]
fn merge_warnings(mut warnings: Vec<Error>, mut more: Vec<Error>, limit: usize) -> Vec<Error> {
    warnings.append(&mut more);
    sort_by_position(&mut warnings);

    let mut merged = Vec::new();
    let mut last_start = None;
    for warning in warnings {
        let start = Some(warning.span_start());
        if start != last_start && merged.len() < limit {
            merged.push(warning);
        }
        last_start = start;
    }
    merged
}

/// How closely a text is examined while its syntax tree is built.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Analysis {
    /// Only syntax errors are found, which is all that formatting and editing need.
    SyntaxOnly,
    /// The text is also lowered to values, which finds errors such as an unknown reference.
    Full,
}

impl Analysis {
    /// Creates the receiver that lowers the text, if this analysis needs one.
    pub fn lowering<L>(self, create: impl FnOnce() -> Result<L>) -> Option<L> {
        match self {
            Self::SyntaxOnly => None,
            // Creating one fails only for a text that is too large, and `Builder` has refused that.
            Self::Full => create().ok(),
        }
    }
}

/// What parsing and lowering find out about a text, besides its tree.
#[derive(Default)]
pub(crate) struct Findings {
    /// The errors, which have spans but no lines or columns yet.
    pub errors: Vec<Error>,
    /// Where each name in a reference leads. Only [`Analysis::Full`] finds these.
    pub uses: Vec<Use>,
}

impl From<Vec<Error>> for Findings {
    fn from(errors: Vec<Error>) -> Self {
        Self { errors, uses: Vec::new() }
    }
}

/// A name in a reference, and the key that it leads to.
pub(crate) struct Use {
    /// The span of the name, such as `port` in `$server.port`.
    pub name: Range<usize>,
    /// The span of the key, such as `port` in `server = { port = 80 }`.
    pub key: Range<usize>,
}
