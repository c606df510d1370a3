//! Edits around spreads, copies, separators and comments that are easy to get wrong.

use nesl::Format::{self, Heredoc, Jspl, Les, Nesl, Para};
use nesl::{Document, Options, Value};
use serde::{Deserialize, Serialize};

fn edited(
    format: Format,
    text: &str,
    edit: impl FnOnce(&mut Document) -> nesl::Result<()>,
) -> String {
    let mut document = Document::parse(format, text).unwrap();
    edit(&mut document).unwrap();
    document.to_string()
}

fn value(nesl: &str) -> Value {
    nesl::from_str(nesl).unwrap()
}

fn at(format: Format, text: &str, path: &str) -> Value {
    Document::parse(format, text).unwrap().get(path).unwrap()
}

/// Saves the value that `new` spells in NESL.
fn updated(format: Format, text: &str, new: &str) -> String {
    Options::new().update(format, text, &value(new)).unwrap()
}

#[derive(Serialize, Deserialize)]
struct Users {
    users: Vec<User>,
}

#[derive(Serialize, Deserialize)]
struct User {
    name: String,
    on: bool,
}

#[test]
fn moving_an_item_into_a_spread_gives_that_order() {
    let text = edited(Nesl, "l = [3, 4]\nw = [5, ...$l]\n", |d| d.move_to("w[0]", 1));
    assert_eq!(at(Nesl, &text, "w"), value("[3, 5, 4]"));
}

#[test]
fn removing_a_key_of_a_second_spread_leaves_other_values_alone() {
    let text = edited(Nesl, "d = { a = 1 }\ne = { a = 5, z = 6 }\nw = { ...$d, ...$e }\n", |d| {
        d.remove("w.z")
    });
    assert_eq!(at(Nesl, &text, "w"), value("a = 5"));
}

#[test]
fn removing_an_item_after_an_empty_spread_keeps_the_order() {
    let text = edited(Nesl, "n = []\nl = [3, 4]\nw = [...$n, ...$l, 9]\n", |d| d.remove("w[0]"));
    assert_eq!(at(Nesl, &text, "w"), value("[4, 9]"));
}

#[test]
fn removing_an_item_of_a_copied_para_list_leaves_the_others() {
    let text =
        "d -> l -> _0 is 3\nd -> l -> _1 is 4\nw is d\nw -> l -> _0 is 8\nw -> l -> _2 is 9\n";
    assert_eq!(at(Para, &edited(Para, text, |d| d.remove("w.l[0]")), "w.l"), value("[4, 9]"));
}

#[test]
fn a_new_item_does_not_inherit_a_secret_through_a_shared_bool() {
    let text = "users = [\n    { name = :ann, on = true, token = :anns }\n    { name = :bob, on = false }\n]\n";
    let mut all: Users = nesl::from_str(text).unwrap();
    all.users.remove(0);
    all.users.push(User { name: "eve".into(), on: true });
    assert_eq!(nesl::update(text, &all).unwrap_err().path(), "users[0]");
}

#[test]
fn update_reorders_a_list_with_a_spread() {
    let text = updated(Nesl, "l = [3, 4]\nw = [5, ...$l]\n", "l = [3, 4]\nw = [3, 4, 5]");
    assert_eq!(at(Nesl, &text, "w"), value("[3, 4, 5]"));
}

#[test]
fn an_item_after_an_empty_spread_can_be_set() {
    let text = edited(Nesl, "n = []\nl = [3, 4]\nw = [...$n, ...$l, 9]\n", |d| d.set("w[0]", &1));
    assert_eq!(at(Nesl, &text, "w"), value("[1, 4, 9]"));
}

#[test]
fn a_flag_can_pass_from_one_item_to_another() {
    let text =
        "users = [\n    { name = :a, on = true, x = 1 }\n    { name = :b, on = false, x = 2 }\n]\n";
    let mut all: Users = nesl::from_str(text).unwrap();
    (all.users[0].on, all.users[1].on) = (false, true);
    let right =
        "users = [\n    { name = :a, on = false, x = 1 }\n    { name = :b, on = true, x = 2 }\n]\n";
    assert_eq!(nesl::update(text, &all).unwrap(), right);
}

