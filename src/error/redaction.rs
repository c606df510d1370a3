//! [`Error::redacted`], which makes an error fit for a log.
//!
//! Nothing here searches a message for secrets, since a message may hold a value in any form: cut
//! short, escaped or converted. Instead, only the parts that cannot hold one are kept.
//! A message that is not known to be [value-free](Phrase) is worded again from the error's facts.

use alloc::string::String;

use super::location::Location;
use super::{Error, ErrorKind, Found, Inner, Phrase, format};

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
    pub fn redacted(mut self) -> Self {
        if !self.0.message.is_value_free {
            self.0.message = Phrase::new(general_message(&self.0).into());
            self.0.message.is_value_free = true;
        }

        // Every field is named, so that whoever adds one has to decide about it here.
        let Inner {
            kind: _,
            message: _,
            redacted_message: _,
            hint,
            fix,
            segments: _,
            path: _,
            file: _,
            location: _,
            related: _,
            expected,
            found,
            #[cfg(feature = "std")]
            io,
        } = &mut *self.0;
        if matches!(hint, Some(hint) if !hint.is_value_free) {
            *hint = None;
        }
        *fix = None;
        *expected = None;
        *found = None;
        #[cfg(feature = "std")]
        if let Some(io) = io {
            *io = without_payload(io);
        }

        self.change_locations(&mut Location::redact);
        self
    }
}

/// Words an error from its kind, and from those of its facts that hold no value.
fn general_message(error: &Inner) -> String {
    #[cfg(feature = "std")]
    if let Some(io) = &error.io {
        return format!("{}", without_payload(io));
    }

    if let Some([start, rest]) = error.redacted_message {
        return format!("{start}{rest}");
    }

    let expected = error.expected.as_deref().and_then(standard_type);
    let found = error.found.as_ref().and_then(type_of);
    match (error.kind, expected, found) {
        (ErrorKind::InvalidType, Some(expected), Some(found)) => {
            format!("expected {expected}, found {found}")
        }
        (ErrorKind::InvalidType, None, Some(found)) => format!("invalid type, found {found}"),
        (kind, Some(expected), _) => format!("{}, expected {expected}", summary(kind)),
        (ErrorKind::Syntax, ..) if matches!(error.found, Some(Found::End)) => {
            "this is never closed".into()
        }
        (kind, ..) => summary(kind),
    }
}

/// What a visitor's `description` stands for, if it is one of serde's own.
fn standard_type(description: &str) -> Option<&str> {
    // A derived visitor says `struct Server`.
    if description.starts_with("struct ") {
        return Some("an object");
    }
    STANDARD_TYPES.contains(&description).then_some(description)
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
    let words = match kind {
        ErrorKind::Io => "reading or writing failed",
        ErrorKind::Encoding => "invalid encoding",
        ErrorKind::Syntax => "invalid syntax",
        ErrorKind::Reference => "invalid reference",
        ErrorKind::Cycle => "the value depends on itself",
        ErrorKind::Custom => "the value was rejected",
        ErrorKind::Limit => "a limit is exceeded",
        ErrorKind::Unsupported => "the value or the operation is not supported",
        ErrorKind::Schema => "the schema is not satisfied",
        // The other codes read well as they are, such as `unknown_variant`.
        _ => return kind.as_str().replace('_', " "),
    };
    words.into()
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
