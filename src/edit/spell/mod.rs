//! Spells new values in the style of their surroundings.
//!
//! New text starts as the format's canonical text, so only a format's writer knows how to spell a
//! value. That text is parsed, and printed again with the document's own indentation, line ends and
//! alignment. For the entry `tls` in an inline object:
//!
//! ```text
//! tls = {
//!     on = true      becomes      tls = { on = true }
//! }
//! ```

mod align;
mod decor;
mod print;
mod surroundings;

use alloc::{string::String, vec, vec::Vec};
use core::cell::OnceCell;

pub(super) use decor::{Decor, Verbatim};
pub(crate) use surroundings::Surroundings;

use super::{Editable, search};
use crate::error::{Error, Result};
use crate::scan::quoted;
use crate::ser::{Container, Data, Input, Null};
use crate::settings::Options;
use crate::syntax::{Node, SyntaxTree, Tag};
use align::Alignments;

/// A key that every format can spell, for an entry whose own key does not matter.
const ANY_KEY: &str = "k";

/// Spells values for one text.
pub(crate) struct Speller<'a> {
    pub language: &'static dyn Editable,
    /// The options for new text, with the extensions that the text has enabled.
    pub options: Options,
    /// One level of the text's indentation.
    pub unit: String,
    pub newline: &'static str,
    syntax: &'a SyntaxTree<'a>,
    /// Where each line starts. Searching for that anew for each value of a long line would take
    /// quadratic time.
    line_starts: OnceCell<Vec<usize>>,
    alignments: OnceCell<Alignments>,
}

/// What to spell.
#[derive(Clone, Copy)]
pub(super) enum Piece<'a> {
    Value,
    Entry(&'a str),
    /// An item, with the mark that the format may put before it.
    Item,
}

impl<'a> Speller<'a> {
    pub fn new(
        language: &'static dyn Editable,
        syntax: &'a SyntaxTree<'a>,
        options: &Options,
    ) -> Self {
        let unit = match syntax.elements().find_map(indentation_step) {
            Some(unit) => unit.into(),
            None => " ".repeat(options.indent.unwrap_or(language.indent())),
        };
        Self {
            language,
            options: language.options_for(syntax.cursor.text, options),
            unit,
            newline: syntax.cursor.newline(),
            syntax,
            line_starts: OnceCell::new(),
            alignments: OnceCell::new(),
        }
    }

    /// Spells a value without comments.
    pub fn value(&self, data: &Data, around: &Surroundings<'_>) -> Result<String> {
        self.spell(Piece::Value, data, around, &Decor::default())
    }

    /// Spells an entry without comments, and without a separator after it.
    pub fn entry(&self, key: &str, data: &Data, around: &Surroundings<'_>) -> Result<String> {
        self.spell(Piece::Entry(key), data, around, &Decor::default())
    }

    /// Spells a key. It is in quotes if it needs them, or if the text around is JSON.
    pub fn key(&self, key: &str, around: &Surroundings<'_>) -> Result<String> {
        let mut spelled = String::new();
        if around.is_json {
            quoted::write(&mut spelled, key);
        } else if self.is_list_key(key) {
            spelled.push_str(key);
        } else {
            let container = one_entry(key, Data::Str(String::new()));
            spelled = self.with_only_member(&container, &|entry| {
                entry.keys().next().map_or(key, Node::text).into()
            })?;
        }
        Ok(spelled)
    }

    /// Spells a piece with the comments inside it. Those above and beside it are left to the caller.
    pub(super) fn spell(
        &self,
        piece: Piece<'_>,
        data: &Data,
        around: &Surroundings<'_>,
        decor: &Decor,
    ) -> Result<String> {
        // Unlike `()`, a `None` would be left out of its object.
        let is_none = matches!(data.without_wrappers(), Data::Null(Null::None));
        let value = if is_none { Data::Null(Null::Unit) } else { data.clone() };
        let container = match piece {
            Piece::Entry(key) if !self.is_list_key(key) => one_entry(key, value),
            Piece::Item if self.language.is_textual() => Data::Seq(Container::List, vec![value]),
            _ => one_entry(ANY_KEY, value),
        };

        self.with_only_member(&container, &|member| {
            let mut out = String::new();
            match (piece, member.members().last()) {
                (Piece::Entry(key), _) => {
                    let own_key = self.is_list_key(key).then_some(key);
                    self.print_entry(&mut out, member, own_key, around, decor);
                }
                (_, Some(value)) if container.is_object() => {
                    self.print(&mut out, value, around, decor);
                }
                _ => self.print(&mut out, member, around, decor),
            }
            out
        })
    }

