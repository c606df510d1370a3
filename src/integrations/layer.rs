//! A document as one layer of configuration, which has to be plain data before its type is known.

use alloc::format;

use hashbrown::HashSet;

use crate::edit::Written;
use crate::error::{Error, ErrorKind, Result, words};
use crate::settings::DEFAULTS;
use crate::syntax::SyntaxTree;
use crate::{Format, Options, Value};

pub(super) fn load(format: Format, text: &str) -> Result<Value> {
    let mut value = Options::new().from_str(format, text)?;
    let syntax = (format == Format::Para)
        .then(|| SyntaxTree::parse_valid(format.language(), text, &DEFAULTS))
        .transpose()?;
    let written = syntax
        .as_ref()
        .map(|syntax| Written::load(format.language(), syntax, &DEFAULTS))
        .transpose()?;
    settle(&mut value, written.as_ref(), text).map(|()| value)
}

/// Neither library has a value that is both a number and text. So a Para `time` is a date, unless it
/// is written as an integer.
fn settle(value: &mut Value, written: Option<&Written<'_>>, text: &str) -> Result<()> {
    let member = |index: usize| written.and_then(|written| written.members.get(index));
    match value {
        Value::Number(number) => {
            if let Some(date) = number.as_datetime().filter(|_| {
                written.is_none_or(|written| text[written.span.clone()].parse::<i64>().is_err())
            }) {
                *value = date.into();
            }
        }
        Value::Array(items) => {
            for (index, item) in items.iter_mut().enumerate() {
                settle(item, member(index), text).map_err(|error| error.in_index(index))?;
            }
        }
        Value::Object(map) => {
            let mut seen = HashSet::new();
            if let Some(key) = map.keys().find(|key| !seen.insert(*key)) {
                let message = format!(
                    "{} is repeated, and a layer holds one value for a key",
                    words::in_backticks(key)
                );
                return Err(Error::new(ErrorKind::DuplicateKey, message)
                    .with_hint("write one entry with a list"));
            }
            drop(seen);
            for (index, (key, value)) in map.iter_mut().enumerate() {
                settle(value, member(index), text).map_err(|error| error.in_key(key))?;
            }
        }
        _ => {}
    }
    Ok(())
}
