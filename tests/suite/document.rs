//! Editing by path.

use nesl::Format::{Block, Heredoc, Jspl, Les, Nesl, Para};
use nesl::{Document, ErrorKind, Format, Options, Result, Segment, Value};

use crate::support::generate::{self, pick};
use crate::support::{cases, data, mentions, read, seeds, wrapped, write};

#[track_caller]
fn edits(
    format: Format,
    before: &str,
    edit: impl FnOnce(&mut Document) -> Result<()>,
    after: &str,
) {
    let mut document = Document::parse(format, before).unwrap();
    assert_eq!(document.to_string(), before);
    edit(&mut document).unwrap();
    assert_eq!(document.as_str(), after);
}

#[track_caller]
fn refuses(
    format: Format,
    text: &str,
    edit: impl FnOnce(&mut Document) -> Result<()>,
    phrase: &str,
) {
    let mut document = Document::parse(format, text).unwrap();
    mentions(&edit(&mut document).unwrap_err(), phrase);
    assert_eq!(document.as_str(), text);
}

#[test]
fn references_follow_or_get_overrides() {
    let base = "a = { x = 1, o = { y = 2 }, l = [1] }\n";
    for (text, path, after) in [
        ("b = $a", "b.o.y", "b = { ...$a, o = { ...$a.o, y = 5 } }"),
        ("b = $a", "b.new", "b = { ...$a, new = 5 }"),
        ("b = $a", "b.l[1]", "b = { ...$a, l = [...$a.l, 5] }"),
        ("b = $a.l", "b[0]", "b = [5]"),
        ("b = { ...$a, z = 1 }", "b.o.y", "b = { ...$a, o = { ...$a.o, y = 5 }, z = 1 }"),
        ("b = [0, ...$a.l, 2]", "b[2]", "b = [0, ...$a.l, 5]"),
        ("b = [0, ...$a.l, 2]", "b[1]", "b = [0, 5, 2]"),
    ] {
        edits(Nesl, &format!("{base}{text}"), |it| it.set(path, &5), &format!("{base}{after}"));
    }
    edits(
        Nesl,
        "a = { x = 1, y = 2 }\nb = { ...$a }",
        |it| it.remove("b.x"),
        "a = { x = 1, y = 2 }\nb = { y = 2 }",
    );
    edits(
        Nesl,
        "a = { x = 1, y = 2 }\nb = { ...$a }",
        |it| it.remove("a.x"),
        "a = { y = 2 }\nb = { ...$a }",
    );
    edits(
        Para,
        "a -> x is 1\nb is a\n",
        |it| it.set("b.x", &5),
        "a -> x is 1\nb is a\nb -> x is 5\n",
    );
    edits(Para, "a is 1\nb is 2\n", |it| it.set_raw("b", "a * 2"), "a is 1\nb is a * 2\n");
}

