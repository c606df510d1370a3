//! A redacted error shows no value from the text, in any way that an error can be shown.

use std::collections::BTreeMap;
use std::error::Error as _;
use std::io;

use fastrand::Rng;
use nesl::{Error, ErrorKind, Format, Options, Value};
use serde::de::{self, Deserialize, Deserializer, Unexpected};

use crate::support::generate::{PIECES, pick};
use crate::support::{failure, read, seeds, types, write};

/// The markers that are planted in values. No message has either by chance.
const WORD: &str = "qzjx";
const DIGITS: &str = "73917";

types! {
    enum Level { Low, High }
    struct Inner { pin: u8 }
    struct Flat { #[serde(flatten)] inner: Inner }
    #[serde(deny_unknown_fields)]
    struct Login { pin: u8, level: Option<Level> }
}

/// A type that quotes the value which it rejects in its own message.
#[derive(Debug)]
struct Quoting;

impl<'de> Deserialize<'de> for Quoting {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Err(de::Error::custom(format_args!("{} is weak", Value::deserialize(deserializer)?)))
    }
}

/// A type that quotes the value which it rejects in its description of what it expects.
#[derive(Debug)]
struct Describing;

impl<'de> Deserialize<'de> for Describing {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let text = format!("anything but {}", Value::deserialize(deserializer)?);
        Err(de::Error::invalid_type(Unexpected::Other(&text), &text.as_str()))
    }
}

/// Everything that can be printed of an error.
fn shown(error: &Error) -> String {
    #[allow(unused_mut, reason = "only some features add to it")]
    let mut text = format!("{error} {error:#?} {:?} {:?}", error.fix(), error.source());
    #[cfg(feature = "report")]
    text.push_str(&error.report().to_string());
    #[cfg(feature = "miette")]
    miette::NarratableReportHandler::new().render_report(&mut text, error).unwrap();
    text
}

fn has_marker(text: &str) -> bool {
    text.contains(WORD) || text.contains(DIGITS)
}

/// Asserts that redaction removes the markers and keeps the rest. Returns whether there were any.
#[track_caller]
fn redaction_holds(error: Error, text: &str) -> bool {
    let place = |error: &Error| {
        let related: Vec<_> = error.related().map(|(span, _)| span).collect();
        (error.kind(), error.line(), error.column(), error.span(), error.path().to_owned(), related)
    };
    assert_eq!(error.clone().to_string(), error.to_string());
    let had_marker = has_marker(&shown(&error));
    let before = place(&error);

    let redacted = error.redacted();
    assert_eq!(place(&redacted), before, "{text:?}");
    assert!(!has_marker(&shown(&redacted)), "{text:?}: {}", shown(&redacted));
    had_marker
}

/// A text whose value for `pin` has a marker, and often a mistake.
fn planted(rng: &mut Rng, format: Format) -> String {
    let valid = write(format, &BTreeMap::from([("pin", "PLACE"), ("next", WORD)])).unwrap();
    // A piece that ends a line or an entry would make a key of a marker after it, and keys stay.
    let after: String = (0..rng.usize(..3)).map(|_| pick(rng, PIECES)).collect();
    let after = after.replace([':', '=', '(', '{'], "");
    let before = pick(rng, &["", "", "\"", "'", "$", "d:", "0x", "-", "1.", "[", "“", "\\", "@"]);
    let value = format!("{before}{}{after}", pick(rng, &[WORD, DIGITS]));

    let spellings = [":PLACE", "\"PLACE\"", "R\"\"\"pv(PLACE)pv\"\"\""];
    let whole = spellings.into_iter().find(|spelling| valid.contains(spelling)).unwrap();
    valid.replace(if rng.bool() { whole } else { "PLACE" }, &value)
}

#[test]
fn no_planted_value_survives() {
    fn error_as<T: de::DeserializeOwned>(format: Format, text: &str) -> Option<Error> {
        read::<BTreeMap<String, T>>(format, text).err()
    }

    let mut marked = 0;
    for mut rng in seeds(150) {
        for &format in Format::ALL {
            let text = planted(&mut rng, format);
            let typed = [
                read::<Inner>(format, &text).err(),
                read::<Flat>(format, &text).err(),
                error_as::<Level>(format, &text),
                error_as::<nesl::Datetime>(format, &text),
                error_as::<Quoting>(format, &text),
                error_as::<Describing>(format, &text),
            ];
            for error in typed.into_iter().flatten().chain(nesl::check(format, &text)) {
                marked += usize::from(redaction_holds(error, &text));
            }
        }
    }
    assert!(marked > 3000, "{marked}");
}

