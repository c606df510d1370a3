//! A document as one layer of configuration, which has to be plain data before its type is known.

use alloc::format;

use hashbrown::HashSet;

use crate::error::{Error, ErrorKind, Result, words};
use crate::{Format, Options, Value};

pub(super) fn load(format: Format, text: &str) -> Result<Value> {
    let mut value = Options::new().from_str(format, text)?;
    settle(&mut value).map(|()| value)
}

fn settle(value: &mut Value) -> Result<()> {
    match value {
        Value::Number(number) => {
            if let Some(date) = number.as_datetime() {
                *value = date.into();
            }
        }
        Value::Array(items) => {
            for (index, item) in items.iter_mut().enumerate() {
                settle(item).map_err(|error| error.in_index(index))?;
            }
        }
        Value::Object(map) => {
            let mut seen = HashSet::new();
            if let Some(key) = map.keys().find(|key| !seen.insert(*key)) {
                let message = format!(
                    "{} is repeated, and a layer holds one value for a key",
                    words::code(key)
                );
                return Err(Error::new(ErrorKind::DuplicateKey, message)
                    .help("write one entry with a list"));
            }
            drop(seen);
            for (key, value) in map.iter_mut() {
                settle(value).map_err(|error| error.in_key(key))?;
            }
        }
        _ => {}
    }
    Ok(())
}
