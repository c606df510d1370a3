//! Canonical NESL.

use alloc::string::String;

use super::{STRING_STOP, is_key};
use crate::scan::{Set, is_blank, push_spaces};
use crate::ser::Scalar;
use crate::ser::nested::Style;

const NEWLINE: Set = Set::of(b"\n", &[]);

pub struct NeslStyle;

impl Style for NeslStyle {
    const NAME: &'static str = "NESL";
    const HAS_NULL: bool = false;
    const UNIQUE_KEYS: bool = true;
    const INDENT: usize = 4;
    const SEPARATOR: &'static str = "";

    #[inline(always)]
    fn spells(key: &str) -> bool {
        is_key(key)
    }

    #[inline(always)]
    fn key(out: &mut String, key: &str) {
        out.push_str(key);
        out.push_str(" = ");
    }

    #[inline(always)]
    fn scalar(out: &mut String, scalar: Scalar<'_>) -> bool {
        match scalar {
            Scalar::Str(text) if !is_simple(text) => return false,
            Scalar::Str(_) => out.push(':'),
            Scalar::Date(_) => out.push_str("d:"),
            _ => {}
        }
        scalar.push_bare(out);
        true
    }

    fn long_string(out: &mut String, text: &str, indent: usize) {
        if NEWLINE.any(text.as_bytes()) { multiline(out, text, indent) } else { line(out, text) }
    }
}

/// Whether `text` reads back exactly after a `:`, wherever it stands.
#[inline(always)]
pub(super) fn is_simple(text: &str) -> bool {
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

pub(super) fn multiline(out: &mut String, text: &str, indent: usize) {
    out.push_str("(:\n");
    let mut start = 0;
    while start <= text.len() {
        let end = NEWLINE.find(text.as_bytes(), start);
        push_spaces(out, indent + NeslStyle::INDENT);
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
