//! [`Path`], which names one value in a document, and how a path is written.
//!
//! Errors carry paths, so the type is in this lowest layer. Parsing one needs the string escapes of
//! `scan`, so `FromStr` and the [`IntoPath`] impls for text are higher up, in `value/path.rs`.

use alloc::{string::String, vec::Vec};
use core::fmt::{self, Write};
use core::ops::Deref;

use super::{Result, format, words};

/// The way from a document's root to one value.
///
/// A path is written as `servers[2].port`, and the root as `.`. Any key can be written in brackets
/// and quotes, with JSON's escapes: `routes["/a b"]`. Use [`str::parse`] to read a path from text.
///
/// ```
/// use nesl::{Path, Segment};
///
/// let path: Path = r#"routes["/a"][0]"#.parse()?;
/// assert_eq!(path[..], [Segment::from("routes"), "/a".into(), 0.into()]);
/// assert_eq!(path.to_string(), r#"routes["/a"][0]"#);
/// # Ok::<(), nesl::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Path(Vec<Segment>);

/// One step of a [`Path`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Segment {
    /// The entry of an object that has this key.
    Key(String),
    /// The item of an array at this index, counted from 0.
    Index(usize),
}

impl From<&str> for Segment {
    fn from(key: &str) -> Self {
        Self::Key(key.into())
    }
}

impl From<usize> for Segment {
    fn from(index: usize) -> Self {
        Self::Index(index)
    }
}

impl Path {
    pub(super) fn into_segments(self) -> Vec<Segment> {
        self.0
    }
}

impl Deref for Path {
    type Target = [Segment];

    fn deref(&self) -> &[Segment] {
        &self.0
    }
}

impl<S: Into<Segment>> FromIterator<S> for Path {
    fn from_iter<I: IntoIterator<Item = S>>(segments: I) -> Self {
        let mut path = Self::default();
        for segment in segments {
            path.0.push(segment.into());
        }
        path
    }
}

/// An argument that names a value: a [`Path`], the text of a path, or its segments.
///
/// ```
/// use nesl::{IntoPath, Segment};
///
/// let segments = [Segment::from("hosts"), Segment::from(0)];
/// assert_eq!("hosts[0]".into_path()?, segments[..].into_path()?);
/// # Ok::<(), nesl::Error>(())
/// ```
pub trait IntoPath {
    /// Converts the argument to a path.
    ///
    /// # Errors
    ///
    /// Fails if the argument is text that is not a valid path.
    fn into_path(self) -> Result<Path>;
}

impl IntoPath for &[Segment] {
    fn into_path(self) -> Result<Path> {
        Ok(Path(self.into()))
    }
}

impl IntoPath for Vec<Segment> {
    fn into_path(self) -> Result<Path> {
        Ok(Path(self))
    }
}

impl IntoPath for &Vec<Segment> {
    fn into_path(self) -> Result<Path> {
        self.as_slice().into_path()
    }
}

impl IntoPath for Path {
    fn into_path(self) -> Result<Path> {
        Ok(self)
    }
}

impl IntoPath for &Path {
    fn into_path(self) -> Result<Path> {
        Ok(self.clone())
    }
}

impl fmt::Display for Path {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_empty() {
            return f.write_str(".");
        }
        write_segments(f, self, usize::MAX)
    }
}

/// The text of a path for a message: long keys are cut short, and the root is empty.
pub(super) fn abridged(segments: &[Segment]) -> String {
    let mut text = String::new();
    // Writing to a string cannot fail.
    let _ = write_segments(&mut text, segments, words::MAX_QUOTED_CHARS);
    text
}

/// Writes segments as in `servers[2]["a b"].port`, with at most `max_key_chars` of each key.
fn write_segments(out: &mut dyn Write, segments: &[Segment], max_key_chars: usize) -> fmt::Result {
    for (position, segment) in segments.iter().enumerate() {
        match segment {
            Segment::Index(index) => out.write_str(&format!("[{index}]"))?,
            Segment::Key(key) if is_bare(key) => {
                if position > 0 {
                    out.write_char('.')?;
                }
                write_key(out, key, max_key_chars)?;
            }
            Segment::Key(key) => {
                out.write_str("[\"")?;
                write_key(out, key, max_key_chars)?;
                out.write_str("\"]")?;
            }
        }
    }
    Ok(())
}

/// Whether a key is written without brackets and quotes.
fn is_bare(key: &str) -> bool {
    !key.is_empty() && key.chars().all(|c| c.is_alphanumeric() || matches!(c, '_' | '-'))
}

/// Writes a key with JSON's escapes. After `max_chars` characters, `…` stands for the rest.
///
/// Unlike a JSON writer, this also escapes invisible characters, so that a reader can tell apart
/// two keys that look alike.
fn write_key(out: &mut dyn Write, key: &str, max_chars: usize) -> fmt::Result {
    for (count, c) in key.chars().enumerate() {
        if count == max_chars {
            return out.write_char('…');
        }
        match c {
            '"' | '\\' | '\n' | '\r' | '\t' => out.write_str(&format!("{}", c.escape_default()))?,
            _ if words::needs_escape(c) => out.write_str(&format!("\\u{:04x}", u32::from(c)))?,
            _ => out.write_char(c)?,
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use alloc::string::ToString;

    use super::*;

    #[test]
    fn only_keys_that_need_it_are_quoted() {
        let path = Path::from_iter(["max-size", "a.b", "größe", "", "\"\n\u{200b}"]);
        assert_eq!(path.to_string(), r#"max-size["a.b"].größe[""]["\"\n\u200b"]"#);
    }

    #[test]
    fn the_root_is_a_dot_except_in_a_message() {
        assert_eq!(Path::default().to_string(), ".");
        assert_eq!(abridged(&[]), "");
    }

    #[test]
    fn a_message_cuts_long_keys_short() {
        let longest = "k".repeat(words::MAX_QUOTED_CHARS);
        assert_eq!(abridged(&[Segment::Key(longest.clone())]), longest);
        assert_eq!(abridged(&[Segment::Key(format!("{longest}s"))]), format!("{longest}…"));
    }
}
