//! `nesl convert` with comments, and the formats of other crates.

use crate::support::binary::{Folder, run};
use crate::support::generate;
use crate::support::{data, seeds};

const NESL: &str = "\
# About the file.

# About a.
a = 1 // beside a
s = (:
    |x
    |y
) // beside s

o = { // beside o
    # About l.
    l = [
        1 // one
        # About two.
        2
    ]
    # The end of o.
}
z = true
# The end.
";

fn converted(from: &str, to: &str, text: &str) -> String {
    run(&format!("convert --from {from} --to {to}"), text).ok()
}

#[test]
fn comments_and_blank_lines_stay_with_their_entries() {
    for format in ["nesl", "para", "jspl", "les", "jsonc"] {
        assert_eq!(converted(format, "nesl", &converted("nesl", format, NESL)), NESL, "{format}");
    }
    // These have no closing bracket for a comment to stand before.
    for format in ["toml", "yaml"] {
        let back = converted(format, "nesl", &converted("nesl", format, NESL));
        let comments = |text: &str| {
            text.lines()
                .filter_map(|line| {
                    Some(line.split_once(['#', '/'])?.1.trim_matches(['/', ' ']).to_owned())
                })
                .collect::<Vec<_>>()
        };
        assert_eq!(comments(&back), comments(NESL), "{back}");
        assert!(
            back.contains("# About a.\na = 1 // beside a\n")
                && back.contains("        1 // one\n        # About two.\n        2\n"),
            "{back}"
        );
    }
}

#[test]
fn toml_sections_and_dotted_keys() {
    let toml = "# p\n[a.b] # q\nx = 1\n\n# r\nd.e = \"v, w\" # s\n\n# t\n[[l]]\nk = 1\n";
    let nesl = "a = {\n    # p\n    b = { // q\n        x = 1\n        d = {\n            # r\n            # s\n            e = |v, w\n        }\n    }\n}\nl = [\n    # t\n    {\n        k = 1\n    }\n]\n";
    assert_eq!(converted("toml", "nesl", toml), nesl);
}

#[test]
fn the_line_that_extends_is_written_only_if_needed() {
    assert_eq!(run("convert --from yaml --to nesl --extend", "a: 1").ok(), "a = 1\n");
    let extended = "#![enable(quoted_keys, null)]\n# c\n\"@a/b\" = null\n";
    assert_eq!(run("convert --from yaml --to nesl --extend", "# c\n'@a/b':").ok(), extended);
    assert_eq!(converted("nesl", "nesl", extended), extended);
    assert_eq!(converted("yaml", "nesl", "#![enable(null)]\na: 1"), "# ![enable(null)]\na = 1\n");
    run("convert --from yaml --to nesl", "'@a/b': 1").fails(1, "`--extend`");
}

#[test]
fn what_is_dropped_is_counted() {
    let yaml = "# one\na: !Ref x # two\nb:\nc: !!str 1\n";
    assert_eq!(
        run("convert --from yaml --to json", yaml)
            .warns("dropped 2 comments, 1 YAML tag\n")
            .lines()
            .count(),
        5
    );
    assert_eq!(
        run("convert --from yaml --to nesl --omit-nulls", "a: # why\nb: 1")
            .warns("dropped 1 comment, 1 null\n"),
        "b = 1\n"
    );
}

#[test]
fn json_with_comments() {
    let folder =
        Folder::with(&[("tsconfig.json", "\u{feff}{\r\n  /* a */ \"a\": [1,], // b\r\n}")]);
    assert_eq!(folder.run("convert tsconfig.json --to nesl", "").ok(), "# a\na = [1] // b\n");
    assert_eq!(folder.run("get tsconfig.json a[0]", "").ok(), "1\n");
    folder.run("check tsconfig.json", "").fails(1, "tsconfig.json:2:3");
    run("convert --from jsonc --to json", "{a: 1}").fails(1, "<stdin>:1:2");
}

