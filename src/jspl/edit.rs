//! What `update` needs to know about JSPL.

use alloc::string::String;

use super::write::JsplStyle;
use super::{Jspl, lex, parse};
use crate::error::Result;
use crate::scan::Cursor;
use crate::ser::nested::Style;
use crate::tree::Tree;
use crate::update::{Dialect, Place};
use crate::{Options, Value};

crate::update::entry_point!(
    Jspl,
    "nesl::jspl",
    "# Public.\nport: 80 # plain\n",
    "# Public.\nport: 443 # plain\n"
);

impl Dialect for Jspl {
    type Notes = ();

    const INDENT: usize = JsplStyle::INDENT;
    const ITEM_COMMAS: bool = true;

    fn outline(text: &str) -> Result<(Tree<'_>, ())> {
        parse::parse(text, &Options::new(), true).map(|tree| (tree, ()))
    }

    fn comment_end(cursor: &Cursor<'_>) -> Option<usize> {
        cursor.sees("#").then(|| cursor.line_end(cursor.pos))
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
