//! Each limitation in `docs/limits.md`, so that none changes unnoticed.

use std::collections::BTreeMap;

use nesl::Format::{Block, Jspl, Les, Nesl, Para};
use nesl::les::{Literal, Node};
use nesl::{Spanned, Value};

use crate::support::{data, failure, laws, mentions, read, types, wrapped, write};

types! {
    struct Field<T> { field: T }
    struct Flat<T> { #[serde(flatten)] inner: Field<T> }
    #[serde(tag = "kind")]
    enum Tagged { Pair { a: u8, b: u16 } }
}

#[test]
fn what_serde_buffers_loses_detail() {
    mentions(&failure::<Flat<u128>>(Nesl, "field = 1"), "u128 is not supported");
    mentions(&failure::<Flat<BTreeMap<u8, u8>>>(Jspl, r#"field: {"1": 1}"#), "expected u8");
    mentions(&failure::<Flat<BTreeMap<u8, u8>>>(Nesl, "field = [[1, 1]]"), "expected a map");
    mentions(&failure::<Flat<Spanned<u8>>>(Nesl, "field = 1"), "`Spanned` has no span");
    mentions(&failure::<Flat<Node>>(Les, "field = [a, b];"), "`les::Node` cannot be read");
    mentions(&failure::<Flat<u8>>(Les, "field(1);"), "found an array");
    assert_eq!(
        read::<Flat<Value>>(Nesl, "field = d:2030-01-31").unwrap().inner.field,
        Value::from("2030-01-31")
    );
    assert_eq!(
        read::<Flat<f32>>(Nesl, "field = 7.038531e-26").unwrap().inner.field,
        7.038531e-26_f32.next_up()
    );
}

#[test]
fn equal_values_in_a_buffer_leave_the_error_at_the_object() {
    assert_eq!(
        failure::<Field<Tagged>>(Nesl, "field = { kind = :Pair, a = 300, b = 300 }").column(),
        9
    );
}

#[test]
fn a_deserializer_cannot_place_what_the_root_raises_afterwards() {
    assert_eq!(laws::with_deserializer::<Tagged>(Nesl, "kind = :Pair").unwrap_err().line(), 0);
}

#[test]
fn none_is_not_always_itself() {
    let some_none = write(Jspl, &Field { field: Some(None::<u8>) }).unwrap();
    assert_eq!(read::<Field<Option<Option<u8>>>>(Jspl, &some_none).unwrap().field, None);
    assert_eq!(write(Nesl, &BTreeMap::from([("a", None::<u8>)])).unwrap(), "");
}

#[test]
fn a_value_has_only_data() {
    mentions(&nesl::from_value::<Spanned<u8>>(1.into()).unwrap_err(), "`Spanned` has no span");
    let leaves: Value = read(Block, &wrapped("[\n- «1»\n]")).unwrap();
    assert_eq!(nesl::from_value::<Vec<u8>>(leaves).unwrap_err().hint(), None);
    mentions(
        &nesl::from_value::<Field<u8>>(read(Les, "field(1);").unwrap()).unwrap_err(),
        "found an array",
    );
    // Nearer to the middle between two `f32`s than an `f64` can tell.
    let text = "0.500000029802322387695312499999";
    assert_ne!(
        nesl::from_str::<f32>(text).unwrap(),
        nesl::from_value::<f32>(nesl::from_str(text).unwrap()).unwrap()
    );
}

#[test]
fn numbers_at_the_edges() {
    let huge = "9".repeat(40);
    mentions(&failure::<Value>(Nesl, &huge), "128 bits");
    assert_eq!(read::<f64>(Nesl, &huge).unwrap(), 1e40);
    assert_eq!(
        (read::<Value>(Nesl, "-0").unwrap().to_string(), read::<u8>(Nesl, "-0.0").unwrap()),
        ("-0.0".into(), 0)
    );
    mentions(&write(Para, &[1_u64 << 63]).unwrap_err(), "beyond 64 bits");
}

#[test]
fn only_strings_that_stand_in_the_input_borrow() {
    mentions(&read::<&str>(Nesl, "(:\n|a\n|b\n)").unwrap_err(), "`Cow<str>`");
    mentions(&read::<&str>(Jspl, r#""a\n""#).unwrap_err(), "`Cow<str>`");
}

#[test]
fn pairs_may_repeat_a_key() {
    assert_eq!(read::<BTreeMap<u8, u8>>(Nesl, "[[1, 2], [1, 3]]").unwrap(), [(1, 3)].into());
}

#[test]
fn some_built_literals_have_no_text() {
    for literal in [Literal::F64(f64::NAN), Literal::I128(1), Literal::Tokens("}; x = @{".into())] {
        mentions(&write(Les, &[Node::literal(literal)]).unwrap_err(), "cannot hold");
    }
}

#[test]
fn bare_words_in_jspl_are_always_valid() {
    assert_eq!(
        data("a: big red dog; b: 'x'"),
        data(r#"{"a": {"red": ["big", "dog"]}, "b": "'x'"}"#)
    );
}

#[test]
fn what_update_cannot_do() {
    let lone_cr = nesl::update("a = 1\r", &data(r#"a: "x\ry""#)).unwrap_err();
    assert_eq!(lone_cr.kind(), nesl::ErrorKind::Unsupported);
    mentions(&nesl::para::update("a is 1\na ?\n", &data("")).unwrap_err(), "`a` is not defined");
    let overruled = "l = [1]\nd = { a = 2 }\nt = { a = [...$l], ...$d }\n";
    let retyped = nesl::update(overruled, &data("l: x, d: {a: 2}, t: {a: 2}"));
    mentions(&retyped.unwrap_err(), "t.a: `$l` is not an array");
    let indexed = nesl::les::update("{ a b } []", &data(r#""_[]": {a: [b]}, c: 1"#));
    assert_eq!(indexed.unwrap_err().kind(), nesl::ErrorKind::Unsupported);
    let wide = nesl::para::update("g -> :: int {\n}\n", &data("g: a: 5000000000"));
    mentions(&wide.unwrap_err(), "g.a: the type `int` cannot hold an integer beyond 32 bits");
}

#[test]
fn a_para_list_that_is_copied_into_a_group_is_written_out_by_any_update() {
    let text = "l -> _0 is 1\nm is l\nm -> x is 2\ny is 3\n";
    let saved = nesl::para::update(text, &data("l: [1], m: {_0: 1, x: 2}, y: 4")).unwrap();
    assert_eq!(saved, "l -> _0 is 1\nm -> {\n    _0 :: int is 1\n    x :: int is 2\n}\ny is 4\n");
}

#[test]
fn only_the_last_body_with_a_wrong_delimiter_is_followed() {
    let validity_of_blocks = |second_body: &str| {
        let reply = format!(
            "#!nesl [@sha: xyz]\na = <<'EOT_abc'\nEOT_xyz\n{second_body}#!end_xyz\n\
             #!nesl [@sha: def]\n#!end_def\nEOT_abc\n"
        );
        nesl::heredoc::blocks(&reply)
            .map(|block| block.and_then(|block| block.deserialize::<Value>()).is_ok())
            .collect::<Vec<_>>()
    };
    assert_eq!(validity_of_blocks(""), [false]);
    assert_eq!(validity_of_blocks("b = <<'EOT_qrs'\n"), [false, true]);
}

#[test]
fn a_stream_with_cr_line_ends_yields_at_its_end() {
    let mut stream = nesl::block::Stream::new();
    assert!(stream.feed(wrapped("[]").replace('\n', "\r")).is_empty());
    assert_eq!(stream.finish().len(), 1);
}

#[test]
fn the_ways_out_of_serdes_buffer_work() {
    types! {
        struct Wide { #[serde(flatten)] inner: Parsed }
        struct Parsed { #[serde(with = "nesl::block::parsed")] field: u128 }
    }
    let wide = u128::MAX;
    mentions(
        &failure::<Flat<u128>>(Nesl, &format!("field = {wide}")),
        "write a string and read it with `#[serde(with = \"nesl::block::parsed\")]`",
    );
    assert_eq!(read::<Wide>(Nesl, &format!("field = :{wide}")).unwrap().inner.field, wide);
    let keys = r#"field: {"1": 1}"#;
    mentions(
        &failure::<Flat<BTreeMap<u8, u8>>>(Jspl, keys),
        "move the map out, or give it `String` keys",
    );
    assert!(
        read::<Flat<BTreeMap<String, u8>>>(Jspl, keys).is_ok()
            && read::<Field<BTreeMap<u8, u8>>>(Jspl, keys).is_ok()
    );
    assert_eq!(read::<Field<Spanned<u8>>>(Nesl, "field = 1").unwrap().field.span(), 8..9);
}

#[test]
fn none_reads_back_as_the_default_where_there_is_no_null() {
    types! { struct Retry { #[serde(default = "three")] tries: Option<u8> } }
    fn three() -> Option<u8> {
        Some(3)
    }
    for (format, tries) in [(Nesl, Some(3)), (Block, Some(3)), (Jspl, None)] {
        assert_eq!(
            read::<Retry>(format, &write(format, &Retry { tries: None }).unwrap()).unwrap().tries,
            tries
        );
    }
}

#[test]
fn a_unit_struct_in_an_untagged_enum_needs_null() {
    types! {
        struct Unit;
        #[serde(untagged)]
        enum Either { Unit(Unit), Number(u8) }
    }
    let value = Field { field: Either::Unit(Unit) };
    assert!(read::<Field<Either>>(Nesl, &write(Nesl, &value).unwrap()).is_err());
    assert_eq!(read::<Field<Either>>(Jspl, &write(Jspl, &value).unwrap()).unwrap(), value);
}

#[test]
fn erased_serde_hides_that_the_other_side_is_this_crate() {
    fn erased<T: serde::de::DeserializeOwned>(text: &str) -> Result<T, erased_serde::Error> {
        erased_serde::deserialize(&mut <dyn erased_serde::Deserializer>::erase(
            &mut nesl::Deserializer::from_str(text),
        ))
    }
    assert_eq!(erased::<Value>("d:2030-01-31").unwrap(), Value::String("2030-01-31".into()));
    assert!(erased::<Spanned<u8>>("1").is_err());
    let date: nesl::Datetime = "2030-01-31".parse().unwrap();
    assert_eq!(nesl::to_string(&date as &dyn erased_serde::Serialize).unwrap(), ":2030-01-31\n");
}
