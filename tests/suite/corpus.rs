//! Public data, read from the folder that `NESL_CORPUS` names.

#[path = "../../benches/compare/corpus.rs"]
mod sets;
#[path = "../../benches/compare/structs.rs"]
mod structs;

use std::fs;
use std::path::PathBuf;

use nesl::block::{self, Markers};
use nesl::{Format, Options, Value};
use serde::{Serialize, de::DeserializeOwned};
use serde_json::json;

use crate::support::{laws, read, write};

fn files(folder: &str, extension: &str) -> Vec<PathBuf> {
    let folder = sets::folder().expect("NESL_CORPUS is not set").join(folder);
    let paths = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
    paths.filter(|path| path.extension().is_some_and(|other| other == extension)).collect()
}

fn reads_as_serde_json(json: &str) {
    let expected = serde_json::from_str::<serde_json::Value>(json).unwrap().to_string();
    for format in [Format::Jspl, Format::Les] {
        let written = write(format, &read::<Value>(format, json).unwrap()).unwrap();
        assert!(nesl::check(format, &written).is_empty(), "{format}: {written:.200}");
        for result in [
            laws::directly::<serde_json::Value>(format, json),
            laws::on_tree(format, json),
            read(format, &written),
        ] {
            let json_text = result.unwrap().to_string();
            assert!(json_text == expected, "{format}: {:.200}", json);
        }
    }
}

#[test]
#[ignore = "needs NESL_CORPUS"]
fn accepted_json() {
    let files = files("json-accept", "json");
    assert_eq!(files.len(), 95);
    for path in &files {
        reads_as_serde_json(&fs::read_to_string(path).unwrap());
    }
}

fn round_trips<T: Serialize + DeserializeOwned + PartialEq>(name: &str) {
    let json = sets::json(name).expect("NESL_CORPUS is not set");
    reads_as_serde_json(&json);
    let expected: T = serde_json::from_str(&json).unwrap();
    for &format in crate::support::NESTING {
        let options = Options::new().omit_nulls(true).map_pairs(name == "citm_catalog");
        let converted =
            options.to_string(format, &read::<Value>(Format::Jspl, &json).unwrap()).unwrap();
        for text in [options.to_string(format, &expected).unwrap(), converted] {
            assert!(laws::directly::<T>(format, &text).unwrap() == expected, "{name} in {format}");
            assert!(nesl::check(format, &text).is_empty(), "{name} in {format} has a warning");
            assert!(
                nesl::format(format, &text).unwrap() == text,
                "{name} in {format} is not laid out"
            );
        }
    }
}

#[test]
#[ignore = "needs NESL_CORPUS"]
fn real_data_round_trips() {
    round_trips::<sets::Twitter<String>>("twitter");
    round_trips::<sets::Catalog<String>>("citm_catalog");
    round_trips::<sets::Canada<String>>("canada");
}

#[test]
#[ignore = "needs NESL_CORPUS"]
fn block_cases() {
    let mut count = 0;
    for group in ["blocks", "core", "custom-syntax", "edge-cases", "errors", "recovery"] {
        let custom = Markers::new("<<<START>>>", "===END===", "%%%[", "]%%%").unwrap();
        let options = Options::new().block_markers(if group == "custom-syntax" {
            custom
        } else {
            Markers::default()
        });
        for path in files(&format!("nesl-test/{group}"), "nesl") {
            let name = format!("{group}/{:.3}", path.file_name().unwrap().to_str().unwrap());
            let text = fs::read_to_string(&path).unwrap();
            let mut expected: Value =
                serde_json::from_str(&fs::read_to_string(path.with_extension("json")).unwrap())
                    .unwrap();
            let found = block::blocks(&text).with_options(&options).recover_all::<Value>();
            let errors: Vec<_> = found
                .errors
                .iter()
                .map(|error| (error.kind().as_str(), error.line() as u64))
                .collect();
            count += 1;
            if name == "edge-cases/010" {
                // Two empty lines have one line end between them.
                expected[0]["mixed_empty_whitespace"] = "\n".into();
            }
            let Some(listed) = expected["errors"].as_array() else {
                assert_eq!(
                    (found.value.map(Value::Array), errors),
                    (Some(expected), vec![]),
                    "{name}"
                );
                continue;
            };
            let mut listed: Vec<_> = listed
                .iter()
                .map(|error| (error["code"].as_str().unwrap(), error["line"].as_u64().unwrap()))
                .collect();
            match name.as_str() {
                // The corpus leaves out the recoverable error before the fatal one.
                "recovery/002" => listed.insert(0, ("string_unterminated", 6)),
                // The corpus has line 7, but the marker that it names is on line 8.
                "errors/008" => listed[0].1 = 8,
                // The corpus has line 6, but the file has five lines.
                "errors/011" => listed[0].1 = 5,
                _ => {}
            }
            assert_eq!(errors, listed, "{name}");
        }
    }
    assert_eq!(count, 40);
}

#[test]
#[ignore = "needs NESL_CORPUS"]
fn heredoc_cases() {
    let page = fs::read_to_string(&files("nesl-js", "md")[0]).unwrap();
    let cases: Vec<&str> = page.split("\n### ").skip(1).collect();
    assert_eq!(cases.len(), 38);
    for case in cases {
        let fenced = |language: &str| {
            let rest = case.split_once(&format!("```{language}")).unwrap().1;
            rest.split_once("\n```").unwrap().0.strip_prefix('\n').unwrap_or_default()
        };
        let expected: serde_json::Value = serde_json::from_str(fenced("json")).unwrap();
        let (mut blocks, mut errors) = (Vec::new(), Vec::new());
        for found in nesl::heredoc::blocks(fenced("sh nesl")) {
            let Ok(block) = found.map_err(|error| errors.push(error)) else { continue };
            let recovered = block.recover::<serde_json::Value>();
            blocks.push(json!([block.id(), block.line(), recovered.value]));
            errors.extend(recovered.errors);
        }
        let listed = |key: &str, fields: &[&str]| -> Vec<serde_json::Value> {
            let items = expected[key].as_array().unwrap().iter();
            items.map(|item| fields.iter().map(|&field| item[field].clone()).collect()).collect()
        };
        let errors =
            errors.iter().map(|error| json!([error.kind().as_str().to_uppercase(), error.line()]));
        assert_eq!(blocks, listed("blocks", &["id", "startLine", "properties"]), "{case:.40}");
        assert_eq!(errors.collect::<Vec<_>>(), listed("errors", &["code", "line"]), "{case:.40}");
    }
}