    /// Whether `text`, the spelling of `data`, already holds the comment beside it. In a container
    /// of several lines, that comment goes after the opener.
    pub(super) fn has_written_beside(&self, data: &Data, decor: &Decor, text: &str) -> bool {
        let is_raw_container = matches!(data, Data::Raw(raw) if raw.starts_with(['{', '[']));
        let is_container = data.is_container() || is_raw_container;
        is_container && decor.verbatim.is_none() && text.contains(self.newline)
    }

    /// Spells all that a root without braces is to hold, up to its last line end.
    pub(super) fn root(
        &self,
        data: &Data,
        around: &Surroundings<'_>,
        decor: &Decor,
    ) -> Result<String> {
        let text = self.canonical(data)?;
        let syntax = SyntaxTree::parse_valid(self.language, &text, &self.options)
            .map_err(Error::without_location)?;
        let mut out = String::new();
        // The root is the outermost value, also inside a block.
        let is_root = |node: Node<'_>| node.tag().is_member() && node.tag() != Tag::Block;
        if let Some(root) = search::last_element(&syntax, &is_root) {
            self.print_root(&mut out, root, around, decor);
        }
        let separator = self.language.line_separator(Tag::Entries);
        let lines = out.strip_suffix(self.newline).unwrap_or(&out);
        Ok(lines.strip_suffix(separator).unwrap_or(lines).into())
    }

    /// The canonical text of a whole document, with the extensions that this one has.
    pub(super) fn canonical(&self, data: &Data) -> Result<String> {
        // Without a line that announces its extensions, the text could not be parsed again.
        let mut options = self.options.clone();
        options.extensions.announced = true;
        let text = self.language.write(Input::Recorded(data), &options)?;

        // The writer ends its lines with LF, so a CR is part of a string that has no escapes. Only
        // raw text can have one as a line end.
        if self.newline == "\r" && text.contains('\r') && !data.has_raw() {
            let message = "a string cannot hold a CR in a text whose lines end in CR alone";
            return Err(Error::unsupported(message).with_hint("convert the line ends to LF"));
        }
        Ok(text)
    }

    /// Whether an object with only this key would be read as a list, so that the writer refuses it.
    fn is_list_key(&self, key: &str) -> bool {
        self.language.item_index(key).is_some()
            || self.language.empty_list_entry().is_some_and(|(marker, _)| marker == key)
    }

    /// Writes a container of one member, and lets `print` make a text of that member.
    fn with_only_member(
        &self,
        container: &Data,
        print: &dyn Fn(Node<'_>) -> String,
    ) -> Result<String> {
        let text = self.canonical(container).map_err(Error::without_first_segment)?;
        let syntax = SyntaxTree::parse_valid(self.language, &text, &self.options)
            .map_err(|error| error.without_location().without_first_segment())?;
        let outermost = search::last_element(&syntax, &|node| node.tag().is_member_list());
        let mut members = outermost.unwrap_or(syntax.root()).members();

        let Some(member) = members.next() else {
            // The writer has left out a null. In a list it cannot, and gives its reason.
            let null = Data::Seq(Container::List, vec![Data::Null(Null::Unit)]);
            return self.canonical(&null).map_err(Error::without_first_segment);
        };
        // Only raw text can bring in a comment or a second member.
        let is_comment = |node: Node<'_>| node.tag() == Tag::Comment && node.start() > 0;
        let has_comment = search::last_element(&syntax, &is_comment).is_some();
        let is_whole = member.tag() == Tag::Entry || member.has_parent(Tag::Array);
        if has_comment || !is_whole || members.next().is_some() {
            return Err(Error::unsupported("this text is not one value")
                .with_hint("give one value, without comments"));
        }
        Ok(print(member))
    }
}

/// An object with one entry.
pub(super) fn one_entry(key: &str, value: Data) -> Data {
    Data::Map(Container::Struct, vec![(Data::Str(key.into()), value)])
}

/// If `opener` is a bracket whose first member starts a line, how much further that is indented.
fn indentation_step(opener: Node<'_>) -> Option<&str> {
    if opener.tag() != Tag::Open {
        return None;
    }
    let cursor = opener.syntax.cursor;
    let mut first = opener;
    while !first.tag().is_member() {
        first = first.later_siblings().next()?;
    }
    if !cursor.starts_line(first.start()) {
        return None;
    }
    let step =
        cursor.indentation(first.start()).strip_prefix(cursor.indentation(opener.start()))?;
    if step.is_empty() { None } else { Some(step) }
}
