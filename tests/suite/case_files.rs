//! The inputs in `tests/data`, each with its value or the line of its first error.

use nesl::{Format, Value};

use crate::support::{cases, data, laws, read};

fn check(file: &str, load: impl Fn(&str) -> nesl::Result<Value>) {
    for case in cases(file) {
        let (name, result) = (&case["name"], load(case["input"].as_str().unwrap()));
        match case["json"].as_str() {
            Some(json) => assert_eq!(result.unwrap().to_string(), data(json).to_string(), "{name}"),
            None => assert_eq!(result.unwrap_err().line(), case["error"], "{name}"),
        }
    }
}

#[test]
fn every_format() {
    for &format in Format::ALL {
        check(format.name(), |text| {
            laws::reading_holds(format, text);
            read(format, text).map(|value| {
                if matches!(format, Format::Block | Format::Heredoc) {
                    Value::Array(vec![value])
                } else {
                    value
                }
            })
        });
    }
}

#[test]
fn extended_nesl() {
    check("nesl.extended", |text| {
        laws::reading_holds(Format::Nesl, text);
        read(Format::Nesl, text)
    });
}

#[test]
fn les_trees() {
    check("les.tree", |text| nesl::les::parse(text).and_then(nesl::to_value));
}
