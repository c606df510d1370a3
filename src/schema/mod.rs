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

// `load` builds a `Schema` from its `files`, with a `validator` and an index of its `references`.
// `walk` tells what it says about the value at a path. For writing, `documented` turns that into
// comments, with values from `sample`. For `checking`, `instance` reads the document as the schema
// asks, and `violations` turns the validator's errors into ours, if `cost` allows.
mod assertions;
pub(crate) mod checking;
mod cost;
pub(crate) mod documented;
mod files;
mod instance;
mod instructions;
mod keywords;
mod load;
mod references;
mod sample;
pub(crate) mod uri;
mod validator;
pub(crate) mod violations;
mod walk;

use alloc::{string::String, vec::Vec};

use schemars::JsonSchema;
use serde::Serialize;

pub use instructions::instructions;
pub use load::Schema;
pub(crate) use walk::Subschemas;

use self::checking::Validation;
use self::documented::{Background, FieldTypes};
use crate::error::{Error, Result, Severity};
use crate::ser::{self, Data};
use crate::settings::DEFAULTS;
use crate::{Format, Options};

/// Writes a value with comments that come from its type.
///
/// Above each field stand its doc comment and, for an enum, the allowed values. An optional field
/// that is not set becomes a line that is commented out. Such a line has the field's default or an
/// example, and is written only if the schema accepts the text with it uncommented. Otherwise the
/// comment says that the field is not set. The fields inside such a field, or inside the members of
/// an empty list or map, are described above it.
///
/// The text loads back equal. Blocks have no comments, so their text is the canonical one. The
/// [module's documentation](self) has an example.
///
/// # Errors
///
/// Fails if the format cannot hold a part of the value, or if the type's schema cannot be used.
pub fn to_string_documented<T: Serialize + JsonSchema + ?Sized>(
    format: Format,
    value: &T,
) -> Result<String> {
    DEFAULTS.to_string_documented(format, value)
}

/// Checks a text against a schema, and returns every error in the order of the text.
///
/// The errors are the text's syntax errors or, if it has none, its violations of the schema. The
/// list is empty if the text fits. One bad value is one error.
///
/// An error about a value that came through a reference or spread has the place where the value is
/// written as its [related place](Error::related). The strings of a block are read as the schema's
/// type asks, and each block is checked on its own, even if another has a syntax error.
///
/// ```
/// use nesl::{Format, schema::{self, Schema}};
///
/// let errors = schema::validate(Format::Nesl, "[80, 70000]", &Schema::of::<Vec<u16>>()?);
/// assert_eq!(errors[0].to_string(), "1:6: [1]: `70000` is too large; write at most 65535");
/// # Ok::<(), nesl::Error>(())
/// ```
pub fn validate(format: Format, text: &str, schema: &Schema) -> Vec<Error> {
    DEFAULTS.validate(format, text, schema)
}

impl Options {
    /// Writes a value with its doc comments, as [`to_string_documented`] does, but with these
    /// options.
    ///
    /// # Errors
    ///
    /// Fails if the format cannot hold a part of the value, or if the type's schema cannot be used.
    pub fn to_string_documented<T: Serialize + JsonSchema + ?Sized>(
        &self,
        format: Format,
        value: &T,
    ) -> Result<String> {
        let data = Data::record(&ser::emit(value), self.max_depth)?;
        let schema = Schema::of::<T>()?;
        let background =
            Background { field_types: FieldTypes::of(value)?, ..Background::default() };
        documented::write(format, data, &schema, &background, self)
    }

    /// Checks a text against a schema, as [`validate`] does, but with these options.
    pub fn validate(&self, format: Format, text: &str, schema: &Schema) -> Vec<Error> {
        let mut errors = checking::check(format, text, self, Some(Validation::new(schema)));
        errors.retain(|error| error.severity() == Severity::Error);
        errors
    }
}
