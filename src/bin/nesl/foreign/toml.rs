use std::ops::Range;

use nesl::tools::{Extent, Notes};
use nesl::{Map, Number, Value};
use toml_edit::{Item, Key, Table, TableLike};
use toml_parser::lexer::TokenKind;

use super::{Page, notes_of};
use crate::fault::{Fault, Result};
use crate::notation::Loaded;

type Read = Result<(Value, Extent)>;

pub fn read(text: &str) -> Result<Loaded> {
    let text = super::plain(text);
    let document = toml_edit::Document::parse(&text).map_err(|error| {
        Fault::syntax(error.message()).at(&text, error.span().unwrap_or_default())
    })?;
    let comments =
        toml_parser::Source::new(&text).lex().filter(|token| token.kind() == TokenKind::Comment);
    Ok(super::loaded(
        &text,
        Reader(&text).table(document.as_table())?,
        comments.map(|token| token.span().start()..token.span().end()),
    ))
}

struct Reader<'a>(&'a str);

impl Reader<'_> {
    fn table(&self, table: &dyn TableLike) -> Read {
        let (mut map, mut members) = (Map::new(), Vec::new());
        for (name, item) in table.iter() {
            let key = table.key(name).and_then(Key::span).map(|span| self.path_start(span.start));
            let (value, extent) = match item {
                Item::None => continue,
                Item::Value(value) => self.value(value, key),
                Item::Table(table) => self.section(table),
                Item::ArrayOfTables(tables) => {
                    array(tables.iter().map(|table| self.section(table)), None)
                }
            }
            .map_err(|fault| fault.under(name))?;
            map.push(name.into(), value);
            members.push(extent);
        }
        Ok((map.into(), Extent { members, is_object: Some(true), ..Extent::default() }))
    }

    /// Where the dotted key starts whose last name is at `at`.
    fn path_start(&self, at: usize) -> usize {
        let before = &self.0[..at];
        if before.ends_with('.') {
            before.rfind(['\n', '{', ',', ' ', '\t']).map_or(0, |gap| gap + 1)
        } else {
            at
        }
    }

    fn section(&self, table: &Table) -> Read {
        let header = table.span().filter(|_| !table.is_implicit() && !table.is_dotted());
        self.table(table).map(|(value, extent)| {
            (value, Extent { start: header.map(|span| span.start), ..extent })
        })
    }

    fn value(&self, value: &toml_edit::Value, key: Option<usize>) -> Read {
        use toml_edit::Value as Toml;
        let span = value
            .span()
            .filter(|_| !value.as_inline_table().is_some_and(|table| table.is_dotted()));
        let not_finite = || {
            Fault::refusal("NaN and infinities cannot be converted", "write a string")
                .at(self.0, span.clone().unwrap_or_default())
        };
        let scalar = |value: Value| (value, Extent::default());
        let (value, extent) = match value {
            Toml::String(text) => scalar(text.value().as_str().into()),
            Toml::Integer(integer) => scalar((*integer.value()).into()),
            Toml::Boolean(flag) => scalar((*flag.value()).into()),
            Toml::Float(float) => {
                scalar(Number::from_f64(*float.value()).ok_or_else(not_finite)?.into())
            }
            // A time without a date is a date in none of the other formats.
            Toml::Datetime(date) => scalar(
                date.value()
                    .to_string()
                    .parse()
                    .map_or_else(|_| date.value().to_string().into(), Value::Datetime),
            ),
            Toml::Array(items) => {
                array(items.iter().map(|item| self.value(item, None)), span.clone())?
            }
            Toml::InlineTable(table) => self.table(table)?,
        };
        Ok((
            value,
            Extent {
                start: span.as_ref().map(|span| key.unwrap_or(span.start)),
                end: span.map(|span| span.end),
                ..extent
            },
        ))
    }
}

fn array(items: impl Iterator<Item = Read>, span: Option<Range<usize>>) -> Read {
    let (items, members): (Vec<Value>, _) = items
        .enumerate()
        .map(|(index, item)| item.map_err(|fault| fault.under(index)))
        .collect::<Result<_>>()?;
    Ok((
        items.into(),
        Extent { members, is_object: Some(false), end: span.map(|span| span.end), start: None },
    ))
}

pub fn write(value: &Value, notes: &Notes) -> Result<String> {
    let root = value.as_object().ok_or_else(|| {
        Fault::refusal("a TOML document is a table, and this is no object", "put it under a key")
    })?;
    let mut page = Page::new("#");
    page.lines(&[&notes.above[..], notes.beside.clone().map(Some).as_slice()].concat(), 0);
    table(&mut page, "", root, notes)?;
    Ok(page.text)
}

