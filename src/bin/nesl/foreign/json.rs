use nesl::Value;
use serde::{Serialize, de::IgnoredAny};

use crate::fault::{Fault, Result};

/// serde_json checks that the text is strict JSON. The JSPL reader gives the value, because it
/// keeps integers beyond 64 bits and repeated keys.
pub fn read(text: &str) -> Result<Value> {
    let (plain, lost) = super::plain(text);
    if let Err(error) = serde_json::from_str::<IgnoredAny>(&plain) {
        let earlier_lines: usize =
            plain.split_inclusive('\n').take(error.line().saturating_sub(1)).map(str::len).sum();
        let at = lost + earlier_lines + error.column().saturating_sub(1);
        let message = error.to_string();
        return Err(Fault::syntax(
            text,
            at..at + 1,
            message.split(" at line ").next().unwrap_or(&message),
        ));
    }
    Ok(nesl::jspl::from_str(text)?)
}

pub fn write(value: &impl Serialize) -> Result<String> {
    serde_json::to_string_pretty(value)
        .map(|text| text + "\n")
        .map_err(|error| Fault::refusal("", error))
}