#[test]
fn yaml_gives_the_right_value_or_a_refusal() {
    for (yaml, value) in [
        ("a: &x 1\nb: &x [2]\nc: &y 3\nd: *x", "a: 1; b: [2]; c: 3; d: [2]"),
        (
            "a: &x {k: 1}\nb: {\"<<\": *x}\nc: {<<: [*x, {k: 2, j: 2}]}",
            r#"a: k: 1; b: "<<": k: 1; c: {k: 1, j: 2}"#,
        ),
        (
            "[18446744073709551616, 0x1F, 0o17, +1, .5, 1e3, 1_000, no, ~, '1', !!float 1]",
            r#"[18446744073709551616, 31, 15, 1, 0.5, 1e3, "1_000", no, null, "1", 1.0]"#,
        ),
        ("on: 22:22\n1.10: x", r#"on: "22:22"; "1.10": x"#),
        ("a: 1\n---\nb: 2\n", "[{a: 1}, {b: 2}]"),
    ] {
        assert_eq!(data(&converted("yaml", "json", yaml)).to_string(), data(value).to_string());
    }
    let bomb: String = (1..12)
        .map(|n| format!("a{n}: &a{n} [{}]\n", format!("*a{}, ", n - 1).repeat(9)))
        .collect();
    for (yaml, phrase) in [
        ("a: 0644", "a: `0644` is octal"),
        ("a: [1e999]", "<stdin>:1:5"),
        ("a: .nan", "write a string"),
        (&"9".repeat(40), "too large"),
        ("a: 1\na: 2", "duplicate key"),
        ("? [a]\n: 1", "a key that is a list"),
        ("a: &x [*x]", "its own anchor"),
        ("%YAML 1.1\n---\na: no", "only in YAML 1.1"),
        ("a: [1\nb: 2", "<stdin>:"),
        (&format!("a0: &a0 x\n{bomb}"), "past the limit"),
    ] {
        run("convert --from yaml --to json", yaml).fails(1, phrase);
    }
}

#[test]
fn yaml_is_written_for_both_versions() {
    let yaml = converted(
        "jspl",
        "yaml",
        r#"on: [no, "22:22", "2030-01-31", "1_0", "<<", 1e21, "a\nb\n", {k: v, l: []}]"#,
    );
    assert_eq!(
        yaml,
        "\"on\":\n  - \"no\"\n  - \"22:22\"\n  - \"2030-01-31\"\n  - \"1_0\"\n  - \"<<\"\n  - 1.0e+21\n  - |\n    a\n    b\n  - k: v\n    l: []\n"
    );
}

#[test]
fn any_value_comes_back_from_yaml_and_jsonc() {
    let values: nesl::Value = seeds(500).map(|mut rng| generate::value(&mut rng, 3)).collect();
    for format in ["yaml", "jsonc"] {
        let back = converted(format, "json", &converted("json", format, &values.to_string()));
        assert_eq!(data(&back).to_string(), values.to_string());
    }
}

#[test]
fn standard_input_that_fits_two_formats_is_named() {
    run("convert --to json", "run: npm run build\n").warns("`--from yaml`");
    run("convert --to json", "a = \"x\"\n").fails(1, "`--from toml`");
    run("convert --to json", "a: [1, b]\n").ok();
}

#[test]
fn heredoc_blocks_are_an_array() {
    let reply = converted("jspl", "heredoc", r#"[{a: 1}, {b: "x\ny"}]"#);
    assert_eq!(
        data(&run("convert --to json", &format!("Sure.\n{reply}")).ok()),
        data(r#"[{a: "1"}, {b: "x\ny"}]"#)
    );
}

#[test]
fn line_ends_do_not_show_in_a_toml_string() {
    let json = run("convert --from toml --to json", "t = '''\r\na\r\nb'''\r\n").ok();
    assert_eq!(data(&json), data(r#"t: "a\nb""#));
}

#[test]
fn toml_has_sections_where_they_keep_the_order() {
    let text = "a = { x = 1 }\ne = []\nc = { y = 2 }\nl = [{ k = 3 }, { k = 4 }]\n";
    let toml = "a = { x = 1 }\ne = []\n\n[c]\ny = 2\n\n[[l]]\nk = 3\n\n[[l]]\nk = 4\n";
    assert_eq!(converted("nesl", "toml", text), toml);
}

#[test]
fn a_float_keeps_its_digits_between_all_notations() {
    let nesl = "a = 1.10\nl = [1, -2.50, 1.0E+3]\no = {\n    pi = 3.141592653589793238462\n}\n";
    for notation in ["nesl", "para", "jspl", "les", "json", "jsonc", "toml", "yaml"] {
        let text = converted("nesl", notation, nesl);
        // JSON output has one form for a float with an exponent.
        let exponent = if notation.starts_with("json") { "1000.0" } else { "1.0E+3" };
        let back = converted(notation, "nesl", &text).replace("\n\n", "\n");
        assert_eq!(back, nesl.replace("1.0E+3", exponent), "{notation}");
        assert_eq!(run(&format!("get --from {notation} - l[1]"), &text).ok(), "-2.50\n");
    }
    for notation in ["block", "heredoc"] {
        assert!(converted("nesl", notation, "a = 1.10").contains("1.10"), "{notation}");
    }
}

#[test]
fn digits_follow_copies_and_take_the_targets_grammar() {
    for (from, text) in [
        ("nesl", "a = { v = 1.10 }\nb = { ...$a }"),
        ("para", "a -> v is 1.10\nb -> v is a -> v"),
        ("yaml", "a: &a {v: 1.10}\nb: {<<: *a}"),
        ("toml", "b.v = +1.1_0"),
        ("les", "b { v = 1.1_0; };"),
    ] {
        assert_eq!(run(&format!("get --from {from} - b.v"), text).ok(), "1.10\n", "{from}");
    }
    assert_eq!(converted("yaml", "nesl", "[.50, 1., 0x1f]"), "[0.50, 1.0, 31]\n");
    assert_eq!(converted("nesl", "json", "[1e22, 2e3]"), "[\n  1e+22,\n  2000.0\n]\n");
    assert_eq!(converted("json", "yaml", "[1e3]"), "- 1.0e+3\n");
    assert_eq!(
        run("convert --from yaml --to nesl --map-pairs", "a b: 1.10").ok(),
        "[\n    [:a b, 1.10]\n]\n"
    );
}

#[test]
fn declared_yaml_1_1_is_never_read_as_1_2() {
    for scalar in ["1_000", "0b11", "-0x1f", "22:22", "1_0.5", "1e3", "0o17", "2030-1-1 8:15:00"] {
        run("convert --from yaml --to nesl", &format!("%YAML 1.1\n---\na: {scalar}\n"))
            .fails(1, "only in YAML 1.1");
    }
    let agreed = "%YAML 1.1\n---\n[1.5, 0x1f, '1_0', 1.2.3, 2030-01-31]";
    assert_eq!(converted("yaml", "nesl", agreed), "[1.5, 31, :1_0, :1.2.3, d:2030-01-31]\n");
}

#[test]
fn a_map_has_one_merge_key_and_a_keys_tag_is_counted() {
    assert_eq!(
        converted("yaml", "nesl", "# c\n!!merge '<<': {k: 1}\n!!str j: 2"),
        "# c\nk = 1\nj = 2\n"
    );
    for text in ["<<: {k: 1}\n<<: {k: 2}\n", "<<: {k: 1}\n!!merge <<: {j: 2}\n"] {
        run("convert --from yaml --to json", text).fails(1, "<stdin>:2:");
    }
    run("convert --from yaml --to json", "!a k: 1\n&x !b j: 2\n").warns("dropped 2 YAML tags");
}

#[test]
fn nested_anchors_count_towards_the_limit_on_expansion() {
    let openers: String = (0..120).map(|level| format!("&a{level} [")).collect();
    let text = format!("{openers}{}{}", "x".repeat(600_000), "]".repeat(120));
    run("convert --from yaml --to json", &text).fails(1, "past the limit");
}

#[test]
fn a_comment_at_the_end_of_a_container_stays_inside_it() {
    for (from, text, nesl) in [
        ("yaml", "d:\n  - 1\n  # - 2\ne: 3\n", "d = [\n    1\n    # - 2\n]\ne = 3\n"),
        (
            "yaml",
            "a:\r\n  b:\r\n    c: 1\r\n    # é\r\n  # y\r\n# z\r\ne: 3",
            "a = {\n    b = {\n        c = 1\n        # é\n    }\n    # y\n}\n# z\ne = 3\n",
        ),
        ("yaml", "- a: 1\n  # x\n- 2\n", "[\n    {\n        a = 1\n        # x\n    }\n    2\n]\n"),
        (
            "toml",
            "[a]\nx = 1\n# y = 2\n\n[b]\n# About c.\n[c]\n",
            "a = {\n    x = 1\n    # y = 2\n}\n\nb = {}\n# About c.\nc = {}\n",
        ),
        (
            "jsonc",
            r#"{ "l": [1 /* one */, 2 /* two */] }"#,
            "l = [\n    1 // one\n    2 // two\n]\n",
        ),
        (
            "les",
            "l = [1 /* one */, /* a */ /* b */ 2];",
            "l = [\n    1 // one\n    # a\n    # b\n    2\n]\n",
        ),
    ] {
        assert_eq!(converted(from, "nesl", text), nesl, "{text}");
    }
}

#[test]
fn an_omitted_null_takes_its_own_comments_with_it() {
    let yaml = "# Heading.\n\n# About a.\na: # why\n  # - 1\n\nb: 1.10\n";
    let omitted = run("convert --from yaml --to nesl --omit-nulls", yaml);
    assert_eq!(omitted.warns("dropped 3 comments, 1 null\n"), "# Heading.\n\nb = 1.10\n");
}

#[test]
fn a_schema_is_checked_against_json_with_comments() {
    let folder = Folder::with(&[
        ("s.json", r#"{ "properties": { "a": { "type": "string" } } }"#),
        ("good.json", "\u{feff}{ // c\r\n\"a\": \"x\", }"),
        ("bad.jsonc", r#"{ /* é */ "a": 1 }"#),
    ]);
    folder.run("check --schema s.json good.json", "").ok();
    folder.run("check --schema s.json bad.jsonc", "").fails(1, "bad.jsonc:1:16");
    folder.run("check --schema s.json --from json good.json", "").fails(1, "good.json:1:");
    run("convert --from jsonc --to json", "[,]").fails(1, "<stdin>:1:2");
}

#[test]
fn only_convert_advises_its_flags() {
    let folder = Folder::with(&[("a.nesl", "a = 1\n"), ("a.para", "a is 1\n")]);
    for args in ["set a.nesl b.0 1", "set a.nesl b null", "set a.para b/c 1"] {
        let refused = folder.run(args, "");
        assert!(refused.err.contains("help: ") && !refused.err.contains("`--"), "{}", refused.err);
    }
}
