use std::fmt::Write;

use nesl::Value;
use nesl::tools::Notes;

use super::scalar::is_old_bool;
use crate::fault::Result;
use crate::foreign::{Page, notes_of, unique_keys};

/// A key without `?` has to end within this many characters.
const LONGEST_KEY: usize = 1000;

pub fn write(value: &Value, notes: &Notes) -> Result<String> {
    let mut page = Page::new("#");
    page.lines(&[&notes.above[..], notes.beside.clone().map(Some).as_slice()].concat(), 0);
    if has_members(value) {
        members(&mut page, value, notes, 0, false)?;
    } else {
        page.push(&(scalar(value) + "\n"));
        page.lines(&notes.closing, 0);
    }
    Ok(page.text)
}

fn has_members(value: &Value) -> bool {
    value.as_array().is_some_and(|items| !items.is_empty())
        || value.as_object().is_some_and(|map| !map.is_empty())
}

/// With `is_begun`, the first member goes on the line of a dash.
fn members(
    page: &mut Page,
    container: &Value,
    notes: &Notes,
    margin: usize,
    is_begun: bool,
) -> Result<()> {
    container.as_object().map_or(Ok(()), |map| unique_keys(map, "YAML"))?;
    let entries =
        container.as_object().into_iter().flatten().map(|(key, value)| (Some(key), value));
    for (index, (key, value)) in entries
        .chain(container.as_array().into_iter().flatten().map(|item| (None, item)))
        .enumerate()
    {
        let own = notes_of(notes, index);
        if index > 0 || !is_begun {
            page.lines(&own.above, margin);
            page.indent(margin);
        }
        match key.map(|key| string(key)) {
            Some(key) if key.len() > LONGEST_KEY => page.push(&format!("? {key}\n{:margin$}:", "")),
            Some(key) => page.push(&(key + ":")),
            None => page.push("-"),
        }
        member(page, value, own, margin, key.is_none()).map_err(|fault| {
            if let Some(key) = key { fault.under(key.as_str()) } else { fault.under(index) }
        })?;
    }
    page.lines(&notes.closing, margin);
    Ok(())
}

/// Writes a value after its key or dash.
fn member(
    page: &mut Page,
    value: &Value,
    notes: &Notes,
    margin: usize,
    is_item: bool,
) -> Result<()> {
    if has_members(value) {
        let is_begun = is_item && notes.beside.is_none() && notes_of(notes, 0).above.is_empty();
        if is_begun {
            page.push(" ")
        } else {
            page.end_line(notes.beside.as_ref())
        }
        return members(page, value, notes, margin + 2, is_begun);
    }
    let is_block = |text: &&str| {
        let lines = text.strip_suffix('\n').unwrap_or(text);
        lines.contains('\n')
            && !lines.starts_with([' ', '\t', '\n'])
            && !lines.ends_with(char::is_whitespace)
            && lines.chars().all(|c| matches!(c, '\n' | '\t') || is_printable(c))
    };
    let block = value.as_str().filter(is_block);
    page.push(&format!(
        " {}",
        block.map_or_else(
            || scalar(value),
            |text| if text.ends_with('\n') { "|" } else { "|-" }.into()
        )
    ));
    page.end_line(notes.beside.as_ref());
    for line in block.into_iter().flat_map(str::lines) {
        page.indent(if line.is_empty() { 0 } else { margin + 2 });
        page.push(line);
        page.push("\n");
    }
    page.lines(&notes.closing, margin);
    Ok(())
}

fn is_printable(c: char) -> bool {
    !c.is_control() && !matches!(c, '\u{2028}' | '\u{2029}' | '\u{feff}' | '\u{fffe}' | '\u{ffff}')
}

fn scalar(value: &Value) -> String {
    let text = value.as_str().map_or_else(|| value.to_string(), string);
    // YAML 1.1 needs a point in a float, and a sign in its exponent.
    match text.split_once('e').filter(|_| value.is_f64()) {
        Some((digits, exponent)) => format!(
            "{digits}{}e{}{exponent}",
            if digits.contains('.') { "" } else { ".0" },
            if exponent.starts_with('-') { "" } else { "+" }
        ),
        None => text,
    }
}

/// Without quotes only if it starts as no other type does, in either version.
fn string(text: &str) -> String {
    let is_keyword = is_old_bool(text)
        || ["true", "false", "null"].iter().any(|word| word.eq_ignore_ascii_case(text));
    let is_plain = text.starts_with(|c: char| c.is_alphabetic() || matches!(c, '/' | '$' | '^'))
        && text.chars().all(is_printable)
        && !text.ends_with(|c: char| c == ':' || c.is_whitespace())
        && !text.contains(": ")
        && !text.contains(" #");
    if is_plain && !is_keyword {
        return text.into();
    }
    Value::from(text).to_string().chars().fold(String::new(), |mut out, c| {
        // Writing to a string cannot fail.
        let _ = if is_printable(c) {
            out.write_char(c)
        } else {
            write!(out, "\\u{:04x}", u32::from(c))
        };
        out
    })
}
