use nesl::Value;
use serde::{Serialize, de::IgnoredAny};

use crate::fault::{Fault, Result};

/// serde_json checks that the text is strict JSON. The JSPL reader gives the value, because it
/// keeps integers beyond 64 bits and repeated keys.
pub fn read(text: &str) -> Result<Value> {
    let plain = super::plain(text);
    if let Err(error) = serde_json::from_str::<IgnoredAny>(&plain) {
        let earlier_lines: usize =
            plain.split_inclusive('\n').take(error.line().saturating_sub(1)).map(str::len).sum();
        let (at, message) = (earlier_lines + error.column().saturating_sub(1), error.to_string());
        let place = format!(" at line {} column {}", error.line(), error.column());
        return Err(
            Fault::syntax(message.strip_suffix(&place).unwrap_or(&message)).at(&plain, at..at + 1)
        );
    }
    Ok(nesl::jspl::from_str(text)?)
}

pub fn write(value: &impl Serialize) -> Result<String> {
    serde_json::to_string_pretty(value)
        .map(|text| text + "\n")
        .map_err(|error| Fault::new(nesl::ErrorKind::Unsupported, error, None))
}
