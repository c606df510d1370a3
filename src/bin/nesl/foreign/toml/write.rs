//! Writes a `Value` as TOML, with its comments and with its keys in their order.
//!
//! In TOML, every `key = value` after a `[section]` belongs to that section. So only the tables at
//! the end of an object become sections, and one that a scalar follows is written inline:
//!
//! ```text
//! {"a": {"x": 1}, "b": 2, "c": {"y": 3}}      a = { x = 1 }
//!                                             b = 2
//!
//!                                             [c]
//!                                             y = 3
//! ```

use nesl::tools::{Notes, with_seconds};
use nesl::{Map, Number, Value};
use toml_edit::Key;

use crate::fault::{Fault, Result};
use crate::foreign::writing::{Page, member_notes, require_unique_keys};

/// The spaces before the items of an array that takes several lines.
const INDENT: usize = 4;

/// TOML's readers keep a fraction of a second down to nanoseconds.
const MAX_FRACTION_DIGITS: usize = 9;

/// Writes a document, whose root has to be an object.
pub fn write(value: &Value, notes: &Notes) -> Result<String> {
    let Some(root) = value.as_object() else {
        return Err(Fault::unsupported(
            "a TOML document is a table, and this is no object",
            "put it under a key",
        ));
    };
    let mut page = Page::new("#");
    page.leading_comments(notes);
    write_table(&mut page, "", root, notes)?;
    Ok(page.into_text())
}

/// Writes the entries of the root or of a section. `prefix` starts the headers of the sections
/// inside it, as `a.b.` does for `[a.b.c]`.
fn write_table(page: &mut Page, prefix: &str, map: &Map, notes: &Notes) -> Result<()> {
    require_unique_keys(map, "TOML")?;
    let last_entry = map.values().rposition(|value| !can_be_section(value));
    let first_section = last_entry.map_or(0, |index| index + 1);

    for (index, (name, value)) in map.iter().enumerate() {
        let key = Key::new(name.as_str()).to_string();
        let notes = member_notes(notes, index);
        let result = if index < first_section {
            write_entry(page, &key, value, notes)
        } else {
            write_sections(page, &format!("{prefix}{key}"), value, notes)
        };
        result.map_err(|fault| fault.in_member(name.as_str()))?;
    }

    // Right after an inner section, these comments would be that section's.
    if first_section < map.len() && !notes.closing.is_empty() {
        page.blank_line();
    }
    page.comment_lines(&notes.closing, 0);
    Ok(())
}

/// Whether a value can be written as `[path]`, or as one `[[path]]` for each item.
fn can_be_section(value: &Value) -> bool {
    match value {
        Value::Object(_) => true,
        Value::Array(items) => !items.is_empty() && items.iter().all(Value::is_object),
        _ => false,
    }
}

/// Writes an object as `[path]`, or an array of objects as one `[[path]]` for each.
fn write_sections(page: &mut Page, path: &str, value: &Value, notes: &Notes) -> Result<()> {
    debug_assert!(can_be_section(value));
    let prefix = format!("{path}.");

    page.blank_line();
    if let Value::Object(map) = value {
        write_header(page, &format!("[{path}]"), notes);
        return write_table(page, &prefix, map, notes);
    }

    page.leading_comments(notes);
    let tables = value.as_array().into_iter().flatten().filter_map(Value::as_object);
    for (index, map) in tables.enumerate() {
        if index > 0 {
            page.blank_line();
        }
        let notes = member_notes(notes, index);
        write_header(page, &format!("[[{path}]]"), notes);
        write_table(page, &prefix, map, notes).map_err(|fault| fault.in_member(index))?;
    }
    page.comment_lines(&notes.closing, 0);
    Ok(())
}

fn write_header(page: &mut Page, header: &str, notes: &Notes) {
    page.comment_lines(&notes.above, 0);
    page.push(header);
    page.end_line(notes.beside.as_deref());
}

/// Writes `key = value`. The key is spelled already, and may be dotted.
fn write_entry(page: &mut Page, key: &str, value: &Value, notes: &Notes) -> Result<()> {
    match value {
        Value::Null => Err(Fault::unsupported(
            "TOML cannot hold null",
            "`--omit-nulls` leaves such fields out",
        )),
        // An inline table has no room for comments, but dotted keys have.
        Value::Object(map) if !map.is_empty() && notes.has_inner() => {
            write_dotted_entries(page, key, map, notes)
        }
        _ => write_member(page, Role::Entry { key }, value, notes, 0),
    }
}

/// Writes an object as one line `key.name = value` for each of its entries.
fn write_dotted_entries(page: &mut Page, key: &str, map: &Map, notes: &Notes) -> Result<()> {
    require_unique_keys(map, "TOML")?;
    page.leading_comments(notes);
    for (index, (name, value)) in map.iter().enumerate() {
        let dotted_key = format!("{key}.{}", Key::new(name.as_str()));
        write_entry(page, &dotted_key, value, member_notes(notes, index))
            .map_err(|fault| fault.in_member(name.as_str()))?;
    }
    page.comment_lines(&notes.closing, 0);
    Ok(())
}

