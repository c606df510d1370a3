//! The laws, on seeded values and texts.

use std::collections::BTreeMap;

use fastrand::Rng;
use nesl::{ErrorKind, Format, Options, Value};

use crate::support::generate::{self, pick};
use crate::support::{cases, laws, read, seeds, types, wrapped, write};

/// The value as a format gives it back: dates may be strings, and in blocks every scalar is.
fn as_read_by(format: Format, value: &Value) -> Value {
    match value {
        Value::Array(items) => items.iter().map(|item| as_read_by(format, item)).collect(),
        Value::Object(map) => {
            Value::Object(map.iter().map(|(key, value)| (key, as_read_by(format, value))).collect())
        }
        Value::Datetime(date) if format == Format::Para && date.as_str().ends_with('Z') => {
            1_906_532_100_000_i64.into()
        }
        Value::Datetime(date) if format != Format::Nesl => date.as_str().into(),
        Value::Number(_) | Value::Bool(_) if format == Format::Block => value.to_string().into(),
        _ => value.clone(),
    }
}

/// The percentage of generated values that a format has to write. They have nulls, odd keys and
/// scalar roots, which only JSPL and LES hold.
fn least_written(format: Format) -> usize {
    if matches!(format, Format::Jspl | Format::Les) { 100 } else { 15 }
}

#[test]
fn any_value_round_trips_or_is_refused() {
    for &format in crate::support::NESTING {
        let (mut written, mut tried) = (0, 0);
        for mut rng in seeds(600) {
            let value = generate::value(&mut rng, 3);
            tried += 1;
            match write(format, &value) {
                Ok(text) => {
                    assert_eq!(
                        read::<Value>(format, &text).unwrap().to_string(),
                        as_read_by(format, &value).to_string(),
                        "{format}: {text}"
                    );
                    laws::reading_holds(format, &text);
                    written += 1;
                }
                Err(error) => assert!(
                    error.kind() == ErrorKind::Unsupported && error.hint().is_some(),
                    "{error}"
                ),
            }
        }
        assert!(written * 100 >= tried * least_written(format), "{format}: {written} of {tried}");
    }
}

types! {
    enum Shape {
        Unit,
        Text(String),
        Numbers(i64, f32, char),
        Maybe { value: Option<Box<Shape>>, flag: bool },
        List(Vec<Shape>),
        Holes(Vec<Option<u8>>),
        Named(BTreeMap<String, Shape>),
        Numbered(BTreeMap<i8, Shape>),
    }
}

fn shape(rng: &mut Rng, depth: usize) -> Shape {
    let count = rng.usize(..4);
    match rng.u8(..if depth == 0 { 4 } else { 9 }) {
        0 => Shape::Unit,
        1 | 2 => Shape::Text(generate::string(rng)),
        3 => Shape::Numbers(rng.i64(..), f32::from_bits(rng.u32(..)), rng.char(..'\u{180}')),
        4 => Shape::Maybe {
            value: rng.bool().then(|| Box::new(shape(rng, depth - 1))),
            flag: rng.bool(),
        },
        5 => Shape::List((0..count).map(|_| shape(rng, depth - 1)).collect()),
        6 => Shape::Holes((0..count).map(|_| (rng.u8(..9) > 0).then(|| rng.u8(..))).collect()),
        7 => Shape::Named(
            (0..count).map(|_| (generate::string(rng), shape(rng, depth - 1))).collect(),
        ),
        _ => Shape::Numbered((0..count).map(|_| (rng.i8(..), shape(rng, depth - 1))).collect()),
    }
}

#[test]
fn any_shape_round_trips_or_is_refused() {
    for &format in crate::support::NESTING {
        let (mut refused, mut tried) = (0, 0);
        for mut rng in seeds(1000) {
            let (value, options) =
                (vec![shape(&mut rng, 3)], Options::new().map_pairs(rng.u8(..4) > 0));
            tried += 1;
            match options.to_string(format, &value) {
                Ok(text) => {
                    assert_eq!(
                        read::<Vec<Shape>>(format, &text).unwrap(),
                        value,
                        "{format}: {text}"
                    );
                    assert_eq!(
                        laws::on_tree::<Vec<Shape>>(format, &text).unwrap(),
                        value,
                        "{format}: {text}"
                    );
                }
                Err(error) => {
                    assert_eq!(error.kind(), ErrorKind::Unsupported);
                    refused += 1;
                }
            }
        }
        // All refuse a NaN. Some have no null, or cannot spell every key.
        let most = if matches!(format, Format::Jspl | Format::Les) { 1 } else { 15 };
        assert!(refused * 100 <= tried * most, "{format}: {refused} of {tried}");
    }
}

/// No string or key can end its literal, start a comment or become a reference.
#[test]
fn text_stays_text() {
    let options = Options::new().map_pairs(true);
    for (first, second) in
        generate::PIECES.iter().flat_map(|a| generate::PIECES.iter().map(move |b| (a, b)))
    {
        let text = format!("{first}{second}");
        let value = (
            text.clone(),
            vec![text.clone(), "end".into()],
            BTreeMap::from([(text.clone(), text)]),
        );
        for &format in crate::support::NESTING {
            let written = options.to_string(format, &value).unwrap();
            assert_eq!(read(format, &written).ok().as_ref(), Some(&value), "{format}: {written}");
        }
    }
}

