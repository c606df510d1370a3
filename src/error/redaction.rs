//! [`Error::redacted`], which makes an error fit for a log.
//!
//! Nothing here searches a message for secrets, since a message may hold a value in any form: cut
//! short, escaped or converted. Instead, a new error is built from the parts that cannot hold one.
//! A message that is not known to be [value-free](Phrase) is worded again from the error's facts.

use alloc::{boxed::Box, format, string::String};

use super::location::Location;
use super::{Error, ErrorKind, Found, Inner, Phrase};

/// How serde's own visitors describe what they expect. Any other visitor writes its description at
/// run time, and may put a value into it.
#[rustfmt::skip]
const STANDARD_TYPES: &[&str] = &[
    "u8", "u16", "u32", "u64", "u128", "usize", "i8", "i16", "i32", "i64", "i128", "isize",
    "f32", "f64", "a boolean", "a character", "a string", "a borrowed string", "path string",
    "a sequence", "a map", "IP address", "IPv4 address", "IPv6 address", "socket address",
];

impl Error {
    /// Returns the same error without any value from the text, for a log that must not hold secrets.
    ///
    /// The kind, the file, the path, the names of keys and all positions stay. The source lines and
    /// the [fix](Self::fix) go. A message or hint stays only if it cannot quote a value. Otherwise
    /// the hint goes, and the message is replaced by a general one. That includes every message of
    /// serde's `custom` and of [`custom_at`](Self::custom_at).
    ///
    /// ```
    /// #[derive(Debug, serde::Deserialize)]
    /// struct Login { pin: u32 }
    ///
    /// let error = nesl::from_str::<Login>("pin = :hunter2").unwrap_err();
    /// assert_eq!(error.to_string(), r#"1:7: pin: expected u32, found the string "hunter2""#);
    /// assert_eq!(error.redacted().to_string(), "1:7: pin: expected u32, found a string");
    /// ```
    #[must_use]
    pub fn redacted(self) -> Self {
        let old = *self.0;
        let message = if old.message.is_value_free {
            old.message
        } else {
            let mut general = Phrase::new(general_message(&old).into());
            general.is_value_free = true;
            general
        };

        // Every field is named, so that whoever adds one has to decide about it here.
        Self(Box::new(Inner {
            kind: old.kind,
            message,
            hint: old.hint.filter(|hint| hint.is_value_free),
            fix: None,
            segments: old.segments,
            path: old.path,
            file: old.file,
            location: old.location.map(Location::without_excerpt),
            related: old.related.map(|(location, label)| (location.without_excerpt(), label)),
            expected: None,
            found: None,
            #[cfg(feature = "std")]
            io: old.io.as_ref().map(without_payload),
        }))
    }
}

/// Words an error from its kind, and from those of its facts that hold no value.
fn general_message(error: &Inner) -> String {
    #[cfg(feature = "std")]
    if let Some(io) = &error.io {
        return format!("{}", without_payload(io));
    }

    let expected = error.expected.as_deref().and_then(standard_type);
    let found = error.found.as_ref().and_then(type_of);
    match (error.kind, expected, found) {
        (ErrorKind::InvalidType, Some(expected), Some(found)) => {
            format!("expected {expected}, found {found}")
        }
        (ErrorKind::InvalidType, None, Some(found)) => format!("invalid type, found {found}"),
        (kind, Some(expected), _) => format!("{}, expected {expected}", summary(kind)),
        (ErrorKind::Syntax, ..) if error.found == Some(Found::End) => "this is never closed".into(),
        (kind, ..) => summary(kind),
    }
}

/// Our own copy of a visitor's `description`, if that is one of serde's.
fn standard_type(description: &str) -> Option<&'static str> {
    // A derived visitor says `struct Server`.
    if description.starts_with("struct ") {
        return Some("an object");
    }
    STANDARD_TYPES.iter().copied().find(|&name| name == description)
}

/// The type of an offending value, in words.
fn type_of(found: &Found) -> Option<&'static str> {
    match found {
        Found::Bool(_) => Some("a boolean"),
        Found::Integer(_) => Some("an integer"),
        Found::Float(_) => Some("a float"),
        Found::Str { .. } => Some("a string"),
        Found::Array => Some("an array"),
        Found::Object => Some("an object"),
        _ => None,
    }
}

/// What all errors of a kind have in common, in a few words.
fn summary(kind: ErrorKind) -> String {
    match kind {
        ErrorKind::Io => "reading or writing failed".into(),
        ErrorKind::Encoding => "invalid encoding".into(),
        ErrorKind::Syntax => "invalid syntax".into(),
        ErrorKind::Reference => "invalid reference".into(),
        ErrorKind::Cycle => "the value depends on itself".into(),
        ErrorKind::Custom => "the value was rejected".into(),
        ErrorKind::Limit => "a limit is exceeded".into(),
        ErrorKind::Unsupported => "the value or the operation is not supported".into(),
        ErrorKind::Schema => "the schema is not satisfied".into(),
        // The other codes read well as they are, such as `unknown_variant`.
        _ => kind.as_str().replace('_', " "),
    }
}

/// An I/O error with only its code or kind. A reader's own error may quote what it was reading.
#[cfg(feature = "std")]
fn without_payload(error: &std::io::Error) -> std::io::Error {
    match error.raw_os_error() {
        Some(code) => std::io::Error::from_raw_os_error(code),
        None => error.kind().into(),
    }
}

#[cfg(test)]
mod tests {
    use alloc::string::ToString;

    use super::*;

    #[test]
    fn a_literal_stays_and_text_made_at_run_time_goes() {
        let literal = Error::unsupported("no").with_hint("stop");
        assert_eq!(literal.redacted().to_string(), "no; stop");

        let made = Error::syntax(0..0, String::from("no")).with_hint(String::from("stop"));
        assert_eq!(made.redacted().to_string(), "invalid syntax");
    }

    #[test]
    fn vouching_for_an_error_does_not_cover_a_later_hint() {
        let error = Error::unsupported(String::from("no")).value_free();
        assert_eq!(error.with_hint(String::from("stop")).redacted().to_string(), "no");
    }
}
