//! What editing needs to know about JSPL: its separators, and where a bare word ends.

use alloc::string::String;

use super::{Language, lex};
use crate::edit::{CommentStyle, Editable, Surroundings};
use crate::syntax::{Node, Tag};

static COMMENTS: CommentStyle = CommentStyle {
    line_marks: &["#"],
    block_marks: None,
    directives: &["#!/", "#:schema"],
    // A text with either of these would be taken for NESL.
    reserved: &["#![", "#!nesl"],
};

impl Editable for Language {
    fn comments(&self) -> Option<&'static CommentStyle> {
        Some(&COMMENTS)
    }

    fn inline_separator(&self, _list: Tag) -> Option<&'static str> {
        Some(",")
    }

    fn line_separator(&self, list: Tag) -> &'static str {
        if matches!(list, Tag::Entries | Tag::Object) { "" } else { "," }
    }

    fn includes_json(&self) -> bool {
        true
    }

    /// A bare word stays one if the new string can be written as one too.
    fn restyle(&self, scalar: Node<'_>, around: &Surroundings<'_>) -> Option<(Tag, String)> {
        let word = scalar.text().strip_prefix('"')?.strip_suffix('"')?;
        let is_word = word.starts_with(|c: char| c.is_ascii_alphabetic())
            && lex::is_bare_key(word)
            && !word.contains('\\');
        (is_word && around.old?.tag() == Tag::Name).then(|| (Tag::Name, word.into()))
    }

    /// A quote or a bracket ends its own token, but a word or a number runs on. So `"x"#note` has a
    /// comment and `1#note` is one word, and the same goes for `"x"+ 1` and for the pair `b:"x"`.
    fn set_apart(&self, old: Node<'_>, mut text: String) -> String {
        let [before, after] = old.bytes_around();
        let has_operator = old.has_parent(Tag::Pair) || old.has_parent(Tag::Operation);
        let joins = |byte: u8| has_operator && (byte == b':' || !lex::KEY_END.contains(byte));
        if !text.ends_with(['"', ']', '}', ')']) && (after == b'#' || joins(after)) {
            text.push(' ');
        }
        if !text.starts_with(['"', '[', '{']) && joins(before) {
            text.insert(0, ' ');
        }
        text
    }

    /// Before a blank or a line end, the word `C:` would be a key.
    fn needs_separator(&self, member: Node<'_>) -> bool {
        member.text().ends_with(':')
    }
}
