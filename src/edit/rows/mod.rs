//! A list as rows of text, which are added, removed and moved with their separators.

mod row;

use alloc::{borrow::Cow, string::String, vec::Vec};
use core::{iter, ops::Range};

use hashbrown::HashMap;

pub(super) use row::{Content, Row, has_comments, has_tag};

use super::Speller;
use super::patch::{ListPatch, push_old};
use crate::scan::Cursor;
use crate::syntax::{Node, Tag};
use row::Shape;

pub(super) struct Rows<'s> {
    body: Node<'s>,
    opener: &'s str,
    rows: Vec<Row<'s>>,
    tail: Cow<'s, str>,
    closer: &'s str,
}

/// In a text with LFs, a CR alone ends no line.
fn ends_line(text: &str, newline: &str) -> bool {
    text.ends_with('\n') || text.ends_with(newline)
}

fn unblanked(end: &str) -> &str {
    end.trim_start_matches([' ', '\t'])
}

/// The text at `gap`. A separator in it goes to the row before, so that it shares that row's fate.
fn lines_between<'s>(
    body: Node<'s>,
    gap: Range<usize>,
    late: Option<(Node<'s>, &mut Row<'s>)>,
) -> Cow<'s, str> {
    let cursor = body.syntax.cursor.within(gap.clone());
    let Some((separator, row)) = late.filter(|(_, row)| row.separator.is_empty()) else {
        return cursor.rest().into();
    };
    row.separator = separator.text();
    let (before, mut after) =
        (&cursor.text[gap.start..separator.start()], cursor.at(separator.end()));
    after.skip_blanks();
    let is_alone = cursor.starts_line(separator.start()) && after.eat_newline();
    [if is_alone { before.trim_end_matches([' ', '\t']) } else { before }, after.rest()]
        .concat()
        .into()
}

