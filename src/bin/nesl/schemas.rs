//! The schemas that texts name in a comment, as in `#:schema app.schema.json`.
//!
//! `check` and the language server meet the same schema again and again, so they keep it in a
//! cache.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::time::SystemTime;

use nesl::schema::Schema;
use nesl::tools::{Coverage, Validation};
use nesl::{Error, ErrorKind, Format, Options, tools};

/// Loaded schemas by their path. A schema is loaded again once any of its files has changed.
#[derive(Default)]
pub struct SchemaCache {
    entries: HashMap<PathBuf, CachedSchema>,
    /// Whether [`check`](Self::check) asks for the required keys.
    coverage: Coverage,
}

struct CachedSchema {
    schema: Rc<Schema>,
    /// The stamps that the schema's files had when it was loaded.
    stamps: Vec<Option<FileStamp>>,
}

/// What shows that a file has changed, without reading it.
#[derive(PartialEq)]
struct FileStamp {
    modified: SystemTime,
    len: u64,
}

impl FileStamp {
    fn of(path: &Path) -> Option<Self> {
        let metadata = path.metadata().ok()?;
        Some(Self { modified: metadata.modified().ok()?, len: metadata.len() })
    }
}

fn current_stamps(schema: &Schema) -> Vec<Option<FileStamp>> {
    schema.paths().map(FileStamp::of).collect()
}

impl SchemaCache {
    pub fn new(coverage: Coverage) -> Self {
        Self { entries: HashMap::new(), coverage }
    }

    /// The schema that `text` names, if it names one. The name is a `file:` URL, or a path from the
    /// folder of `file`.
    ///
    /// An error points at the name in the comment.
    pub fn schema_for(
        &mut self,
        format: Format,
        text: &str,
        file: &Path,
    ) -> Result<Option<Rc<Schema>>, Error> {
        let Some((name, span)) = tools::schema_comment(format, text) else { return Ok(None) };
        let error_at_name = |message: &str, hint: &'static str| {
            Error::custom_at(text, span, message).with_kind(ErrorKind::Schema).with_hint(hint)
        };

        let is_file_url = tools::local_path(&name).is_some();
        if name.contains("://") && !is_file_url {
            return Err(error_at_name(
                "this schema is remote, and nothing is ever fetched",
                "save it as a local file and name that",
            ));
        }
        let folder = file.parent().unwrap_or(file);
        match self.load(if is_file_url { name.into() } else { folder.join(name) }) {
            Ok(schema) => Ok(Some(schema)),
            Err(error) => Err(error_at_name(
                &error.to_string(),
                "name a JSON Schema, by its path from this file's folder",
            )),
        }
    }

    fn load(&mut self, path: PathBuf) -> Result<Rc<Schema>, Error> {
        if let Some(cached) = self.entries.get(&path)
            && cached.stamps == current_stamps(&cached.schema)
        {
            return Ok(Rc::clone(&cached.schema));
        }

        let schema = Rc::new(Schema::from_path(&path)?);
        let stamps = current_stamps(&schema);
        self.entries.insert(path, CachedSchema { schema: Rc::clone(&schema), stamps });
        Ok(schema)
    }

    /// All errors and warnings of the text of `file`, with the violations of the schema that it
    /// names.
    pub fn check(
        &mut self,
        format: Format,
        text: &str,
        options: &Options,
        file: &Path,
    ) -> Vec<Error> {
        match self.schema_for(format, text, file) {
            Ok(schema) => {
                let validation = schema.as_deref().map(|schema| Validation {
                    coverage: self.coverage,
                    ..Validation::new(schema)
                });
                tools::check(format, text, options, validation)
            }
            Err(unusable_schema) => {
                let mut errors = vec![unusable_schema];
                errors.extend(tools::check(format, text, options, None));
                errors
            }
        }
    }
}
