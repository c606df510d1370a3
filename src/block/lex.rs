//! The grammar of one line of a block. Lines come without the blanks around them.

use alloc::{format, string::String};

use super::Markers;
use crate::error::{Error, ErrorKind, Limit, Result, words};
use crate::scan::{self, Set};

/// What a key of printable ASCII ends at.
pub(super) const KEY_END: Set = Set::of(b"=", &[(0, b' '), (0x7f, 0xff)]);

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Shape {
    Object,
    Array,
    Multiline,
}

impl Shape {
    pub fn opened_by(byte: u8) -> Option<Self> {
        [Self::Object, Self::Array, Self::Multiline]
            .into_iter()
            .find(|shape| shape.brackets().as_bytes()[0] == byte)
    }

    pub fn brackets(self) -> &'static str {
        match self {
            Self::Object => "{}",
            Self::Array => "[]",
            Self::Multiline => "()",
        }
    }

    pub fn closer(self) -> &'static str {
        &self.brackets()[1..]
    }
}

#[derive(Clone, Copy)]
pub(super) enum Value<'de> {
    Literal(&'de str),
    Open(Shape),
    Empty(Shape),
}

pub(super) fn is_closer(line: &str) -> bool {
    matches!(line, "}" | "]" | ")")
}

/// Reads what follows `key =` or `-`.
pub(super) fn value<'de>(text: &'de str, markers: &Markers) -> Result<Value<'de>> {
    let (open, close) = (markers.open.text(), markers.close.text());
    if let Some(rest) = text.strip_prefix(open) {
        return match rest.strip_suffix(close) {
            Some(content) => Ok(Value::Literal(content)),
            None if rest.contains(close) => {
                Err(Error::new(ErrorKind::ContentAfterString, "text follows this string")
                    .with_hint(format!("end the line after {}", words::in_backticks(close))))
            }
            None => Err(Error::new(
                ErrorKind::StringUnterminated,
                "this string is not closed on its line",
            )
            .with_hint(format!(
                "end it with {}, and put several lines between `(` and `)`",
                words::in_backticks(close)
            ))),
        };
    }
    let Some(shape) = text.bytes().next().and_then(Shape::opened_by) else {
        let found = text.chars().find_map(words::lookalike).map_or_else(
            || if text.is_empty() { "nothing".into() } else { words::in_backticks(text) },
            |(name, _)| format!("text with a {name}"),
        );
        return Err(Error::new(
            ErrorKind::InvalidContext,
            format!("expected a string, `{{`, `[` or `(`, found {found}"),
        )
        .with_hint(format!(
            "every value is a string, written {}",
            words::in_backticks(&format!("{open}value{close}"))
        )));
    };
    match scan::trim(&text[1..]) {
        "" => Ok(Value::Open(shape)),
        rest if rest == shape.closer() && (shape != Shape::Array || text.len() == 2) => {
            Ok(Value::Empty(shape))
        }
        "]" if shape == Shape::Array => Err(inline("write an empty array as `[]`")),
        _ => Err(inline("put each member, and the closer, on a line of its own")),
    }
}

fn inline(hint: &str) -> Error {
    Error::new(ErrorKind::InlineStructureNotAllowed, "nothing may follow an opener on its line")
        .with_hint(hint)
}

/// Whether `key` is a valid key of printable ASCII.
#[inline(always)]
pub(super) fn is_plain_key(key: &str, markers: &Markers, max_len: usize) -> bool {
    (1..=max_len).contains(&key.len()) && !KEY_END.any(key.as_bytes()) && !markers.open.starts(key)
}

/// Why `key` is no key, if it is none.
pub(super) fn key_fault(key: &str) -> Option<String> {
    if key.is_empty() {
        return Some("is empty".into());
    }
    let bad = key.chars().find(|&c| c == '=' || c.is_whitespace() || words::is_invisible(c))?;
    Some(match (bad, words::lookalike(bad)) {
        ('=', _) => "holds `=`".into(),
        (_, Some((name, _))) => format!("holds the {name} U+{:04X}", u32::from(bad)),
        _ => "holds whitespace".into(),
    })
}

