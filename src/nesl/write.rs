//! Canonical NESL.

use alloc::string::String;

use super::lex::{STRING_STOP, is_key};
use super::lint;
use crate::scan::{Set, is_blank, push_spaces};
use crate::ser::Scalar;
use crate::ser::nested::Style;
use crate::settings::Extensions;

const NEWLINE: Set = Set::of(b"\n", &[]);

pub(crate) struct NeslStyle;

impl Style for NeslStyle {
    const NAME: &'static str = "NESL";
    const EXTENSIBLE: bool = true;
    const UNIQUE_KEYS: bool = true;
    const INDENT: usize = 4;
    const SEPARATOR: &'static str = "";

    fn enable(out: &mut String) {
        out.push_str("#![enable(quoted_keys, null)]\n");
    }

    #[inline(always)]
    fn can_spell_key(key: &str, extensions: Extensions) -> bool {
        is_key(key) || (extensions.quoted_keys && quote_for(key).is_some())
    }

    #[inline(always)]
    fn key(out: &mut String, key: &str, extensions: Extensions) {
        if extensions.quoted_keys {
            push_key(out, key)
        } else {
            out.push_str(key)
        }
        out.push_str(" = ");
    }

    #[inline(always)]
    fn scalar(out: &mut String, scalar: Scalar<'_>, inline: bool) -> bool {
        match scalar {
            Scalar::Str(text) if !is_simple(text, inline) => return false,
            Scalar::Str(_) => out.push(':'),
            Scalar::Date(_) => out.push_str("d:"),
            _ => {}
        }
        scalar.push_bare(out);
        true
    }

    fn long_string(out: &mut String, text: &str, indent: usize, unit: usize) {
        if NEWLINE.any(text.as_bytes()) {
            multiline(out, text, indent, unit)
        } else {
            line(out, text)
        }
    }
}

/// The quote that a key can stand in.
fn quote_for(key: &str) -> Option<char> {
    ['"', '\''].into_iter().find(|&quote| !key.contains([quote, '\n', '\r']))
}

/// Appends a key, in quotes if it needs them.
pub(super) fn push_key(out: &mut String, key: &str) {
    let quote = quote_for(key).filter(|_| !is_key(key));
    out.extend(quote.into_iter().chain(key.chars()).chain(quote));
}

/// Whether `text` reads back exactly after a `:`, and looks like nothing else there.
#[inline(always)]
pub(super) fn is_simple(text: &str, inline: bool) -> bool {
    const UNUSUAL: Set = Set::of(b"\n\r,=[]{}\t ", &[]);
    let is_word = !matches!(text.as_bytes().first(), Some(b'"' | b'\'' | b':'))
        && !UNUSUAL.any(text.as_bytes());
    is_word || (reads_back(text) && lint::misleading(text, inline).is_none())
}

/// Whether `text` reads back exactly after a `:`, wherever it stands.
pub(super) fn reads_back(text: &str) -> bool {
    let bytes = text.as_bytes();
    let (Some(&first), Some(&last)) = (bytes.first(), bytes.last()) else { return true };
    !is_blank(first) && !is_blank(last) && (!STRING_STOP.any(bytes) || has_harmless_stops(bytes))
}

fn has_harmless_stops(bytes: &[u8]) -> bool {
    let mut at = STRING_STOP.find(bytes, 0);
    loop {
        match bytes[at..] {
            [] => return true,
            [b'/', b'/', ..] if at > 0 && is_blank(bytes[at - 1]) => return false,
            [b'/', ..] | [b'\r', _, ..] => at = STRING_STOP.find(bytes, at + 1),
            _ => return false,
        }
    }
}

/// A string as it is written in an `inline` container or not, where more `follows` on its line or not.
pub(super) fn string(text: &str, inline: bool, follows: bool) -> String {
    let mut out = String::new();
    if is_simple(text, inline) {
        out.extend([":", text]);
    } else if follows || text.contains('\n') || text.ends_with('\r') {
        multiline(&mut out, text, 0, NeslStyle::INDENT);
    } else {
        line(&mut out, text);
    }
    out
}

fn multiline(out: &mut String, text: &str, indent: usize, unit: usize) {
    out.push_str("(:\n");
    let mut start = 0;
    while start <= text.len() {
        let end = NEWLINE.find(text.as_bytes(), start);
        push_spaces(out, indent + unit);
        line(out, &text[start..end]);
        out.push('\n');
        start = end + 1;
    }
    push_spaces(out, indent);
    out.push(')');
}

/// An LF always follows. It takes one CR with it, so a CR at the end of `text` gets another.
#[inline(always)]
fn line(out: &mut String, text: &str) {
    out.push('|');
    out.push_str(text);
    if text.ends_with('\r') {
        out.push('\r');
    }
}
