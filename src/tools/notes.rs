//! Which value each comment of a text is about. It goes by places alone, so it serves all formats.

use alloc::{string::String, vec::Vec};
use core::ops::Range;

use crate::edit::comments::{Notes, is_directive, lines_of};
use crate::edit::{Site, Written};
use crate::error::Result;
use crate::scan::Cursor;
use crate::syntax::{Node, SyntaxTree, Tag};
use crate::{Format, Options};

/// Where a value stands, as far as it has a place of its own.
#[derive(Clone, Debug, Default)]
pub struct Extent {
    /// Where its entry or item starts.
    pub start: Option<usize>,
    /// Where it ends, if it is a scalar or in brackets.
    pub end: Option<usize>,
    /// Those of its members.
    pub members: Vec<Self>,
    /// It is a container, and which.
    pub is_object: Option<bool>,
}

#[derive(Clone, Copy, PartialEq)]
enum Edge {
    Start,
    End,
    /// The end of a container.
    Close,
}

/// Lists the edges of all values, each with the value's number in a walk from the root.
fn edges(extent: &Extent, count: &mut usize, found: &mut Vec<(usize, Edge, usize)>) {
    let id = core::mem::replace(count, *count + 1);
    found.extend(extent.start.map(|at| (at, Edge::Start, id)));
    extent.members.iter().for_each(|member| edges(member, count, found));
    found.extend(extent.end.map(|at| {
        (at.saturating_sub(1), if extent.is_object.is_some() { Edge::Close } else { Edge::End }, id)
    }));
}

fn assemble(extent: &Extent, all: &mut impl Iterator<Item = Notes>) -> Notes {
    let mut notes =
        Notes { is_object: extent.is_object == Some(true), ..all.next().unwrap_or_default() };
    notes.members = extent.members.iter().map(|member| assemble(member, all)).collect();
    if let Some(first) =
        notes.members.first_mut().filter(|first| first.above.first() == Some(&None))
    {
        first.above.remove(0);
    }
    notes
}

fn follows_blank_line(cursor: &Cursor<'_>, at: usize) -> bool {
    let before = cursor.text[..at].trim_end_matches([' ', '\t', '\r', '\n']);
    let gap = &cursor.text[before.len()..at];
    before.len() > cursor.origin()
        && gap.matches(if cursor.newline() == "\r" { '\r' } else { '\n' }).count() > 1
}

/// Gives each comment to the value before it on its line, or else to the one below it. The blank
/// lines between them are kept too.
pub fn place(text: &str, root: &Extent, comments: &[(Range<usize>, Vec<String>)]) -> Notes {
    let (cursor, mut found, mut count) = (Cursor::new(text), Vec::new(), 0);
    edges(root, &mut count, &mut found);
    found.sort_by_key(|&(at, ..)| at);
    let mut all = alloc::vec![Notes::default(); count];
    for (span, lines) in comments {
        let next = found.partition_point(|&(at, ..)| at < span.start);
        let is_on_its_line = |at: usize| {
            !cursor.starts_line(span.start)
                && cursor.within(at..span.start).line_end(at) == span.start
        };
        let is_last_on_line = found.get(next).is_none_or(|&(at, edge, _)| {
            edge != Edge::Start || cursor.within(span.end..at.max(span.end)).line_end(span.end) < at
        });
        let before =
            found[..next].last().filter(|&&(at, ..)| is_on_its_line(at) && is_last_on_line);
        let list = match (before, found.get(next), &lines[..]) {
            (Some(&(_, _, id)), _, [only]) if all[id].beside.is_none() => {
                all[id].beside = Some(only.clone());
                continue;
            }
            (Some(&(_, Edge::Close, id)), ..) | (None, Some(&(_, Edge::Close, id)), _) => {
                &mut all[id].closing
            }
            (Some(&(_, _, id)), ..) | (None, Some(&(_, _, id)), _) => &mut all[id].above,
            (None, None, _) => &mut all[0].closing,
        };
        list.extend(follows_blank_line(&cursor, span.start).then_some(None));
        list.extend(lines.iter().cloned().map(Some));
    }
    let mut last = None;
    for &(at, _, id) in
        found.iter().filter(|&&(at, edge, _)| edge == Edge::Start && last.replace(at) != Some(at))
    {
        all[id].above.extend(follows_blank_line(&cursor, at).then_some(None));
    }
    assemble(root, &mut all.into_iter())
}

fn extent(written: &Written<'_>) -> Extent {
    // A name in the middle of a Para path has no text of its own.
    let is_own = |site: &&Site<'_>| site.key().is_none() || site.value().is_some();
    let site = written.sites.iter().rfind(is_own).filter(|site| site.node.tag() != Tag::Entries);
    let span = site.map(|site| site.slot().unwrap_or(site.node)).map(Node::span);
    let members = written.members.iter().map(extent).collect();
    Extent {
        start: span.clone().map(|span| span.start),
        end: span.map(|span| span.end),
        members,
        is_object: written.is_container().then(|| written.is_object()),
    }
}

/// The comments of a valid text, and how many it has.
pub fn notes(format: Format, text: &str, options: &Options) -> Result<(Notes, usize)> {
    let syntax = SyntaxTree::parse_valid(format.language(), text, options)?;
    let comment = |token: Node<'_>| match token.tag() {
        Tag::Comment if token.text().starts_with("#![") && is_directive(token.text()) => None,
        Tag::Comment => Some(token.span()),
        // NESL's `(:` may have one after it.
        Tag::MultilineString => {
            Some(token.start() + token.text().split(['\n', '\r']).next()?.find("//")?)
                .map(|at| at..token.cursor().line_end(at))
        }
        _ => None,
    };
    let comments: Vec<_> = syntax
        .tokens()
        .filter_map(comment)
        .map(|span| (span.clone(), lines_of(&text[span])))
        .collect();
    Ok((
        place(text, &extent(&Written::load(format.language(), &syntax, options)?), &comments),
        comments.len(),
    ))
}
