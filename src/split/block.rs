//! One block that has been found, and the two ways to read it.
//!
//! A block is read as if it were a text of its own, because a stream no longer has the text before
//! it. Its errors are then shifted to their places in the whole text.

use alloc::{boxed::Box, vec::Vec};
use core::{marker::PhantomData, ops::Range};

use serde::Deserialize;

use super::Form;
use super::extent::Extent;
use super::lower::{Lowered, lower, lower_with_recovery};
use crate::de::load::{self, Runs};
use crate::de::{Ambiguity, AmbiguousTree, TreeReader};
use crate::error::{Error, ErrorKind, Found, LineIndex, Result, Segment, sort_and_cap};
use crate::scan::Cursor;
use crate::settings::Options;
use crate::sort;
use crate::tree::Tree;

/// The result of reading with recovery, which skips faulty lines and reports them.
///
/// ```
/// let text = "#!nesl [@sha: k3p]\npath = \"a.txt\"\nnot an entry\n#!end_k3p";
/// let recovered = nesl::heredoc::recover::<nesl::Value>(text);
///
/// assert_eq!(recovered.value.unwrap()["path"], "a.txt");
/// assert_eq!(recovered.errors[0].line(), 3);
/// assert!(recovered.warnings.is_empty());
/// ```
#[derive(Debug)]
#[non_exhaustive]
pub struct Recovered<T> {
    /// The value that the good lines give. It is `None` if an error was fatal to the block, or if
    /// the good lines do not make a `T`.
    pub value: Option<T>,
    /// Every error, in the order of the text. The list is empty only if nothing was skipped.
    pub errors: Vec<Error>,
    /// Every warning, in the order of the text. One of the kind
    /// [`Repaired`](crate::ErrorKind::Repaired) is for a slip that
    /// [lenient](crate::Options::lenient) reading has repaired. Any other says that the value is
    /// probably not the one that was meant, as when a forgotten terminator joins two values.
    pub warnings: Vec<Error>,
}

impl<T> Recovered<T> {
    /// Creates a result whose lists are sorted, and cut to the limit in `options`.
    pub(super) fn new(
        value: Option<T>,
        mut errors: Vec<Error>,
        mut warnings: Vec<Error>,
        options: &Options,
    ) -> Self {
        sort_and_cap(&mut errors, options.max_errors);
        cap_warnings(&mut warnings, options.max_errors);
        Self { value, errors, warnings }
    }
}

/// Keeps at most `limit` warnings, and sorts them by position. Repairs are dropped first, because
/// it is the other warnings that keep a program from carrying out a block.
fn cap_warnings(warnings: &mut Vec<Error>, limit: usize) {
    if warnings.len() > limit {
        sort::by_key(warnings, |warning| {
            (warning.kind() == ErrorKind::Repaired, warning.span_start())
        });
        warnings.truncate(limit);
    }
    sort::by_key(warnings, Error::span_start);
}

/// A block of the form `F` that has been found but not yet read. `Text` is `&str` or `String`.
#[derive(Clone, Debug)]
pub(crate) struct Block<Text, F> {
    /// The whole lines that the block is on. If the next block cuts it off, that one's first line
    /// is included, so that the error can show it.
    pub text: Text,
    pub(super) extent: Extent,
    /// The options to read with. Their `origin` is the offset of `text` in the whole text, which is
    /// how a `Spanned` value learns its true place. They are boxed to keep a stream's events small.
    options: Box<Options>,
    form: PhantomData<F>,
}

impl<Text: AsRef<str>, F: Form> Block<Text, F> {
    /// Creates the block at `extent`, whose lines are `text`.
    pub(super) fn new(text: Text, extent: Extent, options: &Options) -> Self {
        debug_assert_eq!(text.as_ref().len(), extent.lines_range().len());
        let mut options = Box::new(options.clone());
        options.origin = extent.opening.line.offset;
        Self { text, extent, options, form: PhantomData }
    }

    /// Returns the number of the block's first line, counted from 1.
    pub fn line(&self) -> usize {
        self.extent.opening.line.lines_before + 1
    }

    /// Returns where the block's own text is in the whole text.
    pub fn range(&self) -> Range<usize> {
        self.extent.range()
    }

    /// Returns the block's own text.
    pub fn text(&self) -> &str {
        &self.text.as_ref()[self.extent.start_in_lines()..][..self.range().len()]
    }

    /// Whether the block has an end marker.
    pub fn is_complete(&self) -> bool {
        self.extent.is_complete
    }

    /// Locates an error whose span refers to `self.text`.
    pub(super) fn locate(&self, error: Error) -> Error {
        self.extent.shift(error.locate(self.text.as_ref()))
    }

    /// Reads the block, and fails on its first error.
    ///
    /// `text` must be `self.text`. The caller passes it because only the caller knows for how long
    /// it can be borrowed: a `&str` outlives the block, but a `String` does not.
    pub fn deserialize<'de, T: Deserialize<'de>>(&self, text: &'de str) -> Result<T> {
        // Without prose on its lines, the block is a document, and can take the direct path.
        if self.range().len() == text.len() && !self.options.lenient {
            return load::from_str(F::SOURCE, text, &self.options, Runs::MayRepeat)
                .map_err(|error| self.extent.shift(error));
        }

        let tree = lower(F::default().parser(), self.start_of(text), &self.options)
            .map_err(|error| self.locate(error))?;
        self.read_tree(tree, text, &mut Vec::new()).map_err(|error| self.extent.shift(error))
    }

