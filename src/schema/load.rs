//! Builds a [`Schema`] from data, from a type or from a file, with the local files that it refers to.
//!
//! A schema is kept in two forms. The `jsonschema` crate compiles it to a validator, which cannot be
//! looked into. `walk` reads it as a [`Value`], whose keys keep their order.

use alloc::{boxed::Box, format, string::String, sync::Arc, vec::Vec};
use core::fmt::Display;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use jsonschema::{Retrieve, Uri, Validator};
use schemars::JsonSchema;
use serde::Serialize;

use super::uri::{file_uri, local_path};
use crate::error::{Error, ErrorKind, Result, words};
use crate::{Format, Options, Value};

/// How many characters the message about an unusable schema may have, since it can quote the schema.
const MAX_MESSAGE_CHARS: usize = 500;

/// A JSON Schema that is ready for use.
///
/// A `$ref` may lead into the schema itself, or from a file to other local files. Nothing is ever
/// fetched, so a remote reference is an error.
///
/// ```
/// use nesl::{Format, schema::{self, Schema}};
///
/// let schema = Schema::new(&nesl::value!({ "required": ["port"] }))?;
/// assert!(schema::validate(Format::Nesl, "port = 80", &schema).is_empty());
/// # Ok::<(), nesl::Error>(())
/// ```
#[derive(Debug)]
pub struct Schema {
    /// The schema itself, and then the files that it refers to. It is never empty.
    pub(super) files: Vec<SchemaFile>,
    pub(super) validator: Validator,
}

/// One JSON document of a [`Schema`].
#[derive(Debug)]
pub(super) struct SchemaFile {
    /// The canonical path. It is empty for a schema that did not come from a file.
    pub path: PathBuf,
    pub schema: Value,
}

impl Schema {
    /// Builds a schema from data, such as a `serde_json::Value` or a `schemars::Schema`.
    ///
    /// # Errors
    ///
    /// Fails if the data is not a valid schema, or if a `$ref` cannot be followed.
    pub fn new<T: Serialize + ?Sized>(schema: &T) -> Result<Self> {
        Self::build(SchemaFile { path: PathBuf::new(), schema: crate::to_value(schema)? })
    }

    /// Builds the schema of a type.
    ///
    /// # Errors
    ///
    /// Fails as [`new`](Self::new) does. That does not happen with a derived `JsonSchema`.
    pub fn of<T: JsonSchema + ?Sized>() -> Result<Self> {
        Self::new(&schemars::SchemaGenerator::default().into_root_schema_for::<T>())
    }

    /// Loads a schema from a JSON file, with the files that it refers to.
    ///
    /// # Errors
    ///
    /// Fails if one of the files cannot be read or is not a valid schema, or if a `$ref` is remote.
    pub fn from_path(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        Self::load(path).map_err(|error| error.with_file(path.display()))
    }

    /// Returns the files that the schema was loaded from, so that you can load it again when one of
    /// them changes.
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        let paths = self.files.iter().map(|file| file.path.as_path());
        paths.filter(|path| !path.as_os_str().is_empty())
    }

    /// Does the work of [`from_path`](Self::from_path), which adds the file's name to any error.
    fn load(path: &Path) -> Result<Self> {
        Self::build(SchemaFile { path: path.canonicalize()?, schema: read(path)? })
    }

    /// Compiles `root`. The validator asks [`LocalFiles`] for each other file that it comes across.
    fn build(root: SchemaFile) -> Result<Self> {
        let referenced = LocalFiles::default();
        let mut options = jsonschema::options().with_retriever(referenced.clone());
        if !root.path.as_os_str().is_empty() {
            options = options.with_base_uri(file_uri(&root.path));
        }

        let validator = options.build(&to_json(&root.schema)?).map_err(|error| {
            match error.instance_path().as_str() {
                "" => unusable(&error),
                pointer => unusable(&format_args!("{error} at {pointer}")),
            }
        })?;

        let mut files = alloc::vec![root];
        files.append(&mut referenced.lock());
        Ok(Self { files, validator })
    }
}

/// The error for a schema that cannot be used, and `why`.
fn unusable(why: &dyn Display) -> Error {
    let message = format!("the schema cannot be used: {why}");
    Error::new(ErrorKind::Schema, words::one_line(&message, MAX_MESSAGE_CHARS))
}

/// Converts a schema to the form that the validator takes.
fn to_json(schema: &Value) -> Result<serde_json::Value> {
    serde_json::to_value(schema).map_err(|error| unusable(&error))
}

/// Reads a JSON file, with its keys in order.
fn read(path: &Path) -> Result<Value> {
    // Reading a pipe or a device could wait for ever.
    if !path.metadata()?.is_file() {
        return Err(unusable(&"it is no regular file"));
    }
    let text = Options::new().read_text(std::fs::File::open(path)?)?;

    // JSPL includes JSON, and gives errors in this crate's form. But it accepts more than JSON,
    // which no other tool could read as a schema, so serde_json has to accept the text too.
    let value = Options::new().from_str(Format::Jspl, &text)?;
    serde_json::from_str::<serde::de::IgnoredAny>(text.trim_start_matches(crate::scan::BOM))
        .map_err(|error| unusable(&format_args!("it is no JSON: {error}")))?;
    Ok(value)
}

/// Reads the files that a schema refers to, and keeps them. The validator's builder takes one clone
/// and calls it through `&self`, so the list is shared and behind a lock.
#[derive(Clone, Default)]
struct LocalFiles(Arc<Mutex<Vec<SchemaFile>>>);

impl LocalFiles {
    fn lock(&self) -> MutexGuard<'_, Vec<SchemaFile>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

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

        self.lock().push(SchemaFile { path: path.canonicalize()?, schema });
        Ok(json)
    }
}
