//! Which lines start and end blocks. That takes knowing which lines are in a heredoc's body.

use alloc::vec::Vec;

use super::{lex, parse};
use crate::de::Source;
use crate::error::{Error, ErrorKind};
use crate::scan::{self, Cursor};
use crate::settings::Options;
use crate::split::{Form, LineRole, Lower};
use crate::syntax::Builder;
use crate::tree::Tree;

#[derive(Clone, Debug, Default)]
pub(crate) struct HeredocForm {
    /// The delimiter of the open block, or nothing outside one.
    delimiter: Vec<u8>,
    /// The delimiter that the open heredoc names, or nothing outside one.
    named: Vec<u8>,
}

impl HeredocForm {
    /// Takes a line of a body, and says whether the body ends with it, or before it. After a wrong
    /// delimiter, the right one and the block's end marker will do too.
    pub(super) fn ends_body(line: &[u8], named: &[u8], delimiter: &[u8]) -> Option<bool> {
        let is_wrong = named != delimiter;
        if lex::terminator(line, delimiter).is_some()
            || (is_wrong && scan::trim_bytes(line) == named)
        {
            return Some(true);
        }
        (is_wrong && lex::end_marker(line) == delimiter.get(lex::EOT.len()..)).then_some(false)
    }
}

impl Form for HeredocForm {
    const SOURCE: &'static Source = &super::SOURCE;
    const BLOCKS: &'static str = "nesl::heredoc::blocks";

    fn role(&mut self, line: &[u8], _: &Options) -> LineRole {
        if !self.named.is_empty() {
            let Some(is_own) = Self::ends_body(line, &self.named, &self.delimiter) else {
                return LineRole::Other;
            };
            self.named.clear();
            if is_own {
                return LineRole::Other;
            }
        }
        let is_inside = !self.delimiter.is_empty();
        match lex::is_header(line).then(|| lex::header(line)) {
            Some(Ok(id)) => {
                self.delimiter = [lex::EOT.as_bytes(), &line[id]].concat();
                LineRole::Start
            }
            Some(Err(error)) if !is_inside => LineRole::Fault(error),
            Some(Err(_)) => LineRole::Cut,
            None if is_inside && lex::end_marker(line).is_some() => {
                self.delimiter.clear();
                LineRole::End
            }
            None => {
                self.named.extend(lex::opener(line).filter(|_| is_inside).into_iter().flatten());
                LineRole::Other
            }
        }
    }

    fn skip(&mut self, cursor: &mut Cursor<'_>) {
        if !self.named.is_empty() && self.named == self.delimiter {
            let found = memchr::memmem::find(cursor.rest().as_bytes(), &self.delimiter);
            cursor.pos = found.map_or(cursor.text.len(), |at| cursor.line_start(cursor.pos + at));
        }
    }

    fn parse<'de>(
        cursor: Cursor<'de>,
        options: &Options,
        max_errors: usize,
        syntax: Option<&mut Builder<'de>>,
    ) -> (Option<Tree<'de>>, Vec<Error>) {
        match syntax {
            Some(syntax) => (None, parse::block(cursor, options, max_errors, syntax).1),
            None => Lower::run(cursor, |lower| parse::block(cursor, options, max_errors, lower)),
        }
    }

    fn no_block(_: &Options) -> Error {
        Error::new(ErrorKind::MissingBlockWrapper, "the text has no block")
            .with_hint("put the entries between `#!nesl [@three-char-SHA-256: ID]` and `#!end_ID`, each alone on a line")
            .at(0..0)
    }
}
