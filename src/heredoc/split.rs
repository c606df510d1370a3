//! Which lines start and end heredoc blocks. `crate::split` does the rest of finding them. This
//! file takes the lines inside a block or a body, and `outside.rs` takes all others.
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
//!
//! # Doubts
//!
//! Bodies have to be followed when a marker is damaged too, or a quoted block would come out as a
//! real one. A *doubt* stands for a body that may be open. It is settled in these steps:
//!
//! 1. Lines that look like no marker are passed, since they start no block either way. If one of
//!    them is the body's terminator, the doubt ends there.
//! 2. At a line outside a block that looks like a marker, `doubt` gives the splitter the question
//!    whether the terminator is still to come. The splitter reads ahead and calls `answer`.
//! 3. If the answer is yes, the body is open from then on. If it is no, the doubt is forgotten.
//!    Either way, the splitter then passes the same line to `role` again.
//!
//! Three kinds of damage raise a doubt. In each example, the block `def` is only quoted. Without
//! the line `EOT_abc`, it would be a real block.
//!
//! The header is missing or damaged, so the opener is outside any block:
//!
//! ```text
//! text = <<'EOT_abc'    raises `StrayOpener(EOT_abc)`
//! #!nesl [@sha: def]    asks, and turns out to be text
//! #!end_def
//! EOT_abc
//! ```
//!
//! The opener is damaged, so the block seems to end without its own end marker:
//!
//! ```text
//! #!nesl [@sha: abc]
//! text = <'EOT_abc'     opens no body
//! #!nesl [@sha: def]    cuts the block off, raises `EarlyEnd(EOT_abc)`, and then asks
//! #!end_def
//! EOT_abc
//! ```
//!
//! The ID in the header is wrong, so the opener's delimiter is not the block's:
//!
//! ```text
//! #!nesl [@sha: xyz]
//! text = <<'EOT_abc'    opens a body, although the block calls for `EOT_xyz`
//! #!end_xyz             ends the body and the block, and raises `EarlyEnd(EOT_abc)`
//! #!nesl [@sha: def]    asks, and turns out to be text
//! #!end_def
//! EOT_abc
//! ```

mod outside;

use alloc::{string::String, vec::Vec};

use super::lex::{self, BodyEnd};
use super::progress::HeredocDecoder;
use super::{lint, parse};
use crate::de::Source;
use crate::error::Error;
use crate::scan::Cursor;
use crate::settings::Options;
use crate::split::{DynForm, Form, LineRole, Mention, ParseBlock, Question, Suspicion};
use crate::split::{find_bytes, slip};

/// The name under which headers open and end markers close, for questions about later lines.
const ANY_BLOCK: &[u8] = b"#!";

/// The form of blocks that start with a `#!nesl` header. Its value says where the search is.
#[derive(Clone, Debug, Default)]
pub(crate) struct HeredocForm {
    place: Place,
    /// The delimiter that the last header's ID calls for, such as `EOT_abc`. It is empty in prose,
    /// and after a header in which no ID can be made out.
    block_delimiter: Vec<u8>,
    /// The delimiter that the opener of the current body names, which may be a wrong one. It is
    /// empty outside a body.
    body_delimiter: Vec<u8>,
    /// The bodies that may be open, of which the last is asked about first. There are two at most:
    /// one from a body with a wrong delimiter, and one from the early end of the same block.
    doubts: Vec<Doubt>,
    /// The answer to a question that was not about a doubt, such as whether a good end marker
    /// follows a damaged one. It is taken when the line that asked comes again.
    pending_answer: Option<bool>,
}

/// What the last header has started.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
enum Place {
    #[default]
    Prose,
    Block,
    /// A block whose header has a margin, which lenient reading accepts.
    BlockWithMargin,
    /// The last line that is not blank had other text and then a header, as in
    /// `Start with #!nesl [@sha: abc]`. It may start a block, or be prose that only mentions one.
    RightAfterInlineHeader,
    /// Prose has followed a line that mentions a header, so only that header's own end marker or
    /// opener confirms that a block was meant.
    AfterInlineHeader,
    /// A block that is not read, because of what stands before its header.
    Misplaced,
    /// The rest of a damaged block whose error has been reported.
    Reported,
}

/// A body that may be open. The header of this file has an example of each kind.
#[derive(Clone, Debug)]
enum Doubt {
    /// An opener outside any block has named this delimiter.
    StrayOpener(Vec<u8>),
    /// A block that has an error may have ended inside a body with this delimiter.
    EarlyEnd(Vec<u8>),
}

