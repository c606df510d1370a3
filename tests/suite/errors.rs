//! What someone who knows JSON, TOML or YAML sees on first contact with each format.

use std::fmt::Write;

use nesl::Format;

use crate::support::{failure, types, wrapped};

types! {
    #[derive(Default)]
    #[serde(default, deny_unknown_fields)]
    struct Config { name: String, port: u16, debug: bool, level: Option<Level>, tags: Vec<String>, db: Option<Db> }
    struct Db { host: String }
    #[serde(rename_all = "lowercase")]
    enum Level { Debug, Warning }
}

fn first_contact(format: Format, texts: &[&str]) -> String {
    let mut table = String::new();
    for text in texts {
        let error = failure::<Config>(
            format,
            &if format == Format::Block { wrapped(text) } else { text.to_string() },
        );
        assert!(error.hint().is_some() && error.line() > 0, "no fix for {text:?}: {error}");
        writeln!(table, "{text:?}\n    {error}").unwrap();
    }
    table
}

#[test]
fn nesl() {
    insta::assert_snapshot!(first_contact(
        Format::Nesl,
        &[
            "name = \"api\"",
            "name = 'a, b'",
            "name = api",
            "name = “api”",
            "name =\u{a0}:api",
            "name = \"\"\"\nx\n\"\"\"",
            "name = 80",
            "name: api",
            "\"name\": \"api\"",
            "{\"name\": \"api\"}",
            "[db]\nhost = :h",
            "port = 1\n[db]",
            "db.host = :h",
            "db {\n}",
            "level = null",
            "port = 80,",
            "port = 80;",
            "port = 80 # web",
            "port = :80",
            "debug = True",
            "debug = yes",
            "tags = [a, b]",
            "tags = [\n    - :a\n]",
            "db = {\n\thost = :h\n}",
            "prot = 80",
            "level = :warn1ng",
            "db = { hots = :h }",
            "db = {\n    host = :h\n",
            "---\nname = :a",
        ]
    ));
}

#[test]
fn block() {
    insta::assert_snapshot!(first_contact(
        Format::Block,
        &[
            "{\nname = \"api\"\n}",
            "{\nname = “api”\n}",
            "{\nport = 80\n}",
            "{\nname: «api»\n}",
            "{\n\"name\": \"api\"\n}",
            "{\n[db]\n}",
            "{\nlevel = null\n}",
            "{\nport = «80»,\n}",
            "{\ndebug = «True»\n}",
            "{\ntags = [«a»]\n}",
            "{\ntags = [\n«a»\n]\n}",
            "{\n# note\n}",
            "{\nprot = «80»\n}",
            "{\nlevel = «Debug»\n}",
            "{\ndb = {\nhost = «h»\n}",
            "name = «api»",
        ]
    ));
}

#[test]
fn para() {
    insta::assert_snapshot!(first_contact(
        Format::Para,
        &[
            "name = \"api\"",
            "name: \"api\"",
            "name is 'api'",
            "name is api",
            "name is “api”",
            "{\"name\": \"api\"}",
            "\"name\" is \"api\"",
            "[db]",
            "db.host is \"h\"",
            "db {\n}",
            "level is null",
            "port is 80,",
            "port is 80;",
            "# note",
            "port is \"80\"",
            "port :: int = 80",
            "port :: Int is 80",
            "debug is True",
            "tags is [\"a\"]",
            "tags -> {}",
            "prot is 80",
            "level is \"warn1ng\"",
            "db -> {\n    host is \"h\"\n",
            "const port: int = 80",
        ]
    ));
}

#[test]
fn jspl() {
    insta::assert_snapshot!(first_contact(
        Format::Jspl,
        &[
            "name = \"api\"",
            "name: “api”",
            "name: my api",
            "name: 80",
            "[db]\nhost: h",
            "db:\n  host: h",
            "tags:\n  - a",
            "// note\nport: 1",
            "port: 80 // web",
            "port: \"80\"",
            "port: 80,, debug: true",
            "debug: True",
            "level: None",
            "name: #fff\nport: 1",
            "tags: [a b]",
            "prot: 80",
            "level: warn1ng",
            "db: {\n  host: h\n",
        ]
    ));
}

#[test]
fn les() {
    insta::assert_snapshot!(first_contact(
        Format::Les,
        &[
            "name = 'api';",
            "name = “api”;",
            "name = my api;",
            "name = \"a\"\nport = 80",
            "name: api\nport: 80",
            "[db]\nhost = \"h\"",
            "# note\nport = 1;",
            "port = 80 # web",
            "port = 80,",
            "port = \"80\";",
            "debug = True;",
            "level = None;",
            "db { host = h; }\nport = 1;",
            "prot = 80;",
            "level = warn1ng;",
            "db = {\n    host = h;\n",
        ]
    ));
}

#[cfg(feature = "report")]
#[test]
fn reports() {
    let long = format!("tags = [{}5]", ":a, ".repeat(200));
    let texts = [
        "db = { host = :世界, 世界 = 1 }",
        "name = :a\nport = 1\nname = :b",
        "db = { host = :a, host = :b }",
        "db = {\n",
        &long,
    ];
    let mut reports = texts
        .map(|text| {
            failure::<Config>(Format::Nesl, text).with_file("app.nesl").report().to_string()
        })
        .to_vec();
    reports.push(nesl::to_string(&[()]).unwrap_err().report().to_string());
    insta::assert_snapshot!(reports.join("\n\n"));
}

#[test]
fn a_buffered_number_is_not_mistaken_for_a_string_of_its_digits() {
    types! {
        struct Outer { #[serde(flatten)] inner: Inner }
        struct Inner { first: String, second: String }
    }
    let error = failure::<Outer>(Format::Nesl, "first = :5\nsecond = 5\n");
    assert_eq!((error.line(), error.path()), (2, "second"));
}
