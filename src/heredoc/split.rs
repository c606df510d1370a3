//! Which lines start and end heredoc blocks. `crate::split` does the rest of finding them.
//!
//! The body of a heredoc may hold any text, even a whole block, so the search has to follow where
//! bodies start and end:
//!
//! ```text
//! #!nesl [@sha: abc]    starts the block
//! text = <<'EOT_abc'    opens a body
//! #!end_abc             is only text
//! EOT_abc               ends the body
//! #!end_abc             ends the block
//! ```

use alloc::{string::String, vec::Vec};

use super::lex::{self, BodyEnd};
use super::parse;
use crate::de::Source;
use crate::scan::Cursor;
use crate::settings::Options;
use crate::split::{Form, LineRole, ParseOutcome};
use crate::syntax::Receiver;

/// The form of blocks that start with a `#!nesl` header. Its value says where the search is.
#[derive(Clone, Debug, Default)]
pub(crate) struct HeredocForm {
    /// The delimiter that the open block's ID calls for, such as `EOT_abc`. It is empty outside a
    /// block.
    block_delimiter: Vec<u8>,
    /// The delimiter that the opener of the current body names, which may be a wrong one. It is
    /// empty outside a body.
    body_delimiter: Vec<u8>,
}

impl HeredocForm {
    fn is_in_block(&self) -> bool {
        !self.block_delimiter.is_empty()
    }

    fn is_in_body(&self) -> bool {
        !self.body_delimiter.is_empty()
    }

    /// Returns the role of a line that is meant as a header.
    fn header_role(&mut self, line: &[u8]) -> LineRole {
        match lex::header(line) {
            Ok(id) => {
                self.block_delimiter = [lex::EOT.as_bytes(), &line[id]].concat();
                LineRole::Start
            }
            // The line comes again once the block is cut off, and its error is reported then.
            Err(_) if self.is_in_block() => LineRole::MalformedStart,
            Err(error) => LineRole::Fault(error),
        }
    }
}

impl Form for HeredocForm {
    const SOURCE: &'static Source = &super::SOURCE;
    const BLOCKS_FUNCTION: &'static str = "nesl::heredoc::blocks";

    fn role(&mut self, line: &[u8], _: &Options) -> LineRole {
        if self.is_in_body() {
            let Some(end) = lex::body_end(line, &self.body_delimiter, &self.block_delimiter) else {
                return LineRole::Other;
            };
            self.body_delimiter.clear();
            if end == BodyEnd::WithLine {
                return LineRole::Other;
            }
        }

        if lex::is_header(line) {
            return self.header_role(line);
        }
        if !self.is_in_block() {
            return LineRole::Other;
        }

        // An end marker with another ID ends the block too. The parser reports the mismatch.
        if lex::end_marker(line).is_some() {
            self.block_delimiter.clear();
            return LineRole::End;
        }
        if let Some(delimiter) = lex::opener_delimiter(line) {
            self.body_delimiter.extend_from_slice(delimiter);
        }
        LineRole::Other
    }

    /// Skips the lines of a body up to the next one that holds the delimiter.
    fn skip_lines(&mut self, cursor: &mut Cursor<'_>) {
        // A body with a wrong delimiter can end in several ways, so each of its lines is looked at.
        if self.is_in_body() && self.body_delimiter == self.block_delimiter {
            let found = memchr::memmem::find(cursor.rest().as_bytes(), &self.block_delimiter);
            cursor.pos = match found {
                Some(offset) => cursor.line_start(cursor.pos + offset),
                None => cursor.text.len(),
            };
        }
    }

    fn parse_block<'de, R: Receiver<'de>>(
        cursor: Cursor<'de>,
        options: &Options,
        max_errors: usize,
        receiver: &mut R,
    ) -> ParseOutcome {
        parse::block(cursor, options, max_errors, receiver)
    }

    fn no_block_hint(_: &Options) -> String {
        "put the entries between `#!nesl [@three-char-SHA-256: ID]` and `#!end_ID`, each alone on \
         a line"
            .into()
    }
}
