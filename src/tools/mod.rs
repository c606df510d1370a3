//! What the `nesl` command needs from the library beyond its public API. None of this is promised
//! to stay as it is.

mod context;
mod names;
mod notes;
mod outline;

use alloc::{string::String, vec::Vec};
use core::ops::Range;

pub use context::{Completion, complete, describe};
pub use names::{definition, references, rename};
pub use notes::{Extent, notes, place};
pub use outline::{Class, Symbol, folds, symbols, tokens};

pub use crate::edit::comments::{Notes, lines_of};
use crate::edit::{comments, read_value};
use crate::error::{Error, ErrorKind, Result, Segment};
pub use crate::schema::{documented::starting_file, load::local_path};
use crate::ser::{self, Input};
use crate::syntax::{Analysis, SyntaxTree, Tag};
use crate::{Format, Options, Value};

/// An error of the command's own.
pub fn error(kind: ErrorKind, message: impl Into<String>, hint: Option<&str>) -> Error {
    let error = Error::new(kind, crate::error::words::one_line(&message.into(), 500));
    hint.into_iter().fold(error, Error::with_hint)
}

/// Gives an error its place.
pub fn placed(error: Error, text: &str, span: Range<usize>) -> Error {
    error.at(span).locate(text)
}

/// Puts a step before an error's path.
pub fn under(error: Error, step: impl Into<Segment>) -> Error {
    error.with_path_prefix([step.into()])
}

/// The values of all blocks of a text.
pub fn blocks(format: Format, text: &str, options: &Options) -> Result<Vec<Value>> {
    let mut roots = format.language().roots(text, options).map_err(|error| error.locate(text))?;
    roots.iter_mut().map(|reader| read_value(&mut **reader)).collect()
}

/// Canonical text with comments, where the format has any.
pub fn write(format: Format, value: &Value, notes: &Notes, options: &Options) -> Result<String> {
    comments::write(format.language(), Input::Live(&ser::emit(value)), notes, options)
}

/// The file that a comment before the first entry names as the text's schema, and where it does.
pub fn schema_comment(format: Format, text: &str) -> Option<(String, Range<usize>)> {
    let (language, mut cursor) = (format.language(), crate::scan::Cursor::new(text));
    loop {
        cursor.pos = text.len() - cursor.rest().trim_ascii_start().len();
        let (_, end) = language.trivia(&cursor)?;
        let comment = cursor.take_to(end);
        if let Some(path) = comment
            .trim_start_matches(['#', '/'])
            .strip_prefix(":schema")
            .filter(|rest| rest.starts_with([' ', '\t']))
        {
            return Some((path.trim().into(), crate::scan::range_in(text, path.trim())));
        }
    }
}

/// The errors and warnings of a text, with the violations of a schema once it loads.
pub fn check(
    format: Format,
    text: &str,
    options: &Options,
    schema: Option<&crate::schema::Schema>,
) -> Vec<Error> {
    crate::schema::check(format, text, options, schema, true)
}

/// Whether an entry's value is a scalar that is written out.
fn is_literal(node: crate::syntax::Node<'_>) -> bool {
    node.tag().is_token() && node.tag() != Tag::Variable
}

fn parse<'de>(
    format: Format,
    text: &'de str,
    options: &Options,
    analysis: Analysis,
) -> Option<(SyntaxTree<'de>, crate::syntax::Findings)> {
    SyntaxTree::parse(format.language(), text, options, analysis).ok()
}
