//! Reading and writing the comment of one member.

use alloc::{string::String, vec, vec::Vec};

use super::rows::Row;
use super::table::Table;
use super::{Editable, Site, Written, search};
use crate::error::{Error, Result};
use crate::scan::range_in;
use crate::syntax::{Edit, Node, Tag};

/// How a format writes comments.
pub(crate) struct CommentStyle {
    /// What starts a comment that runs to the end of its line. The first mark is the usual one on
    /// a line of its own, and the last is the usual one after a value.
    pub line_marks: &'static [&'static str],
    /// What opens and closes a comment that may stand inside a line.
    pub block_marks: Option<[&'static str; 2]>,
    /// How the comments start that tools act on. They belong to no member, so they stay at the top.
    pub directives: &'static [&'static str],
    /// How the comments start that change how the text is read. No new comment may look like one.
    #[cfg_attr(not(feature = "schema"), expect(dead_code))]
    pub reserved: &'static [&'static str],
}

impl CommentStyle {
    /// A base for the styles that have no use for some of the fields.
    pub const NONE: Self =
        Self { line_marks: &[], block_marks: None, directives: &[], reserved: &[] };

    pub fn is_directive(&self, comment: &str) -> bool {
        first_prefix(comment, self.directives).is_some()
    }

    #[cfg(feature = "schema")]
    pub fn is_reserved(&self, comment: &str) -> bool {
        first_prefix(comment, self.reserved).is_some()
    }

    pub fn is_block(&self, comment: &str) -> bool {
        self.block_marks.is_some_and(|[opener, _]| comment.starts_with(opener))
    }

    /// The mark that a line comment starts with.
    fn mark_of(&self, comment: &str) -> Option<&'static str> {
        first_prefix(comment, self.line_marks)
    }

    /// The lines of a comment, without its marks. Those of a block lose their decoration too, and
    /// start with one blank as a line comment usually does.
    pub fn lines(&self, comment: &str) -> Vec<String> {
        if !self.is_block(comment) {
            let text = &comment[self.mark_of(comment).map_or(0, str::len)..];
            return vec![text.trim_end().replace('\r', " ")];
        }
        let [opener, closer] = self.block_marks.unwrap_or_default();
        let inner = &comment[opener.len()..];
        let inner = inner.strip_suffix(closer).unwrap_or(inner).trim_start_matches('*').trim();

        let mut lines = Vec::new();
        for line in inner.replace("\r\n", "\n").split(['\n', '\r']) {
            let line = line.trim();
            let text = line.strip_prefix("* ").unwrap_or(line).trim_matches('*');
            lines.push([" ", text].concat().trim_end().into());
        }
        lines
    }

    /// A comment for a line of its own. `text` follows the mark directly, unless that is reserved.
    #[cfg(feature = "schema")]
    pub(super) fn above(&self, text: &str) -> String {
        let mark = self.line_marks[0];
        let comment = [mark, text].concat();
        if self.is_reserved(&comment) { [mark, " ", text].concat() } else { comment }
    }

    /// A comment for the end of a line.
    #[cfg(feature = "schema")]
    pub(super) fn beside(&self, text: &str) -> String {
        let mark = self.line_marks[self.line_marks.len() - 1];
        let is_spaced = text.is_empty() || text.starts_with([' ', '\t', '/']);
        [mark, if is_spaced { "" } else { " " }, text].concat()
    }

    /// One line of text as a comment with the marks of `old`, or else with the usual ones.
    fn like(&self, old: Option<&str>, usual_mark: &str, text: &str) -> String {
        if let Some([opener, closer]) = self.block_marks
            && old.is_some_and(|old| self.is_block(old))
            && !text.is_empty()
            && !text.contains(opener)
            && !text.contains(closer)
        {
            return [opener, text, closer].join(" ");
        }
        let mark = old.and_then(|old| self.mark_of(old)).unwrap_or(usual_mark);
        [mark, " ", text].concat().trim_end().into()
    }
}

