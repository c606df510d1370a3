//! What editing needs to know about JSPL.

use alloc::string::String;

use super::lex;
use crate::edit::{Editable, Surroundings};
use crate::syntax::{Node, Tag};

impl Editable for super::Language {
    fn comment_marks(&self) -> Option<[&'static str; 2]> {
        Some(["#", "#"])
    }

    fn separator(&self, in_object: bool, inline: bool) -> Option<&'static str> {
        Some(if in_object && !inline { "" } else { "," })
    }

    fn includes_json(&self) -> bool {
        true
    }

    /// A bare word stays one if the new text is a plain word too.
    fn restyle(&self, scalar: Node<'_>, around: &Surroundings<'_>) -> Option<String> {
        let word = scalar.text().strip_prefix('"')?.strip_suffix('"')?;
        let is_word = word.starts_with(|c: char| c.is_ascii_alphabetic())
            && lex::is_bare_key(word)
            && !word.contains('\\');
        (is_word && around.old?.tag() == Tag::Name).then(|| word.into())
    }

    /// A word or number would run on into an operator or the key of a pair, where a quote did not.
    fn set_apart(&self, old: Node<'_>, value: String) -> String {
        if value.starts_with(['"', '[', '{'])
            || !(old.has_parent(Tag::Pair) || old.has_parent(Tag::Operation))
        {
            return value;
        }
        let gap = |byte| if byte == b':' || !lex::KEY_END.contains(byte) { " " } else { "" };
        let [before, after] = old.bytes_around().map(gap);
        [before, &value, after].concat()
    }
}
