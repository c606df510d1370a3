//! [`Format`] as a file format of the `config` crate. A text is loaded as a [`Value`], which is
//! then converted to that crate's own value type.

use alloc::{boxed::Box, string::String};

use ::config::ValueKind;

use crate::scan::number::{Num, Packed};
use crate::{Format, Map, Value};

/// Lets the `config` crate read a file or a string in this format.
///
/// ```
/// let settings = config::Config::builder()
///     .set_default("port", 80)?
///     .add_source(config::File::from_str("port = 8080", nesl::Format::Nesl))
///     .build()?;
/// assert_eq!(settings.get_int("port")?, 8080);
/// # Ok::<(), config::ConfigError>(())
/// ```
impl ::config::Format for Format {
    fn parse(
        &self,
        origin: Option<&String>,
        text: &str,
    ) -> Result<::config::Map<String, ::config::Value>, Box<dyn core::error::Error + Send + Sync>>
    {
        let layer = super::layer::load(*self, text)?;
        let root: Map = crate::from_value(layer)?;
        Ok(convert_map(origin, root))
    }
}

impl ::config::FileStoredFormat for Format {
    fn file_extensions(&self) -> &'static [&'static str] {
        match self {
            Self::Nesl | Self::Block | Self::Heredoc => &["nesl"],
            Self::Para => &["para"],
            Self::Jspl => &["jspl"],
            Self::Les => &["les"],
        }
    }
}

/// Converts an object. Each value remembers `origin`, the file's name, for the errors of `config`.
fn convert_map(origin: Option<&String>, map: Map) -> ::config::Map<String, ::config::Value> {
    map.into_iter().map(|(key, value)| (key, convert_value(origin, value))).collect()
}

fn convert_value(origin: Option<&String>, value: Value) -> ::config::Value {
    let kind = match value {
        Value::Null => ValueKind::Nil,
        Value::Bool(value) => ValueKind::Boolean(value),
        Value::Number(number) => convert_number(number.num()),
        Value::String(text) => ValueKind::String(text),
        Value::Datetime(date) => ValueKind::String(date.as_str().into()),
        Value::Array(items) => {
            ValueKind::Array(items.into_iter().map(|item| convert_value(origin, item)).collect())
        }
        Value::Object(map) => ValueKind::Table(convert_map(origin, map)),
    };
    ::config::Value::new(origin, kind)
}

fn convert_number(number: Num) -> ValueKind {
    match number {
        // The formats that come with `config` give an `I64` wherever one fits.
        Num::U64(value) => i64::try_from(value).map_or(ValueKind::U64(value), ValueKind::I64),
        Num::I64(value) => ValueKind::I64(value),
        Num::U128(Packed(value)) => ValueKind::U128(value),
        Num::I128(Packed(value)) => ValueKind::I128(value),
        Num::F64(value) => ValueKind::Float(value),
    }
}
