//! `nesl set`, the command for [`nesl::Document::set`].
//!
//! A shell passes only text, so most of the work here is deciding which value that text stands for.
//! A flag can say so. Otherwise the value keeps the type of the one that it replaces: `90210` is a
//! string for `zip = :x` and a number for `port = 1`.

use std::mem;

use nesl::{Datetime, Document, Format, Number, Options, Segment, Value};

use crate::editing::Target;
use crate::fault::{Fault, Result};
use crate::foreign::json;
use crate::status::Status;

/// Change or add one value, keeping comments, layout and references
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  nesl set app.nesl database.port 5433
  nesl set app.para tags '[\"a\", \"b\"]'
  nesl set app.nesl tags c --append
  nesl set app.nesl url '$base.url' --raw")]
pub struct Args {
    #[command(flatten)]
    target: Target,
    /// A value of the type that is there. A new one is a number, a bool, JSON or else text
    #[arg(allow_hyphen_values = true)]
    value: String,
    /// Take the value as text, whatever it replaces
    #[arg(long, group = "spelling")]
    string: bool,
    /// Take the value as JSON, whatever it replaces
    #[arg(long, group = "spelling")]
    json: bool,
    /// Take the value in the file's own syntax, references included
    #[arg(long, group = "spelling")]
    raw: bool,
    /// Add the value to the end of the array at the path
    #[arg(long)]
    append: bool,
}

/// What to put into the document.
#[derive(Debug, PartialEq)]
enum NewValue<'a> {
    /// A value for the library to spell.
    Data(Value),
    /// Text in the file's own syntax. Numbers go in this way too, so that `1.10` keeps its digits.
    Raw(&'a str),
}

pub fn run(args: &Args) -> Result<Status> {
    args.target.edit("set", |document, path| set(document, path, args))?;
    Ok(Status::Success)
}

fn set(document: &mut Document, path: &[Segment], args: &Args) -> Result<()> {
    let mut old = document.get(path).unwrap_or(Value::Null);
    // A Para variable such as `port :: int? is null` has a type although it has no value.
    if old.is_null() && !args.append {
        old = nesl::tools::example_of_type(document, path).unwrap_or(old);
    }
    let mut path = path.to_vec();

    // The value whose type the new one gets. Null leaves the type open.
    let mut model = &old;
    if args.append {
        let items = items_to_extend(&old).map_err(|fault| fault.with_path_prefix(&path))?;
        path.push(items.len().into());
        model = typical_item(items).unwrap_or(&Value::Null);
    }

    let text = args.value.as_str();
    let format = document.format();
    let new = if args.string {
        NewValue::Data(text.into())
    } else if args.json {
        parse_json(text, format)?
    } else if args.raw {
        NewValue::Raw(text)
    } else {
        parse_like(model, text, format).map_err(|fault| fault.with_path_prefix(&path))?
    };

    match new {
        NewValue::Data(value) => document.set(path.as_slice(), &value)?,
        NewValue::Raw(text) => document.set_raw(path.as_slice(), text)?,
    }
    Ok(())
}

/// The items that `--append` adds to. A value that is null or missing counts as an empty array.
fn items_to_extend(old: &Value) -> Result<&[Value]> {
    match old {
        Value::Array(items) => Ok(items),
        Value::Null => Ok(&[]),
        _ => Err(Fault::unsupported("this is no array", "leave out --append to replace it")),
    }
}

/// The last item, if all items have its type.
fn typical_item(items: &[Value]) -> Option<&Value> {
    let last = items.last()?;
    let is_uniform = items.iter().all(|item| mem::discriminant(item) == mem::discriminant(last));
    is_uniform.then_some(last)
}

/// Whether every scalar of a format is a string.
fn has_only_strings(format: Format) -> bool {
    matches!(format, Format::Block | Format::Heredoc)
}

fn is_number(text: &str) -> bool {
    text.parse::<Number>().is_ok()
}

/// Reads the value of `--json`.
fn parse_json(text: &str, format: Format) -> Result<NewValue<'_>> {
    match json::read(text) {
        Ok(Value::Number(_)) if !has_only_strings(format) => Ok(NewValue::Raw(text.trim())),
        Ok(value) => Ok(NewValue::Data(value)),
        Err(fault) => Err(Fault::usage(
            format_args!("the value is not JSON: {}", fault.error.message()),
            "leave out --json for text",
        )),
    }
}

