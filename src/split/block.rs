//! One block that has been found, and the two ways to read it.
//!
//! A block is read as if it were a text of its own, because a stream no longer has the text before
//! it. Its errors are then shifted to their places in the whole text.

use alloc::{boxed::Box, vec::Vec};
use core::{marker::PhantomData, ops::Range};

use serde::Deserialize;

use super::splitter::Extent;
use super::{Form, Lowered, Purpose, slip};
use crate::de::load::{self, Runs};
use crate::de::{Ambiguity, AmbiguousTree, TreeReader};
use crate::error::{Error, ErrorKind, Found, LineIndex, Result, Segment};
use crate::error::{first_error, sort_and_cap};
use crate::scan::Cursor;
use crate::settings::Options;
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
        warnings
            .sort_by_key(|warning| (warning.kind() == ErrorKind::Repaired, warning.span_start()));
        warnings.truncate(limit);
    }
    warnings.sort_by_key(Error::span_start);
}

/// A block of the form `F` that has been found but not yet read. `Text` is `&str` or `String`.
#[derive(Clone, Debug)]
pub(crate) struct Block<Text, F> {
    /// The whole lines that the block is on. If the next block cuts it off, that one's first line
    /// is included, so that the error can show it.
    pub text: Text,
    extent: Extent,
    /// The options to read with. Their `origin` is the offset of `text` in the whole text, which is
    /// how a `Spanned` value learns its true place. They are boxed to keep a stream's events small.
    options: Box<Options>,
    form: PhantomData<F>,
}

impl<Text: AsRef<str>, F: Form> Block<Text, F> {
    /// Creates the block at `extent`, whose lines are `text`.
    pub(super) fn new(text: Text, extent: Extent, options: &Options) -> Self {
        debug_assert_eq!(extent.opening.line.offset + text.as_ref().len(), extent.parsed_end);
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
        self.extent.opening.start..self.extent.end
    }

    /// Returns the block's own text.
    pub fn text(&self) -> &str {
        &self.text.as_ref()[self.start_in_text()..][..self.range().len()]
    }

    /// Whether the block has an end marker.
    pub fn is_complete(&self) -> bool {
        self.extent.is_complete
    }

    /// Returns how many bytes of prose stand before the block on its first line.
    pub(super) fn start_in_text(&self) -> usize {
        self.extent.opening.start - self.extent.opening.line.offset
    }

    /// Returns the range of the whole text that the parser is given.
    pub(super) fn parsed_range(&self) -> Range<usize> {
        self.extent.opening.start..self.extent.parsed_end
    }

    /// Moves an error from its place in `self.text` to its place in the whole text.
    pub(super) fn shift(&self, error: Error) -> Error {
        self.extent.opening.line.shift(error)
    }

    /// Locates an error whose span refers to `self.text`.
    pub(super) fn locate(&self, error: Error) -> Error {
        self.shift(error.locate(self.text.as_ref()))
    }

    /// Returns the warning about what stands before the block's first marker, with a span that
    /// refers to `self.text`. An uneven margin has none, since the parser refuses that.
    pub(super) fn start_repair(&self) -> Option<Error> {
        let slip = self.extent.opening.slip.as_ref()?;
        let own_end = self.start_in_text() + self.range().len();
        let (span, replacement) = slip.fix(Cursor::new(self.text.as_ref()).within(0..own_end))?;
        Some(slip::repaired(slip.error().with_fix(span, replacement)))
    }

    /// Reads the block, and fails on its first error.
    ///
    /// `text` must be `self.text`. The caller passes it because only the caller knows for how long
    /// it can be borrowed: a `&str` outlives the block, but a `String` does not.
    pub fn deserialize<'de, T: Deserialize<'de>>(&self, text: &'de str) -> Result<T> {
        // Without prose on its lines, the block is a document, and can take the direct path.
        if self.range().len() == text.len() && !self.options.lenient {
            return load::from_str(F::SOURCE, text, &self.options, Runs::MayRepeat)
                .map_err(|error| self.shift(error));
        }

        let lowered = self.lower(text, Purpose::Loading);
        first_error(lowered.errors).map_err(|error| self.locate(error))?;
        let tree = lowered.tree.ok_or_else(Error::not_plain)?;
        self.read_tree(tree, text, &mut Vec::new()).map_err(|error| self.shift(error))
    }

