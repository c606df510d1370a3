//! Decides which value each comment of a text is about, so that `convert` can write it there again.
//!
//! Only offsets are used, so this serves our formats and the foreign ones alike. A reader describes
//! its values as a tree of [`Extent`]s, and [`attach_comments`] gives a tree of [`Notes`] of the
//! same shape:
//!
//! ```text
//! // one           above `a`
//! a = [  // two    beside `a`
//!     1  // three  beside `a[0]`
//!     // four      closing `a`
//! ]
//! ```

use alloc::{string::String, vec, vec::Vec};
use core::ops::Range;

use crate::edit::notes::Notes;
use crate::edit::{CommentStyle, Editable, Loaded, Site, Written};
use crate::error::Result;
use crate::scan::{Cursor, range_in};
use crate::syntax::{Node, SyntaxTree, Tag};
use crate::{Format, Options};

/// Where a value is written. One that has no text of its own, such as an entry that a spread
/// brings, has neither a start nor an end.
#[derive(Clone, Debug, Default)]
pub struct Extent {
    /// Where the value's entry or item starts, which for an entry is at the key.
    pub start: Option<usize>,
    /// Where the value ends, if it is a scalar or has a closing bracket.
    pub end: Option<usize>,
    /// Which kind of value it is.
    pub shape: Shape,
    /// One extent for each member of the value, in the value's order.
    pub members: Vec<Self>,
}

/// The kind of value that an [`Extent`] belongs to.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Shape {
    /// A value that has no members in the text.
    #[default]
    Scalar,
    /// A container of items.
    Array,
    /// A container of entries.
    Object,
}

/// The marks of all formats that `convert` reads, the foreign ones too.
static ANY_COMMENT: CommentStyle = CommentStyle {
    line_marks: &["#", "//"],
    block_marks: Some(["/*", "*/"]),
    ..CommentStyle::NONE
};

/// A comment of a text.
#[derive(Debug)]
pub struct Comment {
    span: Range<usize>,
    /// The lines without the marks. Only a `/* */` comment can have several.
    lines: Vec<String>,
}

impl Comment {
    /// Takes the comment at `span`, which includes its marks.
    pub fn new(text: &str, span: Range<usize>) -> Self {
        Self { lines: ANY_COMMENT.lines(&text[span.clone()]), span }
    }
}

/// Reads the comments of a text in one of our formats. Also returns how many there are.
///
/// # Errors
///
/// Fails if the text is invalid.
pub fn read_notes(format: Format, text: &str, options: &Options) -> Result<(Notes, usize)> {
    let language = format.language();
    let syntax = SyntaxTree::parse_valid(language, text, options)?;
    let spans = syntax.tokens().filter_map(|token| comment_in(language, token));
    let comments: Vec<_> = spans.map(|span| Comment::new(text, span)).collect();

    // Notes take much more memory than values, so a text that has nothing to note is spared them.
    let cursor = syntax.cursor;
    let has_blank_line = |token: Node<'_>| {
        token.tag() == Tag::Whitespace
            && token.end() < text.len()
            && follows_blank_line(&cursor, token.end())
    };
    if comments.is_empty() && !syntax.tokens().any(has_blank_line) {
        return Ok((Notes::default(), 0));
    }

    let root = extent_of(Loaded::new(language, &syntax, options)?.written(&syntax));
    drop(syntax);
    Ok((attach_comments(text, &root, &comments), comments.len()))
}

/// The span of the comment that a token is or holds.
fn comment_in(language: &dyn Editable, token: Node<'_>) -> Option<Range<usize>> {
    if token.tag() != Tag::Comment {
        return Some(range_in(token.syntax.cursor.text, language.comment_inside(token)?));
    }
    // Such a line is about the syntax of this text. The writer adds its own if it needs one.
    let is_about_syntax = language
        .comments()
        .is_some_and(|style| style.is_directive(token.text()) && style.is_reserved(token.text()));
    (!is_about_syntax).then(|| token.span())
}

fn extent_of(written: Written<'_>) -> Extent {
    // A name in the middle of a Para path, such as the `a` of `a -> b is 1`, has no text of its
    // own.
    let has_own_text = |site: &Site<'_>| site.key().is_none() || site.value().is_some();
    let span = match written.sites().rfind(has_own_text) {
        // A root without braces leaves the comments at its edges to its members.
        Some(site) if site.node.tag() == Tag::Entries => None,
        Some(site) => Some(site.slot().unwrap_or(site.node).span()),
        None => None,
    };
    let shape = if written.is_object() {
        Shape::Object
    } else if written.is_container() {
        Shape::Array
    } else {
        Shape::Scalar
    };

    Extent {
        start: span.as_ref().map(|span| span.start),
        end: span.map(|span| span.end),
        shape,
        members: written.members().map(extent_of).collect(),
    }
}

/// The first or the last byte of a value. A comment belongs to the edge before it or the one after
/// it.
#[derive(Clone, Copy)]
struct Edge {
    offset: usize,
    kind: EdgeKind,
    /// The value's number in a walk that visits each value before its members. The root is 0.
    value: usize,
}

#[derive(Clone, Copy, PartialEq)]
enum EdgeKind {
    Start,
    ScalarEnd,
    ContainerEnd,
}