/// Writes the entries of the section `path`. A `[section]` has to follow all plain entries, so a
/// table before one of those is written as a plain entry too. That keeps the order.
fn table(page: &mut Page, path: &str, map: &Map, notes: &Notes) -> Result<()> {
    let is_section = |value: &Value| {
        value.is_object()
            || value
                .as_array()
                .is_some_and(|items| !items.is_empty() && items.iter().all(Value::is_object))
    };
    super::unique_keys(map, "TOML")?;
    let plain = map.values().rposition(|value| !is_section(value)).map_or(0, |last| last + 1);
    for (index, (name, value)) in map.iter().enumerate() {
        let (key, own) = (Key::new(name.as_str()).to_string(), notes_of(notes, index));
        let written = if index < plain {
            entry(page, &key, value, own)
        } else {
            sections(page, &format!("{path}{key}"), value, own)
        };
        written.map_err(|fault| fault.under(name.as_str()))?;
    }
    page.lines(&notes.closing, 0);
    Ok(())
}

fn sections(page: &mut Page, path: &str, value: &Value, notes: &Notes) -> Result<()> {
    let section = |page: &mut Page, header: String, map: &Map, notes: &Notes| {
        page.lines(&notes.above, 0);
        page.push(&header);
        page.end_line(notes.beside.as_ref());
        table(page, &format!("{path}."), map, notes)
    };
    page.lines(&[None], 0);
    if let Value::Object(map) = value {
        return section(page, format!("[{path}]"), map, notes);
    }
    page.lines(&[&notes.above[..], notes.beside.clone().map(Some).as_slice()].concat(), 0);
    for (index, map) in
        value.as_array().into_iter().flatten().filter_map(Value::as_object).enumerate()
    {
        page.lines(&[None][..index.min(1)], 0);
        section(page, format!("[[{path}]]"), map, notes_of(notes, index))
            .map_err(|fault| fault.under(index))?;
    }
    page.lines(&notes.closing, 0);
    Ok(())
}

fn entry(page: &mut Page, key: &str, value: &Value, notes: &Notes) -> Result<()> {
    if value.is_null() {
        return Err(Fault::refusal(
            "TOML cannot hold null",
            "`--omit-nulls` leaves such fields out",
        ));
    }
    // An inline table has no room for comments, but dotted keys have.
    let Some(map) = value.as_object().filter(|map| notes.has_inner() && !map.is_empty()) else {
        return line(page, &format!("{key} = "), value, notes, 0);
    };
    super::unique_keys(map, "TOML")?;
    page.lines(&[&notes.above[..], notes.beside.clone().map(Some).as_slice()].concat(), 0);
    for (index, (name, value)) in map.iter().enumerate() {
        entry(page, &format!("{key}.{}", Key::new(name.as_str())), value, notes_of(notes, index))
            .map_err(|fault| fault.under(name.as_str()))?;
    }
    page.lines(&notes.closing, 0);
    Ok(())
}

/// Writes an entry, or further in an item.
fn line(page: &mut Page, head: &str, value: &Value, notes: &Notes, margin: usize) -> Result<()> {
    fn inner_comments(page: &mut Page, notes: &Notes, margin: usize) {
        for member in &notes.members {
            page.lines(
                &member
                    .above
                    .iter()
                    .chain([&member.beside])
                    .filter(|line| line.is_some())
                    .cloned()
                    .collect::<Vec<_>>(),
                margin,
            );
            inner_comments(page, member, margin);
        }
        page.lines(&notes.closing, margin);
    }
    let (items, comma) =
        (value.as_array().filter(|_| notes.has_inner()), if margin > 0 { "," } else { "" });
    page.lines(&notes.above, margin);
    if items.is_none() {
        inner_comments(page, notes, margin);
    }
    page.indent(margin);
    let Some(items) = items else {
        page.push(&format!("{head}{}{comma}", inline(value)?));
        page.end_line(notes.beside.as_ref());
        return Ok(());
    };
    page.push(&format!("{head}["));
    page.end_line(notes.beside.as_ref());
    for (index, item) in items.iter().enumerate() {
        line(page, "", item, notes_of(notes, index), margin + 4)
            .map_err(|fault| fault.under(index))?;
    }
    page.lines(&notes.closing, margin + 4);
    page.indent(margin);
    page.push(&format!("]{comma}\n"));
    Ok(())
}

fn inline(value: &Value) -> Result<toml_edit::Value> {
    Ok(match value {
        Value::Bool(flag) => (*flag).into(),
        Value::Number(number) => match (number.as_i64(), number.as_f64()) {
            (Some(integer), _) => integer.into(),
            (_, Some(float)) if number.is_f64() => float.into(),
            _ => {
                return Err(Fault::refusal(
                    "TOML cannot hold an integer beyond 64 bits with a sign",
                    "write it as a string",
                ));
            }
        },
        Value::String(text) => text.into(),
        Value::Datetime(date) => to_date(date.as_str()),
        Value::Array(items) => items
            .iter()
            .enumerate()
            .map(|(index, item)| inline(item).map_err(|fault| fault.under(index)))
            .collect::<Result<toml_edit::Array>>()?
            .into(),
        Value::Object(map) => {
            super::unique_keys(map, "TOML")?;
            let entry = |(key, value): (&String, _)| {
                Ok((key.clone(), inline(value).map_err(|fault| fault.under(key.as_str()))?))
            };
            map.iter().map(entry).collect::<Result<toml_edit::InlineTable>>()?.into()
        }
        _ => {
            return Err(Fault::refusal(
                "TOML cannot hold null",
                "`--omit-nulls` leaves out a field, but not an item",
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
