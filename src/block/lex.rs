//! The grammar of one line of a block, which the parser and the direct reader share.
//!
//! Each line of a block is one of these:
//!
//! | In | Line | Read by |
//! | --- | --- | --- |
//! | an object | `key = VALUE` | [`entry`], then [`value`] |
//! | an array | `- VALUE` | [`item`], then [`value`] |
//! | a multiline string | `R"""pv(text)pv"""` | [`string_line`] |
//! | any of them | `}`, `]` or `)` | [`is_closer`] |
//!
//! All functions take a line without the blanks around it. Their errors have no span, which the
//! caller adds.

use alloc::{format, string::String};

use super::Markers;
use crate::error::{Error, ErrorKind, Limit, Result, words};
use crate::scan::{self, Set};

/// The first byte above printable ASCII.
const DELETE: u8 = 0x7f;

/// The bytes that end a key of printable ASCII: `=`, the space, controls and all non-ASCII bytes.
pub(super) const KEY_END: Set = Set::of(b"=", &[(0, b' '), (DELETE, u8::MAX)]);

/// What a pair of brackets holds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Shape {
    Object,
    Array,
    /// A string in parentheses, with one literal for each of its lines.
    Multiline,
}

impl Shape {
    /// Returns the shape that `byte` opens, if it is an opening bracket.
    fn opened_by(byte: u8) -> Option<Self> {
        match byte {
            b'{' => Some(Self::Object),
            b'[' => Some(Self::Array),
            b'(' => Some(Self::Multiline),
            _ => None,
        }
    }

    /// Returns the shape whose opener `text` starts with.
    fn at_start_of(text: &str) -> Option<Self> {
        text.bytes().next().and_then(Self::opened_by)
    }

    pub fn closer(self) -> &'static str {
        match self {
            Self::Object => "}",
            Self::Array => "]",
            Self::Multiline => ")",
        }
    }
}

/// What stands after `key =` or `-`.
#[derive(Clone, Copy)]
pub(super) enum Value<'de> {
    /// The content of a string between the markers for strings.
    Literal(&'de str),
    /// An opener, whose members and closer are on the next lines.
    Open(Shape),
    /// An opener together with its closer, such as `{}`.
    Empty(Shape),
}

/// Whether a line is a closing bracket of any shape.
pub(super) fn is_closer(line: &str) -> bool {
    matches!(line, "}" | "]" | ")")
}

/// Reads the rest of a line after `key =` or `-`.
pub(super) fn value<'de>(text: &'de str, markers: &Markers) -> Result<Value<'de>> {
    if let Some(rest) = text.strip_prefix(markers.open.text()) {
        return literal_content(rest, markers).map(Value::Literal);
    }
    let Some(shape) = Shape::at_start_of(text) else {
        return Err(not_a_value_error(text, markers));
    };

    let after_opener = scan::trim(&text[1..]);
    if after_opener.is_empty() {
        return Ok(Value::Open(shape));
    }
    if after_opener != shape.closer() {
        return Err(inline_error("put each member, and the closer, on a line of its own"));
    }
    // `{ }` and `( )` are accepted, but `[ ]` is not.
    if shape == Shape::Array && text != "[]" {
        return Err(inline_error("write an empty array as `[]`"));
    }
    Ok(Value::Empty(shape))
}

/// Returns the content of a literal, given the rest of the line after its opening marker. The
/// literal runs to the last closing marker on the line, so its content may hold that marker.
#[inline]
fn literal_content<'de>(rest: &'de str, markers: &Markers) -> Result<&'de str> {
    let close = markers.close.text();
    rest.strip_suffix(close).ok_or_else(|| literal_end_error(rest, close))
}

/// Returns the error for a literal whose line does not end with the marker `close`.
fn literal_end_error(rest: &str, close: &str) -> Error {
    let shown = words::in_backticks(close);
    if scan::contains(rest, close) {
        Error::new(ErrorKind::ContentAfterString, "text follows this string")
            .with_hint(format!("end the line after {shown}"))
    } else {
        Error::new(ErrorKind::StringUnterminated, "this string is not closed on its line")
            .with_hint(format!("end it with {shown}, and put several lines between `(` and `)`"))
    }
}

