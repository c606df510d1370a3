//! Builds a [`Schema`] from data, from a type or from a file, with the local files that it refers to.
//!
//! A schema is kept in two forms. The `jsonschema` crate compiles it to a validator, which cannot be
//! looked into. `walk` reads it as a [`Value`], whose keys keep their order.

use alloc::{format, vec, vec::Vec};
use std::path::{Path, PathBuf};

use schemars::JsonSchema;
use serde::Serialize;

use super::assertions::Assertions;
use super::files::{SchemaFile, unusable};
use super::references::References;
use super::uri::{encode_fragment, local_path};
use super::validator::{Validator, formats};
use crate::error::Result;
use crate::{Value, value};

/// A JSON Schema that is ready for use.
///
/// A `$ref` may lead into the schema itself, or from a file to other local files. One that resolves
/// to a URL is looked up beside the schema, by its path relative to the schema's `$id`. Nothing is
/// ever fetched, so any other remote reference is an error.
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
    pub(super) references: References,
    pub(super) validator: Validator,
    pub(super) assertions: Assertions,
    /// Whether a subschema may have the format of an `f32`.
    pub(super) has_f32: bool,
}

impl Schema {
    /// Builds a schema from data, such as a `serde_json::Value` or a `schemars::Schema`.
    ///
    /// # Errors
    ///
    /// Fails if the data is not a valid schema, or if a `$ref` cannot be followed.
    pub fn new<T: Serialize + ?Sized>(schema: &T) -> Result<Self> {
        Self::build(vec![SchemaFile::unnamed(crate::to_value(schema)?)?])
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
    /// `path` may also be a `file:` URL. It may end in a fragment that selects a part of the file,
    /// as `api.json#/$defs/User` does.
    ///
    /// # Errors
    ///
    /// Fails if one of the files cannot be read or is not a valid schema, or if a `$ref` is remote.
    pub fn from_path(path: impl AsRef<Path>) -> Result<Self> {
        let (path, fragment) = split_name(path.as_ref());
        Self::load(&path, fragment).map_err(|error| error.with_file(path.display()))
    }

    /// Returns the files that the schema was loaded from, so that you can load it again when one of
    /// them changes.
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.files.iter().filter_map(|file| file.path.as_deref())
    }

    /// Does the work of [`from_path`](Self::from_path), which adds the file's name to any error.
    fn load(path: &Path, fragment: &str) -> Result<Self> {
        let file = SchemaFile::read(path)?;
        if fragment.is_empty() {
            return Self::build(vec![file]);
        }

        // The validator checks only its root for mistakes, and would pass over them in this file.
        let whole = Self::build(vec![file])?;
        let reference = format!("{}#{}", whole.files[0].uri, encode_fragment(fragment));
        let mut files = vec![SchemaFile::unnamed(value!({ "$ref": reference }))?];
        files.extend(whole.files);
        Self::build(files).map_err(|_| unusable(&format_args!("it has no schema at `#{fragment}`")))
    }

    /// Compiles the first of `files`.
    fn build(mut files: Vec<SchemaFile>) -> Result<Self> {
        let validator = Validator::load(&mut files)?;
        Ok(Self {
            references: References::of(&files),
            has_f32: files.iter().any(|file| mentions_f32(&file.schema)),
            files,
            validator,
            assertions: Assertions::default(),
        })
    }
}

/// Splits the name of a schema into the path of its file and its fragment, which may be empty.
fn split_name(name: &Path) -> (PathBuf, &str) {
    let text = match name.to_str() {
        // The name of a file may hold a `#` too.
        Some(text) if !name.exists() => text,
        _ => return (name.into(), ""),
    };
    let (file, fragment) = text.rsplit_once('#').unwrap_or((text, ""));
    (local_path(file).unwrap_or_else(|| file.into()), fragment)
}

fn mentions_f32(schema: &Value) -> bool {
    match schema {
        Value::Array(items) => items.iter().any(mentions_f32),
        Value::Object(map) => schema["format"] == formats::F32 || map.values().any(mentions_f32),
        _ => false,
    }
}