#[test]
fn a_middle_item_with_a_leading_comma_can_be_removed() {
    assert_eq!(edited(Jspl, "[ 1\n, 2\n, 3\n]\n", |d| d.remove("[1]")), "[ 1\n, 3\n]\n");
}

#[test]
fn an_item_of_a_copied_and_extended_para_list_can_be_set() {
    let text = "d -> l -> _0 is 3\nw is d\nw -> l -> _1 is 9\n";
    assert_eq!(at(Para, &edited(Para, text, |d| d.set("w.l[0]", &5)), "w.l"), value("[5, 9]"));
}

#[test]
fn an_argument_can_be_inserted_first_in_a_les_statement() {
    let text = edited(Les, "v \"n\" { p = 1; };\n", |d| d.insert("v[0]", &5));
    assert_eq!(at(Les, &text, "v"), value("[5, :n, { p = 1 }]"));
}

#[test]
fn one_of_several_blocks_can_be_removed() {
    let block = |id: &str| format!("#!nesl [@three-char-SHA-256: {id}]\na = \"1\"\n#!end_{id}\n");
    let text = format!("Hi\n{}{}", block("aaa"), block("bbb"));
    assert_eq!(edited(Heredoc, &text, |d| d.remove("[0]")), format!("Hi\n{}", block("bbb")));
}

#[test]
fn a_comma_in_a_comment_is_not_taken_for_the_separator() {
    let text = edited(Les, "a = 1\n; /* x, y */ b = 2\n", |d| d.remove("a"));
    assert!(text.contains("/* x, y */"), "{text}");
}

#[test]
fn setting_a_container_keeps_the_comments_of_members_that_stay() {
    let text = "o = {\n    # first\n    a = 1 // A\n    b = 2\n}\n";
    assert_eq!(edited(Nesl, text, |d| d.set("o", &value("a = 1\nb = 3"))), text.replace('2', "3"));
}

#[test]
fn items_that_keep_their_names_keep_their_comments() {
    let text = "[\n    # A\n    { name = :a, on = true, v = 1 }\n    # B\n    { name = :b, on = false, v = 1 }\n]\n";
    let right = "[\n    # A\n    { name = :a, on = false, v = 2 }\n    # B\n    { name = :b, on = true, v = 2 }\n]\n";
    assert_eq!(updated(Nesl, text, right), right);
}

#[test]
fn a_spread_that_is_written_out_keeps_the_comment_beside_it() {
    let text = updated(
        Nesl,
        "d = { a = 1 }\nw = {\n    ...$d // shared\n}\n",
        "d = { a = 1, n = 2 }\nw = { a = 1 }",
    );
    assert!(text.contains("shared"), "{text}");
}

#[test]
fn the_comment_above_a_spread_stays_above_its_items() {
    let text =
        edited(Nesl, "l = [1, 2]\nw = [\n    # web\n    ...$l\n    3\n]\n", |d| d.set("w[0]", &9));
    assert_eq!(text, "l = [1, 2]\nw = [\n    # web\n    9\n    2\n    3\n]\n");
}

#[test]
fn the_first_item_of_a_para_list_leaves_its_comments() {
    let text = edited(Para, "l -> { // ports\n    // none yet\n    _len :: int is 0\n}\n", |d| {
        d.insert("l[0]", &1)
    });
    assert!(text.contains("// ports"), "{text}");
}

#[test]
fn adding_an_argument_to_a_les_statement_keeps_the_comments_in_its_braces() {
    let text = edited(Les, "v \"n\" {\n    // why\n    p = 1;\n};\n", |d| d.insert("v[2]", &5));
    assert!(text.contains("// why"), "{text}");
}

