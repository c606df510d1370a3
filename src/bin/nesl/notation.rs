//! The notations that the command line reads and writes: the library's six formats, and the
//! foreign ones, JSON, JSONC, TOML and YAML.

use std::path::Path;

use clap::ValueEnum;
use nesl::tools::{self, Notes};
use nesl::{Format, Options, Value};

use crate::fault::{Fault, Result};
use crate::foreign::{json, jsonc, toml, yaml};
use crate::input::{self, Input};
use crate::loaded::Loaded;

/// What `--from` and `--to` can name. A notation's name is also its extension.
// The variants have no doc comments, because clap would print them in the help.
#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
pub enum Notation {
    Nesl,
    Block,
    Heredoc,
    Para,
    Jspl,
    Les,
    Json,
    Jsonc,
    Toml,
    #[value(alias = "yml")]
    Yaml,
}

/// Whether the caller of [`Notation::read`] needs the comments. In our formats, finding them takes
/// a second parse.
#[derive(Clone, Copy, PartialEq)]
pub enum Comments {
    Needed,
    NotNeeded,
}

impl Notation {
    fn from_name(name: &str) -> Option<Self> {
        let ignore_case = true;
        Self::from_str(name, ignore_case).ok()
    }

    /// The name that `--from` and `--to` take.
    pub fn name(self) -> String {
        self.to_possible_value().map(|value| value.get_name().into()).unwrap_or_default()
    }

    /// The notation that the extension of `path` names.
    pub fn from_extension(path: &Path) -> Option<Self> {
        Self::from_name(path.extension()?.to_str()?)
    }

    /// The notation that the extension of an input shows, or else its content.
    pub fn detect(input: &Input<'_>) -> Result<Self> {
        // A `.nesl` file may also hold blocks of either form, which only its content shows.
        if let Some(notation) = Self::from_extension(input.path)
            && notation != Self::Nesl
        {
            return Ok(notation);
        }
        if let Ok(format) = Format::from_file(input.path, &input.text)
            && let Some(notation) = Self::from_name(format.name())
        {
            return Ok(notation);
        }
        if input::is_stdio(input.path) {
            return Ok(Self::Nesl);
        }
        Err(Fault::usage(
            "neither the extension nor the content shows a format",
            "name it with --from",
        ))
    }

    /// The library's format, or `None` for a foreign notation.
    pub fn format(self) -> Option<Format> {
        self.name().parse().ok()
    }

    /// The library's format, for a `command` that cannot work on a foreign notation.
    pub fn require_format(self, command: &str) -> Result<Format> {
        self.format().ok_or_else(|| {
            Fault::usage(
                format_args!("`{command}` is not supported for {}", self.name()),
                "it works on NESL, its two forms of blocks, Para, JSPL and LES",
            )
        })
    }

    /// Whether a text in this notation is prose with blocks in it.
    pub fn has_blocks(self) -> bool {
        matches!(self, Self::Block | Self::Heredoc)
    }

    /// Reads a text. A text with blocks gives the array of all of them, even if there is only one.
    pub fn read(self, text: &str, options: &Options, comments: Comments) -> Result<Loaded> {
        let Some(format) = self.format() else {
            return match self {
                Self::Jsonc => jsonc::read(text),
                Self::Toml => toml::read(text),
                Self::Yaml => yaml::read(text),
                _ => json::load(text),
            };
        };
        if self.has_blocks() {
            return Ok(Value::from(tools::blocks(format, text, options)?).into());
        }

        let mut loaded = Loaded::from(options.from_str::<Value>(format, text)?);
        loaded.notes = tools::read_digits(format, text, &loaded.value, options)?;
        if comments == Comments::Needed {
            loaded.comment_count = tools::read_comments(format, text, options, &mut loaded.notes)?;
        }
        Ok(loaded)
    }

    /// Writes a value, with its comments if the notation has comments.
    pub fn write(self, value: &Value, notes: &Notes, options: &Options) -> Result<String> {
        let Some(format) = self.format() else {
            return match self {
                Self::Jsonc => Ok(jsonc::write(value, notes)),
                Self::Toml => toml::write(value, notes),
                Self::Yaml => yaml::write(value, notes),
                _ => Ok(json::write(value, notes)),
            };
        };
        match value {
            Value::Array(items) if self == Self::Heredoc && !items.is_empty() => {
                write_heredoc_blocks(items, options)
            }
            _ => Ok(tools::write(format, value, notes, options)?),
        }
    }
}

/// Writes one block for each item, since a heredoc block is flat and cannot hold an array.
fn write_heredoc_blocks(items: &[Value], options: &Options) -> Result<String> {
    let mut blocks = Vec::new();
    for (index, item) in items.iter().enumerate() {
        let block = options.to_string(Format::Heredoc, item);
        blocks.push(block.map_err(|error| Fault::from(error).in_member(index))?);
    }
    Ok(blocks.join("\n"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_extension_names_a_notation_in_any_case() {
        assert_eq!(Notation::from_extension(Path::new("a.YML")), Some(Notation::Yaml));
        assert_eq!(Notation::from_extension(Path::new("a.txt")), None);
    }

    #[test]
    fn only_our_own_notations_have_a_format() {
        assert_eq!(Notation::Heredoc.format(), Some(Format::Heredoc));
        assert_eq!(Notation::Json.format(), None);
    }
}