/// What a value that starts a line is part of.
#[derive(Clone, Copy)]
enum Role<'a> {
    /// The value follows `key = `.
    Entry { key: &'a str },
    /// The value is in an array of several lines, and a comma follows it.
    Item,
}

/// Writes an entry or an item with its comments. It takes one line, unless it is an array with
/// comments inside.
fn write_member(
    page: &mut Page,
    role: Role<'_>,
    value: &Value,
    notes: &Notes,
    margin: usize,
) -> Result<()> {
    let (head, comma) = match role {
        Role::Entry { key } => (format!("{key} = "), ""),
        Role::Item => (String::new(), ","),
    };
    page.comment_lines(&notes.above, margin);

    match value {
        Value::Array(items) if notes.has_inner() => {
            page.indent(margin);
            page.push(&format!("{head}["));
            page.end_line(notes.beside.as_deref());

            for (index, item) in items.iter().enumerate() {
                write_member(page, Role::Item, item, member_notes(notes, index), margin + INDENT)
                    .map_err(|fault| fault.in_member(index))?;
            }
            page.comment_lines(&notes.closing, margin + INDENT);

            page.indent(margin);
            page.push(&format!("]{comma}\n"));
        }
        _ => {
            hoist_inner_comments(page, notes, margin);
            page.indent(margin);
            page.push(&format!("{head}{}{comma}", to_inline(value, notes)?));
            page.end_line(notes.beside.as_deref());
        }
    }
    Ok(())
}

/// Writes all comments from inside a value above it, because its single line has no room for them.
fn hoist_inner_comments(page: &mut Page, notes: &Notes, margin: usize) {
    for member in &notes.members {
        for comment in member.above.iter().flatten().chain(&member.beside) {
            page.comment_line(comment, margin);
        }
        hoist_inner_comments(page, member, margin);
    }
    page.comment_lines(&notes.closing, margin);
}

/// Converts a value to one of toml_edit, which displays with inline tables and arrays.
fn to_inline(value: &Value, notes: &Notes) -> Result<toml_edit::Value> {
    match value {
        Value::Bool(flag) => Ok((*flag).into()),
        Value::Number(number) => to_number(number, notes),
        Value::String(text) => Ok(text.into()),
        Value::Datetime(date) => Ok(to_date(date.as_str())),
        Value::Array(items) => {
            let mut converted = Vec::new();
            for (index, item) in items.iter().enumerate() {
                let item = to_inline(item, member_notes(notes, index));
                converted.push(item.map_err(|fault| fault.in_member(index))?);
            }
            Ok(toml_edit::Array::from_iter(converted).into())
        }
        Value::Object(map) => {
            require_unique_keys(map, "TOML")?;
            let mut converted = Vec::new();
            for (index, (key, value)) in map.iter().enumerate() {
                let value = to_inline(value, member_notes(notes, index));
                let value = value.map_err(|fault| fault.in_member(key.as_str()))?;
                converted.push((key.clone(), value));
            }
            Ok(toml_edit::InlineTable::from_iter(converted).into())
        }
        _ => Err(Fault::unsupported(
            "TOML cannot hold null",
            "`--omit-nulls` leaves out a field, but not an item",
        )),
    }
}

fn to_number(number: &Number, notes: &Notes) -> Result<toml_edit::Value> {
    // A value that toml_edit has parsed keeps its spelling.
    if let Some(Ok(float)) = notes.digits.as_deref().map(str::parse) {
        return Ok(float);
    }
    if let Some(integer) = number.as_i64() {
        return Ok(integer.into());
    }
    // A wide integer also has an `f64`, but only a rounded one.
    match number.as_f64() {
        Some(float) if number.is_f64() => Ok(float.into()),
        _ => Err(Fault::unsupported(
            "TOML cannot hold an integer beyond 64 bits with a sign",
            "write it as a string",
        )),
    }
}

/// Converts an ISO 8601 date. One that TOML cannot hold exactly becomes a string.
fn to_date(text: &str) -> toml_edit::Value {
    let fraction = text.split_once('.').map_or("", |(_, fraction)| fraction);
    if fraction.bytes().take_while(u8::is_ascii_digit).count() > MAX_FRACTION_DIGITS {
        return text.into();
    }

    // TOML 1.0 needs the seconds, so `08:15Z` becomes `08:15:00Z`.
    match with_seconds(text).parse::<toml_edit::Datetime>() {
        Ok(date) => date.into(),
        Err(_) => text.into(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_tables_at_the_end_become_sections() {
        let value = nesl::value!({ "a": { "x": 1 }, "b": 2, "c": { "y": 3 } });
        let text = write(&value, &Notes::default()).unwrap();
        assert_eq!(text, "a = { x = 1 }\nb = 2\n\n[c]\ny = 3\n");
    }

    #[test]
    fn a_date_gets_seconds_and_is_never_cut() {
        assert_eq!(to_date("2030-01-31").to_string(), "2030-01-31");
        assert_eq!(to_date("2030-01-31T08:15Z").to_string(), "2030-01-31T08:15:00Z");
        assert!(to_date("2030-01-31T08:15:00.0123456789Z").is_str());
    }
}
