//! Validation agrees with JSON Schema and with the loader, and gives one error for one mistake.

use nesl::Format::{self, Block, Heredoc, Jspl, Les, Nesl, Para};
use nesl::schema::{self, Schema};
use nesl::{Value, value};
use schemars::JsonSchema;
use serde::de::DeserializeOwned;

use crate::support::{read, types, wrapped, write};

const NONE: [&str; 0] = [];

fn violations(format: Format, text: &str, schema: &Schema) -> Vec<String> {
    schema::validate(format, text, schema).iter().map(ToString::to_string).collect()
}

/// The violations of `a = text` in NESL, where `field` is the schema of `a`.
fn of_field(field: &Value, text: &str) -> Vec<String> {
    let schema = Schema::new(&value!({ "properties": { "a": field } })).unwrap();
    violations(Nesl, &format!("a = {text}\n"), &schema)
}

/// A schema from JSON text, which unlike a macro can spell any integer.
fn parsed(json: &str) -> Value {
    nesl::jspl::from_str(json).unwrap()
}

types! {
    #[derive(JsonSchema)]
    #[serde(tag = "type")]
    enum Kind {
        Disk { path: String },
        Memory { size: u8 },
    }
    #[derive(JsonSchema)]
    #[schemars(deny_unknown_fields)]
    struct Store {
        #[serde(flatten)]
        kind: Kind,
    }
}

#[test]
fn a_bad_value_in_a_flattened_enum_makes_no_key_unknown() {
    let schema = Schema::of::<Store>().unwrap();
    assert_eq!(
        violations(Nesl, "type = :Memory\nsize = 400\n", &schema),
        ["2:8: size: `400` is too large; write at most 255"]
    );

    for format in Format::ALL.iter().copied() {
        for (value, paths) in [
            (value!({ "type": "Memory", "size": 400 }), &["size"][..]),
            (value!({ "type": "Memry", "size": 4 }), &["type"]),
            (value!({ "type": "Memory" }), &[""]),
            (value!({ "type": "Memory", "size": 400, "path": "x" }), &["size", "path"]),
        ] {
            let text = write(format, &value).unwrap();
            let found = schema::validate(format, &text, &schema);
            assert_eq!(found.iter().map(nesl::Error::path).collect::<Vec<_>>(), paths, "{text}");
        }
    }
}

#[test]
fn a_value_that_breaks_several_keywords_is_one_error() {
    let level = value!({ "type": "string", "enum": ["low"] });
    assert_eq!(of_field(&level, "5"), ["1:5: a: `5` is not allowed here; write one of `low`"]);

    let small = value!({ "type": "integer", "format": "uint8", "maximum": 9 });
    assert_eq!(of_field(&small, "300"), ["1:5: a: `300` is too large; write at most 9"]);

    let list =
        value!({ "allOf": [{ "prefixItems": [{ "type": "string" }] }], "unevaluatedItems": false });
    assert_eq!(of_field(&list, "[1]").len(), 1);
}

#[test]
fn a_number_passes_just_if_its_type_loads_it() {
    fn agrees<T: DeserializeOwned + JsonSchema>() {
        let schema = Schema::of::<Vec<T>>().unwrap();
        let mut numbers =
            vec!["1.0".to_owned(), "1.5".into(), "1e39".into(), u128::MAX.to_string()];
        for bits in [0, 7, 8, 15, 16, 31, 32, 63, 64, 126] {
            let power = 1_i128 << bits;
            numbers.extend([power - 1, power, -power, -power - 1].map(|it| it.to_string()));
        }
        for number in numbers {
            for (format, text) in
                [(Nesl, format!("[{number}]")), (Block, wrapped(&format!("[\n- «{number}»\n]")))]
            {
                let loads = read::<Vec<T>>(format, &text).is_ok();
                let found = violations(format, &text, &schema);
                assert_eq!(found.len(), usize::from(!loads), "{}: {text}", T::schema_name());
            }
        }
    }
    agrees::<u8>();
    agrees::<i32>();
    agrees::<u32>();
    agrees::<i64>();
    agrees::<u64>();
    agrees::<usize>();
    agrees::<i128>();
    agrees::<u128>();
    agrees::<f32>();
    agrees::<f64>();
}

