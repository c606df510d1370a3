//! Comments for a text that is written from scratch, as by `convert` or from a schema.

use alloc::{string::String, vec::Vec};

use super::comments::CommentStyle;
use super::spell::{Decor, Verbatim};
use super::{Editable, Speller, Surroundings};
use crate::error::Result;
use crate::ser::Input;
use crate::settings::Options;
use crate::syntax::{SyntaxTree, Tag};

/// The comments of one value, without their marks, so that any format can write them. In a list of
/// lines, `None` is a blank line.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Notes {
    /// The lines above the value.
    pub above: Vec<Option<String>>,
    /// The comment after the value, or after the opener of a container.
    pub beside: Option<String>,
    /// The lines after a container's last member.
    pub closing: Vec<Option<String>>,
    /// The notes of a container's members. The list may end early if the rest have none.
    pub members: Vec<Self>,
    /// Whether the members are entries.
    pub is_object: bool,
    /// The digits that a float was read with, in JSON's grammar, if they are not the canonical ones.
    pub digits: Option<String>,
}

impl Notes {
    /// Sets the notes of the member at `index`. Empty ones at the end take no memory.
    #[cfg(feature = "cli")]
    pub fn set_member(&mut self, index: usize, member: Self) {
        if index < self.members.len() {
            self.members[index] = member;
        } else if !member.is_empty() {
            self.members.resize_with(index, Self::default);
            self.members.push(member);
        }
    }

    /// Whether there is a comment between a container's brackets.
    #[cfg(feature = "cli")]
    pub fn has_inner(&self) -> bool {
        !self.closing.is_empty() || self.members.iter().any(Self::has_comments)
    }

    #[cfg(feature = "cli")]
    fn has_comments(&self) -> bool {
        self.above.iter().any(Option::is_some) || self.beside.is_some() || self.has_inner()
    }

    /// Whether the value has no comments, blank lines or digits of its own, at any depth.
    pub(crate) fn is_empty(&self) -> bool {
        self.above.is_empty()
            && self.beside.is_none()
            && self.closing.is_empty()
            && self.digits.is_none()
            && self.members.iter().all(Self::is_empty)
    }

    fn with_marks(&self, style: &CommentStyle) -> Decor {
        let with_marks = |lines: &[Option<String>]| {
            let mut marked = Vec::with_capacity(lines.len());
            for line in lines {
                marked.push(line.as_ref().map(|text| style.above(text)).unwrap_or_default());
            }
            marked
        };
        let mut members = Vec::with_capacity(self.members.len());
        for member in &self.members {
            members.push(member.with_marks(style));
        }
        Decor {
            above: with_marks(&self.above),
            beside: self.beside.as_ref().map(|text| style.beside(text)),
            beside_as_line: self.beside.as_ref().map(|text| style.above(text)),
            closing: with_marks(&self.closing),
            members,
            is_object: self.is_object,
            verbatim: self.digits.clone().map(|text| Verbatim { text, margin: String::new() }),
        }
    }
}

/// Writes a value as canonical text, with comments if the format has any.
pub(crate) fn write(
    language: &'static dyn Editable,
    input: Input<'_>,
    notes: &Notes,
    options: &Options,
) -> Result<String> {
    let text = language.write(input, options)?;
    if notes.is_empty() {
        return Ok(text);
    }
    let Some(style) = language.comments() else { return Ok(text) };
    let syntax = SyntaxTree::parse_valid(language, &text, options)?;
    let Some(root) = syntax.root().members().next() else { return Ok(text) };

    // A comment in canonical text is a first line that says how to read the rest.
    let header = syntax.tokens().next().filter(|first| first.tag() == Tag::Comment);
    let mut out = String::from(&text[..header.map_or(0, |header| header.end() + 1)]);
    let speller = Speller::new(language, &syntax, options);
    speller.print_root(&mut out, root, &Surroundings::default(), &notes.with_marks(style));
    Ok(out)
}
