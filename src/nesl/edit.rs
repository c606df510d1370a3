//! What `update` needs to know about NESL.

use alloc::{format, string::String};

use super::write::{self, NeslStyle};
use super::{Nesl, build};
use crate::error::Result;
use crate::scan::Cursor;
use crate::ser::nested::Style;
use crate::tree::{Kind, Tree};
use crate::update::{Dialect, Place};
use crate::{Options, Value};

crate::update::entry_point!(
    Nesl,
    "nesl",
    "# Public.\nport = 80 // plain\n",
    "# Public.\nport = 443 // plain\n"
);

impl Dialect for Nesl {
    const SOURCE: &crate::de::Source = &super::SOURCE;
    const WRITE: fn(crate::ser::Input<'_>, &Options) -> Result<String> = super::write;
    const HAS_NULL: bool = false;
    type Notes = ();

    const INDENT: usize = NeslStyle::INDENT;
    const ALL_DATES: bool = true;

    fn outline(text: &str) -> Result<(Tree<'_>, ())> {
        build::parse(text, &Options::new(), true).map(|tree| (tree, ()))
    }

    fn comment_end(cursor: &Cursor<'_>) -> Option<usize> {
        (cursor.sees("//") || cursor.sees("#")).then(|| cursor.line_end(cursor.pos))
    }

    /// A date stays a date for a type that writes strings, as chrono's do.
    fn adapt(kind: Kind, old: &Value, new: &Value) -> Option<Value> {
        let (Kind::Date(_), Value::String(_), Value::String(text)) = (kind, old, new) else {
            return None;
        };
        text.parse().ok().map(Value::Datetime)
    }

    /// A `|` string stays one, and cannot be written where something follows on the line.
    fn scalar(value: &Value, place: &Place<'_>) -> Option<String> {
        let Value::String(text) = value else { return None };
        let has_bar = place.old.starts_with('|') && !text.contains('\n');
        if text.ends_with('\r') || (place.tight && !write::is_simple(text, true)) {
            let mut lines = String::new();
            write::multiline(&mut lines, text, 0, 4);
            return Some(place.fit::<Self>(&lines));
        }
        has_bar.then(|| format!("|{text}"))
    }
}
