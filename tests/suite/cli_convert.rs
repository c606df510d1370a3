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
            .warns("dropped 1 null\n"),
        "# why\nb = 1\n"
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
