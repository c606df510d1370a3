//! Heredoc blocks.

use std::collections::BTreeMap;

use nesl::Format::Heredoc;
use nesl::{Format, Options, Value, heredoc};

use crate::support::generate;
use crate::support::{data, laws, mentions, reads, seeds, types, write};

fn block(lines: &str) -> String {
    format!("#!nesl [@three-char-SHA-256: k3p]\n{lines}\n#!end_k3p\n")
}

#[test]
fn terminators_and_markers() {
    reads(
        Heredoc,
        &[
            (&block("a = <<'EOT_k3p'\nEOT_k3p'"), r#"{"a":""}"#),
            (&block("a = <<'EOT_k3p'\n\n\nEOT_k3p"), r#"{"a":"\n"}"#),
            (
                &block(
                    "a = <<'EOT_k3p'\ncat <<EOT_k3p\nEOT_k3p EOT_k3p\nEOT_k3p2\n#!end_k3p\n EOT_k3p",
                ),
                r#"{"a":"cat <<EOT_k3p\nEOT_k3p EOT_k3p\nEOT_k3p2\n#!end_k3p\n "}"#,
            ),
            ("#!nesl [@a-1: ABcd1234] \n\né_1=\"x\"\n#!end_ABcd1234'\n#!end_zz", r#"{"é_1":"x"}"#),
            (&block("a = <<'EOT_k3p'\nx\ny\nEOT_k3p").replace('\n', "\r"), r#"{"a":"x\ny"}"#),
        ],
    );
}

#[test]
fn faults_have_codes_and_lines_and_cost_only_their_line() {
    type Faults = &'static [(&'static str, usize)];
    let table: [(&str, Faults, &str); 8] = [
        (
            "k := \"1\"\nk => \"1\"\n= \"1\"",
            &[("invalid_assignment_operator", 2), ("invalid_value", 3), ("empty_key", 4)],
            "{}",
        ),
        (
            "a = \"1\" x\nb = \"2\nc = \"\\q\"\n1 = \"\"",
            &[
                ("trailing_content", 2),
                ("unclosed_quote", 3),
                ("invalid_value", 4),
                ("invalid_key", 5),
            ],
            r#"a: "1""#,
        ),
        ("a = \"1\"\nb = \"\"\na = \"2\"", &[("duplicate_key", 4)], r#"a: "2"; b: """#),
        (
            "a = <<'EOF'\nx = \"1\"\nEOF\nb = \"2\"",
            &[("invalid_heredoc_delimiter", 2)],
            r#"b: "2""#,
        ),
        ("a = <<EOT_k3p\nx = \"1\"\nEOT_k3p", &[("invalid_value", 2)], "{}"),
        ("a = <<'EOF'\nx = \"1\"", &[("invalid_heredoc_delimiter", 2)], "{}"),
        ("a = \"1\"\n #!end_k3p", &[("malformed_assignment", 3)], r#"a: "1""#),
        ("a = \"1\"\nb = <<'EOT_k3p'", &[("unclosed_heredoc", 5)], r#"a: "1""#),
    ];
    for (lines, faults, value) in table {
        let text = block(lines);
        let recovered = heredoc::recover::<Value>(&text);
        assert_eq!(
            recovered
                .errors
                .iter()
                .map(|error| (error.kind().as_str(), error.line()))
                .collect::<Vec<_>>(),
            faults,
            "{lines}"
        );
        assert_eq!(recovered.value, Some(data(value)));
        laws::reading_holds(Heredoc, &text);
    }
}

#[test]
fn a_header_cuts_off_the_open_block() {
    let text = format!("#!nesl [@x: ab]\na = \"1\"\n#!nesl [@x: a]\n{}", block("b = \"2\""));
    let all = heredoc::blocks(&text).recover_all::<Value>();
    assert_eq!(
        all.errors.iter().map(|error| (error.kind().as_str(), error.line())).collect::<Vec<_>>(),
        [("unclosed_block", 2), ("invalid_block_id", 3)]
    );
    assert_eq!(all.value.map(Value::Array), Some(data(r#"[{a: "1"}, {b: "2"}]"#)));
    assert_eq!(
        heredoc::blocks(&text).flatten().map(|block| block.id().to_owned()).collect::<Vec<_>>(),
        ["ab", "k3p"]
    );
}

#[test]
fn typed_fields_and_tagged_enums() {
    types! {
        #[serde(tag = "action")]
        enum Action { Run { zip: String, seconds: u32, dry: Option<bool>, #[serde(flatten)] page: Option<Page> } }
        struct Page { limit: f32 }
    }
    let value =
        Action::Run { zip: "007".into(), seconds: 7, dry: None, page: Some(Page { limit: 0.5 }) };
    assert_eq!(heredoc::from_str::<Action>(&write(Heredoc, &value).unwrap()).unwrap(), value);
    mentions(
        &heredoc::from_str::<Page>(&block("limit = \"x\"")).unwrap_err(),
        "2:9: limit: expected f32",
    );
    mentions(
        &write(Heredoc, &data("a: {b: 1}")).unwrap_err(),
        "a: a heredoc block cannot hold an array, or an object inside another",
    );
}

#[test]
fn every_string_reads_back() {
    for mut rng in seeds(1000) {
        let inner =
            write(Heredoc, &BTreeMap::from([("k", generate::string(&mut rng) + "\n")])).unwrap();
        let value = BTreeMap::from(
            [("a", generate::string(&mut rng)), ("b", inner)]
                .map(|(key, text)| (key.to_owned(), text)),
        );
        let text = write(Heredoc, &value).unwrap();
        assert_eq!(laws::directly::<BTreeMap<String, String>>(Heredoc, &text).unwrap(), value);
        let id = heredoc::blocks(&text).next().unwrap().unwrap().id().to_owned();
        assert!(id.len() == 3 && value.values().all(|text| !text.contains(&id)), "{text}");
        laws::reading_holds(Heredoc, &text);
    }
    let alphabet = || ('a'..='z').chain('0'..='9');
    let all: String = alphabet()
        .flat_map(|a| {
            alphabet().flat_map(move |b| alphabet().map(move |c| format!("EOT_{a}{b}{c}\n")))
        })
        .collect();
    let text = write(Heredoc, &BTreeMap::from([("all", &all)])).unwrap();
    assert_eq!(heredoc::from_str::<BTreeMap<&str, &str>>(&text).unwrap()["all"], all);
}

#[test]
fn limits() {
    let text = block("key = <<'EOT_k3p'\nfive!\nEOT_k3p");
    mentions(
        &Options::new().max_block_key_len(2).from_str::<Value>(Heredoc, &text).unwrap_err(),
        "max_block_key_len",
    );
    mentions(
        &Options::new().max_block_string_size(4).from_str::<Value>(Heredoc, &text).unwrap_err(),
        "max_block_string_size",
    );
    assert!(
        Options::new()
            .max_block_key_len(3)
            .max_block_string_size(5)
            .from_str::<Value>(Heredoc, &text)
            .is_ok()
    );
}

#[test]
fn it_is_recognised_unless_the_text_loads_as_another_format() {
    let text = block("a = <<'EOT_k3p'\n<<<<<<<<<nesl\nEOT_k3p");
    assert_eq!(Format::from_file("reply.nesl", &text).unwrap(), Heredoc);
    assert_eq!(Format::from_content(&format!("Note: this.\n{text}")), Some(Heredoc));
    assert_eq!(Format::from_content(&block("port: 1")), Some(Format::Jspl));
    mentions(&nesl::from_str::<Value>(&text).unwrap_err(), "`nesl::heredoc`");
}

#[test]
fn recovery_places_an_error_from_serdes_buffer() {
    #[derive(Debug, serde_derive::Deserialize)]
    #[serde(tag = "action")]
    enum Action {
        Wait {
            #[serde(rename = "seconds")]
            _seconds: u32,
        },
    }
    let text = block("action = \"Wait\"\nbroken\nseconds = \"soon\"");
    let errors = nesl::heredoc::recover::<Action>(&text).errors;
    let places: Vec<_> = errors.iter().map(|error| (error.line(), error.path())).collect();
    assert_eq!(places[1..], [(4, "seconds")]);
}
