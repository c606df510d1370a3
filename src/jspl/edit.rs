//! What `update` needs to know about JSPL.

use alloc::string::String;

use super::write::JsplStyle;
use super::{Jspl, lex, parse};
use crate::error::Result;
use crate::scan::{Cursor, is_blank};
use crate::ser::nested::Style;
use crate::tree::Tree;
use crate::tree::outline::Edit;
use crate::update::{Dialect, Place};
use crate::{Options, Value};

crate::update::entry_point!(
    Jspl,
    "nesl::jspl",
    "# Public.\nport: 80 # plain\n",
    "# Public.\nport: 443 # plain\n"
);

impl Dialect for Jspl {
    const SOURCE: &crate::de::Source = &super::SOURCE;
    const WRITE: fn(crate::ser::Input<'_>, &Options) -> Result<String> = super::write;

    type Notes = ();

    const INDENT: usize = JsplStyle::INDENT;
    const ITEM_COMMAS: bool = true;

    fn outline(text: &str) -> Result<(Tree<'_>, ())> {
        parse::parse(text, &Options::new(), true).map(|tree| (tree, ()))
    }

    fn comment_end(cursor: &Cursor<'_>) -> Option<usize> {
        cursor.sees("#").then(|| cursor.line_end(cursor.pos))
    }

    fn keep_apart(cursor: &Cursor<'_>, edit: &mut Edit) {
        let (start, end) = (edit.span.start, edit.span.end);
        // `C:` is a value only while its separator follows.
        if edit.text.is_empty()
            && start < end
            && cursor.text[..start].ends_with(':')
            && matches!(cursor.byte(start), b',' | b';')
            && !matches!(cursor.byte(end), b',' | b';' | b']' | b'}' | b')')
        {
            edit.span.start += 1;
        }
        // `"x"#note` has a comment, but `1#note` would be one word.
        if cursor.byte(end) == b'#'
            && !is_blank(cursor.byte(end.saturating_sub(1)))
            && cursor.line_start(end) < end
            && !edit.text.ends_with(['"', ']', '}'])
            && !(start == end && edit.text.is_empty())
        {
            edit.text.push(' ');
        }
    }

    /// A bare word stays one if the new text is a plain word too.
    fn scalar(value: &Value, place: &Place<'_>) -> Option<String> {
        let is_word = |text: &str| {
            text.starts_with(|c: char| c.is_ascii_alphabetic())
                && lex::is_identifier(text)
                && !lex::KEY_END.any(text.as_bytes())
        };
        let Value::String(text) = value else { return None };
        (is_word(place.old) && is_word(text)).then(|| text.clone())
    }
}