/// Gives each comment to the value before it on its line, or else to the next value. Blank lines
/// between members are kept too. `comments` has to be in the order of the text.
pub fn attach_comments(text: &str, root: &Extent, comments: &[Comment]) -> Notes {
    let cursor = Cursor::new(text);

    // While comments are handed out, the notes are a flat list that `Edge::value` indexes.
    let mut notes = Vec::new();
    let mut edges = Vec::new();
    flatten(root, &mut notes, &mut edges);
    // The sort is stable, so of two values that start at one offset, the outer one stays first.
    edges.sort_by_key(|edge| edge.offset);

    for comment in comments {
        attach(comment, &cursor, &edges, &mut notes);
    }
    keep_blank_lines(&cursor, &edges, &mut notes);
    nest(root, &mut notes.into_iter())
}

/// Adds empty notes for a value and each value inside it, and lists their edges.
fn flatten(extent: &Extent, notes: &mut Vec<Notes>, edges: &mut Vec<Edge>) {
    let value = notes.len();
    notes.push(Notes { is_object: extent.shape == Shape::Object, ..Notes::default() });

    if let Some(offset) = extent.start {
        edges.push(Edge { offset, kind: EdgeKind::Start, value });
    }
    for member in &extent.members {
        flatten(member, notes, edges);
    }
    if let Some(end) = extent.end {
        let kind = match extent.shape {
            Shape::Scalar => EdgeKind::ScalarEnd,
            Shape::Array | Shape::Object => EdgeKind::ContainerEnd,
        };
        edges.push(Edge { offset: end.saturating_sub(1), kind, value });
    }
}

/// Adds one comment to the notes of the value that it is about.
fn attach(comment: &Comment, cursor: &Cursor<'_>, edges: &[Edge], notes: &mut [Notes]) {
    let span = &comment.span;
    let (earlier, later) = edges.split_at(edges.partition_point(|edge| edge.offset < span.start));
    let next = later.first();

    // In `[1, /* c */ 2]`, the comment follows `1` on its line, but it is about `2`.
    let leads_next = next.is_some_and(|next| {
        next.kind == EdgeKind::Start && is_one_line(cursor, span.end..next.offset.max(span.end))
    });
    let trailed = earlier.last().filter(|previous| {
        !leads_next
            && !cursor.starts_line(span.start)
            && is_one_line(cursor, previous.offset..span.start)
    });

    // There is room for only one line beside a value. Any more go above it or to its end.
    if let Some(edge) = trailed
        && let [line] = comment.lines.as_slice()
        && notes[edge.value].beside.is_none()
    {
        notes[edge.value].beside = Some(line.clone());
        return;
    }

    let lines = match trailed.or(next) {
        Some(edge) if edge.kind == EdgeKind::ContainerEnd => &mut notes[edge.value].closing,
        Some(edge) => &mut notes[edge.value].above,
        // The comment follows all values, so it closes the root.
        None => &mut notes[0].closing,
    };
    if follows_blank_line(cursor, span.start) {
        lines.push(None);
    }
    lines.extend(comment.lines.iter().cloned().map(Some));
}

/// Notes each blank line that stands right above a value.
fn keep_blank_lines(cursor: &Cursor<'_>, edges: &[Edge], notes: &mut [Notes]) {
    let mut previous_start = None;
    for edge in edges {
        // Of the values that start at one offset, only the outermost gets the blank line.
        if edge.kind != EdgeKind::Start || previous_start == Some(edge.offset) {
            continue;
        }
        previous_start = Some(edge.offset);
        if follows_blank_line(cursor, edge.offset) {
            notes[edge.value].above.push(None);
        }
    }
}

/// Turns the flat list of [`flatten`] into a tree of the shape of `extent`.
fn nest(extent: &Extent, flat: &mut vec::IntoIter<Notes>) -> Notes {
    let mut notes = flat.next().unwrap_or_default();
    notes.members = extent.members.iter().map(|member| nest(member, flat)).collect();

    // A blank line before the first member separates it from nothing.
    if let Some(first) = notes.members.first_mut()
        && first.above.first() == Some(&None)
    {
        first.above.remove(0);
    }
    notes
}

/// Whether `span` holds no line end.
fn is_one_line(cursor: &Cursor<'_>, span: Range<usize>) -> bool {
    // The search stops at the end of the span, so that it does not run down a very long line.
    cursor.within(span.clone()).line_end(span.start) == span.end
}

/// Whether a blank line separates `offset` from the text before it. Those at the top do not count.
fn follows_blank_line(cursor: &Cursor<'_>, offset: usize) -> bool {
    let before = cursor.text[..offset].trim_end_matches([' ', '\t', '\r', '\n']);
    let gap = &cursor.text[before.len()..offset];
    let line_end = if cursor.newline() == "\r" { '\r' } else { '\n' };
    before.len() > cursor.origin() && gap.matches(line_end).count() > 1
}

#[cfg(test)]
mod tests {
    use super::*;

    fn notes_of(format: Format, text: &str) -> Notes {
        read_notes(format, text, &Options::new()).unwrap().0
    }

    #[test]
    fn a_comment_goes_above_beside_or_to_the_end_of_a_value() {
        let root = notes_of(Format::Nesl, "# one\na = [ // two\n    1 // three\n    # four\n]\n");
        let array = &root.members[0];
        assert_eq!(array.above, [Some(" one".into())]);
        assert_eq!(array.beside.as_deref(), Some(" two"));
        assert_eq!(array.members[0].beside.as_deref(), Some(" three"));
        assert_eq!(array.closing, [Some(" four".into())]);
    }

    #[test]
    fn a_comment_before_a_value_on_its_line_is_about_that_value() {
        let root = notes_of(Format::Les, "[1, /* c */ 2]");
        assert_eq!(root.members[0].beside, None);
        assert_eq!(root.members[1].above, [Some(" c".into())]);
    }
}
