//! The three ways to load a text: `from_str`, `from_path` and a `Deserializer`.

use std::fmt::Debug;
use std::fs;
use std::hint::black_box;
use std::path::Path;

use nesl::{Format, Options};
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::generated;
use crate::measure::speedup;

/// The formats that can hold a list, each with the extension of its files.
const FORMATS: [(Format, &str); 5] = [
    (Format::Nesl, "nesl"),
    (Format::Block, "nesl"),
    (Format::Para, "para"),
    (Format::Jspl, "jspl"),
    (Format::Les, "les"),
];

fn with_deserializer<T: DeserializeOwned>(format: Format, text: &str) -> nesl::Result<T> {
    match format {
        Format::Block => T::deserialize(&mut nesl::block::Deserializer::from_str(text)),
        Format::Para => T::deserialize(&mut nesl::para::Deserializer::from_str(text)),
        Format::Jspl => T::deserialize(&mut nesl::jspl::Deserializer::from_str(text)),
        Format::Les => T::deserialize(&mut nesl::les::Deserializer::from_str(text)),
        _ => T::deserialize(&mut nesl::Deserializer::from_str(text)),
    }
}

/// Checks that both sides give `expected`, and then says how many times as fast `ours` is.
fn compare<T: PartialEq + Debug>(expected: &T, json: &dyn Fn() -> T, ours: &dyn Fn() -> T) -> f64 {
    assert_eq!(&json(), expected);
    assert_eq!(&ours(), expected);
    speedup(&|| drop(black_box(json())), &|| drop(black_box(ours())))
}

/// Prints the row for `text`, which holds `value`, and is saved as `file`.
fn row<T>(name: &str, format: Format, file: &Path, text: &str, value: &T)
where
    T: Serialize + DeserializeOwned + PartialEq + Debug,
{
    let json = serde_json::to_string_pretty(value).unwrap();
    let json_file = file.with_extension("json");
    fs::write(file, text).unwrap();
    fs::write(&json_file, &json).unwrap();

    let options = Options::new();
    let json_from_str = || serde_json::from_str(&json).unwrap();
    let json_from_file = || serde_json::from_str(&fs::read_to_string(&json_file).unwrap()).unwrap();
    let from_str = compare(value, &json_from_str, &|| options.from_str(format, text).unwrap());
    let from_path = compare(value, &json_from_file, &|| nesl::from_path(file).unwrap());
    let deserializer = compare(value, &json_from_str, &|| with_deserializer(format, text).unwrap());
    println!("| {name} | {format} | {from_str:.2} | {from_path:.2} | {deserializer:.2} |");
}

/// Prints the table. `from_path` is compared with reading the JSON's file and then parsing it.
pub fn table() {
    let folder = tempfile::tempdir().unwrap();
    let file = |extension: &str| folder.path().join("data").with_extension(extension);
    println!("| loading | format | `from_str` | `from_path` | `Deserializer` |");
    println!("| --- | --- | --: | --: | --: |");

    let services = generated::services(1800);
    let hand_typed = generated::hand_typed(&services);
    row("hand-typed services", Format::Nesl, &file("nesl"), &hand_typed, &services);
    for (format, extension) in FORMATS {
        let text = Options::new().to_string(format, &services).unwrap();
        row("services", format, &file(extension), &text, &services);
    }

    let sources = generated::sources();
    for (format, extension) in FORMATS {
        let text = Options::new().to_string(format, &sources).unwrap();
        row("source code", format, &file(extension), &text, &sources);
    }
    println!();
}