#[test]
fn new_text_follows_its_neighbours() {
    let value = data("k: [true, {n: null}]");
    edits(
        Jspl,
        "{\n\t\"a\": 1\n}",
        |it| it.set("b", &value),
        "{\n\t\"a\": 1,\n\t\"b\": {\n\t\t\"k\": [\n\t\t\ttrue,\n\t\t\t{\n\t\t\t\t\"n\": null\n\t\t\t}\n\t\t]\n\t}\n}",
    );
    edits(
        Les,
        "{\"a\": 1}",
        |it| it.set("b", &value),
        "{\"a\": 1, \"b\": { \"k\": [true, { \"n\": null }] }}",
    );
    edits(
        Les,
        "o = {\r\n  a = on\r\n};",
        |it| it.set("o.a", "off").and(it.set("o.p.q", &1)),
        "o = {\r\n  a = off;\r\n  p = {\r\n    q = 1;\r\n  }\r\n};",
    );
    edits(Nesl, "l = [:a]", |it| it.insert("l[0]", "x, y"), "l = [(:\n    |x, y\n), :a]");
    edits(
        Jspl,
        "l: [\n  1, 2, # row\n  3, 4,\n]",
        |it| it.insert("l[2]", &9).and(it.remove("l[0]")),
        "l: [\n  2, 9, # row\n  3, 4,\n]",
    );
    edits(
        Para,
        "l -> {\n  _0 is 1 // one\n}\n",
        |it| it.insert("l[0]", &0),
        "l -> {\n  _0 :: int is 0\n  _1 is 1 // one\n}\n",
    );
    edits(
        Block,
        &wrapped("{\n l = [\n  - «a»\n ]\n}"),
        |it| it.set("l[1]", "b\nc"),
        &wrapped("{\n l = [\n  - «a»\n  - (\n   «b»\n   «c»\n  )\n ]\n}"),
    );
    let block = |lines: &str| format!("Hi.\n#!nesl [@x: ab]\n{lines}#!end_ab\n");
    edits(
        Heredoc,
        &block(""),
        |it| it.set("a", "x\ny").and(it.set("b", "EOT_ab\n")),
        &block("a = <<'EOT_ab'\nx\ny\nEOT_ab\nb = \"EOT_ab\\n\"\n"),
    );
    edits(
        Heredoc,
        &block("n = \"1\"\n").repeat(2),
        |it| it.set("[1].n", &2),
        &(block("n = \"1\"\n") + &block("n = \"2\"\n")),
    );
}

#[test]
fn comments_move_with_their_members() {
    let list = "l = [\n    # first\n    1 // one\n\n    2\n]\n";
    edits(Nesl, list, |it| it.move_to("l[0]", 1), "l = [\n    2\n\n    # first\n    1 // one\n]\n");
    edits(Nesl, list, |it| it.remove("l[0]"), "l = [\n    2\n]\n");
    edits(Jspl, "[\n  1, # one\n  2]", |it| it.move_to("[1]", 0), "[\n  2,\n  1 # one\n]");
    edits(
        Nesl,
        "#![enable(null)]\n# about a\na = 1\nb = null\n",
        |it| it.move_to("b", 0),
        "#![enable(null)]\nb = null\n# about a\na = 1\n",
    );
}

#[test]
fn comments_are_read_and_written() {
    let document = Document::parse(
        Para,
        "// apart\n\n// one\n/* two */\na is 1 // no\nb is 2 // beside\nc is 3\n",
    )
    .unwrap();
    assert_eq!(
        ["a", "b", "c"].map(|key| document.comment(key).unwrap()),
        [Some("one\ntwo".into()), Some("beside".into()), None]
    );
    edits(
        Nesl,
        "o = {\r\n  # old\r\n  a = |x\r\n}",
        |it| it.set_comment("o.a", "new\n\ntext"),
        "o = {\r\n  # new\r\n  #\r\n  # text\r\n  a = |x\r\n}",
    );
    edits(
        Les,
        "a = 1;  // old\nb = 2; // gone\n",
        |it| it.set_comment("a", "new").and(it.set_comment("b", "")),
        "a = 1;  // new\nb = 2;\n",
    );
    refuses(Nesl, "l = [1]", |it| it.set_comment("l[0]", "x"), "starts its line");
    refuses(Block, &wrapped("{\na = «»\n}"), |it| it.set_comment("a", "x"), "no comments");
}

