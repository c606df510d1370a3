//! Prints the tokens of a valid syntax tree with new whitespace between them.
//!
//! A line is indented one level more than the line on which the innermost open bracket stands. Two
//! brackets that open on one line thus add only one level:
//!
//! ```text
//! a = [{          level 0
//!     b = 1 +     level 1
//!         2       level 2, since it continues a member
//! }]              level 0
//! ```

use alloc::{string::String, vec::Vec};

use super::lines::push_multiline_string;
use super::{Formatting, Gap, push_newline};
use crate::scan::{Cursor, push_spaces};
use crate::settings::Options;
use crate::syntax::{Node, SyntaxTree, Tag};

/// The most line ends that are kept between two tokens, which makes one blank line.
const MAX_NEWLINES: usize = 2;

/// Returns the text of `syntax`, laid out by `rules`.
pub(super) fn print(rules: &dyn Formatting, syntax: &SyntaxTree<'_>, options: &Options) -> String {
    let old_len = syntax.cursor.text.len();
    let mut printer = Printer {
        rules,
        out: String::with_capacity(old_len + old_len / 4),
        indent_width: options.indent.unwrap_or(rules.indent()),
        opener_levels: Vec::new(),
        level: 0,
    };
    printer.print_document(syntax);
    printer.out
}

struct Printer<'a> {
    rules: &'a dyn Formatting,
    out: String,
    /// How many spaces one level of indentation has.
    indent_width: usize,
    /// For each bracket that is open, the level of the line on which it stands.
    opener_levels: Vec<usize>,
    /// The level of the line being printed.
    level: usize,
}

