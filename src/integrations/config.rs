//! [`Format`] as a file format of the `config` crate.

use alloc::{boxed::Box, string::String};

use ::config::ValueKind;

use crate::scan::number::{Num, Packed};
use crate::{Format, Map, Value};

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
        Ok(table(origin, crate::from_value(super::layer::load(*self, text)?)?))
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

fn table(origin: Option<&String>, map: Map) -> ::config::Map<String, ::config::Value> {
    map.into_iter().map(|(key, value)| (key, convert(origin, value))).collect()
}

fn convert(origin: Option<&String>, value: Value) -> ::config::Value {
    let kind = match value {
        Value::Null => ValueKind::Nil,
        Value::Bool(value) => ValueKind::Boolean(value),
        Value::Number(number) => match number.num() {
            Num::U64(value) => i64::try_from(value).map_or(ValueKind::U64(value), ValueKind::I64),
            Num::I64(value) => ValueKind::I64(value),
            Num::U128(Packed(value)) => ValueKind::U128(value),
            Num::I128(Packed(value)) => ValueKind::I128(value),
            Num::F64(value) => ValueKind::Float(value),
        },
        Value::String(text) => ValueKind::String(text),
        Value::Datetime(date) => ValueKind::String(date.as_str().into()),
        Value::Array(items) => {
            ValueKind::Array(items.into_iter().map(|item| convert(origin, item)).collect())
        }
        Value::Object(map) => ValueKind::Table(table(origin, map)),
    };
    ::config::Value::new(origin, kind)
}
