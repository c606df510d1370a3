//! New text in the style of its surroundings. It starts as the format's canonical text.

use alloc::{format, string::String, vec::Vec};

use super::Dialect;
use crate::error::Result;
use crate::scan::quoted;

use crate::{Options, Value};

/// Where new text goes.
#[derive(Clone, Copy)]
pub(crate) struct Place<'a> {
    /// Containers have to be on one line, or were.
    pub inline: bool,
    /// Something follows on the line.
    pub tight: bool,
    /// The neighbour's key is in quotes.
    pub quoted_keys: bool,
    /// The text that is being replaced.
    pub old: &'a str,
    /// The entries that write the node that is being replaced.
    pub sites: &'a [crate::tree::outline::Site],
    /// The indentation of the line, one level more of it, and the line end.
    pub margin: &'a str,
    pub unit: Option<&'a str>,
    pub newline: &'a str,
}

impl Place<'_> {
    pub(super) fn deeper<D: Dialect>(&self) -> String {
        format!("{}{}", self.margin, self.unit.map_or_else(|| " ".repeat(D::INDENT), String::from))
    }

    /// Moves canonical text to this place.
    pub fn fit<D: Dialect>(&self, canonical: &str) -> String {
        let mut out = String::new();
        for (index, line) in canonical.split('\n').enumerate() {
            let content = if index == 0 { line } else { line.trim_start_matches(' ') };
            if index > 0 {
                // A line whose text ends in CR has its CRLF already.
                out.push_str(if out.ends_with('\r') { "\n" } else { self.newline });
                out.push_str(self.margin);
            }
            let width = line.len() - content.len();
            out +=
                &self.unit.map_or_else(|| " ".repeat(width), |unit| unit.repeat(width / D::INDENT));
            out.push_str(content);
        }
        out
    }
}

pub(super) fn document<D: Dialect>(value: &impl serde::Serialize) -> Result<String> {
    let text = D::WRITE(
        crate::ser::Input::Live(&crate::ser::emit(value)),
        &Options::new().omit_nulls(true),
    );
    text.map_err(|error| match error.hint() {
        Some(hint) if hint.contains("map_pairs") => error.help("a map that the text has as a sequence, even an empty one, takes any key in `[key, value]` pairs"),
        _ => error,
    })
}

fn canonical<D: Dialect>(key: &str, value: &Value) -> Result<String> {
    let mut text = document::<D>(&alloc::collections::BTreeMap::from([(key, value)]))?;
    text.pop();
    Ok(text)
}

/// A key and what joins it to its value.
fn key<D: Dialect>(key: &str, place: &Place<'_>) -> Result<String> {
    let mut text = canonical::<D>(key, &0.into()).map_err(|error| error.without_first_step())?;
    text.pop();
    if place.quoted_keys && !text.starts_with('"') {
        let assign = text.split_off(key.len());
        text.clear();
        quoted::write(&mut text, key);
        text += &assign;
    }
    Ok(text)
}

/// Errors have the path from the entry's container.
pub(super) fn entry<D: Dialect>(name: &str, data: &Value, place: &Place<'_>) -> Result<String> {
    let spelled = if D::INLINE {
        key::<D>(name, place).and_then(|key| Ok(key + &value::<D>(data, place)?))
    } else {
        // On its own, the name of a first item would make a sequence, which the writer refuses.
        let is_item = D::ITEM_NAME.is_some_and(|item| item(0) == name);
        let key = if is_item { "k" } else { name };
        let text = canonical::<D>(key, data).map_err(|error| error.without_first_step());
        text.map(|text| place.fit::<D>(&format!("{name}{}", &text[key.len()..])))
    };
    spelled.map_err(|error| error.in_key(name))
}

pub(super) fn value<D: Dialect>(data: &Value, place: &Place<'_>) -> Result<String> {
    let inner = Place { tight: true, old: "", ..*place };
    match data {
        Value::Null => document::<D>(data).map(|text| text.trim_end().into()),
        Value::Array(items) if place.inline => {
            let item =
                |(index, item)| value::<D>(item, &inner).map_err(|error| error.in_index(index));
            Ok(format!(
                "[{}]",
                items.iter().enumerate().map(item).collect::<Result<Vec<_>>>()?.join(", ")
            ))
        }
        Value::Object(map) if place.inline => {
            let present = map.iter().filter(|(_, value)| D::HAS_NULL || !value.is_null());
            let entries = present
                .map(|(key, value)| entry::<D>(key, value, &inner))
                .collect::<Result<Vec<_>>>()?;
            Ok(if entries.is_empty() {
                "{}".into()
            } else {
                format!("{{ {} }}", entries.join(", "))
            })
        }
        _ => D::scalar(data, place).map(Ok).unwrap_or_else(|| {
            let plain = Place { quoted_keys: false, ..*place };
            let text = canonical::<D>("k", data).map_err(|error| error.without_first_step())?;
            Ok(place.fit::<D>(&text[key::<D>("k", &plain)?.len()..]))
        }),
    }
}
