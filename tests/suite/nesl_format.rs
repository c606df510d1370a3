//! The rules of NESL, one by one.

use std::collections::BTreeMap;

use nesl::Format::Nesl;
use nesl::{Datetime, ErrorKind, Value};

use crate::support::{data, failure, laws, mentions, reads, rejects, types, write, writes};

#[test]
fn simple_strings() {
    reads(
        Nesl,
        &[
            ("city = :Porto Alegre", r#"{"city":"Porto Alegre"}"#),
            ("city = : \t Lima \t", r#"{"city":"Lima"}"#),
            ("dir = :/srv//data // mounted, always", r#"{"dir":"/srv//data"}"#),
            ("dir = ://share\t// tab", r#"{"dir":"//share"}"#),
            ("ratio = :1 / 2", r#"{"ratio":"1 / 2"}"#),
            ("pair = [: left , :]", r#"{"pair":["left",""]}"#),
            ("odd = :\"(x)\" \\n # $y ...", r#"{"odd":"\"(x)\" \\n # $y ..."}"#),
        ],
    );
    rejects(
        Nesl,
        &[
            ("a = :x[0", "1:7", "`|`"),
            ("a = :x]", "1:7", "`|`"),
            ("a = :x{", "1:7", "`|`"),
            ("a = :x}y", "1:7", "`|`"),
            ("a = :x,y", "1:7", "`|`"),
            ("a = :x=y", "1:7", "`|`"),
            ("a = { who = :Bo years = 4 }", "1:23", "add the comma"),
        ],
    );
}

#[test]
fn full_line_and_multiline_strings() {
    reads(
        Nesl,
        &[
            ("sql = | a, [b] = {c} // d \t", r#"{"sql":" a, [b] = {c} // d \t"}"#),
            (
                "t = (: // verse\n  |  one \n|\n      |$two // three\n  ) // end",
                r#"{"t":"  one \n\n$two // three"}"#,
            ),
            ("t = [(:\n|x\n), 1]", r#"{"t":["x",1]}"#),
        ],
    );
    rejects(
        Nesl,
        &[
            ("t = (: x\n)", "1:8", "must end its line"),
            ("t = (:\n|x\n\n|y\n)", "3:1", "`|` for an empty line"),
            ("t = (:\n# no\n)", "2:1", "starts with `|`"),
            ("t = (:\n\t|x\n)", "2:1", "tabs"),
            ("t = (:\n|x\n", "1:5", "never closed"),
            ("t = [|x, :y]", "1:5", "takes the rest of its line"),
        ],
    );
}

#[test]
fn numbers_bools_and_dates() {
    reads(
        Nesl,
        &[
            ("n = [0, -12, 1.50, -2E-2, 1e2, -0]", r#"{"n":[0,-12,1.5,-0.02,100.0,-0.0]}"#),
            (
                "n = -170141183460469231731687303715884105728",
                r#"{"n":-170141183460469231731687303715884105728}"#,
            ),
            ("b = [true,false]", r#"{"b":[true,false]}"#),
            (
                "t = [d:2000-02-29, d:2031-07-04T09:05, d:2016-12-31T23:59:60.000001-03:30]",
                r#"{"t":["2000-02-29","2031-07-04T09:05","2016-12-31T23:59:60.000001-03:30"]}"#,
            ),
        ],
    );
    rejects(
        Nesl,
        &[
            ("n = +1", "1:5", "not a number"),
            ("n = .5", "1:5", "not a number"),
            ("n = 5.", "1:5", "after the point"),
            ("n = 1_000", "1:5", "not a number"),
            ("n = 0x1F", "1:5", "not a number"),
            ("n = NaN", "1:5", "`:NaN`"),
            ("b = truely", "1:5", "`:truely`"),
            ("t = d:1900-02-29", "1:5", "no such day"),
            ("t = d:2031-7-4", "1:5", "2030-01-31"),
            ("t = d:2031-07-04T24:00", "1:5", "23:59:59"),
            ("t = d:2031-07-04T10:30:60", "1:5", "23:59:59"),
            ("t = d:2031-07-04Z", "1:5", "not a valid date"),
            ("t = 2031-07-04", "1:5", "`d:2031-07-04`"),
        ],
    );
}

#[test]
fn containers_keys_and_comments() {
    reads(
        Nesl,
        &[
            ("o = {p=1 , q = { } ,}", r#"{"o":{"p":1,"q":{}}}"#),
            ("o = {\n\n p = 1\n  \t\n # note\n // note\n q = [\n ]\n}", r#"{"o":{"p":1,"q":[]}}"#),
            ("l = [1, :a, true, {k=[]}, ]", r#"{"l":[1,"a",true,{"k":[]}]}"#),
            ("_Key-9 = 1\n_key-9 = 2", r#"{"_Key-9":1,"_key-9":2}"#),
            ("# lone values\n:text // too\n", r#""text""#),
            ("true", "true"),
            ("{ a = 1, b = $a }", r#"{"a":1,"b":1}"#),
        ],
    );
    rejects(
        Nesl,
        &[
            ("l = [1 2]", "1:8", "commas"),
            ("l = [,]", "1:6", "extra comma"),
            ("l = [1,\n2]", "1:5", "not closed on its line"),
            ("l = [\n1,\n2\n]", "2:2", "no comma"),
            ("o = {\np = 1 }", "2:7", "line of its own"),
            ("o = {\np = [\n}\n", "3:1", "opened at line 2"),
            ("o = {\np = 1\n", "1:5", "never closed"),
            ("9lives = 1", "1:1", "starts with a letter"),
            ("a = 1\n9lives = 1", "2:1", "starts with a letter"),
            ("größe = 1", "1:3", "ASCII"),
            ("o = { k = 1, k = 1 }", "1:14", "first written at line 1, column 7"),
            ("a =\n  1", "1:4", "line of its key"),
            ("a = 1// near", "1:6", "space before"),
            ("a = 1\n \t# indented", "2:2", "tabs"),
            ("[1]\n[2]", "2:1", "entries or one value"),
            ("#!nesl [@three-char-SHA-256: k7m]\naction = \"x\"", "1:1", "heredoc"),
        ],
    );
}

#[test]
fn references_and_spreads() {
    reads(
        Nesl,
        &[
            (
                "c = $b.k.n\nb = { ...$a }\na = { k = $d }\nd = { n = 4 }",
                r#"{"c":4,"b":{"k":{"n":4}},"a":{"k":{"n":4}},"d":{"n":4}}"#,
            ),
            (
                "x = 1\np = { x = 2, w = 0 }\n...$p\ny = $x",
                r#"{"x":2,"p":{"x":2,"w":0},"w":0,"y":2}"#,
            ),
            ("a = { base = { n = 1 }, ...$a.base }", r#"{"a":{"base":{"n":1},"n":1}}"#),
            (
                "a = { ...$b.q, n = 1 }\nb = { ...$a, q = {} }",
                r#"{"a":{"n":1},"b":{"n":1,"q":{}}}"#,
            ),
            ("l = [\n...$m\n0\n...$m\n]\nm = [1, 2]", r#"{"l":[1,2,0,1,2],"m":[1,2]}"#),
        ],
    );
    rejects(
        Nesl,
        &[
            ("a = $b\nb = $c\nc = $a", "1:5", "$b -> $c -> $a -> $b"),
            ("a = { ...$a }", "1:7", "cycle"),
            ("a = [[$a]]", "1:7", "a[0][0]: these references form a cycle"),
            ("a = { k = { ...$a } }", "1:13", "cycle"),
            ("a = { k = { k = 1 }, ...$a.k }", "1:22", "replaces it"),
            ("server = {}\nb = $sevrer", "2:5", "did you mean `server`?"),
            ("p = { q = 1 }\n...$p\nr = $q", "3:5", "written at the top level"),
            ("a = 1\nb = $a.c", "2:5", "`$a` is not an object"),
            ("a = {}\nb = [...$a]", "2:6", "not an array"),
            ("a = [1]\nb = $a.0", "2:8", "`$key.key`"),
            ("b = ...$a", "1:5", "cannot be a value"),
        ],
    );
}

types! {
    struct Port { port: u16 }
}

#[test]
fn a_later_spread_mends_a_value_of_the_wrong_type() {
    assert_eq!(
        nesl::from_str::<Port>("port = :none\n...$fix\nfix = { port = 1 }").unwrap(),
        Port { port: 1 }
    );
}

#[test]
fn a_dollar_in_a_string_needs_no_tree() {
    let value: Value =
        laws::directly(Nesl, "# $a\nb = :$5 // $c\nd = |...$e\nf = (:\n|$g\n)").unwrap();
    assert_eq!(value, data(r#"b: "$5"; d: "...$e"; f: "$g""#));
}

#[test]
fn ignored_fields_are_checked() {
    for text in [
        "x = 1\nx = 2",
        "x = { k = 1, k = 2 }",
        "port = 2",
        "x = 1e400",
        "x = d:2031-02-30",
        "x = $none",
    ] {
        assert!(failure::<Port>(Nesl, &format!("port = 1\n{text}")).line() > 1, "{text}");
    }
}

#[test]
fn canonical_text() {
    let mut value = data(
        r#"{"s": "a b", "e": "", "f": "a, b", "p": " a", "m": "x\n\ny\r", "o": {"k": {}, "l": []}, "l": [1, 2.5, true, "x"], "n": [[1], {"k": "v"}], "q": ["a", "b=c"]}"#,
    );
    value["t"] = "2030-01-31".parse::<Datetime>().unwrap().into();
    let text = "s = :a b\ne = :\nf = |a, b\np = | a\nm = (:\n    |x\n    |\n    |y\r\r\n)\no = {\n    k = {}\n    l = []\n}\n\
        l = [1, 2.5, true, :x]\nn = [\n    [1]\n    {\n        k = :v\n    }\n]\nq = [\n    :a\n    |b=c\n]\nt = d:2030-01-31\n";
    writes(Nesl, &value, text);
    writes(Nesl, &BTreeMap::<String, u8>::new(), "");
    writes(Nesl, &String::from("a b // c"), "|a b // c\n");
    writes(Nesl, &String::from("a // b"), "(:\n    |a // b\n)\n");
}

#[test]
fn an_array_is_inline_up_to_eighty_columns() {
    let list = |last: usize| BTreeMap::from([("k".to_owned(), ["é".repeat(40), "x".repeat(last)])]);
    writes(Nesl, &list(30), &format!("k = [:{}, :{}]\n", "é".repeat(40), "x".repeat(30)));
    writes(
        Nesl,
        &list(31),
        &format!("k = [\n    :{}\n    :{}\n]\n", "é".repeat(40), "x".repeat(31)),
    );
}

#[test]
fn refusals_name_the_path_and_the_way_out() {
    let error = write(Nesl, &data("a: [{b: null}]")).unwrap_err();
    assert_eq!((error.kind(), error.path()), (ErrorKind::Unsupported, "a[0].b"));
    mentions(&error, "omit_nulls");
    mentions(
        &write(Nesl, &data(r#"a: {"b c": 1}"#)).unwrap_err(),
        r#"a["b c"]: NESL cannot hold the key `b c`; `Options::extensions`"#,
    );
    mentions(&write(Nesl, &[f64::NAN]).unwrap_err(), "[0]: NESL cannot hold the float NaN");
    assert_eq!(
        nesl::Options::new()
            .omit_nulls(true)
            .to_string(Nesl, &data("a: null; b: {c: null}"))
            .unwrap(),
        "b = {}\n"
    );
}

#[test]
fn a_long_cycle_is_cut_short() {
    for (len, is_cut) in [(8, false), (9, true)] {
        let text: String = (0..len).map(|at| format!("k{at} = $k{}\n", (at + 1) % len)).collect();
        let error = nesl::from_str::<nesl::Value>(&text).unwrap_err();
        assert_eq!(error.message().contains('…'), is_cut, "{error}");
    }
}
