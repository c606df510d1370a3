//! The events that a parser sends, and the receivers that only drop or forward them.

use core::ops::Range;

use super::Tag;
use crate::scan::Token;

/// Takes a document as events, in the order of the text. Loading lowers the events straight to
/// values, and so never pays for a syntax tree.
///
/// No event starts a node. A node is sent after its children, so the NESL text `a = [1]` gives:
///
/// ```text
/// value(Key, 0..1)  token(Assign, 2..3)
/// token(Open, 4..5)  value(Number, 5..6)  token(Close, 6..7)  node(Array, 4..7)
/// node(Entry, 0..7)  node(Entries, 0..7)
/// ```
///
/// Whitespace and comments are not sent.
pub(crate) trait Receiver<'de> {
    /// Takes a token without content, such as a bracket.
    fn token(&mut self, _tag: Tag, _span: Range<usize>) {}

    /// Takes a token with content, such as a key or a scalar. If `value` holds a
    /// [`Text::Copied`](crate::scan::Text::Copied), its text is in `copied`.
    fn value(&mut self, _tag: Tag, _span: Range<usize>, _value: Token<'de>, _copied: &str) {}

    /// Takes a node. Its children are the earlier tokens and nodes that start inside `span` and
    /// have no parent yet.
    fn node(&mut self, _tag: Tag, _span: Range<usize>) {}

    /// Learns that the innermost container ends without its own closer, so that members may have
    /// landed in the wrong container. An empty [`Tag::Error`] node follows, as its last child.
    fn missing_closer(&mut self) {}

    /// Learns that the present member has a syntax error, and that the container at the end of its
    /// line is read only to find further errors. The member's [`Tag::Error`] node follows that.
    fn faulty_opener(&mut self) {}
}

/// The unit type drops all events, for a parser that only looks ahead.
impl Receiver<'_> for () {}

/// Sends each event to two receivers, so that one pass both lowers a text and builds its syntax
/// tree. The first receiver may be absent.
pub(crate) struct Tee<'a, A, B> {
    first: Option<&'a mut A>,
    second: &'a mut B,
}

impl<'a, A, B> Tee<'a, A, B> {
    pub fn new(first: Option<&'a mut A>, second: &'a mut B) -> Self {
        Self { first, second }
    }
}

impl<'de, A: Receiver<'de>, B: Receiver<'de>> Receiver<'de> for Tee<'_, A, B> {
    #[inline]
    fn token(&mut self, tag: Tag, span: Range<usize>) {
        if let Some(first) = &mut self.first {
            first.token(tag, span.clone());
        }
        self.second.token(tag, span);
    }

    #[inline]
    fn value(&mut self, tag: Tag, span: Range<usize>, value: Token<'de>, copied: &str) {
        if let Some(first) = &mut self.first {
            first.value(tag, span.clone(), value, copied);
        }
        self.second.value(tag, span, value, copied);
    }

    #[inline]
    fn node(&mut self, tag: Tag, span: Range<usize>) {
        if let Some(first) = &mut self.first {
            first.node(tag, span.clone());
        }
        self.second.node(tag, span);
    }

    fn missing_closer(&mut self) {
        if let Some(first) = &mut self.first {
            first.missing_closer();
        }
        self.second.missing_closer();
    }

    fn faulty_opener(&mut self) {
        if let Some(first) = &mut self.first {
            first.faulty_opener();
        }
        self.second.faulty_opener();
    }
}
