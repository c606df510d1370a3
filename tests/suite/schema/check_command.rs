//! How `nesl check` finds a schema and its files, and what `--partial` lets pass.

use serde_json::{Value, json};

use crate::support::binary::{Folder, Ran};

fn check(schema: &Value, flags: &str, text: &str) -> Ran {
    let folder = Folder::with(&[("s.json", &schema.to_string()), ("a.nesl", text)]);
    folder.run(&format!("check a.nesl --schema s.json{flags}"), "")
}

#[cfg(unix)]
#[test]
fn a_schema_can_be_named_by_a_file_url() {
    let folder = Folder::with(&[("a b/s.json", r#"{"required": ["port"]}"#)]);
    let path = format!("{}/a%20b/s.json", folder.0.path().display());

    for start in ["file://", "file:", "file://localhost", "FILE://"] {
        let url = format!("{start}{path}");
        folder.write("ref.json", &json!({ "$ref": url }).to_string());

        folder.run("check", &format!("#:schema {url}\nport = 1\n")).ok();
        folder.run("check", &format!("#:schema {url}\na = 1\n")).fails(1, "missing key `port`");
        folder.run(&format!("check --schema {url}"), "a = 1").fails(1, "missing key `port`");
        folder.run("check --schema ref.json", "a = 1").fails(1, "missing key `port`");
    }
}

#[test]
fn a_fragment_selects_a_part_of_a_schema() {
    let schema = json!({
        "$id": "https://schemas.invalid/s.json",
        "required": ["other"],
        "$defs": {
            "App": { "$anchor": "app", "required": ["port"], "properties": { "port": { "$ref": "#/$defs/Port" } } },
            "Port": { "type": "integer", "minimum": 1 },
        },
    });
    let folder = Folder::with(&[("s.json", &schema.to_string()), ("a#b.json", "{}")]);

    for name in ["s.json#/$defs/App", "s.json#app"] {
        let text = folder.run(&format!("init --schema {name}"), "").ok();
        assert_eq!(text, format!("#:schema {name}\n\nport = 1\n"));
        folder.run("check", &text).ok();
        folder.run("check", &text.replace("= 1", "= 0")).fails(1, "write at least 1");
    }
    folder.run("check --schema s.json#/$defs/No", "a = 1").fails(2, "no schema at `#/$defs/No`");
    folder.run("check --schema a#b.json", "a = 1").ok();
}

#[test]
fn a_schema_with_an_id_uses_the_files_beside_it() {
    let schema = json!({
        "$id": "https://schemas.invalid/v1/a.json",
        "properties": { "x": { "$ref": "b.json" }, "y": { "$ref": "https://schemas.invalid/lib/c.json" } },
    });
    let folder = Folder::with(&[
        ("v1/a.json", &schema.to_string()),
        ("v1/b.json", r#"{"type": "integer"}"#),
        ("lib/c.json", r#"{"$ref": "../v1/b.json"}"#),
        (
            "v1/far.json",
            r#"{"$id": "https://schemas.invalid/far.json", "$ref": "https://other.invalid/b.json"}"#,
        ),
    ]);

    folder.run("check --schema v1/a.json", "x = 1\ny = 2\n").ok();
    folder.run("check --schema v1/a.json", "y = :x\n").fails(1, "expected an integer");
    let block = "#!nesl [@three-char-SHA-256: abc]\ny = \"1\"\n#!end_abc\n";
    folder.run("check --from heredoc --schema v1/a.json", block).ok();
    folder.run("check --schema v1/far.json", "x = 1").fails(2, "nothing is ever fetched");
}

#[test]
fn a_mistake_in_a_schema_gets_the_advice_of_json() {
    let folder = Folder::with(&[("s.json", "\u{feff}{\n  \"é\": 1 \"b\": 2\n}")]);
    let ran = folder.run("check --schema s.json", "a = 1");
    assert!(ran.err.contains("s.json:2:10") && !ran.err.contains("`;`"), "{}", ran.err);
    ran.fails(2, "expected `,` or `}`");
}

#[test]
fn in_json_no_array_is_an_object() {
    let folder = Folder::with(&[
        ("s.json", r#"{"properties": {"a": {"type": "object"}}}"#),
        ("a.json", r#"{"a": [["k", 1]]}"#),
        ("a.jspl", r#"{"a": [["k", 1]]}"#),
    ]);
    folder.run("check --schema s.json a.json", "").fails(1, "expected an object");
    folder.run("check --schema s.json a.jspl", "").ok();
}

#[test]
fn a_hint_does_not_offer_what_was_refused() {
    let field = json!({ "allOf": [{ "enum": ["red", "blue"] }, { "enum": ["red"] }] });
    check(&json!({ "properties": { "v": field } }), "", "v = :blue\n")
        .fails(1, "write one of `red`\n");
}

#[test]
fn an_overlay_needs_no_required_keys_but_all_else() {
    let variant = |tag: &str, key: &str| json!({ "required": ["type", key], "properties": { "type": { "const": tag }, key: { "type": "integer" } } });
    let schema = json!({
        "required": ["name", "store"],
        "additionalProperties": false,
        "properties": {
            "name": { "type": "string" },
            "store": { "oneOf": [variant("a", "size"), variant("b", "age")], "unevaluatedProperties": false },
            "users": { "items": { "required": ["id"] } },
            "auth": { "not": { "required": ["key", "password"] } },
        },
    });

    for text in ["store = { size = 1 }", "store = { type = :b }", "auth = { key = 1 }"] {
        check(&schema, " --partial", text).ok();
        check(&schema, "", text).fails(1, "missing key");
    }
    for (text, phrase) in [
        ("name = 1", "expected a string"),
        ("nmae = :x", "unknown key"),
        ("store = { type = :a, size = :x }", "expected an integer"),
        ("store = { size = :x }", "expected an integer"),
        ("store = { type = :a, age = 1 }", "unknown key"),
        ("store = { type = :c }", "is not allowed"),
        ("users = [{}]", "missing key `id`"),
        ("auth = { key = 1, password = 2 }", "ruled out"),
    ] {
        check(&schema, " --partial", text).fails(1, phrase);
    }

    let folder = Folder::with(&[("s.json", &schema.to_string()), ("a.json", "{}")]);
    folder.run("check --partial", "#:schema s.json\nname = :x").ok();
    folder.run("check --partial --schema s.json a.json", "").ok();
}

/// The schema of a variant that requires its `keys`, each with an integer.
fn variant_with(keys: [&str; 2]) -> Value {
    let integer = json!({ "type": "integer" });
    json!({ "required": keys, "properties": { keys[0]: integer, keys[1]: integer } })
}

#[test]
fn an_overlay_may_not_mix_variants_that_exclude_each_other() {
    let untagged = [variant_with(["size", "unit"]), variant_with(["age", "unit"])];
    let mut tagged = untagged.clone();
    for (variant, tag) in tagged.iter_mut().zip(["a", "b"]) {
        variant["properties"]["type"] = json!({ "const": tag });
        variant["required"].as_array_mut().unwrap().push("type".into());
    }

    for (keyword, variants) in [("oneOf", &untagged), ("oneOf", &tagged), ("anyOf", &tagged)] {
        let store = json!({
            keyword: variants,
            "required": ["name"],
            "properties": { "name": { "type": "string" } },
            "unevaluatedProperties": false,
        });
        let optional = json!({ "anyOf": [store, { "type": "null" }] });
        for field in [&store, &optional] {
            let schema = json!({ "properties": { "store": field } });
            let partial = |entries| check(&schema, " --partial", &format!("store = {entries}"));

            partial("{ size = 1, unit = 1 }").ok();
            partial("{ name = 1 }").fails(1, "expected a string");
            partial("{ unit = 1, age = 1, name = :x }").ok();
            partial("{ size = 1, age = 1 }").fails(1, "`age` is not allowed with");
            partial("{ age = 1, size = 1 }").fails(1, "`size` is not allowed with");
            partial("{ size = :x }").fails(1, "expected an integer");
        }
    }
}

#[test]
fn an_overlay_may_mix_variants_where_a_whole_document_may() {
    let variants = [variant_with(["size", "unit"]), variant_with(["age", "since"])];
    let others = [variant_with(["host", "port"]), variant_with(["path", "mode"])];
    let schemas = [
        json!({ "oneOf": variants }),
        json!({ "anyOf": variants, "unevaluatedProperties": false }),
        json!({ "oneOf": variants, "properties": { "age": {} }, "unevaluatedProperties": false }),
    ];
    for schema in &schemas {
        check(schema, " --partial", "size = 1\nage = 1").ok();
    }

    // `size` may be a string as long as the object is the other variant.
    let other_keys = json!({ "oneOf": variants, "unevaluatedProperties": { "type": "string" } });
    check(&other_keys, " --partial", "size = :x\nage = 1").ok();

    let two_enums = json!({
        "allOf": [{ "oneOf": variants }, { "oneOf": others }],
        "unevaluatedProperties": false,
    });
    check(&two_enums, " --partial", "size = 1\npath = 1").ok();
    check(&two_enums, " --partial", "size = 1\npath = 1\nhost = 1").fails(1, "`host` is not");
}
