#[cfg(feature = "cli")]
pub mod binary;
pub mod buffered;
pub mod edit_model;
pub mod edit_texts;
pub mod generate;
pub mod items;
pub mod laws;

use std::fmt::Debug;

use nesl::{Error, Format, Options, Value};
use serde::Serialize;
use serde::de::DeserializeOwned;

pub use laws::read;

/// The formats that hold more than one flat object.
pub const NESTING: &[Format] =
    &[Format::Nesl, Format::Block, Format::Para, Format::Jspl, Format::Les];

/// How many cases a seeded test runs. `NESL_CASES` multiplies it, for a longer search.
pub fn seeds(usual: u64) -> impl Iterator<Item = fastrand::Rng> {
    let factor = std::env::var("NESL_CASES").map_or(1, |factor| factor.parse().unwrap());
    (0..usual * factor).map(fastrand::Rng::with_seed)
}

pub fn write<T: Serialize + ?Sized>(format: Format, value: &T) -> nesl::Result<String> {
    Options::new().to_string(format, value)
}

/// Asserts what each text reads as, in compact JSON, and that all paths agree on it.
#[track_caller]
pub fn reads(format: Format, table: &[(&str, &str)]) {
    for (text, json) in table {
        let value = read::<Value>(format, text).unwrap_or_else(|error| panic!("{text:?}: {error}"));
        assert_eq!(value.to_string(), *json, "{text:?}");
        laws::reading_holds(format, text);
    }
}

/// Asserts that each text fails, with `line:column` first and a phrase in its message.
#[track_caller]
pub fn rejects(format: Format, table: &[(&str, &str, &str)]) {
    for (text, position, phrase) in table {
        let message = failure::<Value>(format, text).to_string();
        assert!(
            message.starts_with(&format!("{position}: ")) && message.contains(phrase),
            "{text:?}: {message}"
        );
        laws::reading_holds(format, text);
    }
}

#[track_caller]
pub fn failure<T: DeserializeOwned + Debug>(format: Format, text: &str) -> Error {
    read::<T>(format, text).expect_err(text)
}

#[track_caller]
pub fn mentions(error: &Error, phrase: &str) {
    assert!(error.to_string().contains(phrase), "no {phrase:?} in: {error}");
}

/// Asserts the exact text of a value, and that the text reads back.
#[track_caller]
pub fn writes<T: Serialize + DeserializeOwned + PartialEq + Debug>(
    format: Format,
    value: &T,
    text: &str,
) {
    assert_eq!(write(format, value).unwrap(), text);
    assert_eq!(&laws::directly::<T>(format, text).unwrap(), value);
}

/// A value from JSON or JSPL.
pub fn data(text: &str) -> Value {
    nesl::jspl::from_str(text).unwrap()
}

/// A block around lines in which `«` and `»` stand for the markers of a string.
pub fn wrapped(lines: &str) -> String {
    format!(
        "<<<<<<<<<nesl\n{}\n=========nesl\n",
        lines.replace('«', "R\"\"\"pv(").replace('»', ")pv\"\"\"")
    )
}

/// The cases of one file in `tests/data`.
pub fn cases(name: &str) -> Vec<serde_json::Value> {
    let path = format!("{}/tests/data/{name}.jsonl", env!("CARGO_MANIFEST_DIR"));
    std::fs::read_to_string(path)
        .unwrap()
        .lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect()
}

/// The plainest derives, for the many small types of these tests.
macro_rules! types {
    ($($item:item)*) => {$(
        #[derive(Clone, Debug, PartialEq, serde_derive::Serialize, serde_derive::Deserialize)]
        $item
    )*};
}
pub(crate) use types;
