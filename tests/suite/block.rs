//! The rules of NESL blocks.

use std::cell::Cell;
use std::collections::BTreeMap;

use nesl::Format::Block;
use nesl::block::{self, Markers, Stream};
use nesl::{ErrorKind, Options, Spanned, Value};
use serde::{Deserialize, Deserializer};

use crate::support::{data, failure, laws, mentions, types, wrapped, write, writes};

/// The value of the good lines, and each error as `line code`.
fn recovered(text: &str) -> (Option<String>, String) {
    laws::reading_holds(Block, text);
    let recovered = block::recover::<Value>(text);
    let errors: Vec<_> =
        recovered.errors.iter().map(|error| format!("{} {}", error.line(), error.kind())).collect();
    (recovered.value.map(|value| value.to_string()), errors.join(", "))
}

#[test]
fn good_blocks() {
    for (lines, json) in [
        ("{ }", "{}"),
        (
            "\n  {\t\n\n a=«1» \n b = ( )\n c = { }\n-1 = []\n} = «»\n}\n",
            r#"{"a":"1","b":"","c":{},"-1":[],"}":""}"#,
        ),
        ("[\n-«a» «b»\n- (\n\n«x»\n)\n]", r#"["a)pv\"\"\" R\"\"\"pv(b","x"]"#),
        ("{\na = «1»\nb = «2»\na = {\n}\n}", r#"{"a":{},"b":"2"}"#),
    ] {
        assert_eq!(
            recovered(&format!("Prose.\n  {}", wrapped(lines))),
            (Some(json.into()), String::new())
        );
    }
}

#[test]
fn faulty_lines_are_skipped_with_what_they_open() {
    let long_key = format!("{} = «x»", "é".repeat(257));
    for (line, errors) in [
        ("a b = «x»", "3 invalid_key"),
        ("= «x»", "3 invalid_key"),
        (&long_key, "3 key_too_long"),
        ("a = «x", "3 string_unterminated"),
        ("a = «x»,", "3 content_after_string"),
        ("- «a=b»", "3 invalid_context"),
        ("a = \"x\"", "3 invalid_context"),
        ("a = { b = «x» }", "3 inline_structure_not_allowed"),
        ("a = [ ]", "3 inline_structure_not_allowed"),
        ("a b = {\nleak = «x»\nalso bad\n}", "3 invalid_key, 5 invalid_context"),
        ("- [\n- «x»\n]", "3 invalid_context"),
        ("a = { b = «x»\nleak = «y»\n}", "3 inline_structure_not_allowed"),
    ] {
        let text = wrapped(&format!("{{\n{line}\nok = «1»\n}}"));
        assert_eq!(recovered(&text), (Some(r#"{"ok":"1"}"#.into()), errors.into()), "{line}");
    }
    let text = wrapped("[\n- (\n«a»\n{\n«b»\n)\n]");
    assert_eq!(recovered(&text), (Some(r#"["a\nb"]"#.into()), "5 invalid_context".into()));
}

#[test]
fn fatal_faults_give_no_value() {
    for (text, errors) in [
        (wrapped("{\nbad\n]"), "3 invalid_context, 4 delimiter_mismatch"),
        (wrapped("{\na = (\n}"), "4 delimiter_mismatch"),
        (wrapped("{\na = [\n]"), "5 unclosed_structure"),
        (wrapped("{}\n}"), "3 content_between_closing_and_block_end"),
        (wrapped("«x»"), "2 invalid_root"),
        (wrapped(""), "3 invalid_root"),
        ("<<<<<<<<<nesl\n{}\n".into(), "3 eof_unexpected"),
        ("Only prose.".into(), "1 missing_block_wrapper"),
        ("Prose.\n=========nesl".into(), "2 orphaned_closing_marker"),
        ("Here:\n#!nesl [@three-char-SHA-256: q8r]\n#!end_q8r".into(), "2 unsupported"),
    ] {
        assert_eq!(recovered(&text), (None, errors.into()), "{text}");
    }
    assert_eq!(failure::<Value>(Block, &wrapped("[]").repeat(2)).kind(), ErrorKind::MultipleBlocks);
}

#[test]
fn one_broken_block_costs_no_other() {
    let (first, cut, last) =
        (wrapped("[\n- «1»\n]"), "<<<<<<<<<nesl\n{\n", wrapped("[\n- «x»\n- «3»\n]"));
    let text = format!("Hi.\n{first}{cut}{last}=========nesl\n");
    let found: Vec<_> = block::blocks(&text).collect();
    let [Ok(a), Ok(b), Ok(c), Err(orphan)] = &found[..] else { panic!("{found:?}") };
    assert_eq!(
        (a.line(), &text[a.range()], a.deserialize::<Vec<u8>>().unwrap()),
        (2, first.trim_end(), vec![1])
    );
    let error = b.deserialize::<Value>().unwrap_err();
    assert_eq!(
        (b.line(), b.text(), error.kind(), error.line()),
        (7, cut, ErrorKind::NestedBlockStart, 9)
    );
    assert_eq!(
        c.deserialize::<Vec<u8>>().unwrap_err().to_string(),
        r#"11:3: [0]: expected u8, found the string "x""#
    );
    assert_eq!(
        &text[c.deserialize::<Vec<Spanned<&str>>>().unwrap()[1].span()],
        "R\"\"\"pv(3)pv\"\"\""
    );
    assert_eq!(orphan.line(), 15);
    assert_eq!(
        block::blocks(&text).recover_all::<Value>().value.unwrap(),
        [data(r#"["1"]"#), data(r#"[x, "3"]"#)]
    );
}

#[test]
fn a_stream_yields_a_block_with_its_end_marker() {
    let mut stream = Stream::new();
    let text = wrapped("[\n- «é»\n]");
    let counts: Vec<usize> = text.bytes().map(|byte| stream.feed([byte]).len()).collect();
    assert_eq!((counts.iter().sum::<usize>(), counts.last()), (1, Some(&1)));

    assert_eq!(
        stream.feed(b"<<<<<<<<<nesl\n[\n- \xff\n]\n=========nesl\n")[0]
            .as_ref()
            .unwrap_err()
            .line(),
        8
    );
    assert!(stream.feed("<<<<<<<<<nesl\n{").is_empty());
    let error = stream.finish().remove(0).unwrap().deserialize::<Value>().unwrap_err();
    assert_eq!((error.kind(), error.line()), (ErrorKind::EofUnexpected, 12));
}

#[test]
fn markers() {
    let options = Options::new()
        .block_markers(Markers::new("[begin data]", "[end data]", "[[", "]]").unwrap());
    let value = data(r#"a: ["]] [[", "[end data]\n"]; b: []"#);
    let text = options.to_string(Block, &value).unwrap();
    assert_eq!(
        text,
        "[begin data]\n{\n  a = [\n    - [[]] [[]]\n    - (\n      [[[end data]]]\n      [[]]\n    )\n  ]\n  b = []\n}\n[end data]\n"
    );
    assert_eq!(options.from_str::<Value>(Block, &text).unwrap(), value);
    assert_eq!(block::blocks(&text).with_options(&options).count(), 1);
    assert_eq!(Stream::new().with_options(&options).feed(&text).len(), 1);
    for [start, end, open, close] in [
        ["", "E", "<", ">"],
        ["S", "S", "<", ">"],
        ["S", "}", "<", ">"],
        ["S", "E", "(", ")"],
        ["S\n", "E", "<", ">"],
        ["<S", "E", "<", ">"],
        ["S", "a = {", "<", ">"],
    ] {
        assert!(Markers::new(start, end, open, close).is_err(), "{start} {end} {open} {close}");
    }
}

types! {
    #[serde(tag = "action")]
    enum Call {
        Run { seconds: u32, dry: bool, zip: String },
        Open { seconds: String, scale: f32, sizes: Vec<(i8, String)> },
        Batch { calls: Vec<Call> },
    }
    struct Flat { id: u8, #[serde(flatten)] call: Call }
    struct Counts { #[serde(flatten)] counts: BTreeMap<String, u32> }
    #[serde(untagged)]
    enum Shape { Point { x: i32, label: String }, Name(String) }
    #[serde(untagged)]
    enum Limit { Count(u32), Name(String) }
}

fn calls(count: u32) -> Vec<Call> {
    let run = |n| Call::Run {
        seconds: n,
        dry: n % 3 == 0,
        zip: if n % 4 == 0 { "007".into() } else { n.to_string() },
    };
    let open =
        |n: u32| Call::Open { seconds: n.to_string(), scale: 0.3, sizes: vec![(-1, "2".into())] };
    (0..count).map(|n| if n % 2 == 0 { run(n) } else { open(n) }).collect()
}

fn round_trips<T: serde::Serialize + serde::de::DeserializeOwned + PartialEq + std::fmt::Debug>(
    value: T,
) {
    assert_eq!(block::from_str::<T>(&write(Block, &value).unwrap()).unwrap(), value);
}

#[test]
fn typed_fields_load_where_serde_buffers_them() {
    round_trips(calls(5));
    round_trips(Flat { id: 1, call: Call::Run { seconds: 90210, dry: true, zip: "90210".into() } });
    round_trips(Call::Batch { calls: calls(3) });
    round_trips(Call::Batch { calls: calls(2000) });
    round_trips(Counts { counts: (0..5000).map(|n| (format!("k{n}"), n)).collect() });
    round_trips(vec![Shape::Point { x: 1, label: "2".into() }, Shape::Name("3".into())]);

    let text = wrapped("{\naction = «Run»\nzip = «soon»\ndry = «true»\nseconds = «soon»\n}");
    assert_eq!(
        failure::<Call>(Block, &text).to_string(),
        r#"6:11: seconds: expected u32, found the string "soon""#
    );
}

#[test]
fn readings_grow_no_faster_than_the_input() {
    thread_local!(static ATTEMPTS: Cell<usize> = const { Cell::new(0) });
    struct Counted;
    impl<'de> Deserialize<'de> for Counted {
        fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
            ATTEMPTS.set(ATTEMPTS.get() + 1);
            Call::deserialize(deserializer).map(|_| Self)
        }
    }
    let attempts = |count| {
        block::from_str::<Counted>(&write(Block, &Call::Batch { calls: calls(count) }).unwrap())
            .unwrap();
        ATTEMPTS.take()
    };
    let (few, many) = (attempts(30), attempts(3000));
    assert!(many <= 100 * few, "{few} and {many}");
}

#[test]
fn an_untagged_enum_takes_the_string_if_it_can() {
    assert_eq!(
        block::from_str::<[Limit; 1]>(&wrapped("[\n- «5»\n]")).unwrap(),
        [Limit::Name("5".into())]
    );
}

#[test]
fn a_deserializer_says_why_it_cannot_retry() {
    mentions(
        &laws::with_deserializer::<Call>(Block, &write(Block, &calls(1)[0]).unwrap()).unwrap_err(),
        "use `from_str`",
    );
}

#[test]
fn canonical_text() {
    let value = data(r#"a: "x"; b: ["1\n", {}]; "é/": {c: []}"#);
    writes(
        Block,
        &value,
        &wrapped(
            "{\n  a = «x»\n  b = [\n    - (\n      «1»\n      «»\n    )\n    - {}\n  ]\n  é/ = {\n    c = []\n  }\n}",
        ),
    );
    mentions(&write(Block, "text").unwrap_err(), "lone scalar");
}

#[test]
fn a_field_may_have_two_types_in_a_buffer_of_any_size() {
    types! {
        struct Rows { rows: Vec<(Row<u8>, Row<String>)> }
        struct Row<T> { n: T }
        struct Outer { #[serde(flatten)] inner: Rows }
    }
    let outer =
        |len| Outer { inner: Rows { rows: vec![(Row { n: 1 }, Row { n: "1".into() }); len] } };
    for len in [1, 256, 257, 2000] {
        round_trips(outer(len));
    }
}

#[test]
fn a_value_is_on_the_line_of_its_key() {
    let (value, errors) = recovered(&wrapped("{\na =\n«x»\n}"));
    assert_eq!((value.as_deref(), errors.starts_with("3 ")), (Some("{}"), true), "{errors}");
}
