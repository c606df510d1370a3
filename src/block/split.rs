//! Which lines start and end blocks.

use alloc::{format, vec::Vec};

use super::{lex, parse};
use crate::de::Source;
use crate::error::{Error, ErrorKind, words};
use crate::scan::{self, Cursor};
use crate::settings::Options;
use crate::split::{Form, LineRole, Lower};
use crate::syntax::Builder;
use crate::tree::Tree;

/// What the lines so far were.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum MarkerForm {
    #[default]
    Prose,
    Block,
    /// Other text and then a start marker.
    Misplaced,
    /// That, and then the opener of a root.
    MisplacedRoot,
}

impl Form for MarkerForm {
    const SOURCE: &'static Source = &super::SOURCE;
    const BLOCKS: &'static str = "nesl::block::blocks";

    fn role(&mut self, line: &[u8], options: &Options) -> LineRole {
        let (text, markers) = (scan::trim_bytes(line), &options.markers);
        let (start, end) = (markers.start.text().as_bytes(), markers.end.text().as_bytes());
        let margin = line.iter().take_while(|&&byte| scan::is_blank(byte)).count();
        let span = margin..margin + text.len();
        let opens_root = || {
            matches!(
                core::str::from_utf8(text).map(|text| lex::opens_root(text, markers)),
                Ok(true)
            )
        };
        let role;
        (*self, role) = match *self {
            _ if text == start => (Self::Block, LineRole::Start),
            Self::Block if text == end => (Self::Prose, LineRole::End),
            Self::Block => (Self::Block, LineRole::Other),
            Self::MisplacedRoot if text.starts_with(end) => {
                (Self::Prose, LineRole::Proof { fatal: text == end })
            }
            _ if text == end => (Self::Prose, LineRole::Fault(orphan(options).at(span))),
            _ if scan::is_heredoc_start(text) => {
                (Self::Prose, LineRole::Fault(scan::heredoc_error(span)))
            }
            Self::MisplacedRoot => (*self, LineRole::Other),
            _ if text.ends_with(start) => (
                Self::Misplaced,
                LineRole::Suspect(misplaced().at(span.end - start.len()..span.end)),
            ),
            Self::Misplaced if opens_root() => (Self::MisplacedRoot, LineRole::Other),
            _ => (Self::Prose, LineRole::Other),
        };
        role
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

    fn no_block(options: &Options) -> Error {
        let (start, end) = (
            words::in_backticks(options.markers.start.text()),
            words::in_backticks(options.markers.end.text()),
        );
        Error::new(ErrorKind::MissingBlockWrapper, "the text has no block")
            .with_hint(format!("put the data between {start} and {end}, each alone on a line"))
            .at(0..0)
    }
}

fn orphan(options: &Options) -> Error {
    Error::new(ErrorKind::OrphanedClosingMarker, "this end marker closes no block").with_hint(
        format!(
            "start the block with {} alone on a line",
            words::in_backticks(options.markers.start.text())
        ),
    )
}

fn misplaced() -> Error {
    Error::new(
        ErrorKind::MisplacedMarker,
        "this start marker follows other text, so its block is not read",
    )
    .with_hint("put each marker alone on a line")
}
