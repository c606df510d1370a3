//! The formats that the command line reads and writes.

use std::path::Path;

use clap::ValueEnum;
use nesl::tools::{self, Notes};
use nesl::{Format, Options, Value};

use crate::fault::{Fault, Result};
use crate::foreign::{json, jsonc, toml, yaml};
use crate::input::{self, Input};

#[derive(Clone, Copy, PartialEq, ValueEnum)]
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

/// All that a text holds.
#[derive(Default)]
pub struct Loaded {
    pub value: Value,
    pub notes: Notes,
    pub comments: usize,
    /// How many YAML tags it has, none of which the value keeps.
    pub tags: usize,
}

impl Notation {
    fn named(name: &str) -> Option<Self> {
        Self::from_str(name, true).ok()
    }

    pub fn name(self) -> String {
        self.to_possible_value().map(|value| value.get_name().into()).unwrap_or_default()
    }

    pub fn of_extension(path: &Path) -> Option<Self> {
        Self::named(path.extension()?.to_str()?)
    }

    /// The format that `--from` names, or else the one that the input shows.
    pub fn of_input(input: &Input<'_>, from: Option<Self>) -> Result<Self> {
        if let Some(notation) =
            from.or(Self::of_extension(input.path).filter(|&notation| notation != Self::Nesl))
        {
            return Ok(notation);
        }
        let shown = Format::from_file(input.path, &input.text)
            .ok()
            .and_then(|format| Self::named(format.name()));
        let otherwise = input::is_standard(input.path).then_some(Self::Nesl);
        shown.or(otherwise).ok_or_else(|| {
            Fault::usage(
                "neither the extension nor the content shows a format",
                "name it with --from",
            )
        })
    }

    /// The library's name for one of its own.
    pub fn format(self) -> Option<Format> {
        self.name().parse().ok()
    }

    /// That name, for a command that takes no other format.
    pub fn own(self, command: &str) -> Result<Format> {
        let message = || format!("`{command}` is not supported for {}", self.name());
        self.format().ok_or_else(|| {
            Fault::usage(message(), "it works on NESL, its two forms of blocks, Para, JSPL and LES")
        })
    }

    pub fn has_blocks(self) -> bool {
        matches!(self, Self::Block | Self::Heredoc)
    }

    /// Reads a text, and with `wants_notes` its comments. Blocks give the array of all of them.
    pub fn read(self, text: &str, options: &Options, wants_notes: bool) -> Result<Loaded> {
        let value = match (self, self.format()) {
            (Self::Jsonc, _) => return jsonc::read(text),
            (Self::Toml, _) => return toml::read(text),
            (Self::Yaml, _) => return yaml::read(text),
            (_, None) => json::read(text)?,
            (_, Some(format)) if self.has_blocks() => tools::blocks(format, text, options)?.into(),
            (_, Some(format)) => options.from_str(format, text)?,
        };
        let format = self.format().filter(|_| wants_notes && !self.has_blocks());
        let (notes, comments) = format
            .map(|format| tools::notes(format, text, options))
            .transpose()?
            .unwrap_or_default();
        Ok(Loaded { value, notes, comments, tags: 0 })
    }

    pub fn write(self, value: &Value, notes: &Notes, options: &Options) -> Result<String> {
        match (self, self.format(), value) {
            (Self::Jsonc, ..) => Ok(jsonc::write(value, notes)),
            (Self::Toml, ..) => toml::write(value, notes),
            (Self::Yaml, ..) => yaml::write(value, notes),
            (_, None, _) => json::write(value),
            // A heredoc block is flat, so an array is as many blocks.
            (Self::Heredoc, Some(format), Value::Array(items)) if !items.is_empty() => {
                let block = |(index, item)| {
                    options.to_string(format, item).map_err(|error| Fault::from(error).under(index))
                };
                Ok(items.iter().enumerate().map(block).collect::<Result<Vec<_>>>()?.join("\n"))
            }
            (_, Some(format), _) => Ok(tools::write(format, value, notes, options)?),
        }
    }
}
