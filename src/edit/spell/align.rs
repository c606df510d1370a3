//! Finds the columns at which the entries of a paragraph are aligned, so that others can follow.
//!
//! ```text
//! name    = :shop
//! timeout = 30
//! host    = :x      a new entry is padded to the same column
//! ```

use alloc::{string::String, vec::Vec};

use hashbrown::HashMap;

use super::Speller;
use crate::syntax::{Node, Tag};

/// How many parts of an entry can be aligned: its type, what assigns the value, and the value.
const STOPS: usize = 3;

/// Which of those parts a child of an entry is.
fn stop_of(child: Node<'_>) -> Option<usize> {
    match child.tag() {
        Tag::Annotation => Some(0),
        Tag::Assign => Some(1),
        tag if tag.is_member() => Some(2),
        _ => None,
    }
}

/// For each part that is aligned, its distance in characters from the start of the entry.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct Columns([Option<usize>; STOPS]);

impl Columns {
    /// Adds the blanks that bring `child` to its column. The entry starts at `start` in `out`.
    pub(super) fn pad(&self, out: &mut String, start: usize, child: Node<'_>) {
        // What canonical text writes without a blank before it, such as a colon, stays that way.
        if let Some(column) = stop_of(child).and_then(|stop| self.0[stop])
            && out.ends_with(' ')
        {
            for _ in out[start..].chars().count()..column {
                out.push(' ');
            }
        }
    }
}

/// The columns of all aligned paragraphs of a text. A paragraph is a run of members without a blank
/// line between them.
#[derive(Default)]
pub(super) struct Alignments {
    /// For each member of an aligned paragraph, by its id, the position of its columns.
    positions: HashMap<u64, usize>,
    columns: Vec<Columns>,
}

/// What the entries of one paragraph show about one part.
#[derive(Clone, Copy, Default)]
struct Evidence {
    /// The column of the entries that have extra blanks before the part.
    padded: Option<usize>,
    /// The first column at which any entry has the part. An entry with a long key may overshoot.
    leftmost: Option<usize>,
    /// Whether the padded entries have different columns.
    is_ragged: bool,
}

impl Evidence {
    fn add(&mut self, column: usize, is_padded: bool) {
        if is_padded {
            self.is_ragged |= *self.padded.get_or_insert(column) != column;
        }
        self.leftmost = Some(self.leftmost.map_or(column, |other| other.min(column)));
    }

    fn column(self) -> Option<usize> {
        if self.is_ragged || self.leftmost != self.padded { None } else { self.padded }
    }
}

impl Speller<'_> {
    /// The columns of the paragraph that `member` is in.
    pub(in crate::edit) fn columns_at(&self, member: Node<'_>) -> Columns {
        if !member.has_parent(Tag::Entries) && !member.has_parent(Tag::Object) {
            return Columns::default();
        }
        let all = self.alignments.get_or_init(|| {
            let mut all = Alignments::default();
            for list in self.syntax.elements() {
                if matches!(list.tag(), Tag::Entries | Tag::Object) {
                    self.find_alignments(list, &mut all);
                }
            }
            all
        });
        match all.positions.get(&u64::from(member.id)) {
            Some(&at) => all.columns[at],
            None => Columns::default(),
        }
    }

    /// The blanks that keep an entry aligned if `key` is respelled as `new`, with the token that
    /// they replace.
    pub(in crate::edit) fn realign<'s>(
        &self,
        key: Node<'s>,
        new: &str,
    ) -> Option<(Node<'s>, String)> {
        let entry = key.parent()?;
        let columns = self.columns_at(entry);
        for blanks in key.later_siblings() {
            if blanks.tag() != Tag::Whitespace {
                continue;
            }
            let next = blanks.later_siblings().next()?;
            if let Some(column) = stop_of(next).and_then(|stop| columns.0[stop]) {
                let before =
                    width(entry, blanks) - key.text().chars().count() + new.chars().count();
                return Some((blanks, " ".repeat(column.saturating_sub(before).max(1))));
            }
        }
        None
    }

    fn find_alignments(&self, list: Node<'_>, all: &mut Alignments) {
        let mut members = Vec::new();
        let mut evidence = [Evidence::default(); STOPS];
        for child in list.children() {
            if child.tag().is_member() {
                members.push(u64::from(child.id));
                self.measure(child, &mut evidence);
            }
            let is_last = child.later_siblings().next().is_none();
            if !is_last && !has_blank_line(child) {
                continue;
            }

            let [annotation, assign, value] = evidence;
            let columns = Columns([annotation.column(), assign.column(), value.column()]);
            if columns != Columns::default() {
                for &member in &members {
                    all.positions.insert(member, all.columns.len());
                }
                all.columns.push(columns);
            }
            members.clear();
            evidence = [Evidence::default(); STOPS];
        }
    }

    fn measure(&self, entry: Node<'_>, evidence: &mut [Evidence; STOPS]) {
        if entry.tag() != Tag::Entry || !entry.syntax.cursor.starts_line(entry.start()) {
            return;
        }
        // People seldom pad the key of a section, so one that is not padded counts for nothing.
        let is_section = !self.is_one_line(entry);
        let mut is_padded = false;
        for child in entry.children() {
            if let Some(stop) = stop_of(child)
                && (is_padded || !is_section)
            {
                evidence[stop].add(width(entry, child), is_padded);
            }
            let text = child.text();
            is_padded = text.len() > 1 && text.bytes().all(|byte| byte == b' ');
        }
    }
}

/// The number of characters in `entry` before its child `part`.
fn width(entry: Node<'_>, part: Node<'_>) -> usize {
    entry.text()[..part.start() - entry.start()].chars().count()
}

fn has_blank_line(token: Node<'_>) -> bool {
    if token.tag() != Tag::Whitespace {
        return false;
    }
    let cursor = token.syntax.cursor.within(token.span());
    let first = cursor.line_end(token.start());
    cursor.line_end(first + cursor.newline_len(first)) < token.end()
}
