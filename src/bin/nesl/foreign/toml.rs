use nesl::{Map, Number, Value};
use toml_edit::{ArrayOfTables, DocumentMut, InlineTable, Item, Table, TableLike};

use crate::args::Writing;
use crate::fault::{Fault, Result};
use crate::path;

pub fn read(text: &str) -> Result<Value> {
    let (plain, lost) = super::plain(text);
    let document: DocumentMut = plain.parse().map_err(|error: toml_edit::TomlError| {
        let span = error.span().unwrap_or_default();
        Fault::syntax(text, span.start + lost..span.end + lost, error.message())
    })?;
    from_table(document.as_table(), "")
}

fn from_table(table: &dyn TableLike, at: &str) -> Result<Value> {
    let entry = |(key, item): (&str, &Item)| {
        let at = path::key(at, key);
        let value = match item {
            Item::None => Value::Null,
            Item::Value(value) => from_value(value, &at)?,
            Item::Table(table) => from_table(table, &at)?,
            Item::ArrayOfTables(tables) => tables
                .iter()
                .enumerate()
                .map(|(index, table)| from_table(table, &path::index(&at, index)))
                .collect::<Result<_>>()?,
        };
        Ok((key.to_owned(), value))
    };
    table.iter().map(entry).collect::<Result<Map>>().map(Value::Object)
}

fn from_value(value: &toml_edit::Value, at: &str) -> Result<Value> {
    use toml_edit::Value as Toml;
    Ok(match value {
        Toml::String(text) => text.value().as_str().into(),
        Toml::Integer(integer) => (*integer.value()).into(),
        Toml::Boolean(flag) => (*flag.value()).into(),
        Toml::Float(float) => Number::from_f64(*float.value())
            .ok_or_else(|| {
                Fault::refusal(at, "NaN and infinities cannot be converted; write a string")
            })?
            .into(),
        // A time without a date is a date in none of the other formats.
        Toml::Datetime(date) => date
            .value()
            .to_string()
            .parse()
            .map_or_else(|_| date.value().to_string().into(), Value::Datetime),
        Toml::Array(items) => items
            .iter()
            .enumerate()
            .map(|(index, item)| from_value(item, &path::index(at, index)))
            .collect::<Result<_>>()?,
        Toml::InlineTable(table) => from_table(table, at)?,
    })
}

pub fn write(value: &Value, writing: Writing) -> Result<String> {
    let root = value
        .as_object()
        .ok_or_else(|| Fault::refusal("", "a TOML document is a table, and this is no object"))?;
    Ok(DocumentMut::from(to_table(root, "", writing)?).to_string())
}

fn entries<'a>(map: &'a Map, at: &str, writing: Writing) -> Result<Vec<(&'a String, &'a Value)>> {
    super::unique_keys(map, at, "TOML")?;
    match map.iter().find(|(_, value)| value.is_null()) {
        Some((key, _)) if !writing.omit_nulls => Err(Fault::refusal(
            &path::key(at, key),
            "TOML cannot hold null; `--omit-nulls` leaves such fields out",
        )),
        _ => Ok(map.iter().filter(|(_, value)| !value.is_null()).collect()),
    }
}

/// A `[section]` has to follow all plain entries, so a table before one of those is written
/// inline. That keeps the order.
fn to_table(map: &Map, at: &str, writing: Writing) -> Result<Table> {
    let is_section = |value: &Value| match value {
        Value::Array(items) => {
            !items.is_empty() && items.iter().all(|item| item.as_object().is_some())
        }
        _ => value.as_object().is_some(),
    };
    let entries = entries(map, at, writing)?;
    let plain =
        entries.iter().rposition(|(_, value)| !is_section(value)).map_or(0, |last| last + 1);
    let mut table = Table::new();
    for (position, (key, value)) in entries.into_iter().enumerate() {
        let at = path::key(at, key);
        let item = match value {
            Value::Object(map) if position >= plain => Item::Table(to_table(map, &at, writing)?),
            Value::Array(items) if position >= plain => {
                let maps = items.iter().filter_map(Value::as_object).enumerate();
                let tables =
                    maps.map(|(index, map)| to_table(map, &path::index(&at, index), writing));
                Item::ArrayOfTables(tables.collect::<Result<ArrayOfTables>>()?)
            }
            _ => Item::Value(to_value(value, &at, writing)?),
        };
        table.insert(key, item);
    }
    Ok(table)
}

fn to_value(value: &Value, at: &str, writing: Writing) -> Result<toml_edit::Value> {
    Ok(match value {
        Value::Bool(flag) => (*flag).into(),
        Value::Number(number) => match (number.as_i64(), number.as_f64()) {
            (Some(integer), _) => integer.into(),
            (_, Some(float)) if number.is_f64() => float.into(),
            _ => {
                return Err(Fault::refusal(
                    at,
                    "TOML cannot hold an integer beyond 64 bits with a sign; write it as a string",
                ));
            }
        },
        Value::String(text) => text.into(),
        Value::Datetime(date) => to_date(date.as_str()),
        Value::Array(items) => {
            let items = items
                .iter()
                .enumerate()
                .map(|(index, item)| to_value(item, &path::index(at, index), writing));
            items.collect::<Result<toml_edit::Array>>()?.into()
        }
        Value::Object(map) => {
            let entry = |(key, value): (&String, _)| {
                Ok((key.clone(), to_value(value, &path::key(at, key), writing)?))
            };
            entries(map, at, writing)?
                .into_iter()
                .map(entry)
                .collect::<Result<InlineTable>>()?
                .into()
        }
        _ => {
            return Err(Fault::refusal(
                at,
                "TOML cannot hold null, and only a field can be left out",
            ));
        }
    })
}

/// TOML 1.0 needs the seconds. It would cut a fraction beyond nanoseconds, so that stays a string.
fn to_date(text: &str) -> toml_edit::Value {
    let mut full = text.to_owned();
    if text.len() >= "0000-00-00T00:00".len() && !text[16..].starts_with(':') {
        full.insert_str(16, ":00");
    }
    let digits = text
        .split_once('.')
        .map_or(0, |(_, fraction)| fraction.bytes().take_while(u8::is_ascii_digit).count());
    full.parse::<toml_edit::Datetime>()
        .ok()
        .filter(|_| digits <= 9)
        .map_or_else(|| text.into(), Into::into)
}
