use alloc::{format, string::String, vec::Vec};
use core::fmt::{self, Write};
use core::{ops::Deref, str::FromStr};

use super::{Error, Result, words};

/// The way from a document's root to one value, written as `servers[2].port` or `routes["/a b"]`.
/// The root is `.`.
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
    /// The entry of an object.
    Key(String),
    /// The item of an array, counted from 0.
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

impl Deref for Path {
    type Target = [Segment];

    fn deref(&self) -> &[Segment] {
        &self.0
    }
}

impl<S: Into<Segment>> FromIterator<S> for Path {
    fn from_iter<I: IntoIterator<Item = S>>(segments: I) -> Self {
        Self(segments.into_iter().map(Into::into).collect())
    }
}

/// What names a value: a [`Path`], its text or its segments.
pub trait IntoPath {
    /// The path, or the error of a text that is none.
    fn into_path(self) -> Result<Path>;
}

impl IntoPath for &str {
    fn into_path(self) -> Result<Path> {
        self.parse()
    }
}

impl IntoPath for &String {
    fn into_path(self) -> Result<Path> {
        self.parse()
    }
}

impl IntoPath for &[Segment] {
    fn into_path(self) -> Result<Path> {
        Ok(Path(self.into()))
    }
}

impl IntoPath for &Path {
    fn into_path(self) -> Result<Path> {
        Ok(self.clone())
    }
}

impl FromStr for Path {
    type Err = Error;

    fn from_str(path: &str) -> Result<Self> {
        let (mut rest, mut segments) = (if path == "." { "" } else { path }, Vec::new());
        while !rest.is_empty() {
            let (segment, after) = segment(rest, segments.is_empty()).ok_or_else(|| {
                Error::unsupported(format!("{} is not a path", words::in_backticks(path)))
                    .with_hint("write one like `servers[2].port` or `routes[\"/a\"]`")
            })?;
            segments.push(segment);
            rest = after;
        }
        Ok(Self(segments))
    }
}

fn segment(text: &str, first: bool) -> Option<(Segment, &str)> {
    if let Some(quoted) = text.strip_prefix("[\"") {
        let (key, after) = unquote(quoted)?;
        return Some((Segment::Key(key), after.strip_prefix(']')?));
    }
    if let Some(inner) = text.strip_prefix('[') {
        let (digits, after) = inner.split_once(']')?;
        return Some((Segment::Index(digits.parse().ok()?), after));
    }
    let name = text.strip_prefix('.').or(first.then_some(text))?;
    let (key, after) = name.split_at(name.find(['.', '[']).unwrap_or(name.len()));
    (!key.is_empty()).then(|| (key.into(), after))
}

/// A key with JSON's escapes, up to its closing quote, and what follows that.
fn unquote(text: &str) -> Option<(String, &str)> {
    let (mut units, mut chars) = (Vec::new(), text.chars());
    loop {
        let decoded = match chars.next()? {
            '"' => return Some((String::from_utf16(&units).ok()?, chars.as_str())),
            '\\' if chars.as_str().starts_with('u') => {
                let (digits, after) = chars.as_str()[1..].split_at_checked(4)?;
                units.push(u16::from_str_radix(digits, 16).ok()?);
                chars = after.chars();
                continue;
            }
            '\\' => char::from(b"\"\\/\x08\x0c\n\r\t"["\"\\/bfnrt".find(chars.next()?)?]),
            plain => plain,
        };
        units.extend_from_slice(decoded.encode_utf16(&mut [0; 2]));
    }
}

impl fmt::Display for Path {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_empty() { f.write_str(".") } else { write(f, self, usize::MAX) }
    }
}

/// A path for a message, in which long keys are cut short.
pub(super) fn abridged(segments: &[Segment]) -> String {
    let mut text = String::new();
    // Writing to a string cannot fail.
    let _ = write(&mut text, segments, words::QUOTED);
    text
}

fn write(out: &mut dyn Write, segments: &[Segment], longest: usize) -> fmt::Result {
    let is_plain = |c: char| c.is_alphanumeric() || matches!(c, '_' | '-');
    for (position, segment) in segments.iter().enumerate() {
        let key = match segment {
            Segment::Index(index) => {
                write!(out, "[{index}]")?;
                continue;
            }
            Segment::Key(key) => key,
        };
        let bare = !key.is_empty() && key.chars().all(is_plain);
        out.write_str(if !bare {
            "[\""
        } else if position > 0 {
            "."
        } else {
            ""
        })?;
        for c in key.chars().take(longest) {
            match c {
                '"' | '\\' | '\n' | '\r' | '\t' => write!(out, "{}", c.escape_default())?,
                _ if words::needs_escape(c) => write!(out, "\\u{:04x}", u32::from(c))?,
                _ => out.write_char(c)?,
            }
        }
        out.write_str(if key.chars().nth(longest).is_some() { "…" } else { "" })?;
        out.write_str(if bare { "" } else { "\"]" })?;
    }
    Ok(())
}
