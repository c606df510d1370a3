//! What editing asks of a format. Each format answers in its own `edit.rs`.
//!
//! Most methods have a default that suits a format without the feature in question.

use alloc::{boxed::Box, string::String, vec, vec::Vec};

use super::comments::CommentStyle;
use super::{Change, Loaded, Question, Speller, Surroundings, Written};
use crate::de::{Reader, Source};
use crate::error::Result;
use crate::fmt::Formatting;
use crate::ser::{Data, Input};
use crate::settings::Options;
use crate::syntax::{Node, SyntaxTree, Tag};

/// A format's reader and writer, which its entry points supply.
pub(crate) trait Codec {
    fn source(&self) -> &'static Source;
    fn write(&self, input: Input<'_>, options: &Options) -> Result<String>;
}

/// One reader for each root of a text.
pub(crate) type Roots<'de> = Vec<Box<dyn Reader<'de> + 'de>>;

/// Parses all blocks of a text.
pub(crate) type ParseBlocks = for<'de> fn(&'de str, &Options) -> Result<Roots<'de>>;

/// Which text has to be written anew for a value to become another.
pub(crate) enum Replacement<'s> {
    /// Only the value.
    Value,
    /// These nodes, each with its new text. The value is among them.
    Nodes(Vec<(Node<'s>, String)>),
    /// The whole entry, because what joins its key to its value depends on the value.
    Entry,
}

/// A format's syntax, as far as editing depends on it.
pub(crate) trait Editable: Formatting + Codec {
    // What the format can hold.

    /// For a format of blocks, the function that parses them all. A text of such a format can have
    /// several roots, and all of its scalars are strings.
    fn blocks(&self) -> Option<ParseBlocks> {
        None
    }

    /// The options for new text in `text`, which keep to what that text has enabled.
    fn options_for(&self, _text: &str, options: &Options) -> Options {
        options.clone()
    }

    fn has_null(&self, _options: &Options) -> bool {
        self.blocks().is_none()
    }

    /// Converts `new` to the type of the value that the text has in its place, if it fits that
    /// type. `seen` is how the user's type wrote the old value, where there is such a type.
    fn keep_type(&self, _written: &Data, _new: &Data, _seen: Option<&Data>) -> Option<Data> {
        None
    }

    /// The date that a string type reads as exactly `text`, if the format has one.
    fn exact_date(&self, _text: &str) -> Option<Data> {
        None
    }

    /// Any value of the type that a null is declared with, if the text states one.
    fn example_of_type(&self, _null: Written<'_>) -> Option<Data> {
        None
    }

    // Lists of members.

    /// How comments are written, or `None` if the format has none.
    fn comments(&self) -> Option<&'static CommentStyle> {
        None
    }

    /// The comment that is part of another token, such as a multiline string.
    fn comment_inside<'s>(&self, _token: Node<'s>) -> Option<&'s str> {
        None
    }

    /// What separates entries or items that share a line, or `None` if they cannot share one.
    fn inline_separator(&self, _list: Tag) -> Option<&'static str> {
        None
    }

    /// What separates entries or items that have a line each.
    fn line_separator(&self, _list: Tag) -> &'static str {
        ""
    }

    /// Whether the last entry of an object has a separator too in canonical text.
    fn terminates_entries(&self) -> bool {
        false
    }

    /// Whether a text of the format may be written as JSON, which new text then has to follow.
    fn includes_json(&self) -> bool {
        false
    }

    // New text and its neighbours.

    /// Spells a canonical scalar in another way, if its surroundings call for that. The tag is that
    /// of the new token.
    fn restyle(&self, _scalar: Node<'_>, _around: &Surroundings<'_>) -> Option<(Tag, String)> {
        None
    }

    /// Adds the blanks or brackets that keep `text` from joining the tokens around `old`, whose
    /// place it takes.
    fn set_apart(&self, _old: Node<'_>, text: String) -> String {
        text
    }

    /// Whether `text` may end in a token that would take in whatever follows on its line.
    fn takes_rest_of_line(&self, _text: &str) -> bool {
        false
    }

    /// Whether `member` keeps its meaning only while a separator or a closer follows it directly.
    fn needs_separator(&self, _member: Node<'_>) -> bool {
        false
    }

    /// What has to be written anew for `old` to become `new`.
    fn replacement<'s>(
        &self,
        _old: Written<'s>,
        _new: &Data,
        _speller: &Speller<'_>,
    ) -> Result<Replacement<'s>> {
        Ok(Replacement::Value)
    }

    // Values that come from other values.

    /// Whether a value is a reference or a calculation.
    fn is_derived(&self, _value: Node<'_>) -> bool {
        false
    }

    /// What each reference, spread or calculation would give in `text`, or `None` where it would
    /// fail. `values` are those of `text`, if the caller has them at hand.
    fn evaluate(
        &self,
        _text: &str,
        _values: Option<&Loaded>,
        questions: &[Question<'_>],
        _options: &Options,
    ) -> Vec<Option<Data>> {
        vec![None; questions.len()]
    }

    /// A value that makes `change` to `old` and otherwise goes on following its source. `source` is
    /// the reference that gives `old`, or the spread that gives it among other members.
    fn overriding(
        &self,
        _source: Node<'_>,
        _old: Written<'_>,
        _change: &Change,
        _speller: &Speller<'_>,
    ) -> Result<Option<Data>> {
        Ok(None)
    }

    // Objects that several statements build up.

    /// What follows each key of a path at the start of a statement. A format that has this lets a
    /// later statement add to an object, and resolves a reference at the point where it stands.
    fn path_separator(&self) -> Option<&'static str> {
        None
    }

    /// The literal that assigns `new` to the variable `old`, which has been declared with the value
    /// `declared` by then. Returns `None` if the variable cannot take `new`.
    fn assignment(
        &self,
        _old: Written<'_>,
        _declared: &Data,
        _new: &Data,
        _speller: &Speller<'_>,
    ) -> Result<Option<String>> {
        Ok(None)
    }

    /// In a format that writes items as entries, the key of the item at `index`.
    fn item_key(&self, _index: usize) -> Option<String> {
        None
    }

    /// The inverse of [`item_key`](Self::item_key).
    fn item_index(&self, _key: &str) -> Option<usize> {
        None
    }

    /// In a format that writes items as entries, the entry that marks an empty list.
    fn empty_list_entry(&self) -> Option<(&'static str, Data)> {
        None
    }

    // Calls.

    /// Spells a call of `name`. `arguments` is the text of an array of them, or of the one object.
    fn call(&self, _name: &str, _arguments: &str) -> Option<String> {
        None
    }

    /// The key of an argument that is given by name.
    fn argument_name<'s>(&self, _argument: Node<'s>) -> Option<Node<'s>> {
        None
    }

    /// Whether a call whose only argument is in braces stands for that object, and not for a list
    /// of one item.
    fn unwraps_sole_object(&self) -> bool {
        false
    }

    /// Where the meaning of a call depends on the type, arranges a text's values as the type that
    /// wrote `view` has read them.
    fn reshape(&self, loaded: Loaded, _view: &Data, _syntax: &SyntaxTree<'_>) -> Loaded {
        loaded
    }
}

