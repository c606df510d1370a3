//! Writes a `Value` as YAML in block style, which versions 1.1 and 1.2 read alike.
//!
//! ```text
//! {"l": [{"a": "no", "b": 1e30}], "t": "x\ny"}      l:
//!                                                     - a: "no"
//!                                                       b: 1.0e+30
//!                                                   t: |-
//!                                                     x
//!                                                     y
//! ```

use nesl::Value;
use nesl::tools::Notes;

use crate::fault::Result;
use crate::foreign::writing::{
    Member, Page, is_printable, member_notes, members, require_unique_keys, spell_json,
};
use crate::foreign::yaml::version_1_1::is_extra_bool;

/// The spaces of one level of nesting. `- ` is as wide, so a member can start right after a dash.
const INDENT: usize = 2;

/// A longer key gets a `?`, because YAML looks only 1024 characters ahead for the `:` of one
/// without.
const MAX_IMPLICIT_KEY_LEN: usize = 1000;

/// Writes one document.
pub fn write(value: &Value, notes: &Notes) -> Result<String> {
    let mut page = Page::new("#");
    page.leading_comments(notes);
    if has_members(value) {
        write_members(&mut page, value, notes, 0, FirstMember::OnItsOwnLine)?;
    } else {
        page.push(&spell_leaf(value, notes));
        page.end_line(None);
        page.comment_lines(&notes.closing, 0);
    }
    Ok(page.into_text())
}

fn has_members(value: &Value) -> bool {
    match value {
        Value::Array(items) => !items.is_empty(),
        Value::Object(map) => !map.is_empty(),
        _ => false,
    }
}

/// Where the first member of a container goes.
#[derive(Clone, Copy, PartialEq)]
enum FirstMember {
    OnItsOwnLine,
    /// On the line that has been begun, as `a` is in `- a: 1`.
    AfterDash,
}

/// Writes the entries or items of a container, each at `margin`.
fn write_members(
    page: &mut Page,
    container: &Value,
    notes: &Notes,
    margin: usize,
    first: FirstMember,
) -> Result<()> {
    if let Value::Object(map) = container {
        require_unique_keys(map, "YAML")?;
    }

    for member in members(container, notes) {
        if member.index > 0 || first == FirstMember::OnItsOwnLine {
            page.comment_lines(&member.notes.above, margin);
            page.indent(margin);
        }
        match member.key {
            Some(key) => write_key(page, key, margin),
            None => page.push("-"),
        }
        write_value(page, &member, margin).map_err(|fault| fault.in_member(member.segment()))?;
    }
    page.comment_lines(&notes.closing, margin);
    Ok(())
}

/// Writes a key and its `:`.
fn write_key(page: &mut Page, key: &str, margin: usize) {
    let key = spell_string(key);
    if key.len() > MAX_IMPLICIT_KEY_LEN {
        page.push(&format!("? {key}\n"));
        page.indent(margin);
    } else {
        page.push(&key);
    }
    page.push(":");
}

/// Writes the value of a member whose key or dash has been written at `margin`.
fn write_value(page: &mut Page, member: &Member<'_>, margin: usize) -> Result<()> {
    let Member { key, value, notes, .. } = *member;

    if has_members(value) {
        let has_comment_between =
            notes.beside.is_some() || !member_notes(notes, 0).above.is_empty();
        let first = if key.is_none() && !has_comment_between {
            page.push(" ");
            FirstMember::AfterDash
        } else {
            page.end_line(notes.beside.as_deref());
            FirstMember::OnItsOwnLine
        };
        return write_members(page, value, notes, margin + INDENT, first);
    }

    page.push(" ");
    match value.as_str() {
        Some(text) if fits_literal_block(text) => {
            write_literal_block(page, text, notes, margin + INDENT);
        }
        _ => {
            page.push(&spell_leaf(value, notes));
            page.end_line(notes.beside.as_deref());
        }
    }
    page.comment_lines(&notes.closing, margin);
    Ok(())
}

