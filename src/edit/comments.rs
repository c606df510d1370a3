//! The comments of a document, by the value that each is about.

use alloc::{borrow::Cow, string::String, vec, vec::Vec};

use super::rows::Row;
use super::{Site, Speller};
use crate::error::{Error, Result};
use crate::scan::{self, range_in};
use crate::syntax::{Edit, Node, Tag};

/// The comments of one value, without their marks. Among lines, `None` is a blank one.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Notes {
    /// The lines above it.
    pub above: Vec<Option<String>>,
    /// The comment after it, or after the opener of a container.
    pub beside: Option<String>,
    /// The lines after the last member.
    pub closing: Vec<Option<String>>,
    /// Those of its members, as far as they have any.
    pub members: Vec<Self>,
    /// The members are entries.
    pub is_object: bool,
}

impl Notes {
    /// Whether there is a comment between a container's brackets.
    pub fn has_inner(&self) -> bool {
        !self.closing.is_empty()
            || self.members.iter().any(|member| {
                member.above.iter().any(Option::is_some)
                    || member.beside.is_some()
                    || member.has_inner()
            })
    }

    /// Those of a member. That of an object which is written as an array is a `[key, value]` pair.
    pub(super) fn of_member(&self, index: usize, in_array: bool) -> Cow<'_, Self> {
        match self.members.get(index) {
            Some(own) if in_array && self.is_object => {
                let value = Self { above: Vec::new(), beside: None, ..own.clone() };
                Cow::Owned(Self {
                    above: own.above.clone(),
                    beside: own.beside.clone(),
                    members: vec![Self::default(), value],
                    ..Self::default()
                })
            }
            own => own.map(Cow::Borrowed).unwrap_or_default(),
        }
    }
}

/// The lines of a comment, without its marks.
pub fn lines_of(comment: &str) -> Vec<String> {
    let Some(inner) = comment.strip_prefix("/*") else {
        let text = comment.strip_prefix("//").or(comment.strip_prefix('#')).unwrap_or(comment);
        return vec![text.trim_end().replace('\r', " ")];
    };
    let inner = inner.strip_suffix("*/").unwrap_or(inner).trim_start_matches('*').trim();
    let line = |line: &str| {
        [" ", line.trim().strip_prefix("* ").unwrap_or(line.trim()).trim_matches('*')]
            .concat()
            .trim_end()
            .into()
    };
    inner.replace("\r\n", "\n").split(['\n', '\r']).map(line).collect()
}

/// A comment that tools read, and that has to stay at the top.
pub(crate) fn is_directive(comment: &str) -> bool {
    ["#![", "#!/", "#:schema", "//:schema"].iter().any(|start| comment.starts_with(start))
}

fn comments_in<'s>(node: Node<'s>, part: &str) -> impl Iterator<Item = Node<'s>> + use<'s> {
    let span = range_in(node.syntax.cursor.text, part);
    let first = node.syntax.token_at(span.start);
    [first]
        .into_iter()
        .chain(first.later_siblings())
        .take_while(move |token| token.start() < span.end)
        .filter(|token| token.tag() == Tag::Comment)
}

/// The comment above an entry or item, or else the one beside it.
pub(crate) fn comment(site: Site<'_>) -> Option<String> {
    let (slot, row) = site.slot().map(|slot| (slot, Row::of(slot)))?;
    let part = Some(row.above)
        .filter(|above| !above.is_empty())
        .or(Some(row.beside).filter(|beside| !beside.is_empty() && row.shape().is_alone()))?;
    let lines: Vec<String> =
        comments_in(slot, part).flat_map(|comment| lines_of(comment.text())).collect();
    Some(
        lines
            .iter()
            .map(|line| line.strip_prefix(' ').unwrap_or(line))
            .collect::<Vec<_>>()
            .join("\n"),
    )
}

/// The text with `new` in place of that comment.
pub(crate) fn with_comment(site: Site<'_>, new: &str, speller: &Speller<'_>) -> Result<String> {
    let refusal = |why: &'static str, hint: &'static str| {
        Error::unsupported(why).with_hint(hint).at(site.node.span())
    };
    if speller.language.comment_marks().is_none() {
        return Err(refusal("a block has no comments", "write the remark outside the block"));
    }
    let row = site.slot().map(Row::of).filter(|row| row.shape().starts_line);
    let row = row.ok_or_else(|| {
        refusal(
            "only a member that starts its line can have a comment",
            "put it on a line of its own",
        )
    })?;
    let (cursor, mut text) = (site.node.syntax.cursor, String::new());
    let lines: Vec<Option<String>> = new
        .lines()
        .flat_map(|line| line.split('\r'))
        .map(|line| Some([" ", line].concat().trim_end().into()))
        .collect();
    let mut edits = Vec::new();
    if row.above.is_empty() && !scan::trim(row.beside).is_empty() && row.shape().is_alone() {
        if let [Some(only)] = &lines[..] {
            speller.beside_comment(&mut text, Some(only));
            let gap = row.beside.len() - row.beside.trim_start().len();
            let skipped = usize::from(gap > 0);
            return Ok(Edit::apply(
                vec![Edit::new(range_in(cursor.text, &row.beside[gap..]), &text[skipped..])],
                cursor.text,
            ));
        }
        edits.push(Edit::new(range_in(cursor.text, row.beside), ""));
    }
    speller.comment_lines(&mut text, lines.iter(), cursor.indentation(site.node.start()));
    edits.push(Edit::new(range_in(cursor.text, row.above), text));
    Ok(Edit::apply(edits, cursor.text))
}

/// Canonical text with comments.
#[cfg(feature = "schema")]
pub(crate) fn write(
    language: &'static dyn super::Editable,
    input: crate::ser::Input<'_>,
    notes: &Notes,
    options: &crate::Options,
) -> Result<String> {
    let text = language.write(input, options)?;
    let syntax = crate::syntax::SyntaxTree::parse_valid(language, &text, options)?;
    let Some(root) = syntax.root().members().next().filter(|_| language.comment_marks().is_some())
    else {
        return Ok(text);
    };
    let (speller, around) =
        (Speller::new(language, &syntax, options), super::Surroundings::default());
    let header = syntax
        .tokens()
        .next()
        .filter(|first| first.tag() == Tag::Comment)
        .map_or(0, |first| first.end() + 1);
    let mut out = String::from(&text[..header]);
    let is_opened = root.tag() != Tag::Entries
        && root.tag().is_member_list()
        && (notes.has_inner() || root.text().contains('\n'));
    speller.comment_lines(
        &mut out,
        notes
            .above
            .iter()
            .chain([&notes.beside].into_iter().filter(|beside| beside.is_some() && !is_opened)),
        "",
    );
    if root.tag() == Tag::Entries {
        speller.lines(
            &mut out,
            root,
            &around,
            notes,
            language.separator(true, false).unwrap_or_default(),
        );
    } else {
        speller.print(&mut out, root, &around, notes);
        out.push_str(&text[root.end()..]);
        speller.comment_lines(
            &mut out,
            notes.closing.iter().filter(|_| !root.tag().is_member_list()),
            "",
        );
    }
    Ok(out)
}