    /// Reads the block's good lines, and reports the others. `text` must be `self.text`, as for
    /// [`Self::deserialize`].
    pub fn recover<'de, T: Deserialize<'de>>(&self, text: &'de str) -> Recovered<T> {
        let Lowered { tree, errors, mut warnings } = self.lower_with_recovery(text);
        let (value, type_error) = match tree.map(|tree| self.read_tree(tree, text, &mut warnings)) {
            Some(Ok(value)) => (Some(value), None),
            Some(Err(error)) => (None, Some(error)),
            None => (None, None),
        };

        warnings.extend(self.extent.start_repair(text));
        let errors = self.extent.all_errors(text, errors, type_error);
        Recovered::new(value, errors, self.extent.locate_all(text, warnings), &self.options)
    }

    /// Returns a cursor at the start of the block in `text`, which must be `self.text`.
    fn start_of<'de>(&self, text: &'de str) -> Cursor<'de> {
        Cursor::new(text).at(self.extent.start_in_lines())
    }

    fn lower_with_recovery<'de>(&self, text: &'de str) -> Lowered<'de> {
        lower_with_recovery(F::default().parser(), F::lint, self.start_of(text), &self.options)
    }

    /// Reads a `T` from the tree of `text`, and adds a warning for each bool that it repairs.
    fn read_tree<'de, T: Deserialize<'de>>(
        &self,
        tree: Tree<'de>,
        text: &'de str,
        warnings: &mut Vec<Error>,
    ) -> Result<T> {
        // If `T` rejects the value, the block is parsed once more to find the error's place.
        let parse_again = || self.lower_with_recovery(text).tree;
        let reparse = || Some(Box::new(TreeReader::new(parse_again()?)) as _);
        let read = |reader: &mut AmbiguousTree<'de>| {
            load::from_recovered(F::SOURCE, reader, &reparse, text, &self.options)
        };

        // Bools are repaired only in a second run, so that no value that loads can change.
        let result = read(&mut AmbiguousTree::new(tree, Ambiguity::Strings));
        if result.is_err()
            && self.options.lenient
            && F::default().repairs_bools()
            && let Some(tree) = parse_again()
        {
            let mut reader = AmbiguousTree::new(tree, Ambiguity::Strings).with_bools_in_any_case();
            let result = read(&mut reader);
            warnings.extend(reader.miscased_bools().into_iter().map(bool_repair));
            return result;
        }
        result
    }
}

/// The errors of recovery. In these methods, `lines` is the text of the [`Block`].
impl Extent {
    /// Locates the block's syntax errors, and adds the error of the type unless it follows from them.
    fn all_errors(&self, lines: &str, errors: Vec<Error>, type_error: Option<Error>) -> Vec<Error> {
        match type_error {
            Some(type_error) if !self.is_consequence(lines, &type_error, &errors) => {
                let mut errors = self.locate_all(lines, errors);
                errors.push(self.shift(type_error));
                errors
            }
            _ => self.locate_all(lines, errors),
        }
    }

    fn locate_all(&self, lines: &str, errors: Vec<Error>) -> Vec<Error> {
        if errors.is_empty() {
            return errors;
        }
        let mut index = LineIndex::new(lines);
        let mut located = Vec::new();
        for error in errors {
            located.push(self.shift(error.locate_in(&mut index)));
        }
        located
    }

    /// Whether `type_error` misses a field that was cut off, or whose line has a syntax error.
    fn is_consequence(&self, lines: &str, type_error: &Error, syntax_errors: &[Error]) -> bool {
        let Some(&Found::Missing(field)) = type_error.found() else { return false };
        if !self.is_complete {
            return true;
        }

        let cursor = Cursor::new(lines);
        for error in syntax_errors {
            let Some(path) = error.segments().strip_prefix(type_error.segments()) else { continue };
            // An error in the key itself, as in `path := "a"`, has no key in its path.
            let line = cursor.at(cursor.line_start(error.span_start())).rest();
            if path.last() == Some(&Segment::from(field)) || starts_with_word(line, field) {
                return true;
            }
        }
        false
    }
}

/// Whether `word` is the first word of `line`, after any margin or quote.
fn starts_with_word(line: &str, word: &str) -> bool {
    let after_word = line.trim_start_matches([' ', '\t', '>', '"']).strip_prefix(word);
    after_word.is_some_and(|rest| !rest.starts_with(|c: char| c.is_alphanumeric() || c == '_'))
}

/// Returns the warning for the string at `span`, which was read as a bool.
fn bool_repair(span: Range<usize>) -> Error {
    Error::new(ErrorKind::Repaired, "this bool has capital letters")
        .with_hint("write `\"true\"` or `\"false\"`")
        .at(span)
}

#[cfg(test)]
mod tests {
    use super::starts_with_word;

    #[test]
    fn a_key_is_found_at_the_start_of_a_faulty_line() {
        assert!(starts_with_word("  \"path\": 1", "path"));
        assert!(!starts_with_word("path_2 := 1", "path"));
    }
}
