//! `nesl init` gives a file that its schema accepts, or says what to fill in.

use serde_json::{Value, json};

use crate::support::binary::Folder;

const FORMATS: [&str; 5] = ["nesl", "para", "jspl", "les", "block"];

fn folder_with(schema: &Value) -> Folder {
    Folder::with(&[("s.json", &schema.to_string())])
}

fn requiring(field: &Value) -> Value {
    json!({ "required": ["a"], "properties": { "a": field } })
}

#[test]
fn a_value_is_derived_where_one_can_be() {
    for schema in [
        requiring(&json!({ "type": "number", "exclusiveMinimum": 0, "exclusiveMaximum": 1 })),
        requiring(&json!({ "type": "integer", "minimum": 3, "multipleOf": 7 })),
        requiring(&json!({ "type": "integer", "default": "auto" })),
        requiring(&json!({ "allOf": [{ "enum": ["a", "b"] }, { "enum": ["b"] }] })),
        requiring(
            &json!({ "anyOf": [{ "type": "string", "pattern": "^a" }, { "type": "boolean" }] }),
        ),
        requiring(&json!({ "type": "array", "items": { "type": "integer" }, "default": ["x"] })),
        json!({ "required": ["a"] }),
        json!({ "properties": { "a": { "type": "integer", "default": "x" } } }),
        json!({ "oneOf": [{ "required": ["a"] }, { "required": ["b"] }] }),
        json!({ "required": ["a"], "dependentRequired": { "a": ["b"] } }),
        json!({ "if": true, "then": requiring(&json!({ "type": "integer", "minimum": 2 })) }),
        json!({}),
    ] {
        let folder = folder_with(&schema);
        for format in FORMATS {
            let text = folder.run(&format!("init --schema s.json --to {format}"), "").ok();
            folder.run(&format!("check --schema s.json --from {format}"), &text).ok();
        }
    }
}

#[test]
fn a_key_without_a_valid_value_is_left_to_the_user() {
    let name = json!({ "description": "Its name.", "type": "string", "pattern": "^[a-z]+$" });
    let folder = folder_with(&requiring(&requiring(&name)));
    let advice = "fill in `a.a`: a value of the type string, with pattern `^[a-z]+$`";

    let text = folder.run("init --schema s.json", "").warns(advice);
    let expected = "\
#:schema s.json

a = {
    # Its name.
    # Fill in: a value of the type string, with pattern `^[a-z]+$`
    # a =
}
";
    assert_eq!(text, expected);
    folder.run("check", &text.replace("# a =", "a = :x")).ok();

    for format in FORMATS {
        folder.run(&format!("init --schema s.json --to {format}"), "").warns(advice);
    }
}

#[test]
fn what_no_key_is_to_blame_for_is_reported_too() {
    for schema in [json!({ "minProperties": 1, "type": "object" }), json!(false)] {
        folder_with(&schema).run("init --schema s.json", "").warns("does not accept the file yet");
    }
}

#[test]
fn the_size_of_the_file_is_bounded() {
    let mut nested = json!({ "type": "integer" });
    for _ in 0..6 {
        nested = json!({ "type": "array", "minItems": 64, "items": nested });
    }
    let text =
        folder_with(&requiring(&nested)).run("init --schema s.json", "").warns("fill in `a`");
    assert!(text.len() < 200, "{text}");

    // Each level has the next one four times, so the last would be written 4¹² times.
    let mut levels = json!({ "12": { "type": "integer" } });
    for level in 0..12 {
        let next =
            json!({ "$ref": format!("#/$defs/{}", level + 1), "description": "x".repeat(999) });
        levels[level.to_string()] = json!({
            "required": ["a", "b", "c", "d"],
            "properties": { "a": next, "b": next, "c": next, "d": next },
        });
    }
    let folder = folder_with(&json!({ "$ref": "#/$defs/0", "$defs": levels }));
    let text = folder.run("init --schema s.json", "").warns("fill in");
    assert!(text.len() < 1 << 20, "{}", text.len());
}

#[test]
fn a_default_that_the_format_cannot_hold_is_left_out() {
    let folder =
        folder_with(&json!({ "properties": { "a-b": { "default": 1 }, "c": { "default": 2 } } }));
    let text = folder.run("init --schema s.json --to para", "").ok();
    assert_eq!(text, "//:schema s.json\n\nc :: int is 2\n// `a-b` is not set.\n");
}
