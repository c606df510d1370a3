//! `Value` and the other public types.

use nesl::{Datetime, Error, Format, Map, Number, Spanned, Value};
use serde::Deserialize;
use serde_test::{Token, assert_tokens};

use crate::support::{data, read, write};

#[test]
fn a_map_keeps_order_and_finds_the_last() {
    for len in [3, 100] {
        let mut map: Map =
            (0..len).map(|n| (format!("k{n}"), n)).chain([("k1".into(), -1)]).collect();
        assert_eq!(
            (map.len(), &map["k1"], map.get("none")),
            (len as usize + 1, &Value::from(-1), None)
        );
        assert_eq!(map.insert("k1".into(), true.into()), Some((-1).into()));
        assert_eq!(map.remove("k1"), Some(true.into()));
        assert_eq!(
            (map.len(), map.contains_key("k1"), &map["k2"]),
            (len as usize - 1, false, &Value::from(2))
        );
        assert!(map.keys().take(2).eq(["k0", "k2"]));
    }
    assert_eq!(data("a: 1; b: 2; a: 3"), data("b: 2; a: 1; a: 3"));
    assert_ne!(data("a: 1; a: 3"), data("a: 3; a: 1"));
}

#[test]
fn indexing_and_numbers() {
    let mut value = data("list: [1, 2.0]");
    value["new"]["key"] = 0.3_f32.into();
    assert_eq!(value.to_string(), r#"{"list":[1,2.0],"new":{"key":0.3}}"#);
    assert!(value["list"][9]["none"].is_null());
    assert_eq!((value["list"][0].as_f64(), value["list"][1].as_i64()), (Some(1.0), None));
    assert_eq!(
        (Number::from(u128::MAX).as_u128(), Number::from(-1).as_u64(), Number::from_f64(f64::NAN)),
        (Some(u128::MAX), None, None)
    );
    assert_eq!(<&str>::deserialize(&Value::from("lent")).unwrap(), "lent");
    assert_eq!(Vec::<f32>::deserialize(value["list"].clone()).unwrap(), [1.0, 2.0]);
}

#[test]
fn other_crates_see_plain_data() {
    let date: Datetime = "2030-01-31".parse().unwrap();
    assert_tokens(&date, &[Token::Str("2030-01-31")]);
    assert_tokens(
        &data("[-1, null]"),
        &[Token::Seq { len: Some(2) }, Token::I64(-1), Token::Unit, Token::SeqEnd],
    );
    let time: Value = read(Format::Para, "t :: time is 5").unwrap();
    assert_eq!(ron::to_string(&(&date, &time)).unwrap(), r#"("2030-01-31",{"t":5})"#);
    assert_eq!(ron::from_str::<Value>(r#"{"t":5}"#).unwrap(), time);
    assert_eq!(
        write(Format::Para, &nesl::to_value(&time).unwrap()).unwrap(),
        "t :: time is \"1970-01-01T00:00:00.005Z\"\n"
    );
}

#[test]
fn spans_cover_values_and_keys() {
    type Entries = std::collections::BTreeMap<Spanned<String>, Spanned<Value>>;
    for (format, text, key, value) in [
        (Format::Nesl, "k = : é  // c", "k", ": é"),
        (Format::Nesl, "k = $v\nv = [1]", "k", "$v"),
        (Format::Para, "k -> { a is 1 } // c", "k", "{ a is 1 }"),
        (Format::Jspl, "\"\\u006b\": 1 + 2 # c", "\"\\u006b\"", "1 + 2"),
        (Format::Les, "k = (1; 2);", "k", "(1; 2)"),
    ] {
        let entries: Entries = read(format, text).unwrap();
        let (found_key, found) = entries.get_key_value("k").unwrap();
        assert_eq!((&text[found_key.span()], &text[found.span()]), (key, value));
    }
}

#[test]
fn an_error_is_one_pointer_and_thread_safe() {
    let error: Box<dyn std::error::Error + Send + Sync> =
        nesl::from_str::<u8>("[").unwrap_err().into();
    assert_eq!(format!("{error:?}"), error.to_string());
    assert_eq!(size_of::<Result<(), Error>>(), size_of::<usize>());
}

#[test]
fn formats_are_told_by_content() {
    for &format in crate::support::NESTING {
        for json in ["a: x", "a: {b: 1}", "a: [[1]]"] {
            assert_eq!(
                Format::from_content(&write(format, &data(json)).unwrap()),
                Some(format),
                "{json}"
            );
        }
        assert_eq!(format.name().parse::<Format>().unwrap(), format);
    }
    assert_eq!(Format::from_content("/* c */\n// d\nx is 1"), Some(Format::Para));
    assert_eq!(Format::from_content("{\n  \"a\": 1\n}"), Some(Format::Jspl));
    assert_eq!(Format::from_content("Dear reader,"), None);
}

#[test]
fn what_a_port_from_serde_json_needs() {
    use std::hash::{BuildHasher, RandomState};

    let name = "n";
    let mut value = nesl::value!({ "b": [1, -2, { "c/~": null }, 1 + 2], (name): name.len(), "a": {}, "e": [], });
    assert_eq!(value.to_string().parse::<Value>().unwrap(), value);
    assert_eq!(format!("{value:#}"), serde_json::to_string_pretty(&value).unwrap());
    assert_eq!(
        ["/b/1", "/b/01", "b", "/b/2/c~1~0"].map(|pointer| value.pointer(pointer).cloned()),
        [Some((-2).into()), None, None, Some(Value::Null)]
    );
    assert_eq!(value.pointer_mut("/b/3").unwrap().take(), 3);
    let negative = &value["b"][1];
    assert_eq!(
        [
            negative.is_i64(),
            negative.is_u64(),
            negative.is_f64(),
            negative.is_number(),
            value["a"].is_object(),
            value["b"][3].is_null()
        ],
        [true, false, false, true, true, true]
    );

    let (unsorted, hasher) = (value.clone(), RandomState::new());
    value.sort_all_objects();
    assert_eq!(value.as_object().unwrap().keys().collect::<Vec<_>>(), ["a", "b", "e", "n"]);
    assert_eq!(
        (hasher.hash_one(&value), hasher.hash_one(Value::from(0.0))),
        (hasher.hash_one(&unsorted), hasher.hash_one(Value::from(-0.0)))
    );
    assert_ne!(hasher.hash_one(&value), hasher.hash_one(&value["a"]));
    assert!("a: 1".parse::<Value>().is_err() && "01".parse::<nesl::Number>().is_err());
    assert_eq!("1.50".parse::<nesl::Number>().unwrap().as_f64(), Some(1.5));
}

#[test]
fn entries_of_a_map_with_an_index() {
    let mut map: nesl::Map =
        (0..40).map(|n| (format!("k{n}"), n)).chain([("k0".into(), 99)]).collect();
    let nesl::Entry::Occupied(entry) = map.entry("k0") else { panic!("k0 is there") };
    assert_eq!((entry.get().clone(), entry.remove()), (99.into(), 99.into()));
    *map.entry("new").or_insert(1.into()) = 2.into();
    map.extend([("k1".to_owned(), true.into())]);
    map.sort_keys();
    assert_eq!(
        (map.len(), map.get("k0"), &map["k1"], &map["k39"], &map["new"]),
        (40, None, &true.into(), &39.into(), &2.into())
    );
}

#[test]
fn the_parts_of_a_date() {
    let date = |text: &str| text.parse::<nesl::Datetime>().unwrap();
    let (full, day) = (date("2030-01-31T08:15:59.25-01:30"), date("2030-01-31"));
    assert_eq!(
        (full.year(), full.month(), full.day(), full.hour(), full.minute()),
        (2030, 1, 31, Some(8), Some(15))
    );
    assert_eq!(
        (full.second(), full.nanosecond(), full.offset_minutes()),
        (Some(59), Some(250_000_000), Some(-90))
    );
    assert_eq!((day.hour(), day.offset_minutes(), day.cmp_instant(&full)), (None, None, None));
    assert!(full.cmp_instant(&date("2030-01-31T09:45:59.2500Z")).unwrap().is_eq());
    assert!(full.cmp_instant(&date("2030-01-31T09:45:59.3Z")).unwrap().is_lt());
}

#[cfg(all(feature = "chrono", feature = "jiff"))]
#[test]
fn dates_convert_unless_a_part_would_be_lost() {
    use nesl::Datetime;

    let date = |text: &str| text.parse::<Datetime>().unwrap();
    let instant = date("2030-01-31T08:15+01:00");
    assert_eq!(
        Datetime::try_from(jiff::Timestamp::try_from(&instant).unwrap()).unwrap(),
        date("2030-01-31T07:15:00Z")
    );
    assert_eq!(
        Datetime::try_from(chrono::DateTime::<chrono::FixedOffset>::try_from(&instant).unwrap())
            .unwrap(),
        date("2030-01-31T08:15:00+01:00")
    );
    assert_eq!(
        Datetime::try_from(chrono::NaiveDate::try_from(date("2030-01-31")).unwrap()).unwrap(),
        date("2030-01-31")
    );
    assert!(
        jiff::civil::DateTime::try_from(&instant).is_err()
            && chrono::NaiveDate::try_from(&instant).is_err()
    );
    assert!(
        jiff::Timestamp::try_from(date("2030-01-31T08:15:00.0000000001Z")).is_err()
            && Datetime::try_from(jiff::civil::date(-1, 1, 1)).is_err()
    );
}

#[test]
fn types_that_keep_an_error_can_be_used_in_catch_unwind() {
    let document = nesl::Document::parse(nesl::Format::Nesl, "a = 1").unwrap();
    assert_eq!(std::panic::catch_unwind(|| document.as_str().len()).unwrap(), 5);

    let (blocks, heredocs) = (nesl::block::blocks("prose"), nesl::heredoc::blocks("prose"));
    assert_eq!(std::panic::catch_unwind(|| blocks.count() + heredocs.count()).unwrap(), 0);
}
