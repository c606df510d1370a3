//! Whatever round-trips through serde_json does so through each format, or gives an error.

use std::collections::BTreeMap;
use std::fmt::Debug;

use fastrand::Rng;
use nesl::{ErrorKind, Format};
use serde::{Deserialize, Serialize, de::DeserializeOwned};
use serde_with::{DefaultOnError, OneOrMany, VecSkipError, serde_as};

use crate::support::generate::pick;
use crate::support::{read, seeds, types, write};

types! {
    struct Flat<T> { id: String, #[serde(flatten)] rest: T }
    struct Page { limit: u32, cursor: String }
    struct Rows<T> { rows: Vec<T> }
    #[serde(tag = "kind")]
    enum Internal { Count { n: i64, on: bool }, Text { n: String }, Paged { page: Option<Page> } }
    #[serde(tag = "t", content = "c")]
    enum Adjacent { Number(f64), Text(String), Pair(u8, String) }
    #[serde(untagged)]
    enum Untagged { Point { x: i32, label: String }, Page(Page), List(Vec<u16>) }
    enum External { Level(u8), Name(String), Inner(Internal) }
    struct Row { a: Internal, b: Adjacent, c: Untagged, d: External, e: Flat<Option<Page>>, f: Lenient }
    struct Wide { #[serde(flatten)] numbers: Numbers, #[serde(flatten)] texts: Texts }
    struct Numbers { numbers: BTreeMap<String, u32> }
    struct Texts { texts: BTreeMap<String, String> }
}

#[serde_as]
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Lenient {
    #[serde_as(as = "DefaultOnError")]
    tries: u8,
    #[serde_as(as = "DefaultOnError")]
    note: String,
    #[serde_as(as = "VecSkipError<_>")]
    ports: Vec<u16>,
    #[serde_as(as = "OneOrMany<_>")]
    pages: Vec<Page>,
}

fn text(rng: &mut Rng) -> String {
    pick(rng, &["007", "1", "20", "1.50", "-0", "1e3", "true", "+5", "word", ""]).into()
}

fn page(rng: &mut Rng) -> Page {
    Page { limit: pick(rng, &[0, 1, 7, 20]), cursor: text(rng) }
}

fn internal(rng: &mut Rng) -> Internal {
    match rng.u8(..3) {
        0 => Internal::Count { n: rng.i64(-1..21), on: rng.bool() },
        1 => Internal::Text { n: text(rng) },
        _ => Internal::Paged { page: rng.bool().then(|| page(rng)) },
    }
}

fn lenient(rng: &mut Rng, size: usize) -> Lenient {
    let ports = (0..size).map(|_| rng.u16(..30)).collect();
    let pages = (0..rng.usize(..3)).map(|_| page(rng)).collect();
    Lenient { tries: rng.u8(..9), note: text(rng), ports, pages }
}

fn row(rng: &mut Rng) -> Row {
    Row {
        a: internal(rng),
        b: match rng.u8(..3) {
            0 => Adjacent::Number(pick(rng, &[1.0, 1.5, -0.25])),
            1 => Adjacent::Text(text(rng)),
            _ => Adjacent::Pair(rng.u8(..2), text(rng)),
        },
        c: match rng.u8(..3) {
            0 => Untagged::Point { x: rng.i32(-2..2), label: text(rng) },
            1 => Untagged::Page(page(rng)),
            // In a block, two items would fit `Point`, and the first variant that fits wins.
            _ => Untagged::List((0..pick(rng, &[0, 1, 3, 4])).map(|_| rng.u16(..3)).collect()),
        },
        d: match rng.u8(..3) {
            0 => External::Level(rng.u8(..2)),
            1 => External::Name(text(rng)),
            _ => External::Inner(internal(rng)),
        },
        e: Flat { id: text(rng), rest: rng.bool().then(|| page(rng)) },
        f: lenient(rng, 2),
    }
}

/// Returns how many formats refused the value.
fn refusals<T: Serialize + DeserializeOwned + PartialEq + Debug>(value: &T) -> usize {
    let json = serde_json::to_string(value).unwrap();
    assert!(serde_json::from_str::<T>(&json).unwrap() == *value, "serde loses {json}");
    let refuses =
        |&&format: &&Format| match write(format, value).and_then(|text| read::<T>(format, &text)) {
            Ok(again) => {
                assert!(
                    again == *value,
                    "{format}: {json} became {}",
                    serde_json::to_string(&again).unwrap()
                );
                false
            }
            Err(error) => {
                assert!(
                    error.kind() == ErrorKind::Limit && error.hint().is_some(),
                    "{format}: {error}: {json}"
                );
                true
            }
        };
    crate::support::NESTING.iter().filter(refuses).count()
}

#[test]
fn small_values() {
    for mut rng in seeds(150) {
        let rows = Rows { rows: (0..rng.usize(1..4)).map(|_| row(&mut rng)).collect() };
        assert_eq!(refusals(&rows) + refusals(&Flat { id: text(&mut rng), rest: Some(rows) }), 0);
    }
}

#[test]
fn the_size_changes_nothing() {
    for (mut rng, size) in seeds(6).zip([1, 9, 49, 65, 300, 2000].into_iter().cycle()) {
        let rng = &mut rng;
        let numbers =
            Numbers { numbers: (0..size).map(|n| (format!("k{n}"), rng.u32(..30))).collect() };
        let texts = Texts { texts: (0..size).map(|n| (format!("k{n}"), text(rng))).collect() };
        let tagged = Rows { rows: (0..size).map(|_| internal(rng)).collect() };
        let rows = Rows { rows: (0..size.min(65)).map(|_| row(rng)).collect() };
        let refused = [
            refusals(&Wide { numbers, texts }),
            refusals(&lenient(rng, size)),
            refusals(&Flat { id: text(rng), rest: Some(tagged) }),
            refusals(&Flat { id: text(rng), rest: Some(rows) }),
        ];
        assert_eq!(refused, [0; 4], "{size}");
    }
}
