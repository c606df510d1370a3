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
        (Les, "go @!@k;", "go[1]", "4", "go @! 4;"),
        (Les, "go @a.{};", "go[1]", "4", "go @a. 4;"),
        (Les, r#"go ""x;"#, "go[1]", r#""a b""#, r#"go "" "a b";"#),
        (Les, r#"go x"y";"#, "go[0]", r#""""#, r#"go "" "y";"#),
        (Les, r#"go "x"é;"#, "go[0]", "4", "go 4 é;"),
        (Les, "go x\ny;", "go[1]", "[4]", "go x\n ([4]);"),
        (Les, "go x\r\ny;", "go[1]", "-4", "go x\r\n (-4);"),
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

#[test]
fn a_renamed_key_takes_its_references_along() {
    let nesl = "d = { a = 1 }\nw = { ...$d }\nx = [$d.a, $w.a]\n";
    edits(Nesl, nesl, |it| it.rename("d.a", "z"), &nesl.replace('a', "z"));
    edits(Nesl, nesl, |it| it.rename("d", "e"), &nesl.replace('d', "e"));
    let para = "g -> a is 1\ng -> b is 2\nh is g\nh -> a is 3\nn is g -> a * 2\n";
    edits(Para, para, |it| it.rename("g.a", "z"), &para.replace('a', "z"));
    edits(Para, para, |it| it.rename("g", "k"), &para.replace('g', "k"));
    edits(Jspl, "f(1)\nf(2) # two\n", |it| it.rename("f", "g"), "g(1)\ng(2) # two\n");
    edits(Jspl, "a: 1", |it| it.rename("a", "b c"), "\"b c\": 1");
    edits(Les, "{\"a\": 1}", |it| it.rename("a", "b"), "{\"b\": 1}");
    edits(
        Nesl,
        "name    = 1\ntimeout = 2\n",
        |it| it.rename("name", "id"),
        "id      = 1\ntimeout = 2\n",
    );
    edits(
        Block,
        &wrapped("{\na = «1»\na = «2»\n}"),
        |it| it.rename("a", "b"),
        &wrapped("{\nb = «1»\nb = «2»\n}"),
    );

    refuses(Jspl, "a: 1\nb: 2\n", |it| it.rename("a", "b"), "a key `b` already");
    refuses(Nesl, nesl, |it| it.rename("w.a", "z"), "comes from another value");
    refuses(Para, para, |it| it.rename("h.a", "z"), "comes from another value");
    refuses(Nesl, nesl, |it| it.rename("x[0]", "z"), "only an entry");
    refuses(Nesl, nesl, |it| it.rename("d", "no name"), "no name");
    // The first would stop overriding the spread, and the second would hide the outer `x`.
    refuses(
        Nesl,
        "d = { a = 1 }\nw = { ...$d, a = 2 }\n",
        |it| it.rename("w.a", "z"),
        "other values",
    );
    refuses(
        Para,
        "x is 1\ng -> {\ny is 2\nz is x\n}\n",
        |it| it.rename("g.y", "x"),
        "other values",
    );
}

#[test]
fn a_span_is_where_the_value_is_written() {
    for &format in Format::ALL {
        let mut document =
            Document::parse(format, &write(format, &data("a: x; b: y")).unwrap()).unwrap();
        document.set("a", "longer").unwrap();
        let written = &document.as_str()[document.span("b").unwrap()];
        assert!(written.contains('y') && !written.contains('b'), "{format}: {written}");
        assert_eq!(document.span("c").unwrap_err().kind(), ErrorKind::MissingField);
    }
}

#[test]
fn no_para_reference_changes_its_meaning_by_accident() {
    let hidden = "x is 1\ng -> {\n    x is 2\n    y is x\n}\n";
    refuses(Para, hidden, |it| it.remove("g.x"), "just this change");
    refuses(Para, hidden, |it| it.move_to("g.y", 0), "just this change");
    refuses(Para, "a is 1\nb is a\na is 2\n", |it| it.set("a", "x"), "just this change");
    refuses(Para, "l -> {\n_0 is 1\n_1 is _0\n}\n", |it| it.insert("l[0]", &9), "just this change");
    refuses(Para, "g -> {\na is 1\n}\ng -> b is 2\n", |it| it.move_to("g.b", 0), "new order");
}

#[test]
fn a_para_variable_keeps_its_type_if_the_value_fits() {
    edits(Para, "f :: float is 1.5\n", |it| it.set("f", &2), "f :: float is 2.0\n");
    edits(Para, "f :: float? is null\n", |it| it.set("f", &2), "f :: float? is 2.0\n");
    let time = "t :: time? is \"2030-01-01T00:00:00Z\"\n";
    edits(Para, "t :: time? is null\n", |it| it.set("t", "2030-01-01"), time);
    edits(Para, "t :: time is 0\n", |it| it.set("t", "1970-01-02"), "t :: time is 86400000\n");
    edits(
        Para,
        "g -> :: int {}\n",
        |it| it.set("g.a", &1),
        "g -> :: int {\n    a :: int is 1\n}\n",
    );
    // A constant of a copy cannot be assigned, so the copy is written out.
    let constant = "d -> x :: const int is 1\nw is d\n";
    let written_out = "d -> x :: const int is 1\nw -> {\n    x :: int is 2\n}\n";
    edits(Para, constant, |it| it.set("w.x", &2), written_out);
}

#[test]
fn new_entries_are_aligned_in_every_format() {
    edits(Jspl, "a:    1\nlong: 2\n", |it| it.set("bb", &3), "a:    1\nlong: 2\nbb:   3\n");
    edits(
        Les,
        "a    = 1;\nlong = 2;\n",
        |it| it.set("longer", &3),
        "a    = 1;\nlong = 2;\nlonger = 3;\n",
    );
    let para = "a    :: int    is 1\nlong :: string is \"x\"\n";
    edits(Para, para, |it| it.set("b", &true), &format!("{para}b    :: bool   is true\n"));
    // Only the paragraph that the entry joins counts.
    edits(
        Nesl,
        "a    = 1\nlong = 2\n\nc = 3\n",
        |it| it.set("d", &4),
        "a    = 1\nlong = 2\n\nc = 3\nd = 4\n",
    );
}

#[test]
fn a_value_that_is_written_anew_leaves_no_comment_behind() {
    edits(Nesl, "s = (: // why\n    |a\n    |b\n)\n", |it| it.set("s", "c"), "// why\ns = :c\n");
    edits(Para, "a is 1 /* half */ + 2\n", |it| it.set("a", &4), "/* half */\na is 4\n");
    edits(
        Nesl,
        "o = { // about o\n    a = 1 // A\n}\n",
        |it| it.set("o", &1),
        "// about o\no = 1\n",
    );
    let statement = "v \"n\" {\n    p = 0x10; // why\n};\n";
    edits(
        Les,
        statement,
        |it| it.insert("v[0]", &5),
        "v(\n    5,\n    \"n\",\n    {\n        p = 0x10; // why\n    }\n);\n",
    );
}

#[test]
fn blocks_are_added_moved_and_removed_without_touching_the_prose() {
    let block = |value: &str| wrapped(&format!("{{\n  a = «{value}»\n}}"));
    let text = format!("One:\n{}Two:\n{}", block("1"), block("2"));
    edits(
        Block,
        &text,
        |it| it.move_to("[1]", 0),
        &format!("One:\n{}Two:\n{}", block("2"), block("1")),
    );
    edits(Block, &text, |it| it.insert("[2]", &data("a: 3")), &(text.clone() + &block("3")));
    edits(Block, &text, |it| it.remove("[1]"), &format!("One:\n{}Two:\n", block("1")));
}

#[test]
fn the_deepest_value_can_be_edited_on_a_usual_stack() {
    for &format in crate::support::NESTING {
        let path = vec![Segment::from("a"); 127];
        let mut document = Document::parse(format, &write(format, &data("b: x")).unwrap()).unwrap();
        document.set(&path[..], &data("k: x")).unwrap();
        let mut value = document.get(".").unwrap();
        let innermost = (0..127).fold(&mut value, |value, _| &mut value["a"]);
        innermost["l"] = "y".into();
        let text = Options::new().update(format, document.as_str(), &value).unwrap();
        document.set(".", &value).unwrap();
        assert_eq!(document.as_str(), text);
    }
}

#[test]
fn a_new_item_looks_like_its_neighbour() {
    let json = "[\n  {\"n\": 1}\n]";
    edits(Jspl, json, |it| it.set("[1]", &data("n: 2")), "[\n  {\"n\": 1},\n  {\"n\": 2}\n]");
    let para = "_0 -> { n is 1 }\n";
    edits(
        Para,
        para,
        |it| it.set("[1]", &data("n: 2")),
        &format!("{para}_1 -> {{ n :: int is 2 }}\n"),
    );
    edits(Les, "v \"n\" { p = 1; };", |it| it.insert("v[0]", &5), "v(5, \"n\", { p = 1; });");
}

#[test]
fn a_container_that_is_set_keeps_the_types_and_comments_of_its_members() {
    let list = "[\n    d:2030-01-01 // a\n    d:2031-01-01 // b\n]";
    let swapped = "[\n    d:2031-01-01 // b\n    d:2030-01-01 // a\n]";
    edits(Nesl, list, |it| it.set(".", &["2031-01-01", "2030-01-01"]), swapped);
    let source = "d = { t = d:2030-01-01 }\n";
    let written_out = format!("{source}w = {{\n    t = d:2031-01-01\n}}\n");
    edits(
        Nesl,
        &format!("{source}w = $d\n"),
        |it| it.set("w", &data(r#"t: "2031-01-01""#)),
        &written_out,
    );
}

#[test]
fn removing_a_key_also_removes_the_entry_that_a_spread_overrules() {
    let text = "s = { a = 1, b = 2 }\nt = {\n    a = 0 // of a\n    ...$s // of s\n}\n";
    let mut document = Document::parse(Nesl, text).unwrap();
    document.remove("t.a").unwrap();
    assert_eq!(document.as_str(), "s = { a = 1, b = 2 }\nt = {\n    b = 2 // of s\n}\n");
}

#[test]
fn an_overruled_entry_with_a_comment_can_be_moved_to_the_front() {
    let sources = "s = { k = 1 }\nu = { c = 2 }\n";
    let text = format!("{sources}t = {{\n    ...$s\n    c = 0 // of c\n    ...$u\n}}\n");
    let mut document = Document::parse(Nesl, &text).unwrap();
    document.move_to("t.c", 0).unwrap();
    assert_eq!(document.as_str(), format!("{sources}t = {{\n    c = 2 // of c\n    ...$s\n}}\n"));
}

#[test]
fn a_para_copy_is_written_out_if_its_source_gains_a_member_that_it_declares_itself() {
    let text = "s -> {\n    a is 1\n}\ne -> {\n    x is 1\n}\nt is s\nt -> b is e\n";
    for gained in ["\"text\"", "{y: 2}", "{x: \"text\"}"] {
        let value =
            data(&format!("s: {{a: 1, b: {gained}}}, e: {{x: 1}}, t: {{a: 1, b: {{x: 1}}}}"));
        let saved = nesl::para::update(text, &value).unwrap();
        assert_eq!(nesl::para::from_str::<nesl::Value>(&saved).unwrap(), value, "{saved}");
    }
}

#[test]
fn the_comment_of_an_overruled_entry_is_kept_once_if_the_entry_is_written_anew() {
    let text = "s = { k = { a = 1 } }\nt = {\n    k = [] // note\n    ...$s\n}\n";
    let mut document = Document::parse(Nesl, text).unwrap();
    document.set("t.k.b", "two\nlines").unwrap();
    assert_eq!(document.as_str().matches("// note").count(), 1, "{document}");
}

#[test]
fn a_para_copy_is_written_out_if_its_source_loses_a_group_that_it_adds_to() {
    let text = "s -> c -> a is 1\ns -> d is 2\nt is s\nt -> c -> b is 3\n";
    let value = data("s: {d: 2}, t: {c: {a: 1, b: 3}, d: 2}");
    let saved = nesl::para::update(text, &value).unwrap();
    assert_eq!(nesl::para::from_str::<nesl::Value>(&saved).unwrap(), value, "{saved}");
}

#[test]
fn a_para_copy_inside_a_copy_stays_if_another_value_is_saved() {
    let text = "e -> a is 2\ns -> c -> a is 1\nx is 1\nt is s\nt -> c is e\n";
    let value = data("e: {a: 2}, s: {c: {a: 1}}, x: 5, t: {c: {a: 2}}");
    assert_eq!(nesl::para::update(text, &value).unwrap(), text.replace("x is 1", "x is 5"));
}