#[test]
fn removing_an_argument_of_a_jspl_call_leaves_the_other_as_written() {
    assert_eq!(edited(Jspl, "p: max(250, $g * 2)\n", |d| d.remove("p.max[0]")), "p: max($g * 2)\n");
}

#[test]
fn an_inline_comment_moves_with_its_item() {
    let text = edited(Les, "[1 /* one */, 2 /* two */, 3]\n", |d| d.move_to("[0]", 1));
    assert_eq!(text, "[2 /* two */, 1 /* one */, 3]\n");
}

#[test]
fn a_comment_above_a_leading_comma_moves_with_its_item() {
    let text = edited(Jspl, "[ 1\n# two\n, 2\n, 3\n]\n", |d| d.move_to("[1]", 2));
    assert_eq!(text, "[ 1\n, 3\n# two\n, 2\n]\n");
}

#[test]
fn set_keeps_a_date_a_date() {
    // chrono and jiff serialize as such strings.
    assert_eq!(
        edited(Nesl, "t = d:2030-01-01\n", |d| d.set("t", "2031-01-01")),
        "t = d:2031-01-01\n"
    );
}

#[test]
fn set_keeps_a_para_time_a_time() {
    let text = edited(Para, "t :: time is \"2030-03-01T06:00:00Z\"\n", |d| {
        d.set("t", &1_900_000_000_000_i64)
    });
    assert!(text.starts_with("t :: time is "), "{text}");
}

#[test]
fn removing_a_paragraph_leaves_one_blank_line() {
    assert_eq!(edited(Nesl, "a = 1\n\nb = 2\n\nc = 3\n", |d| d.remove("b")), "a = 1\n\nc = 3\n");
}

#[test]
fn removing_the_last_item_takes_its_leading_comma() {
    assert_eq!(edited(Jspl, "[ 1\n, 2\n]\n", |d| d.remove("[1]")), "[ 1\n]\n");
}

#[test]
fn a_new_item_is_on_one_line_like_its_neighbours() {
    let text = edited(Nesl, "[\n    { n = :a, p = 1 }\n    { n = :b, p = 2 }\n]\n", |d| {
        d.set("[2]", &value("n = :c\np = 3"))
    });
    assert_eq!(text, "[\n    { n = :a, p = 1 }\n    { n = :b, p = 2 }\n    { n = :c, p = 3 }\n]\n");
}

#[test]
fn a_new_key_is_aligned_like_its_neighbours() {
    let text = edited(Nesl, "name    = :shop\ntimeout = 30\n", |d| d.set("host", "x"));
    assert_eq!(text, "name    = :shop\ntimeout = 30\nhost    = :x\n");
}

#[test]
fn set_comment_keeps_the_mark() {
    assert_eq!(edited(Nesl, "// old\na = 1\n", |d| d.set_comment("a", "new")), "// new\na = 1\n");
}

#[test]
fn a_cr_in_a_string_is_refused_where_it_would_end_a_line() {
    let block = crate::support::wrapped("{\na = «1»\n}");
    for (format, text) in [(Nesl, "a = 1\n"), (Format::Block, &block)] {
        let text = text.replace('\n', "\r");
        for (path, string) in [("a", "x\ry"), ("a", "x\r"), ("b", "x\r\ny")] {
            let error = Document::parse(format, &text).unwrap().set(path, string).unwrap_err();
            assert_eq!(error.kind(), nesl::ErrorKind::Unsupported, "{error}");
            assert_eq!(error.path(), path);
            assert_eq!(error.hint(), Some("convert the line ends to LF"));
        }
    }

    // A format that has escapes needs no CR in its text.
    for (format, text) in [(Jspl, "a: 1\r"), (Les, "a = 1;\r"), (Para, "a is 1\r")] {
        let text = edited(format, text, |document| document.set("a", "x\ry"));
        assert_eq!(at(format, &text, "a"), "x\ry");
    }
}
