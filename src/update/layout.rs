//! Adding and removing members without disturbing the text around them.

use alloc::{format, string::String, vec, vec::Vec};
use core::ops::Range;

use super::{Dialect, Document, Place, spell};
use crate::Value;
use crate::error::Result;
use crate::scan::is_blank;
use crate::tree::outline::{Edit, Site};
use crate::tree::{Id, Kind};

/// A member to be written, with its key unless it is a nameless item, and its index for errors.
pub(super) struct Member {
    pub key: Option<String>,
    pub index: usize,
    pub value: Value,
}

/// A member or spread that is written in a container, for others to go next to.
#[derive(Clone)]
pub(super) struct Anchor {
    pub span: Range<usize>,
    /// Where its own key starts. In Para a path to the container comes before that.
    pub key: usize,
}

impl From<&Site> for Anchor {
    fn from(site: &Site) -> Self {
        Self { span: site.span.clone(), key: site.key.start }
    }
}

impl From<Range<usize>> for Anchor {
    fn from(span: Range<usize>) -> Self {
        Self { key: span.start, span }
    }
}

/// The lines of a member that has them to itself.
struct Lines<'de> {
    margin: &'de str,
    /// The `,` or `;` after the member.
    separator: &'de str,
    /// With the last line's end.
    span: Range<usize>,
}

impl<'de, D: Dialect> Document<'de, D> {
    fn blanks_before(&self, at: usize) -> usize {
        at - self.cursor.bytes()[..at].iter().rev().take_while(|&&byte| is_blank(byte)).count()
    }

    fn blanks_after(&self, at: usize) -> usize {
        at + self.cursor.bytes()[at..].iter().take_while(|&&byte| is_blank(byte)).count()
    }