/// Splits a line of an object into its key and the text of its value.
pub(super) fn entry<'de>(
    line: &'de str,
    markers: &Markers,
    max_key_len: usize,
) -> Result<(&'de str, &'de str)> {
    let misplaced = |what: &str| {
        Error::new(ErrorKind::InvalidContext, format!("{what} cannot stand in an object"))
            .with_hint("write `key = value`")
    };
    let starts_value =
        |text: &str| text.starts_with(markers.open.text()) || text.starts_with(['{', '[', '(']);
    if line.starts_with(markers.open.text()) {
        return Err(misplaced("a string without a key"));
    }
    let is_item = line.strip_prefix('-').is_some_and(|rest| starts_value(scan::trim(rest)));
    let Some((key, rest)) =
        line.split_once('=').map(|(key, rest)| (scan::trim(key), scan::trim(rest)))
    else {
        return Err(misplaced(if is_item { "an array item" } else { "a line without `=`" }));
    };
    // In `a=b = value` the key is meant to run to the last `=` before the value.
    let meant = rest.split(markers.open.text()).next().and_then(|head| head.rfind('='));
    let key = match meant {
        Some(at) if !starts_value(rest) && starts_value(scan::trim(&rest[at + 1..])) => {
            scan::trim(&line[..scan::range_in(line, rest).start + at])
        }
        _ => key,
    };
    match key_fault(key) {
        _ if is_item && (!starts_value(rest) || key.contains([' ', '\t'])) => {
            Err(misplaced("an array item"))
        }
        Some(fault) => Err(Error::new(
            ErrorKind::InvalidKey,
            format!("the key {} {fault}", words::in_backticks(key)),
        )
        .with_hint("a key has no whitespace, `=` or zero-width characters")),
        None if key.len() > max_key_len && key.chars().count() > max_key_len => {
            Err(Limit::BlockKey(max_key_len).into())
        }
        None => Ok((key, rest)),
    }
}

/// The text of the value on a line of an array.
pub(super) fn item(line: &str) -> Result<&str> {
    line.strip_prefix('-').map(scan::trim).ok_or_else(|| {
        Error::new(ErrorKind::InvalidContext, "only items can stand in an array")
            .with_hint("write `- value`")
    })
}

/// The content of a line of a multiline string.
pub(super) fn string_line<'de>(line: &'de str, markers: &Markers) -> Result<&'de str> {
    match line.starts_with(markers.open.text()).then(|| value(line, markers)).transpose()? {
        Some(Value::Literal(content)) => Ok(content),
        _ => {
            Err(Error::new(ErrorKind::InvalidContext, "only strings can stand between `(` and `)`")
                .with_hint(format!(
                    "start the line with {}",
                    words::in_backticks(markers.open.text())
                )))
        }
    }
}

/// The structure that a faulty line leaves open, whose members must not land in its parent.
pub(super) fn left_open(line: &str, markers: &Markers) -> Option<Shape> {
    let (head, tail) = match line.split_once(markers.open.text()) {
        Some((head, rest)) => {
            (head, rest.rsplit_once(markers.close.text()).map_or("", |(_, tail)| tail))
        }
        None => (line, ""),
    };
    let value = head.split_once('=').map_or_else(|| head.trim_start_matches('-'), |(_, rest)| rest);
    let last = head.bytes().last().filter(|_| head.len() == line.len()).and_then(Shape::opened_by);
    last.or_else(|| {
        let shape = scan::trim(value).bytes().next().and_then(Shape::opened_by)?;
        (!value.contains(shape.closer()) && !tail.contains(shape.closer())).then_some(shape)
    })
}

/// Whether a block could hold this line.
pub(super) fn could_be_content(line: &str, markers: &Markers) -> bool {
    let as_entry = entry(line, markers, usize::MAX).map(|(_, rest)| rest);
    is_closer(line)
        || line.starts_with(markers.open.text())
        || [Ok(line), item(line), as_entry]
            .into_iter()
            .flatten()
            .any(|text| value(text, markers).is_ok())
}

/// Whether a line is an object or array, or starts one.
pub(super) fn opens_root(line: &str, markers: &Markers) -> bool {
    matches!(value(line, markers), Ok(Value::Open(shape) | Value::Empty(shape)) if shape != Shape::Multiline)
}
