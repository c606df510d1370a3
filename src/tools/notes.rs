//! Decides which value each comment of a text is about, so that `convert` can write it there again.
//!
//! Only offsets are used, so this serves our formats and the foreign ones alike. A reader describes
//! its values as a tree of [`Extent`]s, and [`attach_comments`] fills a tree of [`Notes`] of the
//! same shape:
//!
//! ```text
//! // one           above `a`
//! a = [  // two    beside `a`
//!     1  // three  beside `a[0]`
//!     // four      closing `a`
//! ]
//! ```

use alloc::{collections::BTreeMap, string::String, vec::Vec};
use core::mem;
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
    /// Where the value ends: with the scalar, the closing bracket, or the last comment inside it.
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

/// Adds the comments of a text in one of our formats to `notes`, and returns how many there are.
///
/// # Errors
///
/// Fails if the text is invalid.
pub fn read_comments(
    format: Format,
    text: &str,
    options: &Options,
    notes: &mut Notes,
) -> Result<usize> {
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
        return Ok(0);
    }

    let root = extent_of(Loaded::new(language, &syntax, options)?.written(&syntax));
    drop(syntax);
    attach_comments(text, &root, &comments, notes);
    Ok(comments.len())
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
    value: u32,
}

#[derive(Clone, Copy, PartialEq)]
enum EdgeKind {
    Start,
    ScalarEnd,
    ContainerEnd,
}

/// Gives each comment to the value before it on its line, or else to the next value. Blank lines
/// between members are kept too. `comments` has to be in the order of the text.
pub fn attach_comments(text: &str, root: &Extent, comments: &[Comment], notes: &mut Notes) {
    let cursor = Cursor::new(text);
    let mut edges = Vec::new();
    list_edges(root, &mut 0, &mut edges);
    // The sort is stable, so of two values that start at one offset, the outer one stays first.
    edges.sort_by_key(|edge| edge.offset);

    let mut found = Found::new();
    for (comment, next_code) in comments.iter().zip(code_after(text, comments)) {
        attach(comment, next_code, &cursor, &edges, &mut found);
    }
    keep_blank_lines(&cursor, &edges, &mut found);
    nest(root, &mut 0, &mut found, notes);
}

/// The notes of the values that have any, by [`Edge::value`].
type Found = BTreeMap<u32, Notes>;

/// For each comment, the first offset after it that is in no comment and is no blank of its line.
fn code_after(text: &str, comments: &[Comment]) -> Vec<usize> {
    let mut offsets = alloc::vec![0; comments.len()];
    for (index, comment) in comments.iter().enumerate().rev() {
        let next = text.len() - text[comment.span.end..].trim_start_matches([' ', '\t']).len();
        let is_comment = comments.get(index + 1).is_some_and(|it| it.span.start == next);
        offsets[index] = if is_comment { offsets[index + 1] } else { next };
    }
    offsets
}

/// Lists the edges of a value and of each value inside it. `count` values have come before it.
fn list_edges(extent: &Extent, count: &mut u32, edges: &mut Vec<Edge>) {
    let value = *count;
    *count += 1;

    if let Some(offset) = extent.start {
        edges.push(Edge { offset, kind: EdgeKind::Start, value });
    }
    for member in &extent.members {
        list_edges(member, count, edges);
    }
    if let Some(end) = extent.end {
        let kind = match extent.shape {
            Shape::Scalar => EdgeKind::ScalarEnd,
            Shape::Array | Shape::Object => EdgeKind::ContainerEnd,
        };
        edges.push(Edge { offset: end.saturating_sub(1), kind, value });
    }
}

/// Adds one comment to the notes of the value that it is about. See [`code_after`] for `next_code`.
fn attach(
    comment: &Comment,
    next_code: usize,
    cursor: &Cursor<'_>,
    edges: &[Edge],
    found: &mut Found,
) {
    let span = &comment.span;
    let (earlier, later) = edges.split_at(edges.partition_point(|edge| edge.offset < span.start));
    let next = later.first();

    // In `[1, /* c */ 2]`, the comment follows `1` on its line, but it is about `2`.
    // In `[1 /* c */, 2]`, a separator comes between the comment and `2`.
    let leads_next =
        next.is_some_and(|next| next.kind == EdgeKind::Start && next.offset == next_code);
    let trailed = earlier.last().filter(|previous| {
        !leads_next
            && !cursor.starts_line(span.start)
            && is_one_line(cursor, previous.offset..span.start)
    });

    // A comment that follows all values closes the root.
    let edge = trailed.or(next);
    let notes = found.entry(edge.map_or(0, |edge| edge.value)).or_default();

    // There is room for only one line beside a value. Any more go above it or to its end.
    if let [line] = comment.lines.as_slice()
        && trailed.is_some()
        && notes.beside.is_none()
    {
        notes.beside = Some(line.clone());
        return;
    }

    let is_closing = edge.is_none_or(|edge| edge.kind == EdgeKind::ContainerEnd);
    let lines = if is_closing { &mut notes.closing } else { &mut notes.above };
    if follows_blank_line(cursor, span.start) {
        lines.push(None);
    }
    lines.extend(comment.lines.iter().cloned().map(Some));
}

/// Notes each blank line that stands right above a value.
fn keep_blank_lines(cursor: &Cursor<'_>, edges: &[Edge], found: &mut Found) {
    let mut previous_start = None;
    for edge in edges {
        // Of the values that start at one offset, only the outermost gets the blank line.
        if edge.kind != EdgeKind::Start || previous_start == Some(edge.offset) {
            continue;
        }
        previous_start = Some(edge.offset);
        if follows_blank_line(cursor, edge.offset) {
            found.entry(edge.value).or_default().above.push(None);
        }
    }
}

/// Moves what has been found for a value and those inside it into `notes`. `count` values have come
/// before it.
fn nest(extent: &Extent, count: &mut u32, found: &mut Found, notes: &mut Notes) {
    if let Some(own) = found.remove(count) {
        notes.above = own.above;
        notes.beside = own.beside;
        notes.closing = own.closing;
    }
    notes.is_object |= extent.shape == Shape::Object;
    *count += 1;

    for (index, member) in extent.members.iter().enumerate() {
        let mut own = notes.members.get_mut(index).map(mem::take).unwrap_or_default();
        nest(member, count, found, &mut own);
        // A blank line before the first member separates it from nothing.
        if index == 0 && own.above.first() == Some(&None) {
            own.above.remove(0);
        }
        notes.set_member(index, own);
    }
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
    before.len() > cursor.content_start() && gap.matches(line_end).count() > 1
}

#[cfg(test)]
mod tests {
    use super::*;

    fn notes_of(format: Format, text: &str) -> Notes {
        let mut notes = Notes::default();
        read_comments(format, text, &Options::new(), &mut notes).unwrap();
        notes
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