impl Printer<'_> {
    fn print_document(&mut self, syntax: &SyntaxTree<'_>) {
        let cursor = syntax.cursor;
        let byte_order_mark = &cursor.text[..cursor.pos];
        self.out.push_str(byte_order_mark);

        // Prose is copied as it is, and has its own line ends, so no gap is printed next to it.
        let mut previous: Option<Node<'_>> = None;
        for token in syntax.tokens().filter(|token| token.tag() != Tag::Whitespace) {
            if let Some(before) = previous
                && before.tag() != Tag::Prose
                && token.tag() != Tag::Prose
            {
                self.print_gap(cursor.within(before.end()..token.start()), before, token);
            }
            self.print_token(token);
            previous = Some(token);
        }

        if let Some(last) = previous
            && last.tag() != Tag::Prose
        {
            self.end_last_line(cursor.at(last.end()));
        }
    }

    /// Ends the line that `cursor` is on as it ends in the old text, or else as the first line does.
    fn end_last_line(&mut self, mut cursor: Cursor<'_>) {
        cursor.skip_line();
        let own_newline = cursor.take_to(cursor.pos + cursor.newline_len(cursor.pos));
        let newline = if own_newline.is_empty() { cursor.newline() } else { own_newline };
        push_newline(&mut self.out, newline);
    }

    /// Prints the whitespace between two tokens. The rest of `gap` is what stood there before.
    #[inline]
    fn print_gap(&mut self, gap: Cursor<'_>, before: Node<'_>, after: Node<'_>) {
        let written = gap.rest();
        // Most gaps are a single space, which needs no search for line ends.
        let starts_line = written != " " && self.copy_newlines(gap) > 0;

        if starts_line {
            self.level = self.level_of_line(after);
            push_spaces(&mut self.out, self.level * self.indent_width);
        } else if after.tag() == Tag::Comment {
            // The gap before a trailing comment keeps its width, since it may align a column.
            for blank in written.chars() {
                self.out.push(if blank == '\t' { blank } else { ' ' });
            }
        } else if self.needs_space(before, after, written) {
            self.out.push(' ');
        }
    }

    /// Copies the line ends in `gap`, up to [`MAX_NEWLINES`], and returns how many it copied.
    #[inline]
    fn copy_newlines(&mut self, mut gap: Cursor<'_>) -> usize {
        let mut count = 0;
        while !gap.at_end() {
            let len = gap.newline_len(gap.pos);
            if len > 0 && count < MAX_NEWLINES {
                push_newline(&mut self.out, &gap.text[gap.pos..gap.pos + len]);
                count += 1;
            }
            gap.pos = gap.after_spaces(gap.pos + len.max(1));
        }
        count
    }

    /// Whether a space goes between two tokens on one line that had `written` between them.
    #[inline]
    fn needs_space(&self, before: Node<'_>, after: Node<'_>, written: &str) -> bool {
        let gap = match before.tag() {
            Tag::Comment => Gap::AsWritten,
            _ => self.rules.gap(before, after),
        };
        match gap {
            Gap::None => false,
            Gap::AsWritten => !written.is_empty(),
            Gap::Space => true,
        }
    }

    /// Returns the level of indentation of a line that starts with `token`.
    fn level_of_line(&self, token: Node<'_>) -> usize {
        let opener_level = self.opener_levels.last().copied();
        if token.tag() == Tag::Close {
            return opener_level.unwrap_or(0);
        }
        if self.rules.stays_unindented(token) {
            return 0;
        }

        // A `{` on a line of its own lines up with the member that it belongs to.
        let member_level = opener_level.map_or(0, |level| level + 1);
        if token.text() == "{" || starts_member(token) { member_level } else { member_level + 1 }
    }

    #[inline]
    fn print_token(&mut self, token: Node<'_>) {
        match token.tag() {
            Tag::Open => {
                self.opener_levels.push(self.level);
                self.out.push_str(token.text());
            }
            Tag::Close => {
                // A bracket that opens later on this line counts from the outer level.
                let opener_level = self.opener_levels.pop().unwrap_or(0);
                self.level = self.level.min(opener_level);
                self.out.push_str(token.text());
            }
            Tag::Comment => self.print_comment(token),
            Tag::MultilineString => self.print_multiline_string(token),
            Tag::String => self.print_string(token),
            _ => self.out.push_str(token.text()),
        }
    }

    /// Prints a comment. The further lines of a `/* */` comment move as far as its first line has.
    fn print_comment(&mut self, token: Node<'_>) {
        let mut lines = token.syntax.cursor.within(token.span());
        let first_line = lines.take_to(lines.line_end(lines.pos));
        if lines.at_end() {
            self.out.push_str(token.text().trim_end_matches([' ', '\t']));
            return;
        }

        let old_margin = token.syntax.cursor.indentation(token.start());
        let new_margin = self.printed_margin(token);
        self.out.push_str(first_line);
        while !lines.at_end() {
            self.out.push_str(lines.take_to(lines.pos + lines.newline_len(lines.pos)));
            let line = lines.take_to(lines.line_end(lines.pos));
            // A line that is empty or stands left of the first one has no place to keep.
            match line.strip_prefix(old_margin) {
                Some(content) if !line.is_empty() => {
                    self.out.push_str(&new_margin);
                    self.out.push_str(content);
                }
                _ => self.out.push_str(line),
            }
        }
    }

    /// The indentation of the line being printed, on which `token` is about to start.
    fn printed_margin(&self, token: Node<'_>) -> String {
        let printed = Cursor::with_newline(&self.out, token.syntax.cursor.newline());
        String::from(printed.indentation(self.out.len()))
    }

    fn print_multiline_string(&mut self, token: Node<'_>) {
        let margin = " ".repeat(self.level * self.indent_width);
        let unit = " ".repeat(self.indent_width);
        let lines = token.syntax.cursor.within(token.span());
        push_multiline_string(&mut self.out, lines, &margin, &unit, None);
    }

    #[inline]
    fn print_string(&mut self, token: Node<'_>) {
        // Few strings need the margin, so it is only looked for on demand.
        let margin = || self.printed_margin(token);
        match self.rules.reindent_string(token, &margin) {
            Some(text) => self.out.push_str(&text),
            None => self.out.push_str(token.text()),
        }
    }
}

/// Whether `token` is the first token of something that stands directly in a list, as opposed to
/// a later part of a member.
fn starts_member(token: Node<'_>) -> bool {
    // An opener is a child of the list that it opens, but it is no member of that list.
    let mut next = if token.tag() == Tag::Open { token.parent() } else { Some(token) };
    while let Some(node) = next
        && node.start() == token.start()
    {
        next = node.parent();
        if next.is_some_and(aligns_children) {
            return true;
        }
    }
    false
}

/// Whether the children of `node` all get the same indentation when they start a line.
fn aligns_children(node: Node<'_>) -> bool {
    node.tag().is_member_list()
        || matches!(
            node.tag(),
            Tag::Parens | Tag::Attributes | Tag::Attributed | Tag::Block | Tag::Document
        )
}