fn not_a_value_error(text: &str, markers: &Markers) -> Error {
    // A character such as a curly quote is named, since it may look just like the right one.
    let found = match text.chars().find_map(words::lookalike) {
        Some((name, _)) => format!("text with a {name}"),
        None if text.is_empty() => "nothing".into(),
        None => words::in_backticks(text),
    };
    let example = format!("{}value{}", markers.open.text(), markers.close.text());

    let message = format!("expected a string, `{{`, `[` or `(`, found {found}");
    Error::new(ErrorKind::InvalidContext, message)
        .with_hint(format!("every value is a string, written {}", words::in_backticks(&example)))
}

fn inline_error(hint: &'static str) -> Error {
    Error::new(ErrorKind::InlineStructureNotAllowed, "nothing may follow an opener on its line")
        .with_hint(hint)
}

/// Whether `text` starts as a value does, with an opening marker or bracket.
fn starts_value(text: &str, markers: &Markers) -> bool {
    text.starts_with(markers.open.text()) || Shape::at_start_of(text).is_some()
}

/// Whether `key` is valid and all printable ASCII. This is the quick test that most keys pass. A
/// key that fails it may still be valid, which [`key_fault`] decides.
#[inline(always)]
pub(super) fn is_ascii_key(key: &str, markers: &Markers, max_len: usize) -> bool {
    (1..=max_len).contains(&key.len())
        && !KEY_END.any(key.as_bytes())
        && !markers.open.is_prefix_of(key)
}

/// Returns what is wrong with the characters of `key`, in words that can follow "the key".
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

/// Splits a line of an object into its key and the text of its value, and checks the key.
pub(super) fn entry<'de>(
    line: &'de str,
    markers: &Markers,
    max_key_len: usize,
) -> Result<(&'de str, &'de str)> {
    if line.starts_with(markers.open.text()) {
        return Err(not_an_entry_error("a string without a key"));
    }

    let looks_like_item = item_value(line).is_some_and(|rest| starts_value(rest, markers));
    let Some((key, value)) = line.split_once('=') else {
        let found = if looks_like_item { "an array item" } else { "a line without `=`" };
        return Err(not_an_entry_error(found));
    };
    let value = scan::trim(value);
    let key = key_with_equals(line, value, markers).unwrap_or(scan::trim(key));

    // A key may start with a dash, as in `-[0] = {`. But in `- R"""pv(a=b)pv"""`, the `=` is part
    // of an item's string.
    if looks_like_item && (!starts_value(value, markers) || key.contains([' ', '\t'])) {
        return Err(not_an_entry_error("an array item"));
    }
    if !is_ascii_key(key, markers, max_key_len) {
        check_key(key, max_key_len)?;
    }
    Ok((key, value))
}

/// Finds the key that a line such as `a=b = {` is meant to have, so that the error is about the key
/// `a=b` and not about the value `b = {`. `after_equals` is `line` after its first `=`.
fn key_with_equals<'de>(line: &'de str, after_equals: &str, markers: &Markers) -> Option<&'de str> {
    if starts_value(after_equals, markers) {
        return None;
    }

    let before_literal = scan::before(after_equals, markers.open.text());
    let last_equals = before_literal.rfind('=')?;
    if !starts_value(scan::trim(&after_equals[last_equals + 1..]), markers) {
        return None;
    }

    let key_end = scan::range_in(line, after_equals).start + last_equals;
    Some(scan::trim(&line[..key_end]))
}

fn check_key(key: &str, max_len: usize) -> Result<()> {
    if let Some(fault) = key_fault(key) {
        let message = format!("the key {} {fault}", words::in_backticks(key));
        return Err(Error::new(ErrorKind::InvalidKey, message)
            .with_hint("a key has no whitespace, `=` or zero-width characters"));
    }

    // The limit is on characters, which need counting only if there are too many bytes.
    if key.len() > max_len && key.chars().count() > max_len {
        return Err(Limit::BlockKey(max_len).into());
    }
    Ok(())
}

fn not_an_entry_error(found: &str) -> Error {
    Error::new(ErrorKind::InvalidContext, format!("{found} cannot stand in an object"))
        .with_hint("write `key = value`")
}

/// Returns the text after the dash, if a line starts with one.
fn item_value(line: &str) -> Option<&str> {
    line.strip_prefix('-').map(scan::trim)
}