/// The first of `prefixes` that `text` starts with.
fn first_prefix(text: &str, prefixes: &[&'static str]) -> Option<&'static str> {
    let found = prefixes.iter().find(|&&prefix| text.starts_with(prefix))?;
    Some(found)
}

/// The comment of each entry and item of a text that has one, without its marks.
#[derive(Clone, Default)]
pub(crate) struct Comments {
    /// The comments, by the id of their value.
    texts: Table<String>,
}

impl Comments {
    pub fn of(language: &dyn Editable, root: Written<'_>) -> Self {
        let mut comments = Self::default();
        if let Some(style) = language.comments()
            && search::has_element(root.syntax, Tag::Comment)
        {
            comments.collect(root, style);
        }
        comments
    }

    pub fn get(&self, id: u64) -> Option<&str> {
        Some(self.texts.get(id)?)
    }

    fn collect(&mut self, value: Written<'_>, style: &CommentStyle) {
        if let (Some(id), Some(site)) = (value.id(), value.commented_site())
            && let Some(text) = comment_of(site, style)
        {
            self.texts.insert(id, text);
        }
        for member in value.members() {
            self.collect(member, style);
        }
    }
}

/// The comments above an entry or item, or else those on its line, as one text.
fn comment_of(site: Site<'_>, style: &CommentStyle) -> Option<String> {
    let slot = site.slot()?;
    let row = Row::of(slot, Some(style));
    let mut tokens = row.comments_above(slot);
    if tokens.is_empty() {
        tokens = row.comments_inline(slot);
    }

    let mut lines = Vec::new();
    for token in &tokens {
        for line in &style.lines(token.text()) {
            lines.push(String::from(line.strip_prefix(' ').unwrap_or(line)));
        }
    }
    if lines.is_empty() { None } else { Some(lines.join("\n")) }
}

/// The text with `new` in place of the comment of the member at `site`.
pub(super) fn with_comment(language: &dyn Editable, site: Site<'_>, new: &str) -> Result<String> {
    let refusal = |why: &'static str, hint: &'static str| {
        Error::unsupported(why).with_hint(hint).at(site.node.span())
    };
    let Some(style) = language.comments() else {
        return Err(refusal("a block has no comments", "write the remark outside the block"));
    };
    let shares_line = || {
        refusal(
            "only a member that starts its line can have a comment",
            "put it on a line of its own",
        )
    };
    let slot = site.slot().ok_or_else(shares_line)?;
    let row = Row::of(slot, Some(style));
    if !row.starts_line {
        return Err(shares_line());
    }

    let mut lines = Vec::new();
    for line in new.lines() {
        for part in line.split('\r') {
            lines.push(part);
        }
    }
    let edits = comment_edits(style, slot, &row, &lines);
    Ok(Edit::apply(edits, slot.syntax.cursor.text))
}

/// The edits that give the member `slot` a comment of these lines.
fn comment_edits(style: &CommentStyle, slot: Node<'_>, row: &Row<'_>, lines: &[&str]) -> Vec<Edit> {
    let cursor = slot.syntax.cursor;
    let mut edits = Vec::new();
    let mut old = row.comments_above(slot);
    if old.is_empty() {
        old = row.comments_inline(slot);
        // One line can take the place of one comment on the member's line.
        if let [token] = old[..]
            && let [line] = lines
        {
            let usual_mark = style.line_marks[style.line_marks.len() - 1];
            let comment = style.like(Some(token.text()), usual_mark, line);
            if style.is_block(&comment) == style.is_block(token.text()) {
                return vec![Edit::new(token.span(), comment)];
            }
        }
        for part in row.inline_parts() {
            if !part.is_empty() {
                edits.push(Edit::new(range_in(cursor.text, part), ""));
            }
        }
    }

    let mut above = String::new();
    for line in lines {
        above.push_str(cursor.indentation(slot.start()));
        above.push_str(&style.like(old.first().map(|old| old.text()), style.line_marks[0], line));
        above.push_str(cursor.newline());
    }
    edits.push(Edit::new(range_in(cursor.text, row.above), above));
    edits
}