impl Doubt {
    fn delimiter(&self) -> &[u8] {
        let (Self::StrayOpener(delimiter) | Self::EarlyEnd(delimiter)) = self;
        delimiter
    }
}

impl Form for HeredocForm {
    const SOURCE: &'static Source = &super::SOURCE;

    type Decoder = HeredocDecoder;

    #[inline]
    fn harmless_prose_len(prose: &[u8]) -> usize {
        first_marker_sign(prose).unwrap_or(prose.len())
    }

    #[inline]
    fn is_first_line(line: &[u8], _: &Options) -> bool {
        line.starts_with(b"#!nesl [@") && line.ends_with(b"]")
    }

    fn lint(token: Cursor<'_>, _: &Options) -> Option<Error> {
        lint::lint(token)
    }
}

impl DynForm for HeredocForm {
    fn role(&mut self, line: &[u8], options: &Options) -> LineRole {
        // In a block whose header has no margin, no margin is taken off the lines either.
        let text = if self.place == Place::Block { line } else { slip::after_margin(line) };
        if self.is_in_body() && self.take_body_line(text) {
            return LineRole::Other;
        }
        if self.is_in_block() { self.role_in_block(text) } else { self.role_outside(line, options) }
    }

    /// Settles the last doubt, or else keeps the answer until the line that asked comes again.
    ///
    /// An answer does not say which question it belongs to, but the state does. Inside a block, no
    /// doubt is asked about. Outside, every doubt is asked about before anything else is.
    fn answer(&mut self, is_yes: bool) {
        let answered_doubt = if self.is_in_block() { None } else { self.doubts.pop() };
        let Some(doubt) = answered_doubt else {
            self.pending_answer = Some(is_yes);
            return;
        };

        // The terminator is still to come, so the line that asked is part of the body.
        if is_yes {
            self.body_delimiter = doubt.delimiter().into();
            self.confirm(&doubt);
        }
    }

    /// Returns the question whether the terminator of the last doubt's body is still to come.
    fn doubt(&self) -> Option<Question> {
        Some(match self.doubts.last()? {
            Doubt::StrayOpener(delimiter) => Question::Closed(delimiter.clone()),
            // A later block may have the same ID. If an opener names the delimiter again before
            // the terminator comes, the terminator is that opener's.
            Doubt::EarlyEnd(delimiter) => Question::ClosedBeforeOpened(delimiter.clone()),
        })
    }

    fn is_prose(&self, before: &[u8], _: &Options) -> bool {
        let is_in_quotes = lex::operator_and_value(slip::after_margin(before))
            .is_some_and(|(operator, value)| operator == b'=' && value.starts_with(b"\""));
        !self.is_in_body() && !is_in_quotes
    }

    fn suspicion(&self) -> Suspicion {
        match self.place {
            Place::Misplaced => Suspicion::Confirmed,
            Place::RightAfterInlineHeader => Suspicion::Likely,
            _ => Suspicion::Faint,
        }
    }

    /// Skips the lines of a body up to the next one that holds the delimiter.
    fn skippable_len(&self, rest: &[u8]) -> usize {
        // A body with a wrong delimiter can end in several ways, so each of its lines is looked at.
        if self.is_in_body() && self.body_delimiter == self.block_delimiter {
            find_bytes(rest, &self.body_delimiter).unwrap_or(rest.len())
        } else {
            0
        }
    }

    fn is_content(&self, line: &[u8], _: &Options) -> bool {
        let text = slip::after_margin(line);
        lex::resembles_entry(text) || lex::end_marker(text).is_some()
    }

    fn mention<'a>(&self, line: &'a [u8]) -> Option<Mention<'a>> {
        let text = slip::after_margin(line);
        if let Some(delimiter) = lex::terminated_delimiter(text) {
            Some(Mention::Closes(delimiter))
        } else if let Some(delimiter) = lex::opener_delimiter(text) {
            Some(Mention::Opens(delimiter))
        } else if lex::find_header(text).is_some() {
            Some(Mention::Opens(ANY_BLOCK))
        } else {
            lex::end_marker(text).map(|_| Mention::Closes(ANY_BLOCK))
        }
    }

    fn parser(&self) -> ParseBlock {
        parse::block
    }

    fn repairs_bools(&self) -> bool {
        true
    }

    fn blocks_function(&self) -> &'static str {
        "nesl::heredoc::blocks"
    }

    fn no_block_hint(&self, _: &Options) -> String {
        "put the entries between `#!nesl [@three-char-SHA-256: ID]` and `#!end_ID`, each alone on \
         a line"
            .into()
    }
}

