//! Changing a text, and nothing in it but what is asked for.
//!
//! [`Written`] joins a document's values to the syntax that writes them. A [`Change`] says what is
//! to become of each. [`apply`] turns that into a [`Patch`] of the syntax tree, and prints it.

mod apply;
mod change;
pub(crate) mod comments;
mod compare;
mod equal;
mod matching;
mod patch;
mod paths;
mod rows;
mod spell;
mod update;
mod written;

use alloc::{boxed::Box, string::String, vec, vec::Vec};

pub(crate) use change::{Change, Member};
pub(crate) use paths::{Operation, perform};
pub(crate) use spell::{Speller, Surroundings};
pub(crate) use update::update;
pub(crate) use written::{Part, Site, Written, read_value};

use crate::de::{Reader, Source};
use crate::error::Result;
use crate::fmt::Formatting;
use crate::ser::{Data, Input};
use crate::settings::Options;
use crate::syntax::Node;
use crate::value::Value;

/// A format's reader and writer, which its entry points supply.
pub(crate) trait Codec {
    fn source(&self) -> &'static Source;
    fn write(&self, input: Input<'_>, options: &Options) -> Result<String>;
}

/// All that editing needs to know about a format.
pub(crate) trait Editable: Formatting + Codec {
    /// What starts a comment on a line of its own, and one after a value.
    fn comment_marks(&self) -> Option<[&'static str; 2]> {
        None
    }

    /// What parts the members of an object or array, on one line or on many. `None` says that they
    /// cannot share a line.
    fn separator(&self, _in_object: bool, inline: bool) -> Option<&'static str> {
        (!inline).then_some("")
    }

    /// Whether the last entry of an object has a separator too.
    fn terminates(&self) -> bool {
        false
    }

    /// Whether it may be written as JSON, which new text then has to follow.
    fn includes_json(&self) -> bool {
        false
    }

    /// Whether all of its scalars are strings.
    fn is_textual(&self) -> bool {
        false
    }

    /// The options for new text in a document, which keep to what that has enabled.
    fn options_for(&self, _text: &str, options: &Options) -> Options {
        options.clone()
    }

    fn has_null(&self, _options: &Options) -> bool {
        !self.is_textual()
    }

    /// In a format whose items are entries, the key of an item.
    fn item_key(&self, _index: usize) -> Option<String> {
        None
    }

    /// A reader for each root. Only blocks have several.
    fn roots<'de>(
        &self,
        text: &'de str,
        options: &Options,
    ) -> Result<Vec<Box<dyn Reader<'de> + 'de>>> {
        Ok(vec![(self.source().parse)(text, options)?])
    }

    /// A canonical scalar, if it has to be spelled otherwise in these surroundings.
    fn restyle(&self, _scalar: Node<'_>, _around: &Surroundings<'_>) -> Option<String> {
        None
    }

    /// A value that takes the place of `old`, with what keeps it apart from the tokens around.
    fn set_apart(&self, _old: Node<'_>, value: String) -> String {
        value
    }

    /// Whether blanks at the end of its last line could become part of this new text.
    fn takes_blanks(&self, _text: &str) -> bool {
        false
    }

    /// The tokens to replace so that `old` is `new`, where replacing its value is not all it takes.
    /// An empty list says that its entry has to be written anew.
    fn retype<'s>(
        &self,
        _old: &Written<'s>,
        _new: &Data,
        _speller: &Speller<'_>,
    ) -> Result<Option<Vec<(Node<'s>, String)>>> {
        Ok(None)
    }

    /// Whether a value is taken or calculated from others.
    fn is_derived(&self, _value: Node<'_>) -> bool {
        false
    }

    /// What each reference, spread or calculation would give in `text`. It comes with the place of
    /// its entry there.
    fn outcomes(
        &self,
        _text: &str,
        derived: &[(Node<'_>, usize)],
        _options: &Options,
    ) -> Vec<Option<Value>> {
        vec![None; derived.len()]
    }

    /// A value that changes `old`, which `reference` gives, and goes on following it otherwise.
    fn overriding(
        &self,
        _reference: &Reference<'_>,
        _old: &Written<'_>,
        _change: &Change,
        _speller: &Speller<'_>,
    ) -> Result<Option<Data>> {
        Ok(None)
    }

    /// Where the meaning of text depends on the type, arranges it as the type has seen it.
    fn reshape(&self, _written: &mut Written<'_>, _view: &Data) {}

    /// An entry as a call, for those that [`reshape`](Self::reshape) has marked.
    fn call(&self, key: &str, _value: &str) -> String {
        key.into()
    }
}

/// A reference or spread in the text, and further keys from there.
#[derive(Default)]
pub(crate) struct Reference<'a> {
    pub start: &'a str,
    pub keys: Vec<&'a str>,
}
