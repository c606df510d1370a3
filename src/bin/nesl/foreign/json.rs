//! Strict JSON, which has no comments.

use nesl::{ErrorKind, Value};
use serde::Serialize;
use serde::de::IgnoredAny;

use crate::fault::{Fault, Result};
use crate::foreign::reading::normalize;

/// Reads a text that has to be strict JSON.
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

/// Writes indented JSON with a final line end.
pub fn write(value: &impl Serialize) -> Result<String> {
    match serde_json::to_string_pretty(value) {
        Ok(text) => Ok(text + "\n"),
        Err(error) => Err(Fault::new(ErrorKind::Unsupported, error, None)),
    }
}