impl dyn Editable {
    /// Parses a text, and gives a reader for each of its roots.
    pub(crate) fn roots<'de>(&self, text: &'de str, options: &Options) -> Result<Roots<'de>> {
        match self.blocks() {
            Some(parse_blocks) => parse_blocks(text, options),
            None => Ok(vec![(self.source().parse)(text, options)?]),
        }
    }

    /// Gives `new` the type that the text has at `old`, as far as it fits. `seen` is as for
    /// [`keep_type`](Editable::keep_type).
    pub(super) fn with_type_of(&self, old: Written<'_>, new: &Data, seen: Option<&Data>) -> Data {
        let example = if old.value.is_null() { self.example_of_type(old) } else { None };
        let written = example.as_ref().unwrap_or(old.value);
        self.keep_type(written, new, seen).unwrap_or_else(|| new.clone())
    }

    /// Whether all scalars of the format are strings.
    pub(crate) fn is_textual(&self) -> bool {
        self.blocks().is_some()
    }

    /// Whether a later statement can add to an object or assign to one of its members.
    pub(super) fn reopens_objects(&self) -> bool {
        self.path_separator().is_some()
    }

    /// Whether the items of a list are entries, whose keys give their order.
    pub(super) fn has_keyed_items(&self) -> bool {
        self.empty_list_entry().is_some()
    }

    /// Whether a node is a reference, a calculation or a spread.
    pub(super) fn is_derivation(&self, node: Node<'_>) -> bool {
        self.is_derived(node) || node.is_referring_spread()
    }
}
