//! Writes the part of a prompt that teaches a language model a block format and a set of tools.
//!
//! Each alternative of the schema is one [`Tool`]. The text has the format's syntax, and then for
//! each tool a section like this one:
//!
//! ```text
//! ## wait
//!
//! Pauses before the next call.
//!
//! - `action` (required): exactly `wait`.
//! - `seconds` (required): a whole number. How long to pause.
//!
//! Example:
//!
//! (a block that calls `wait`)
//! ```
//!
//! `tool` finds the tools and their names, `fields` writes the list, and `example` the block.

mod example;
mod fields;
mod tool;

use alloc::{format, string::String};

use super::Schema;
use crate::Format;
use crate::error::{Error, Result};
use tool::Tool;

/// Returns the part of a prompt that teaches a language model to call tools in a block format.
///
/// `schema` describes one call. It is usually that of an enum with `#[serde(tag = "...")]`, where
/// each variant is a tool. The text, which is Markdown, has the syntax in a few lines, and then
/// each tool with its doc comment, its fields and an example. Every example fits the schema. A
/// field has the value that `#[schemars(example = ...)]` gives it, or else a placeholder.
///
/// A heredoc block is flat, so a list is taught as text with one item on each line. Read such a
/// field with `nesl::heredoc::lines`. NESL blocks are taught with their default markers.
///
/// ```
/// use nesl::{Format, schema::{self, Schema}};
///
/// #[derive(Debug, PartialEq, serde::Deserialize, schemars::JsonSchema)]
/// #[serde(tag = "action", rename_all = "lowercase")]
/// enum Tool {
///     /// Pauses before the next call.
///     Wait {
///         /// How long to pause.
///         #[schemars(example = 30)]
///         seconds: u32,
///     },
/// }
///
/// let prompt = schema::instructions(Format::Heredoc, &Schema::of::<Tool>()?)?;
/// assert!(prompt.contains("- `seconds` (required): a whole number. How long to pause."));
/// assert_eq!(nesl::heredoc::from_str::<Tool>(&prompt)?, Tool::Wait { seconds: 30 });
/// # Ok::<(), nesl::Error>(())
/// ```
///
/// # Errors
///
/// Returns an error if `format` is not one of the two block formats, if a tool is not an object,
/// or if the format cannot hold one of a tool's fields. It is also an error if no valid example
/// can be derived for a field, as for a string with a `pattern` but without an example. The
/// error's path names the tool and the field.
pub fn instructions(format: Format, schema: &Schema) -> Result<String> {
    let (syntax, nesting) = match format {
        Format::Block => (crate::block::prompt::SYNTAX, Nesting::Any),
        Format::Heredoc => (crate::heredoc::prompt::SYNTAX, Nesting::Flat),
        _ => {
            return Err(Error::unsupported("only blocks can carry tool calls inside a reply")
                .with_hint("use the format `heredoc` or `block`"));
        }
    };

    let mut text = format!("# Calling tools\n\n{syntax}\n# Tools\n");
    for tool in Tool::all_in(schema)? {
        push_section(&mut text, &tool, schema, format, nesting)
            .map_err(|error| error.in_key(&tool.name))?;
    }
    Ok(text)
}

/// Which containers a block can hold inside its root object.
#[derive(Clone, Copy, PartialEq)]
enum Nesting {
    /// Objects and lists, at any depth.
    Any,
    /// None, except that a list of scalars can be written as the lines of a string.
    Flat,
}

/// Appends the section about one tool.
fn push_section(
    text: &mut String,
    tool: &Tool<'_>,
    schema: &Schema,
    format: Format,
    nesting: Nesting,
) -> Result<()> {
    text.extend(["\n## ", &tool.name, "\n\n"]);
    if let Some(description) = tool.schemas.description() {
        text.extend([description.trim_end(), "\n\n"]);
    }

    let fields = fields::describe(tool, nesting)?;
    if !fields.is_empty() {
        text.extend([&fields, "\n"]);
    }

    let call = example::call(tool, schema, nesting)?;
    let block = crate::Options::new().omit_nulls(true).to_string(format, &call)?;
    text.extend(["Example:\n\n", &block]);
    Ok(())
}
