//! Parses the text of a [`Path`], such as `servers[2].port` or `routes["/a b"]`.
//!
//! The type itself is in `error/path.rs`. The parser is here because a quoted key has JSON's
//! escapes, and `error` lies below `scan`, which decodes them.

use alloc::{format, string::String, vec::Vec};
use core::str::FromStr;

use crate::error::{Error, IntoPath, Path, Result, Segment, words};
use crate::scan::Cursor;
use crate::scan::quoted::{self, Escapes};

/// Parses a path such as `servers[2].port`. Both `.` and the empty string are the root.
impl FromStr for Path {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match parse_segments(text) {
            Some(segments) => Ok(Self::from_iter(segments)),
            None => Err(Error::unsupported(format!("{} is not a path", words::in_backticks(text)))
                .with_hint("write one like `servers[2].port` or `routes[\"/a\"]`")),
        }
    }
}

impl IntoPath for &str {
    fn into_path(self) -> Result<Path> {
        self.parse()
    }
}

impl IntoPath for String {
    fn into_path(self) -> Result<Path> {
        self.parse()
    }
}

impl IntoPath for &String {
    fn into_path(self) -> Result<Path> {
        self.parse()
    }
}

/// The segments of a path, or `None` if `text` is not a path.
fn parse_segments(text: &str) -> Option<Vec<Segment>> {
    let mut segments = Vec::new();
    if text == "." {
        return Some(segments);
    }

    let mut cursor = Cursor::new(text);
    // A new cursor skips a byte-order mark, which in a path is part of the first key.
    cursor.pos = 0;

    while !cursor.at_end() {
        let segment = if cursor.eat("[\"") {
            Segment::Key(quoted_key(&mut cursor)?)
        } else if cursor.eat("[") {
            Segment::Index(index(&mut cursor)?)
        } else if cursor.eat(".") || segments.is_empty() {
            // Only the first key can do without its dot, so `a[0]b` is not a path.
            Segment::Key(bare_key(&mut cursor)?.into())
        } else {
            return None;
        };
        segments.push(segment);
    }
    Some(segments)
}

/// Reads a key up to the next `.` or `[`. It cannot be empty.
fn bare_key<'a>(cursor: &mut Cursor<'a>) -> Option<&'a str> {
    let key = take_until(cursor, &['.', '[']);
    if key.is_empty() { None } else { Some(key) }
}

/// Reads the `2]` of `[2]`.
fn index(cursor: &mut Cursor<'_>) -> Option<usize> {
    let index = take_until(cursor, &[']']).parse().ok()?;
    cursor.eat("]").then_some(index)
}

/// Reads the `a b"]` of `["a b"]`.
///
/// Unlike a JSON string, the key may hold raw control characters, so `quoted::read` would not do.
fn quoted_key(cursor: &mut Cursor<'_>) -> Option<String> {
    let mut key = String::new();
    loop {
        key.push_str(take_until(cursor, &['"', '\\']));
        if cursor.peek() != b'\\' {
            return cursor.eat("\"]").then_some(key);
        }
        key.push(quoted::escape(cursor, Escapes::Json).ok()?);
    }
}

/// Takes the text before the next of `stops`, or all that is left if there is none.
fn take_until<'a>(cursor: &mut Cursor<'a>, stops: &[char]) -> &'a str {
    let rest = cursor.rest();
    let len = rest.find(stops).unwrap_or(rest.len());
    cursor.take_to(cursor.pos + len)
}

#[cfg(test)]
mod tests {
    use alloc::{string::ToString, vec};

    use super::*;

    #[test]
    fn keys_and_indices_follow_each_other() {
        let segments = vec![Segment::from("a b"), 2.into(), "c.d".into(), "e".into()];
        assert_eq!(parse_segments(r#"a b[2]["c.d"].e"#), Some(segments));
        assert_eq!(parse_segments(".a"), Some(vec!["a".into()]));
        assert_eq!(parse_segments("."), Some(vec![]));
        assert_eq!(parse_segments(""), Some(vec![]));
    }

    #[test]
    fn a_quoted_key_has_jsons_escapes_and_raw_control_characters() {
        assert_eq!(parse_segments(r#"["\"\/\ud83d\ude00"]"#), Some(vec!["\"/😀".into()]));
        assert_eq!(parse_segments("[\"a\n\tb\"]"), Some(vec!["a\n\tb".into()]));
    }

    #[test]
    fn malformed_paths_are_refused() {
        let structure = ["a..b", "a.", "a[0]b", "[x]", "[0", r#"["a""#, r#"["a]"#];
        let escapes = [r#"["\"#, r#"["\é"]"#, r#"["\x41"]"#, r#"["\ud83d"]"#, r#"["\u+041"]"#];
        for text in structure.iter().chain(&escapes) {
            assert_eq!(parse_segments(text), None, "{text}");
        }
    }

    #[test]
    fn a_written_path_parses_back() {
        let path = Path::from_iter(["", "a.b", "\\\"]", "\0\u{feff}\n", "größe"]);
        assert_eq!(path.to_string().parse::<Path>().unwrap(), path);
    }
}