#[test]
fn a_float_is_compared_as_an_f32() {
    let at_least = value!({ "format": "float", "minimum": f64::from(0.3_f32) });
    assert_eq!(of_field(&at_least, "0.3"), NONE);
    assert_eq!(of_field(&at_least, "0.2"), ["1:5: a: `0.2` is too small; write at least 0.3"]);

    let below_one = value!({ "format": "float", "exclusiveMaximum": 1 });
    assert_eq!(of_field(&below_one, "0.99999999999").len(), 1);
}

#[test]
fn other_formats_are_checked_only_where_the_draft_says_so() {
    assert_eq!(of_field(&value!({ "format": "email" }), ":x"), NONE);
    assert_eq!(of_field(&value!({ "const": { "format": "int8" } }), "{ format = :int8 }"), NONE);
}

#[test]
fn integers_beyond_64_bits_are_compared_exactly() {
    let [low, middle, high] = [0, 1, 2].map(|more| ((1_u128 << 64) + more).to_string());
    for (keywords, good, bad) in [
        (format!(r#"{{"maximum": {middle}}}"#), &middle, &high),
        (format!(r#"{{"exclusiveMinimum": {low}}}"#), &middle, &low),
        (format!(r#"{{"const": {middle}}}"#), &middle, &low),
        (format!(r#"{{"enum": [{low}, {high}]}}"#), &high, &middle),
        (r#"{"multipleOf": 2}"#.into(), &high, &middle),
        (
            r#"{"uniqueItems": true}"#.into(),
            &format!("[{low}, {high}]"),
            &format!("[{low}, {low}]"),
        ),
        (format!(r#"{{"minimum": {}}}"#, i64::MIN), &low, &(i128::from(i64::MIN) - 1).to_string()),
    ] {
        assert_eq!(of_field(&parsed(&keywords), good), NONE, "{keywords}");
        assert_eq!(of_field(&parsed(&keywords), bad).len(), 1, "{keywords}");
    }
    assert_eq!(
        of_field(&parsed(&format!(r#"{{"maximum": {middle}}}"#)), &high),
        [format!("1:5: a: `{high}` is too large; write at most {middle}")]
    );
}

#[test]
fn only_one_or_more_pairs_are_an_object() {
    let object = value!({ "type": "object" });
    for text in ["[{ name = :A, value = :b }]", "[]", "[[:k, 1, 2]]", "[[:k, 1], 2]"] {
        assert_eq!(of_field(&object, text).len(), 1, "{text}");
    }
}

#[test]
fn a_violation_in_a_pair_points_into_it() {
    let closed = value!({ "type": "object", "additionalProperties": false });
    assert_eq!(
        of_field(&closed, "[[:k, 1]]"),
        ["1:7: a.k: unknown key `k`; remove it; no key is allowed here"]
    );

    let strings = value!({ "type": "object", "additionalProperties": { "type": "string" } });
    assert_eq!(
        of_field(&strings, "[[:j, :x], [:k, 1]]"),
        ["1:21: a.k: expected a string, found `1`; write a string"]
    );
}

#[test]
fn a_date_without_seconds_is_a_date_time() {
    let schema = Schema::new(&value!({
        "$schema": "http://json-schema.org/draft-07/schema#",
        "properties": { "a": { "format": "date-time" } },
    }));
    let schema = schema.unwrap();
    for (date, count) in
        [("2020-01-01T10:00Z", 0), ("2020-01-01T10:00+01:00", 0), ("2020-01-01", 1)]
    {
        assert_eq!(violations(Nesl, &format!("a = d:{date}\n"), &schema).len(), count, "{date}");
    }
}

#[test]
fn a_block_is_typed_through_anchors_and_patterns() {
    let text = "#!nesl [@three-char-SHA-256: abc]\nn = \"1\"\n#!end_abc\n";
    for schema in [
        value!({ "$defs": { "p": { "$anchor": "p", "type": "integer" } }, "properties": { "n": { "$ref": "#p" } } }),
        value!({
            "$schema": "http://json-schema.org/draft-07/schema#",
            "definitions": { "p": { "$id": "#p", "type": "integer" } },
            "properties": { "n": { "$ref": "#p" } },
        }),
        value!({ "patternProperties": { "^s": { "type": "string" }, "^n$": { "type": "integer" } } }),
        value!({ "patternProperties": { "^n": { "type": "integer" } }, "additionalProperties": { "type": "string" } }),
        value!({ "patternProperties": { "^i": { "type": "integer" } }, "additionalProperties": { "const": "1" } }),
        value!({ "unevaluatedProperties": { "type": "integer" } }),
    ] {
        assert_eq!(violations(Heredoc, text, &Schema::new(&schema).unwrap()), NONE, "{schema}");
    }
}

#[test]
fn a_block_is_checked_although_another_has_a_syntax_error() {
    let schema = Schema::new(&value!({ "properties": { "n": { "type": "integer" } } })).unwrap();
    for format in [Block, Heredoc] {
        let block = write(format, &value!({ "n": "x" })).unwrap();
        let text = format!("{}é\n{block}", block.replace("n = ", "n ? "));
        for text in [text.clone(), format!("\u{feff}{}", text.replace('\n', "\r\n"))] {
            let found = schema::validate(format, &text, &schema);
            assert_eq!(found.len(), 2, "{found:#?}");
            assert_eq!(found[1].path(), "[1].n");
            assert!(text[found[1].span().unwrap()].contains('x'), "{found:#?}");
        }
    }
}

#[test]
fn a_hint_offers_only_values_that_are_accepted() {
    let colours = value!({ "enum": ["red", "blue", "grey"] });
    for other in [
        value!({ "enum": ["red"] }),
        value!({ "pattern": "^r" }),
        value!({ "not": { "enum": ["blue", "grey"] } }),
    ] {
        for text in [":blue", ":x"] {
            let found = of_field(&value!({ "allOf": [colours, other] }), text);
            assert_eq!(found.len(), 1, "{found:?}");
            assert!(!found[0].contains("`blue`") && !found[0].contains("`grey`"), "{found:?}");
        }
    }
}

#[test]
fn the_hint_for_an_unknown_key_has_the_keys_that_are_allowed() {
    let closed = value!({ "properties": { "one": true }, "additionalProperties": false });
    let both = value!({ "allOf": [closed, { "properties": { "two": true, "three": true } }] });
    assert_eq!(
        of_field(&both, "{ two = 2 }"),
        ["1:7: a.two: unknown key `two`; remove it; the keys are `one`"]
    );

    let patterned = value!({ "patternProperties": { "^x_": true }, "additionalProperties": false });
    assert_eq!(
        of_field(&patterned, "{ y = 2 }"),
        ["1:7: a.y: unknown key `y`; remove it; the keys are those that match `^x_`"]
    );
}

#[test]
fn a_refused_name_points_at_its_key() {
    let schema = Schema::new(&value!({ "propertyNames": { "maxLength": 1 } })).unwrap();
    for format in [Nesl, Para, Jspl, Les] {
        let text = write(format, &value!({ "a": 1, "bc": 2 })).unwrap();
        let found = schema::validate(format, &text, &schema);
        assert_eq!(&text[found[0].span().unwrap()], "bc");
    }
}

#[test]
fn each_of_many_violations_points_at_its_own_spread() {
    let schema =
        value!({ "additionalProperties": { "properties": { "n": { "type": "string" } } } });
    let mut text = String::from("a = { n = 1 }\nb = { m = 1 }\n");
    for index in 0..3000 {
        text += &format!("c{index} = {{ ...$a, ...$b }}\n");
    }

    let options = nesl::Options::new().max_errors(usize::MAX);
    let found = options.validate(Nesl, &text, &Schema::new(&schema).unwrap());
    assert_eq!(found.len(), 3001);
    assert!(found[1..].iter().all(|error| &text[error.span().unwrap()] == "...$a"));
}

#[test]
fn the_lines_of_a_heredoc_stand_for_an_array() {
    let schema =
        value!({ "properties": { "n": { "type": "array", "items": { "type": "integer" } } } });
    let schema = Schema::new(&schema).unwrap();
    let check = |format, lines| {
        schema::validate(format, &write(format, &value!({ "n": lines })).unwrap(), &schema)
    };

    assert!(check(Heredoc, "1\n\n2").is_empty());
    assert_eq!(check(Heredoc, "1\nx")[0].path(), "n[1]");
    assert_eq!(check(Block, "1\n2")[0].path(), "n");
}

#[test]
fn limit_of_a_repeated_key_only_the_last_value_is_checked() {
    let schema = Schema::new(&value!({ "properties": { "n": { "type": "integer" } } })).unwrap();
    assert_eq!(violations(Jspl, "n: true\nn: 1\n", &schema), NONE);
}
