//! Which lines start and end NESL blocks. `crate::split` does the rest of finding them.
//!
//! A marker counts only if it is alone on its line. A start marker after other text may be prose
//! that merely mentions it, so it is reported only if the rest of a block follows:
//!
//! ```text
//! Here: <<<<<<<<<nesl    suspect
//! {                      the next line opens a root
//! }
//! =========nesl          an end marker confirms the error
//! ```

use alloc::{format, string::String};
use core::mem;

use super::{Markers, lex, parse};
use crate::de::Source;
use crate::error::{Error, ErrorKind, words};
use crate::scan::{self, Cursor};
use crate::settings::Options;
use crate::split::{Form, LineRole, ParseOutcome};
use crate::syntax::Receiver;

/// The form of blocks that stand between marker lines. Its value says where the search is.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum MarkerForm {
    #[default]
    InProse,
    InBlock,
    /// The last line was other text followed by a start marker.
    AfterMisplacedMarker,
    /// A misplaced start marker was followed by a line that opens a root.
    InMisplacedBlock,
}

impl Form for MarkerForm {
    const SOURCE: &'static Source = &super::SOURCE;
    const BLOCKS_FUNCTION: &'static str = "nesl::block::blocks";

    fn role(&mut self, line: &[u8], options: &Options) -> LineRole {
        let markers = &options.markers;
        let text = scan::trim_bytes(line);

        if text == markers.start.text().as_bytes() {
            *self = Self::InBlock;
            LineRole::Start
        } else if *self != Self::InBlock {
            self.role_outside_block(line, text, markers)
        } else if text == markers.end.text().as_bytes() {
            *self = Self::InProse;
            LineRole::End
        } else {
            LineRole::Other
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

    fn no_block_hint(options: &Options) -> String {
        let start = words::in_backticks(options.markers.start.text());
        let end = words::in_backticks(options.markers.end.text());
        format!("put the data between {start} and {end}, each alone on a line")
    }
}

impl MarkerForm {
    /// Returns the role of a line that is outside any block and does not start one. `text` is the
    /// line without the blanks around it.
    fn role_outside_block(&mut self, line: &[u8], text: &[u8], markers: &Markers) -> LineRole {
        let start_marker = markers.start.text().as_bytes();
        let end_marker = markers.end.text().as_bytes();
        let indent = line.iter().take_while(|&&byte| scan::is_blank(byte)).count();
        let span = indent..indent + text.len();
        let previous = mem::replace(self, Self::InProse);

        // An end marker alone on its line is fatal wherever it closes no block. One with text after
        // it would otherwise be prose, so the text's good blocks still load.
        if previous == Self::InMisplacedBlock && text.starts_with(end_marker) {
            return LineRole::Proof { fatal: text == end_marker };
        }
        if text == end_marker {
            return LineRole::Fault(orphaned_end_error(markers).at(span));
        }
        if scan::is_heredoc_start(text) {
            return LineRole::Fault(scan::heredoc_error(span));
        }

        if previous == Self::InMisplacedBlock {
            *self = Self::InMisplacedBlock;
        } else if text.ends_with(start_marker) {
            *self = Self::AfterMisplacedMarker;
            let marker_span = span.end - start_marker.len()..span.end;
            return LineRole::Suspect(misplaced_start_error().at(marker_span));
        } else if previous == Self::AfterMisplacedMarker
            && str::from_utf8(text).is_ok_and(|text| lex::opens_root(text, markers))
        {
            *self = Self::InMisplacedBlock;
        }
        LineRole::Other
    }
}

fn orphaned_end_error(markers: &Markers) -> Error {
    let start = words::in_backticks(markers.start.text());
    Error::new(ErrorKind::OrphanedClosingMarker, "this end marker closes no block")
        .with_hint(format!("start the block with {start} alone on a line"))
}

fn misplaced_start_error() -> Error {
    let message = "this start marker follows other text, so its block is not read";
    Error::new(ErrorKind::MisplacedMarker, message).with_hint("put each marker alone on a line")
}
