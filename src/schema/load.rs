//! Schemas, and the local files that they refer to.

use alloc::{boxed::Box, format, string::String, string::ToString, sync::Arc, vec::Vec};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use jsonschema::{Retrieve, Uri, Validator};
use schemars::JsonSchema;
use serde::Serialize;

use crate::error::{Error, ErrorKind, Result};
use crate::{Format, Options, Value};

/// A JSON Schema that is ready for use.
///
/// A `$ref` may lead into the schema itself, or from a file to other local files. Nothing is ever
/// fetched: a remote one is an error.
#[derive(Debug)]
pub struct Schema {
    /// The schema itself, and then the files that it refers to, with their keys in order.
    pub(super) files: Vec<(PathBuf, Value)>,
    pub(super) validator: Validator,
}

impl Schema {
    /// Takes a schema as data, such as a `serde_json::Value` or a `schemars::Schema`.
    ///
    /// # Errors
    ///
    /// If it is no valid schema, or refers to another.
    pub fn new<T: Serialize + ?Sized>(schema: &T) -> Result<Self> {
        Self::build(PathBuf::new(), crate::to_value(schema)?)
    }

    /// The schema of a type.
    ///
    /// # Errors
    ///
    /// As for [`new`](Self::new), which a derived one does not have.
    pub fn of<T: JsonSchema + ?Sized>() -> Result<Self> {
        Self::new(&schemars::SchemaGenerator::default().into_root_schema_for::<T>())
    }

    /// Loads a JSON file, and those that it refers to.
    ///
    /// # Errors
    ///
    /// If one of them cannot be read or is no valid schema, or if a `$ref` is remote.
    pub fn from_path(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let load = || Self::build(path.canonicalize()?, read(path)?);
        load().map_err(|error| error.with_file(path.display()))
    }

    /// The files that it was loaded from, for telling when to load it again.
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.files
            .iter()
            .map(|(path, _)| path.as_path())
            .filter(|path| !path.as_os_str().is_empty())
    }

    fn build(path: PathBuf, schema: Value) -> Result<Self> {
        let (files, json) = (LocalFiles::default(), to_json(&schema)?);
        let mut options = jsonschema::options().with_retriever(files.clone());
        if !path.as_os_str().is_empty() {
            options = options.with_base_uri(file_uri(&path));
        }
        let validator = options.build(&json).map_err(|error| {
            let place = Some(error.instance_path().to_string())
                .filter(|place| !place.is_empty())
                .map(|place| format!(" at {place}"));
            unusable(&format_args!("{error}{}", place.unwrap_or_default()))
        })?;
        let mut files =
            core::mem::take(&mut *files.0.lock().unwrap_or_else(PoisonError::into_inner));
        files.insert(0, (path, schema));
        Ok(Self { files, validator })
    }
}

fn unusable(why: &dyn core::fmt::Display) -> Error {
    Error::new(
        ErrorKind::Schema,
        crate::error::words::one_line(&format!("the schema cannot be used: {why}"), 500),
    )
}

fn to_json(schema: &Value) -> Result<serde_json::Value> {
    serde_json::to_value(schema).map_err(|error| unusable(&error))
}

fn read(path: &Path) -> Result<Value> {
    // Reading a pipe or a device could wait for ever.
    if !path.metadata()?.is_file() {
        return Err(unusable(&"it is no regular file"));
    }
    let text = Options::new().read_text(std::fs::File::open(path)?)?;
    let value = Options::new().from_str(Format::Jspl, &text)?;
    serde_json::from_str::<serde::de::IgnoredAny>(text.trim_start_matches(crate::scan::BOM))
        .map_err(|error| unusable(&format_args!("it is no JSON: {error}")))?;
    Ok(value)
}

fn file_uri(path: &Path) -> String {
    let path = path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/");
    let escape = |byte: u8| {
        if byte.is_ascii_alphanumeric() || b"/-._~:".contains(&byte) {
            char::from(byte).to_string()
        } else {
            format!("%{byte:02X}")
        }
    };
    format!(
        "file:///{}",
        path.trim_start_matches(['/', '?']).bytes().map(escape).collect::<String>()
    )
}

/// Text with its `%41` escapes decoded.
pub(crate) fn unescape(text: &str) -> String {
    let (mut bytes, mut rest) = (Vec::new(), text.as_bytes());
    while let [first, after @ ..] = rest {
        let code = after
            .first_chunk::<2>()
            .filter(|_| *first == b'%')
            .and_then(|digits| u8::from_str_radix(core::str::from_utf8(digits).ok()?, 16).ok());
        bytes.push(code.unwrap_or(*first));
        rest = &after[if code.is_some() { 2 } else { 0 }..];
    }
    String::from_utf8_lossy(&bytes).into()
}

/// The path of a `file:` URI on this machine.
pub fn local_path(uri: &str) -> Option<PathBuf> {
    let path = unescape(uri.strip_prefix("file:///").filter(|path| !path.starts_with('/'))?);
    Some(if cfg!(windows) { path.into() } else { format!("/{path}").into() })
}

/// Reads the files that a schema refers to, and keeps them.
#[derive(Clone, Default)]
struct LocalFiles(Arc<Mutex<Vec<(PathBuf, Value)>>>);

impl Retrieve for LocalFiles {
    fn retrieve(
        &self,
        uri: &Uri<String>,
    ) -> Result<serde_json::Value, Box<dyn core::error::Error + Send + Sync>> {
        let path = local_path(uri.as_str()).ok_or(
            "it is remote, and nothing is ever fetched; save it as a local file and refer to that",
        )?;
        let schema = read(&path)?;
        let json = to_json(&schema)?;
        self.0.lock().unwrap_or_else(PoisonError::into_inner).push((path.canonicalize()?, schema));
        Ok(json)
    }
}
