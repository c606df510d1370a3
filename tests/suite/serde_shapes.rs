//! One table of serde shapes, run through every format and every path.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::fmt::Debug;

use nesl::{Datetime, ErrorKind, Format, Options, Value};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_bytes::ByteBuf;

use crate::support::{laws, types};

/// Each format, and the shapes that it has to refuse.
const FORMATS: &[(Format, &[&str])] = &[
    (Format::Nesl, &["unit", "none in a sequence", "newtype around none", "variant around none"]),
    (Format::Block, &["unit", "none in a sequence", "newtype around none", "variant around none"]),
    (Format::Para, &["128-bit integers", "u64"]),
    (Format::Jspl, &[]),
    (Format::Les, &[]),
];

types! {
    struct Field<T> { field: T }
    struct Unit;
    struct Newtype<T>(T);
    struct Pair(u8, String);
    enum External { Unit, Newtype(Box<External>), Maybe(Option<u8>), Tuple(u8, bool), Struct { a: Option<u8>, b: f32 } }
    #[serde(tag = "type")]
    enum Internal { Unit, Newtype(Field<i64>), Struct { a: Vec<f64>, b: String, when: Datetime } }
    #[serde(tag = "t", content = "c")]
    enum Adjacent { Unit, Newtype(u8), Tuple(u8, u8), Struct { a: bool } }
    #[serde(untagged)]
    enum Untagged { Struct { a: u8, b: String }, List(Vec<bool>), Text(String) }
    struct Flatten { id: u8, #[serde(flatten)] inner: Field<u16>, #[serde(flatten)] rest: BTreeMap<String, bool> }
    #[serde(deny_unknown_fields, rename_all = "camelCase")]
    struct Attributes { #[serde(alias = "old")] long_name: u8, #[serde(default, skip_serializing_if = "Vec::is_empty")] list: Vec<u8> }
    #[derive(Eq, PartialOrd, Ord)]
    enum Key { Left, Right }
    #[derive(Eq, PartialOrd, Ord)]
    struct Id(u64);
    struct Borrowing<'a> { plain: &'a str, #[serde(borrow)] lines: Cow<'a, str>, #[serde(borrow)] map: BTreeMap<&'a str, &'a str> }
}

fn check<T: Serialize + DeserializeOwned + PartialEq + Debug>(name: &str, field: T) {
    let (value, options) = (Field { field }, Options::new().map_pairs(true));
    for &(format, refused) in FORMATS {
        let written = options.to_string(format, &value);
        if refused.contains(&name) {
            assert_eq!(
                written.map_err(|error| (error.kind(), error.path().starts_with("field"))),
                Err((ErrorKind::Unsupported, true))
            );
            continue;
        }
        let text = written.unwrap_or_else(|error| panic!("{name} in {format}: {error}"));
        // Where serde buffers a leaf that has two readings, only the tree can offer the second.
        let needs_tree =
            matches!(format, Format::Block | Format::Para) && name.starts_with("buffered");
        let mut results = vec![laws::read(format, &text), laws::on_tree(format, &text)];
        if !needs_tree {
            results.extend([laws::directly(format, &text), laws::with_deserializer(format, &text)]);
        }
        if format != Format::Block && !needs_tree {
            results.push(laws::read::<Value>(format, &text).and_then(nesl::from_value));
        }
        for (path, result) in results.into_iter().enumerate() {
            let result: Field<T> = result
                .unwrap_or_else(|error| panic!("{name} in {format}, path {path}: {error}\n{text}"));
            assert_eq!(result, value, "{name} in {format}, path {path}");
        }
    }
    if name != "compound keys" {
        assert_eq!(
            nesl::from_value::<Field<T>>(nesl::to_value(&value).unwrap()).unwrap(),
            value,
            "{name}"
        );
    }
}

#[test]
fn scalars() {
    check(
        "integers",
        (i8::MIN, u8::MAX, i16::MIN, u16::MAX, i32::MIN, u32::MAX, i64::MIN, i64::MAX),
    );
    check("u64", u64::MAX);
    check("128-bit integers", (i128::MIN, u128::MAX));
    check("floats", (0.3_f32, f32::MIN_POSITIVE, 7.038531e-26_f32, f64::MAX, 5e-324, 1.0, 1e21));
    check("text", (true, 'é', '\n', String::new(), String::from("1"), String::from(" a,\r\nb ")));
    check("date", "2030-06-01T08:15:00.250Z".parse::<Datetime>().unwrap());
    check("bytes", (ByteBuf::from([0, 255]), ByteBuf::new()));
}

#[test]
fn options_and_units() {
    check("none", None::<u8>);
    check("some", (Some(1), Some(String::new()), Some(Some(Vec::<u8>::new()))));
    check("none in a sequence", vec![Some(1), None]);
    check("newtype around none", Newtype(None::<u8>));
    check("variant around none", External::Maybe(None));
    check("unit", ());
    check(
        "structs",
        (Unit, Newtype(1), Pair(2, "x".into()), Attributes { long_name: 1, list: vec![] }),
    );
}

#[test]
fn enums() {
    let nested = External::Newtype(Box::new(External::Newtype(Box::new(External::Unit))));
    check(
        "external",
        vec![
            External::Unit,
            nested,
            External::Tuple(1, true),
            External::Struct { a: None, b: 0.1 },
        ],
    );
    check(
        "adjacent",
        vec![
            Adjacent::Unit,
            Adjacent::Newtype(1),
            Adjacent::Tuple(1, 2),
            Adjacent::Struct { a: true },
        ],
    );
    let when = "2030-06-01T08:15:00Z".parse().unwrap();
    check(
        "buffered: internal",
        vec![
            Internal::Unit,
            Internal::Newtype(Field { field: -1 }),
            Internal::Struct { a: vec![1.0, 0.5], b: "2".into(), when },
        ],
    );
    check(
        "buffered: untagged",
        vec![
            Untagged::Struct { a: 1, b: "1".into() },
            Untagged::List(vec![true]),
            Untagged::Text("1".into()),
        ],
    );
    check(
        "buffered: flatten",
        Flatten { id: 1, inner: Field { field: 2 }, rest: [("on".into(), true)].into() },
    );
}

#[test]
fn maps() {
    check(
        "string keys",
        BTreeMap::from([("a".to_owned(), 1), ("b c".into(), 2), (String::new(), 3)]),
    );
    check(
        "integer keys",
        (
            BTreeMap::from([(-1, 'a'), (0, 'b')]),
            BTreeMap::from([(Id(7), vec![1])]),
            BTreeMap::<u8, u8>::new(),
        ),
    );
    check(
        "other keys",
        (
            BTreeMap::from([(true, 1)]),
            BTreeMap::from([('x', 1), ('=', 2)]),
            BTreeMap::from([(Key::Left, 1), (Key::Right, 2)]),
        ),
    );
    check("compound keys", BTreeMap::from([((1, 2), Field { field: 3 })]));
}

#[test]
fn pairs_leave_out_only_the_nulls_that_an_object_does() {
    /// Writes `value` under a key that an object can have, and under one that needs pairs.
    fn in_both_forms(format: Format, value: impl Serialize) -> [Result<String, ErrorKind>; 2] {
        let options = Options::new().map_pairs(true).omit_nulls(true);
        ["web", "my web"].map(|key| {
            let map = BTreeMap::from([(key, &value)]);
            options.to_string(format, &map).map_err(|error| error.kind())
        })
    }

    let refused = [Err(ErrorKind::Unsupported), Err(ErrorKind::Unsupported)];
    for format in [Format::Nesl, Format::Block] {
        assert_eq!(in_both_forms(format, Newtype(None::<u16>)), refused);
        assert_eq!(in_both_forms(format, Some(Newtype(None::<u16>))), refused);
        assert_eq!(in_both_forms(format, Newtype(())), refused);
    }

    let left_out = [Ok(String::new()), Ok("[]\n".to_owned())];
    assert_eq!(in_both_forms(Format::Nesl, None::<u16>), left_out);
    assert_eq!(in_both_forms(Format::Nesl, Some(())), left_out);
}

#[test]
fn strings_borrow_on_both_paths() {
    let value = Borrowing { plain: "a, b", lines: "c\nd".into(), map: [("key", "")].into() };
    for &(format, _) in FORMATS {
        let text = Options::new().to_string(format, &value).unwrap();
        assert_eq!(laws::directly::<Borrowing>(format, &text).unwrap(), value);
        assert_eq!(
            nesl::Document::parse(format, &text).unwrap().deserialize::<Borrowing>().unwrap(),
            value
        );
    }
}

#[test]
fn strings_borrow_through_references_and_calls() {
    for (format, text) in [
        (Format::Nesl, "d = { plain = $s }\ns = :x\n...$d\nlines = (:\n|x\n)\nmap = $d"),
        (
            Format::Para,
            "map -> plain is \"y\"\nplain is \"x\"\nmap -> plain is plain\nlines is plain",
        ),
        (Format::Jspl, "plain: x; { lines: \"x\" }; map: plain: x"),
        (Format::Les, "plain x; lines(\"x\"); map { plain = 'x' };"),
    ] {
        let value: Borrowing = laws::read(format, text).unwrap();
        assert!(
            matches!(value, Borrowing { plain: "x", lines: Cow::Borrowed("x"), map } if map["plain"] == "x"),
            "{format}"
        );
    }
}
