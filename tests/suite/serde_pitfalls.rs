//! Faults that users have met in other serde formats. None may occur in any format here.

use std::collections::BTreeMap;

use nesl::{ErrorKind, Format, Value};

use crate::support::{data, failure, mentions, read, types, write};

types! {
    struct Field<T> { field: T }
    struct Twice { key: u8, #[serde(flatten)] rest: BTreeMap<String, u8> }
    #[serde(tag = "field")]
    enum TagTwice { Variant(Field<u8>) }
    #[serde(try_from = "u8")]
    struct Even(u8);
    #[serde(tag = "kind", deny_unknown_fields)]
    enum Tagged { Listen { host: String, ports: Vec<u8> } }
    #[derive(Default)]
    #[serde(default)]
    struct Defaults { port: u16 }
    struct Lenient { #[serde(deserialize_with = "or_none")] field: Option<Vec<u8>>, next: u8 }
}

impl TryFrom<u8> for Even {
    type Error = &'static str;

    fn try_from(value: u8) -> Result<Self, Self::Error> {
        if value.is_multiple_of(2) { Ok(Self(value)) } else { Err("odd") }
    }
}

fn or_none<'de, D: serde::Deserializer<'de>>(deserializer: D) -> Result<Option<Vec<u8>>, D::Error> {
    Ok(serde::Deserialize::deserialize(deserializer).ok())
}

fn each(test: impl Fn(Format)) {
    crate::support::NESTING.iter().copied().for_each(test);
}

fn again<T: serde::Serialize + serde::de::DeserializeOwned>(format: Format, field: T) -> T {
    read::<Field<T>>(format, &write(format, &Field { field }).unwrap()).unwrap().field
}

#[test]
fn a_none_in_a_vector_does_not_make_the_field_vanish() {
    each(|format| match write(format, &Field { field: [Some(1), None] }) {
        Ok(_) => assert_eq!(again(format, [Some(1), None]), [Some(1), None]),
        Err(error) => assert_eq!(
            (error.path(), matches!(format, Format::Nesl | Format::Block)),
            ("field[1]", true)
        ),
    });
}

#[test]
fn floats_keep_their_digits_and_sign() {
    each(|format| {
        assert!(!write(format, &Field { field: 0.3_f32 }).unwrap().contains("0.30"));
        assert!(
            again(format, -0.0_f64).is_sign_negative()
                && again(format, -0.0_f32).is_sign_negative()
        );
        mentions(
            &failure::<Field<f32>>(format, &write(format, &Field { field: 1e39 }).unwrap()),
            "too large for f32",
        );
    });
}

#[test]
fn numbers_out_of_range_are_errors() {
    each(|format| {
        mentions(
            &failure::<Field<i8>>(format, &write(format, &Field { field: 300 }).unwrap()),
            "field: expected i8, found the integer 300",
        );
        mentions(
            &failure::<Field<u8>>(format, &write(format, &Field { field: 1.0 }).unwrap()),
            "found the float 1.0",
        );
    });
}

#[test]
fn strings_stay_strings() {
    each(|format| {
        for text in ["", "null", "true", "007", "1e3", "2030-01-31"] {
            assert_eq!(again(format, Some(text.to_owned())).as_deref(), Some(text));
            assert_eq!(again(format, Value::from(text)), Value::from(text));
        }
    });
}

#[test]
fn integer_keys_have_one_spelling() {
    mentions(
        &failure::<BTreeMap<u8, u8>>(Format::Jspl, r#"{"1": 1, "01": 2}"#),
        "1:10: expected u8, found the key `01`",
    );
}

#[test]
fn a_key_is_not_written_twice() {
    for format in [Format::Nesl, Format::Block, Format::Para] {
        mentions(
            &write(format, &Twice { key: 1, rest: [("key".into(), 2)].into() }).unwrap_err(),
            "`key` twice",
        );
        mentions(
            &write(format, &TagTwice::Variant(Field { field: 1 })).unwrap_err(),
            "`field` twice",
        );
    }
}

#[test]
fn dates_load_into_other_crates_without_markers() {
    let text = "field = d:2030-06-01T08:15:00+02:00";
    assert_eq!(
        nesl::from_str::<Field<chrono::DateTime<chrono::Utc>>>(text).unwrap().field.timestamp(),
        1_906_524_900
    );
    assert_eq!(
        nesl::from_str::<Field<jiff::Timestamp>>(text).unwrap().field.as_second(),
        1_906_524_900
    );
    let json = r#"{"field":"2030-06-01T08:15:00+02:00"}"#;
    assert_eq!(nesl::from_str::<serde_json::Value>(text).unwrap().to_string(), json);
    assert_eq!(serde_json::to_string(&nesl::from_str::<Value>(text).unwrap()).unwrap(), json);
}

/// The text of the error's span, in a document that is written from JSPL.
fn blamed<T: serde::de::DeserializeOwned + std::fmt::Debug>(
    format: Format,
    jspl: &str,
) -> (String, String) {
    let text = write(format, &data(jspl)).unwrap();
    let error = failure::<T>(format, &text);
    (
        error.path().into(),
        text[error.span().unwrap()].replace("R\"\"\"pv(", "").replace(")pv\"\"\"", ""),
    )
}

#[test]
fn a_custom_error_has_a_position() {
    each(|format| {
        assert_eq!(
            blamed::<Field<Vec<Even>>>(format, "field: [2, 3]"),
            ("field[1]".into(), "3".into())
        );
    });
}

#[test]
fn an_error_inside_a_tagged_enum_points_at_its_value() {
    each(|format| {
        let blamed = |entries| {
            blamed::<Field<Tagged>>(format, &format!("field: {{kind: Listen, host: h, {entries}}}"))
        };
        assert_eq!(blamed("ports: [1, 300]"), ("field.ports[1]".into(), "300".into()));
        assert_eq!(blamed("prots: []"), ("field".into(), "prots".into()));
        assert!(blamed("").1.starts_with('{'), "a missing field points at its object");
    });
}

#[test]
fn an_empty_file_gives_the_defaults() {
    for (format, comment) in
        [(Format::Nesl, "#"), (Format::Para, "//"), (Format::Jspl, "#"), (Format::Les, "/**/")]
    {
        for text in ["", "\u{feff}\r\n", comment] {
            assert_eq!(read::<Defaults>(format, text).unwrap(), Defaults::default());
        }
    }
    assert_eq!(failure::<Defaults>(Format::Block, "").kind(), ErrorKind::MissingBlockWrapper);
}

#[test]
fn a_swallowed_error_does_not_derail_the_reader() {
    each(|format| {
        let text = write(format, &data("field: [1, {a: [x]}, 3]; next: 4")).unwrap();
        assert_eq!(
            crate::support::laws::with_deserializer::<Lenient>(format, &text).unwrap(),
            Lenient { field: None, next: 4 }
        );
    });
    assert_eq!(
        nesl::from_str::<Lenient>("field = [$next]\nnext = 4").unwrap().field,
        Some(vec![4])
    );
}