#[test]
fn keys_and_what_helps_stay() {
    for (text, expected) in [
        ("pin = :qzjx", "1:7: pin: expected u8, found a string"),
        ("pin = 73917", "1:7: pin: invalid value, expected u8"),
        ("pni = :qzjx", "1:1: unknown field `pni`; did you mean `pin`?"),
        ("level = :Low", "1:1: missing field `pin`"),
        ("level = :Hihg", "1:9: level: unknown variant"),
        ("pin = [\n73917\n", "1:7: pin: this is never closed"),
    ] {
        assert_eq!(failure::<Login>(Format::Nesl, text).redacted().to_string(), expected);
    }
}

#[test]
fn a_repeated_key_keeps_its_name_and_both_places() {
    let error = failure::<Value>(Format::Nesl, "pin = :qzjx\npin = 73917").redacted();
    assert_eq!(
        error.to_string(),
        "2:1: duplicate key `pin` (first written at line 1, column 1); remove or rename one of them"
    );
}

#[cfg(feature = "report")]
#[test]
fn a_report_has_the_position_without_the_line() {
    let error = failure::<Login>(Format::Nesl, "\npin = :qzjx").with_file("app.nesl").redacted();
    assert_eq!(
        error.report().to_string(),
        "error: pin: expected u8, found a string\n--> app.nesl:2:7"
    );
}

#[test]
fn errors_from_outside_the_parsers_are_redacted_too() {
    let text = "pin = :qzjx";
    let own = Error::custom_at(text, 6..11, "qzjx is weak").with_hint(format!("not {WORD}"));
    let encoding = nesl::from_slice::<Value>(b"pin = :qzjx\xff").unwrap_err();
    let writing = Options::new().parse_document(Format::Nesl, text).unwrap().set_raw("pin", WORD);
    let io = Error::from(io::Error::new(io::ErrorKind::TimedOut, WORD));
    for error in [own, encoding, writing.unwrap_err(), io] {
        assert!(redaction_holds(error, text));
    }

    let missing = nesl::from_path::<Value>("missing.nesl").unwrap_err();
    let message = missing.to_string();
    let missing = missing.redacted();
    assert_eq!((missing.kind(), missing.to_string()), (ErrorKind::Io, message));
    assert_eq!(missing.io_error_kind(), Some(io::ErrorKind::NotFound));
}

#[cfg(feature = "schema")]
#[test]
fn violations_of_a_schema_are_redacted() {
    let rules =
        r#"{"properties": {"a": {"pattern": "^x"}, "b": {"maximum": 1}, "c": {"enum": [1]}}}"#;
    let schema = nesl::schema::Schema::new(&crate::support::data(rules)).unwrap();
    let text = "a = :qzjx\nb = 73917\nc = :qzjx";
    let violations = nesl::schema::validate(Format::Nesl, text, &schema);
    assert_eq!(violations.len(), 3);
    for violation in violations {
        assert!(redaction_holds(violation, text));
    }
}

#[cfg(feature = "schema")]
#[test]
fn a_redacted_violation_about_a_key_still_names_the_key() {
    for rules in [
        r#"{"propertyNames": {"maxLength": 2}}"#,
        r#"{"propertyNames": {"pattern": "^x"}}"#,
        r#"{"propertyNames": {"enum": ["x"]}}"#,
        r#"{"propertyNames": {"anyOf": [{"const": "x"}, {"const": "y"}]}}"#,
        r#"{"additionalProperties": false, "properties": {"x": {}}}"#,
    ] {
        let schema = nesl::schema::Schema::new(&crate::support::data(rules)).unwrap();
        let text = "token = :qzjx";
        let violation = nesl::schema::validate(Format::Nesl, text, &schema).remove(0);
        assert!(violation.message().contains("`token`"), "{violation}");
        assert_eq!(violation.clone().redacted().to_string(), violation.to_string());
        assert!(redaction_holds(violation, text));
    }
}

#[test]
fn a_syntax_error_keeps_its_cause_without_the_text() {
    for (format, text, expected) in [
        (Format::Nesl, "pin = qzjx", "this is not a value"),
        (Format::Nesl, "pin = :qzjx=", "a `:` string cannot hold this character"),
        (Format::Nesl, "pin = 1\nqzjx", "expected `=` after the key"),
        (Format::Nesl, "pin = [73917,\n", "this `[` is not closed on its line"),
        (Format::Nesl, "pin = “qzjx”", "unexpected curly quote"),
        (Format::Para, "pin is 1 qzjx", "expected the end of the line"),
        (Format::Para, "pin is 73917x", "this is not a number"),
        (Format::Jspl, "pin: a qzjx", "this operator has no right operand"),
        (Format::Les, "pin = 73917x;", "this is not a number"),
        (Format::Les, "pin = 1; qzjx;", "this is neither an entry nor a call"),
    ] {
        assert_eq!(failure::<Value>(format, text).redacted().message(), expected, "{text}");
    }
}