/// Reads `text` as a value of the type that `model` has, and refuses a text that is none.
fn parse_like<'a>(model: &Value, text: &'a str, format: Format) -> Result<NewValue<'a>> {
    let mismatch = |expected: &str| {
        Fault::unsupported(
            format_args!("the value here is {expected}, and `{text}` is none"),
            "use --string for text, or --json or --raw for another type",
        )
    };
    let value = match model {
        Value::String(_) => text.into(),
        Value::Number(_) if is_number(text) => return Ok(NewValue::Raw(text)),
        Value::Number(number) if number.as_datetime().is_some() => {
            para_time(&text.parse().map_err(|_| mismatch("a time"))?)?
        }
        Value::Number(_) => return Err(mismatch("a number")),
        Value::Bool(_) => Value::Bool(text.parse().map_err(|_| mismatch("a bool"))?),
        Value::Datetime(_) => {
            let date = text.strip_prefix("d:").unwrap_or(text);
            Value::Datetime(date.parse().map_err(|_| mismatch("a date"))?)
        }
        Value::Array(_) => parse_container(text, format)
            .filter(Value::is_array)
            .ok_or_else(|| mismatch("an array"))?,
        Value::Object(_) => parse_container(text, format)
            .filter(Value::is_object)
            .ok_or_else(|| mismatch("an object"))?,
        _ => return parse_untyped(text, format),
    };
    Ok(NewValue::Data(value))
}

/// Reads `text` where no old value gives a type, so that its looks have to decide.
fn parse_untyped(text: &str, format: Format) -> Result<NewValue<'_>> {
    if starts_container(text) {
        return parse_container(text, format).map(NewValue::Data).ok_or_else(|| {
            Fault::usage("the value is no valid array or object", "use --string for text")
        });
    }
    if has_only_strings(format) {
        return Ok(NewValue::Data(text.into()));
    }
    if is_number(text) {
        return Ok(NewValue::Raw(text));
    }

    let scalar = if format == Format::Nesl && has_nesl_prefix(text) {
        nesl::from_str(text).ok()
    } else {
        json::read(text).ok()
    };
    Ok(NewValue::Data(scalar.unwrap_or_else(|| text.into())))
}

fn starts_container(text: &str) -> bool {
    text.starts_with(['[', '{'])
}

/// Reads an array or object that is written in JSON or in the file's own syntax.
fn parse_container(text: &str, format: Format) -> Option<Value> {
    if !starts_container(text) {
        return None;
    }
    json::read(text).ok().or_else(|| Options::new().from_str(format, text).ok())
}

/// Whether `text` starts as a date or a string of NESL does. The address `::1` is taken as text.
fn has_nesl_prefix(text: &str) -> bool {
    text.starts_with("d:") || (text.starts_with([':', '|']) && !text.starts_with("::"))
}

/// The value of a Para `time`. Only reading Para gives a number that is marked as one.
fn para_time(date: &Datetime) -> Result<Value> {
    let mut group: Value = nesl::para::from_str(&format!("t :: time is \"{date}\""))?;
    Ok(group["t"].take())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn data(value: impl Into<Value>) -> NewValue<'static> {
        NewValue::Data(value.into())
    }

    #[test]
    fn a_value_keeps_the_type_of_the_one_that_it_replaces() {
        assert_eq!(parse_like(&"x".into(), "1.10", Format::Nesl).unwrap(), data("1.10"));
        assert_eq!(parse_like(&1.into(), "1.10", Format::Nesl).unwrap(), NewValue::Raw("1.10"));
        assert!(parse_like(&true.into(), "yes", Format::Nesl).is_err());
    }

    #[test]
    fn a_new_value_goes_by_its_looks() {
        assert_eq!(parse_untyped("true", Format::Nesl).unwrap(), data(true));
        assert_eq!(parse_untyped("true", Format::Block).unwrap(), data("true"));
        assert_eq!(parse_untyped(":a", Format::Nesl).unwrap(), data("a"));
        assert_eq!(parse_untyped("::1", Format::Nesl).unwrap(), data("::1"));
        assert!(parse_untyped("[1", Format::Nesl).is_err());
    }

    #[test]
    fn only_items_of_one_type_give_a_model() {
        assert_eq!(typical_item(&[1.into(), 2.into()]), Some(&2.into()));
        assert_eq!(typical_item(&["a".into(), 2.into()]), None);
    }
}
