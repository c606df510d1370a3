//! Strict JSON, which has no comments.

use nesl::tools::{self, Notes};
use nesl::{ErrorKind, Format, Options, Value};
use serde::Serialize;
use serde::de::IgnoredAny;

use crate::fault::{Fault, Result};
use crate::foreign::reading::normalize;
use crate::foreign::writing::{Page, members, spell_json};
use crate::loaded::Loaded;

/// The spaces of one level of nesting.
const INDENT: usize = 2;

/// Reads a text that has to be strict JSON, with the digits of its numbers.
pub fn load(text: &str) -> Result<Loaded> {
    let value = read(text)?;
    let notes = tools::read_digits(Format::Jspl, text, &value, &Options::new())?;
    Ok(Loaded { notes, ..value.into() })
}

/// Reads the value of a text that has to be strict JSON.
pub fn read(text: &str) -> Result<Value> {
    let normalized = normalize(text);
    if let Err(error) = serde_json::from_str::<IgnoredAny>(&normalized) {
        return Err(syntax_fault(&error, &normalized));
    }
    // serde_json only checks the text. JSON is also JSPL, and our reader keeps what serde_json
    // would lose: integers beyond 64 bits, and repeated keys.
    Ok(nesl::jspl::from_str(text)?)
}

/// Turns an error of serde_json, which has a line and a column in bytes, into a fault with a span.
fn syntax_fault(error: &serde_json::Error, text: &str) -> Fault {
    let earlier_lines = text.split_inclusive('\n').take(error.line().saturating_sub(1));
    let line_start: usize = earlier_lines.map(str::len).sum();
    let at = line_start + error.column().saturating_sub(1);

    // The report shows the place itself, and serde_json gives no message without it.
    let message = error.to_string();
    let place = format!(" at line {} column {}", error.line(), error.column());
    Fault::syntax(message.strip_suffix(&place).unwrap_or(&message)).at(text, at..at + 1)
}

/// Writes indented JSON with a final line end. Of the notes, only the digits of numbers are used.
pub fn write(value: &Value, notes: &Notes) -> String {
    write_page(Page::without_comments(), value, notes)
}

/// Writes indented JSON on an empty page, with the comments if the page takes any.
pub(super) fn write_page(mut page: Page, value: &Value, notes: &Notes) -> String {
    page.comment_lines(&notes.above, 0);
    write_value(&mut page, value, notes, 0, "");
    page.into_text()
}

/// Writes a value from the current place in a line, then `separator`, and ends the line.
fn write_value(page: &mut Page, value: &Value, notes: &Notes, margin: usize, separator: &str) {
    let members = members(value, notes);
    if members.is_empty() {
        page.push(&spell_scalar(value, notes));
        page.push(separator);
        page.end_line(notes.beside.as_deref());
        page.comment_lines(&notes.closing, margin);
        return;
    }

    page.push(if value.is_array() { "[" } else { "{" });
    page.end_line(notes.beside.as_deref());

    let inner_margin = margin + INDENT;
    for member in &members {
        page.comment_lines(&member.notes.above, inner_margin);
        page.indent(inner_margin);
        if let Some(key) = member.key {
            // A `Value` displays as JSON, which quotes and escapes the key.
            page.push(&format!("{}: ", Value::from(key)));
        }
        let is_last = member.index + 1 == members.len();
        write_value(page, member.value, member.notes, inner_margin, if is_last { "" } else { "," });
    }
    page.comment_lines(&notes.closing, inner_margin);

    page.indent(margin);
    page.push(if value.is_array() { "]" } else { "}" });
    page.push(separator);
    page.end_line(None);
}

/// Spells a scalar or an empty container. A float keeps its digits unless it has an exponent, so
/// `1.10` stays and `2e3` becomes `2000.0`. Programs compare the JSON that `convert` prints, and
/// every release has printed that form for an exponent.
fn spell_scalar(value: &Value, notes: &Notes) -> String {
    let text = spell_json(value, notes);
    match value.as_f64() {
        // serde_json gives an exponent its sign, as in `1e+22`.
        Some(float) if text.contains(['e', 'E']) => serde_json::Value::from(float).to_string(),
        _ => text,
    }
}

/// Writes a report of the command's own as indented JSON with a final line end.
pub fn serialize(report: &impl Serialize) -> Result<String> {
    match serde_json::to_string_pretty(report) {
        Ok(text) => Ok(text + "\n"),
        Err(error) => Err(Fault::new(ErrorKind::Unsupported, error, None)),
    }
}
