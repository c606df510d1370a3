//! Support for the [`config`] crate, to which each [`Format`] is a file format.
//!
//! Pass a `Format` to `config::File::new` or `config::File::from_str`. [`locate`] finds the line and
//! column of an error that `config` reports.

use alloc::{boxed::Box, format, string::String, string::ToString, vec::Vec};
use std::path::Path;

use ::config::{ConfigError, ValueKind};
use serde::de::{Error as _, Unexpected};

use super::origin::{Origin, Target, read_file};
use crate::scan::number::{Num, Packed};
use crate::{Error, Format, Map, Segment, Value};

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

/// Returns an error of the `config` crate as an [`Error`] with its file, line, column and source
/// line.
///
/// This works for a text that does not load, and for a value of the wrong type in a file. That file
/// is read again to find the place, in the format that [`Format::from_file`] gives.
///
/// The result is `None` for all other errors, because `config` does not say which file they are
/// about. Among them are a number out of range, an unknown or missing field, an unknown variant and
/// a type's own message. Show the error of `config` then.
///
/// ```
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("app.nesl");
/// std::fs::write(&path, "# The web server.\nport = :http\n")?;
/// let file = config::File::new(path.to_str().unwrap(), nesl::Format::Nesl);
/// let error = config::Config::builder().add_source(file).build()?.get_int("port").unwrap_err();
///
/// let located = nesl::config::locate(&error).unwrap();
/// assert_eq!((located.line(), located.column(), located.path()), (2, 8, "port"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[must_use]
pub fn locate(error: &ConfigError) -> Option<Error> {
    match error {
        ConfigError::FileParse { uri, cause } => {
            let cause = cause.downcast_ref::<Error>()?.clone();
            Some(match uri {
                Some(file) => cause.with_file(file),
                None => cause,
            })
        }
        ConfigError::Type { origin: Some(file), key: Some(key), unexpected, expected } => {
            let found = unexpected.to_string();
            let error = Error::invalid_type(Unexpected::Other(&found), expected);
            locate_in_file(error, Path::new(file), key)
        }
        _ => None,
    }
}

/// Places `error` at the one value of a file that `config` calls `key`.
fn locate_in_file(error: Error, path: &Path, key: &str) -> Option<Error> {
    let text = read_file(path).ok()?;
    let format = Format::from_file(path, &text).ok()?;
    let value = super::layer::load(format, &text).ok()?;

    let mut targets = Vec::new();
    collect_targets(Target::root(&value), key, &mut targets);
    let [target] = targets.as_slice() else { return None };
    Origin { path, format, text }.place(error, target.path.clone())
}

/// Collects the values inside `start` that `key` may stand for.
///
/// `key` cannot be parsed as a path, because `config` joins keys without quoting them, and leaves
/// out the dot after an index. `a.b` is the member `b` of `a`, but also a key with a dot in it.
fn collect_targets<'v>(start: Target<'v>, key: &str, targets: &mut Vec<Target<'v>>) {
    if key.is_empty() {
        targets.push(start);
        return;
    }

    let ends_name = |rest: &&str| rest.is_empty() || rest.starts_with(['.', '[']);
    for member in start.members() {
        let rest = match member.path.last() {
            Some(Segment::Key(name)) => key.strip_prefix(name.as_str()).filter(ends_name),
            Some(Segment::Index(index)) => key.strip_prefix(&format!("[{index}]")),
            None => None,
        };
        if let Some(rest) = rest {
            collect_targets(member, rest.strip_prefix('.').unwrap_or(rest), targets);
        }
    }
}
