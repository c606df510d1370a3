//! The rules of Para, and its processing steps.

use std::collections::BTreeMap;

use nesl::Format::Para;
use nesl::para::{bake, compress, from_str};
use nesl::{Datetime, Options, Value};

use crate::support::{data, failure, laws, mentions, reads, rejects, types, write, writes};

#[test]
fn declarations_and_types() {
    reads(
        Para,
        &[
            (
                "low::int is -2147483648\nwide is -9223372036854775808",
                r#"{"low":-2147483648,"wide":-9223372036854775808}"#,
            ),
            ("f :: float is 5000000000\ng is 1e2\ng is 3", r#"{"f":5000000000.0,"g":3.0}"#),
            ("n :: time? is null\nm is n\nm is 4", r#"{"n":null,"m":4}"#),
            ("/* a /* b */ k /* c */ is /* d */ true /* e */ // f", r#"{"k":true}"#),
            (
                "g -> :: float? {\n a is 1\n h -> {\n  b is null\n  c :: bool is true\n }\n}",
                r#"{"g":{"a":1.0,"h":{"b":null,"c":true}}}"#,
            ),
            ("g -> { a is 1 }", r#"{"g":{"a":1}}"#),
        ],
    );
    rejects(
        Para,
        &[
            ("n is null", "1:6", "string? is null"),
            ("n is 9223372036854775808", "1:6", "64 bits"),
            ("n is 1\nn is 5000000000", "2:6", "declared at line 1"),
            ("n :: integer is 1", "1:6", "`int`, `float`"),
            ("s is \"a\nb\"", "1:6", "not closed"),
            ("a is 1 b is 2", "1:8", "one statement a line"),
            ("/* open", "1:1", "never closed"),
            ("g -> {\n a is 1\n", "1:6", "never closed"),
            (
                "g -> :: const int {\n a is 1\n}\ng -> a is 2",
                "4:6",
                "first declared at line 2, column 2",
            ),
            ("a :: int is 1\n\na :: int is 1", "3:1", "first declared at line 1"),
            ("g -> a is 1\ng is 2", "2:1", "is a group"),
            ("var limit: int = 5", "1:1", "later Para release"),
        ],
    );
}

#[test]
fn references_and_arithmetic() {
    reads(
        Para,
        &[
            ("a is -(2 + 3) * 2 - 7 % 4\nb is a / 2.0\n(a + 1) ?\n", r#"{"a":-13,"b":-6.5}"#),
            ("t :: time is 1000\nu is t + 500\nd is u - t", r#"{"t":1000,"u":1500,"d":500}"#),
            ("g -> {\n a is 1\n me is g\n a is 2\n}\ng ?", r#"{"g":{"a":2,"me":{"a":1}}}"#),
            (
                "a -> b -> c is 1\nd is a\na -> b -> c is 2",
                r#"{"a":{"b":{"c":2}},"d":{"b":{"c":1}}}"#,
            ),
            (
                "a -> { x is 1 }\nb -> x is 2\nb -> y is 3\na is b",
                r#"{"a":{"x":2,"y":3},"b":{"x":2,"y":3}}"#,
            ),
            ("s -> _1 is 2\ns -> _0 is 1\nm -> _1 is 1", r#"{"s":[1,2],"m":{"_1":1}}"#),
        ],
    );
    rejects(
        Para,
        &[
            ("timeout is 1\nt is timout", "2:6", "did you mean `timeout`?"),
            ("g -> size is 1\nt is g -> sise", "2:11", "did you mean `size`?"),
            ("g -> a is 1\ng -> b is a", "2:11", "not defined"),
            ("missing ?", "1:1", "not defined"),
            ("a is \"x\" + \"y\"", "1:6", "numbers only"),
            ("a is 1.5 % 0", "1:6", "division by zero"),
            ("a is 1e308 * 10", "1:6", "overflows"),
            ("a is -2147483648 / -1", "1:6", "overflows"),
            ("a -> x is 1\nb -> y is 1\na is b", "3:1", "would be lost"),
        ],
    );
}

types! {
    struct At<T> { at: T }
    struct Flattened { #[serde(flatten)] inner: Both }
    struct Both { text: Datetime, millis: i64 }
    struct Awkward { time: u8 }
}

#[test]
fn types_are_enforced_in_ignored_fields() {
    assert_eq!(failure::<At<u8>>(Para, "at is 1\nother :: int is \"x\"").line(), 2);
}

#[test]
fn time_loads_into_many_types() {
    let text = r#"at :: time is "2031-05-06T09::08::07.25+02::00""#;
    let utc = "2031-05-06T07:08:07.250Z";
    assert_eq!(from_str::<At<i64>>(text).unwrap().at, 1_935_817_687_250);
    assert_eq!(from_str::<At<String>>(text).unwrap().at, utc);
    assert_eq!(from_str::<At<Datetime>>(text).unwrap().at.as_str(), utc);
    assert_eq!(
        from_str::<At<chrono::DateTime<chrono::Utc>>>(text).unwrap().at.timestamp_millis(),
        1_935_817_687_250
    );
    assert_eq!(
        from_str::<At<jiff::Timestamp>>(text).unwrap().at.as_millisecond(),
        1_935_817_687_250
    );
    assert_eq!(nesl::from_value::<At<String>>(from_str(text).unwrap()).unwrap().at, utc);
    mentions(
        &failure::<Value>(Para, r#"at :: time is "2031-05-06T09:08:07.0001Z""#),
        "whole milliseconds",
    );

    let both: Flattened = from_str("millis :: time is 0\ntext :: time is 0").unwrap();
    assert_eq!((both.inner.text.as_str(), both.inner.millis), ("1970-01-01T00:00:00Z", 0));
}

#[test]
fn time_agrees_with_chrono() {
    for mut rng in crate::support::seeds(2000) {
        let millis = rng.i64(-62_167_219_200_000..253_402_300_800_000);
        let text = from_str::<At<String>>(&format!("at :: time is {millis}")).unwrap().at;
        assert_eq!(chrono::DateTime::parse_from_rfc3339(&text).unwrap().timestamp_millis(), millis);
        assert_eq!(from_str::<At<i64>>(&format!("at :: time is \"{text}\"")).unwrap().at, millis);
    }
}

#[test]
fn canonical_text() {
    let value =
        data(r#"a: 1; b: 5000000000; c: 0.5; d: "x\n"; e: null; f: {g: true, h: {}}; i: [1, []]"#);
    let text = "a :: int is 1\nb is 5000000000\nc :: float is 0.5\nd :: string is \"x\\n\"\ne :: string? is null\n\
        f -> {\n    g :: bool is true\n    h -> {}\n}\ni -> {\n    _0 :: int is 1\n    _1 -> {\n        _len :: int is 0\n    }\n}\n";
    writes(Para, &value, text);
    let at = |text: &str| At { at: text.parse::<Datetime>().unwrap() };
    writes(Para, &at("2031-05-06T07:08:09Z"), "at :: time is \"2031-05-06T07:08:09Z\"\n");
    writes(Para, &at("2031-05-06"), "at :: string is \"2031-05-06\"\n");
}

#[test]
fn refusals() {
    mentions(
        &write(Para, &Awkward { time: 1 }).unwrap_err(),
        "time: Para cannot hold the name `time`; give it another with `#[serde(rename",
    );
    mentions(
        &write(Para, &At { at: u64::MAX }).unwrap_err(),
        "at: Para cannot hold an integer beyond 64 bits",
    );
    mentions(&write(Para, &5).unwrap_err(), "lone scalar");
    for map in [BTreeMap::from([("_0", 1), ("_1", 2)]), BTreeMap::from([("_len", 0)])] {
        mentions(&write(Para, &map).unwrap_err(), "map_pairs");
        let pairs = Options::new().map_pairs(true).to_string(Para, &map).unwrap();
        assert_eq!(from_str::<BTreeMap<&str, i32>>(&pairs).unwrap(), map);
    }
}

#[test]
fn literals_in_groups_named_once_need_no_tree() {
    let text = "a -> {\n b -> { c is \"x\" } // one\n}\nd -> {\n  e :: int is 1\n}";
    assert_eq!(laws::directly::<Value>(Para, text).unwrap(), data("a: b: c: x; d: e: 1"));
}

#[test]
fn the_four_steps() {
    let start = "shelf -> rows :: int is 3\ndepth :: int is shelf -> rows\ncrate_ -> rows :: int is depth\n\
        crate_ -> label :: string is \"Pears\"\norigin :: string is \"Kent\"\ncrate_ -> origin is origin\n";
    let baked = "shelf -> rows :: int is 3\ndepth :: int is 3\ncrate_ -> rows :: int is 3\n\
        crate_ -> label :: string is \"Pears\"\norigin :: string is \"Kent\"\ncrate_ -> origin is \"Kent\"\n";
    let compressed = "depth :: int is 3\norigin :: string is \"Kent\"\n\nshelf -> rows :: int is 3\n\
        crate_ -> {\n    rows :: int is 3\n    label :: string is \"Pears\"\n    origin is \"Kent\"\n}\n";
    assert_eq!(bake(start).unwrap(), baked);
    assert_eq!(compress(baked).unwrap(), compressed);
    reads(
        Para,
        &[(
            compressed,
            r#"{"depth":3,"origin":"Kent","shelf":{"rows":3},"crate_":{"rows":3,"label":"Pears","origin":"Kent"}}"#,
        )],
    );
}

#[test]
fn baking_keeps_a_value_apart_from_its_keyword() {
    assert_eq!(bake("a is(1 + 2)\nb is-a\nc is-b").unwrap(), "a is 3\nb is-3\nc is 3");
}

#[test]
fn baking_keeps_types_that_a_literal_does_not_show() {
    let text = "t :: time is 0\nn :: int? is null\ng -> id :: const int is 1\n  a is t // when\nb is n\n  h is g\n";
    let baked = "t :: time is 0\nn :: int? is null\ng -> id :: const int is 1\n  a :: time is \"1970-01-01T00:00:00Z\" // when\n\
        b :: int? is null\n  h -> {\n      id :: const int is 1\n  }\n";
    assert_eq!(bake(text).unwrap(), baked);
}

#[test]
fn an_equals_sign_is_fixed_only_where_is_would_stand_apart() {
    let has_fix = |text| nesl::check(nesl::Format::Para, text)[0].fix().is_some();
    assert_eq!(["a = 1", "a= 1", "a =1"].map(has_fix), [true, false, false]);
}
