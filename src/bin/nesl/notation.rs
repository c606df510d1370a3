//! The eight formats that the command line reads and writes.

use std::path::Path;

use nesl::{Format, Options, Value};

use crate::args::{Reading, Writing};
use crate::fault::{Fault, Result};
use crate::files::{self, Input};
use crate::foreign::{json, toml, yaml};

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Notation {
    Nesl,
    Block,
    Para,
    Jspl,
    Les,
    Json,
    Toml,
    #[value(alias = "yml")]
    Yaml,
}

impl Notation {
    fn named(name: &str) -> Option<Self> {
        clap::ValueEnum::from_str(name, true).ok()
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
        shown.or(files::is_standard(input.path).then_some(Self::Nesl)).ok_or_else(|| {
            Fault::usage(
                "neither the extension nor the content shows a format; name it with --from",
            )
        })
    }

    /// The library's name for one of its five.
    fn format(self) -> Format {
        match self {
            Self::Nesl => Format::Nesl,
            Self::Block => Format::Block,
            Self::Para => Format::Para,
            Self::Les => Format::Les,
            Self::Jspl | Self::Json | Self::Toml | Self::Yaml => Format::Jspl,
        }
    }

    /// Reads a text. Blocks give the array of all of them, and all of their faults.
    pub fn read(self, text: &str, reading: &Reading) -> Result<Value, Vec<Fault>> {
        let value = match self {
            Self::Block => {
                let all = nesl::block::blocks(text).recover_all::<Value>();
                let faults: Vec<Fault> = all.errors.into_iter().map(Fault::from).collect();
                return all.value.filter(|_| faults.is_empty()).map(Value::Array).ok_or(faults);
            }
            Self::Json => json::read(text),
            Self::Toml => toml::read(text),
            Self::Yaml => yaml::read(text),
            _ => Options::new()
                .jspl_program(reading.jspl_program)
                .from_str(self.format(), text)
                .map_err(Fault::from),
        };
        value.map_err(|fault| vec![fault])
    }

    pub fn write(self, mut value: Value, writing: Writing) -> Result<String> {
        if matches!(self, Self::Nesl | Self::Toml) {
            times_to_dates(&mut value);
        }
        match self {
            Self::Json => json::write(&value),
            Self::Toml => toml::write(&value, writing),
            Self::Yaml => yaml::write(&value),
            _ => {
                let options =
                    Options::new().omit_nulls(writing.omit_nulls).map_pairs(writing.map_pairs);
                Ok(options.to_string(self.format(), &value)?)
            }
        }
    }
}

/// Para's `time` is a number in a `Value`, and a date in formats that have dates.
fn times_to_dates(value: &mut Value) {
    match value {
        Value::Number(number) => {
            if let Some(date) = number.as_datetime() {
                *value = date.into();
            }
        }
        Value::Array(items) => items.iter_mut().for_each(times_to_dates),
        Value::Object(map) => map.iter_mut().for_each(|(_, value)| times_to_dates(value)),
        _ => {}
    }
}