    /// The indentation before `at`, if nothing else comes before it on its line.
    pub(super) fn own_margin(&self, at: usize) -> Option<&'de str> {
        let start = self.blanks_before(at);
        (start == self.cursor.origin() || self.cursor.newline_len(start - 1) == 1)
            .then(|| &self.cursor.text[start..at])
    }

    /// The indentation of the line that holds `at`. The search gives up on a very long line, or
    /// many edits in one would take quadratic time.
    fn margin(&self, at: usize) -> &'de str {
        let before = &self.cursor.bytes()[at.saturating_sub(1024)..at];
        let start = memchr::memrchr2(b'\n', b'\r', before).map(|end| at - before.len() + end + 1);
        let start =
            start.unwrap_or(if before.len() == at { self.cursor.origin().min(at) } else { at });
        &self.cursor.text[start..self.blanks_after(start)]
    }

    /// The `,` or `;` after `at`.
    fn separator(&self, at: usize) -> Option<Range<usize>> {
        let at = self.blanks_after(at);
        matches!(self.cursor.byte(at), b',' | b';').then_some(at..at + 1)
    }

    fn lines(&self, span: &Range<usize>) -> Option<Lines<'de>> {
        let margin = self.own_margin(span.start)?;
        let separator = self.separator(span.end).unwrap_or(span.end..span.end);
        let mut cursor = self.cursor;
        cursor.pos = self.blanks_after(separator.end);
        while let Some(end) = D::comment_end(&cursor) {
            cursor.pos = self.blanks_after(end);
        }
        (cursor.eat_newline() || cursor.at_end()).then(|| Lines {
            margin,
            separator: &cursor.text[separator],
            span: span.start - margin.len()..cursor.pos,
        })
    }

    /// The place of the text at `old`, which is part of the member at `member`.
    pub(super) fn place(&self, old: Range<usize>, member: &Range<usize>) -> Place<'de> {
        let text = &self.cursor.text[old.clone()];
        let was_inline =
            text.len() > 2 && text.starts_with(['[', '{']) && !text.contains(['\n', '\r']);
        Place {
            inline: was_inline || self.lines(member).is_none(),
            tight: self.cursor.newline_len(old.end) == 0 && old.end < self.cursor.text.len(),
            quoted_keys: false,
            old: text,
            sites: &[],
            margin: self.margin(member.start),
            unit: self.unit,
            newline: self.cursor.newline(),
        }
    }

    /// Keeps an edit from changing the meaning of the bytes next to it.
    pub(super) fn kept_apart(&self, mut edit: Edit) -> Edit {
        // A CR that ends the last string of a text would become part of a line end.
        if edit.text.starts_with('\n') && self.cursor.text[..edit.span.start].ends_with('\r') {
            edit.text.insert(0, '\r');
        }
        D::keep_apart(&self.cursor, &mut edit);
        edit
    }

    /// The `,` or `;` that a later line starts with, if that is what comes after `at`.
    fn leading_separator(&self, at: usize) -> Option<Range<usize>> {
        let mut cursor = self.cursor.at(at);
        loop {
            cursor.pos += cursor.rest().len() - cursor.rest().trim_ascii_start().len();
            match D::comment_end(&cursor) {
                Some(end) => cursor.pos = end,
                None => return self.separator(cursor.pos).filter(|_| self.separator(at).is_none()),
            }
        }
    }

    /// Removes a member with one separator, and with its line and trailing comment if it has them.
    pub(super) fn removal(&self, span: &Range<usize>) -> impl Iterator<Item = Edit> + use<D> {
        let (before, far) = (self.blanks_before(span.start), self.leading_separator(span.end));
        let follows_separator = before > 0 && matches!(self.cursor.byte(before - 1), b',' | b';');
        let near = match (self.lines(span), self.separator(span.end)) {
            (Some(lines), _) => lines.span,
            (_, Some(separator)) => span.start..self.blanks_after(separator.end),
            _ if follows_separator && far.is_none() => before - 1..span.end,
            _ => span.clone(),
        };
        [near].into_iter().chain(far).map(|span| Edit::new(span, ""))
    }

    /// Removes members, and the separator that would be left at the end of their line.
    pub(super) fn removals(&self, mut spans: Vec<Range<usize>>) -> Vec<Edit> {
        spans.sort_by_key(|span| span.start);
        let mut runs: Vec<Range<usize>> = Vec::new();
        for span in spans {
            match runs.last_mut() {
                Some(run)
                    if self
                        .separator(run.end)
                        .is_some_and(|gap| self.blanks_after(gap.end) == span.start) =>
                {
                    run.end = span.end
                }
                _ => runs.push(span),
            }
        }
        runs.iter().flat_map(|run| self.removal(run)).collect()
    }

    fn spell(&self, members: &[Member], prefix: &str, place: &Place<'_>) -> Result<Vec<String>> {
        let spell = |member: &Member| match &member.key {
            Some(key) => {
                spell::entry::<D>(key, &member.value, place).map(|entry| format!("{prefix}{entry}"))
            }
            None => spell::value::<D>(&member.value, place)
                .map_err(|error| error.in_index(member.index)),
        };
        members.iter().map(spell).collect()
    }

    /// The members as they can stand at `anchor`, and what goes between two of them.
    fn beside(
        &self,
        container: Id,
        anchor: &Anchor,
        members: &[Member],
    ) -> Result<(Vec<String>, &'de str)> {
        let first = self.sites_in(container).first().and_then(|site| self.separator(site.span.end));
        let usual = first.map(|separator| &self.cursor.text[separator]);
        let own_line = self.lines(&anchor.span).is_some();
        let is_array = matches!(self.tree[container].kind, Kind::Array(_));
        let separator =
            usual.unwrap_or(if D::INLINE && (!own_line || (is_array && D::ITEM_COMMAS)) {
                ","
            } else {
                ""
            });
        let neighbour = self.place(anchor.span.clone(), &anchor.span);
        let quoted_keys = !is_array && self.cursor.byte(anchor.key) == b'"';
        let place = Place { tight: !own_line, quoted_keys, old: "", ..neighbour };
        Ok((
            self.spell(members, &self.cursor.text[anchor.span.start..anchor.key], &place)?,
            separator,
        ))
    }

    /// What goes between members that are added on the line of `anchor`.
    fn joint(&self, anchor: &Anchor, separator: &str) -> String {
        if D::INLINE && self.lines(&anchor.span).is_none() {
            return format!("{separator} ");
        }
        format!("{separator}{}{}", self.cursor.newline(), self.margin(anchor.span.start))
    }

    pub(super) fn insert_after(
        &self,
        container: Id,
        anchor: &Anchor,
        members: &[Member],
    ) -> Result<Vec<Edit>> {
        let (texts, separator) = self.beside(container, anchor, members)?;
        let (joint, end) = (self.joint(anchor, separator), anchor.span.end);
        let Some(lines) = self.lines(&anchor.span) else {
            return Ok(vec![Edit::new(end..end, format!("{joint}{}", texts.join(&joint)))]);
        };
        let added = format!("{}{}{}", lines.margin, texts.join(&joint), lines.separator);
        let (at, newline) = (lines.span.end, self.cursor.newline());
        let is_ended = self.cursor.newline_len(at - 1) == 1;
        let missing = if lines.separator.is_empty() { separator } else { "" };
        Ok(vec![
            Edit::new(end..end, missing),
            Edit::new(at..at, if is_ended { added + newline } else { format!("{newline}{added}") }),
        ])
    }

    /// Inserts before `anchor`, and before the comments that stand directly above it.
    pub(super) fn insert_before(
        &self,
        container: Id,
        anchor: &Anchor,
        members: &[Member],
    ) -> Result<Vec<Edit>> {
        let (texts, separator) = self.beside(container, anchor, members)?;
        let joint = self.joint(anchor, separator);
        let Some(lines) = self.lines(&anchor.span) else {
            return Ok(vec![Edit::new(
                anchor.span.start..anchor.span.start,
                texts.join(&joint) + &joint,
            )]);
        };
        let mut at = lines.span.start;
        while at > self.cursor.origin() {
            let mut above = self.cursor;
            let start = above.line_start(at - 1);
            above.pos = self.blanks_after(start);
            if D::comment_end(&above) != Some(above.line_end(above.pos)) {
                break;
            }
            at = start;
        }
        Ok(vec![Edit::new(
            at..at,
            format!("{}{}{separator}{}", lines.margin, texts.join(&joint), self.cursor.newline()),
        )])
    }

    /// Puts members in place of a spread.
    pub(super) fn insert_over(
        &self,
        container: Id,
        span: &Range<usize>,
        members: &[Member],
    ) -> Result<Edit> {
        let anchor = span.clone().into();
        let (texts, separator) = self.beside(container, &anchor, members)?;
        let (mut text, end) = (texts.join(&self.joint(&anchor, separator)), span.end);
        // The comment after the spread must not become part of a string that takes its whole line.
        if self.lines(span).is_some() && self.place(span.clone(), span).tight && !D::ITEM_COMMAS {
            text.push_str(self.cursor.newline());
            text.push_str(self.margin(span.start));
            return Ok(Edit::new(span.start..self.blanks_after(end), text));
        }
        Ok(Edit::new(span.clone(), text))
    }

    /// Fills a container in which nothing is written. `member` is the entry that holds it.
    pub(super) fn insert_into(
        &self,
        container: Id,
        body: Range<usize>,
        member: &Range<usize>,
        members: &[Member],
    ) -> Result<Edit> {
        let (inner, newline) = (&self.cursor.text[body.clone()], self.cursor.newline());
        let is_bare = self.is_bare(container);
        let is_array = matches!(self.tree[container].kind, Kind::Array(_));
        let outer = Place { old: "", ..self.place(body.clone(), member) };
        let has_lines = is_bare || inner.contains(['\n', '\r']);
        let is_short = is_array
            && members.iter().all(|member| {
                member.value.as_array().is_none() && member.value.as_object().is_none()
            });
        if D::INLINE && !has_lines && (outer.inline || is_short) {
            let texts = self.spell(members, "", &Place { inline: true, tight: true, ..outer })?;
            if outer.inline || !texts.iter().any(|text| text.contains(newline)) {
                let padding = if is_array { "" } else { " " };
                return Ok(Edit::new(body, format!("{padding}{}{padding}", texts.join(", "))));
            }
        }
        let margin = if is_bare { String::new() } else { outer.deeper::<D>() };
        let texts = self.spell(
            members,
            "",
            &Place { inline: false, tight: false, margin: &margin, ..outer },
        )?;
        let comma = if is_array && D::ITEM_COMMAS { "," } else { "" };
        let lines =
            format!("{margin}{}{newline}", texts.join(&format!("{comma}{newline}{margin}")));
        Ok(match self.own_margin(body.end) {
            Some(closer) => Edit::new(body.end - closer.len()..body.end - closer.len(), lines),
            None if is_bare => Edit::new(body.end..body.end, format!("{newline}{lines}")),
            None => Edit::new(
                self.blanks_before(body.end).max(body.start)..body.end,
                format!("{newline}{lines}{}", outer.margin),
            ),
        })
    }
}