/// Whether a string has several lines, and reads back the same from a block after `|` or `|-`.
fn fits_literal_block(text: &str) -> bool {
    let lines = text.strip_suffix('\n').unwrap_or(text);
    // Blanks at the start would count as indentation, and blank lines at the end would be dropped.
    lines.contains('\n')
        && !lines.starts_with([' ', '\t', '\n'])
        && !lines.ends_with(char::is_whitespace)
        && lines.chars().all(|c| matches!(c, '\n' | '\t') || is_printable(c))
}

fn write_literal_block(page: &mut Page, text: &str, notes: &Notes, margin: usize) {
    // `|` keeps the block's last line end, and `|-` drops it.
    page.push(if text.ends_with('\n') { "|" } else { "|-" });
    page.end_line(notes.beside.as_deref());
    for line in text.lines() {
        if !line.is_empty() {
            page.indent(margin);
            page.push(line);
        }
        page.end_line(None);
    }
}

/// Spells a scalar or an empty container on one line. For most of them, JSON's spelling is YAML's.
fn spell_leaf(value: &Value, notes: &Notes) -> String {
    match value.as_str() {
        Some(text) => spell_string(text),
        None if value.is_f64() => spell_float(&spell_json(value, notes)),
        None => value.to_string(),
    }
}

/// Turns JSON's `1e30` into `1.0e+30`. YAML 1.1 needs a point in a float, and a sign in its
/// exponent.
fn spell_float(json: &str) -> String {
    let Some((digits, exponent)) = json.split_once(['e', 'E']) else { return json.into() };
    let fraction = if digits.contains('.') { "" } else { ".0" };
    let sign = if exponent.starts_with(['+', '-']) { "" } else { "+" };
    let letter = if json.contains('E') { 'E' } else { 'e' };
    format!("{digits}{fraction}{letter}{sign}{exponent}")
}

fn spell_string(text: &str) -> String {
    if can_be_unquoted(text) {
        return text.into();
    }
    // A JSON string is a YAML string, once the further characters that YAML bars are escaped.
    let mut quoted = String::new();
    for c in Value::from(text).to_string().chars() {
        if is_printable(c) {
            quoted.push(c);
        } else {
            quoted.push_str(&format!("\\u{:04x}", u32::from(c)));
        }
    }
    quoted
}

/// Whether a string without quotes is read as that string, in either version.
fn can_be_unquoted(text: &str) -> bool {
    // No number, date or piece of YAML's syntax starts in one of these ways.
    let starts_safely =
        text.starts_with(|c: char| c.is_alphabetic() || matches!(c, '/' | '$' | '^'));
    let is_keyword = is_extra_bool(&text.to_ascii_lowercase())
        || ["true", "false", "null"].iter().any(|word| word.eq_ignore_ascii_case(text));
    let looks_like_key = text.contains(": ") || text.ends_with(':');
    let loses_its_end = text.contains(" #") || text.ends_with(char::is_whitespace);

    starts_safely
        && !is_keyword
        && !looks_like_key
        && !loses_its_end
        && text.chars().all(is_printable)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn containers_floats_and_lines_are_written_in_block_style() {
        let value = nesl::value!({ "l": [{ "a": "no", "b": 1e30 }], "t": "x\ny" });
        let text = write(&value, &Notes::default()).unwrap();
        assert_eq!(text, "l:\n  - a: \"no\"\n    b: 1.0e+30\nt: |-\n  x\n  y\n");
    }

    #[test]
    fn a_string_that_could_be_misread_gets_quotes() {
        assert_eq!(spell_string("/a b:c#d"), "/a b:c#d");
        assert_eq!(spell_string("a\u{2028}"), r#""a\u2028""#);
        for text in ["", "1", "Off", "a: b", "a:", "a #b", "a ", "-a"] {
            assert_eq!(spell_string(text), format!("\"{text}\""));
        }
    }
}