/// Returns the text of the value on a line of an array.
pub(super) fn item(line: &str) -> Result<&str> {
    item_value(line).ok_or_else(|| {
        Error::new(ErrorKind::InvalidContext, "only items can stand in an array")
            .with_hint("write `- value`")
    })
}

/// Returns the content of a line of a multiline string.
pub(super) fn string_line<'de>(line: &'de str, markers: &Markers) -> Result<&'de str> {
    let open = markers.open.text();
    let Some(rest) = line.strip_prefix(open) else {
        let message = "only strings can stand between `(` and `)`";
        return Err(Error::new(ErrorKind::InvalidContext, message)
            .with_hint(format!("start the line with {}", words::in_backticks(open))));
    };
    literal_content(rest, markers)
}

/// Returns the shape that a faulty line opens and does not close, as `bad key = {` does.
///
/// The parser skips that structure with the line, so that its members do not land in the parent.
pub(super) fn left_open(line: &str, markers: &Markers) -> Option<Shape> {
    // Brackets inside a literal do not count, so only the text around one is looked at.
    let (before_literal, after_literal) = match scan::split_once(line, markers.open.text()) {
        Some((before, rest)) => {
            let after = rest.rsplit_once(markers.close.text()).map_or("", |(_, after)| after);
            (before, after)
        }
        None => {
            if let Some(shape) = line.bytes().last().and_then(Shape::opened_by) {
                return Some(shape);
            }
            (line, "")
        }
    };

    // The opener may also have a member after it, as in `a = [ R"""pv(x)pv"""`.
    let value = match before_literal.split_once('=') {
        Some((_, value)) => value,
        None => before_literal.trim_start_matches('-'),
    };
    let shape = Shape::at_start_of(scan::trim(value))?;
    let is_closed = value.contains(shape.closer()) || after_literal.contains(shape.closer());
    if is_closed { None } else { Some(shape) }
}

/// Whether `line` could stand anywhere inside a block, which rules it out as a marker.
pub(super) fn could_be_content(line: &str, markers: &Markers) -> bool {
    let is_value = |text: &str| value(text, markers).is_ok();

    is_closer(line)
        || line.starts_with(markers.open.text())
        || is_value(line)
        || item_value(line).is_some_and(is_value)
        || entry(line, markers, usize::MAX).is_ok_and(|(_, text)| is_value(text))
}

/// Whether a line opens an object or array, or is an empty one.
pub(super) fn opens_root(line: &str, markers: &Markers) -> bool {
    match value(line, markers) {
        Ok(Value::Open(shape) | Value::Empty(shape)) => shape != Shape::Multiline,
        Ok(Value::Literal(_)) | Err(_) => false,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn markers() -> Markers {
        Markers::new("BEGIN", "END", "<<", ">>").unwrap()
    }

    fn entry_error(line: &str) -> ErrorKind {
        entry(line, &markers(), 256).unwrap_err().kind()
    }

    #[test]
    fn a_literal_runs_to_the_last_closing_marker() {
        assert!(matches!(value("<<a>> <<b>>", &markers()), Ok(Value::Literal("a>> <<b"))));
    }

    #[test]
    fn only_an_empty_array_may_not_hold_blanks() {
        assert!(matches!(value("{ }", &markers()), Ok(Value::Empty(Shape::Object))));
        assert!(matches!(value("[]", &markers()), Ok(Value::Empty(Shape::Array))));
        assert!(value("[ ]", &markers()).is_err());
    }

    #[test]
    fn an_entry_is_split_at_its_first_equals_sign() {
        assert_eq!(entry("a = <<b=c>>", &markers(), 256).unwrap(), ("a", "<<b=c>>"));
        assert_eq!(entry("-[0] = {", &markers(), 256).unwrap(), ("-[0]", "{"));
    }

    #[test]
    fn a_faulty_entry_is_blamed_for_what_was_meant() {
        assert_eq!(entry_error("a=b = {"), ErrorKind::InvalidKey);
        assert_eq!(entry_error("- <<a=b>>"), ErrorKind::InvalidContext);
    }

    #[test]
    fn only_brackets_outside_literals_are_left_open() {
        assert!(left_open("bad key = {", &markers()) == Some(Shape::Object));
        assert!(left_open("a = [ <<]>>", &markers()) == Some(Shape::Array));
        assert!(left_open("a = [ <<x>> ]", &markers()).is_none());
        assert!(left_open("a = <<{", &markers()).is_none());
    }
}