impl<'s> Rows<'s> {
    pub fn of(body: Node<'s>) -> Self {
        let text = body.syntax.cursor.text;
        let [opener, closer] =
            [Tag::Open, Tag::Close].map(|tag| body.child(tag).map_or("", Node::text));
        let (mut done, mut rows) = (body.start() + opener.len(), Vec::<Row<'s>>::new());
        let mut separators =
            body.children().filter(|child| child.tag() == Tag::Separator).peekable();
        // The separator in the text between two rows, if there is one.
        let mut separator_in = |gap: &Range<usize>| {
            iter::from_fn(|| separators.next_if(|next| next.start() < gap.end))
                .last()
                .filter(|separator| separator.start() >= gap.start)
        };
        for (index, member) in body.members().enumerate() {
            let mut row = Row::of(member);
            let gap = done..member.start() - row.margin.len() - row.above.len();
            let separator = separator_in(&gap);
            if row.shape.starts_line {
                row.lead = lines_between(body, gap, separator.zip(rows.last_mut()));
            } else {
                (row.margin, row.is_parted) = (text[gap].into(), separator.is_some());
            }
            done = member.end() + row.separator.len() + row.beside.len() + row.end.len();
            rows.push(Row { index: Some(index), ..row });
        }
        let gap = done..body.end() - closer.len();
        let tail = lines_between(body, gap.clone(), separator_in(&gap).zip(rows.last_mut()));
        Self { body, opener, rows, tail, closer }
    }

    pub fn patched(mut self, mut patch: ListPatch<'s>, speller: &Speller<'_>) -> Self {
        let separators = Separators::of(&self, speller);
        let had_rows = self.rows.len();
        patch.orders.iter().for_each(|order| self.reorder(order));
        let (old, margin, newline) = (
            core::mem::take(&mut self.rows),
            speller.margin_in(self.body),
            self.body.syntax.cursor.newline(),
        );
        let (mut gone, mut is_gone) = (Vec::new(), Vec::new());
        for (at, row) in old.into_iter().enumerate() {
            let Content::Old(member) = row.content else { continue };
            let is_alone = row.shape.is_alone() || separators.inline.is_none();
            let margin: Cow<'s, str> =
                if row.shape.starts_line { row.margin.clone() } else { margin.clone().into() };
            let (first, end) = (
                self.rows.len(),
                if at + 1 == had_rows { core::mem::take(&mut patch.end) } else { Vec::new() },
            );
            let make = |text| match is_alone {
                true => Row::new(
                    text,
                    margin.clone(),
                    Shape { starts_line: true, ends_line: true, is_first: true },
                    newline,
                ),
                false => Row::new(
                    text,
                    " ".into(),
                    Shape { starts_line: false, ends_line: false, is_first: false },
                    "",
                ),
            };
            self.rows.extend(patch.before.remove(&member.id).into_iter().flatten().map(make));
            let own = self.rows.len();
            self.rows.push(row);
            self.rows
                .extend(patch.after.remove(&member.id).into_iter().flatten().chain(end).map(make));
            self.share_line(first, own, is_alone);
            gone.extend(patch.removed.get(&member.id).map(|&keeps_comments| (own, keeps_comments)));
        }
        is_gone.resize(self.rows.len(), None);
        gone.into_iter().for_each(|(at, keeps_comments)| is_gone[at] = Some(keeps_comments));
        self.remove(&is_gone);
        self.fill(patch.end, &margin, speller);
        self.part(&separators, had_rows, &margin);
        self
    }

    /// What belongs to each of the members moves, and what belongs to their places stays.
    fn reorder(&mut self, order: &[Node<'s>]) {
        let id = |row: &Row<'s>| if let Content::Old(member) = row.content { member.id } else { 0 };
        let places: HashMap<_, _> =
            self.rows.iter().enumerate().map(|(at, row)| (id(row), at)).collect();
        let sources: Vec<usize> =
            order.iter().filter_map(|member| places.get(&member.id).copied()).collect();
        let moved: Vec<Row<'s>> = sources.iter().map(|&at| self.rows[at].clone()).collect();
        let mut targets = sources;
        targets.sort_unstable();
        for (at, from) in targets.into_iter().zip(moved) {
            let to = &mut self.rows[at];
            if from.index != to.index {
                // Blanks would become part of a string that takes the rest of its line.
                to.end = unblanked(to.end);
            }
            let own = if from.shape.is_alone() { from.beside } else { "" };
            (to.above, to.content, to.beside) = (
                from.above,
                from.content,
                if to.shape.is_alone() || !own.is_empty() { own } else { to.beside },
            );
        }
    }

    /// Hands what starts the place of the row at `own` to the new rows before it, and what ends it to those after.
    fn share_line(&mut self, first: usize, own: usize, is_alone: bool) {
        let (last, old) = (self.rows.len() - 1, self.rows[own].clone());
        if first < own {
            self.rows[first].lead = core::mem::take(&mut self.rows[own].lead);
            if !is_alone || !old.shape.starts_line {
                let new = self.rows[first].clone();
                let swap = |row: &mut Row<'s>, from: &Row<'s>| {
                    (row.margin, row.shape.starts_line, row.is_parted) =
                        (from.margin.clone(), from.shape.starts_line, from.is_parted)
                };
                swap(&mut self.rows[first], &old);
                swap(&mut self.rows[own], &new);
            }
        }
        if own < last && (!is_alone || old.end.is_empty()) {
            let new = self.rows[last].clone();
            (self.rows[last].end, self.rows[last].shape.ends_line) = (old.end, old.shape.ends_line);
            (self.rows[own].end, self.rows[own].shape.ends_line) = (new.end, new.shape.ends_line);
            if !is_alone {
                self.rows[last].beside = core::mem::take(&mut self.rows[own].beside);
            }
        }
    }

    /// Takes out the rows that have a flag, which says whether the comments above stay.
    fn remove(&mut self, is_gone: &[Option<bool>]) {
        let (mut carried, mut opening) = (String::new(), None::<Row<'s>>);
        for (mut row, is_gone) in core::mem::take(&mut self.rows).into_iter().zip(is_gone) {
            if let Some(first) = opening.take().filter(|_| !row.shape.starts_line) {
                (row.margin, row.is_parted, row.shape.starts_line) =
                    (first.margin, first.is_parted, first.shape.starts_line);
            }
            let Some(keeps_comments) = *is_gone else {
                row.lead = if carried.is_empty() {
                    row.lead
                } else {
                    (core::mem::take(&mut carried) + &row.lead).into()
                };
                self.rows.push(row);
                continue;
            };
            carried.extend([&*row.lead, if keeps_comments { row.above } else { "" }]);
            match self.rows.last_mut().filter(|last| !last.shape.ends_line && carried.is_empty()) {
                _ if !row.shape.ends_line => opening = Some(row),
                Some(last) => {
                    (last.beside, last.end, last.shape.ends_line) = (row.beside, row.end, true)
                }
                None if row.shape.is_first && row.shape.starts_line => {}
                None => {
                    let beside = if row.shape.is_first { "" } else { row.beside };
                    let is_needed = !row.shape.starts_line || !beside.is_empty();
                    carried.extend(
                        [&*row.margin, beside.trim_start(), row.end]
                            .into_iter()
                            .filter(|_| is_needed),
                    );
                }
            }
        }
        self.tail = (carried + &self.tail).into();
        if self.rows.is_empty() && !self.opener.is_empty() && self.tail.trim().is_empty() {
            self.tail = "".into();
        }
    }

    /// Adds the first rows of a list, after the comments that it has.
    fn fill(&mut self, texts: Vec<String>, margin: &str, speller: &Speller<'_>) {
        if texts.is_empty() {
            return;
        }
        let (cursor, is_inline) =
            (self.body.syntax.cursor, speller.beside(super::patch::Anchor::End(self.body)).inline);
        let shape = Shape { starts_line: !is_inline, ends_line: !is_inline, is_first: !is_inline };
        let (margin, end) = if is_inline { (" ", "") } else { (margin, cursor.newline()) };
        self.rows.extend(
            texts.into_iter().map(|text| Row::new(text, String::from(margin).into(), shape, end)),
        );
        let mut lead = String::from(core::mem::take(&mut self.tail).trim_end_matches([' ', '\t']));
        if is_inline {
            self.rows[0].margin = "".into();
        } else {
            let starts_text = lead.is_empty() && self.opener.is_empty();
            if !starts_text && !ends_line(&lead, end) {
                lead.push_str(end);
            }
            self.tail =
                if self.opener.is_empty() { "" } else { cursor.indentation(self.body.start()) }
                    .into();
        }
        self.rows[0].lead = lead.into();
    }

    /// Gives separators and line ends to the rows whose neighbours have changed.
    fn part(&mut self, separators: &Separators<'s>, had_rows: usize, margin: &str) {
        let newline = self.body.syntax.cursor.newline();
        // `(a)` is no tuple.
        let trailing =
            separators.trailing || (self.body.tag() == Tag::Tuple && self.rows.len() == 1);
        let is_at_end = self.closer.is_empty() && self.tail.is_empty();
        if let Some(first) =
            self.rows.first_mut().filter(|first| first.is_parted && first.index != Some(0))
        {
            first.margin.rfind([',', ';']).map(|at| first.margin.to_mut().remove(at));
        }
        let count = self.rows.len();
        for at in 0..count {
            let (before, after) = self.rows.split_at_mut(at + 1);
            let (row, mut next) = (&mut before[at], after.first_mut());
            let needs_line = next.as_ref().is_some_and(|next| {
                !next.above.is_empty() || next.shape.starts_line || !next.lead.is_empty()
            });
            let ends_text = next.is_none() && is_at_end;
            if !ends_line(row.end, newline)
                && (needs_line || (!row.beside.is_empty() && !ends_text))
            {
                (row.end, row.shape.ends_line) = (newline, true);
                next.iter_mut()
                    .filter(|next| !next.shape.starts_line && !next.is_parted)
                    .for_each(|next| next.margin = String::from(margin).into());
            }
            let is_as_before = row.index.is_some_and(|index| {
                next.as_ref().map_or(Some(had_rows), |next| next.index) == Some(index + 1)
            });
            // `C:` is a value only while its separator follows.
            let is_needed = matches!(row.content, Content::Old(member) if member.text().ends_with(':'))
                && !self.tail.is_empty() | is_at_end;
            row.separator = match next {
                _ if is_as_before && (had_rows == count || next.is_some()) => continue,
                Some(next) if next.is_parted => "",
                None if is_needed || (trailing && !row.separator.is_empty()) => row.separator,
                None if !trailing => "",
                _ if !row.separator.is_empty() => row.separator,
                _ if row.shape.ends_line => separators.lines,
                _ => separators.inline.unwrap_or_default(),
            };
        }
    }

    /// `member` prints one, and says whether the blanks at the end of its line have to go.
    pub fn print(
        self,
        out: &mut String,
        mut member: impl FnMut(&mut String, &Content<'s>) -> bool,
    ) {
        out.push_str(self.opener);
        for row in &self.rows {
            push_old(out, &row.lead, false);
            if !row.above.is_empty()
                && !Cursor::with_newline(out, self.body.syntax.cursor.newline())
                    .starts_line(out.len())
            {
                out.push_str(self.body.syntax.cursor.newline());
            }
            out.extend([row.above, &row.margin]);
            let takes_blanks = member(out, &row.content);
            out.push_str(row.separator);
            push_old(out, row.beside, true);
            push_old(out, if takes_blanks { unblanked(row.end) } else { row.end }, false);
        }
        push_old(out, &self.tail, false);
        out.push_str(self.closer);
    }
}

/// How a list parts its members.
struct Separators<'s> {
    lines: &'s str,
    inline: Option<&'s str>,
    /// The last member has one too.
    trailing: bool,
}

impl<'s> Separators<'s> {
    fn of(list: &Rows<'s>, speller: &Speller<'_>) -> Self {
        let (language, in_object) =
            (speller.language, matches!(list.body.tag(), Tag::Entries | Tag::Object));
        let any = list
            .body
            .child(Tag::Separator)
            .map(Node::text)
            .or((list.body.tag() == Tag::Tuple).then_some(";"));
        let is_json = list.body.tag() == Tag::Object
            && list.body.members().next().is_some_and(|first| speller.is_json(first));
        let usual = |inline: bool| {
            language.separator(in_object, inline).map(|usual| if is_json { "," } else { usual })
        };
        let mut between = list
            .rows
            .windows(2)
            .filter(|pair| pair[0].shape.ends_line && !pair[1].is_parted)
            .map(|pair| pair[0].separator);
        let trailing = list
            .rows
            .last()
            .map_or(in_object && language.terminates(), |last| !last.separator.is_empty());
        let lines = match (between.next(), usual(false).unwrap_or_default()) {
            (Some(""), _) => "",
            (None, "") if !trailing => "",
            (_, usual) => any.unwrap_or(usual),
        };
        Self { lines, inline: usual(true).map(|usual| any.unwrap_or(usual)), trailing }
    }
}
