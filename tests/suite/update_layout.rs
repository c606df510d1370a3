//! Saving a changed value into its text.

use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::fmt::Write;

use fastrand::Rng;
use nesl::Format::{Block, Jspl, Les, Nesl, Para};
use nesl::{Format, Value};
use serde::{Serialize, de::DeserializeOwned};

use crate::support::generate::{self, pick};
use crate::support::{cases, data, laws, mentions, read, seeds, types, write};

#[track_caller]
fn edited<T: Serialize + DeserializeOwned>(
    format: Format,
    text: &str,
    edit: impl FnOnce(&mut T),
) -> String {
    let mut value: T = read(format, text).unwrap();
    assert_eq!(laws::update(format, text, &value).unwrap(), text);
    edit(&mut value);
    laws::update(format, text, &value).unwrap_or_else(|error| panic!("{text}: {error}"))
}

/// Each row is a text, the data that it should hold, and the text that does.
#[track_caller]
fn saves(format: Format, table: &[(&str, &str, &str)]) {
    for (before, wanted, after) in table {
        assert_eq!(edited(format, before, |value: &mut Value| *value = data(wanted)), *after);
    }
}

#[test]
fn a_changed_value_changes_only_its_bytes() {
    saves(
        Nesl,
        &[
            (
                "\u{feff}# top\r\n\r\na    = 1e3\r\nb    = 1  // why\r\n",
                "a: 1e3; b: 22",
                "\u{feff}# top\r\n\r\na    = 1e3\r\nb    = 22  // why\r\n",
            ),
            ("a = |x\nb = :y\n", r#"a: z; b: "p, q""#, "a = |z\nb = |p, q\n"),
            (
                "o = {\r\n  a = :x // c\r\n}",
                r#"o: a: "p, q""#,
                "o = {\r\n  a = (:\r\n    |p, q\r\n  ) // c\r\n}",
            ),
            ("o = { a = 1, b = 2 }", "o: {a: {c: [1]}, b: 2}", "o = { a = { c = [1] }, b = 2 }"),
            ("a = 0.0\rb = 1\r", "a: -0.0; b: 1; c: 2", "a = -0.0\rb = 1\rc = 2\r"),
        ],
    );
    saves(
        Para,
        &[
            (
                "a :: const int   is 1 /* c */\nb is 2 * 3\n",
                "a: 5; b: 6",
                "a :: const int   is 5 /* c */\nb is 2 * 3\n",
            ),
            ("a is 1\na is 2\n", "a: 3", "a is 1\na is 3\n"),
            (
                "a :: int is 1 // c\nb :: int? is 2\n",
                "a: null; b: x",
                "a :: int? is null // c\nb :: string? is \"x\"\n",
            ),
            (
                "a :: int is 1\nb is 1\n",
                "a: 5000000000; b: {c: true}",
                "a is 5000000000\nb -> {\n    c :: bool is true\n}\n",
            ),
        ],
    );
    saves(
        Jspl,
        &[
            (
                "mode: fast # c\nretry(3, \"\\u0041\")\nn: 1 + 2",
                "mode: slow; retry: [4, A]; n: {\"+\": [1, 5]}",
                "mode: slow # c\nretry(4, \"\\u0041\")\nn: 1 + 5",
            ),
            ("a: $x\nf(1)", "a: {\"$\": y}; f: 2", "a: {\n  \"$\": \"y\"\n}\nf: 2"),
        ],
    );
}

#[test]
fn edits_that_need_more_than_their_own_bytes() {
    saves(
        Jspl,
        &[
            ("a: \"x\"#c", "a: 1", "a: 1 #c"),
            ("a: x; b: []#c", "a: x", "a: x #c"),
            ("a: C:; b: 1; c: 2\n", "a: \"C:\"", "a: C:;\n"),
            ("[C:, D:]", "[\"C:\"]", "[C:]"),
        ],
    );
    saves(
        Para,
        &[
            (
                "a -> x is 1\nb is a\nb -> x is 2\n",
                "a: x: 1; b: x: true",
                "a -> x is 1\nb -> {\n    x :: bool is true\n}\n",
            ),
            (
                "g -> {\n    x is 1\n}\ng -> x is 2\n",
                "g: x: y: true",
                "g -> {\n    x -> {\n        y :: bool is true\n    }\n}\n",
            ),
            ("a is\"x\"\nb is-1\nc is(1)", "a: true; b: 2; c: 3", "a is true\nb is 2\nc is 3"),
        ],
    );
    saves(
        Nesl,
        &[
            ("a = :x", r#"a: "x\ry""#, "a = :x\ry\n"),
            ("\na = |x\r", r#"a: "x\r"; b: 1"#, "\na = |x\r\r\nb = 1"),
            ("a = 1\nb = |x\r", r#"b: "x\r""#, "b = |x\r\r\n"),
            ("1 // c", r#"a: "x, y""#, "{\n    a = |x, y\n} // c"),
            ("p = {}\nq = { ...$p }", "p: {x: 1}; q: {}", "p = {\n    x = 1\n}\nq = {}"),
        ],
    );
}

#[test]
fn keys_come_and_go() {
    saves(
        Nesl,
        &[
            (
                "o = {\n  a = 1 // one\n  # about c\n  c = 3\n}\n",
                "o: {a: 1, b: {x: 2}, c: 3}",
                "o = {\n  a = 1 // one\n  b = {\n    x = 2\n  }\n  # about c\n  c = 3\n}\n",
            ),
            ("# head\na = 1 // one\nb = 2 // two\n", "b: 2", "# head\nb = 2 // two\n"),
            ("o = { a = 1, b = 2, c = 3 }", "o: {a: 1, d: 4}", "o = { a = 1, d = 4 }"),
            ("o = {}\nl = []", "o: {a: 1}; l: [1, 2]", "o = {\n    a = 1\n}\nl = [1, 2]"),
            ("# empty", "a: 1", "# empty\na = 1\n"),
        ],
    );
    saves(
        Para,
        &[
            (
                "db -> host is \"h\" // c\nn is 1\n",
                "db: {host: h, port: 2}; n: 1",
                "db -> host is \"h\" // c\ndb -> port :: int is 2\nn is 1\n",
            ),
            ("g -> a is 1\nn is 1 // c\ng -> {\n  b is 2\n}\n", "n: 1", "n is 1 // c\n"),
        ],
    );
    saves(
        Jspl,
        &[
            (
                "{\n\t\"a\": 1,\n\t\"b\": 2 # c\n}",
                "a: 1; b: 2; c: {d: 3}",
                "{\n\t\"a\": 1,\n\t\"b\": 2, # c\n\t\"c\": {\n\t\t\"d\": 3\n\t}\n}",
            ),
            ("a: 1\n; b: 2", "b: 2", " b: 2"),
            ("f(1)", "f: [1]; g: 2", "f(1)\ng: 2"),
            ("\"a\": 1", "a: 1; \"\": 2", "\"a\": 1\n\"\": 2"),
            ("a: 1; b: 2", "a: 1; x: 0; b: 2", "a: 1; x: 0; b: 2"),
        ],
    );
}

#[test]
fn items_keep_their_comments() {
    let list = "l = [\n    # first\n    1 // one\n    2 // two\n    3 // three\n]\n";
    saves(
        Nesl,
        &[
            (list, "l: [1, 3]", "l = [\n    # first\n    1 // one\n    3 // three\n]\n"),
            (
                list,
                "l: [0, 1, 2, 9, 3]",
                "l = [\n    0\n    # first\n    1 // one\n    2 // two\n    9\n    3 // three\n]\n",
            ),
            (
                "l = [\n{ n = :a, v = 1 } // a\n{ n = :b, v = 2 } // b\n]",
                "l: [{n: b, v: 3}]",
                "l = [\n{ n = :b, v = 3 } // b\n]",
            ),
        ],
    );
    saves(Jspl, &[("l: [\n  1, # one\n  2 # two\n]", "l: [2, 3]", "l: [\n  2, # two\n  3\n]")]);
    let group = "l -> {\n    _0 is 1 // one\n    _1 is 2 // two\n}\n";
    saves(
        Para,
        &[
            (group, "l: [2]", "l -> {\n    _0 is 2 // two\n}\n"),
            (
                group,
                "l: [0, 1, {}]",
                "l -> {\n    _0 :: int is 0\n    _1 is 1 // one\n    _2 -> {} // two\n}\n",
            ),
            (
                group,
                "l: [0, 1, 2]",
                "l -> {\n    _0 :: int is 0\n    _1 is 1 // one\n    _2 is 2 // two\n}\n",
            ),
            (
                group,
                "l: [[], 2]",
                "l -> {\n    _0 -> {\n        _len :: int is 0\n    } // one\n    _1 is 2 // two\n}\n",
            ),
            (
                group,
                "l: [1, 5, 2]",
                "l -> {\n    _0 is 1 // one\n    _1 :: int is 5\n    _2 is 2 // two\n}\n",
            ),
        ],
    );
}

#[test]
fn references_stay_while_they_are_right() {
    saves(
        Nesl,
        &[
            ("a = 1\nb = $a\nc = $a\n", "a: 2; b: 2; c: 1", "a = 2\nb = $a\nc = 1\n"),
            ("a = 1\nb = $a\nc = $b\n", "a: 1; b: 5; c: 5", "a = 1\nb = 5\nc = $b\n"),
            ("a = { x = 1 }\nb = $a.x\n", "b: 1", "b = 1\n"),
            (
                "p = { x = 1, y = 2 }\nq = { x = 0, ...$p }",
                "p: {x: 1, y: 2}; q: {x: 7, y: 2}",
                "p = { x = 1, y = 2 }\nq = { ...$p, x = 7 }",
            ),
            (
                "p = { x = 1, y = 2 }\nq = { ...$p }",
                "p: {x: 1, y: 2}; q: {y: 2}",
                "p = { x = 1, y = 2 }\nq = { y = 2 }",
            ),
            ("a = [1]\nb = [...$a]", "a: [1, 2]; b: [1, 2, 3]", "a = [1, 2]\nb = [...$a, 3]"),
        ],
    );
    saves(
        Para,
        &[("a is 1\nb is a + 1\nc is a\n", "a: 2; b: 3; c: 1", "a is 2\nb is a + 1\nc is 1\n")],
    );
}

types! {
    #[derive(Default)]
    #[serde(default)]
    struct App { web: Service, #[serde(alias = "since")] start: Option<chrono::NaiveDate>, tags: BTreeSet<String>, ids: HashSet<u32>, limits: Limits }
    #[derive(Default)]
    #[serde(default)]
    struct Service { port: u16, ratio: f64, note: Option<String> }
    #[derive(Default)]
    #[serde(default)]
    struct Limits { cpu: u8, memory: u32 }
    struct Event { at: jiff::Timestamp, #[serde(default = "one")] retries: Option<u8> }
}

fn one() -> Option<u8> {
    Some(1)
}

#[test]
fn unknown_keys_and_defaults_are_left_alone() {
    let text = "defaults = { port = 80, ratio = 1 }\nweb = {\n    ...$defaults\n    note = :x\n    extra = true\n}\n";
    let after = edited(Nesl, text, |app: &mut App| {
        (app.web.port, app.web.note, app.limits.cpu) = (81, None, 2);
    });
    assert_eq!(
        after,
        "defaults = { port = 80, ratio = 1 }\nweb = {\n    ...$defaults\n    port = 81\n    extra = true\n}\nlimits = {\n    cpu = 2\n}\n"
    );
}

#[test]
fn dates_types_aliases_and_sets_are_kept() {
    assert_eq!(
        edited(Nesl, "since = d:2030-01-31", |app: &mut App| app.start =
            app.start.unwrap().succ_opt()),
        "since = d:2030-02-01"
    );
    assert_eq!(
        edited(Para, "web -> ratio :: int is 1", |app: &mut App| app.web.ratio = 4.0),
        "web -> ratio :: int is 4"
    );
    let later = |event: &mut Event| event.at += jiff::SignedDuration::from_millis(1500);
    assert_eq!(
        edited(Para, "at :: time is \"2030-01-31\"", later),
        "at :: time is \"2030-01-31T00:00:01.500Z\""
    );
    assert_eq!(edited(Para, "at :: time is 0", later), "at :: time is 1500");
    let after = edited(Nesl, "tags = [:z, :a]\nids = [5, 3, 9, 1, 7]", |app: &mut App| {
        app.tags.insert("m".into());
        app.ids.remove(&9);
    });
    assert_eq!(after, "tags = [:z, :a, :m]\nids = [5, 3, 1, 7]");
}

#[test]
fn a_map_in_pairs_stays_in_pairs() {
    fn with<K: Ord + Serialize + DeserializeOwned>(text: &str, key: K) -> String {
        edited(Nesl, text, |map: &mut BTreeMap<K, char>| map.extend([(key, 'b')]))
    }
    assert_eq!(with("[\n[1, :a] // one\n]", 1), "[\n[1, :b] // one\n]");
    assert_eq!(with("[[true, :a]]", false), "[[true, :a], [false, :b]]");
    assert_eq!(with("[]", 1), "[\n    [1, :b]\n]");
    assert_eq!(with("[]", "1".to_owned()), "[\n    [:1, :b]\n]");
    for (format, empty) in [(Para, "_len is 0\n"), (Jspl, "[]")] {
        let saved = edited(format, empty, |map: &mut BTreeMap<u8, u8>| map.extend([(1, 2)]));
        assert_eq!(read::<Value>(format, &saved).unwrap(), data("[[1, 2]]"));
    }
    let error = nesl::update("a = 1", &BTreeMap::from([("a b".to_owned(), 1)])).unwrap_err();
    mentions(&error, "`Options::map_pairs`");
    let saved = nesl::Options::new().map_pairs(true).update(
        Nesl,
        "# c\na = 1\n",
        &BTreeMap::from([("a b".to_owned(), 1)]),
    );
    assert_eq!(saved.unwrap(), "# c\n[\n    [:a b, 1]\n]\n");
}

#[test]
fn what_the_type_reads_as_nothing_stays() {
    fn never<'de, D: serde::Deserializer<'de>>(input: D) -> Result<Option<u64>, D::Error> {
        <Value as serde::Deserialize>::deserialize(input).map(|value| value.as_u64())
    }
    types! { struct Job { #[serde(deserialize_with = "never")] timeout: Option<u64>, tries: u8 } }
    assert_eq!(
        edited(Nesl, "timeout = :never\ntries = 1", |job: &mut Job| job.tries = 2),
        "timeout = :never\ntries = 2"
    );
}

#[test]
fn what_cannot_be_saved_is_an_error() {
    let text = "at = d:2030-01-31T00:00:00Z";
    let event = Event { retries: None, ..nesl::from_str(text).unwrap() };
    mentions(
        &nesl::update(text, &event).unwrap_err(),
        "retries: the text would not load as this value",
    );
    mentions(
        &nesl::update("a = [1]", &data("a: [1, null]")).unwrap_err(),
        "a[1]: NESL cannot hold null",
    );
    assert_eq!(nesl::update("at = ?", &event).unwrap_err().line(), 1);
}

/// A canonical text with numbered comments, blank lines and the line ends of some editor.
fn commented(rng: &mut Rng, format: Format, canonical: &str) -> String {
    let (mut text, mark) =
        (String::from(pick(rng, &["", "\u{feff}"])), if format == Jspl { "#" } else { "//" });
    let (newline, mut in_string) = (pick(rng, &["\n", "\r\n"]), false);
    for (index, line) in canonical.split_terminator('\n').enumerate() {
        if !in_string && rng.u8(..4) == 0 {
            write!(text, "{newline} {mark} above {index}{newline}").unwrap();
        }
        text += line;
        let takes_line = format == Nesl && line.contains('|');
        if !takes_line && rng.bool() {
            write!(text, "  {mark} beside {index}").unwrap();
        }
        in_string = format == Nesl
            && (line.trim_start().starts_with('|') && in_string || line.ends_with("(:"));
        text += if line.ends_with('\r') { "\n" } else { newline };
    }
    text
}

fn scalars(value: &mut Value) -> Vec<&mut Value> {
    match value {
        Value::Array(items) => items.iter_mut().flat_map(scalars).collect(),
        Value::Object(map) => map.iter_mut().flat_map(|(_, value)| scalars(value)).collect(),
        scalar => vec![scalar],
    }
}

#[test]
fn random_edits_read_back_and_touch_nothing_else() {
    for format in [Nesl, Para, Jspl, Les, Block] {
        let (samples, mut exact, mut tried, mut refused) = (cases(format.name()), 0, 0, 0);
        for mut rng in seeds(700) {
            let sample = samples[rng.usize(..samples.len())]["input"].as_str().unwrap().to_owned();
            let text = write(format, &generate::object(&mut rng, 3))
                .ok()
                .filter(|_| rng.u8(..4) > 0)
                .map_or(sample, |text| {
                    if format == Block { text } else { commented(&mut rng, format, &text) }
                });
            let Ok(mut value) = read::<Value>(format, &text) else { continue };

            // One integer becomes another: the texts differ in exactly those digits.
            let mut single = value.clone();
            let mut integers = scalars(&mut single)
                .into_iter()
                .filter(|scalar| scalar.as_u64().is_some_and(|n| n < 300));
            if let Some(scalar) = integers.next().filter(|_| text.contains(" beside ")) {
                let old = std::mem::replace(scalar, 777_777.into()).to_string();
                assert_eq!(
                    laws::updating_holds(format, &text, &single)
                        .unwrap()
                        .unwrap()
                        .replacen("777777", &old, 1),
                    text
                );
                exact += 1;
            }

            for _ in 0..rng.usize(1..4) {
                generate::edit(&mut rng, &mut value);
            }
            let Some(updated) = laws::updating_holds(format, &text, &value) else { continue };
            tried += 1;
            let Ok(updated) = updated.inspect_err(|_| refused += 1) else { continue };
            // A comment above a top-level entry belongs to no value, so no edit may take it.
            let first = text.lines().nth(1).filter(|line| line.ends_with(" above 0"));
            assert!(
                first.is_none_or(|comment| updated.contains(comment)),
                "{text:?} as {updated:?}"
            );
        }
        assert!(exact > 40 || format == Block, "{format}: only {exact} exact cases");
        assert!(tried > 200 && refused * 100 < tried, "{format}: {refused} of {tried} refused");
    }
}
