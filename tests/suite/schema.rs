//! Documented files and validation.

#[cfg(feature = "cli")]
mod check_command;
mod documented;
#[cfg(feature = "cli")]
mod init_command;
mod validation;

use std::collections::BTreeMap;
use std::net::Ipv4Addr;

use nesl::Format::{self, Block, Jspl, Les, Nesl, Para};
use nesl::schema::{self, Schema};
use schemars::JsonSchema;
use serde_json::json;

use crate::support::{mentions, read, types, wrapped, write};

types! {
    /// A service.
    #[derive(JsonSchema)]
    #[serde(deny_unknown_fields)]
    pub struct App {
        /// Its name,
        /// on two lines.
        name: String,
        #[doc = "![enable(null)] */ x\rport = 1"]
        port: u16,
        level: Level,
        /// Where to keep things.
        store: Store,
        bind: Option<Ipv4Addr>,
        pool: Option<Pool>,
        #[serde(skip_serializing_if = "Option::is_none")]
        fallback: Option<Box<Store>>,
        #[serde(default)]
        pools: BTreeMap<String, Pool>,
    }
    /// How much to log.
    #[derive(JsonSchema)]
    enum Level { Quiet, Loud }
    #[derive(JsonSchema)]
    #[serde(tag = "kind")]
    enum Store {
        Disk {
            /// The folder.
            path: String,
            sync: Option<bool>,
        },
        Memory { size: u32 },
    }
    #[derive(JsonSchema)]
    struct Pool { #[schemars(range(min = 1))] min: u8, max: u8 }
}

fn app() -> App {
    let store = Store::Disk { path: "/d".into(), sync: None };
    App {
        name: "007".into(),
        port: 80,
        level: Level::Loud,
        store,
        bind: None,
        pool: None,
        fallback: None,
        pools: BTreeMap::new(),
    }
}

#[test]
fn a_documented_file() {
    insta::assert_snapshot!(schema::to_string_documented(Nesl, &app()).unwrap());
}

#[test]
fn it_loads_back_and_so_does_any_line_uncommented() {
    let schema = Schema::of::<App>().unwrap();
    for (format, mark, unset) in
        [(Nesl, "# ", 4), (Jspl, "# ", 4), (Les, "// ", 4), (Para, "// ", 2), (Block, "# ", 0)]
    {
        let text = schema::to_string_documented(format, &app()).unwrap();
        assert_eq!(read::<App>(format, &text).unwrap(), app());
        assert_eq!(
            (schema::validate(format, &text, &schema).len(), nesl::format(format, &text).unwrap()),
            (0, text.clone())
        );
        let is_unset = |line: &&str| {
            ["bind", "pool", "fallback", "sync"]
                .iter()
                .any(|key| line.trim_start().starts_with(&format!("{mark}{key}")))
        };
        for line in text.lines().filter(is_unset) {
            let set = text.replace(line, &line.replacen(mark, "", 1));
            assert_ne!(read::<App>(format, &set).unwrap(), app(), "{set}");
            assert!(schema::validate(format, &set, &schema).is_empty(), "{set}");
        }
        assert_eq!(text.lines().filter(is_unset).count(), unset, "{text}");
    }
}

fn violations(format: Format, text: &str) -> Vec<String> {
    schema::validate(format, text, &Schema::of::<App>().unwrap())
        .iter()
        .map(ToString::to_string)
        .collect()
}

#[test]
fn all_violations_have_a_place_a_path_and_a_hint() {
    let text = "prot = 1\nname = 5\nlevel = :Lound\nstore = { kind = :Disk, sync = 1 }\npool = { min = 0, max = 256 }\nfallback = { kind = :Cloud }\n";
    insta::assert_snapshot!(violations(Nesl, text).join("\n"));
    assert_eq!(
        violations(Nesl, "name = x"),
        ["1:8: name: `x` is not a value; write `:x` for a string"]
    );
}

#[test]
fn a_value_from_elsewhere_points_at_both_places() {
    let schema = Schema::new(&json!({ "additionalProperties": { "properties": { "n": { "type": "string" } } }, "properties": { "a": true, "x": true } })).unwrap();
    let text = "a = { n = 1 }\nx = {}\nb = $a\nc = { ...$a, ...$x }\nd = { n = $a.n }\n";
    let places = |error: &nesl::Error| {
        (
            error.path().to_owned(),
            &text[error.span().unwrap()],
            error.related().map(|(span, _)| span.start).collect(),
        )
    };
    let found: Vec<(_, _, Vec<_>)> =
        schema::validate(Nesl, text, &schema).iter().map(places).collect();
    assert_eq!(
        found,
        [
            ("b.n".into(), "$a", vec![10]),
            ("c.n".into(), "...$a", vec![10]),
            ("d.n".into(), "$a.n", vec![6])
        ]
    );
}

#[test]
fn leaves_are_read_as_the_type_asks() {
    let text = write(
        Block,
        &App { store: Store::Memory { size: 1 }, pool: Some(Pool { min: 1, max: 2 }), ..app() },
    )
    .unwrap();
    assert_eq!(violations(Block, &text), [""; 0]);
    assert_eq!(violations(Block, &(text.clone() + &text.replace("(80)", "(x)"))).len(), 1);
    assert!(
        violations(Block, &wrapped("{\nport = «70000»\n}"))
            .iter()
            .any(|error| error.contains("port: `70000` is too large"))
    );
    assert_eq!(
        violations(Les, "name(x); port(80); level = Loud; store { kind = Memory; size = 1; };"),
        [""; 0]
    );
}

#[test]
fn a_recursive_schema_ends() {
    for schema in [
        json!({ "$ref": "#" }),
        json!({ "$defs": { "a": { "allOf": [{ "$ref": "#/$defs/b" }] }, "b": { "anyOf": [{ "$ref": "#/$defs/a" }] } }, "$ref": "#/$defs/a" }),
        json!({ "type": "object", "required": ["a"], "properties": { "a": { "$ref": "#" } } }),
        json!({ "anyOf": [{ "type": "object", "properties": { "a": { "$ref": "#" } } }, { "type": "object", "properties": { "a": { "$ref": "#" } } }] }),
    ] {
        let is_strict = schema.get("$ref").is_none();
        let found = schema::validate(
            Jspl,
            &format!("{}1", "a: ".repeat(100)),
            &Schema::new(&schema).unwrap(),
        );
        assert_eq!(found.len(), usize::from(is_strict), "{schema}");
    }
}

#[test]
fn a_bad_or_remote_schema_is_an_error() {
    mentions(
        &Schema::new(&json!({ "$ref": "https://example.invalid/s.json" })).unwrap_err(),
        "nothing is ever fetched",
    );
    mentions(&Schema::new(&json!({ "type": 5 })).unwrap_err(), "the schema cannot be used");
}

#[test]
fn listed_values_and_pairs_show_what_the_type_is() {
    let count = |format, text: &str, field| {
        let schema = Schema::new(&json!({ "properties": { "a": field } })).unwrap();
        schema::validate(format, text, &schema).len()
    };
    for (leaf, listed) in [("1", json!([1])), ("1", json!(["1"])), ("true", json!([true]))] {
        let text = wrapped(&format!("{{\na = «{leaf}»\n}}"));
        assert_eq!(count(Block, &text, json!({ "enum": listed })), 0, "{leaf}");
    }
    // A map may be written as pairs, but no struct.
    let pairs = "a = [[:k, 1]]";
    assert_eq!(count(Nesl, pairs, json!({ "type": "object" })), 0);
    assert_eq!(count(Nesl, pairs, json!({ "type": "object", "properties": { "k": true } })), 1);
}
