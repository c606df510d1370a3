//! `Display` for [`Value`], which prints JSON. None of the crate's formats can show every value, and
//! `Display` must not fail.

use alloc::string::String;
use core::fmt::{self, Formatter};

use super::{Map, Value};
use crate::scan::quoted;

/// The number of spaces for each level of indented JSON.
const INDENT: usize = 2;

/// Writes compact JSON, or indented JSON with `{:#}`.
impl fmt::Display for Value {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write_value(f, self, 0)
    }
}

/// Writes a value that lies in `depth` containers.
fn write_value(f: &mut Formatter<'_>, value: &Value, depth: usize) -> fmt::Result {
    match value {
        Value::Null => f.write_str("null"),
        // `write!` keeps a width or precision of the caller's from applying to each scalar.
        Value::Bool(flag) => write!(f, "{flag}"),
        Value::Number(number) => write!(f, "{number}"),
        Value::String(text) => write_string(f, text),
        Value::Datetime(date) => write_string(f, date.as_str()),
        Value::Array(items) => write_array(f, items, depth),
        Value::Object(map) => write_object(f, map, depth),
    }
}

fn write_array(f: &mut Formatter<'_>, items: &[Value], depth: usize) -> fmt::Result {
    if items.is_empty() {
        return f.write_str("[]");
    }

    f.write_str("[")?;
    for (index, item) in items.iter().enumerate() {
        start_member(f, index, depth + 1)?;
        write_value(f, item, depth + 1)?;
    }
    start_line(f, depth)?;
    f.write_str("]")
}

fn write_object(f: &mut Formatter<'_>, map: &Map, depth: usize) -> fmt::Result {
    if map.is_empty() {
        return f.write_str("{}");
    }

    f.write_str("{")?;
    for (index, (key, value)) in map.entries().iter().enumerate() {
        start_member(f, index, depth + 1)?;
        write_string(f, key)?;
        f.write_str(if f.alternate() { ": " } else { ":" })?;
        write_value(f, value, depth + 1)?;
    }
    start_line(f, depth)?;
    f.write_str("}")
}

fn write_string(f: &mut Formatter<'_>, text: &str) -> fmt::Result {
    let mut json = String::new();
    quoted::write(&mut json, text);
    f.write_str(&json)
}

/// Writes what comes before the member at `index` of a container.
fn start_member(f: &mut Formatter<'_>, index: usize, depth: usize) -> fmt::Result {
    if index > 0 {
        f.write_str(",")?;
    }
    start_line(f, depth)
}

/// Starts a line at `depth` if the JSON is indented, and otherwise does nothing.
fn start_line(f: &mut Formatter<'_>, depth: usize) -> fmt::Result {
    if f.alternate() {
        write!(f, "\n{:width$}", "", width = depth * INDENT)?;
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use alloc::format;

    #[test]
    fn json_is_compact_or_indented() {
        let value = crate::value!({ "a": [1, {}], "b\n": [] });
        assert_eq!(format!("{value}"), r#"{"a":[1,{}],"b\n":[]}"#);
        assert_eq!(format!("{value:#}"), "{\n  \"a\": [\n    1,\n    {}\n  ],\n  \"b\\n\": []\n}");
    }
}