#[test]
fn a_failed_edit_changes_nothing() {
    refuses(Nesl, "a = 1\nb = $a\n", |it| it.remove("a"), "no key `a`");
    refuses(
        Nesl,
        "a = 1",
        |it| it.set("a.b", &1),
        "a.b: no such key; what comes before it is no object",
    );
    refuses(Nesl, "l = [1]", |it| it.set("l[2]", &1), "the array has 1");
    refuses(Nesl, "a = 1", |it| it.insert("a", &1), "there already");
    refuses(Nesl, "a = 1", |it| it.set("a", &[()]), "a[0]: NESL cannot hold null");
    refuses(Nesl, "a = 1", |it| it.set_raw("a", "1\nb = 2"), "not one value");
    refuses(Nesl, "a = 1", |it| it.set_raw("a", "$a"), "cycle");
    refuses(Para, "a is 1\nb :: int is a\n", |it| it.set("a", "x"), "cannot hold a string");
    refuses(Heredoc, "#!nesl [@x: ab]\n#!end_ab", |it| it.set("a", &[1]), "cannot hold an array");
    refuses(Nesl, "a = 1", |it| it.set("a[", &1), "not a path");
    // Both would turn what is around the value into something else.
    refuses(Para, "g -> {\n_0 is 1\nx is 2\n}", |it| it.remove("g.x"), "just this change");
    refuses(Les, "a = 1; 2 = b;", |it| it.set(r#"["="][0]"#, "k"), "just this change");
    let mut shallow = Options::new().max_depth(2).parse_document(Jspl, "a: 1").unwrap();
    assert_eq!(shallow.set("b.c.d", &1).unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
fn the_path_of_an_error_is_a_path_to_edit() {
    let mut document = Document::parse(Jspl, r#""a.b": [1, "x"]"#).unwrap();
    let error = document.deserialize::<std::collections::BTreeMap<String, Vec<u8>>>().unwrap_err();
    document.set(error.segments(), &2).unwrap();
    assert_eq!(document.get(error.path()).unwrap(), 2);
}

/// Goes down to a random member, and gives its container and its path.
fn somewhere<'v>(
    rng: &mut fastrand::Rng,
    value: &'v mut Value,
    path: &mut Vec<Segment>,
) -> Option<&'v mut Value> {
    let (segment, member): (Segment, _) = match &*value {
        Value::Array(items) => {
            Some(rng.usize(..items.len().max(1))).and_then(|at| Some((at.into(), items.get(at)?)))
        }
        Value::Object(map) => map
            .keys()
            .nth(rng.usize(..map.len().max(1)))
            .map(|key| (key.as_str().into(), &map[key])),
        _ => None,
    }?;
    path.push(segment.clone());
    match (segment, matches!(member, Value::Array(_) | Value::Object(_)) && rng.bool()) {
        (Segment::Key(key), true) => somewhere(rng, &mut value[key], path),
        (Segment::Index(index), true) => somewhere(rng, &mut value[index], path),
        _ => Some(value),
    }
}

#[test]
fn random_edits_give_what_the_same_edits_of_the_value_give() {
    for format in [Nesl, Para, Jspl, Les, Block] {
        let (samples, mut compared) = (cases(format.name()), 0);
        for mut rng in seeds(1500) {
            let mut text =
                samples[rng.usize(..samples.len())]["input"].as_str().unwrap().to_owned();
            text = write(format, &generate::object(&mut rng, 3))
                .ok()
                .filter(|_| rng.bool())
                .unwrap_or(text);
            let (Ok(mut document), Ok(mut value)) =
                (Document::parse(format, &text), read::<Value>(format, &text))
            else {
                continue;
            };
            let (mut path, new) =
                (Vec::new(), data(pick(&mut rng, &["x", "[y, z]", "{k: v}", r#""a, b\n""#])));
            let Some(container) = somewhere(&mut rng, &mut value, &mut path) else { continue };
            let result = match (container, path.last().unwrap(), rng.u8(..4)) {
                (Value::Object(map), Segment::Key(key), 0) => {
                    (map.remove(key), document.remove(&path[..])).1
                }
                (Value::Object(map), Segment::Key(key), _) => {
                    (map.insert(key.clone(), new.clone()), document.set(&path[..], &new)).1
                }
                (Value::Array(items), &Segment::Index(index), 0) => {
                    (items.remove(index), document.remove(&path[..])).1
                }
                (Value::Array(items), &Segment::Index(index), 1) => {
                    (items.insert(index, new.clone()), document.insert(&path[..], &new)).1
                }
                (Value::Array(items), &Segment::Index(index), _) => {
                    (items[..=index].rotate_right(1), document.move_to(&path[..], 0)).1
                }
                _ => unreachable!(),
            };
            // Where there are references, other values follow.
            let refers = (format == Nesl && text.contains('$'))
                || (format == Para
                    && (nesl::para::bake(&text).unwrap() != text || text.contains(" ?")));
            // Without its other keys, a Para group of `_0` would be a sequence.
            let changes_shape = format == Para && write(format, &value).is_err();
            if !refers && !changes_shape {
                result.unwrap_or_else(|error| panic!("{format}: {text:?} at {path:?}: {error}"));
                assert_eq!(
                    document.get(".").unwrap(),
                    value,
                    "{format}: {text:?} at {path:?} as {:?}",
                    document.as_str()
                );
                compared += 1;
            }
        }
        assert!(compared > 200, "{format}: {compared}");
    }
}

#[test]
fn a_new_value_does_not_join_the_tokens_around_it() {
    for (format, before, path, value, after) in [
        (Les, "a=1;", "a", "-4", "a= -4;"),
        (Les, r#"{"a":1}"#, "a", "-4", r#"{"a":-4}"#),
        (Les, "a = x+y;", r#"a["+"][1]"#, "-4", "a = x+ -4;"),
        (Les, "a = -y;", r#"a["-"][0]"#, "4", "a = -(4);"),
        (Les, "a = x.e;", r#"a["."][0]"#, "4", "a = (4).e;"),
        (Les, "a = 1+y;", r#"a["+"][0]"#, "true", "a = @true +y;"),
        (Les, "go x;", "go[0]", "-4", "go -4;"),
        (Les, "go x;", "go[0]", "[4]", "go ([4]);"),
        (Les, "go x y;", "go[1]", "-4", "go x (-4);"),
        (Jspl, r#"a: b:"x""#, "a.b", "4", "a: b: 4"),
        (Jspl, r#"a: "x"+ "y""#, r#"a["+"][0]"#, "4", r#"a: 4 + "y""#),
        (Jspl, r#"{"a":"x"}"#, "a", "4", r#"{"a":4}"#),
    ] {
        edits(format, before, |document| document.set(path, &data(value)), after);
    }
}

#[test]
fn trailing_blanks_do_not_become_part_of_a_string() {
    let set = |document: &mut Document| document.set("a", "x{");
    edits(Nesl, "a = :x  \nb = 1 \n", set, "a = |x{\nb = 1 \n");
    edits(Nesl, "a = [1]\t", set, "a = |x{");
    edits(Nesl, "a = 1  \r\n", |document| document.set("a", &2), "a = 2  \r\n");
    edits(Nesl, ":x \n", |document| document.set(".", "x{"), "|x{\n");
    let list = "[\n    :a  \n    |b\n]\n";
    edits(Nesl, list, |document| document.move_to("[1]", 0), "[\n    |b\n    :a\n]\n");

    let block = |entry| format!("#!nesl [@a: k3p]\n{entry}\n#!end_k3p\n");
    let lines = block("a = <<'EOT_k3p'\nx\ny\nEOT_k3p");
    edits(Heredoc, &block("a = \"x\"  "), |document| document.set("a", "x\ny"), &lines);
}

#[test]
fn a_separator_on_a_later_line_goes_with_its_member() {
    edits(Jspl, "a: 1\n;\nb: 2\n", |it| it.remove("a"), "b: 2\n");
    edits(Jspl, "[\n1\n,\n3\n]", |it| it.insert("[1]", &2), "[\n1,\n2,\n3\n]");
    edits(Jspl, "[ 1\n# b, c\n, 2\n]", |it| it.remove("[0]"), "[ \n# b, c\n 2\n]");
}