/// Lines inside a block or a body. `role` has taken off any margin that does not count.
impl HeredocForm {
    fn is_in_block(&self) -> bool {
        matches!(self.place, Place::Block | Place::BlockWithMargin)
    }

    fn is_in_body(&self) -> bool {
        !self.body_delimiter.is_empty()
    }

    /// Returns the ID of the last header, which is empty if it is not known.
    fn id(&self) -> &[u8] {
        self.block_delimiter.get(lex::EOT.len()..).unwrap_or_default()
    }

    /// Takes a line while a body is open. Returns `false` if the body has ended before it.
    fn take_body_line(&mut self, line: &[u8]) -> bool {
        let named = &self.body_delimiter;
        let expected = if self.is_in_block() { &self.block_delimiter } else { named };
        let Some(end) = lex::body_end(line, named, expected) else { return true };

        // A body whose opener and header disagree also ends at the header's delimiter or end
        // marker. But the mistake may be in the header, and then the body really goes on to the
        // delimiter that its opener named. That is plausible for `EOT_abc`, though not for `EOF`.
        let may_go_on =
            named.starts_with(lex::EOT.as_bytes()) && lex::terminator(line, named).is_none();
        if may_go_on {
            // Of several such bodies in one block, only the last is remembered. Each line outside
            // a block is compared with every doubt, so keeping all would take quadratic time.
            self.doubts.clear();
            self.doubts.push(Doubt::EarlyEnd(named.clone()));
        }
        self.body_delimiter.clear();
        end == BodyEnd::WithLine
    }

    fn role_in_block(&mut self, line: &[u8]) -> LineRole {
        if lex::is_header(line) {
            self.end_early();
            return LineRole::CutOff;
        }

        // An end marker with another ID ends the block too. The parser reports the mismatch.
        if let Some(id) = lex::end_marker(line) {
            if id == self.id() {
                self.enter(Place::Prose, None);
            } else {
                self.end_early();
            }
            return LineRole::End { prose_len: 0 };
        }
        if lex::resembles_end_marker(line, self.id()) {
            return self.role_of_damaged_end(line);
        }

        if let Some(delimiter) = lex::opener_delimiter(line) {
            self.body_delimiter.extend_from_slice(delimiter);
        }
        LineRole::Other
    }

    /// A damaged end marker ends the block, unless a good one is still to come. Ending the block
    /// would then lose the entries between the two.
    fn role_of_damaged_end(&mut self, line: &[u8]) -> LineRole {
        let has_later_marker = match self.pending_answer.take() {
            Some(answer) => answer,
            // In `#!end_abc #!nesl [@sha: def]`, the next end marker is that of `def`.
            None if lex::find_header(line).is_some() => false,
            None => return LineRole::Ask(Question::ClosedBeforeOpened(ANY_BLOCK.into())),
        };
        if has_later_marker {
            // The parser skips a body that this faulty line opens.
            self.body_delimiter.extend_from_slice(lex::opener_delimiter(line).unwrap_or_default());
            return LineRole::Other;
        }

        let marker_len = lex::end_marker_before_text(line, self.id());
        if marker_len.is_some() {
            self.enter(Place::Prose, None);
        } else {
            self.end_early();
        }
        LineRole::End { prose_len: marker_len.map_or(0, |len| line.len() - len) }
    }

    /// Ends a block at a line that is not its own end marker. That line may be quoted in a body
    /// whose opener was too damaged to be recognized, so this raises a doubt.
    fn end_early(&mut self) {
        self.doubts.push(Doubt::EarlyEnd(self.block_delimiter.clone()));
        self.enter(Place::Prose, None);
    }

    /// Goes to `place`, under a header with the ID `id`.
    #[inline(never)]
    fn enter(&mut self, place: Place, id: Option<&[u8]>) {
        self.place = place;
        self.block_delimiter.clear();
        if let Some(id) = id {
            self.block_delimiter.extend_from_slice(lex::EOT.as_bytes());
            self.block_delimiter.extend_from_slice(id);
        }
    }
}

/// Finds the first `#` or `<`. Every header, end marker and opener has one, and most prose has none.
fn first_marker_sign(text: &[u8]) -> Option<usize> {
    memchr::memchr2(b'#', b'<', text)
}
