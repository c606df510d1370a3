//! `nesl set` and `nesl remove`.

use nesl::{Datetime, Document, Format, Number, Segment, Value};

use crate::args::{Set, Target};
use crate::convert::follow;
use crate::fault::{Fault, Result};
use crate::foreign::json;
use crate::input::{self, Input};
use crate::notation::Notation;
use crate::output;

/// Lets `change` work on a file's document. It gets the path, and the value that is there.
fn edit(
    target: &Target,
    command: &str,
    change: impl FnOnce(&mut Document, Vec<Segment>, Option<&Value>) -> Result<()>,
) -> Result<()> {
    if input::is_standard(&target.file) && !target.dry_run {
        return Err(Fault::usage(
            format_args!("`{command}` changes a file, so it needs one"),
            "name it, or add --dry-run",
        ));
    }
    Input::with(&target.file, |input| {
        let notation = Notation::of_input(input, target.reading.from)?;
        let mut document =
            target.reading.options().parse_document(notation.own(command)?, &input.text)?;
        let root = document.get(".")?;
        // As for `get`, the only block of a text may have its index.
        let path = target
            .path
            .strip_prefix("[0].")
            .filter(|_| notation.has_blocks() && root.is_object())
            .unwrap_or(&target.path);
        let (path, old) = follow(&root, path)?;
        change(&mut document, path, old.ok())?;
        if target.dry_run {
            output::print_diff(input, document.as_str())
        } else {
            input.replace(document.as_str())
        }
    })
}

pub fn remove(target: &Target) -> Result<()> {
    edit(target, "remove", |document, path, _| Ok(document.remove(&path[..])?))
}

pub fn set(args: &Set) -> Result<()> {
    edit(&args.target, "set", |document, mut path, mut old| {
        let in_path =
            |fault: Fault, path: &[Segment]| path.iter().cloned().rfold(fault, Fault::under);
        if args.append {
            let not_a_list = || {
                in_path(
                    Fault::refusal("this is no array", "leave out --append to replace it"),
                    &path,
                )
            };
            let items = old
                .filter(|old| !old.is_null())
                .map(|old| old.as_array().ok_or_else(not_a_list))
                .transpose()?
                .map_or(&[][..], Vec::as_slice);
            path.push(items.len().into());
            // A new item has the type that all others have.
            old = items.last().filter(|last| {
                items
                    .iter()
                    .all(|item| std::mem::discriminant(item) == std::mem::discriminant(*last))
            });
        }
        let text = args.value.as_str();
        let new = match (args.string, args.json, args.raw) {
            (true, ..) => New::Value(text.into()),
            (_, true, _) => New::Value(json::read(text).map_err(|fault| {
                Fault::usage(
                    format_args!("the value is not JSON: {}", fault.error.message()),
                    "leave out --json for text",
                )
            })?),
            (.., true) => New::AsTyped,
            _ => like(old, text, document.format()).map_err(|fault| in_path(fault, &path))?,
        };
        Ok(match new {
            New::Value(Value::Number(_))
                if !matches!(document.format(), Format::Block | Format::Heredoc) && args.json =>
            {
                document.set_raw(&path[..], text.trim())
            }
            New::Value(value) => document.set(&path[..], &value),
            New::AsTyped => document.set_raw(&path[..], text),
        }?)
    })
}

enum New {
    Value(Value),
    /// The text is in the file's own syntax.
    AsTyped,
}

/// Reads `text` as a value of the type that `old` has. Without one, its looks decide.
fn like(old: Option<&Value>, text: &str, format: Format) -> Result<New> {
    let (is_textual, is_number) =
        (matches!(format, Format::Block | Format::Heredoc), text.parse::<Number>().is_ok());
    let refusal = |what: &str| {
        Fault::refusal(
            format_args!("the value here is {what}, and `{text}` is none"),
            "use --string for text, or --json or --raw for another type",
        )
    };
    let container = || {
        json::read(text)
            .ok()
            .or_else(|| nesl::Options::new().from_str(format, text).ok())
            .filter(|_| text.starts_with(['[', '{']))
    };
    let time = |date: Datetime| {
        nesl::para::from_str::<Value>(&format!("t :: time is \"{date}\""))
            .map(|mut group| group["t"].take())
    };
    Ok(New::Value(match old.unwrap_or(&Value::Null) {
        Value::String(_) => text.into(),
        Value::Number(_) if is_number => return Ok(New::AsTyped),
        Value::Number(number) if number.as_datetime().is_some() => {
            time(text.parse().map_err(|_| refusal("a time"))?)?
        }
        Value::Number(_) => return Err(refusal("a number")),
        Value::Bool(_) => text.parse::<bool>().map_err(|_| refusal("a bool"))?.into(),
        Value::Datetime(_) => Value::Datetime(
            text.strip_prefix("d:").unwrap_or(text).parse().map_err(|_| refusal("a date"))?,
        ),
        Value::Array(_) | Value::Object(_) => {
            container().ok_or_else(|| refusal("an array or object"))?
        }
        _ if text.starts_with(['[', '{']) => container().ok_or_else(|| {
            Fault::usage("the value is no valid array or object", "use --string for text")
        })?,
        _ if is_textual => text.into(),
        _ if is_number => return Ok(New::AsTyped),
        _ if format == Format::Nesl
            && (text.starts_with("d:")
                || (text.starts_with([':', '|']) && !text.starts_with("::"))) =>
        {
            nesl::from_str(text).unwrap_or_else(|_| text.into())
        }
        _ => json::read(text).unwrap_or_else(|_| text.into()),
    }))
}