    /// Reads the block's good lines, and reports the others. `text` must be `self.text`, as for
    /// [`Self::deserialize`].
    pub fn recover<'de, T: Deserialize<'de>>(&self, text: &'de str) -> Recovered<T> {
        let Lowered { tree, errors, mut warnings } = self.lower(text, Purpose::Recovery);
        let (value, type_error) = match tree.map(|tree| self.read_tree(tree, text, &mut warnings)) {
            Some(Ok(value)) => (Some(value), None),
            Some(Err(error)) => (None, Some(error)),
            None => (None, None),
        };

        warnings.extend(self.start_repair());
        let errors = self.all_errors(errors, type_error);
        Recovered::new(value, errors, self.locate_all(warnings), &self.options)
    }

    fn lower<'de>(&self, text: &'de str, purpose: Purpose) -> Lowered<'de> {
        F::lower(Cursor::new(text).at(self.start_in_text()), &self.options, purpose)
    }

    /// Reads a `T` from the tree of `text`, and adds a warning for each bool that it repairs.
    fn read_tree<'de, T: Deserialize<'de>>(
        &self,
        tree: Tree<'de>,
        text: &'de str,
        warnings: &mut Vec<Error>,
    ) -> Result<T> {
        // If `T` rejects the value, the block is parsed once more to find the error's place.
        let parse_again = || self.lower(text, Purpose::Recovery).tree;
        let reparse = || Some(Box::new(TreeReader::new(parse_again()?)) as _);
        let read = |reader: &mut AmbiguousTree<'de>| {
            load::from_recovered(F::SOURCE, reader, &reparse, text, &self.options)
        };

        // Bools are repaired only in a second run, so that no value that loads can change.
        let result = read(&mut AmbiguousTree::new(tree, Ambiguity::Strings));
        if result.is_err()
            && F::REPAIRS_BOOLS
            && self.options.lenient
            && let Some(tree) = parse_again()
        {
            let mut reader = AmbiguousTree::new(tree, Ambiguity::Strings).with_bools_in_any_case();
            let result = read(&mut reader);
            warnings.extend(reader.miscased_bools().into_iter().map(bool_repair));
            return result;
        }
        result
    }

    /// Locates the block's syntax errors, and adds the error of the type unless it follows from them.
    fn all_errors(&self, errors: Vec<Error>, type_error: Option<Error>) -> Vec<Error> {
        let type_error = type_error.filter(|error| !self.is_consequence(error, &errors));
        let mut errors = self.locate_all(errors);
        errors.extend(type_error.map(|error| self.shift(error)));
        errors
    }

    fn locate_all(&self, errors: Vec<Error>) -> Vec<Error> {
        if errors.is_empty() {
            return errors;
        }
        let mut lines = LineIndex::new(self.text.as_ref());
        errors.into_iter().map(|error| self.shift(error.locate_in(&mut lines))).collect()
    }

    /// Whether `type_error` misses a field that was cut off, or whose line has a syntax error.
    fn is_consequence(&self, type_error: &Error, syntax_errors: &[Error]) -> bool {
        let Some(&Found::Missing(field)) = type_error.found() else { return false };
        let cursor = Cursor::new(self.text.as_ref());

        let is_about_field = |error: &Error| {
            let Some(path) = error.segments().strip_prefix(type_error.segments()) else {
                return false;
            };
            // An error in the key itself, as in `path := "a"`, has no key in its path.
            path.last() == Some(&Segment::from(field))
                || starts_with_word(cursor.at(cursor.line_start(error.span_start())).rest(), field)
        };
        !self.is_complete() || syntax_errors.iter().any(is_about_field)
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