#[test]
fn paths_agree_on_mutated_text() {
    for &format in Format::ALL {
        let samples = [
            cases(format.name()),
            if format == Format::Les { cases("les.tree") } else { Vec::new() },
        ]
        .concat();
        for mut rng in seeds(1000) {
            let sample = samples[rng.usize(..samples.len())]["input"].as_str().unwrap().to_owned();
            let mut text = write(format, &generate::object(&mut rng, 2))
                .ok()
                .filter(|_| rng.bool())
                .unwrap_or(sample);
            for _ in 0..rng.usize(1..4) {
                generate::mutate(&mut rng, &mut text);
            }
            laws::reading_holds(format, &text);
        }
    }
}

#[test]
fn json_reads_as_serde_json_reads_it() {
    let mut compared = 0;
    for mut rng in seeds(1000) {
        let value = generate::value(&mut rng, 3);
        let mut json = if rng.bool() {
            serde_json::to_string_pretty(&value).unwrap()
        } else {
            value.to_string()
        };
        json = json
            .replace('🚀', "\\ud83d\\uDE80")
            .replace('/', pick(&mut rng, &["/", "\\/"]))
            .replace('\n', pick(&mut rng, &["\n", "\r\n", "\r", "\t"]));
        if rng.bool() {
            generate::mutate(&mut rng, &mut json);
        }
        let Ok(expected) = serde_json::from_str::<serde_json::Value>(&json) else { continue };
        for format in [Format::Jspl, Format::Les] {
            for result in
                [laws::directly::<serde_json::Value>(format, &json), laws::on_tree(format, &json)]
            {
                match result {
                    Ok(value) => {
                        assert_eq!(value.to_string(), expected.to_string(), "{format}: {json}");
                        compared += 1;
                    }
                    // serde_json rounds integers beyond 64 bits, which are exact here.
                    Err(_) => assert!(
                        json.split(|c: char| !c.is_ascii_digit()).any(|digits| digits.len() > 18),
                        "{format}: {json}"
                    ),
                }
            }
        }
    }
    assert!(compared > 1600, "{compared}");
}

#[test]
fn floats_parse_as_the_standard_library_parses_them() {
    for mut rng in seeds(20_000) {
        let digits = (rng.u128(..) >> rng.u8(50..128)).to_string();
        let point = rng.usize(..digits.len());
        let any = format!(
            "{}.{}{}{}",
            if point == 0 { "0" } else { &digits[..point] },
            pick(&mut rng, &["", "", "000"]),
            &digits[point..],
            pick(&mut rng, &["", "", "", "e-7", "1234567890123456789"])
        );
        // Exactly halfway between two floats, and the nearest decimals on either side of that.
        let (odd, places) = (u128::from(rng.u64(1 << 53..1 << 54) | 1), rng.u32(1..4));
        let near = (odd * 5_u128.pow(places) + rng.u128(..3) - 1).to_string();
        let (whole, fraction) = near.split_at(near.len() - places as usize);
        for text in [any, format!("{whole}.{fraction}"), digits] {
            let (double, single) =
                nesl::from_str::<(f64, f32)>(&format!("[-{text}, {text}]        ")).unwrap();
            let expected = (text.parse().unwrap(), text.parse().unwrap());
            assert_eq!((-double, single), expected, "{text}");
        }
    }
}

#[test]
fn any_split_of_a_stream_gives_the_result_of_the_whole() {
    let parts = [
        "Prose é.\n".into(),
        wrapped("{\na = «世»\n}"),
        wrapped("[\nbad\n]"),
        "<<<<<<<<<nesl\n{\n".into(),
        " =========nesl".into(),
        "Here: <<<<<<<<<nesl\n{\n".into(),
        "#!nesl [@x: ab]\n".into(),
        "k = <<'EOT_ab'\n".into(),
        "k = <<EOF\n".into(),
        "EOT_ab\n".into(),
        "#!end_ab\n".into(),
    ];
    for mut rng in seeds(1000) {
        let mut text = String::from(pick(&mut rng, &["", "\u{feff}"]));
        text.extend((0..rng.usize(..9)).map(|_| parts[rng.usize(..parts.len())].as_str()));
        text = text.replace('\n', pick(&mut rng, &["\n", "\r\n", "\r"]));
        if rng.bool() {
            generate::mutate(&mut rng, &mut text);
        }
        let most = pick(&mut rng, &[1, 5, 80]);
        laws::streaming_holds(&text, || rng.usize(..=most));
    }
}

#[test]
fn floats_are_written_with_the_fewest_digits() {
    for mut rng in seeds(20_000) {
        let short = (rng.u64(..) >> rng.u8(10..64)) as f64 / 10_f64.powi(rng.i32(0..5));
        for value in [short, -short, short.next_up()] {
            let shortest = ryu::Buffer::new().format(value).to_owned();
            assert_eq!(nesl::to_string(&value).unwrap(), shortest + "\n");
        }
    }
}
