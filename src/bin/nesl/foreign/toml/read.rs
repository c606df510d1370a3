//! Turns a document of toml_edit into a `Value`, and finds where each member is written.
//!
//! Not every table has a place of its own. In `[a.b]` and in `a.b = 1`, only `b` has one, so a
//! comment above such a line is about `b`.
//!
//! A section has no closing bracket. It takes the comments right below its last entry, unless they
//! stand right above the next header:
//!
//! ```text
//! [a]
//! x = 1
//! # y = 2     inside `a`
//!
//! # Other.    above `b`
//! [b]
//! ```

use std::ops::Range;

use nesl::tools::{self, Extent, Shape};
use nesl::{Number, Value};
use toml_edit::{Item, Key, Table, TableLike};
use toml_parser::lexer::TokenKind;

use crate::fault::{Fault, Result};
use crate::foreign::reading::{Located, normalize, with_comments};
use crate::loaded::Loaded;

/// Reads a text with its comments.
pub fn read(text: &str) -> Result<Loaded> {
    let text = normalize(text);
    let document = toml_edit::Document::parse(&text).map_err(|error| {
        Fault::syntax(error.message()).at(&text, error.span().unwrap_or_default())
    })?;
    let root = read_table(&text, document.as_table())?;
    // The document takes far more memory than the value, and placing the comments needs more.
    drop(document);
    Ok(with_comments(&text, root, comment_spans(&text)))
}

/// Finds the comments with the lexer, since toml_edit keeps them mixed with the blanks around them.
fn comment_spans(text: &str) -> Vec<Range<usize>> {
    toml_parser::Source::new(text)
        .lex()
        .filter(|token| token.kind() == TokenKind::Comment)
        .map(|token| token.span().start()..token.span().end())
        .collect()
}

/// Reads the entries of any kind of table. The caller fills in where the table itself is.
fn read_table(text: &str, table: &dyn TableLike) -> Result<Located> {
    let mut object = Located::container(Shape::Object);
    for (name, item) in table.iter() {
        let member = match item {
            Item::None => continue,
            Item::Value(value) => {
                let key_span = table.key(name).and_then(Key::span);
                read_value(text, value, key_span.map(|span| dotted_key_start(text, span.start)))
            }
            Item::Table(table) => read_section(text, table),
            Item::ArrayOfTables(tables) => {
                collect_array(tables.len(), tables.iter().map(|table| read_section(text, table)))
            }
        };
        object.push(name.into(), member.map_err(|fault| fault.in_member(name))?);
    }
    Ok(object)
}

/// Where a whole dotted key starts, given the start of its last name: at `a` for the `c` of
/// `a.b.c`.
fn dotted_key_start(text: &str, last_name_start: usize) -> usize {
    let before = &text[..last_name_start];
    if !before.ends_with('.') {
        return last_name_start;
    }
    before.rfind(['\n', '{', ',', ' ', '\t']).map_or(0, |gap| gap + 1)
}

/// Reads a table that is not inline. It starts at its `[header]`, if it has one.
fn read_section(text: &str, table: &Table) -> Result<Located> {
    let mut section = read_table(text, table)?;
    if !table.is_implicit()
        && !table.is_dotted()
        && let Some(header) = table.span()
    {
        let entry_ends = table.get_values().into_iter().filter_map(|(_, value)| value.span());
        let content_end = entry_ends.map(|span| span.end).max().unwrap_or(header.start);
        section.extent.start = Some(header.start);
        section.extent.end = closing_comments_end(text, content_end);
    }
    Ok(section)
}

/// The end of the comments that close a section whose last line has the offset `in_last_line`.
fn closing_comments_end(text: &str, in_last_line: usize) -> Option<usize> {
    let below = text[in_last_line..].split_once('\n')?.1;
    let mut line_start = text.len() - below.len();
    let mut end = None;
    for line in below.split_inclusive('\n') {
        match line.trim_ascii_start().chars().next() {
            Some('#') => end = Some(line_start + line.trim_ascii_end().len()),
            Some(_) => return None,
            None => break,
        }
        line_start += line.len();
    }
    end
}

/// Reads what follows `=`, or an item of an array. An entry starts at `key_start`.
fn read_value(text: &str, value: &toml_edit::Value, key_start: Option<usize>) -> Result<Located> {
    use toml_edit::Value as Toml;

    let scalar = |scalar: Value| {
        let notes = tools::notes_of_scalar(&scalar, &text[value.span().unwrap_or_default()]);
        Located { value: scalar, notes, extent: Extent::default() }
    };
    let mut located = match value {
        Toml::String(string) => scalar(string.value().as_str().into()),
        Toml::Integer(integer) => scalar((*integer.value()).into()),
        Toml::Boolean(flag) => scalar((*flag.value()).into()),
        Toml::Float(float) => {
            let Some(number) = Number::from_f64(*float.value()) else {
                let fault =
                    Fault::unsupported("NaN and infinities cannot be converted", "write a string");
                return Err(fault.at(text, value.span().unwrap_or_default()));
            };
            scalar(number.into())
        }
        Toml::Datetime(date) => scalar(date_or_string(date.value())),
        Toml::Array(items) => {
            collect_array(items.len(), items.iter().map(|item| read_value(text, item, None)))?
        }
        Toml::InlineTable(table) => read_table(text, table)?,
    };

    // In `{ a.b = 1 }`, toml_edit makes an inline table of `a`, which has no braces in the text.
    let is_dotted = value.as_inline_table().is_some_and(toml_edit::InlineTable::is_dotted);
    if !is_dotted && let Some(span) = value.span() {
        located.extent.start = Some(key_start.unwrap_or(span.start));
        located.extent.end = Some(span.end);
    }
    Ok(located)
}

/// A time without a date, such as `08:15:00`, becomes a string, as no other notation has a type for
/// it.
fn date_or_string(date: &toml_edit::Datetime) -> Value {
    let text = date.to_string();
    match text.parse() {
        Ok(date) => Value::Datetime(date),
        Err(_) => text.into(),
    }
}

/// Makes an array of `len` items as they are read. The caller fills in where the array itself is.
fn collect_array(len: usize, items: impl Iterator<Item = Result<Located>>) -> Result<Located> {
    let mut array = Located::array_with_capacity(len);
    for (index, item) in items.enumerate() {
        array.push(String::new(), item.map_err(|fault| fault.in_member(index))?);
    }
    Ok(array)
}

#[cfg(test)]
mod tests {
    use super::{dotted_key_start, read};

    #[test]
    fn a_long_array_takes_no_spare_room() {
        let loaded = read(&format!("a = [{}]", "1,".repeat(1025))).unwrap();
        assert_eq!(loaded.value["a"].as_array().unwrap().capacity(), 1025);
    }

    #[test]
    fn an_entry_starts_at_the_first_name_of_its_key() {
        assert_eq!(dotted_key_start("a.b.c = 1", 4), 0);
        assert_eq!(dotted_key_start("t = {a.b = 1}", 7), 5);
        assert_eq!(dotted_key_start("t = {a = 1}", 5), 5);
    }
}
