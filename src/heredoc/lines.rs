//! Reads and writes a sequence as one item a line, for `#[serde(with = "nesl::heredoc::lines")]`.
//!
//! A heredoc block holds only strings, so this is how it fills a `Vec`. It also works where serde
//! buffers a field, as it does in a tagged enum.
//!
//! ```
//! #[derive(Debug, PartialEq, serde::Serialize, serde::Deserialize)]
//! #[serde(tag = "action", rename_all = "lowercase")]
//! enum Tool {
//!     Read {
//!         #[serde(with = "nesl::heredoc::lines")]
//!         paths: Vec<String>,
//!     },
//! }
//!
//! let reply = r#"#!nesl [@three-char-SHA-256: k3p]
//! action = "read"
//! paths = <<'EOT_k3p'
//! Cargo.toml
//! src/main.rs
//! EOT_k3p
//! #!end_k3p
//! "#;
//! let tool: Tool = nesl::heredoc::from_str(reply)?;
//! assert_eq!(tool, Tool::Read { paths: vec!["Cargo.toml".into(), "src/main.rs".into()] });
//! # Ok::<(), nesl::Error>(())
//! ```
//!
//! An item is a string, number, bool, char or unit variant. Its line is taken as it is, with any
//! blanks. Empty lines are skipped, so an empty string gives an empty sequence. The field
//! may be an `Option`, which also needs `#[serde(default)]`.
//!
//! schemars takes `with` for the name of a type, so a field that also derives `JsonSchema` needs
//! `#[schemars(with = "Vec<String>")]`, with the field's own type.

use alloc::{format, string::String, string::ToString, vec::Vec};

use serde::de::value::{SeqDeserializer, StrDeserializer};
use serde::de::{self, DeserializeOwned, Error as _, IntoDeserializer, Unexpected, Visitor};
use serde::ser::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::error::Error;
use crate::scan::number;
use crate::value::{Value, to_value};

/// Serializes a sequence as one string, with a line for each item.
///
/// # Errors
///
/// Returns an error for an item that would not read back: one that is empty, holds a line end, or
/// is no scalar. It also returns any error of the items' own `Serialize`, or of the serializer.
pub fn serialize<T, S>(items: &T, serializer: S) -> Result<S::Ok, S::Error>
where
    T: Serialize + ?Sized,
    S: Serializer,
{
    match to_value(items).map_err(S::Error::custom)? {
        Value::Null => serializer.serialize_none(),
        items => serializer.serialize_str(&join(&items).map_err(S::Error::custom)?),
    }
}

/// Returns the items with one on each line, or the message about an item that cannot be a line.
fn join(items: &Value) -> Result<String, String> {
    let items = items.as_array().ok_or("only a sequence can be written as lines")?;
    let mut text = String::new();
    for (index, line) in item_texts(items)?.iter().enumerate() {
        if line.is_empty() || line.contains('\n') || line.contains('\r') {
            return Err(format!(
                "item {index} is empty or has a line end, so it cannot be one line"
            ));
        }
        if index > 0 {
            text.push('\n');
        }
        text.push_str(line);
    }
    Ok(text)
}

/// Returns the text of each item, or the message about one that has none.
fn item_texts(items: &[Value]) -> Result<Vec<String>, String> {
    let mut texts = Vec::new();
    for (index, item) in items.iter().enumerate() {
        let text = match item {
            Value::String(text) => text.clone(),
            Value::Datetime(date) => date.to_string(),
            Value::Bool(_) | Value::Number(_) => item.to_string(),
            _ => return Err(format!("item {index} is no scalar, so it cannot be one line")),
        };
        texts.push(text);
    }
    Ok(texts)
}

