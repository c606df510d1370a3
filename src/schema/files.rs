//! Reads the JSON files of a schema, and finds the one that a `$ref` names. Nothing is ever fetched.
//!
//! A published schema has a URL as its `$id`, so its references resolve to URLs too. Each is looked
//! up as a file beside the schema: if `a.json` has the `$id` `https://x.org/v1/a.json`, then
//! `https://x.org/v1/lib/b.json` is the file `lib/b.json` in its folder.

use alloc::{boxed::Box, format, string::String, string::ToString, sync::Arc, vec::Vec};
use core::fmt::Display;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use jsonschema::{Retrieve, Uri, uri};

use super::keywords::change_each_subschema;
use super::uri::{file_uri, local_path, relative_path};
use super::validator::{StandIns, formats};
use crate::edit::read_data;
use crate::error::{Error, ErrorKind, Result, words};
use crate::scan::BOM;
use crate::{Format, Options, Value};

/// How many characters the message about an unusable schema may have, since it can quote the schema.
const MAX_MESSAGE_CHARS: usize = 500;

/// The URI of a schema that did not come from a file. It is the one that the validator would choose.
const UNNAMED: &str = "json-schema:///";

/// One JSON document of a [`Schema`](super::Schema).
#[derive(Clone, Debug)]
pub(super) struct SchemaFile {
    /// The canonical path, if the schema came from a file.
    pub path: Option<PathBuf>,
    /// The URI by which the document was asked for.
    pub uri: Uri<String>,
    pub schema: Value,
}

impl SchemaFile {
    /// Takes a schema that did not come from a file.
    pub fn unnamed(schema: Value) -> Result<Self> {
        Self::new(None, UNNAMED, schema)
    }

    pub fn read(path: &Path) -> Result<Self> {
        let path = path.canonicalize()?;
        let schema = read_json(&path)?;
        let uri = file_uri(&path);
        Self::new(Some(path), &uri, schema)
    }

    fn new(path: Option<PathBuf>, uri: &str, mut schema: Value) -> Result<Self> {
        change_each_subschema(&mut schema, &formats::round_f32_keywords);
        let uri = uri::from_str(uri).map_err(|error| unusable(&error))?;
        Ok(Self { path, uri, schema })
    }

    /// The keyword that gives a subschema its URI, in the draft of this file.
    pub fn id_keyword(&self) -> &'static str {
        let draft = self.schema["$schema"].as_str().unwrap_or_default();
        if draft.contains("draft-04") { "id" } else { "$id" }
    }

    /// Where the document with the URL `target` would be, going by this file's own URL and path.
    fn path_of_neighbour(&self, target: &Uri<String>) -> Option<PathBuf> {
        let own_url = match self.schema[self.id_keyword()].as_str() {
            Some(id) => uri::resolve_against(&self.uri.borrow(), id).ok()?,
            None => self.uri.clone(),
        };
        Some(self.path.as_ref()?.parent()?.join(relative_path(&own_url, target)?))
    }
}

/// The error for a schema that cannot be used, and `why`.
pub(super) fn unusable(why: &dyn Display) -> Error {
    let message = format!("the schema cannot be used: {why}");
    Error::new(ErrorKind::Schema, words::one_line(&message, MAX_MESSAGE_CHARS))
}

/// Reads a JSON file, with its keys in order and its integers exact.
fn read_json(path: &Path) -> Result<Value> {
    // Reading a pipe or a device could wait for ever.
    if !path.metadata()?.is_file() {
        return Err(unusable(&"it is no regular file"));
    }
    let options = Options::new();
    let text = options.read_text(std::fs::File::open(path)?)?;

    // JSPL reads the value, but it accepts more than JSON, and its advice would not be JSON's.
    serde_json::from_str::<serde::de::IgnoredAny>(text.trim_start_matches(BOM))
        .map_err(|error| not_json(&error, &text))?;
    let roots = Format::Jspl.language().roots(&text, &options);
    let data = roots.and_then(|mut roots| read_data(&mut *roots[0]));
    Ok(data.map_err(|error| error.locate(&text))?.to_value())
}

/// Converts serde_json's error about `text`, which has its place as a line and a column of bytes.
fn not_json(error: &serde_json::Error, text: &str) -> Error {
    let json = text.trim_start_matches(BOM);
    let earlier_lines = json.split_inclusive('\n').take(error.line().saturating_sub(1));
    let line_start = text.len() - json.len() + earlier_lines.map(str::len).sum::<usize>();
    let mut offset = line_start + error.column().saturating_sub(1);
    while !text.is_char_boundary(offset) {
        offset -= 1;
    }

    let message = error.to_string();
    let place = format!(" at line {} column {}", error.line(), error.column());
    let cause = message.strip_suffix(&place).unwrap_or(&message);
    unusable(&format_args!("it is no JSON: {cause}")).at(offset..offset).locate(text)
}

/// The files of one schema, the root first. It reads more as the validator asks for them.
///
/// The validator's builder takes one clone and calls it through `&self`, so the list is shared and
/// behind a lock.
#[derive(Clone)]
pub(super) struct LocalFiles(Arc<Mutex<Vec<SchemaFile>>>);

impl LocalFiles {
    pub fn new(files: Vec<SchemaFile>) -> Self {
        Self(Arc::new(Mutex::new(files)))
    }

    pub fn lock(&self) -> MutexGuard<'_, Vec<SchemaFile>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The schema that has `uri`, which is read unless it is here already.
    fn get(&self, uri: &Uri<String>) -> Result<Value, Box<dyn core::error::Error + Send + Sync>> {
        let mut files = self.lock();
        if let Some(file) = files.iter().find(|file| file.uri == *uri) {
            return Ok(file.schema.clone());
        }

        let mut neighbours = files.iter().filter_map(|file| file.path_of_neighbour(uri));
        let path = local_path(uri.as_str()).or_else(|| neighbours.find(|path| path.exists())).ok_or(
            "it is remote, and nothing is ever fetched; save it as a local file and refer to that",
        )?;

        let file = SchemaFile { uri: uri.clone(), ..SchemaFile::read(&path)? };
        let schema = file.schema.clone();
        files.push(file);
        Ok(schema)
    }
}

/// Gives the validator the files that it asks for, in the form in which it takes a schema.
pub(super) struct Retriever {
    pub files: LocalFiles,
    pub stand_ins: Arc<StandIns>,
}

impl Retriever {
    /// Converts a schema to the form that the validator takes.
    pub fn prepare(&self, mut schema: Value) -> serde_json::Value {
        change_each_subschema(&mut schema, &formats::add_keyword);
        self.stand_ins.to_json(&schema)
    }
}

impl Retrieve for Retriever {
    fn retrieve(
        &self,
        uri: &Uri<String>,
    ) -> Result<serde_json::Value, Box<dyn core::error::Error + Send + Sync>> {
        Ok(self.prepare(self.files.get(uri)?))
    }
}
