//! What the `nesl` command needs from the library beyond its public API. None of this is promised
//! to stay as it is.
//!
//! This file has thin wrappers around private parts of the crate. `notes` finds the comments that
//! `convert` carries over. The other files answer the language server's questions about a
//! [`Source`], in byte offsets and without any type of the protocol.

mod completion;
mod context;
mod digits;
mod hover;
mod lookup;
mod names;
mod notes;
mod outline;
mod source;
mod types;
mod word;

use alloc::{string::String, vec::Vec};
use core::ops::Range;

pub use completion::{Completion, CompletionKind, complete};
pub use digits::{notes_of_scalar, read_digits};
pub use hover::{Hover, hover};
pub use lookup::member_indices;
pub use names::{Occurrences, Replacement, occurrences, rename};
pub use notes::{Comment, Extent, Shape, attach_comments, read_comments};
pub use outline::{Class, Symbol, folds, symbols, tokens};
pub use source::Source;
pub use types::example_of_type;

pub use crate::disk::TextFile;
pub use crate::edit::notes::Notes;
use crate::edit::read_data;
use crate::error::{Error, Result};
pub use crate::scan::date::with_seconds;
use crate::scan::{Cursor, range_in};
pub use crate::schema::checking::{Validation, check};
pub use crate::schema::documented::starting::{StartingFile, starting_file};
pub use crate::schema::{uri::local_path, violations::Coverage};
use crate::ser::{self, Input};
use crate::{Format, Options, Value};

/// Points an error at a span of `text`, which gives it a line and a column.
pub fn locate(error: Error, text: &str, span: Range<usize>) -> Error {
    error.at(span).locate(text)
}

/// Reads the value of each block of a text.
///
/// # Errors
///
/// Fails if any block is invalid.
pub fn blocks(format: Format, text: &str, options: &Options) -> Result<Vec<Value>> {
    let mut roots = format.language().roots(text, options).map_err(|error| error.locate(text))?;
    roots.iter_mut().map(|reader| Ok(read_data(&mut **reader)?.to_value())).collect()
}

/// Writes a value as canonical text, with its comments if the format has comments.
///
/// # Errors
///
/// Fails if the format cannot hold the value.
pub fn write(format: Format, value: &Value, notes: &Notes, options: &Options) -> Result<String> {
    crate::edit::notes::write(format.language(), Input::Live(&ser::emit(value)), notes, options)
}

/// Finds a comment such as `#:schema app.json` before the first entry of a text. Returns the path
/// that it names, and the span of that path.
pub fn schema_comment(format: Format, text: &str) -> Option<(String, Range<usize>)> {
    let language = format.language();
    let mut cursor = Cursor::new(text);
    loop {
        cursor.pos = text.len() - cursor.rest().trim_ascii_start().len();
        // The search ends at the first thing that is no comment.
        let (_, comment_end) = language.trivia(&cursor)?;
        let comment = cursor.take_to(comment_end).trim_start_matches(['#', '/']);

        if let Some(rest) = comment.strip_prefix(":schema")
            && rest.starts_with([' ', '\t'])
        {
            let path = rest.trim();
            return Some((path.into(), range_in(text, path)));
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::Format;
    use crate::tools::schema_comment;

    #[test]
    fn a_schema_is_named_only_before_the_first_entry() {
        let find = |text| schema_comment(Format::Nesl, text);
        assert_eq!(find("# Hi.\n#:schema a.json \n"), Some(("a.json".into(), 15..21)));
        assert_eq!(find("a = 1\n#:schema a.json\n"), None);
        assert_eq!(find("#:schemas a.json\n"), None);
    }
}