/// Reads a string, and makes a sequence of its lines that are not empty. An array of scalars is
/// accepted too, so that the same type serves formats that have arrays.
///
/// # Errors
///
/// Returns an error if the input is neither, or if a line does not fit the type of the items.
pub fn deserialize<'de, T, D>(deserializer: D) -> Result<T, D::Error>
where
    T: DeserializeOwned,
    D: Deserializer<'de>,
{
    // An item's error is passed on as text. As a mismatch, it would start a search of the block
    // for a value that is only a part of one.
    let read = |lines| T::deserialize(Lines(lines)).map_err(D::Error::custom);
    match Value::deserialize(deserializer)? {
        Value::String(text) => {
            read(text.lines().filter(|line| !line.is_empty()).map(Into::into).collect())
        }
        Value::Array(items) => read(item_texts(&items).map_err(D::Error::custom)?),
        Value::Null => T::deserialize(().into_deserializer()),
        other => Err(D::Error::invalid_type(other.unexpected(), &"lines of text")),
    }
}

/// Implements the methods of `Deserializer` for an `Option` and a newtype, which leave no trace in
/// the text.
macro_rules! look_through_wrappers {
    () => {
        fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
            visitor.visit_some(self)
        }

        fn deserialize_newtype_struct<V: Visitor<'de>>(
            self,
            _name: &'static str,
            visitor: V,
        ) -> Result<V::Value, Error> {
            visitor.visit_newtype_struct(self)
        }
    };
}

/// The lines as a deserializer of a sequence, which may be wrapped in an `Option` or a newtype.
struct Lines(Vec<String>);

impl<'de> Deserializer<'de> for Lines {
    type Error = Error;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        SeqDeserializer::new(self.0.iter().map(|line| Line(line))).deserialize_any(visitor)
    }

    look_through_wrappers!();

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf unit
        unit_struct seq tuple tuple_struct map struct enum identifier ignored_any
    }
}

/// One line as a deserializer. It is a string, unless the item's type asks for a number or bool.
struct Line<'a>(&'a str);

impl Line<'_> {
    fn mismatch(&self, expected: &dyn de::Expected) -> Error {
        Error::invalid_type(Unexpected::Str(self.0), expected)
    }

    /// Returns the line if it is a decimal number.
    fn decimal(&self, expected: &dyn de::Expected) -> Result<&str, Error> {
        if number::is_decimal(self.0) { Ok(self.0) } else { Err(self.mismatch(expected)) }
    }
}

impl<'de> IntoDeserializer<'de, Error> for Line<'_> {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}

/// Implements the methods of `Deserializer` that parse the line. `$is_valid` keeps out what Rust
/// parses but a block does not, such as `inf`.
macro_rules! parse_line {
    ($is_valid:expr => $($method:ident $visit:ident)*) => {$(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
            match self.0.parse() {
                Ok(value) if $is_valid(self.0) => visitor.$visit(value),
                _ => Err(self.mismatch(&visitor)),
            }
        }
    )*};
}

impl<'de> Deserializer<'de> for Line<'_> {
    type Error = Error;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        visitor.visit_str(self.0)
    }

    parse_line! { number::spells_scalar => deserialize_bool visit_bool }
    parse_line! { number::is_decimal =>
        deserialize_i8 visit_i8 deserialize_i16 visit_i16 deserialize_i32 visit_i32
        deserialize_i64 visit_i64 deserialize_i128 visit_i128
        deserialize_u8 visit_u8 deserialize_u16 visit_u16 deserialize_u32 visit_u32
        deserialize_u64 visit_u64 deserialize_u128 visit_u128
    }

    fn deserialize_f32<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        let digits = self.decimal(&visitor)?;
        visitor.visit_f32(number::float(digits)?)
    }

    fn deserialize_f64<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        let digits = self.decimal(&visitor)?;
        visitor.visit_f64(number::float(digits)?)
    }

    look_through_wrappers!();

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _name: &'static str,
        _variants: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Error> {
        visitor.visit_enum(StrDeserializer::new(self.0))
    }

    serde::forward_to_deserialize_any! {
        char str string bytes byte_buf unit unit_struct seq tuple tuple_struct map struct
        identifier ignored_any
    }
}
