//! JSON Schema: writing a file that documents itself, and checking a text against its type.
//!
//! ```
//! use nesl::{Format, schema::{self, Schema}};
//!
//! #[derive(serde::Serialize, schemars::JsonSchema)]
//! struct Server {
//!     /// The port to listen on.
//!     port: u16,
//!     /// Shown to each client.
//!     banner: Option<String>,
//! }
//!
//! let text = schema::to_string_documented(Format::Nesl, &Server { port: 80, banner: None })?;
//! assert_eq!(text, "# The port to listen on.\nport = 80\n\n# Shown to each client.\n# banner = :\n");
//!
//! let found = schema::validate(Format::Nesl, "port = 70000\nbanner = 1", &Schema::of::<Server>()?);
//! assert_eq!(found.iter().map(|error| error.path()).collect::<Vec<_>>(), ["port", "banner"]);
//! # Ok::<(), nesl::Error>(())
//! ```

mod cost;
pub(crate) mod documented;
mod instance;
pub(crate) mod load;
mod violations;
mod walk;

use alloc::{string::String, vec::Vec};

use schemars::JsonSchema;
use serde::Serialize;

pub use load::Schema;
pub(crate) use walk::Subschemas;

use crate::edit::Written;
use crate::error::{Error, LineIndex, Result, Severity, sort_and_cap};
use crate::ser::{self, Data};
use crate::settings::DEFAULTS;
use crate::syntax::{Analysis, SyntaxTree, check::report};
use crate::{Format, Options};

/// Writes a value with what its type says about it: above each field its doc comment and an enum's
/// allowed values, and for each optional field that is not set a line that is commented out.
///
/// The text loads back equal. Such a line has the field's default or an example, and the text still
/// loads with it uncommented. Blocks have no comments, so their text is the canonical one.
///
/// # Errors
///
/// If the format cannot hold a part of the value.
pub fn to_string_documented<T: Serialize + JsonSchema + ?Sized>(
    format: Format,
    value: &T,
) -> Result<String> {
    DEFAULTS.to_string_documented(format, value)
}

/// All that keeps a text from fitting a schema, in the order of its lines: its syntax errors, or if
/// it has none, its violations.
///
/// A value that came through a reference or spread has its [other place](Error::related) too. The
/// strings of a block are read as the schema's type asks, and each block is checked on its own.
pub fn validate(format: Format, text: &str, schema: &Schema) -> Vec<Error> {
    DEFAULTS.validate(format, text, schema)
}

impl Options {
    /// Writes a value with its doc comments, as [`to_string_documented`] does.
    pub fn to_string_documented<T: Serialize + JsonSchema + ?Sized>(
        &self,
        format: Format,
        value: &T,
    ) -> Result<String> {
        documented::write(
            format,
            Data::record(&ser::emit(value), self.max_depth)?,
            &Schema::of::<T>()?,
            Vec::new(),
            self,
        )
    }

    /// Checks a text against a schema, as [`validate`] does.
    pub fn validate(&self, format: Format, text: &str, schema: &Schema) -> Vec<Error> {
        check(format, text, self, Some(schema), false)
    }
}

pub(crate) fn check(
    format: Format,
    text: &str,
    options: &Options,
    schema: Option<&Schema>,
    warns: bool,
) -> Vec<Error> {
    let language = format.language();
    let (syntax, findings) = match SyntaxTree::parse(language, text, options, Analysis::Full) {
        Ok(parsed) => parsed,
        Err(error) => return alloc::vec![error.locate(text)],
    };
    let root = schema
        .filter(|_| findings.errors.is_empty())
        .and_then(|schema| Some((schema, Written::load(language, &syntax, options).ok()?)));
    let mut found = report(language, &syntax, findings.errors, options);
    found.retain(|error| warns || error.severity() == Severity::Error);
    if let Some((schema, root)) = root {
        let (mut violations, mut lines) = (
            violations::find(schema, language, &syntax, &root, &findings.uses, options),
            LineIndex::new(text),
        );
        sort_and_cap(&mut violations, options.max_errors);
        found.extend(violations.into_iter().map(|error| error.locate_in(&mut lines)));
        found.sort_by_key(Error::start);
    }
    found
}
